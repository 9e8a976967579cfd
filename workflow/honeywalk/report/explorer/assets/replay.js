// The view that plays an experiment, and jumps to its doubts.

const SPEEDS = [0.2, 1, 10, 60, 600], TRAILS = [3, 30, 600], MOST_LISTED = 3;

class Replay {
  constructor(study, map, clock) {
    Object.assign(this, { study, map, clock, turn: 0, playing: false, doubt: null });
    this.hint = "Blue: samples as read, before cleaning. Orange: the matched path. Red: the doubt. Square: the start.";
    const { words, rows, whole } = study.doubts;
    this.doubts = rows.map(([experiment, kind, sign, remedy, ant, startS, endS, mended, cases]) => (
      { experiment, kind: words[kind], sign: words[sign], remedy: words[remedy], ant: words[ant], startS, endS, mended, cases }
    ));
    offer("experiment", study.tracked.map((name, i) => [i, name]));
    offer("speed", SPEEDS.map((own) => [own, clock.inMoves ? `${clock.duration(own)} a second` : `${own} ×`]));
    offer("trail", [...TRAILS.map((own) => [own, clock.duration(own)]), [Infinity, "all so far"]]);
    offer("doubt", [["", "Choose a doubt"], ...this.doubts.map((doubt, i) => [i, this.title(doubt)])]);
    [byId("speed").value, byId("trail").value] = [SPEEDS[clock.inMoves ? 1 : 2], TRAILS[1]];
    byId("doubts").hidden = !rows.length;
    say(
      "doubt-count",
      whole ? `This study has ${counted(whole, "doubt")}.` : "No doubt was found in these tracks.",
      rows.length < whole && `Only ${number(rows.length)} fit here; doubts.csv has them all.`,
    );
    byId("experiment").onchange = () => this.jump("");
    byId("doubt").onchange = () => this.jump(byId("doubt").value);
    byId("previous").onclick = () => this.jumpBy(-1);
    byId("next").onclick = () => this.jumpBy(1);
    byId("play").onclick = () => this.play(!this.playing);
    byId("time").oninput = () => this.seek(this.footage.startS + byId("time").valueAsNumber);
    byId("trail").onchange = () => map.draw();
  }

  show() {
    if (this.place === undefined) this.jump("");
    else this.map.draw();
  }

  hide() {
    this.play(false);
  }

  focus() {
    return this.doubted;
  }

  title({ experiment, kind, ant, startS }) {
    const { tracked } = this.study, when = startS === null ? "throughout" : this.clock.moment(startS);
    const where = [tracked.length > 1 && `experiment ${tracked[experiment]}`, ant && `track ${ant}`, when];
    return `${kind}: ${where.filter(Boolean).join(", ")}`;
  }

  // With none chosen, the next doubt is the first from this experiment on. The list goes round.
  jumpBy(step) {
    const n = this.doubts.length, ahead = this.doubts.findIndex((doubt) => doubt.experiment >= this.place);
    const from = this.doubt ? this.doubts.indexOf(this.doubt) : Math.max(ahead, 0) - (step > 0);
    this.jump((from + step + n) % n);
  }

  // To a doubt or, with "", to the chosen experiment.
  async jump(row) {
    const turn = ++this.turn, doubt = (this.doubt = this.doubts[row] ?? null), { study } = this;
    const place = doubt ? doubt.experiment : Number(byId("experiment").value);
    this.play(false);
    [byId("doubt").value, byId("experiment").value, byId("replay").ariaBusy] = [row, place, true];
    const packed = study.footage[place];
    const footage = place === this.place ? this.footage : packed && new Footage(await unpack(packed));
    if (turn !== this.turn) return;
    const trial = study.trials.find((own) => own.name === study.tracked[place]), plays = footage && !footage.empty;
    Object.assign(this, { place, footage, trial, plays, doubted: null });
    byId("player").hidden = !plays;
    for (const id of ["speed", "trail"]) showField(id, plays);
    say("thinning", ...(footage?.describe() ?? ["This study has too many experiments for this one's tracks to fit."]));
    say("doubt-text", ...(doubt ? this.tell(doubt) : []));
    if (plays) {
      const length = footage.endS - footage.startS, step = length > 600 || this.clock.inMoves ? 1 : 0.1;
      Object.assign(byId("time"), { step, max: Math.ceil(length / step) * step });
      if (doubt) byId("trail").value = doubt.startS === null ? Infinity : TRAILS[0];
      if (doubt?.ant && doubt.startS !== null) this.doubted = footage.around(doubt.ant, doubt.startS, this.map.maze);
      if (this.doubted) this.map.centre = [this.doubted.x, this.doubted.y];
      this.seek(doubt ? doubt.startS ?? footage.endS : footage.startS);
    } else this.map.draw();
    byId("replay").ariaBusy = false;
  }

  tell(doubt) {
    return [
      `${this.title(doubt)}${doubt.endS > doubt.startS && doubt.startS !== null ? ` to ${this.clock.moment(doubt.endS)}` : ""}.`,
      doubt.sign,
      doubt.cases > 1 && `It stands for ${counted(doubt.cases, "case")}.`,
      doubt.mended ? "It has been corrected in the matched path." : doubt.remedy,
    ];
  }

  seek(time) {
    const { startS, endS } = this.footage;
    this.time = Math.min(Math.max(time, startS), endS);
    byId("time").value = this.time - startS;
    byId("time").ariaValueText = say("clock", this.clock.moment(this.time));
    this.map.draw();
  }

  play(on) {
    this.playing = on;
    say("play", on ? "Pause" : "Play");
    cancelAnimationFrame(this.frame);
    if (!on) return;
    if (this.time >= this.footage.endS) this.seek(this.footage.startS);
    let before;
    const frame = (now) => {
      // A tab in the background gets no frames, and should not leap on its return.
      this.seek(this.time + (Math.min(now - (before ?? now), 500) / 1000) * byId("speed").value);
      before = now;
      if (this.time < this.footage.endS) this.frame = requestAnimationFrame(frame);
      else this.play(false);
    };
    this.frame = requestAnimationFrame(frame);
  }

  paint() {
    const { map, time, doubted } = this;
    if (!this.trial) return;
    map.setting(this.trial, (patch) => patch.captureS !== null && patch.captureS <= time);
    if (!this.plays) return;
    const present = [...this.footage.paint(map, time, Number(byId("trail").value))];
    if (doubted) {
      map.line(doubted.places.map((place) => map.pixel(...place)), VERMILION, 1.5);
      map.circle(map.pixel(doubted.x, doubted.y), 0.5 * map.mark, VERMILION);
      map.circle(map.pixel(doubted.x, doubted.y), 2.5 * map.mark, VERMILION, 2.5);
    }
    const named = present.slice(0, MOST_LISTED).map(([name, junction]) =>
      shortened(name, 40) + (junction === undefined ? "" : ` at junction ${shortened(map.maze.names[junction], 40)}`));
    const list = present.length ? `: ${named.join("; ")}${present.length > MOST_LISTED ? "; …" : ""}` : "";
    say("present", `${counted(present.length, "track")} shown${list}`);
  }
}
