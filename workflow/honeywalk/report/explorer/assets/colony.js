// The first success among n independent walkers, all read off one walker's Search. Times are steps.

const NEGLIGIBLE = 1e-10, FLAT = 1e-6;

// The first step that is `reached`, looked for from `guess` on. Infinity if there is none by the step `last`.
function firstStep(reached, guess, last) {
  let low = -1, high = Math.min(guess, last);
  for (; !reached(high); high = Math.min(2 * high, last)) {
    if (high >= last) return Infinity;
  }
  for (let middle; (middle = Math.floor((low + high) / 2)) > low && middle < high; ) {
    if (reached(middle)) high = middle;
    else low = middle;
  }
  return high;
}

class Colony {
  // `lag` is 1 for a capture, which comes one step after standing on the food, and 0 for an arrival.
  constructor(search, n, lag) {
    Object.assign(this, { search, n, lag });
  }

  survival(t) {
    return Math.exp(this.n * this.search.logSurvival(t - this.lag));
  }

  // The chance that the search ends after step a and by step b.
  between(a, b) {
    const [before, after] = [a, b].map((t) => this.n * this.search.logSurvival(t - this.lag));
    return before === -Infinity ? 0 : -Math.exp(before) * Math.expm1(after - before);
  }

  get lastStep() {
    return this.search.logs.length - 1 + this.lag;
  }

  // No less than the chance that the search ends after the steps made so far.
  get toCome() {
    const { searching, lost } = this.search;
    return searching && this.survival(this.lastStep) * Math.min(1, (this.n * searching) / (searching + lost));
  }

  get complete() {
    return Boolean(this.search.tail) || this.toCome <= NEGLIGIBLE * this.between(-1, this.lastStep);
  }

  get spent() {
    return this.search.spent;
  }

  advance() {
    this.search.advance();
  }

  get never() {
    const { tail, lost, mayFail } = this.search;
    return mayFail ? (tail ? tail.never : lost) ** this.n : 0;
  }

  // The first step with a survival of `level` or less; Infinity if none is known.
  below(level) {
    const reached = (t) => this.survival(t) <= level * (1 + ROUNDING);
    return firstStep(reached, this.lastStep + 1, this.search.tail ? 1e300 : this.lastStep + 1);
  }

  // Each is {steps, bound}. A `bound` says how the number falls short: "over", "so far" or "about".
  summary() {
    const { search, n, lag, complete } = this, { hits, logs, tail } = search;
    let peak = 0, mode = Infinity, lately = 0, mean = lag;
    for (let t = 0; t < hits.length; t++) {
      const before = t ? logs[t - 1] : 0, hazard = Math.min(hits[t] / Math.exp(before), 1);
      const chance = hits[t] && -Math.exp(n * before) * Math.expm1(n * Math.log1p(-hazard));
      if (chance > peak * (1 + ROUNDING)) [peak, mode] = [chance, t + lag];
      // Each step of the last block stands for all its repeats in the tail, which are ever less likely.
      const repeats = tail && t >= tail.first;
      if (repeats) lately = Math.max(lately, chance);
      mean += Math.exp(n * logs[t]) / (repeats ? -Math.expm1(n * tail.logScale) : 1);
    }
    const median = this.below(0.5), over = { steps: this.lastStep, bound: "over" };
    const bound = lately > peak * (1 - FLAT) ? "about" : complete || this.toCome < peak ? "" : "so far";
    return {
      mode: complete || mode < this.lastStep || !bound ? { steps: mode, bound } : over,
      median: complete || median < Infinity ? { steps: median, bound: "" } : over,
      mean: search.mayFail ? { steps: Infinity, bound: "" } : { steps: mean, bound: complete ? "" : "over" },
    };
  }
}
