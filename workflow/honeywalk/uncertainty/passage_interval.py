"""How sure a passage factor is, from resampling the animals whose passages were timed.

Noise alone makes a factor exceed 1, so its two bounds are found differently. The lower one must not count
noise as misfit, and the upper one must allow for misfit that noise has hidden.
"""

import math
from collections.abc import Mapping, Sequence

import numpy as np

from honeywalk.arrays import FloatArray, IntArray
from honeywalk.names import LEVEL
from honeywalk.stats.resampling import TAIL, bayesian_weights, effective_number, independent_units
from honeywalk.stats.survival import weighted_medians
from honeywalk.uncertainty.passage_check import Passages, Timed

N_REPLICATES = 100
# Fewer units than this say too little about their own scatter, and are cut into stretches of time.
FEWEST_UNITS = 5
# The standard error of the log of a modelled median, which comes from simulated walkers.
SIMULATION_ERROR = 0.04


class ObservedMedians:
    """The log of each target's median over both halves of the animals, with bootstrap replicates.

    Passages that end in one arrival are not independent, so each belongs to the unit in which it ends.
    """

    def __init__(
        self, halves: Sequence[Passages], unit: IntArray, weight: FloatArray, rng: np.random.Generator
    ) -> None:
        if effective_number(np.bincount(unit, weight)) < FEWEST_UNITS - 0.5:
            unit = independent_units(np.zeros_like(unit), weight)
        self.halves = halves
        self.logs: dict[int, float] = {}
        self.shifts: dict[int, FloatArray] = {}
        sizes = np.bincount(unit, weight)
        if (n_units := effective_number(sizes)) < 2:
            return
        drawn, widenings = zip(*bayesian_weights(sizes, n_units, N_REPLICATES, rng), strict=True)
        weights, shared = np.array([np.ones(len(sizes)), *drawn]), rng.standard_normal(N_REPLICATES)
        for target in sorted({target for half in halves for target in half.targets.tolist()}):
            parts = [half.timed[target] for half in halves if target in half.timed]
            steps, arrived, last_row = Timed(*map(np.concatenate, zip(*parts, strict=True)))
            median, *replicates = np.log(weighted_medians(steps, arrived, weights[:, unit[last_row]]))
            shifts = np.array(replicates) - median
            if np.isfinite(shifts).mean() > 0.5:
                # A replicate whose curve stays above one half is as late as any other is far.
                shifts[np.isnan(shifts)] = np.nanmax(np.abs(shifts))
                shifts *= widenings[0]
                # A few arrivals may agree by luck, so they count as scattering like exponential times.
                lacking = 1 / len(np.unique(last_row[arrived])) - np.square(shifts).mean()
                self.logs[target], self.shifts[target] = median, shifts + math.sqrt(max(lacking, 0)) * shared

    def interval(self, modelled: Sequence[FloatArray], factor: float) -> tuple[float, float]:
        """The 95% bounds of the held-out `factor`, from a walk's medians for each half's targets."""
        from scipy.special import ndtri

        if not self.logs:
            return 1.0, math.inf
        by_half: list[Mapping[int, float]] = [
            dict(zip(half.targets.tolist(), np.log(medians), strict=True))
            for half, medians in zip(self.halves, modelled, strict=True)
        ]
        # A half that is fast by chance makes the walk too fast for the other half, and the reverse. Over both
        # halves that cancels, and the misfit is left.
        misfits = np.array(
            [np.mean([half[k] for half in by_half if k in half]) - log for k, log in self.logs.items()]
        )
        misfit, shifts = np.median(np.abs(misfits)), np.array(list(self.shifts.values()))
        # Noise can add to the misfit no more than the factor that it would give to a perfect walk.
        least = misfit - np.quantile(np.median(np.abs(shifts), axis=0), 1 - LEVEL) - SIMULATION_ERROR
        changes = np.median(np.abs(misfits[:, None] - shifts), axis=0) - misfit
        margin = -ndtri(TAIL) * math.sqrt(np.square(changes).mean() + SIMULATION_ERROR**2)
        return min(math.exp(max(least, 0)), factor), max(math.exp(misfit), factor) * math.exp(margin)
