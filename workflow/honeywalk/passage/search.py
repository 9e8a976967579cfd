"""Finding a median or a mode among all whole times, by looking at few of them."""

from collections.abc import Callable

import numpy as np

from honeywalk.arrays import FloatArray, IntArray
from honeywalk.errors import InputError
from honeywalk.passage.checks import END_OF_TIME, too_long

Curve = Callable[[IntArray], FloatArray]

# Values this close count as equal, so that rounding does not decide which of two comes first.
ROUNDING = 1e-13
DOUBLINGS = 2 ** np.arange(END_OF_TIME.bit_length(), dtype=np.int64)
BRANCHES = 32
# Most modes come early, so early times start in spans that need only one split.
EDGES = np.append(np.arange(0, 2**11, BRANCHES), DOUBLINGS[11:])
MAX_SPANS = 2_000_000


def first_below(log_survival: Curve, log_level: float) -> int:
    """The first time at which a falling curve is at or under the level."""
    times, above = np.append(0, DOUBLINGS), -1
    while True:
        reached = np.flatnonzero(log_survival(times) <= log_level * (1 - ROUNDING))
        if not reached.size:
            raise too_long()
        below = int(times[reached[0]])
        above = int(times[reached[0] - 1]) if reached[0] else above
        if below - above == 1:
            return below
        times = np.append(np.arange(above + 1, below, 1 + (below - above) // 256), below)


def first_highest(pmf: Curve, ceiling: Callable[[IntArray, IntArray], FloatArray], period: int) -> int:
    """The first time with the largest pmf. Spans are split until their ceilings rule them out.

    A span holds `length` times, one period apart.
    """
    edges = EDGES if period == 1 else np.append(0, DOUBLINGS[END_OF_TIME // period >= DOUBLINGS][::3])
    _check_size(len(edges) * period)
    first = (edges[:-1, None] * period + np.arange(period)).ravel()
    length = np.repeat(np.diff(edges), period)
    times, heights = np.zeros(0, dtype=np.int64), np.zeros(0)
    while first.size:
        _check_size(first.size)
        # Every span's first time is looked at, so a span of one time is finished.
        times, heights = np.append(times, first), np.append(heights, pmf(first))
        best = heights.max()
        level = heights >= best * (1 - ROUNDING)
        times, heights = times[level], heights[level]
        first, length = first[length > 1], length[length > 1]
        if first.size:
            to_beat = best * np.where(first < times.min(), 1 - ROUNDING, 1 + ROUNDING)
            keep = ceiling(first, first + (length - 1) * period) > to_beat
            first, length = _split(first[keep], length[keep], period)
    return int(times.min())


def _split(first: IntArray, length: IntArray, period: int) -> tuple[IntArray, IntArray]:
    shorter = -(-length[:, None] // BRANCHES)
    offsets = shorter * np.arange(BRANCHES)
    lengths = np.minimum(shorter, length[:, None] - offsets)
    return (first[:, None] + offsets * period)[lengths > 0], lengths[lengths > 0]


def _check_size(n_spans: int) -> None:
    if n_spans > MAX_SPANS:
        raise InputError("this distribution has too many near-equal peaks to find a mode. Use the median.")
