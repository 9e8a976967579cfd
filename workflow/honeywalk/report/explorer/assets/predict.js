// The view that answers "when?" for a chosen target.

const SLICE_MS = 40, INTERIM_MS = 500;
const LIMIT = "This page cannot compute further. In Python, use hw.first_passage, hw.capture or hw.stream.";
const NO_ROOM = "This trial's walk is too large for this page. In Python, hw.first_passage solves any target.";
const WANTED = {
  n: "Give N as a whole number from 1 to 1,000,000.",
  home: "Give the chance of going home as a number from 0 to 1, or leave it empty for the study's.",
  scale: "Give the multiplier of the departure rate as a number from 0 to 1,000,000.",
  rho: "Give ρ as a number from 0 to 1.",
};
const MARKS = { q10: "10%", q90: "90%" };

class Predict {
  constructor(study, map, clock) {
    Object.assign(this, { study, map, clock, chains: new Map(), searches: new Map(), turn: 0 });
    this.forecast = study.forecast && new Forecast(study);
    const hexagons = map.maze.hexagons.length ? " or a hexagon" : "";
    this.hint = `Click a junction${hexagons}, or use the arrow keys on the maze.`;
    const own = study.trials.filter((trial) =>
      trial.patches.length || trial.nest !== study.nest || trial.n || "layout" in trial || !study.hasNest);
    // With layouts, the corridors of them all together are no maze that any animal was in.
    const plain = study.hasNest && !study.layouts.length ? [{ nest: study.nest, patches: [] }] : [];
    this.trials = [...plain, ...own];
    offer("trial", this.trials.map((trial, i) => [i, trial.name ?? `none: from the ${study.words.nest}`]));
    offer("walk", study.walks.map((walk) => [walk.key, walk.label]));
    const stream = this.forecast ? [["stream", "animals that leave the nest at random times"]] : [];
    offer("colony", [...stream, ["fixed", "N animals that start together"]]);
    if (this.forecast) byId("event").value = "capture";
    byId("colony").onchange = () => {
      this.choseColony = true;
      this.solve();
    };
    byId("trial").value = Math.max(this.trials.findIndex((trial) => trial.patches.length), own.length ? plain.length : 0);
    byId("trial").onchange = () => this.chooseTrial();
    byId("patch").onchange = () => this.choosePatch();
    byId("junction").onchange = () => this.chooseNamed();
    for (const id of ["walk", "event"]) byId(id).onchange = () => this.solve();
    for (const id of ["n", "rho", "home", "scale"]) byId(id).oninput = () => this.solve();
    byId("rho").value = (this.rho = study.rho).value;
    addEventListener("resize", () => this.redraw?.());
    // Until a place is chosen, the one furthest from the nest serves as an example.
    const nest = map.places[study.nest];
    this.place = map.best((place) => -Math.hypot(place.x - nest.x, place.y - nest.y));
  }

  show() {
    if (this.trial) this.solve();
    else this.chooseTrial();
  }

  hide() {
    this.turn++;
    byId("answer").ariaBusy = false;
  }

  focus() {
    return this.target;
  }

  chooseTrial() {
    const { patches, n } = (this.trial = this.trials[byId("trial").value]);
    byId("n").value = (this.n = n ?? this.study.n).value;
    if (this.forecast && !this.choseColony) byId("colony").value = this.forecast.colonyOf(this.trial);
    const race = patches.length > 1 ? [["race", "whichever is first"]] : [];
    offer("patch", [...race, ...patches.map((patch, i) => [i, patch.name]), ["", "a place on the map"]]);
    byId("patch").lastChild.hidden = byId("patch").lastChild.disabled = true;
    if (patches.length) this.choosePatch();
    else this.choose(this.place);
  }

  // With the settings under which the tables hold this patch.
  choosePatch() {
    const { value } = byId("patch"), patches = value === "race" ? this.trial.patches : [this.trial.patches[value]];
    const arrivals = patches.filter((patch) => patch.byArrival), all = arrivals.length === patches.length;
    const junctions = [...new Set(patches.flatMap((patch) => patch.junctions))];
    this.target = { ...this.map.placeOf(junctions), patches, certain: all ? [] : arrivals.flatMap((p) => p.junctions) };
    byId("rho").value = (this.rho = all ? { value: 1, source: "arrival" } : this.study.rho).value;
    // Where moves are counted, an arrival takes no further step.
    byId("event").value = all && this.clock.inMoves ? "arrival" : "capture";
    byId("junction").value = "";
    this.solve();
  }

  chooseNamed() {
    const { names } = this.map.maze, { value } = byId("junction");
    const place = this.map.places[names.indexOf(names.includes(value) ? value : value.trim())];
    if (!place) return this.refuse(`No junction is named “${value}”. One is named “${names[0]}”.`);
    this.choose(place);
    this.map.look(place.x, place.y);
  }

