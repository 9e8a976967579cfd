"""Fits one model of the walk to some of the visits, and scores it on others."""

from dataclasses import replace
from functools import cached_property

import numpy as np
from scipy import sparse

from honeywalk.arrays import FloatArray
from honeywalk.estimate.evidence import Evidence, Ways
from honeywalk.estimate.modes import ModeFit
from honeywalk.estimate.phase_type import Histogram, PhaseType, fit_phase_type, refined
from honeywalk.estimate.screening import hint_of_modes
from honeywalk.estimate.shrinkage import Wanted, fit_effects
from honeywalk.estimate.specs import ModelSpec
from honeywalk.stats.resampling import deal, independent_units
from honeywalk.walk.fitted import FittedWalk
from honeywalk.walk.turns import Effect
from honeywalk.walk.waits import Waits, phase_type_chances

INNER_FOLDS = 5


class Fitter:
    """Fits walks to weighted visits. Turns and waits are fitted separately, so models share those fits.

    With `like`, that walk's effects, priors and number of phases are used, and none is selected again.
    """

    def __init__(self, evidence: Evidence, weight: FloatArray, like: FittedWalk | None = None) -> None:
        self.evidence, self.stays, self.like = evidence, evidence.stays, like
        self.weight, self._unit_weight = weight * self.stays.scored, weight
        self._modes: dict[ModelSpec, FittedWalk] = {}
        units = independent_units(self.stays.unit, self.weight)
        self.fold = deal(units, self.weight, 1 if like else INNER_FOLDS)
        self.n_folds = int(self.fold.max(initial=0)) + 1
        self._turning: dict[tuple[Wanted, ...], tuple[tuple[Effect, ...], float]] = {}
        self._waits: dict[tuple[Wanted, ...], tuple[Waits, float]] = {}

    def walk(self, spec: ModelSpec, note: str = "") -> FittedWalk:
        if not spec.modes:
            return self._without_modes(spec, note)
        if spec not in self._modes:
            plain = self._without_modes(replace(spec, modes=False), "")
            hint = np.empty(0) if self.like else hint_of_modes(self.evidence, plain, self._unit_weight > 0)[1]
            self._modes[spec] = ModeFit(self.evidence, self._unit_weight, spec, plain).fit(hint, self.like)
        return replace(self._modes[spec], note=note)

    def _without_modes(self, spec: ModelSpec, note: str) -> FittedWalk:
        turning, waits, stays = spec.turning_effects, spec.wait_effects, self.stays
        if self.like:
            turning, waits = (
                tuple((effect.facts, effect.prior) for effect in fitted if "mode" not in effect.facts)
                for fitted in (self.like.turning, self.like.waits.effects)
            )
        if turning not in self._turning:
            self._turning[turning] = self._fit_turning(spec, turning)
        if waits not in self._waits:
            fit = self._fit_phases if spec.waits else self._fit_leaving
            self._waits[waits] = fit(waits) if stays.timed else (Waits(), 0)
        (effects, n_turning), (law, n_waits) = self._turning[turning], self._waits[waits]
        n_parameters = round(n_turning + n_waits)
        return FittedWalk(
            stays.bearings,
            spec.terms,
            stays.step_s,
            stays.timed,
            spec.memory,
            effects,
            law,
            n_parameters,
            note,
        )

    def _weighted_counts(self, ways: Ways, amount: np.ndarray) -> FloatArray:
        """The weighted sum of each way's `amount`, by fold and option."""
        cell = self.fold[ways.visit] * len(ways.options) + ways.option
        totals = np.bincount(
            cell, self.weight[ways.visit] * ways.share * amount, self.n_folds * len(ways.options)
        )
        return totals.astype(float).reshape(self.n_folds, -1)

    def _fit_turning(self, spec: ModelSpec, wanted: tuple[Wanted, ...]) -> tuple[tuple[Effect, ...], float]:
        ways = self.evidence.ways(spec.memory, spec.goal, spec.practice)
        counts = self._weighted_counts(ways, self.stays.exit[ways.visit] >= 0)
        return fit_effects(ways.design(), wanted, counts)

    def _fit_leaving(self, wanted: tuple[Wanted, ...]) -> tuple[Waits, float]:
        """Fit geometric waits: one chance per step of leaving. Also returns the number of parameters."""
        ways = self.evidence.ways(0)
        left = self.stays.exit[ways.visit] >= 0
        counts = np.stack(
            [
                self._weighted_counts(ways, self.stays.wait[ways.visit] - left),
                self._weighted_counts(ways, left),
            ],
            axis=2,
        )
        effects, n_parameters = fit_effects(ways.design(2), wanted, counts.reshape(self.n_folds, -1))
        # The overall chance of leaving only stands in for kinds of junction that were never seen.
        return Waits((), effects), max(n_parameters - 1, 0)

    @cached_property
    def _cells(self) -> sparse.csr_array:
        """The weight of visits in each fold and option (rows) with each distinct wait (columns)."""
        ways, (steps, _, kind) = self.evidence.ways(0), self.evidence.wait_kinds
        row, n_rows = (
            self.fold[ways.visit] * len(ways.options) + ways.option,
            self.n_folds * len(ways.options),
        )
        cells = sparse.csr_array(
            (self.weight[ways.visit] * ways.share, (row, kind)), shape=(n_rows, len(steps))
        )
        cells.eliminate_zeros()
        return cells

    @cached_property
    def _phase_type(self) -> PhaseType:
        waits = Histogram(*self.evidence.wait_kinds[:2], self._cells.sum(axis=0))
        if not self.like:
            return fit_phase_type(waits)
        entry = np.exp(self.like.waits.effects[0].logs)
        return refined(PhaseType(np.array(self.like.waits.advance), entry / entry.sum()), waits)

    def _fit_phases(self, wanted: tuple[Wanted, ...]) -> tuple[Waits, float]:
        """Fit phase-type waits by expectation–maximisation, since the phase of entry is hidden."""
        ways, phase_type, cells = self.evidence.ways(0), self._phase_type, self._cells
        from_phase = phase_type_chances(phase_type.advance[None], *self.evidence.wait_kinds[:2])[0]
        option = np.repeat(np.arange(cells.shape[0]) % len(ways.options), np.diff(cells.indptr))
        of_cell, n_phases, ratios = from_phase[cells.indices], len(phase_type.advance), cells.copy()

        def entered(chances: FloatArray) -> FloatArray:
            entry = chances.reshape(-1, n_phases)
            ratios.data = cells.data / np.einsum("ik,ik->i", entry.take(option, axis=0), of_cell)
            return (ratios @ from_phase).reshape(self.n_folds, -1) * chances

        effects, n_parameters = fit_effects(ways.design(n_phases), wanted, entered, phase_type.entry)
        return Waits(tuple(phase_type.advance.tolist()), effects), n_parameters + n_phases
