"""Plain iteration. It only adds and multiplies positive numbers, so the smallest chances stay accurate."""

import math

import numpy as np

from honeywalk.arrays import FloatArray
from honeywalk.errors import InputError
from honeywalk.passage.chain import Chain

MAX_STEPS = 2_000_000
MAX_PRODUCTS = 10**10
ALWAYS_ALLOWED_STEPS = 20_000
BLOCK = 48
LOG_SMALLEST = -690.0


def step_limit(chain: Chain, cost: int = 1) -> int:
    """The most steps worth waiting for: some seconds' work."""
    return max(min(MAX_STEPS, MAX_PRODUCTS // max(chain.moves.nnz, 1)) // cost, ALWAYS_ALLOWED_STEPS)


class Stepper:
    """log S and log F (a row for each patch) from time 0 to `time`. `mass` is rescaled to sum to 1."""

    def __init__(self, chain: Chain) -> None:
        self.chain, self.mass, self.time = chain, chain.start, 0
        self.log_survival = np.array([math.log(chain.weight)])
        self.log_pmf = np.full((len(chain.captures), 1), -np.inf)
        self.may_underflow = False
        rarest = chain.moves.data.min(initial=0.5)
        if chain.resets is not None:
            rarest = chain.resets.min(initial=rarest, where=chain.resets > 0)
        # Blocks are short enough that the mass cannot underflow as a whole before it is rescaled.
        log_rarest = math.log(rarest)
        self._block = max(1, min(BLOCK, int(LOG_SMALLEST / 2 / log_rarest)))
        self._least_safe = math.exp(min(LOG_SMALLEST - self._block * log_rarest, 0))

    @property
    def log_left(self) -> float:
        return float(self.log_survival[-1])

    def advance_to(self, time: int) -> None:
        """Step on, until `time` or until no mass is left."""
        spared, taken = [], []
        while self.time < time and self.mass.any():
            block = self._advance(min(self._block, time - self.time))
            spared.append(block[0])
            taken.append(block[1])
        if not spared:
            return
        kept, hazards = np.concatenate(spared), np.hstack(taken)
        hazard = np.minimum(hazards.sum(axis=0), 1)
        with np.errstate(divide="ignore"):
            drops = np.where(hazard < 0.5, np.log1p(-hazard), np.log(kept))
            logs = self.log_left + np.append(0, np.cumsum(drops))
            self.log_pmf = np.hstack([self.log_pmf, logs[:-1] + np.log(hazards)])
        self.log_survival = np.append(self.log_survival, logs[1:])

    def _advance(self, count: int) -> tuple[FloatArray, FloatArray]:
        """For each step, the share of the mass that is left, and the shares that the patches take."""
        self.may_underflow |= bool(self.mass[self.mass > 0].min() < self._least_safe)
        mass, food, on_food = self.mass, self.chain.food, []
        for _ in range(count):
            on_food.append(mass[food])
            mass = self.chain.step(mass)
        taken = self.chain.captures[:, food] @ np.array(on_food).T
        # What was left at any step is what is left now, plus what has been taken since.
        left = np.cumsum(np.append(mass.sum(), taken.sum(axis=0)[::-1]))[::-1]
        count = int(np.count_nonzero(left[:-1]))
        self.time += count
        self.mass = mass / (left[-1] or 1)
        return left[1 : count + 1] / left[:count], taken[:, :count] / left[:count]


def log_pmf_below_floats(chain: Chain, until: int) -> FloatArray:
    """log F from time 0 to `until`, stepping in logarithms: slow, but nothing underflows."""
    if until > step_limit(chain, cost=20):
        raise too_late(until)
    moves, filled = chain.moves, np.diff(chain.moves.indptr) > 0
    food = chain.food
    log_pmf = np.full((len(chain.captures), until + 1), -np.inf)
    with np.errstate(divide="ignore"):
        log_moves, log_captures = np.log(moves.data), np.log(chain.captures[:, food])
        log_start = np.log(chain.start)
        log_resets = None if chain.resets is None else np.log(chain.resets)
    log_mass = log_start + math.log(chain.weight)
    for time in range(1, until + 1):
        log_pmf[:, time] = np.logaddexp.reduce(log_captures + log_mass[food], axis=1)
        moved = np.full(len(log_mass), -np.inf)
        moved[filled] = np.logaddexp.reduceat(log_moves + log_mass[moves.indices], moves.indptr[:-1][filled])
        if log_resets is not None:
            moved = np.logaddexp(moved, log_start + np.logaddexp.reduce(log_resets + log_mass))
        log_mass = moved
    return log_pmf


def too_late(time: int) -> InputError:
    return InputError(
        f"the chance at step {time:,} is under 1e-200, and its logarithm would take too many steps to "
        "find for this walker. Give earlier times, or use pmf and survival."
    )
