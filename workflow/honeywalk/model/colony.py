"""A colony says who is out of the nest, and when. N and every likelihood of a first capture come from it.

A new kind of colony is a subclass of `Colony`, and gets its likelihood and calibration from there.
"""

import math
from abc import ABC, abstractmethod
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple, Self

import numpy as np
from numpy.typing import ArrayLike

from honeywalk.arrays import FloatArray, IntArray
from honeywalk.model.searches import Search
from honeywalk.model.trial import Trial
from honeywalk.passage.colony import first_of
from honeywalk.passage.distribution import Distribution
from honeywalk.passage.splitting import WalkerLogs, log_wins_of_walkers
from honeywalk.seeds import stream
from honeywalk.stats.calibration import randomised_p
from honeywalk.study.types import nearest_step
from honeywalk.tables import Outing


class Colony(ABC):
    """Times are whole steps from the start of the trial. All chances are given no capture before then."""

    @abstractmethod
    def log_survival(self, search: Search, steps: ArrayLike) -> FloatArray:
        """The log of the chance of no capture by each step."""

    @abstractmethod
    def log_wins(self, search: Search, steps: ArrayLike) -> FloatArray:
        """The log of the chance that each rival (rows) is taken first, at each step. Ties are shared."""

    @abstractmethod
    def first_capture(self, search: Search) -> Distribution | None:
        """The time of the first capture on any patch, or None if this colony is no basis for a forecast."""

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


def within_step(seed: int, trial: Trial) -> float:
    """The trial's uniform random number for calibration. Every model uses the same one."""
    return float(stream(seed, "within step", trial.name).random())


class Searcher(NamedTuple):
    """An ant that leaves the nest at step `first`, and can make a capture until step `last`."""

    role: str
    first: int = 0
    last: float = math.inf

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

        return cls(Counter(map(searcher, outings)))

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
        return Counter(searcher.role for searcher in Counter(self.searchers).elements())

    def first_capture(self, search: Search) -> Distribution | None:
        # Tracks cannot say who would have left, or gone home, had the capture come at another time.
        if any(searcher.last < math.inf for searcher in self.searchers):
            return None
        return first_of(
            (search.race(searcher.role).any.delayed(searcher.first), n)
            for searcher, n in self.searchers.items()
        )

    def log_survival(self, search: Search, steps: ArrayLike) -> FloatArray:
        steps = np.asarray(steps)
        total = np.zeros(len(steps))
        for role in {searcher.role for searcher in self.searchers}:
            of_role = [(*ant[1:], n) for ant, n in self.searchers.items() if ant.role == role]
            first, last, n = np.array(of_role, float).T
            ages = np.minimum(np.append(0, steps), last[:, None]) - first[:, None]
            logs = search.race(role).any.log_survival(ages)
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
        wins = log_wins_of_walkers(list(_logs(out, search, steps)), share_ties=True)
        return wins + others.log_survival(search, steps)


def _logs(searchers: Mapping[Searcher, int], search: Search, steps: IntArray) -> Iterator[WalkerLogs]:
    for (role, first, last), n in searchers.items():
        race = search.race(role)
        at_zero = race.any.log_survival([-first])[0] if first < 0 else 0.0
        log_survival = race.any.log_survival(np.minimum(steps, last) - first)
        log_pmf = np.where(steps <= last, race.log_pmf(steps - first), -np.inf)
        yield WalkerLogs(log_survival - at_zero, log_pmf - at_zero, n)


def n_out(outings: Sequence[Outing], steps: ArrayLike) -> IntArray:
    """How many of the tracks' outings span each of these steps on the file's clock. N is one such count."""
    spans = [(o.first_step, o.last_step) for o in outings if o.first_step is not None]
    first, last = np.array(spans, int).reshape(-1, 2).T
    first, last = np.sort(first[first <= last]), np.sort(last[first <= last])
    return np.searchsorted(first, steps, "right") - np.searchsorted(last, steps, "left")
