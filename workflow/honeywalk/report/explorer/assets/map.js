// The maze on a canvas: drawing, zooming, and choosing a place by pointer or by keys.

// Okabe and Ito's colours, as in the figures.
const BLUE = "#0072b2", ORANGE = "#e69f00", GREEN = "#009e73", VERMILION = "#d55e00", PALE = "#c4c4c4";
const ARROWS = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, -1], ArrowDown: [0, 1] };
const DRAG_PIXELS = 6, WIDEST_CORRIDOR_PIXELS = 120;

class MazeMap {
  // The `view` that is shown has paint() and focus(), and choose(place) if places can be chosen in it.
  constructor(maze) {
    Object.assign(this, { maze, canvas: byId("map"), zoom: 1, centre: maze.size.map((own) => own / 2) });
    this.pen = this.canvas.getContext("2d");
    this.places = Array.from(maze.x, (_, junction) => this.placeOf([junction]));
    for (let i = 0; i < maze.hexagons.length; i += 6) {
      this.places.push(this.placeOf([...maze.hexagons.subarray(i, i + 6)]));
    }
    this.canvas.style.aspectRatio = maze.size.join(" / ");
    this.listen();
  }

  placeOf(junctions) {
    const mean = (values) => junctions.reduce((sum, j) => sum + values[j], 0) / junctions.length;
    return { junctions, x: mean(this.maze.x), y: mean(this.maze.y) };
  }

  listen() {
    const { canvas } = this;
    let press = null;
    canvas.onpointerdown = (event) => (press = { x: event.clientX, y: event.clientY, centre: this.centre });
    canvas.onpointermove = (event) => {
      if (!press || !event.buttons || this.zoom === 1) return;
      const moved = [event.clientX - press.x, event.clientY - press.y];
      press.dragged ||= Math.hypot(...moved) > DRAG_PIXELS;
      if (press.dragged) this.look(...press.centre.map((own, axis) => own - moved[axis] / this.scale));
    };
    canvas.onclick = (event) => {
      if (press?.dragged) return;
      const x = (event.offsetX - this.left) / this.scale, y = (event.offsetY - this.top) / this.scale;
      this.view.choose?.(this.best((place) => Math.hypot(place.x - x, place.y - y)));
    };
    canvas.onkeydown = (event) => {
      if (event.ctrlKey || event.metaKey || event.altKey) return;
      if (event.key in ARROWS) this.move(...ARROWS[event.key]);
      else if (["+", "=", "-"].includes(event.key)) this.zoomBy(event.key === "-" ? 0.5 : 2);
      else return;
      event.preventDefault();
    };
    byId("zoom-in").onclick = () => this.zoomBy(2);
    byId("zoom-out").onclick = () => this.zoomBy(0.5);
    new ResizeObserver(() => this.draw()).observe(canvas);
  }

  best(cost) {
    let best = null, least = Infinity;
    for (const place of this.places) if (cost(place) < least) [best, least] = [place, cost(place)];
    return best;
  }

  // To the next place that way, keeping to the line on which these moves began. Without a choice, it pans.
  move(dx, dy) {
    const stride = 40 / this.scale;
    if (!this.view.choose) return this.look(this.centre[0] + dx * stride, this.centre[1] + dy * stride);
    const here = this.view.focus(), last = this.lastMove, across = dx ? "y" : "x";
    const line = last?.across === across && last.x === here.x && last.y === here.y ? last.line : here[across];
    const next = this.best((place) => {
      const x = place.x - here.x, y = place.y - here.y, away = Math.hypot(x, y);
      return x * dx + y * dy > 0.3 * away ? away + 0.5 * Math.abs(place[across] - line) : Infinity;
    });
    if (!next) return;
    this.lastMove = { across, line, x: next.x, y: next.y };
    this.view.choose(next);
    this.look(next.x, next.y);
  }

  get closest() {
    return this.zoom > 1 && this.scale * this.maze.corridor > WIDEST_CORRIDOR_PIXELS;
  }

  zoomBy(factor) {
    if (factor > 1 && this.closest) return;
    this.zoom = Math.max(1, this.zoom * factor);
    const { x, y } = this.view.focus() ?? { x: this.centre[0], y: this.centre[1] };
    this.look(x, y);
  }

  look(x, y) {
    this.centre = [x, y];
    this.draw();
  }