  choose(place) {
    if (this.rho.source === "arrival") {
      byId("event").value = "arrival";
      byId("rho").value = (this.rho = this.study.rho).value;
    }
    this.target = this.place = place;
    byId("patch").value = "";
    byId("junction").value = place.junctions.length === 1 ? this.map.maze.names[place.junctions[0]] : "";
    this.solve();
  }

  paint() {
    const { map, target } = this, pixels = target.junctions.map((junction) => map.at(junction));
    map.setting(this.trial);
    map.label("start", [map.at(this.trial.nest)]);
    if (!target.patches && pixels.length === 6) map.line([...pixels, pixels[0]], VERMILION, 2);
    for (const pixel of pixels) map.circle(pixel, map.mark + 1.5, VERMILION, 2.5);
  }

  refuse(reason) {
    this.turn++;
    this.redraw = null;
    say("status", reason);
    for (const id of ["given", "basis", "observed", "forecast"]) say(id);
    for (const id of ["times", "chart"]) byId(id).toggleAttribute("hidden", true);
    byId("answer").ariaBusy = false;
  }

  async solve() {
    const turn = ++this.turn, capture = byId("event").value === "capture", streamed = byId("colony").value === "stream";
    const rho = capture ? byId("rho").valueAsNumber : 1;
    const fields = { n: !streamed, home: streamed, scale: streamed, rho: capture };
    for (const [id, shown] of Object.entries(fields)) showField(id, shown);
    showField("walk", !streamed && this.study.walks.length > 1);
    this.map.draw();
    say("question", `First ${capture ? "capture" : "arrival"} at ${this.targetName()}`);
    const bad = Object.keys(fields).find((id) => fields[id] && !byId(id).validity.valid);
    if (bad) return this.refuse(WANTED[bad]);
    Object.assign(byId("answer"), { ariaBusy: true, className: "stale" });
    // A forecast times a patch's arrival without the step that a capture takes.
    const lag = Number(capture && !(streamed && this.rho.source === "arrival" && rho === 1));
    const plan = streamed ? this.forecast.plan(this.trial, lag) : this.fixedPlan(lag), { walks, stepS } = plan;
    this.explain(plan, capture && rho);

    const ownFood = !streamed && rho === 1 && this.target.patches?.length === this.trial.patches.length;
    const chains = walks.map((walk) => this.chainOf(walk, ownFood));
    if (chains.includes(null)) return this.refuse(NO_ROOM);
    for (const chain of chains) if (!this.chains.has(chain)) this.chains.set(chain, await unpack(chain));
    if (turn !== this.turn) return;
    const began = performance.now(), earlier = this.searches;
    this.searches = new Map();
    const colony = (this.colony = plan.colony((walk, endings) => this.search(walk, endings, rho, earlier)));
    let pause = began + SLICE_MS, interim = began + INTERIM_MS;
    for (; !colony.complete && !colony.spent; colony.advance()) {
      if (performance.now() < pause) continue;
      // The mode and the median are known long before the mean.
      if (pause > interim) {
        this.answer(colony, stepS);
        interim = performance.now() + INTERIM_MS;
      }
      await new Promise((resolve) => setTimeout(resolve));
      if (turn !== this.turn) return;
      pause = performance.now() + SLICE_MS;
    }
    this.answer(colony, stepS);
    byId("answer").ariaBusy = false;
  }

  // A walk may have its own chain for the trial's layout, goal and practice. Where that did not fit, it has
  // only the curve of the arrival at the trial's own food.
  chainOf(walk, ownFood = true) {
    const place = this.study.trials.indexOf(this.trial), variant = walk.variantOf?.[place];
    if (variant === undefined) return walk.chain;
    return walk.variants[variant] ?? ((ownFood && walk.curves?.[walk.curveOf[place]]) || null);
  }

  // A plan has the walks that a colony needs, makes the colony from their searches, and describes it.
  fixedPlan(lag) {
    const walk = this.study.walks.find((own) => own.key === byId("walk").value), n = byId("n").valueAsNumber;
    return {
      walks: [walk],
      stepS: walk.stepS,
      colony: (search) => new Colony(search(walk, {}), n, lag),
      given: [`N = ${number(n)} is ${sourceOf(n, this.n)}.`],
      leaving: (nest) => [`Each animal sets out at time zero from junction ${nest}, and searches alone.`],
      about: `${walk.label}: ${walk.about[0].toLowerCase()}${walk.about.slice(1)}`,
    };
  }

  // Neither N nor the rate is part of the key, so an `earlier` search serves every size of colony.
  search(walk, endings, rho, earlier) {
    const { target, trial, searches } = this, found = new Float64Array(this.map.maze.x.length);
    const key = JSON.stringify([walk.key, walk.variants && trial.name, endings, trial.nest, target.junctions, target.certain, rho]);
    for (const junction of target.junctions) found[junction] = rho;
    for (const junction of target.certain ?? []) found[junction] = 1;
    const known = searches.get(key) ?? earlier.get(key);
    let chain = this.chains.get(this.chainOf(walk));
    if (chain instanceof Float64Array) chain = chainOfHazards(chain, trial.nest, target.junctions[0], found.length);
    return searches.set(key, known ?? new Search(chain, trial.nest, found, endings)).get(key);
  }

