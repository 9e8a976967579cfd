"""One parameter fitted to the first captures: its profile likelihood, its interval and its calibration.

Chances are worked out on spans of time, which is cheap enough to fit to many simulated studies. Every
observed step is a span of its own, so the likelihood of what was observed is exact.
"""

import math
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np
from numpy.typing import NDArray

from honeywalk.arrays import FloatArray, IntArray
from honeywalk.model.colony import log_share_of_first, within_step
from honeywalk.model.searches import Model, Search
from honeywalk.model.trial import Trial
from honeywalk.names import LEVEL
from honeywalk.passage.splitting import WalkerLogs, log_wins_of_poisson, log_wins_of_walkers
from honeywalk.stats.calibration import ks_distance, p_across_units, randomised_p
from honeywalk.stats.leads import margin_of
from honeywalk.stats.units import are_clustered, sums_by_unit, unit_t_p
from honeywalk.study.types import whole_steps

# Each span is about this many times as long as the one before.
GROWTH = 1.04
# A simulated trial with no duration is censored at this multiple of the study's latest step.
HORIZON = 8
# The hazard of a span that nobody outlasts. It is finite so that it can be shared out and interpolated.
CERTAIN = 1e200
# Half the 95% point of χ² with one degree of freedom.
DROP = 1.920729410347062
# A simulated study's estimate hardly ever lies where the observed log-likelihood is this far down.
FAR_DROP = 12.0
N_VALUES, N_WIDE, N_FINE = 81, 321, 8001
N_BOOTSTRAP = 999


@dataclass(frozen=True)
class Ending:
    """A trial ended in `span`, or was censored at its end. It could have gone on until `last_span`."""

    name: str
    span: int
    censored: bool
    last_span: int
    within_step: float
    unit: str


@dataclass(frozen=True, eq=False)
class Layout:
    """The trials that share the start and patches of `trial`. Span i runs from `edges[i]` to the next."""

    trial: Trial
    edges: IntArray
    endings: tuple[Ending, ...]


@dataclass(frozen=True, eq=False)
class SpanChances:
    """A row for each value of a parameter, with the log of the survival at each edge.

    `wins` is the chance that the first patch is taken in each span, given no capture before.
    """

    log_survival: FloatArray
    wins: FloatArray

    @classmethod
    def of_walkers(cls, hazards: FloatArray, sizes: Sequence[int], search: Search) -> Self:
        """For ants that leave at time zero: each of `sizes`, with each of `hazards` (value, rival, span)."""
        total = hazards.sum(axis=1)
        with np.errstate(divide="ignore"):
            log_taken = np.log(hazards * (-np.expm1(-total) / np.where(total > 0, total, 1))[:, None])
        one = -total.ravel(), np.hstack(list(log_taken))
        log_wins = np.hstack([log_wins_of_walkers([WalkerLogs(*one, n)], share_ties=True) for n in sizes])
        return cls._of(np.vstack([n * total for n in sizes]), log_wins, search)

    @classmethod
    def of_stream(cls, captures: FloatArray, search: Search) -> Self:
        """For captures that come as a Poisson process, with these expected numbers (value, rival, span)."""
        log_wins = log_wins_of_poisson(np.hstack(list(captures)), share_ties=True)
        return cls._of(captures.sum(axis=1), log_wins, search)

    @classmethod
    def _of(cls, hazards: FloatArray, log_wins: FloatArray, search: Search) -> Self:
        log_survival = -np.cumsum(np.where(hazards < CERTAIN / 2, hazards, np.inf), axis=1)
        wins = np.exp(log_share_of_first(log_wins, list(search.rivals))).reshape(hazards.shape)
        return cls(np.pad(log_survival, ((0, 0), (1, 0))), wins)

    def log_outcomes(self) -> FloatArray:
        """By (value, outcome, edge): the first patch is taken in the next span, another is, or none yet."""
        with np.errstate(divide="ignore", invalid="ignore"):
            losses = np.fmax(-np.expm1(np.diff(self.log_survival)) - self.wins, 0)
            ends = np.log(np.pad(np.stack([self.wins, losses], axis=1), ((0, 0), (0, 0), (0, 1))))
        return self.log_survival[:, None] + np.pad(ends, ((0, 0), (0, 1), (0, 0)))


