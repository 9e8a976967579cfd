"""A stream of ants: the colony whose ants leave the nest at random, at a rate that was measured."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike

from honeywalk.arrays import FloatArray
from honeywalk.estimate.departure_rate import Phase
from honeywalk.model.colony import Colony, ListedColony, Remaining, Searcher
from honeywalk.model.searches import Endings, Search
from honeywalk.passage.splitting import WalkerLogs, log_wins_of_walkers
from honeywalk.passage.stream import StreamSplitting, stream
from honeywalk.stats.convolution import convolve

# A Poisson number of ants is the limit of very many that each leave with a very small chance. With this many
# the two differ by less than rounding, so a stream shares its formulas with ants that are known one by one.
VERY_MANY = 2**50


@dataclass(frozen=True)
class Stream:
    """What `n_trials` trials showed of the ants that leave the nest. `source` says what was seen of them.

    `before` holds from time zero on, and `after` is added to it once food is found; `rises` says that the
    trials showed it. `n_starters` were out in every trial, from about `starters_s` on, and so are not random.
    `at_zero` is the mean number of others that were out at time zero. `endings` are by role, with those of
    the starters under "".
    """

    source: str
    n_trials: int
    before: Phase
    after: Phase | None
    rises: bool
    endings: Mapping[str, Endings]
    return_home_source: str
    at_zero: Mapping[str, float]
    n_starters: int = 0
    starters_s: float = 0.0

    @classmethod
    def from_dict(cls, saved: dict[str, Any]) -> Self:
        phases = {name: saved[name] and Phase(**saved[name]) for name in ("before", "after")}
        endings = {role: Endings(*values) for role, values in saved["endings"].items()}
        fields: dict[str, Any] = saved | phases | {"endings": endings}
        return cls(**fields)

    def colonies(self, step_s: float) -> tuple["StreamColony", "StreamColony | None"]:
        """The colony if nothing changes, and the further ants that leave from the time that food is found."""
        if step_s not in self._colonies:
            starter = Searcher("scout", round(self.starters_s / step_s), endings=self.endings[""])
            starters = ListedColony({starter: self.n_starters} if self.n_starters else {})
            recruits = StreamColony(self.after, self.endings, step_s) if self.after else None
            self._colonies[step_s] = (
                StreamColony(self.before, self.endings, step_s, self.at_zero, starters),
                recruits,
            )
        return self._colonies[step_s]

    @cached_property
    def _colonies(self) -> dict[float, tuple["StreamColony", "StreamColony | None"]]:
        """Kept because each remembers the streams that it has solved."""
        return {}


@dataclass(frozen=True, eq=False)
class StreamColony(Colony):
    """Poisson departures at the rates of `phase`, times a factor that differs between trials."""

    phase: Phase
    endings: Mapping[str, Endings]
    step_s: float
    at_zero: Mapping[str, float] = field(default_factory=dict)
    starters: ListedColony = field(default_factory=lambda: ListedColony({}))
    _streams: dict[object, StreamSplitting] = field(default_factory=dict, repr=False)

    @cached_property
    def rates(self) -> dict[str, FloatArray]:
        """For each role, the mean number that leave at each step. The last holds for ever."""
        times_s = np.arange(int(self.phase.knots_s[-1] / self.step_s) + 2) * self.step_s
        rates = {role: self.phase.rate_per_s(role, times_s) * self.step_s for role in self.phase.per_s}
        for role, n_ants in self.at_zero.items():
            rates[role][0] += n_ants
        return rates

    def log_survival(self, search: Search, steps: ArrayLike) -> FloatArray:
        expected = sum(captures.captures_by(steps).sum(axis=0) for captures in self._captures(search))
        random = np.logaddexp.reduce(
            self._log_chances[:, None] - np.outer(self.phase.factors, expected), axis=0
        )
        return np.minimum(random, 0) + self.starters.log_survival(search, steps)

    def log_wins(self, search: Search, steps: ArrayLike) -> FloatArray:
        steps, factors = np.asarray(steps), np.array(self.phase.factors) / VERY_MANY
        by_then = sum(captures.captures_by(steps).sum(axis=0) for captures in self._captures(search))
        then = np.sum([captures.captures_at(steps) for captures in self._captures(search)], axis=0)
        # Each factor has its own copy of the steps.
        with np.errstate(divide="ignore"):
            log_pmf = np.log(factors[:, None] * then[:, None]).reshape(len(then), -1)
        ants = [WalkerLogs(-np.outer(factors, by_then).ravel(), log_pmf, VERY_MANY)]
        ants += self.starters.walker_logs(search, np.tile(steps, len(factors)))
        wins = log_wins_of_walkers(ants, share_ties=True).reshape(len(then), len(factors), len(steps))
        return np.asarray(np.logaddexp.reduce(wins + self._log_chances[:, None], axis=1))

    def remaining(self, search: Search, first: int, step: int) -> Remaining:
        streams, factors = list(self._captures(search, in_turn=True)), np.array(self.phase.factors)
        before, until = (search.turn_shares @ sum(x.captures_by([first - 1, step - 1]) for x in streams)).T
        then, now = (search.turn_shares @ sum(x.captures_at([first, step]) for x in streams)).T
        expected = then[0], then[1:].sum(), (until - before)[1:].sum(), now[1], now[2]
        chances = (value * factors[None] / VERY_MANY for value in expected)
        random = Remaining(self._log_chances - before.sum() * factors, np.array([VERY_MANY], float), *chances)
        return random.together_with(self.starters.remaining(search, first, step))

    def expected_out(self, search: Search, n_steps: int) -> FloatArray:
        random = sum(
            convolve(
                np.pad(rate, (0, n_steps), "edge")[:n_steps],
                search.still_out(role, self.endings[role], n_steps),
            )
            for role, rate in self.rates.items()
        )
        return self.phase.mean_factor * random + self.starters.expected_out(search, n_steps)

    @cached_property
    def _log_chances(self) -> FloatArray:
        return np.log(self.phase.chances)

    def _captures(self, search: Search, in_turn: bool = False) -> Iterator[StreamSplitting]:
        """For each role, its stream among the rivals, at the common rate."""
        for role, rate in self.rates.items():
            race = search.race(role, self.endings[role], in_turn)
            if (key := (role, race.walker)) not in self._streams:
                self._streams[key] = stream(race, rate)
            yield self._streams[key]
