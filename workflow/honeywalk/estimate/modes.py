"""Fits two hidden modes on top of a walk without them, by maximising a hidden Markov model's likelihood.

The slope of that likelihood is the counts that the forward–backward algorithm expects, less those that the
chances predict (Fisher's identity).
"""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np
from scipy import sparse

from honeywalk.arrays import FloatArray
from honeywalk.estimate.evidence import Evidence
from honeywalk.estimate.shrinkage import Design, Wanted
from honeywalk.estimate.specs import ModelSpec
from honeywalk.walk.fitted import FittedWalk
from honeywalk.walk.modes import smoothed, switch_rows, transitions
from honeywalk.walk.turns import NO_MODE, Effect, chances, normalised
from honeywalk.walk.waits import TINY, by_phase, phase_type_chances

MOST_ROUNDS, SETTLED = 80, 0.02
LARGEST_LOG = 12.0


class _Table:
    """The effects that multiply the chances `base` of a design. Each log has a normal prior about 0."""

    def __init__(self, design: Design, wanted: Sequence[Wanted], base: FloatArray) -> None:
        self.wanted, self.group, self.base = wanted, design.group, base
        self.keys, levels = zip(*(design.levels(names) for names, _ in wanted), strict=True)
        sizes = [len(keys) for keys in self.keys]
        self.edges = np.cumsum([0, *sizes])
        # The matrix has a row for each kind of the design's rows, of which there are far fewer.
        first, self.kind = design.kinds(tuple(names for names, _ in wanted))
        columns = (np.column_stack([level[first] for level in levels]) + self.edges[:-1]).ravel()
        rows = np.arange(len(first) + 1) * len(wanted)
        self.matrix = sparse.csr_array((np.ones(len(columns)), columns, rows), (len(first), sum(sizes)))
        self._transposed = self.matrix.T
        self.precision = np.repeat([prior or 0.0 for _, prior in wanted], sizes)

    def chances(self, logs: FloatArray) -> FloatArray:
        return normalised(self.base * np.exp(self.matrix @ logs).take(self.kind), self.group)

    def slope(self, counts: FloatArray, chances: FloatArray) -> FloatArray:
        return self._by_level(counts - np.bincount(self.group, counts).take(self.group) * chances)

    def information(self, counts: FloatArray, chances: FloatArray) -> FloatArray:
        trials = np.bincount(self.group, counts)[self.group]
        return self._by_level(trials * chances * (1 - chances))

    def _by_level(self, values: FloatArray) -> FloatArray:
        return np.asarray(self._transposed @ np.bincount(self.kind, values))

    def effects(self, logs: FloatArray) -> tuple[Effect, ...]:
        parts = zip(self.wanted, self.keys, np.split(logs, self.edges[1:-1]), strict=True)
        return tuple(Effect(names, keys, part, prior or 0.0) for (names, prior), keys, part in parts)