def layouts_of(trials: Sequence[Trial], step_s: float, seed: int) -> list[Layout]:
    """Trials with neither a capture nor a duration are left out."""
    alike: dict[object, list[tuple[Trial, int, bool]]] = defaultdict(list)
    for trial in trials:
        if (outcome := trial.outcome(0, step_s)).step is not None:
            first, *others = ((tuple(sorted(p.junctions)), p.by_arrival) for p in trial.patches)
            setting = trial.nest, trial.layout, trial.practice, first, frozenset(others)
            alike[setting].append((trial, outcome.step, outcome.censored))
    horizon = HORIZON * max((step + 1 for ended in alike.values() for _, step, _ in ended), default=0)
    return [_layout(ended, step_s, horizon, seed) for ended in alike.values()]


def _layout(ended: list[tuple[Trial, int, bool]], step_s: float, horizon: int, seed: int) -> Layout:
    steps, lasts = np.array([step for _, step, _ in ended]), []
    for trial, step, _ in ended:
        last = horizon if trial.duration_s is None else whole_steps(trial.duration_s, step_s) + trial.lag()
        lasts.append(max(min(last, horizon), step))
    growing = GROWTH ** np.arange(math.log(max(*lasts, 1), GROWTH))
    edges = np.unique(np.concatenate([[-1, 0], growing.astype(np.int64), steps - 1, steps, lasts]))
    spans, last_spans = (np.searchsorted(edges, times) - 1 for times in (steps, lasts))
    endings = (
        Ending(trial.name, int(span), censored, int(last), within_step(seed, trial), trial.unit)
        for (trial, _, censored), span, last in zip(ended, spans, last_spans, strict=True)
    )
    return Layout(ended[0][0], edges, tuple(endings))


def span_hazards(model: Model, role: str, trial: Trial, edges: IntArray) -> FloatArray:
    """One walker's fall in log S over each span (columns), shared among the rivals as at the span's end."""
    race = model.first_search(trial).race(role)
    widths, log_survival, log_pmf = np.diff(edges), race.any.log_survival(edges), race.log_pmf(edges[1:])
    with np.errstate(divide="ignore", invalid="ignore"):
        falls = np.nan_to_num(-np.diff(log_survival), posinf=CERTAIN).clip(0)
        # A difference would lose the digits of one step's small chance.
        at_once = np.exp(np.logaddexp.reduce(log_pmf) - log_survival[:-1])
        falls = np.where((widths == 1) & (at_once < 0.5), -np.log1p(-at_once), falls)
        for back in range(1, race.any.period):
            wide = widths > back
            log_pmf[:, wide] = np.logaddexp(log_pmf[:, wide], race.log_pmf(edges[1:][wide] - back))
        shares = np.exp(log_pmf - np.logaddexp.reduce(log_pmf))
    return falls * np.nan_to_num(shares, nan=1 / len(shares))


@dataclass(frozen=True)
class Peak:
    """A bound is NaN where the likelihood has not fallen enough by the end of the values tried."""

    estimate: float
    low: float
    high: float
    log_likelihood: float


