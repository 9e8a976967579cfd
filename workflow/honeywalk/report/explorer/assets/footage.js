// One experiment's samples and matched path, painted as they stood at a moment.

const MOST_NAMED = 12, DOUBTED_ROWS = 15, HELD_INTERVALS = 2.5;

// The first of the rows from `low` up to `high` whose tick is later than this one.
function firstAfter(ticks, tick, low, high) {
  while (low < high) {
    const middle = (low + high) >> 1;
    if (ticks[middle] > tick) high = middle;
    else low = middle + 1;
  }
  return low;
}

class Footage {
  constructor(unpacked) {
    Object.assign(this, unpacked);
    this.empty = !this.samples.whole && !this.visits.whole;
  }

  tickAt(time) {
    return Math.round((time - this.startS) / this.tickS);
  }

  // For each animal: its name, its first row, and its rows after one tick and up to another.
  *during(rows, from, to) {
    for (let ant = 0; ant < rows.ants.length; ant++) {
      const low = rows.edges[ant], high = rows.edges[ant + 1];
      if (rows.tick[low] > to) continue;
      yield [rows.ants[ant], low, firstAfter(rows.tick, from, low, high), firstAfter(rows.tick, to, low, high)];
    }
  }

  // Paints, and gives {name: junction} of those present. The junction is undefined where none is matched.
  paint(map, time, trail) {
    const { samples, visits } = this, now = this.tickAt(time), from = this.tickAt(time - trail);
    const present = new Map(), heads = new Map(), walked = new Set(), stood = new Set(), n = map.maze.x.length;
    for (const [name, low, first, end] of this.during(visits, from, now)) {
      for (let row = first; row < end; row++) {
        stood.add(visits.junction[row]);
        if (visits.follows[row] && row > low) walked.add(visits.junction[row - 1] * n + visits.junction[row]);
      }
      if (visits.endTick[end - 1] >= now) present.set(name, visits.junction[end - 1]);
    }
    const far = (a, b) => Math.hypot(map.maze.x[a] - map.maze.x[b], map.maze.y[a] - map.maze.y[b]) > 1.5 * map.maze.corridor;
    const pairs = [...walked].map((key) => [Math.floor(key / n), key % n]);
    map.corridors(pairs.filter((pair) => !(map.maze.periodic && far(...pair))).flat(), ORANGE, map.mark * 0.7);
    for (const junction of stood) map.circle(map.at(junction), map.mark * 0.5, ORANGE);
    for (const [name, junction] of present) {
      heads.set(name, map.at(junction));
      map.circle(map.at(junction), map.mark + 1, ORANGE, 2);
    }
    const held = (HELD_INTERVALS * samples.intervalS * samples.every) / this.tickS, size = map.mark > 6 ? 3 : 2;
    const { pen, left, top, scale } = map;
    pen.fillStyle = BLUE;
    for (const [name, , first, end] of this.during(samples, from, now)) {
      for (let row = first; row < end; row++) {
        pen.fillRect(left + samples.x[row] * scale - size / 2, top + samples.y[row] * scale - size / 2, size, size);
      }
      if (now - samples.tick[end - 1] > held) continue;
      heads.set(name, map.pixel(samples.x[end - 1], samples.y[end - 1]));
      map.circle(heads.get(name), map.mark * 0.7, BLUE);
      if (!present.has(name)) present.set(name, undefined);
    }
    if (heads.size <= MOST_NAMED) for (const [name, pixel] of heads) map.label(name, [pixel]);
    return present;
  }

  // Where an animal was at a time, and its places just before and after. Null if it has no track here.
  around(name, time, maze) {
    const rows = this.samples.ants.includes(name) ? this.samples : this.visits, ant = rows.ants.indexOf(name);
    if (ant < 0) return null;
    const low = rows.edges[ant], high = rows.edges[ant + 1], places = [];
    const at = Math.min(firstAfter(rows.tick, this.tickAt(time) - 1, low, high), high - 1);
    const place = (row) => (rows.x ? [rows.x[row], rows.y[row]] : [maze.x, maze.y].map((own) => own[rows.junction[row]]));
    const reach = rows.every > 1 ? Math.max(Math.min(DOUBTED_ROWS, rows.around), 0) : DOUBTED_ROWS;
    for (let row = Math.max(at - reach, low); row <= Math.min(at + reach, high - 1); row++) places.push(place(row));
    return { x: place(at)[0], y: place(at)[1], places };
  }

  // What is shown of the whole, in sentences.
  describe() {
    if (this.empty) return ["No animal was tracked in this experiment."];
    const share = (rows, noun) => {
      if (rows.every === 1) return `All ${counted(rows.whole, noun)} are here.`;
      const near = rows.around < 0 ? "" : `, and all within ${counted(rows.around, noun)} of a doubt's start or end`;
      return `Thinned to ${number(rows.tick.length)} of ${counted(rows.whole, noun)}: one in ${number(rows.every)}${near}.`;
    };
    const { samples, visits } = this;
    return [
      samples.whole ? share(samples, "sample") : "The visits were scored, so there are no samples.",
      share(visits, "visit"),
      Math.max(samples.every, visits.every) > 1 && "Short tracks may be missing.",
      samples.outside && `Outside the picture, and drawn at its edge: ${counted(samples.outside, "sample")}.`,
    ];
  }
}
