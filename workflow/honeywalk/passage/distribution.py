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

    S(t) is the chance that the search goes on after step t, and F(t) = S(t − 1) − S(t). `never` is the chance
    that it never ends, and `last` the latest step at which it can end (usually inf). `period` is above 1
    where F oscillates for ever, as when it is zero at every other step.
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
        """S at each time; 1 before time 0."""
        steps = self._whole_times(times)
        return self._survival(steps.ravel()).reshape(steps.shape)

    def pmf(self, times: ArrayLike) -> FloatArray:
        """F at each time: the chance that the search ends at exactly that step."""
        steps = self._whole_times(times)
        return np.exp(self._log_pmf(steps.ravel(), Care.SMALL)).reshape(steps.shape)

    def log_survival(self, times: ArrayLike) -> FloatArray:
        """log S, which stays finite where S is too small for a float."""
        steps = self._whole_times(times, for_logs=True)
        return self._log_survival(steps.ravel(), Care.BELOW_FLOATS).reshape(steps.shape)

    def log_pmf(self, times: ArrayLike) -> FloatArray:
        """log F, which is −inf exactly where the search cannot end."""
        steps = self._whole_times(times, for_logs=True)
        return self._log_pmf(steps.ravel(), Care.BELOW_FLOATS).reshape(steps.shape)

    def time_below(self, level: float) -> float:
        """The first step with S ≤ level, as an int, or inf if there is none."""
        level = chance(level, "level")
        if level == 1:
            return 0
        if math.isclose(level, self.never, rel_tol=curves.ROUNDING):
            return self.last
        if level < self.never:
            return math.inf
        return curves.first_below(lambda times: self._log_survival(times, Care.SUMMARY), math.log(level))

    def delayed(self, steps: int) -> "Distribution":
        """The same search, begun that many steps later."""
        return Delayed(self, whole_number(steps, "the delay"))

    @cached_property
    def mode(self) -> float:
        """The first step with the largest F, as an int, or inf if the search cannot end."""
        return math.inf if self.never == 1 else self._mode()

    @cached_property
    def median(self) -> float:
        """The first step with S ≤ 1/2, as an int, or inf if there is none."""
        return self.time_below(0.5)

    @cached_property
    def mean(self) -> float:
        """The sum of S from time 0 on, with no cut-off."""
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