@dataclass(frozen=True, eq=False)
class Profile:
    """`chances` has an entry for each layout, with a row for each of `values`. These may be `whole`."""

    values: FloatArray
    layouts: Sequence[Layout]
    chances: Sequence[SpanChances]
    whole: bool = False

    @classmethod
    def around_best(
        cls,
        coarse: FloatArray,
        layouts: Sequence[Layout],
        chances_at: Callable[[FloatArray], list[SpanChances]],
    ) -> Self:
        """On a fine grid, over the part of the coarse one that matters.

        Where colonies repeat, all of it does: each one's own estimate may lie far from the best.
        """
        rough = cls(coarse, layouts, chances_at(coarse))
        scores = rough.log_likelihood
        near = np.flatnonzero(scores >= scores.max() - FAR_DROP)
        low, high = coarse[max(near[0] - 1, 0)], coarse[min(near[-1] + 1, len(coarse) - 1)]
        values = np.linspace(low, high, N_VALUES)
        if are_clustered(rough.units):
            values = np.linspace(coarse[0], coarse[-1], N_WIDE)
        return cls(values, layouts, chances_at(values))

    def _trials(self) -> Iterator[tuple[Ending, SpanChances]]:
        for layout, chances in zip(self.layouts, self.chances, strict=True):
            yield from ((ending, chances) for ending in layout.endings)

    @cached_property
    def units(self) -> list[str]:
        return [ending.unit for ending, _ in self._trials()]

    @cached_property
    def by_trial(self) -> dict[str, FloatArray]:
        """Each trial's log-likelihood at each value."""
        with np.errstate(divide="ignore"):
            return {
                ending.name: chances.log_survival[:, ending.span + 1]
                if ending.censored
                else chances.log_survival[:, ending.span] + np.log(chances.wins[:, ending.span])
                for ending, chances in self._trials()
            }

    @property
    def by_unit(self) -> FloatArray:
        """The log-likelihood by value and unit."""
        return sums_by_unit(np.transpose(list(self.by_trial.values())), self.units)[1]

    @cached_property
    def log_likelihood(self) -> FloatArray:
        return np.sum(list(self.by_trial.values()), axis=0)

    @cached_property
    def later(self) -> FloatArray:
        """The chance of a later capture, by trial and value."""
        later = []
        for ending, chances in self._trials():
            before, after = np.exp(chances.log_survival[:, ending.span : ending.span + 2]).T
            later.append(randomised_p(before, after, ending.censored, ending.within_step))
        return np.array(later)

    def allowed_by_units(self, values: FloatArray, level: float) -> NDArray[np.bool_]:
        """Which values a t-test of the colonies' own estimates does not reject. None, unless colonies repeat.

        Whole values are compared by their logarithms.
        """
        if not are_clustered(self.units) or not np.isfinite(self.log_likelihood).any():
            return np.zeros(len(values), dtype=bool)
        own, tried = self.values[self.by_unit.argmax(axis=0)], values[:, None]
        if not self.whole:
            return unit_t_p(own - tried) >= level
        # Estimates that round to one number still differ, by as much as the rounding hides.
        return unit_t_p(np.log(own / tried), least_sd=1 / (math.sqrt(12) * own.mean())) >= level

    def peak(self) -> Peak:
        values, scores = self.values, self.log_likelihood
        if not np.isfinite(scores).any():
            return Peak(math.nan, math.nan, math.nan, -math.inf)
        if not self.whole and np.isfinite(scores).all():
            from scipy.interpolate import CubicSpline

            values = np.linspace(values[0], values[-1], N_FINE)
            scores = CubicSpline(self.values, scores)(values)
        best, inside = scores.argmax(), scores >= scores.max() - DROP
        inside |= self.allowed_by_units(values, LEVEL)
        low, high = (math.nan if inside[end] else float(values[inside][end]) for end in (0, -1))
        return Peak(float(values[best]), low, high, float(scores[best]))

    def bootstrap_p(self, rng: np.random.Generator, n_studies: int = N_BOOTSTRAP) -> float:
        """The share of studies, simulated at the best value and refitted, that are as far from uniform.

        The simulated colonies are alike, so the p is no smaller than that across the real ones.
        """
        if not np.isfinite(self.log_likelihood).any():
            return math.nan
        best, scores, drawn = self.log_likelihood.argmax(), np.zeros((len(self.values), n_studies)), []
        for layout, chances in zip(self.layouts, self.chances, strict=True):
            survival, log_outcomes = np.exp(chances.log_survival), chances.log_outcomes()
            for ending in layout.endings:
                # Being censored is one more span, over which survival falls to zero.
                curve, level = np.append(survival[best, : ending.last_span + 2], 0), 1 - rng.random(n_studies)
                span = np.searchsorted(-curve, -level, side="right") - 1
                ended, fall = span <= ending.last_span, curve[span] - curve[span + 1]
                won = rng.random(n_studies) * fall < np.exp(log_outcomes[best, 0, span])
                scores += log_outcomes[:, np.where(ended, 1 - won, 2), span]
                drawn.append((survival, span, ended, (level - curve[span + 1]) / fall))
        refitted = scores.argmax(axis=0)
        later = [
            randomised_p(survival[refitted, span], survival[refitted, span + ended], ~ended, within)
            for survival, span, ended, within in drawn
        ]
        observed = self.later[:, best]
        p = (1 + int((ks_distance(later) >= ks_distance(observed)).sum())) / (1 + n_studies)
        return max(p, float(p_across_units(observed, self.units)))


def lead_over(profile: Profile, rivals: Sequence[Profile]) -> tuple[float, float]:
    """Its least lead over any rival, with any one unit left out and all refitted, and the p across units."""
    if not rivals or not np.isfinite(profile.log_likelihood).any():
        return math.nan, math.nan
    logs = np.hstack([list(fit.by_trial.values()) for fit in (profile, *rivals)]).T
    units = profile.units if are_clustered(profile.units) else list(profile.by_trial)
    lead = margin_of(logs, units, np.arange(len(logs)) < len(profile.values), side=True)
    return lead.least, lead.p
