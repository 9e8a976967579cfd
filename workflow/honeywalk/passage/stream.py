"""The first success among ants that leave the nest as a Poisson process."""

import math
import reprlib
from collections.abc import Iterator
from functools import partial
from typing import overload

import numpy as np
from numpy.typing import ArrayLike

from honeywalk.arrays import FloatArray, IntArray
from honeywalk.errors import InputError
from honeywalk.passage import curves
from honeywalk.passage.chain import ALMOST_SURE
from honeywalk.passage.checks import END_OF_TIME, chance, rates, too_long, whole_times
from honeywalk.passage.distribution import Care, Delayed, Distribution
from honeywalk.passage.expected import LONGEST_TABLE, NOISE, ExpectedCaptures
from honeywalk.passage.splitting import Race, Splitting, log_wins_of_poisson

# With fewer expected captures than this, the chance of any is their number, to every digit.
LOG_RARE = -100.0


@overload
def stream(one: Distribution, rate: ArrayLike, share_ties: bool = False) -> Distribution: ...
@overload
def stream(one: Race, rate: ArrayLike, share_ties: bool = False) -> "StreamSplitting": ...
def stream(
    one: Distribution | Race, rate: ArrayLike, share_ties: bool = False
) -> "Distribution | StreamSplitting":
    """Solve for the first success among ants that leave the nest at random, as a Poisson process.

    With F the chance that one outing has succeeded by a given time after leaving, the colony's survival is
    S(t) = exp(−Σₖ rate[k] F(t − k)).

    Parameters
    ----------
    one : Distribution or Race
        One ant's outing, as from `capture` or `race`.
    rate : float or list of float
        The mean number of ants that leave at step 0, 1, 2 and so on. The last value holds for ever.
    share_ties : bool, default False
        For a race, whether ties are shared among the patches, as in `splitting`.

    Returns
    -------
    Distribution or StreamSplitting
        The distribution of the time of the first success, in steps. Given a race, it is what `splitting`
        gives, together with the expected numbers of captures.

    Examples
    --------
    One ant leaves every 20 steps on average, and goes in again when it comes back to the nest:

    >>> arena, scout = hw.Arena.cells(6, 4), hw.Walker(r=0.1, l=0.1, b=0.04, c=0.76)
    >>> outing = hw.capture(arena, scout, start=0, targets=20, rho=0.82, return_home=1)
    >>> hw.stream(outing, rate=1 / 20).median
    196
    """
    if isinstance(one, Race):
        return StreamSplitting(one, rates(rate), share_ties)
    if not isinstance(one, Distribution):
        raise InputError(f"{reprlib.repr(one)} is not an outing. Give what hw.capture or hw.race made.")
    if isinstance(one, Delayed):
        return stream(one.prompt, rate).delayed(one.steps)
    return Stream(one, rates(rate))


