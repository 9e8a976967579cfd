"""The wait from the first capture to the second, under each account of what the colony does next."""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cache
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from honeywalk.arrays import FloatArray, IntArray
from honeywalk.model.colony import Colony, ListedColony, Remaining
from honeywalk.model.searches import Model, Search, legs_of
from honeywalk.model.trial import Trial
from honeywalk.passage.distribution import Distribution
from honeywalk.stats.convolution import log_convolution_at_end

# A hazard under this share of its own terms is what rounding has left of zero.
ROUNDING = 1e-9


class Wait(ABC):
    """Times are whole steps from the moment at which the first capture was seen."""

    @abstractmethod
    def log_survival(self, step: int) -> float:
        """The log of the chance that no other patch has been captured by this step."""

    @abstractmethod
    def log_won(self, step: int) -> float:
        """The log of the chance that the trial's second patch is the next one captured, at this step."""

    def log_likelihood(self, step: int, censored: bool) -> float:
        return self.log_survival(step) if censored else self.log_won(step)


class Curve:
    """A function of whole steps, whose values from step 0 on are kept."""

    def __init__(self, function: Callable[[IntArray], FloatArray]) -> None:
        self.function, self.values = function, np.empty(0)

    def up_to(self, step: int) -> FloatArray:
        if step >= len(self.values):
            self.values = np.append(self.values, self.function(np.arange(len(self.values), step + 1)))
        return self.values[: step + 1]

    def at(self, step: int) -> float:
        return float(
            self.values[step] if 0 <= step < len(self.values) else self.function(np.array([step]))[0]
        )


class FreshSearch(Wait):
    """Some ants set off together, as on the paper's legs."""

    def __init__(self, colony: Colony, search: Search) -> None:
        self.survival = Curve(lambda steps: colony.log_survival(search, steps))
        self.won = Curve(lambda steps: colony.log_likelihood(search, steps, censored=False))

    def log_survival(self, step: int) -> float:
        return self.survival.at(step)

    def log_won(self, step: int) -> float:
        return self.won.at(step)


class Delay(NamedTuple):
    """A time that passes before a search begins, such as that of the way home."""

    log_pmf: Curve
    log_survival: Callable[[int], float]

    @classmethod
    def of(cls, time: Distribution) -> "Delay":
        return cls(Curve(time.log_pmf), lambda step: float(time.log_survival([step])[0]))

    @classmethod
    def fixed(cls, n_steps: int) -> "Delay":
        pmf = Curve(lambda steps: np.where(steps == n_steps, 0, -np.inf))
        return cls(pmf, lambda step: 0.0 if step < n_steps else -math.inf)

    @classmethod
    def gamma(cls, mean_steps: float, shape: int) -> "Delay":
        """A gamma-distributed time, rounded down to whole steps."""

        def log_survival(steps: ArrayLike) -> FloatArray:
            scaled, terms = (np.asarray(steps) + 1.0) * shape / mean_steps, np.arange(shape)
            factorials = np.cumprod(np.maximum(terms, 1.0))
            return np.asarray(np.log((scaled[..., None] ** terms / factorials).sum(axis=-1)) - scaled)

        def log_pmf(steps: IntArray) -> FloatArray:
            before = log_survival(steps - 1)
            return np.asarray(before + np.log(np.maximum(-np.expm1(log_survival(steps) - before), 1e-300)))

        return cls(Curve(log_pmf), lambda step: float(log_survival(step)))


@dataclass(frozen=True)
class DelayedSearch(Wait):
    delay: Delay
    search: FreshSearch

    def log_survival(self, step: int) -> float:
        if step < 0:
            return 0.0
        searching = log_convolution_at_end(self.delay.log_pmf.up_to(step), self.search.survival.up_to(step))
        return float(np.logaddexp(searching, self.delay.log_survival(step)))

    def log_won(self, step: int) -> float:
        return log_convolution_at_end(self.delay.log_pmf.up_to(step), self.search.won.up_to(step))


@dataclass(frozen=True)
class FreshSearches:
    """The second searches that begin afresh, as in the paper. Trials of one layout share them."""

    model: Model
    _searches: dict[object, FreshSearch] = field(default_factory=dict)
    _ways_home: dict[object, Delay] = field(default_factory=dict)

    def of_strategy(self, trial: Trial, strategy: str, first_role: str, role: str, n_ants: int) -> Wait:
        if strategy == "nest_to_patch":
            return self.by_the_nest(trial, first_role, role, n_ants)
        return self.straight_on(trial, role, 1 if strategy == "finder_alone" else n_ants)

    def straight_on(self, trial: Trial, role: str, n_ants: int) -> FreshSearch:
        """From the first patch: the paper's patch_to_patch or, with one ant, finder_alone."""
        return self._from(trial.patches[0].junctions, trial, role, n_ants)

    def by_the_nest(self, trial: Trial, home_role: str, role: str, n_ants: int) -> DelayedSearch:
        """The paper's nest_to_patch."""
        nest = self.model.nest_of(trial)
        if (
            key := (home_role, n_ants, trial.layout, trial.practice, *nest, *trial.patches[0].junctions)
        ) not in self._ways_home:
            self._ways_home[key] = Delay.of(self.model.ffpt(home_role, trial, legs_of(trial)[1], n_ants))
        return DelayedSearch(self._ways_home[key], self._from(nest, trial, role, n_ants))

    def _from(self, start: list[int], trial: Trial, role: str, n_ants: int) -> FreshSearch:
        search = Search(self.model.for_trial(trial, seeking=False), start, trial.patches[1:])
        if (key := (role, n_ants, search.layout)) not in self._searches:
            self._searches[key] = FreshSearch(ListedColony.fixed(role, n_ants), search)
        return self._searches[key]


