"""A colony says who is out of the nest, and when. N and every likelihood of a first capture come from it.

A new kind of colony is a subclass of `Colony`, and gets its likelihood and calibration from there.
"""

import math
from abc import ABC, abstractmethod
from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple, Self

import numpy as np
from numpy.typing import ArrayLike

from honeywalk.arrays import FloatArray, IntArray
from honeywalk.model.searches import ENDLESS, Endings, Search
from honeywalk.model.trial import Trial
from honeywalk.passage.colony import first_of
from honeywalk.passage.distribution import Distribution
from honeywalk.passage.splitting import WalkerLogs, log_wins_of_walkers
from honeywalk.seeds import stream
from honeywalk.stats.calibration import randomised_p
from honeywalk.study.types import nearest_step
from honeywalk.tables import Outing


class Remaining(NamedTuple):
    """The ants that were searching just before an earlier step, seen from a later one.

    There is a row for each kind of ant, of which there are `n`, and a column for each way that the trial may
    be. `log_weight` is the chance of that way with no capture so far. The others are one ant's chances: of
    taking the first patch at the earlier step; of taking another then; of taking another from then until just
    before the later step; and of taking the second patch, or a later one, at the later step.
    """

    log_weight: FloatArray
    n: FloatArray
    first: FloatArray
    tied: FloatArray
    between: FloatArray
    second: FloatArray
    later: FloatArray

    def together_with(self, other: "Remaining") -> "Remaining":
        """With further ants, whose chances are the same in every column."""
        n_ways = len(self.log_weight)
        chances = (
            np.vstack([a, np.repeat(b, n_ways, axis=1)]) for a, b in zip(self[2:], other[2:], strict=True)
        )
        return Remaining(self.log_weight + other.log_weight, np.append(self.n, other.n), *chances)


class Colony(ABC):
    """Times are whole steps from the start of the trial. All chances are given no capture before then."""

    @abstractmethod
    def log_survival(self, search: Search, steps: ArrayLike) -> FloatArray:
        """The log of the chance of no capture by each step."""

    @abstractmethod
    def log_wins(self, search: Search, steps: ArrayLike) -> FloatArray:
        """The log of the chance that each rival (rows) is taken first, at each step. Ties are shared."""

    @abstractmethod
    def remaining(self, search: Search, first: int, step: int) -> Remaining:
        """The chances of its ants from the step `first` to a later one, for the second capture."""

    @abstractmethod
    def expected_out(self, search: Search, n_steps: int) -> FloatArray:
        """The expected number of ants out at each step. One that takes the search's food is out no more."""

    def is_sure_to_capture(self, search: Search) -> bool:
        """True only if that is known without looking at late steps."""
        return False

    def simulate(
        self, search: Search, n_steps: int, n_trials: int, rng: np.random.Generator
    ) -> tuple[IntArray, IntArray]:
        """The step of the first capture in each simulated trial, and the rival that it took.

        Both are −1 where nothing is captured within `n_steps`.
        """
        wins = np.exp(self.log_wins(search, np.arange(n_steps + 1)))
        outcome = np.searchsorted(np.cumsum(wins), rng.random(n_trials), "right")
        rival, step = np.where(outcome < wins.size, np.divmod(outcome, n_steps + 1), -1)
        return step, rival

    def log_likelihood(self, search: Search, steps: ArrayLike, censored: bool) -> FloatArray:
        """Of the search's first patch being taken first at each step or, if `censored`, of no capture."""
        if censored:
            return self.log_survival(search, steps)
        return log_share_of_first(self.log_wins(search, steps), list(search.rivals))

    def chances_of_later(self, search: Search, trial: Trial, seed: int) -> tuple[float, float]:
        """The chance of a later first capture than the trial's, and the same randomised to be uniform.

        A censored trial's first number is the chance of no capture. Both are NaN if it cannot be scored.
        """
        outcome = trial.outcome(0, search.model.step_s)
        if outcome.step is None:
            return math.nan, math.nan
        before, after = np.exp(self.log_survival(search, [outcome.step - 1, outcome.step]))
        return float(after), float(randomised_p(before, after, outcome.censored, within_step(seed, trial)))