class Stream(Distribution):
    """Captures come as a Poisson process too, so S is the chance that their number is still zero."""

    def __init__(self, one: Distribution, rate: FloatArray) -> None:
        self.one, self.period = one, one.period
        self._captures = captures = ExpectedCaptures(
            rate,
            lambda times, care: one._log_pmf(times, care)[None],
            lambda times: one._ended(times)[None],
            one.period,
        )
        self._success = 1.0 if one.never == 0 else float(one._ended(curves.DOUBLINGS[-1:])[0])
        self._most = math.inf if captures.steady else float(captures.varying.sum()) * self._success
        if one.never == 1 or not rate.any():
            self.never, self.last = 1.0, math.inf
        elif captures.steady:
            self.never, self.last = 0.0, math.inf
        else:
            # However unlikely, never finding the target makes the mean infinite.
            self.never = min(max(math.exp(-self._most), math.ulp(0)), ALMOST_SURE)
            self.last = one.last + len(captures.varying) - 1

    def time_below(self, level: float) -> float:
        if self.never + curves.TOLERANCE < chance(level, "level") < 1:
            for totals in self._growing_totals():
                step = int(np.searchsorted(totals, -math.log(level) * (1 - curves.ROUNDING)))
                if step < len(totals):
                    return step
        return super().time_below(level)

    def _log_survival(self, times: IntArray, care: Care) -> FloatArray:
        return 0.0 - np.minimum(self._captures.by(times, care)[0], self._most)

    def _log_pmf(self, times: IntArray, care: Care) -> FloatArray:
        return _log_first_finds(self._captures.log_at(times, care), False)[0] + self._log_survival(
            times - 1, care
        )

    def _ceiling(self, first: IntArray, last: IntArray) -> FloatArray:
        """An upper bound on F, from the most captures that any step of each span can expect."""
        varying, one = self._captures.varying, self.one
        most = self._captures.steady * one._ended(last - len(varying))
        if varying.size:
            youngest = first - len(varying) + 1
            within = one._ended(last) - one._ended(youngest - 1) + NOISE * self._success
            peaks = [one._ceiling(youngest - self.period, last - step) for step in range(self.period)]
            most += np.minimum(varying.max() * within, varying.sum() * np.max(peaks, axis=0))
        searching = self._survival(first - 1)
        table = self._captures.table[0]
        known = np.flatnonzero((last >= 0) & (last < len(table) - 1))
        if known.size:
            spans = np.column_stack([np.maximum(first[known], 0), last[known] + 1])
            order = np.argsort(spans[:, 0])
            most[known[order]] = np.maximum.reduceat(table, spans[order].ravel())[::2]
        return searching * -np.expm1(-most)

    def _mode(self) -> int:
        captures = self._captures
        most = captures.varying.max(initial=captures.steady) * self._success
        for totals in self._growing_totals():
            pmf = np.exp(-np.append(0, totals[:-1])) * -np.expm1(-captures.table[0])
            if min(math.exp(-totals[-1]) * most, self._still_to_come(totals)) < pmf.max():
                return int(np.argmax(pmf >= pmf.max() * (1 - curves.ROUNDING)))
        return super()._mode()

    def _mean(self) -> float:
        captures = self._captures
        for totals in self._growing_totals():
            area, since = float(np.exp(-totals).sum()), np.array([len(totals) - len(captures.varying)])
            # From here on, S falls at least as fast as the steady part of the rate alone now makes it.
            least = captures.steady * float(self.one._ended(since)[0])
            if math.exp(-totals[-1]) <= curves.TOLERANCE * area * least:
                return area
        return area + curves.area_under(lambda times: self._survival(times + len(totals)), self.period)

    def _still_to_come(self, totals: FloatArray) -> float:
        return math.exp(-totals[-1]) * -math.expm1(min(totals[-1] - self._most * (1 + curves.TOLERANCE), 0))

    def _growing_totals(self) -> Iterator[FloatArray]:
        """The expected captures by each step from 0 on, over ever longer times while a table is cheap."""
        captures = self._captures
        captures.extend_to(min(len(captures.varying), LONGEST_TABLE // 64))
        yield captures.totals[0]
        while captures.size < max(LONGEST_TABLE // 8, 2 * len(captures.varying)):
            captures.extend_to(captures.size)
            yield captures.totals[0]


class StreamSplitting(Splitting):
    """A stream of ants among rival patches, as `stream` gives it for a race.

    It has all the members of `Splitting`. The captures on different patches are independent Poisson
    processes.

    Examples
    --------
    >>> arena, scout = hw.Arena.cells(6, 4), hw.Walker(r=0.1, l=0.1, b=0.04, c=0.76)
    >>> one = hw.race(arena, scout, start=0, patches=[20, 40])
    >>> hw.stream(one, rate=0.05).wins.round(3).tolist()
    [0.316, 0.68]
    """

    def __init__(self, one: Race, rate: FloatArray, share_ties: bool) -> None:
        walker = one.walker
        super().__init__(stream(one.any, rate), walker.n_patches, share_ties)

        def pmf(times: IntArray) -> FloatArray:
            return np.exp(walker.log_pmf_by_patch(times, Care.SMALL))

        ended = partial(curves.running_total, pmf, period=walker.period)

        def ended_total(times: IntArray) -> FloatArray:
            # A sum of sums is slow. In the total up to step T, a success at step t counts T + 1 − t times.
            moment = curves.running_total(lambda steps: steps * pmf(steps), times, walker.period)
            return (times + 1) * ended(times) - moment

        self._captures = ExpectedCaptures(rate, walker.log_pmf_by_patch, ended, walker.period, ended_total)
        self._delay = one.delay

    def captures_at(self, times: ArrayLike) -> FloatArray:
        """Give the expected number of captures on each patch at exactly each time.

        Parameters
        ----------
        times : int or array of int
            The times, in whole steps.

        Returns
        -------
        ndarray of float
            The numbers, with a row for each patch and a column for each time.

        Examples
        --------
        >>> arena, scout = hw.Arena.cells(6, 4), hw.Walker(r=0.1, l=0.1, b=0.04, c=0.76)
        >>> one = hw.race(arena, scout, start=0, patches=[20, 40])
        >>> hw.stream(one, rate=0.05).captures_at(600).round(3).tolist()
        [0.021, 0.028]
        """
        steps = whole_times(times)
        return self._captures.at(steps.ravel() - self._delay, Care.SMALL).reshape(
            self.n_patches, *steps.shape
        )

    def captures_by(self, times: ArrayLike) -> FloatArray:
        """Give the expected number of captures on each patch up to and including each time.

        Parameters
        ----------
        times : int or array of int
            The times, in whole steps.

        Returns
        -------
        ndarray of float
            The numbers, with a row for each patch and a column for each time.

        Examples
        --------
        >>> arena, scout = hw.Arena.cells(6, 4), hw.Walker(r=0.1, l=0.1, b=0.04, c=0.76)
        >>> one = hw.race(arena, scout, start=0, patches=[20, 40])
        >>> hw.stream(one, rate=0.05).captures_by(600).round(1).tolist()
        [8.5, 12.3]
        """
        steps = whole_times(times)
        if self._captures.steady and (steps == END_OF_TIME).any():
            raise too_long()
        return self._captures.by(steps.ravel() - self._delay, Care.SMALL).reshape(
            self.n_patches, *steps.shape
        )

    def _log_wins(self, times: IntArray, care: Care) -> FloatArray:
        log_captures = self._captures.log_at(times - self._delay, care)
        return _log_first_finds(log_captures, self.share_ties) + self.any._log_survival(times - 1, care)

    def _ties(self, times: IntArray, wins: FloatArray) -> FloatArray:
        # These are the chances that none, one and several of the patches so far are found. They only add up.
        none, single, several = np.ones(len(times)), np.zeros(len(times)), np.zeros(len(times))
        for captures in self.captures_at(times):
            found, missed = -np.expm1(-captures), np.exp(-captures)
            none, single, several = none * missed, single * missed + none * found, several + single * found
        return several * np.exp(self.any._log_survival(times - 1, Care.SMALL))


def _log_first_finds(log_captures: FloatArray, share_ties: bool) -> FloatArray:
    """`log_wins_of_poisson` from the logs of the expected captures, which may be too small for a float."""
    raised = np.maximum(log_captures, LOG_RARE)
    return log_wins_of_poisson(np.exp(raised), share_ties) + (log_captures - raised)
