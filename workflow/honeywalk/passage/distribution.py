"""When a search ends: the distribution of one walker or of a colony. Times are whole steps."""

import math
from abc import ABC, abstractmethod
from enum import IntEnum
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from honeywalk.arrays import FloatArray, IntArray
from honeywalk.errors import warn
from honeywalk.passage import curves
from honeywalk.passage.checks import END_OF_TIME, chance, too_long, whole_number, whole_times


class Care(IntEnum):
    """How small a chance must still be right in its leading digits. More care costs more exact steps."""

    SUMMARY = 0
    SMALL = 1
    BELOW_FLOATS = 2


class Distribution(ABC):
    """The distribution of the time at which a search ends, in whole steps.

    `first_passage`, `capture`, `first_of`, `stream` and `sequential_passage` each give one. The survival S(t)
    is the chance that the search goes on after step t, and F(t) = S(t − 1) − S(t) is the chance that it ends
    at step t. Multiply a time by the length of the walker's step to get seconds.

    Attributes
    ----------
    never : float
        The chance that the search never ends.
    last : float
        The latest step at which it can end. This is usually infinite.
    period : int
        It is above 1 if F oscillates for ever, as when the search can end only at every other step.
    n_walkers : int
        The number of walkers that search. A stream counts as one.

    Examples
    --------
    >>> arena, scout = hw.Arena.cells(6, 4), hw.Walker(r=0.1, l=0.1, b=0.04, c=0.76)
    >>> one = hw.first_passage(arena, scout, start=0, targets=20)
    >>> one.mode, one.median, round(one.mean, 1)
    (115, 329, 441.3)
    >>> one.never, one.last, one.period, one.n_walkers
    (0.0, inf, 1, 1)
    """

    never: float
    last: float
    period: int
    n_walkers: int = 1

    @abstractmethod
    def _log_survival(self, times: IntArray, care: Care) -> FloatArray: ...

    @abstractmethod
    def _log_pmf(self, times: IntArray, care: Care) -> FloatArray: ...

    @abstractmethod
    def _ceiling(self, first: IntArray, last: IntArray) -> FloatArray:
        """For each span, a value that F does not exceed at `last`, `last − period`, … down to `first`."""

    def survival(self, times: ArrayLike) -> FloatArray:
        """Give the chance S that the search still goes on after each time.

        Parameters
        ----------
        times : int or array of int
            The times, in whole steps.

        Returns
        -------
        ndarray of float
            The chances, in the shape of `times`. Before time 0 the chance is 1.

        Examples
        --------
        >>> arena, scout = hw.Arena.cells(6, 4), hw.Walker(r=0.1, l=0.1, b=0.04, c=0.76)
        >>> one = hw.first_passage(arena, scout, start=0, targets=20)
        >>> one.survival([0, 100, 1000]).round(3).tolist()
        [1.0, 0.886, 0.085]
        """
        steps = self._whole_times(times)
        return self._survival(steps.ravel()).reshape(steps.shape)

    def pmf(self, times: ArrayLike) -> FloatArray:
        """Give the chance F that the search ends at exactly each time.

        Parameters
        ----------
        times : int or array of int
            The times, in whole steps.

        Returns
        -------
        ndarray of float
            The chances, in the shape of `times`.

        Examples
        --------
        >>> arena, scout = hw.Arena.cells(6, 4), hw.Walker(r=0.1, l=0.1, b=0.04, c=0.76)
        >>> one = hw.first_passage(arena, scout, start=0, targets=20)
        >>> one.pmf([1, 100]).round(5).tolist()
        [0.0, 0.00194]
        """
        steps = self._whole_times(times)
        return np.exp(self._log_pmf(steps.ravel(), Care.SMALL)).reshape(steps.shape)

    def log_survival(self, times: ArrayLike) -> FloatArray:
        """Give the natural logarithm of `survival`, even where the chance is too small for a float.

        Parameters
        ----------
        times : int or array of int
            The times, in whole steps.

        Returns
        -------
        ndarray of float
            The logarithms, in the shape of `times`.

        Examples
        --------
        >>> arena, scout = hw.Arena.cells(6, 4), hw.Walker(r=0.1, l=0.1, b=0.04, c=0.76)
        >>> one = hw.first_passage(arena, scout, start=0, targets=20)
        >>> one.log_survival([100, 1_000_000]).round(1).tolist()
        [-0.1, -2650.8]
        """
        steps = self._whole_times(times, for_logs=True)
        return self._log_survival(steps.ravel(), Care.BELOW_FLOATS).reshape(steps.shape)

    def log_pmf(self, times: ArrayLike) -> FloatArray:
        """Give the natural logarithm of `pmf`, which is the log-likelihood of an observed time.

        Parameters
        ----------
        times : int or array of int
            The times, in whole steps.

        Returns
        -------
        ndarray of float
            The logarithms, in the shape of `times`. They are −inf exactly where the search cannot end.

        Examples
        --------
        >>> arena, scout = hw.Arena.cells(6, 4), hw.Walker(r=0.1, l=0.1, b=0.04, c=0.76)
        >>> one = hw.first_passage(arena, scout, start=0, targets=20)
        >>> one.log_pmf([1, 100]).round(2).tolist()
        [-inf, -6.25]
        """
        steps = self._whole_times(times, for_logs=True)
        return self._log_pmf(steps.ravel(), Care.BELOW_FLOATS).reshape(steps.shape)

    def time_below(self, level: float) -> float:
        """Find the first step at which the survival is at most some level.

        Parameters
        ----------
        level : float
            The chance of still searching, from 0 to 1. For the 90th percentile, give 0.1.

        Returns
        -------
        int or float
            The step, or infinity if the survival never falls so low.

        Examples
        --------
        >>> arena, scout = hw.Arena.cells(6, 4), hw.Walker(r=0.1, l=0.1, b=0.04, c=0.76)
        >>> one = hw.first_passage(arena, scout, start=0, targets=20)
        >>> one.time_below(0.1)
        937
        """
        level = chance(level, "level")
        if level == 1:
            return 0
        if math.isclose(level, self.never, rel_tol=curves.ROUNDING):
            return self.last
        if level < self.never:
            return math.inf
        return curves.first_below(lambda times: self._log_survival(times, Care.SUMMARY), math.log(level))

    def delayed(self, steps: int) -> "Distribution":
        """Give the same search, begun later.

        Parameters
        ----------
        steps : int
            The delay, in whole steps.

        Returns
        -------
        Distribution
            The distribution of the later time.

        Examples
        --------
        >>> arena, scout = hw.Arena.cells(6, 4), hw.Walker(r=0.1, l=0.1, b=0.04, c=0.76)
        >>> one = hw.first_passage(arena, scout, start=0, targets=20)
        >>> one.delayed(60).median - one.median
        60
        """
        return Delayed(self, whole_number(steps, "the delay"))

    @cached_property
    def mode(self) -> float:
        """The most likely step (the first, if several are), or infinity if the search cannot end."""
        return math.inf if self.never == 1 else self._mode()

    @cached_property
    def median(self) -> float:
        """The first step by which half of all searches have ended, or infinity if there is none."""
        return self.time_below(0.5)

    @cached_property
    def mean(self) -> float:
        """The mean time in steps, with no cut-off. It is infinite, with a warning, if `never` is above 0."""
        if self.never > 0:
            warn(
                f"the target may never be reached (chance {self.never:.3g}), so the mean time is infinite. "
                "Check that corridors join start and target, that the walker can turn, and that rho > 0."
            )
            return math.inf
        return self._mean()

    def _whole_times(self, times: ArrayLike, for_logs: bool = False) -> IntArray:
        """END_OF_TIME can stand for any later time only if nothing happens after it."""
        steps = whole_times(times)
        ends = steps[steps == END_OF_TIME][:1]
        if ends.size and self.last == math.inf and self.never < 1:
            left = self._survival(ends)[0]
            if for_logs or not math.isclose(left, self.never, rel_tol=curves.ROUNDING):
                raise too_long()
        return steps

    def _survival(self, times: IntArray) -> FloatArray:
        return np.exp(self._log_survival(times, Care.SUMMARY))

    def _ended(self, times: IntArray) -> FloatArray:
        """The chance 1 − S that the search has ended, which keeps its digits where `never` is near 1."""
        return -np.expm1(self._log_survival(times, Care.SUMMARY))

    def _mode(self) -> int:
        return curves.first_highest(
            lambda times: np.exp(self._log_pmf(times, Care.SUMMARY)), self._ceiling, self.period
        )

    def _mean(self) -> float:
        return curves.area_under(self._survival, self.period)


class Delayed(Distribution):
    """A search that begins late."""

    def __init__(self, prompt: Distribution, steps: int) -> None:
        self.prompt, self.steps = prompt, steps
        self.never, self.period, self.n_walkers = prompt.never, prompt.period, prompt.n_walkers
        self.last = prompt.last + steps

    def delayed(self, steps: int) -> Distribution:
        return self.prompt.delayed(self.steps + whole_number(steps, "the delay"))

    def _log_survival(self, times: IntArray, care: Care) -> FloatArray:
        return self.prompt._log_survival(times - self.steps, care)

    def _log_pmf(self, times: IntArray, care: Care) -> FloatArray:
        return self.prompt._log_pmf(times - self.steps, care)

    def _ceiling(self, first: IntArray, last: IntArray) -> FloatArray:
        return self.prompt._ceiling(first - self.steps, last - self.steps)

    def _ended(self, times: IntArray) -> FloatArray:
        return self.prompt._ended(times - self.steps)

    def _mode(self) -> int:
        return int(self.prompt.mode) + self.steps

    def _mean(self) -> float:
        return self.prompt.mean + self.steps
