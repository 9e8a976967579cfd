"""The expected number of captures by a stream of ants: its rate convolved with one outing's chances."""

from collections.abc import Callable, Iterator

import numpy as np

from honeywalk.arrays import FloatArray, IntArray
from honeywalk.passage.curves import DOUBLINGS, Curve, running_total
from honeywalk.passage.distribution import Care
from honeywalk.passage.single import FAINT
from honeywalk.stats.convolution import convolve_at, log_convolution_at

SHORTEST_TABLE, LONGEST_TABLE = 2**12, 2**20
BATCH_STEPS = 2**21
# This is the error of a chance of having succeeded, as a share of its final value.
NOISE = 1e-14


class ExpectedCaptures:
    """The expected captures on each patch (rows). Early times come from a table, and later ones from sums.

    `log_pmf` and `ended` give the chances that one outing succeeds at a time and by a time. The rate is
    `varying` at first, and then `steady` for ever. `ended_total`, the running total of `ended`, is for a
    caller that has a quicker way to it than summing.
    """

    def __init__(
        self,
        rate: FloatArray,
        log_pmf: Callable[[IntArray, Care], FloatArray],
        ended: Curve,
        period: int,
        ended_total: Curve | None = None,
    ) -> None:
        self.steady = float(rate[-1])
        self.varying = rate[: np.flatnonzero(rate != self.steady).max(initial=-1) + 1]
        self._log_pmf, self._ended, self._period = log_pmf, ended, period
        self._ended_total = ended_total or self._sum_of_ended
        self._pmf = self.table = self.totals = np.zeros((len(log_pmf(np.zeros(1, int), Care.SUMMARY)), 0))

    @property
    def size(self) -> int:
        return self.table.shape[1]

    def extend_to(self, time: int) -> None:
        """Let the table reach past this time. Its length is a power of two, so it seldom has to grow."""
        if time < self.size:
            return
        new = np.arange(self.size, max(SHORTEST_TABLE, 1 << time.bit_length()))
        self._pmf = np.hstack([self._pmf, np.exp(self._log_pmf(new, Care.SMALL))])
        since = new - len(self.varying)
        steady = self.steady * np.cumsum(self._pmf, axis=1).take(since, axis=1, mode="clip") * (since >= 0)
        added = [
            convolve_at(self.varying, pmf, new, plus) for pmf, plus in zip(self._pmf, steady, strict=True)
        ]
        self.table = np.hstack([self.table, added])
        self.totals = np.cumsum(self.table, axis=1)

    def at(self, times: IntArray, care: Care) -> FloatArray:
        """The expected captures at exactly each time."""
        return self._look_up(times, care, cumulative=False)

    def by(self, times: IntArray, care: Care) -> FloatArray:
        """The expected captures up to and including each time."""
        return self._look_up(times, care, cumulative=True)

    def log_at(self, times: IntArray, care: Care) -> FloatArray:
        """The log of `at`. With the greatest care it stays finite where `at` is too small for a float."""
        captures = self.at(times, care)
        faint = (captures < FAINT).any(axis=0) & (times >= 0)
        with np.errstate(divide="ignore"):
            logs = np.log(captures)
            if care == Care.BELOW_FLOATS and faint.any():
                steps, back = np.unique(times[faint], return_inverse=True)
                logs[:, faint] = self._log_faint(steps)[:, back]
        return logs

    def _look_up(self, times: IntArray, care: Care, cumulative: bool) -> FloatArray:
        wanted = times[(times >= self.size) & (times < max(LONGEST_TABLE, 2 * len(self.varying)))]
        if care == Care.SUMMARY and wanted.size:
            # A summary looks at a few late times, whose sums cost less than a table that reaches them.
            wanted = np.sort(wanted)
            cost = np.arange(1, len(wanted) + 1) * min(max(len(self.varying), 16), SHORTEST_TABLE)
            wanted = wanted[wanted < np.maximum(cost, len(self.varying))]
        self.extend_to(int(wanted.max(initial=0)))
        values = (self.totals if cumulative else self.table).take(times, axis=1, mode="clip") * (times >= 0)
        late = times >= self.size
        if late.any():
            steps, back = np.unique(times[late], return_inverse=True)
            values[:, late] = (self._late_by(steps) if cumulative else self._late_at(steps, care))[:, back]
        return values

    def _late_at(self, times: IntArray, care: Care) -> FloatArray:
        before = self._ended(times - len(self.varying))
        busy = (
            (self._ended(times) > before).any(axis=0) if care == Care.SUMMARY else np.full(len(times), True)
        )
        captures = self.steady * before
        captures[:, busy] += self._of_varying(
            lambda ages: np.exp(self._log_pmf(ages, Care.SMALL)), times[busy]
        )
        return captures

    def _late_by(self, times: IntArray) -> FloatArray:
        since, ended = times - len(self.varying), self._ended(times)
        # Once nothing more happens to any of the early ants, it does not matter when each of them left.
        busy = (ended - self._ended(since) > NOISE * ended).any(axis=0)
        captures = self.varying.sum() * ended
        captures[:, busy] = self._of_varying(self._ended, times[busy])
        if self.steady:
            captures += self.steady * self._ended_total(since)
        return captures

    def _sum_of_ended(self, times: IntArray) -> FloatArray:
        noise = NOISE * self._ended(DOUBLINGS[-1:]).max()
        return running_total(self._ended, times, self._period, noise)

    def _of_varying(self, curves: Curve, times: IntArray) -> FloatArray:
        """The varying part of the rate, convolved with each row of `curves`, at rising times."""
        sums = np.zeros((len(self.table), len(times)))
        for batch, ages, steps in self._windows(times):
            sums[:, batch] = [convolve_at(self.varying, row, steps) for row in curves(ages)]
        return sums

    def _log_faint(self, times: IntArray) -> FloatArray:
        logs, since = np.full((len(self.table), len(times)), -np.inf), times - len(self.varying)
        log_rate = np.log(self.varying)
        for batch, ages, steps in self._windows(times):
            rows = self._log_pmf(ages, Care.BELOW_FLOATS)
            logs[:, batch] = [log_convolution_at(log_rate, row, steps) for row in rows]
        if not self.steady:
            return logs
        early, late = (since >= 0) & (since < self.size), since >= self.size
        log_ended = np.full(logs.shape, -np.inf)
        log_pmf = self._log_pmf(np.arange(since[early].max(initial=0) + 1), Care.BELOW_FLOATS)
        log_ended[:, early] = np.logaddexp.accumulate(log_pmf, axis=1)[:, since[early]]
        log_ended[:, late] = np.log(self._ended(since[late]))
        return np.logaddexp(logs, np.log(self.steady) + log_ended)

    def _windows(self, times: IntArray) -> Iterator[tuple[slice, IntArray, IntArray]]:
        """Batches of rising times, the early ants' ages at them, and each time's place among them."""
        width = len(self.varying)
        if not width or not times.size:
            return
        counts = np.minimum(np.diff(times, prepend=-1), width)
        cuts = np.flatnonzero(np.diff(np.cumsum(counts) // BATCH_STEPS)) + 1
        for begin, end in zip([0, *cuts], [*cuts, len(times)], strict=True):
            counts[begin] = min(times[begin] + 1, width)
            batch = slice(begin, end)
            steps = np.cumsum(counts[batch]) - 1
            yield batch, np.repeat(times[batch] - steps, counts[batch]) + np.arange(steps[-1] + 1), steps