  draw() {
    const { canvas, pen, maze } = this, box = [canvas.clientWidth, canvas.clientHeight];
    if (!this.view || !box[0]) return;
    [canvas.width, canvas.height] = box.map((own) => Math.round(own * devicePixelRatio));
    this.scale = this.zoom * Math.min(box[0] / maze.size[0], box[1] / maze.size[1]);
    this.centre = this.centre.map((own, axis) => {
      const half = Math.min(box[axis] / this.scale, maze.size[axis]) / 2;
      return Math.min(Math.max(own, half), maze.size[axis] - half);
    });
    [this.left, this.top] = box.map((own, axis) => own / 2 - this.centre[axis] * this.scale);
    // The radius of a mark, in pixels.
    this.mark = Math.min(Math.max(0.28 * maze.corridor * this.scale, 3.5), 9);
    canvas.classList.toggle("zoomed", this.zoom > 1);
    byId("zoom-out").setAttribute("aria-disabled", this.zoom === 1);
    byId("zoom-in").setAttribute("aria-disabled", this.closest);
    pen.scale(devicePixelRatio, devicePixelRatio);
    pen.lineCap = pen.lineJoin = "round";
    this.corridors(maze.layouts[this.view.trial?.layout] ?? maze.corridors, PALE, this.mark / 3);
    this.view.paint();
    const mm = 10 ** Math.floor(Math.log10((box[0] / 4 / this.scale) * maze.pointMm));
    const length = (mm / maze.pointMm) * this.scale;
    pen.fillStyle = "#555";
    pen.fillRect(6, box[1] - 8, length, 2);
    this.write(`${rounded(mm / 10)} cm`, 10 + length, box[1] - 3, "left", 11);
  }

  pixel(x, y) {
    return [this.left + x * this.scale, this.top + y * this.scale];
  }

  at(junction) {
    return this.pixel(this.maze.x[junction], this.maze.y[junction]);
  }

  // `ends` has two junctions for each line. One stroke for each is far faster than one for all.
  corridors(ends, colour, width) {
    for (let i = 0; i < ends.length; i += 2) this.line([this.at(ends[i]), this.at(ends[i + 1])], colour, width);
  }

  line(pixels, colour, width) {
    Object.assign(this.pen, { strokeStyle: colour, lineWidth: width }).beginPath();
    for (const pixel of pixels) this.pen.lineTo(...pixel);
    this.pen.stroke();
  }

  // Filled, or a ring of that `width`.
  circle([x, y], radius, colour, width = 0) {
    Object.assign(this.pen, { fillStyle: colour, strokeStyle: colour, lineWidth: width }).beginPath();
    this.pen.arc(x, y, radius, 0, 2 * Math.PI);
    this.pen[width ? "stroke" : "fill"]();
  }

  write(text, x, y, textAlign = "center", size = 13) {
    const { pen } = this;
    Object.assign(pen, { font: `${size}px system-ui`, textAlign, strokeStyle: "white", fillStyle: "#1a1a1a" });
    pen.lineWidth = 3;
    const half = textAlign === "center" ? pen.measureText(text).width / 2 : 0, right = this.canvas.clientWidth;
    if (x >= 0 && x <= right) x = Math.min(Math.max(x, half), right - half);
    pen.strokeText(text, x, y);
    pen.fillText(text, x, y);
  }

  label(text, pixels) {
    const x = pixels.reduce((sum, own) => sum + own[0], 0) / pixels.length;
    const top = pixels.reduce((least, own) => Math.min(least, own[1]), Infinity);
    this.write(shortened(text, 20), x, top - this.mark + (top > 0 && top < 24 ? 2 * this.mark + 13 : -4));
  }

  // A trial's start and food. Patches for which `taken` holds are hollow.
  setting({ nest, patches }, taken = () => false) {
    for (const patch of patches) {
      const pixels = patch.junctions.map((junction) => this.at(junction));
      for (const pixel of pixels) this.circle(pixel, this.mark, GREEN, taken(patch) ? 1.5 : 0);
      this.label(`patch ${patch.name}`, pixels);
    }
    const [x, y] = this.at(nest);
    this.pen.fillStyle = "black";
    this.pen.fillRect(x - this.mark, y - this.mark, 2 * this.mark, 2 * this.mark);
  }
}
