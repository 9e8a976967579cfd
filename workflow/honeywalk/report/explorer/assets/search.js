// One walker's search for a target, by stepping its Markov chain. Step t is that of the arrival that succeeds.

// A multiple of every short period, so that a chain with a rhythm looks the same from block to block.
const BLOCK = 120;
const SETTLED = 1e-7, LOOSEST = 1e-4, ROUNDING = 1e-13, NOTHING = 1e-250;
const MOST_STEPS = 2e6, MOST_TRANSITIONS = 6e9;

class Search {
  // `found` is each junction's chance of success: at every step on it or, for a fitted walk, once a visit.
  // An outing ends by the chance `stop` before each step, and by `home` on a move onto the start that finds nothing.
  constructor(chain, start, found, { home = 0, stop = 0, mostTransitions = MOST_TRANSITIONS } = {}) {
    const { junction, rows, from, chance } = chain, n = junction.length;
    const spared = Float64Array.from(chance, (value) => value * (1 - stop));
    this.catches = new Float64Array(n);
    this.loses = new Float64Array(n).fill(stop);
    for (let to = 0; to < n; to++) {
      for (let e = rows[to]; e < rows[to + 1]; e++) {
        const stays = junction[from[e]] === junction[to], share = chain.onceAVisit && stays ? 0 : found[junction[to]];
        const homing = junction[to] === start && !stays ? home : 0;
        this.catches[from[e]] += spared[e] * share;
        this.loses[from[e]] += spared[e] * (1 - share) * homing;
        spared[e] *= (1 - share) * (1 - homing);
      }
    }
    // What steps to where no target can be reached any more is lost.
    const live = leadingTo(this.catches, rows, from, spared);
    for (let to = 0; to < n; to++) {
      for (let e = rows[to]; !live[to] && e < rows[to + 1]; e++) {
        this.loses[from[e]] += spared[e];
        spared[e] = 0;
      }
    }
    Object.assign(this, { rows, from, spared, mass: new Float64Array(n), next: new Float64Array(n) });
    this.exits = Int32Array.from(junction.keys()).filter((s) => live[s] && this.catches[s] + this.loses[s] > 0);

    this.caught = this.lost = this.searching = this.area = 0;
    const trapped = leadingTo(this.loses, rows, from, spared);
    this.mayFail = false;
    for (let e = chain.startColumns[start]; e < chain.startColumns[start + 1]; e++) {
      const state = chain.startState[e], left = chain.startChance[e] * (1 - found[junction[state]]);
      this.caught += chain.startChance[e] * found[junction[state]];
      this.mayFail ||= left > 0 && Boolean(trapped[state] || !live[state]);
      if (live[state]) this.mass[state] += left;
      this[live[state] ? "searching" : "lost"] += left;
    }
    this.hits = [];
    this.logs = [];
    this.record(this.caught);
    this.mostSteps = Math.min(MOST_STEPS, mostTransitions / from.length);
    this.tail = null;
  }

  get spent() {
    return this.hits.length > this.mostSteps;
  }

  record(hit) {
    this.hits.push(hit);
    this.area += this.searching;
    // Whichever is the smaller keeps its digits.
    this.logs.push(this.caught < 0.5 ? Math.log1p(-this.caught) : Math.log(this.searching + this.lost));
  }

  step() {
    const { rows, from, spared, mass, next, exits, catches, loses } = this;
    let hit = 0, lost = 0, searching = 0;
    for (let i = 0; i < exits.length; i++) {
      hit += catches[exits[i]] * mass[exits[i]];
      lost += loses[exits[i]] * mass[exits[i]];
    }
    for (let to = 0, e = 0; to < next.length; to++) {
      let sum = 0;
      for (const end = rows[to + 1]; e < end; e++) sum += spared[e] * mass[from[e]];
      // Numbers near the smallest float are many times slower to multiply.
      searching += next[to] = sum < NOTHING ? 0 : sum;
    }
    this.mass = next;
    this.next = mass;
    this.searching = searching;
    this.caught += hit;
    this.lost += lost;
    this.record(hit);
    return [hit, lost];
  }

  // Steps one block. Once a block only scales the whole state, every later one does too: a geometric tail.
  // The hazard alone would not show that, since it can rest on a plateau while a slow part is still to come.
  advance() {
    const before = this.mass.slice(), searching = this.searching, earlier = this.hazard;
    let hits = 0, lost = 0, change = 0;
    for (let i = 0; i < BLOCK; i++) {
      const [hit, gone] = this.step();
      hits += hit;
      lost += gone;
    }
    const leaving = (hits + lost) / searching, scale = this.searching / searching;
    for (let s = 0; s < before.length; s++) change += Math.abs(this.mass[s] - scale * before[s]);
    this.hazard = hits / searching;
    // The tail's error counts only as much as its share of the mean.
    const tailArea = (BLOCK * this.searching) / leaving;
    const tolerance = Math.min(SETTLED * (1 + this.area / tailArea), LOOSEST);
    const steady = hits > 0 && Math.abs(this.hazard - earlier) <= tolerance * this.hazard;
    if (steady && change < Math.max(tolerance * leaving, ROUNDING) * this.searching) {
      this.tail = {
        first: this.hits.length - BLOCK,
        logScale: leaving < 0.5 ? Math.log1p(-leaving) : Math.log(scale),
        never: this.lost + (this.searching * lost) / (hits + lost),
      };
    }
  }

  // The log of the chance of no success up to and with step t. With no tail, it rests at the last one known.
  logSurvival(t) {
    if (t < 0) return 0;
    if (t < this.logs.length || !this.tail) return this.logs[Math.min(t, this.logs.length - 1)];
    const { first, logScale, never } = this.tail;
    const own = this.logs[first + ((t - first) % BLOCK)], fall = Math.floor((t - first) / BLOCK) * logScale;
    return never ? Math.log(never + (Math.exp(own) - never) * Math.exp(fall)) : own + fall;
  }
}

// A chain that stays on `start` and moves to `goal` with one chance after another. The last is certain.
function chainOfHazards(hazards, start, goal, nJunctions) {
  const n = hazards.length, steps = [...hazards.keys()];
  return {
    junction: [...steps.map(() => start), goal],
    rows: [0, ...steps, 2 * n],
    from: [...steps.slice(0, -1), ...steps, n],
    chance: [...hazards.slice(0, -1).map((hazard) => 1 - hazard), ...hazards, 1],
    startColumns: Array.from({ length: nJunctions + 1 }, (_, junction) => Number(junction > start)),
    startState: [0],
    startChance: [1],
  };
}

// Marks the states from which one with a positive `goal` can be reached.
function leadingTo(goal, rows, from, chance) {
  const leads = Uint8Array.from(goal, (value) => value > 0), pending = [...leads.keys()].filter((s) => leads[s]);
  while (pending.length) {
    const to = pending.pop();
    for (let e = rows[to]; e < rows[to + 1]; e++) {
      if (chance[e] > 0 && !leads[from[e]]) {
        leads[from[e]] = 1;
        pending.push(from[e]);
      }
    }
  }
  return leads;
}