class KeepSearching(Wait):
    """An ant that takes food leaves the search, and the others go on from where they are.

    With `recruits`, more ants leave the nest from the first capture on, independently of the others.
    """

    def __init__(self, colony: Colony, search: Search, trial: Trial, recruits: Colony | None = None) -> None:
        outcome = trial.outcome(0, search.model.step_s)
        assert outcome.step is not None
        self.lag, first = outcome.lag, outcome.step

        @cache
        def chances(wait: int) -> tuple[float, float, float]:
            parts = [_after_first_capture(colony.remaining(search, first, first + wait))]
            if recruits:
                parts.append(_without_capture(recruits.remaining(search, 0, wait)))
            log_before, hazards, second = np.array(parts).T
            share = hazards @ second / hazards.sum() if hazards.any() else 0.0
            with np.errstate(divide="ignore"):
                log_spared = np.log1p(-hazards).sum()
                return log_before.sum(), log_spared, np.log(-np.expm1(log_spared) * share)

        self._chances = chances

    def log_survival(self, step: int) -> float:
        return float(sum(self._chances(step - self.lag)[:2])) if step > self.lag else 0.0

    def log_won(self, step: int) -> float:
        return float(sum(self._chances(step - self.lag)[::2])) if step > self.lag else -math.inf


def _log_spared(ants: Remaining, chance: FloatArray) -> FloatArray:
    """The log of the chance that no ant does what each does with this `chance`."""
    with np.errstate(divide="ignore"):
        return np.asarray(ants.n @ np.log1p(-np.minimum(chance, 1)))


def _ratio(top: FloatArray, bottom: FloatArray) -> FloatArray:
    return np.divide(top, bottom, out=np.zeros(np.broadcast(top, bottom).shape), where=bottom > 0)


def _after_first_capture(ants: Remaining) -> tuple[float, float, float]:
    """The log survival until the later step, its hazard then, and the second patch's share of that.

    Everything is conditional on some ant, or several, having taken the first patch at the earlier step.
    The chance of that and of no other capture is ∏(1 − d)ⁿ − ∏(1 − d − a)ⁿ, where a is one ant's chance of
    taking the first patch then, and d its chance of taking another in between.
    """
    first, between, now = ants.first, ants.between, ants.second + ants.later

    def log_joint(other: FloatArray) -> tuple[FloatArray, FloatArray]:
        no_finder = _log_spared(ants, _ratio(first, 1 - other))
        with np.errstate(divide="ignore"):
            return ants.log_weight + _log_spared(ants, other) + np.log(-np.expm1(no_finder)), no_finder

    at_first, (before, no_finder) = np.logaddexp.reduce(log_joint(ants.tied)[0]), log_joint(between)
    if not np.isfinite(total := np.logaddexp.reduce(before)):
        return -math.inf, 0.0, 0.0
    # The fall in each of the two factors is worked out directly, since a difference would lose its digits.
    fall = _log_spared(ants, _ratio(now, 1 - between))
    fewer = _log_spared(ants, _ratio(first * now, (1 - between - now) * (1 - between - first)))
    rise = np.log1p(_ratio(np.exp(no_finder) * -np.expm1(fewer), -np.expm1(no_finder)))
    hazard = np.where(fall + rise < ROUNDING * fall, -np.expm1(fall + rise), np.isinf(fall))
    return total - at_first, *_pooled(ants, np.exp(before - total), hazard)


def _without_capture(ants: Remaining) -> tuple[float, float, float]:
    """The same three numbers for ants of which nothing is known at the earlier step."""
    before = ants.log_weight + _log_spared(ants, ants.between)
    hazard = -np.expm1(_log_spared(ants, _ratio(ants.second + ants.later, 1 - ants.between)))
    total = np.logaddexp.reduce(before)
    return total, *_pooled(ants, np.exp(before - total), hazard)


def _pooled(ants: Remaining, weights: FloatArray, hazard: FloatArray) -> tuple[float, float]:
    second, later = (ants.n @ _ratio(part, 1 - ants.between) @ weights for part in (ants.second, ants.later))
    return min(float(weights @ hazard), 1.0), float(second / (second + later)) if second else 0.0


def steps_between_captures(trial: Trial, step_s: float) -> int | None:
    """From the first capture to the second, or to the trial's end. None where that cannot be scored."""
    earlier, later = trial.outcome(0, step_s), trial.outcome(1, step_s)
    if earlier.censored or len(trial.patches) < 2 or earlier.seen is None or later.step is None:
        return None
    # The second search begins when the first was seen to end: nothing is picked up at an arrival.
    wait = max(later.step - earlier.seen, 0)
    # Every leg takes time in the model, so of two captures in one step only the first can be scored.
    return wait if later.censored or wait > later.lag else None
