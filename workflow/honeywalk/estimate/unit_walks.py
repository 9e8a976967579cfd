"""The fitted walk's terms as one number each for a part of the visits, such as one colony's; and its own
walk.

Groups may differ in how much was seen of them, so no number here may drift with the amount of data. That
rules out fitting each part afresh, since shrinkage would flatten the small parts most.
"""

import math
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from honeywalk.arrays import FloatArray, IntArray
from honeywalk.estimate.fitting import INNER_FOLDS, Evidence
from honeywalk.estimate.shrinkage import Wanted, fit_effects
from honeywalk.estimate.specs import WEAK
from honeywalk.walk.fitted import FittedWalk
from honeywalk.walk.turns import TURN_NAMES, chances

FEWEST_CHOICES, FEWEST_PAIRS = 30, 10
_SIDE = np.array([name.endswith("right") - name.endswith("left") for name in TURN_NAMES])
_TURNS: Wanted = (("degree", "turn"), WEAK)


@dataclass(frozen=True, eq=False)
class UnitWalk:
    """The visits in `unit`, among all those to which `pooled` was fitted. A number is NaN if they are few."""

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
        """Time for each move, so a wait that was cut off counts for as long as it was seen."""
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
        """With turning chances and one pull home, and nothing else."""
        counts, wanted = self._counts(0), (_TURNS, (("way",), WEAK))
        effects, _ = fit_effects(self.evidence.ways(0).design(), wanted, lambda _: counts)
        return replace(self.pooled, turning=effects)

    @property
    def home_pull(self) -> float:
        return self._homing.home_pull

    @property
    def place_preference(self) -> float:
        """The squared distance of a junction's own chances from those of turns and home, over all choices.

        Only products of different visits are summed, so sampling noise adds nothing, and it can be negative.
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
        """The pooled walk, with this unit's own turning chances, and whatever else of its own predicts well.

        It keeps the pooled waits, so its times are to be multiplied by `slowness`.
        """
        pooled = self.pooled
        wanted: list[Wanted] = [_TURNS, (("way",), WEAK if "home" in pooled.terms else None)]
        wanted += [(("last", "degree", "turn"), None)] * bool(pooled.memory)
        wanted += [(("junction", "exit"), None), (("junction", "came_by", "exit"), None)]
        ways, counts = self.evidence.ways(pooled.memory), self._counts(pooled.memory)
        own, _ = fit_effects(ways.design(), wanted, lambda _: counts, base=pooled.exit_chances(ways.options))
        return replace(pooled, turning=pooled.turning + own)

    @property
    def slowness(self) -> float:
        """The time that its moves took, over that which the pooled walk gives the same moves."""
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
