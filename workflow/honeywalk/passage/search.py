"""Finding a median or a mode among all whole times, by looking at few of them."""

import math
from collections.abc import Callable

import numpy as np

from honeywalk.arrays import FloatArray, IntArray
from honeywalk.errors import InputError
from honeywalk.passage.checks import END_OF_TIME

Curve = Callable[[IntArray], FloatArray]

# Values this close count as equal, so that rounding does not decide which of two comes first.
ROUNDING = 1e-13
DOUBLINGS = 2 ** np.arange(END_OF_TIME.bit_length(), dtype=np.int64)
BRANCHES = 16
MAX_POINTS = 4_000_000


def first_below(log_survival: Curve, log_level: float) -> float:
    """The first time at which a falling curve is at or under the level."""
    times, above = np.append(0, DOUBLINGS), -1
    while True:
        reached = np.flatnonzero(log_survival(times) <= log_level * (1 - ROUNDING))
        if not reached.size:
            return math.inf
        below = int(times[reached[0]])
        above = int(times[reached[0] - 1]) if reached[0] else above
        if below - above == 1:
            return below
        times = np.append(np.arange(above + 1, below, 1 + (below - above) // 256), below)


def first_highest(pmf: Curve, ceiling: Callable[[IntArray, IntArray], FloatArray]) -> int:
    """The first time with the largest pmf. Spans are split until their ceilings rule them out."""
    first = np.append(0, DOUBLINGS[8:-1])
    length = np.maximum(first, DOUBLINGS[8])
    times, heights, best = [], [], 0.0
    while first.size:
        if first.size * BRANCHES > MAX_POINTS:
            raise InputError("the top of this distribution is too flat to find a mode. Use the median.")
        # Every span's first time is looked at, so a span of one step is finished.
        times.append(first)
        heights.append(pmf(first))
        best = max(best, heights[-1].max())
        first, length = first[length > 1], length[length > 1]
        if not first.size:
            break
        leader = min(
            t[h >= best * (1 - ROUNDING)].min(initial=END_OF_TIME)
            for t, h in zip(times, heights, strict=True)
        )
        to_beat = best * np.where(first < leader, 1 - ROUNDING, 1 + ROUNDING)
        keep = ceiling(first, first + length - 1) > to_beat
        first, length = _split(first[keep], length[keep])
    return int(np.concatenate(times)[np.concatenate(heights) >= best * (1 - ROUNDING)].min())


def _split(first: IntArray, length: IntArray) -> tuple[IntArray, IntArray]:
    shorter = np.maximum(length // BRANCHES, 1)
    offsets = shorter[:, None] * np.arange(BRANCHES)
    inside = offsets < length[:, None]
    return (first[:, None] + offsets)[inside], np.repeat(shorter, inside.sum(axis=1))