def log_share_of_first(log_wins: FloatArray, shares: Sequence[float]) -> FloatArray:
    """The first patch's part of the rivals' wins."""
    logs = [log + math.log(share) for share, log in zip(shares, log_wins, strict=True) if share]
    return np.asarray(np.logaddexp.reduce(logs))


def within_step(seed: int, trial: Trial, *which: str) -> float:
    """The trial's uniform random number for calibration. Every model uses the same one."""
    return float(stream(seed, "within step", trial.name, *which).random())


class Searcher(NamedTuple):
    """An ant that leaves the nest at step `first`, and can make a capture until step `last`."""

    role: str
    first: int = 0
    last: float = math.inf
    endings: Endings = ENDLESS

    def can_capture_at(self, step: int) -> bool:
        return self.first < step <= self.last


@dataclass(frozen=True)
class ListedColony(Colony):
    """A colony whose ants are known one by one. `searchers` gives the number of each kind."""

    searchers: Mapping[Searcher, int]

    @classmethod
    def fixed(cls, role: str, n_ants: int) -> Self:
        """The paper's colony: N ants of one role that all leave at time zero and never stop."""
        return cls({Searcher(role): n_ants})

    @classmethod
    def of_outings(cls, outings: Sequence[Outing], trial: Trial, step_s: float, role: str = "") -> Self:
        """The ants as they left, each in its own role unless one `role` is given for all."""

        def searcher(outing: Outing) -> Searcher:
            first = nearest_step(outing.time_s - trial.start_s, step_s)
            if outing.end_s is None:
                return Searcher(role or outing.role, first)
            # Capture comes one step after standing on the food, so it can follow the last sighting by one.
            return Searcher(
                role or outing.role, first, nearest_step(outing.end_s - trial.start_s, step_s) + 1
            )

        return cls(Counter(searcher(outing) for outing in outings if not outing.counted_elsewhere(step_s)))

    def ending_at_random(self, endings: Endings) -> "ListedColony":
        """The same departures, but with outings that end by chance and not when they were seen to."""
        searchers: Counter[Searcher] = Counter()
        for searcher, n in self.searchers.items():
            if searcher.last > 0:
                searchers[searcher._replace(last=math.inf, endings=endings)] += n
        return ListedColony(searchers)

    def mix_at(self, step: int | None) -> "ListedColony":
        """The ants that could have made a capture at this step, as if they had been out from time zero."""
        mix: Counter[Searcher] = Counter()
        for searcher, n in self.searchers.items():
            if step is not None and searcher.can_capture_at(step):
                mix[Searcher(searcher.role)] += n
        return ListedColony(mix)

    @property
    def roles(self) -> Counter[str]:
        """The number of ants in each role."""
        roles: Counter[str] = Counter()
        for searcher, n in self.searchers.items():
            roles[searcher.role] += n
        return roles

    def first_capture(self, search: Search) -> Distribution | None:
        """The time of the first capture on any patch, unless some ant stops at a known time.

        Tracks cannot say who would have left, or gone home, had the capture come at another time.
        """
        if any(searcher.last < math.inf for searcher in self.searchers):
            return None
        return first_of(
            (search.race(searcher.role, searcher.endings).any.delayed(searcher.first), n)
            for searcher, n in self.searchers.items()
        )

    def is_sure_to_capture(self, search: Search) -> bool:
        endless = (ant for ant, n in self.searchers.items() if n and ant.last == math.inf)
        return any(search.race(ant.role, ant.endings).any.never == 0 for ant in endless)

    def log_survival(self, search: Search, steps: ArrayLike) -> FloatArray:
        steps = np.asarray(steps)
        total = np.zeros(len(steps))
        for (role, endings), (first, last, n) in self._by_kind.items():
            ages = np.minimum(np.append(0, steps), last[:, None]) - first[:, None]
            logs = search.race(role, endings).any.log_survival(ages)
            total += n @ (logs[:, 1:] - logs[:, :1])
        return np.minimum(total, 0)

    def log_wins(self, search: Search, steps: ArrayLike) -> FloatArray:
        steps = np.asarray(steps)
        out = {
            ant: n for ant, n in self.searchers.items() if ant.first < steps.max() and steps.min() <= ant.last
        }
        if not out:
            return np.full((len(search.rivals), len(steps)), -np.inf)
        others = ListedColony({ant: n for ant, n in self.searchers.items() if ant not in out})
        wins = log_wins_of_walkers(ListedColony(out).walker_logs(search, steps), share_ties=True)
        return wins + others.log_survival(search, steps)

    def walker_logs(self, search: Search, steps: IntArray) -> list[WalkerLogs]:
        """Each kind of ant's log survival, and its log chance of taking each rival, at these steps."""
        logs = []
        for (role, first, last, endings), n in self.searchers.items():
            race = search.race(role, endings)
            at_zero = race.any.log_survival([-first])[0] if first < 0 else 0.0
            log_survival = race.any.log_survival(np.minimum(steps, last) - first)
            log_pmf = np.where(steps <= last, race.log_pmf(steps - first), -np.inf)
            logs.append(WalkerLogs(log_survival - at_zero, log_pmf - at_zero, n))
        return logs

    def remaining(self, search: Search, first: int, step: int) -> Remaining:
        counts, chances = [np.empty(0)], [np.empty((5, 0))]
        for (role, endings), (left, last, n) in self._by_kind.items():
            race = search.race(role, endings, in_turn=True)
            ages = np.minimum([[first - 1], [first], [step - 1], [step]], last) - left
            searching = np.maximum(race.any.survival(ages[0]), np.finfo(float).tiny)
            pmf = np.tensordot(search.turn_shares, race.pmf(ages[[1, 3]]), 1) * ([[first], [step]] <= last)
            taken = np.tensordot(search.turn_shares[1:].sum(axis=0), search.taken_by(race, ages[[0, 2]]), 1)
            then, now = pmf[:, 0], pmf[:, 1]
            counts.append(n)
            chances.append(
                np.array([then[0], then[1:].sum(axis=0), taken[1] - taken[0], *now[1:]]) / searching
            )
        return Remaining(np.zeros(1), np.concatenate(counts), *np.hstack(chances)[..., None])

    def expected_out(self, search: Search, n_steps: int) -> FloatArray:
        expected, steps = np.zeros(n_steps), np.arange(n_steps)
        for (role, endings), ants in self._by_kind.items():
            still_out = search.still_out(role, endings, n_steps - min(int(ants[0].min()), 0))
            for first, last, n in ants.T:
                out = (first <= steps) & (steps < last)
                expected[out] += n * still_out[steps[out] - int(first)]
        return expected

    @cached_property
    def _by_kind(self) -> dict[tuple[str, Endings], FloatArray]:
        """For each role and way of ending, the rows of the ants' first steps, last steps and numbers."""
        kinds = defaultdict(list)
        for (role, first, last, endings), n in self.searchers.items():
            kinds[role, endings].append((first, last, n))
        return {kind: np.array(ants, float).T for kind, ants in kinds.items()}


def n_out(outings: Sequence[Outing], steps: ArrayLike) -> IntArray:
    """How many of the tracks' outings span each of these steps on the file's clock. N is one such count."""
    spans = [(o.first_step, o.last_step) for o in outings if o.first_step is not None]
    first, last = np.array(spans, int).reshape(-1, 2).T
    first, last = np.sort(first[first <= last]), np.sort(last[first <= last])
    return np.searchsorted(first, steps, "right") - np.searchsorted(last, steps, "left")
