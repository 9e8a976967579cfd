"""A track as a path along the corridors: where it is, which junctions it passes, and where it breaks."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from honeywalk.arrays import BoolArray, FloatArray, IntArray, ShortArray
from honeywalk.lattice.locator import Locator
from honeywalk.lattice.routes import NONE, Corridors
from honeywalk.tracks.matching.scales import LONGEST_OUTLIER, SLACK, Scales, median_filtered, outliers
from honeywalk.tracks.matching.viterbi import cheapest_corridors
from honeywalk.tracks.samples import PIECE_ROWS, Samples

# A route is clearly the shortest if any other is this many times as long, and longer by the noise.
CLEARLY = 1.2
# An animal unseen for longer than it takes to walk this many corridors may have been anywhere.
LONGEST_GAP_CORRIDORS = 10
LONGEST_GAP_SAMPLES = 5
MOVES_AT_ONCE = 2**16


@dataclass(frozen=True)
class Passes:
    """Junctions that the path runs through just before sample `row`, in order.

    Each lies `after_mm` along a route of `route_mm` from the sample before.
    """

    row: IntArray
    junction: IntArray
    after_mm: FloatArray
    route_mm: FloatArray


@dataclass(frozen=True)
class Path:
    """Tracks as positions along corridors.

    `matched` marks the given samples that lie on the path, and the other arrays have a row for each of those.
    `joined` says that the route from the sample before is known.
    """

    matched: BoolArray
    track: IntArray
    time_s: FloatArray
    corridor: IntArray
    along_mm: ShortArray
    joined: BoolArray
    passes: Passes
    corridors: Corridors
    scales: Scales

    @property
    def breaks(self) -> IntArray:
        """The rows at which a track goes on without a known way from the row before."""
        return np.flatnonzero(~self.joined[1:] & (self.track[1:] == self.track[:-1])) + 1


def match_to_corridors(given: Samples, locator: Locator) -> Path:
    """Matches samples to a connected path along the corridors. They must all lie on the maze."""
    corridors, scales = Corridors(locator.arena), Scales.of(given, locator)
    matched = ~outliers(given, scales)
    samples = given.take(matched)
    del given
    samples = median_filtered(samples, scales)
    scales = scales.with_jitter_of(samples)
    corridor = cheapest_corridors(samples, corridors, locator, scales)
    along_mm, near = np.empty(len(samples), dtype=np.float32), np.empty(len(samples), dtype=bool)
    for rows in samples.pieces():
        along_mm[rows], away_mm = corridors.project(corridor[rows], samples.x[rows], samples.y[rows])
        near[rows] = away_mm <= max(SLACK * scales.spread_mm, scales.corridor_mm / 2)
    no_passes = Passes(*np.empty((2, 0), np.int32), *np.empty((2, 0), np.float32))
    joined = np.zeros(len(samples), dtype=bool)
    path = Path(
        matched, samples.track, samples.time_s, corridor, along_mm, joined, no_passes, corridors, scales
    )
    del samples, corridor, along_mm
    path = _joined_up(_keep(path, near))
    # With lone samples out of the way, their neighbours may connect.
    return _joined_up(_keep(path, ~_stranded(path.track, path.joined)))


def _keep(path: Path, kept: BoolArray) -> Path:
    """The path with only the `kept` samples. Those left out must not be joined to any other."""
    if kept.all():
        return path
    matched = path.matched.copy()
    matched[path.matched] = kept
    passes = replace(
        path.passes, row=path.passes.row - np.searchsorted(np.flatnonzero(~kept), path.passes.row)
    )
    columns = {
        name: getattr(path, name)[kept] for name in ("track", "time_s", "corridor", "along_mm", "joined")
    }
    return replace(path, matched=matched, passes=passes, **columns)


def _stranded(track: IntArray, joined: BoolArray) -> BoolArray:
    """Lone samples that connect to nothing, in a track that has a path elsewhere."""
    alone = ~joined & ~np.append(joined[1:], False)
    rows = np.flatnonzero(alone)
    has_path = np.zeros(track.max(initial=0) + 1, dtype=bool)
    has_path[track[joined]] = True
    alone[rows] = has_path[track[rows]]
    return alone


def _joined_up(path: Path) -> Path:
    """Joins each sample to the one before, wherever the route between them is known."""
    scales, joined, time_s = path.scales, path.joined.copy(), path.time_s
    walking_s = LONGEST_GAP_CORRIDORS * scales.corridor_mm / scales.speed_mm_s
    longest_s, turns = max(walking_s, LONGEST_GAP_SAMPLES * scales.interval_s), [np.empty(0, int)]
    # An animal that was seen off the corridors for a while did not walk along them.
    lost = np.flatnonzero(~path.matched)
    after, n_lost = np.unique(lost - np.arange(len(lost)), return_counts=True)
    open_rows = np.append(~joined, False)
    open_rows[after[n_lost > LONGEST_OUTLIER]] = False
    for first in range(1, len(joined), PIECE_ROWS):
        now = slice(first, min(first + PIECE_ROWS, len(joined)))
        before = slice(now.start - 1, now.stop - 1)
        elapsed_s = time_s[now] - time_s[before]
        possible = open_rows[now] & (path.track[now] == path.track[before]) & (elapsed_s <= longest_s)
        same = path.corridor[now] == path.corridor[before]
        near = np.abs(path.along_mm[now] - path.along_mm[before]) <= scales.farthest_mm(elapsed_s)
        joined[now] |= possible & same & near
        turns.append(np.flatnonzero(possible & ~same) + first)
    # Batches go by corridor, so that routes from each are searched once.
    rows, found = np.concatenate(turns), [path.passes]
    batch = (path.corridor[rows - 1] * ((len(rows) // MOVES_AT_ONCE + 1) / len(path.corridors))).astype(
        np.int16
    )
    for number in np.flatnonzero(np.bincount(batch)):
        found.append(_passes(path, rows[batch == number]))
        joined[found[-1].row] = True
    columns = [
        np.concatenate(arrays) for arrays in zip(*(vars(passes).values() for passes in found), strict=True)
    ]
    order = np.argsort(columns[0], kind="stable")
    return replace(path, joined=joined, passes=Passes(*(column[order] for column in columns)))


def _passes(path: Path, rows: IntArray) -> Passes:
    """The junctions passed at each change of corridor whose route is plausible and clearly the shortest."""
    corridors, scales, along_mm = path.corridors, path.scales, path.along_mm
    farthest_mm = scales.farthest_mm(path.time_s[rows] - path.time_s[rows - 1])
    first, second, length_mm = path.corridor[rows - 1], path.corridor[rows], corridors.length_mm
    pair, pairs = pd.factorize(first.astype(np.int64) * len(corridors) + second)
    most_mm = np.zeros(len(pairs))
    np.maximum.at(most_mm, pair, CLEARLY * farthest_mm + scales.spread_mm)
    links = corridors.links(pairs // len(corridors), pairs % len(corridors), most_mm, traced=True)
    out_mm = np.column_stack([length_mm[first] - along_mm[rows - 1], along_mm[rows - 1]])
    into_mm = np.column_stack([along_mm[rows], length_mm[second] - along_mm[rows]])
    ends_mm = out_mm[:, :, None] + into_mm[:, None, :]
    totals = np.hstack([(ends_mm + mm[pair]).reshape(-1, 4) for mm in (links.shortest_mm, links.rival_mm)])
    each, best = np.arange(len(rows)), totals.argmin(axis=1)
    route_mm = totals[each, best]
    totals[each, best] = np.inf
    known = (route_mm <= farthest_mm) & (
        totals.min(axis=1, initial=np.inf) > CLEARLY * route_mm + scales.spread_mm
    )

    out, into = np.divmod(best[known], 2)
    ways = links.between[pair[known], out, into]
    move, place = np.nonzero(ways != NONE)
    way = ways[move, place]
    # Each way's junction lies beyond the ways before it in the same move.
    beyond_mm = np.cumsum(length_mm[way >> 1]) - length_mm[way >> 1]
    after_mm = out_mm[known, out][move] + beyond_mm - beyond_mm[np.searchsorted(move, move)]
    return Passes(
        rows[known][move].astype(np.int32),
        corridors.tail[way].astype(np.int32),
        after_mm.astype(np.float32),
        route_mm[known][move].astype(np.float32),
    )