class ModeFit:
    """The likelihood of the visits that have a `weight`, as a function of the logs of the modes' effects."""

    def __init__(self, evidence: Evidence, weight: FloatArray, spec: ModelSpec, plain: FittedWalk) -> None:
        stays, self.spec, self.plain = evidence.stays, spec, plain
        turns, waits = evidence.ways_of(plain), evidence.ways(0)
        self.used = used = np.flatnonzero(weight > 0)
        self.weight, self.scored = weight[used], stays.scored[used]
        self.opens = (
            stays.opens[used] | (np.diff(used, prepend=-2) > 1) | (np.diff(self.weight, prepend=0) != 0)
        )
        rows = np.flatnonzero(weight[turns.visit] > 0)
        self.visit = np.searchsorted(used, turns.visit[rows])
        self.option, self.wait_option = turns.option[rows], waits.option[rows]
        facts, kind = evidence.switch_kinds(spec.goal, spec.practice)
        self.kind, switches = kind[used], Design(*switch_rows(facts))
        self.tables = [
            _Table(switches, spec.switch_effects, np.ones(len(switches.group))),
            _Table(turns.design(0, True), spec.mode_effects, np.tile(turns.chances(plain), 2)),
        ]
        if stays.timed:
            self.n_phases = len(plain.waits.advance) or 2
            base = chances(plain.waits.effects, *by_phase(waits.options, self.n_phases))
            self.tables.append(_Table(waits.design(self.n_phases, True), spec.mode_waits, np.tile(base, 2)))
            steps, longer, wait_kind = evidence.wait_kinds
            if plain.waits.advance:
                from_phase = phase_type_chances(np.array([plain.waits.advance]), steps, longer)[0]
            else:
                from_phase = np.column_stack([steps - ~longer, ~longer]).astype(float)
            # With phases, each phase's chance of the wait; without, the steps stayed and the step of leaving.
            self.by_phase = from_phase[wait_kind[rows]]
            places = (self.wait_option, np.arange(len(rows)))
            self.to_wait_option = sparse.csr_array(
                (np.ones(len(rows)), places), (len(waits.options), len(rows))
            )
        self.edges = np.cumsum([len(table.precision) for table in self.tables])[:-1]
        self.precision = np.concatenate([table.precision for table in self.tables])

    def _chances(self, logs: FloatArray) -> list[FloatArray]:
        return [table.chances(x) for table, x in zip(self.tables, np.split(logs, self.edges), strict=True)]

    def counts(
        self, logs: FloatArray, guess: FloatArray | None = None
    ) -> tuple[float, list[FloatArray], list[FloatArray]]:
        """The log-likelihood, and each table's expected counts and chances. A `guess` replaces the modes'."""
        tables, n = self._chances(logs), len(self.used)
        by_way = tables[1].reshape(2, -1).take(self.option, axis=1)
        if self.plain.timed:
            entry = tables[2].reshape(2, -1, self.n_phases).take(self.wait_option, axis=1)
            if self.plain.waits.advance:
                wait = np.maximum(np.einsum("mik,ik->mi", entry, self.by_phase), TINY)
                entered = entry * self.by_phase / wait[..., None]
            else:
                wait = np.maximum(np.exp(np.einsum("mik,ik->mi", np.log(entry), self.by_phase)), TINY)
                entered = np.stack([self.by_phase] * 2)
            by_way *= wait
        seen = np.array([np.bincount(self.visit, chance, n) for chance in by_way]) + ~self.scored
        switches = tables[0].reshape(-1, NO_MODE + 1, 2)
        joint, log_likelihood = smoothed(transitions(switches, self.kind, self.opens), seen)
        if guess is not None:
            joint = np.roll(guess, 1, axis=1)[:, None] * guess
        joint *= self.weight
        taken = by_way * ((joint[0] + joint[1]) / seen).take(self.visit, axis=1)
        switched = np.zeros(switches.shape)
        for before, mode in np.ndindex(2, 2):
            totals = np.bincount(2 * self.kind + self.opens, joint[before, mode], 2 * len(switches))
            switched[:, before, mode] = totals[::2]
            switched[:, NO_MODE, mode] += totals[1::2]
        n_options = len(tables[1]) // 2
        by_option = np.concatenate([np.bincount(self.option, x, n_options) for x in taken], dtype=float)
        counts = [switched.ravel(), by_option]
        if self.plain.timed:
            counts.append(np.ravel([self.to_wait_option @ (entered[m] * taken[m, :, None]) for m in (0, 1)]))
        return float(self.weight @ log_likelihood), counts, tables

    def fit(self, hint: FloatArray, like: FittedWalk | None) -> FittedWalk:
        """The search starts from the walk `like`, or from modes that follow the sign of `hint`."""
        if like:
            effects = (*like.switching, *like.turning, *like.waits.effects)
            logs = np.concatenate([effect.logs for effect in effects if "mode" in effect.facts])
        else:
            logs = self._first_guess(hint[self.used])
        logs = self._maximised(logs)
        _, counts, tables = self.counts(logs)
        information = self._each("information", counts, tables)
        parts = [table.effects(x) for table, x in zip(self.tables, np.split(logs, self.edges), strict=True)]
        return replace(
            self.plain,
            terms=self.spec.terms,
            switching=parts[0],
            turning=self.plain.turning + parts[1],
            waits=replace(self.plain.waits, effects=self.plain.waits.effects + sum(parts[2:], ())),
            # Half of the logs only repeat what the walk without modes has.
            n_parameters=self.plain.n_parameters
            + round((information / (information + self.precision)).sum() / 2),
        )

    def _each(self, method: str, counts: list[FloatArray], chances: list[FloatArray]) -> FloatArray:
        parts = zip(self.tables, counts, chances, strict=True)
        return np.concatenate([getattr(table, method)(seen, chance) for table, seen, chance in parts])

    def _first_guess(self, hint: FloatArray) -> FloatArray:
        first = np.where(hint > np.median(hint), 0.97, 0.03)
        logs = np.zeros(len(self.precision))
        _, counts, tables = self.counts(logs, np.array([first, 1 - first]))
        for _ in range(4):
            slope = self._each("slope", counts, tables) - self.precision * logs
            logs = logs + self._damping * slope / (self._each("information", counts, tables) + self.precision)
            tables = self._chances(logs)
        return logs

    @property
    def _damping(self) -> FloatArray:
        """Effects overlap, so each takes only its share of Newton's step."""
        return np.concatenate([np.full(len(t.precision), 0.5 / len(t.wanted)) for t in self.tables])

    def _maximised(self, start: FloatArray) -> FloatArray:
        from scipy.optimize import minimize

        _, counts, tables = self.counts(start)
        scale = 1 / np.sqrt(self._each("information", counts, tables) + self.precision)
        losses: list[float] = []

        def loss(scaled: FloatArray) -> tuple[float, FloatArray]:
            logs = np.clip(scaled * scale, -LARGEST_LOG, LARGEST_LOG)
            log_likelihood, counts, tables = self.counts(logs)
            slope = self._each("slope", counts, tables) - self.precision * logs
            return self.precision @ logs**2 / 2 - log_likelihood, -slope * scale

        def stop_when_settled(intermediate_result: Any) -> None:
            losses.append(intermediate_result.fun)
            if len(losses) > 4 and losses[-5] - losses[-1] < 4 * SETTLED:
                raise StopIteration

        options = {"maxiter": MOST_ROUNDS, "ftol": 0}
        best = minimize(
            loss, start / scale, jac=True, method="L-BFGS-B", callback=stop_when_settled, options=options
        )
        return np.asarray(np.clip(best.x * scale, -LARGEST_LOG, LARGEST_LOG))
