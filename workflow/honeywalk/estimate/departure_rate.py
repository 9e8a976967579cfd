"""The rate at which ants leave the nest, from the numbers out over time or from the departures themselves.

The expected number out is the rate convolved with the chance that an outing still goes on. Successive counts
share their ants, and their covariance follows from the same two things (an M/G/∞ queue). Generalised least
squares with that covariance weighs only what is new in each count. So a trial counts for as many departures
as it showed, however often it was counted, and it may stop at its first capture without biasing the rate.
Departures are the special case in which an outing never ends.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np
from numpy.typing import ArrayLike
from scipy.linalg import cholesky, solve_triangular
from scipy.optimize import nnls

from honeywalk.arrays import FloatArray
from honeywalk.stats.overdispersion import Overdispersion

# The rate is a straight line between knots. Knots and readings lie closer together early in a phase.
N_KNOTS, N_READINGS = 11, 40
N_ROUNDS = 4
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
class OutingLength:
    """The chance that an outing still goes on, at every step of `step_s`."""

    still_out: FloatArray
    step_s: float

    @classmethod
    def endless(cls, longest_s: float) -> Self:
        return cls(np.ones(1), longest_s + 1)

    @cached_property
    def _integral(self) -> tuple[FloatArray, FloatArray]:
        ages_s = np.arange(len(self.still_out) + 1, dtype=np.float64) * self.step_s
        return ages_s, np.append(0, np.cumsum(self.still_out)) * self.step_s

    def at(self, ages_s: FloatArray) -> FloatArray:
        return np.interp(ages_s, self._integral[0][:-1], self.still_out)

    def time_out_s(self, ages_s: FloatArray) -> FloatArray:
        """The expected time out, up to each age."""
        return np.interp(ages_s, *self._integral)


@dataclass(frozen=True)
class Readings:
    """One role's numbers in one trial, at increasing times after zero. `n_at_zero` were out from the start.

    The first `n_before` readings rest only on the time before food was found, at `found_s`.
    """

    times_s: FloatArray
    values: FloatArray
    n_before: int
    found_s: float
    n_at_zero: float
    length: OutingLength

    @cached_property
    def _edges_s(self) -> FloatArray:
        return np.union1d([0, min(self.found_s, self.times_s[-1])], self.times_s)

    @cached_property
    def middles_s(self) -> FloatArray:
        """The middle of each stretch between readings. The rate is taken as constant within it."""
        return (self._edges_s[:-1] + self._edges_s[1:]) / 2

    @cached_property
    def _exposure(self) -> FloatArray:
        """What a rate of 1 in each stretch (columns) adds to each reading."""
        return -np.diff(self.length.time_out_s(self.times_s[:, None] - self._edges_s), axis=1)

    def whitened(
        self, rate: FloatArray, known: FloatArray, basis: FloatArray
    ) -> tuple[FloatArray, FloatArray]:
        """The design and the response, made uncorrelated for this `rate`, less the `known` part of it."""
        from_start = self.n_at_zero * self.length.at(self.times_s)
        shared = np.cumsum(self._exposure * rate, axis=1)[:, np.searchsorted(self._edges_s, self.times_s) - 1]
        # Cholesky's method reads the lower triangle, whose entry is a later reading against an earlier one.
        covariance = shared + from_start[:, None] * (1 - self.length.at(self.times_s))
        root = cholesky(covariance + 1e-9 * covariance.max() * np.eye(len(shared)), lower=True)
        columns = np.column_stack([self._exposure @ basis, self.values - from_start - self._exposure @ known])
        solved = solve_triangular(root, columns, lower=True)
        return solved[:, :-1], solved[:, -1]


def reading_edges_s(
    found_s: float, end_s: float, longest_before_s: float, longest_after_s: float
) -> FloatArray:
    """The times between which a trial is read, from zero to `end_s`. `found_s` is among them."""
    shares = np.linspace(0, 1, N_READINGS + 1) ** 2
    before, after = longest_before_s * shares, found_s + longest_after_s * shares
    edges = np.concatenate([before[before < found_s], after])
    return np.append(np.unique(edges[edges < end_s]), end_s)


@dataclass(frozen=True)
class RateFit:
    """The two phases, and whether more ants were seen to leave in the second. That one adds to the first."""

    before: Phase
    after: Phase | None
    rises: bool


def fit_rates(trials: Sequence[Mapping[str, Readings]]) -> RateFit:
    """From each trial's readings for each role. All roles of a trial share its factor."""
    first = _PhaseFit(trials, None)
    if all(readings.n_before == len(readings.values) for trial in trials for readings in trial.values()):
        return RateFit(first.phase(), None, False)
    second = _PhaseFit(trials, first)
    return RateFit(first.phase(), second.phase(), second.is_a_rise())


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
        for _ in range(N_ROUNDS):
            self.equations = {role: self._normal_equations(role) for role in self.roles}
            counts, expected = np.zeros((2, len(trials)))
            for role, (information, scores) in self.equations.items():
                rate = _smooth_rate(np.tensordot(self.factors, information, 1), scores.sum(axis=0))
                self.per_s[role] = rate = np.maximum(rate, self.least_per_s / len(self.roles))
                counts, expected = counts + scores @ rate, expected + information @ rate @ rate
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
        for number, trial in enumerate(self.trials):
            readings, basis = trial[role], self._basis(trial[role])
            known, rows = np.zeros(len(basis)), slice(readings.n_before)
            if self.earlier:
                before = np.interp(readings.middles_s, self.earlier.knots_s, self.earlier.per_s[role])
                known, rows = self.earlier.factors[number] * before, slice(readings.n_before, None)
            rate = known + basis @ self.per_s[role]
            rate += LEAST_SHARE_OF_MEAN_RATE * self.per_s[role].mean()
            design, response = (part[rows] for part in readings.whitened(rate, known, basis))
            information[number], scores[number] = design.T @ design, design.T @ response
        return information, scores


def _smooth_rate(information: FloatArray, scores: FloatArray) -> FloatArray:
    """Penalised least squares with no negative rate. Restricted maximum likelihood chooses the penalty."""
    if not (scale := np.trace(information) / N_KNOTS):
        return np.zeros(N_KNOTS)
    steps = np.diff(np.eye(N_KNOTS), axis=0)
    penalised = information + scale * PENALTIES[:, None, None] * (steps.T @ steps)
    fit = np.linalg.solve(penalised, np.tile(scores[:, None], (len(PENALTIES), 1, 1)))[..., 0] @ scores
    best = np.argmax(fit - np.linalg.slogdet(penalised)[1] + (N_KNOTS - 1) * np.log(PENALTIES))
    root = cholesky(penalised[best])
    return np.asarray(nnls(root, solve_triangular(root, scores, trans="T"))[0])
