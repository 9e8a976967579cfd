"""The median, mode and sum of a curve over all whole times, found by evaluating it at only a few."""

from collections.abc import Callable
from functools import cache

import numpy as np
from numpy.polynomial.chebyshev import chebvander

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


TOLERANCE = 1e-12
NODES = 16
SHORTEST = 64
MAX_POINTS = 30_000_000
BATCH_POINTS = 2**17


def area_under(survival: Curve, period: int) -> float:
    """The sum from time 0 of a curve that falls to zero."""
    areas = survival(DOUBLINGS - 1) * DOUBLINGS
    if areas[0] == 0:
        return 0.0
    end = 2 * int(DOUBLINGS[areas > TOLERANCE * areas.max() / 100][-1])
    if end > END_OF_TIME // 2:
        raise too_long()
    return float(total(survival, end, period, TOLERANCE * areas.max())[0])


def total(
    curves: Curve, end: int, period: int, tolerance: float, survival: Curve | None = None
) -> FloatArray:
    """The sum of each row of `curves` over the times before `end`, and perhaps some after it.

    A span is halved until its halves agree with it. If the rows add up to the drop in `survival`, they must
    do so in every span, so that no narrow peak is stepped over. Spans count whole periods, so that a periodic
    curve looks smooth.
    """
    first = np.append(0, DOUBLINGS[(DOUBLINGS >= SHORTEST) & (DOUBLINGS * float(period) < end)])
    length = np.maximum(first, SHORTEST)
    whole = _span_sums(curves, first, length, period)
    limits = np.full(whole.shape, tolerance)
    return _refined(curves, first, length, period, whole, limits, survival).sum(axis=1)


def running_total(curves: Curve, times: IntArray, period: int, noise: float = 0.0) -> FloatArray:
    """The sum of each row of `curves` from time 0 up to and including each time.

    The rows are never negative and have no narrow peaks at late times. `noise` is the error of one value.
    """
    periods, extra = np.divmod(np.maximum(times + 1, 0), period)
    edges = np.unique(np.concatenate([[0, 1], DOUBLINGS[periods.max(initial=0) > DOUBLINGS], periods]))
    # The gap between two edges is cut into spans by its binary digits, so that few rules are needed.
    gaps = np.diff(edges)
    gap, digit = np.nonzero(gaps[:, None] & DOUBLINGS[gaps.max() >= DOUBLINGS])
    length = DOUBLINGS[digit]
    first = edges[gap] + gaps[gap] % length
    whole = _span_sums(curves, first, length, period)
    limits = TOLERANCE * np.cumsum(np.abs(whole), axis=1) + noise * period * length
    sums = np.cumsum(_refined(curves, first, length, period, whole, limits), axis=1)
    totals = np.pad(sums, ((0, 0), (1, 0)))[:, np.searchsorted(first, periods)]
    for step in range(int(extra.max(initial=0))):
        totals += curves(periods * period + step) * (step < extra)
    return totals


def _refined(
    curves: Curve,
    first: IntArray,
    length: IntArray,
    period: int,
    whole: FloatArray,
    limits: FloatArray,
    survival: Curve | None = None,
) -> FloatArray:
    """Each row's sum over each span, from the rough sums `whole` and the largest errors to allow in them."""
    result, origin, points = np.zeros(whole.shape), np.arange(len(first)), 0
    while True:
        exact = length <= SHORTEST
        np.add.at(result.T, origin[exact], whole.T[exact])
        first, length, origin, whole = first[~exact], length[~exact], origin[~exact], whole[:, ~exact]
        if not first.size:
            return result
        points += 2 * first.size * NODES * period
        if points > MAX_POINTS:
            raise InputError("this search is too long and too uneven to sum. Raise rho, or give c > 0.")
        starts, lengths = np.append(first, first + length // 2), np.tile(length // 2, 2)
        halves = _span_sums(curves, starts, lengths, period)
        both = halves[:, : first.size] + halves[:, first.size :]
        error = np.abs(both - whole)
        if survival is not None:
            drop = survival(first * period - 1) - survival((first + length) * period - 1)
            error = np.maximum(error, np.abs(both.sum(axis=0) - drop) / 1000)
        rough = (error > limits[:, origin]).any(axis=0)
        np.add.at(result.T, origin[~rough], both.T[~rough])
        again = np.tile(rough, 2)
        first, length, whole = starts[again], lengths[again], halves[:, again]
        origin = np.tile(origin, 2)[again]


def _span_sums(curves: Curve, first: IntArray, length: IntArray, period: int) -> FloatArray:
    rules = [_rule(size) for size in length.tolist()]
    sizes = np.array([len(nodes) for nodes, _ in rules])
    periods = np.repeat(first, sizes) + np.concatenate([nodes for nodes, _ in rules])
    values, batch = [], max(1, BATCH_POINTS // period)
    for at in range(0, len(periods), batch):
        times = periods[at : at + batch, None] * period + np.arange(period)
        values.append(curves(times.ravel()).reshape(-1, *times.shape).sum(axis=2))
    weighted = np.hstack(values) * np.concatenate([weights for _, weights in rules])
    return np.add.reduceat(weighted, np.cumsum(sizes) - sizes, axis=1)


@cache
def _rule(length: int) -> tuple[IntArray, FloatArray]:
    """Times in 0 … length − 1, and weights that sum any polynomial of degree under NODES over all of them."""
    if length <= SHORTEST:
        return np.arange(length), np.ones(length)
    nodes = np.rint((length - 1) * np.sin(np.linspace(0, np.pi / 2, NODES)) ** 2).astype(np.int64)
    # Gauss's rule for equally spaced points, from the recurrence of the discrete Chebyshev polynomials.
    k = np.arange(1.0, NODES)
    places, vectors = np.linalg.eigh(np.diag(k * np.sqrt((1 - (k / length) ** 2) / (4 * k**2 - 1)), -1))
    moments = length * vectors[0] ** 2 @ chebvander(places, NODES - 1)
    return nodes, np.linalg.solve(chebvander((2.0 * nodes + 1) / length - 1, NODES - 1).T, moments)
