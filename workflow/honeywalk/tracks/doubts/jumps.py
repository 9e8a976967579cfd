"""Moves that no animal made: outliers, swaps of identity, and ids that were given out again."""

from dataclasses import replace

import numpy as np
from scipy.spatial import KDTree

from honeywalk.arrays import FloatArray, IntArray
from honeywalk.tracks.doubts.scene import MEASURED_SAMPLES, MEND, NOISES, Finding, Scene
from honeywalk.tracks.linking import BRIEF_GAP_FRAMES, LONGEST_GAP_STEPS, SAME_ID_GAP_STEPS
from honeywalk.tracks.matching.outliers import outliers
from honeywalk.tracks.samples import Samples, cut_before, runs, without

OUT_AND_BACK = "A position leaps out and back, far faster than these animals move."
LASTING = "A track leaps far faster than these animals move and stays there, as when two identities swap."
REMEDY = f"{MEND} to drop such samples, and to cut or swap back such tracks."
REUSED = "After a long gap an id starts again at the nest or far away, as if given to another animal."
# In corridors: a smaller spike hardly changes a junction, and one farther off the corridors is no turn-round.
LEAST_SPIKE, OFF_CORRIDOR = 0.55, 0.1
# In steps at top speed: a spike that is sure by itself, one that is likely where others are sure, and the
# farthest move from the sample before a spike to the one after.
SURE_SPIKE, LIKELY_SPIKE, ACROSS = 1.8, 1.0, 1.3
FEWEST = 3


def out_and_back(scene: Scene) -> Finding | None:
    samples, pace = scene.samples, scene.pace
    wrong = np.zeros(len(samples), dtype=bool)
    if len(_leaps(scene)):
        wrong = outliers(samples, pace)
    spikes = _spikes(scene)
    wrong[spikes[~wrong[spikes - 1] & ~wrong[spikes + 1]]] = True
    if not wrong.any():
        return None
    edges = np.flatnonzero(np.diff(wrong, prepend=False, append=False))
    first, last = edges[::2], edges[1::2] - 1
    return Finding(
        scene.cases("jump", OUT_AND_BACK, REMEDY, first, last), without(samples, first, last), first
    )


def _leaps(scene: Scene) -> IntArray:
    rows = np.flatnonzero(scene.step_mm > scene.pace.farthest_mm(np.zeros(1))[0])
    return rows[scene.step_mm[rows] > scene.pace.farthest_mm(scene.elapsed_s(rows))]


def _spikes(scene: Scene) -> IntArray:
    """Single samples well off the line between their neighbours, if more are than turning round explains."""
    pace, step_mm = scene.pace, scene.step_mm
    least_mm = max(LEAST_SPIKE * pace.corridor_mm, NOISES * pace.noise_mm)
    rows = np.flatnonzero(step_mm[:-1] + step_mm[1:] > 2 * least_mm)
    before_s, after_s = scene.elapsed_s(rows), scene.elapsed_s(rows + 1)
    between = (scene.place(rows - 1) * after_s + scene.place(rows + 1) * before_s) / (before_s + after_s)
    size_mm = np.abs(scene.place(rows) - between)
    stride_mm = pace.top_mm_s * np.maximum(before_s, after_s)
    large = (size_mm > least_mm) & (size_mm > LIKELY_SPIKE * stride_mm / 2)
    # The sample beside a lasting jump is off that line too, but its neighbours are then far apart.
    across_mm = np.abs(scene.place(rows + 1) - scene.place(rows - 1))
    large &= across_mm < ACROSS * pace.top_mm_s * (before_s + after_s) + NOISES * pace.noise_mm
    rows, size_mm, stride_mm = rows[large], size_mm[large], stride_mm[large]
    # Of two in a row, the larger is the spike.
    beside = np.diff(rows) == 1
    lesser = np.append(beside & (size_mm[:-1] < size_mm[1:]), False) | np.append(
        False, beside & (size_mm[1:] <= size_mm[:-1])
    )
    rows, size_mm, stride_mm = (own[~lesser[: len(own)]] for own in (rows, size_mm, stride_mm))

    def off_mm(own: IntArray) -> FloatArray:
        return scene.locator.corridor_distance(scene.samples.take(own).xy)

    limit_mm = max(OFF_CORRIDOR * pace.corridor_mm, 5 * pace.spread_mm)
    off = off_mm(rows) > limit_mm
    off[off] = np.maximum(off_mm(rows[off] - 1), off_mm(rows[off] + 1)) < limit_mm
    sure = off | (size_mm > SURE_SPIKE * stride_mm + NOISES * pace.noise_mm)
    # Those that happen to land on a corridor are as large as the others, which are not sure by size alone.
    if np.count_nonzero(off & (size_mm < 2 * SURE_SPIKE * stride_mm)) >= max(FEWEST, len(rows) / 20):
        return rows[sure | (size_mm > LIKELY_SPIKE * stride_mm)]
    return rows[sure] if sure.sum() >= FEWEST else rows[:0]


