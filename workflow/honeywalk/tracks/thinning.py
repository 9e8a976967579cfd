"""Which rows of long tracks to keep for a replay: an even share, and all those next to a doubt."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Self

import numpy as np

from honeywalk.arrays import BoolArray, FloatArray, IntArray

MOST_SAMPLES = 400_000
# A row further than this many rows from any doubt is FAR.
AROUND = 100
FAR = AROUND + 1

# A doubt's ant (blank for all that are out), and its start and end in seconds, which may be NaN.
Span = tuple[str, float, float]


@dataclass(frozen=True)
class Thinning:
    """Keeps one row in `every`, and `around` rows on each side of a doubt: −1 for none.

    `every` is a power of two, so that thinning what was thinned is the same as thinning the whole.
    """

    every: int
    around: int

    @classmethod
    def to(cls, most: int, n_rows: int, near: IntArray) -> Self:
        """The thinning that keeps at most `most` of `n_rows`, and half as many again around the doubts."""
        within = np.cumsum(np.bincount(near[near < FAR]))
        every = 2 ** math.ceil(math.log2(max(n_rows / most, 1)))
        return cls(every, int((within <= most // 2).sum()) - 1)

    def keeps(self, row: IntArray, near: IntArray) -> BoolArray:
        """Which rows to keep. `row` counts from zero in the whole table.

        The last row is always kept, to show where the tracks end.
        """
        kept = (row & (self.every - 1) == 0) | (near <= self.around)
        kept[-1:] = True
        return kept


def nearness(names: Sequence[str], ant: IntArray, time_s: FloatArray, doubts: Iterable[Span]) -> IntArray:
    """Each row's distance, in rows, from the start or end of a doubt. Rows are sorted by `ant`, then time."""
    near = np.full(len(ant), FAR, np.int8)
    moments = {(name, at_s) for name, *ends_s in doubts for at_s in ends_s if math.isfinite(at_s)}
    if not moments:
        return near
    edges = np.searchsorted(ant, np.arange(len(names) + 1, dtype=ant.dtype))
    seen = np.flatnonzero(np.diff(edges))
    first_s, last_s = time_s[edges[seen]], time_s[edges[seen + 1] - 1]
    codes = {names[code]: [code] for code in seen.tolist()}
    for name, at_s in moments:
        for code in codes.get(name) or seen[(first_s <= at_s) & (at_s <= last_s)].tolist():
            ant_rows = slice(edges[code], edges[code + 1])
            n_rows = ant_rows.stop - ant_rows.start
            at = min(int(np.searchsorted(time_s[ant_rows], at_s)), n_rows - 1)
            rows = np.arange(max(at - AROUND, 0), min(at + FAR, n_rows))
            near[ant_rows][rows] = np.minimum(near[ant_rows][rows], np.abs(rows - at))
    return near
