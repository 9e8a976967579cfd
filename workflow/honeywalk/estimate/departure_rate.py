"""The rate at which ants leave the nest, from the numbers out over time or from the departures themselves.

The expected number out is the rate convolved with the chance that an outing still goes on. Successive counts
share their ants, and their covariance follows from the same two things (an M/G/∞ queue). Generalised least
squares with that covariance weighs only what is new in each count. So a trial counts for as many departures
as it showed, however often it was counted. Departures are the special case in which an outing never ends.

Counts from before the find are a selected sample, since a long outing tends to end that phase. Each is
therefore compared with its expectation given no capture so far. Otherwise near food would halve the rate.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple, Self

import numpy as np
from numpy.typing import ArrayLike
from scipy.linalg import cholesky, solve_triangular
from scipy.linalg.lapack import dtrtri

from honeywalk.arrays import FloatArray
from honeywalk.stats.overdispersion import Overdispersion

# The rate is a straight line between knots. Knots and readings lie closer together early in a phase.
N_KNOTS, N_READINGS = 11, 40
# The weights depend on the rate, so the first rounds find its level. Trials' factors taken before that would
# show a spread that is not there, and later rounds would not undo it.
N_ROUNDS, N_LEVEL_ROUNDS = 5, 2
# The penalties on the change of rate between knots that are tried, relative to the data's information.
PENALTIES = 10.0 ** np.arange(-3, 4.1, 0.5)
# Where hardly an ant is expected, a count would otherwise be taken as almost free of noise.
LEAST_SHARE_OF_MEAN_RATE = 0.05
# More ants leave after a find if the added rate is this many standard errors, and this share of the old one.
RISE_ERRORS, RISE_SHARE = 3.0, 0.5


@dataclass(frozen=True)
class Phase:
    """Departures per second for each role at the `knots_s`. The last value holds for ever.

    A trial's rates are these times one of `factors`, with the chance in `chances`. `spread` is the
    coefficient of variation between trials.
    """

    knots_s: list[float]
    per_s: dict[str, list[float]]
    factors: list[float]
    chances: list[float]
    spread: float

    def rate_per_s(self, role: str, times_s: ArrayLike) -> FloatArray:
        return np.interp(np.asarray(times_s), self.knots_s, self.per_s[role])

    @property
    def mean_factor(self) -> float:
        return float(np.dot(self.factors, self.chances))


@dataclass(frozen=True)
class AgeCurve:
    """A chance at every step of `step_s` since an ant left the nest. The last value holds for ever."""

    values: FloatArray
    step_s: float

    def at(self, ages_s: FloatArray) -> FloatArray:
        return np.interp(ages_s, self._ages_s[:-1], self.values)

    def exposure(self, times_s: FloatArray, edges_s: FloatArray) -> FloatArray:
        """Its sum at each time (rows), over ants that leave at a rate of 1 between two edges (columns)."""
        ages_s = times_s[:, None] - edges_s
        beyond = self.values[-1] * np.maximum(ages_s - self._ages_s[-1], 0)
        return -np.diff(np.interp(ages_s, self._ages_s, self._integral) + beyond, axis=1)

    @cached_property
    def _ages_s(self) -> FloatArray:
        return np.arange(len(self.values) + 1, dtype=np.float64) * self.step_s

    @cached_property
    def _integral(self) -> FloatArray:
        return np.append(0, np.cumsum(self.values)) * self.step_s


class OutingFate(NamedTuple):
    """The chance that an outing still goes on, and that it has ended by taking food."""

    still_out: AgeCurve
    taken: AgeCurve

    @classmethod
    def of(cls, still_out: FloatArray, taken: FloatArray, step_s: float) -> Self:
        return cls(AgeCurve(still_out, step_s), AgeCurve(taken, step_s))

    @classmethod
    def finding_at_random(cls, without_food: FloatArray, per_s: float, step_s: float) -> Self:
        """For food in an unknown place, which every ant that is out takes at the same rate."""
        still_out = without_food * np.exp(-per_s * step_s * np.arange(len(without_food)))
        return cls.of(still_out, -np.expm1(-per_s * step_s) * (np.cumsum(still_out) - still_out), step_s)


NEVER_ENDS = OutingFate.of(np.ones(1), np.zeros(1), 1.0)


@dataclass(frozen=True)
class Readings:
    """One role's numbers in one trial, at increasing times after zero. `n_at_zero` were out from the start.

    The first readings are from before food was found, at `found_s`. Each of them has a time in `until_s`,
    and would have been left out of that phase had food been found by then.
    """

    times_s: FloatArray
    values: FloatArray
    until_s: FloatArray
    found_s: float
    n_at_zero: float = 0
    fate: OutingFate = NEVER_ENDS

    @property
    def n_before(self) -> int:
        return len(self.until_s)

    @cached_property
    def _edges_s(self) -> FloatArray:
        return np.union1d([0, min(self.found_s, self.times_s[-1])], self.times_s)

    @cached_property
    def middles_s(self) -> FloatArray:
        """The middle of each stretch between readings. The rate is taken as constant within it."""
        return (self._edges_s[:-1] + self._edges_s[1:]) / 2

    @cached_property
    def _exposures(self) -> list[FloatArray]:
        """What a rate of 1 in each stretch adds to each reading, and to the captures by its two times."""
        out, taken = self.fate
        pairs = (out, self.times_s), (taken, self.times_s), (taken, self.until_s)
        return [curve.exposure(times_s, self._edges_s) for curve, times_s in pairs]

    def whitened(self, rate: FloatArray, before: bool) -> tuple[FloatArray, FloatArray]:
        """One phase's design, with a column for each stretch, and its response, made uncorrelated for `rate`.

        Before the find, each row is conditional on no capture by its `until_s`. The counts that it rests on
        then lack the ants that would have taken food between that count and that time.
        """
        out, taken, taken_until = self._exposures
        still_out, n = self.fate.still_out.at(self.times_s), self.n_before
        shared = np.cumsum(out * rate, axis=1)[:, np.searchsorted(self._edges_s, self.times_s) - 1]
        # Cholesky's method reads the lower triangle, whose entry is a later reading against an earlier one.
        covariance = shared + self.n_at_zero * np.outer(still_out, 1 - still_out)
        root = cholesky(covariance + 1e-9 * covariance.max() * np.eye(len(shared)), lower=True)
        weights = dtrtri(root, lower=True)[0]
        if not before:
            return weights[n:] @ out, weights[n:] @ (self.values - self.n_at_zero * still_out)
        weights, has_left = weights[:n], self.middles_s < self.times_s[:, None]
        design = weights @ (out + taken) - (weights @ has_left) * taken_until
        by_then, by_until = self.fate.taken.at(self.times_s), self.fate.taken.at(self.until_s)
        first_ants = weights @ (still_out + by_then) - weights.sum(axis=1) * by_until
        return design, weights @ self.values - self.n_at_zero * first_ants / np.maximum(1 - by_until, 1e-9)


def reading_edges_s(longest_s: float) -> FloatArray:
    """The times between which the trials are read, from the start of a phase."""
    return longest_s * np.linspace(0, 1, N_READINGS + 1) ** 2


@dataclass(frozen=True)
class RateFit:
    """The two phases, and whether more ants were seen to leave in the second. That one adds to the first."""

    before: Phase
    after: Phase | None
    rises: bool


def fit_rates(trials: Sequence[Mapping[str, Readings]]) -> RateFit:
    """From each trial's readings for each role. All roles of a trial share its factor."""
    if not any(readings.n_before for trial in trials for readings in trial.values()):
        # Food was always found before the first reading, so the two phases cannot be told apart.
        trials = [{role: _as_one_phase(readings) for role, readings in trial.items()} for trial in trials]
    first = _PhaseFit(trials, None)
    if all(readings.times_s[-1] <= readings.found_s for trial in trials for readings in trial.values()):
        return RateFit(first.phase(), None, False)
    second = _PhaseFit(trials, first)
    return RateFit(first.phase(), second.phase(), second.is_a_rise())