def lasting_jumps(scene: Scene) -> Finding | None:
    rows = _leaps(scene)
    if not len(rows):
        return None
    mended = _swapped_back(scene, rows)
    return Finding(scene.cases("jump", LASTING, REMEDY, rows, rows), mended, rows, len(rows))


def _swapped_back(scene: Scene, rows: IntArray) -> Samples:
    """Cut at these rows. A piece that begins just where and when one other ends is joined to that."""
    samples, pace = cut_before(scene.samples, rows), scene.pace
    reach_mm = float(pace.farthest_mm(np.array(pace.interval_s))) / 1.5
    ends, starts = (
        np.column_stack(
            [
                samples.x[own],
                samples.y[own],
                (samples.time_s[rows] - scene.first_s) * reach_mm / (pace.interval_s / 2),
            ]
        )
        for own in (rows - 1, rows)
    )
    away, nearest = KDTree(ends).query(starts, k=2, distance_upper_bound=reach_mm)
    clear = away[:, 0] < away[:, 1] / 2
    clear &= np.bincount(nearest[clear, 0], minlength=len(rows) + 1)[nearest[:, 0]] == 1
    clear[clear] = samples.time_s[rows[nearest[clear, 0]] - 1] < samples.time_s[rows[clear]]
    if not clear.any():
        return samples
    root = np.arange(len(samples.ants))
    root[samples.track[rows[clear]]] = samples.track[rows[nearest[clear, 0]] - 1]
    while not np.array_equal(root, root[root]):
        root = root[root]
    first, last = samples.bounds
    order = np.lexsort((samples.time_s[first], root))
    joined = samples.take(runs(first[order], last[order]))
    return replace(joined, track=root.astype(np.int32)[joined.track])


def reused_ids(scene: Scene) -> Finding | None:
    pace = scene.pace
    # Two samples with a brief gap between them are one frame further apart than its missing frames.
    longest_s = max(SAME_ID_GAP_STEPS * scene.step_s, (BRIEF_GAP_FRAMES + 1) * pace.interval_s)
    rows = scene.after_gaps(longest_s)
    if not len(rows):
        return None
    gap_s, moved_mm = scene.elapsed_s(rows), scene.step_mm[rows]
    at_nest = scene.from_nest_mm(rows) <= scene.nest_radius_mm
    was_out = scene.from_nest_mm(rows - 1) > scene.nest_radius_mm + pace.corridor_mm
    usual_mm = np.maximum(_farthest_seen_mm(scene, gap_s), 2 * pace.corridor_mm)
    clear = (moved_mm > 2 * usual_mm) | (moved_mm > pace.farthest_mm(gap_s))
    clear |= at_nest & was_out & ((moved_mm > 1.2 * usual_mm) | (gap_s > LONGEST_GAP_STEPS * scene.step_s))
    # Once it is plain that ids are given out again, every restart at the nest is a new animal.
    if np.count_nonzero(at_nest & clear) >= FEWEST or (at_nest & was_out).sum() >= max(
        FEWEST + 1, was_out.sum() / 2
    ):
        clear |= at_nest
    if not len(rows := rows[clear]):
        return None
    doubts = scene.cases("reused_id", REUSED, f"{MEND} to cut the track there.", rows - 1, rows)
    return Finding(doubts, cut_before(scene.samples, rows), rows, len(rows))


def _farthest_seen_mm(scene: Scene, gap_s: FloatArray) -> FloatArray:
    """About the farthest that these animals get in such a time while they are in view."""
    some, interval_s = scene.samples.stretches(MEASURED_SAMPLES), scene.pace.interval_s
    place, lags = some.x + 1j * some.y, 2 ** np.ceil(np.log2(gap_s / interval_s)).astype(int)
    breaks = np.cumsum(
        (np.diff(some.track, prepend=-1) != 0) | (np.diff(some.time_s, prepend=0) > 3 * interval_s)
    )
    farthest_mm = np.full(len(gap_s), np.inf)
    for lag in np.unique(lags[lags < len(some)]):
        moved_mm = np.abs(place[lag:] - place[:-lag])[breaks[lag:] == breaks[:-lag]]
        if len(moved_mm) > 5 * lag:
            farthest_mm[lags == lag] = np.quantile(moved_mm, 0.995)
    return farthest_mm
