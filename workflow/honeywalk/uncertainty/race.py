"""When the first of a trial's patches is found, kept as a curve from which any colony size follows."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from honeywalk.arrays import FloatArray, IntArray
from honeywalk.model.colony import ListedColony
from honeywalk.model.searches import Model
from honeywalk.model.trial import Trial

# Each time on a curve is about this much later than the last. The curve ends when only LEFT can still happen.
SPACING, LEFT = 1.03, 0.005


@dataclass(frozen=True)
class RaceCurve:
    """`survival` is one walker's chance of no capture on any patch. `p_uniform` is as in colonies.csv."""

    experiment: str
    role: str
    n_ants: int
    step_s: float
    steps: list[int]
    survival: list[float]
    p_uniform: float | None = None

    def found_by(self, times_s: FloatArray, n_ants: int | None = None) -> FloatArray:
        alone = np.interp(times_s / self.step_s, self.steps, self.survival)
        return 1 - alone ** (n_ants or self.n_ants)


def curve_steps(end: float) -> IntArray:
    """The steps from zero to `end` at which a curve is kept."""
    grid = np.geomspace(1, max(end, 1), 2 + int(math.log(max(end, 1), SPACING)))
    return np.unique(np.append(0, np.rint(grid))).astype(int)


def race_curves(model: Model, trial: Trial, seed: int) -> Iterator[RaceCurve]:
    search = model.first_search(trial)
    for role in model.walkers:
        one = model.as_counted(search.race(role).any, trial)
        steps = curve_steps(one.time_below(min(one.never + LEFT, 1)))
        chance = ListedColony.fixed(role, trial.n_ants).chances_of_later(search, trial, seed)[1]
        survival, p_uniform = one.survival(steps).round(7).tolist(), None if math.isnan(chance) else chance
        yield RaceCurve(trial.name, role, trial.n_ants, model.step_s, steps.tolist(), survival, p_uniform)


@dataclass(frozen=True)
class PooledRace:
    """The first capture in one of these trials, taken at random. Without `n_ants`, each has its own."""

    curves: Sequence[RaceCurve]
    n_ants: int | None = None

    def found_by(self, times_s: FloatArray) -> FloatArray:
        return np.mean([curve.found_by(times_s, self.n_ants) for curve in self.curves], axis=0)

    def time_s(self, share: float) -> float:
        """The first whole step by which this share of trials has a capture; inf if that never comes."""
        step_s, last = self.curves[0].step_s, max(curve.steps[-1] for curve in self.curves)
        low, high = -1, last + 1
        while high - low > 1:
            middle = (low + high) // 2
            low, high = (
                (low, middle) if self.found_by(np.array([middle * step_s]))[0] >= share else (middle, high)
            )
        return round(high * step_s, 9) if high <= last else math.inf
