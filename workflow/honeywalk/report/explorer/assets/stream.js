// The first success among ants that come and go, as model/stream.py has it. Times are steps.

const LEVELS = { q10: 0.1, median: 0.5, q90: 0.9 };

// The mean number that leave at each step. The last holds for ever.
function departures({ perS, atZero }, knotsS, stepS) {
  const rates = new Float64Array(Math.floor(knotsS.at(-1) / stepS) + 2);
  for (let k = 0, next = 0; k < rates.length; k++) {
    while (next < knotsS.length && knotsS[next] <= k * stepS) next++;
    const a = Math.max(next - 1, 0), b = Math.min(next, knotsS.length - 1);
    const share = a === b ? 0 : (k * stepS - knotsS[a]) / (knotsS[b] - knotsS[a]);
    rates[k] = (perS[a] + share * (perS[b] - perS[a])) * stepS;
  }
  rates[0] += atZero;
  return rates;
}

// The successes of ants that leave at random at these rates, each on this search.
class Outings {
  constructor(search, rates) {
    // By an outing's age: the chance that it has succeeded, and the running sum of that.
    Object.assign(this, { search, rates, done: [], sums: [] });
  }

  expectedBy(t) {
    const { search, rates, done, sums } = this, last = rates.length - 1;
    for (let age = done.length; age <= t; age++) {
      done.push(-Math.expm1(search.logSurvival(age)));
      sums.push((age ? sums[age - 1] : 0) + done[age]);
    }
    let expected = t >= last ? rates[last] * sums[t - last] : 0;
    for (let k = Math.min(t, last - 1); k >= 0; k--) expected += rates[k] * done[t - k];
    return expected;
  }
}

class StreamColony {
  // `searchOf` gives the Search of one kind of ant. `scale` multiplies the rates, and `lag` is as in Colony.
  constructor(stream, stepS, searchOf, scale, lag) {
    Object.assign(this, { stream, scale, lag });
    this.outings = stream.leaving.map((ants) => new Outings(searchOf(ants), departures(ants, stream.knotsS, stepS)));
    this.starters = stream.starters.map((ants) => new Colony(searchOf(ants), ants.n, ants.first + lag));
    this.searches = [...new Set([...this.outings, ...this.starters].map(({ search }) => search))];
  }

  // The searches whose later steps are not yet known.
  get open() {
    return this.searches.filter(({ tail, searching, caught }) => !tail && searching > NEGLIGIBLE * caught);
  }

  get lastStep() {
    return Math.min(MOST_STEPS, ...this.open.map((search) => search.logs.length - 1 + this.lag));
  }

  get complete() {
    return !this.open.length || this.survival(this.lastStep) <= NEGLIGIBLE;
  }

  get spent() {
    return this.open.some((search) => search.spent);
  }

  advance() {
    for (const search of this.open) search.advance();
  }

  // Past the last step known, it rests there.
  survival(step) {
    const t = Math.min(step, this.lastStep), { factors, chances } = this.stream;
    const expected = this.scale * this.outings.reduce((sum, ants) => sum + ants.expectedBy(t - this.lag), 0);
    const found = factors.reduce((sum, factor, i) => sum - chances[i] * Math.expm1(-factor * expected), 0);
    return this.starters.reduce((product, ants) => product * ants.survival(t), 1 - found);
  }

  between(a, b) {
    return this.survival(a) - this.survival(b);
  }

  // The chance of no success in all the steps that the page works out, if the chart has to allow for it.
  get never() {
    return this.open.length || this.below(1 - SHOWN_SHARE) < Infinity ? 0 : this.survival(MOST_STEPS);
  }

  below(level) {
    return firstStep((t) => this.survival(t) <= level, 1, this.lastStep);
  }

  summary() {
    const unreached = this.never === 1 ? { steps: Infinity, bound: "" } : { steps: this.lastStep, bound: "over" };
    const times = Object.entries(LEVELS).map(([name, level]) => [name, this.below(1 - level)]);
    return Object.fromEntries(times.map(([name, steps]) => [name, steps < Infinity ? { steps, bound: "" } : unreached]));
  }
}
