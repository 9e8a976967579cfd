"""S and F of one chain at any time: exact steps first, then a checked sum of exponentials."""

import math
from functools import cached_property

import numpy as np

from honeywalk.arrays import BoolArray, FloatArray, IntArray
from honeywalk.errors import warn
from honeywalk.passage.chain import Chain
from honeywalk.passage.distribution import Care
from honeywalk.passage.power_tail import PowerTail
from honeywalk.passage.stepping import Stepper, log_pmf_below_floats, step_limit, too_late
from honeywalk.passage.tail import Tail
from honeywalk.passage.tail_switch import step_to_tail

TABLE_STEPS = 4096
AGREEMENT = 1e-8
LOG_FAINT = -500.0


class Solution:
    """Times are never negative here. Early ones are looked up in a table, and later ones computed."""

    def __init__(self, chain: Chain, staged: bool = False) -> None:
        self._stepper = stepper = Stepper(chain)
        self.tail = tail = step_to_tail(stepper, staged)
        self.period = tail.period if tail else 1
        self.last = stepper.time if chain.period == 0 else math.inf
        self._log_survival, self._log_pmf = stepper.log_survival, stepper.log_pmf
        self._stepped_survival = np.exp(stepper.log_survival)
        self._tail_agrees = False
        self._faint_pmf = stepper.log_pmf[:, :1]
        if tail:
            table = np.fmax(tail.table(math.isqrt(TABLE_STEPS // tail.period) + 1), -np.inf)
            self._log_survival = np.minimum.accumulate(np.append(self._log_survival, table[0]))
            self._log_pmf = np.hstack([self._log_pmf, table[1:]])
        self._end = len(self._log_survival)

    def area(self, first: int) -> float:
        """The sum of S from time 0 or 1 on."""
        return float(self._stepped_survival[first:].sum()) + (self.tail.area() if self.tail else 0)

    def ended(self, times: IntArray) -> FloatArray:
        """The chance of a capture by each time, to within a rounding of this chain's own weight."""
        log_weight = self._log_survival[0]
        return math.exp(log_weight) * -np.expm1(self.log_survival(times, Care.SUMMARY) - log_weight)

    def log_survival(self, times: IntArray, care: Care) -> FloatArray:
        logs = self._log_survival.take(times, mode="clip")
        late = times >= self._end
        if late.any():
            logs[late] = np.minimum(self.tail.log_survival(times[late]), logs[late]) if self.tail else -np.inf
        if care > Care.SUMMARY:
            stepped = self._step_where_needed(times, care)
            exact = self._stepper.log_survival.take(times, mode="clip")
            logs = np.where(stepped, exact, np.minimum(logs, exact))
        return logs

    def log_pmf(self, times: IntArray, care: Care) -> FloatArray:
        logs = self._log_pmf.take(times, axis=1, mode="clip")
        late = times >= self._end
        if late.any():
            logs[:, late] = np.fmax(self.tail.log_pmf(times[late]), -np.inf) if self.tail else -np.inf
        if care > Care.SUMMARY:
            stepped = np.flatnonzero(self._step_where_needed(times, care))
            logs[:, stepped] = self._stepper.log_pmf[:, times[stepped]]
            if care == Care.BELOW_FLOATS and self._stepper.may_underflow:
                shares = (
                    logs[:, stepped].min(axis=0)
                    - self._stepper.log_survival[np.maximum(times[stepped] - 1, 0)]
                )
                faint = stepped[shares < LOG_FAINT]
                logs[:, faint] = self._log_pmf_below_floats(times[faint])
        return logs

    def ceiling(self, first: IntArray, last: IntArray) -> FloatArray:
        ceiling = self._highest_from.take(first + (last - first) % self.period, mode="clip")
        late = last >= self._end
        if self.tail and late.any():
            beyond = self.tail.ceiling(np.maximum(first[late], self._end), last[late])
            ceiling[late] = np.maximum(ceiling[late], beyond)
        return ceiling

    @cached_property
    def _highest_from(self) -> FloatArray:
        """The largest F in the table at each time or whole periods later, followed by zeros."""
        pmf = np.zeros((self._end // self.period + 1, self.period))
        pmf.ravel()[: self._end] = np.exp(self._log_pmf).sum(axis=0)
        return np.maximum.accumulate(pmf[::-1])[::-1].ravel()

    def _step_where_needed(self, times: IntArray, care: Care) -> BoolArray:
        """Step on while the tail's error could swamp a small F. Returns which times have been stepped."""
        stepper, latest = self._stepper, int(times.max(initial=0))
        if self.tail:
            self._step_until_agreed(self.tail, latest)
        elif care == Care.BELOW_FLOATS and self.last == math.inf:
            if latest > max(stepper.time, step_limit(stepper.chain)):
                raise too_late(latest)
            stepper.advance_to(latest)
        return times <= stepper.time

    def _step_until_agreed(self, tail: Tail | PowerTail, latest: int) -> None:
        stepper = self._stepper
        while not self._tail_agrees and stepper.time < latest:
            if stepper.time > 1.25 * step_limit(stepper.chain):
                warn(f"after step {stepper.time:,}, chances of this slow search under 1e-10 may be inexact.")
                return
            window = stepper.time + 1 + np.arange(max(stepper.time // 4, tail.period))
            stepper.advance_to(int(window[-1]))
            exact, expanded = stepper.log_pmf[:, window], tail.log_pmf(window)
            self._tail_agrees = np.allclose(exact, expanded, rtol=0, atol=AGREEMENT)

    def _log_pmf_below_floats(self, times: IntArray) -> FloatArray:
        if times.max(initial=0) >= self._faint_pmf.shape[1]:
            self._faint_pmf = log_pmf_below_floats(self._stepper.chain, int(times.max()))
        return self._faint_pmf[:, times]