  targetName() {
    const { patches, junctions } = this.target, names = junctions.map((junction) => this.map.maze.names[junction]);
    if (patches?.length > 1) return "any of the trial's patches";
    if (patches) return `patch ${patches[0].name}${this.trial.patches.length > 1 ? ", if it were the only one" : ""}`;
    return names.length > 1 ? `the hexagon of junctions ${names.join(" · ")}` : `junction ${names[0]}`;
  }

  // `rho` is false for an arrival.
  explain(plan, rho) {
    const when = plan.walks[0].chain.onceAVisit ? "on each visit" : "at each step on the target";
    const { trial } = this, { seeks } = plan.walks[0];
    const { patches } = this.target, asForecast = patches?.length === this.trial.patches.length && rho === this.rho.value;
    say("forecast", patches && plan.beside?.(asForecast, this.clock));
    say(
      "given",
      this.study.simulated && "Simulated data.",
      ...plan.given,
      "layout" in trial && `The layout is ${this.study.layouts[trial.layout]}.`,
      "practice" in trial && `Practice is ${trial.practice}.`,
      seeks && (trial.patches.length ? !patches && `The walk still heads for the trial's ${this.study.words.food}.` : "The walk has no goal here."),
      rho !== false && `ρ = ${rounded(rho)} is ${sourceOf(rho, this.rho)}.`,
    );
    say(
      "basis",
      ...plan.leaving(this.map.maze.names[this.trial.nest]),
      rho !== false && `ρ is its chance of capture ${when}.`,
      rho !== false && this.target.certain?.length && "It is 1 on a patch that is timed by arrival.",
      plan.about,
      "These times have no error bars. The study's report says whether the walk fits.",
    );
  }

  // Says what the trial showed, and gives its time if this curve is a prediction of it.
  observe() {
    const { trial, clock } = this, patch = this.target.patches?.[0];
    const seen = this.study.simulated ? "In the simulated trial" : "In the trial";
    if (!patch) return void say("observed");
    if (patch.captureS === null) {
      const within = trial.durationS === null ? "" : ` in ${clock.duration(trial.durationS)}`;
      return void say("observed", `${seen}, no ${patch.byArrival ? "arrival" : "capture"} was recorded here${within}.`);
    }
    const time = patch.captureS - trial.startS, first = patch === trial.patches[0];
    say(
      "observed",
      `${seen}, patch ${patch.name} was ${patch.byArrival ? "reached" : "captured"} after ${clock.duration(time)}.`,
      !first && "Another patch was found before it, which this curve leaves out.",
    );
    return time;
  }

  answer(colony, stepS) {
    const summary = colony.summary(), { clock } = this, { never, complete } = colony, marks = [];
    for (const cell of byId("times").querySelectorAll("dd")) cell.parentNode.hidden = !(cell.id in summary);
    for (const [name, { steps, bound }] of Object.entries(summary)) {
      const time = steps * stepS, exact = document.createElement("small");
      const text = time < Infinity ? clock.duration(time) : name === "mean" ? "infinite" : "never";
      say(name, bound !== "so far" && bound, text, bound === "so far" && bound);
      if (!bound && time < 1e9 && clock.unit(time)[1] > 1) exact.textContent = `${number(time, 1)} s`;
      byId(name).append(exact);
      byId(name).dataset.time = time;
      if (time < Infinity && bound !== "over") marks.push([MARKS[name] ?? name, steps]);
    }
    const reach = `${clock.duration(colony.lastStep * stepS)} of the search`;
    const fixed = colony instanceof Colony;
    const hopeless = complete && (fixed ? summary.mode.steps === Infinity : never === 1);
    const chance = never < 1e-6 ? "a tiny chance" : `a chance of ${complete ? "" : "at least "}${rounded(100 * never)}%`;
    say(
      "status",
      hopeless && `This never happens: the walk cannot get there from the start, ${fixed ? "" : "no animal leaves, "}or ρ is 0.`,
      !hopeless && !fixed && never > 0 && `There is ${chance} that this does not happen in ${reach}.`,
      !hopeless && fixed && colony.search.mayFail && `There is ${chance} that this never happens, so the mean is infinite.`,
      !complete && (colony.spent ? `Cut short after ${reach}. ${LIMIT}` : `Working: ${reach} so far.`),
      summary.mode?.bound === "about" && "The peak is so flat that the mode is rough.",
    );
    const observed = this.observe();
    if (observed !== undefined) marks.push(["observed", observed / stepS]);
    for (const id of ["times", "chart"]) byId(id).toggleAttribute("hidden", false);
    (this.redraw = () => drawChart(colony, marks, stepS, clock))();
    byId("answer").className = "";
  }
}
