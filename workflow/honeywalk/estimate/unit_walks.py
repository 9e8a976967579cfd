"""Summaries of the walk for one unit of the visits, such as one colony: a number for each term, and a walk.

Groups may differ in how much was seen of them, so no number here may drift with the amount of data. That
rules out fitting each unit afresh, since shrinkage would flatten the small units most.
"""

import math
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from honeywalk.arrays import FloatArray, IntArray
from honeywalk.estimate.evidence import Evidence
from honeywalk.estimate.fitting import INNER_FOLDS
from honeywalk.estimate.shrinkage import Wanted, fit_effects
from honeywalk.estimate.specs import WEAK
from honeywalk.walk.fitted import FittedWalk
from honeywalk.walk.turns import TURN_NAMES, chances

FEWEST_CHOICES, FEWEST_PAIRS = 30, 10
_SIDE = np.array([name.endswith("right") - name.endswith("left") for name in TURN_NAMES])
_TURNS: Wanted = (("degree", "turn"), WEAK)


@dataclass(frozen=True, eq=False)
class UnitWalk:
    """The walk of one `unit`, among all the visits to which `pooled` was fitted.

    A summary is NaN if the unit has too few visits for it.
    """

    evidence: Evidence
    pooled: FittedWalk
    unit: int

    @cached_property
    def _rows(self) -> IntArray:
        stays = self.evidence.stays
        return np.flatnonzero((stays.unit == self.unit) & stays.scored)

    @cached_property
    def _left(self) -> IntArray:
        return self._rows[self.evidence.stays.exit[self._rows] >= 0]

    @property
    def enough(self) -> bool:
        return bool(self.evidence.stays.choices[self._rows].sum() >= FEWEST_CHOICES)

    @property
    def mean_wait_s(self) -> float:
        """The total time over the number of moves. A censored wait counts for as long as it was seen."""
        stays = self.evidence.stays
        return float(stays.wait[self._rows].sum() * stays.step_s / len(self._left))

    @property
    def wait_spread(self) -> float:
        """The standard deviation of the log of a wait."""
        return float(np.log(self.evidence.stays.wait[self._left]).std(ddof=1))

    @property
    def alternation(self) -> float:
        """The share of successive turns that go to opposite sides, less that which handedness alone gives."""
        stays, rows = self.evidence.stays, self._left
        at = stays.at.take(rows)
        sides = _SIDE[np.array([at.last, stays.bearings.turn(at.junction, at.came_by, stays.exit[rows])])]
        sides = sides[:, sides.all(axis=0)]
        return float(-np.cov(sides)[0, 1] / 2) if sides.shape[1] >= FEWEST_PAIRS else math.nan

    @cached_property
    def _homing(self) -> FittedWalk:
        """A walk fitted to this unit with only turning chances and a single pull to the nest."""
        counts, wanted = self._counts(0), (_TURNS, (("way",), WEAK))
        effects, _ = fit_effects(self.evidence.ways(0).design(), wanted, counts)
        return replace(self.pooled, turning=effects)

    @property
    def home_pull(self) -> float:
        return self._homing.home_pull

    @property
    def place_preference(self) -> float:
        """How far the choices at each junction depart from those that turning and homing predict.

        It is the squared distance between the two sets of chances, averaged over all choices. Only products
        of different visits are summed, so sampling noise adds no bias, and the result can be negative.
        """
        options = self.evidence.ways(0).options
        expected = chances(self._homing.turning, options.facts, options.group)
        seen, n_ways = self._counts(0).sum(axis=0), np.bincount(options.group)[options.group]
        n = np.bincount(options.group, seen)[options.group]
        used = (n > 1) & (n_ways > 1)
        seen, n, expected = seen[used], n[used], expected[used]
        if seen.sum() < FEWEST_PAIRS:
            return math.nan
        return float((seen * (seen - 1) / (n - 1) - 2 * seen * expected + n * expected**2).sum() / seen.sum())

    @cached_property
    def walk(self) -> FittedWalk:
        """The pooled walk, with this unit's turning chances and any other effect that predicts well for it.

        It keeps the pooled waits, so multiply its times by `slowness`.
        """
        pooled = self.pooled
        wanted: list[Wanted] = [_TURNS, (("way",), WEAK if "home" in pooled.terms else None)]
        if pooled.memory:
            wanted.append((("last", "degree", "turn"), None))
        wanted += [(("junction", "exit"), None), (("junction", "came_by", "exit"), None)]
        ways, counts = self.evidence.ways(pooled.memory), self._counts(pooled.memory)
        unit_effects, _ = fit_effects(ways.design(), wanted, counts, base=pooled.exit_chances(ways.options))
        return replace(pooled, turning=pooled.turning + unit_effects)

    @property
    def slowness(self) -> float:
        """The time that this unit's moves took, divided by the pooled walk's mean time for those moves."""
        if not self.pooled.timed:
            return 1.0
        ways = self.evidence.ways(0)
        expected = self.pooled.waits.mean_steps(ways.options) @ self._counts(0).sum(axis=0)
        return float(self.evidence.stays.wait[self._rows].sum() / expected)

    def _counts(self, memory: int) -> FloatArray:
        """How often each option was taken, in each of a few stretches of the visits."""
        ways = self.evidence.ways(memory)
        option, n = ways.option[np.searchsorted(ways.visit, self._left)], len(ways.options)
        stretch = np.arange(len(option)) * INNER_FOLDS // len(option)
        return np.bincount(stretch * n + option, minlength=INNER_FOLDS * n).reshape(-1, n).astype(float)