def _as_one_phase(readings: Readings) -> Readings:
    return replace(readings, until_s=readings.times_s, found_s=np.inf)


class _PhaseFit:
    """One phase's rates and the trials' factors, fitted in turn. `earlier` is the phase before the find."""

    def __init__(self, trials: Sequence[Mapping[str, Readings]], earlier: "_PhaseFit | None") -> None:
        self.trials, self.earlier, self.roles = trials, earlier, list(trials[0])
        lengths_s = [self._length_s(trial[self.roles[0]]) for trial in trials]
        self.knots_s = max(lengths_s) * np.linspace(0, 1, N_KNOTS) ** 2
        # Half an imagined departure keeps a capture possible at any time.
        self.least_per_s = 0.5 / sum(lengths_s)
        self.per_s = {role: np.full(N_KNOTS, self.least_per_s) for role in self.roles}
        self.factors = np.ones(len(trials))
        self.bases = [self._basis(trial[self.roles[0]]) for trial in trials]
        for number in range(N_ROUNDS):
            self.equations = {role: self._normal_equations(role) for role in self.roles}
            counts, expected = np.zeros((2, len(trials)))
            for role, (information, scores) in self.equations.items():
                rate = _smooth_rate(np.tensordot(self.factors, information, 1), scores.sum(axis=0))
                self.per_s[role] = rate = np.maximum(rate, self.least_per_s / len(self.roles))
                counts, expected = counts + scores @ rate, expected + information @ rate @ rate
            if number >= N_LEVEL_ROUNDS:
                self.variation = Overdispersion.fit(np.maximum(counts, 0), expected)
                self.factors = self.variation.factors

    def phase(self) -> Phase:
        factors, chances = self.variation.predictive()
        per_s = {role: rate.tolist() for role, rate in self.per_s.items()}
        return Phase(self.knots_s.tolist(), per_s, factors.tolist(), chances.tolist(), self.variation.spread)

    def is_a_rise(self) -> bool:
        """Whether the best constant added rate, over all roles, is clearly above zero and large."""
        assert self.earlier is not None
        sums = np.array(
            [(information.sum(), scores.sum()) for information, scores in self.equations.values()]
        )
        added, error = (sums[:, 1] / sums[:, 0]).sum(), np.sqrt((1 / sums[:, 0]).sum())
        found_s = [trial[self.roles[0]].found_s for trial in self.trials]
        before = sum(np.interp(found_s, self.earlier.knots_s, x).mean() for x in self.earlier.per_s.values())
        return bool(added > RISE_ERRORS * error and added > RISE_SHARE * before)

    def _length_s(self, readings: Readings) -> float:
        last_s = float(readings.times_s[-1])
        return max(last_s - readings.found_s, 0) if self.earlier else min(last_s, readings.found_s)

    def _basis(self, readings: Readings) -> FloatArray:
        """The share of each knot (columns) in the rate of each stretch."""
        times_s = readings.middles_s - (readings.found_s if self.earlier else 0)
        shares = [np.interp(times_s, self.knots_s, knot, left=0) for knot in np.eye(N_KNOTS)]
        return np.transpose(shares)

    def _normal_equations(self, role: str) -> tuple[FloatArray, FloatArray]:
        """Each trial's information and scores for the rates at the knots."""
        information, scores = (
            np.zeros((len(self.trials), N_KNOTS, N_KNOTS)),
            np.zeros((len(self.trials), N_KNOTS)),
        )
        for number, (trial, basis) in enumerate(zip(self.trials, self.bases, strict=True)):
            readings, known = trial[role], np.zeros(len(basis))
            if self.earlier:
                before = np.interp(readings.middles_s, self.earlier.knots_s, self.earlier.per_s[role])
                known = self.earlier.factors[number] * before
            rate = known + basis @ self.per_s[role]
            rate += LEAST_SHARE_OF_MEAN_RATE * self.per_s[role].mean()
            by_stretch, response = readings.whitened(rate, before=not self.earlier)
            design, response = by_stretch @ basis, response - by_stretch @ known
            information[number], scores[number] = design.T @ design, design.T @ response
        return information, scores


def _smooth_rate(information: FloatArray, scores: FloatArray) -> FloatArray:
    """Penalised least squares with no negative rate. Restricted maximum likelihood chooses the penalty."""
    from scipy.optimize import nnls

    if not (scale := np.trace(information) / N_KNOTS):
        return np.zeros(N_KNOTS)
    steps = np.diff(np.eye(N_KNOTS), axis=0)
    penalised = information + scale * PENALTIES[:, None, None] * (steps.T @ steps)
    fit = np.linalg.solve(penalised, np.tile(scores[:, None], (len(PENALTIES), 1, 1)))[..., 0] @ scores
    best = np.argmax(fit - np.linalg.slogdet(penalised)[1] + (N_KNOTS - 1) * np.log(PENALTIES))
    root = cholesky(penalised[best])
    return np.asarray(nnls(root, solve_triangular(root, scores, trans="T"))[0])
