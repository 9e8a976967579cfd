"""Finds moves that no animal made: outliers, swaps of identity, reused ids and held positions."""

from dataclasses import replace

import numpy as np
from scipy.spatial import KDTree

from honeywalk.arrays import FloatArray, IntArray
from honeywalk.tracks.linking import BRIEF_GAP_FRAMES, LONGEST_GAP_STEPS, SAME_ID_GAP_STEPS
from honeywalk.tracks.matching.scales import outliers
from honeywalk.tracks.qc.context import MEASURED_SAMPLES, MEND, NOISES, Context, Finding
from honeywalk.tracks.samples import Samples, cut_before, runs, without

OUT_AND_BACK = "A position leaps out and back, far faster than these animals move."
LASTING = "A track leaps far faster than these animals move and stays there, as when two identities swap."
JUMP_REMEDY = f"{MEND} to drop such samples, and to cut or swap back such tracks."
REUSED = (
    "After a long gap an id reappears where animals enter the maze, or far away, as if given to another "
    "animal."
)
# A spike is one sample out of line with its neighbours. Under the first limit, in corridors, it hardly
# changes a junction. Beyond the second from any corridor, it cannot be an animal turning round.
LEAST_SPIKE, OFF_CORRIDOR = 0.55, 0.1
# These are in frames' travel at top speed: the size of a spike that is certain by itself, that of one that is
# likely where others are certain, and the farthest move from the sample before a spike to the one after.
SURE_SPIKE, LIKELY_SPIKE, ACROSS = 1.8, 1.0, 1.3
FEWEST = 3

HELD = "A position is repeated exactly and then jumps, as when a tracker fills lost frames with the last one."
HELD_REMEDY = f"{MEND} to treat them as lost, or export lost frames as blanks."
# The jump that ends a held position is at least this many times the top speed.
HOLD_JUMP_SPEEDS = 1.6
FEWEST_HOLDS = 3
# Repeats must end in such a jump this many times as often as other moves are that long.
MORE_OFTEN = 5


def find_outliers(context: Context) -> Finding | None:
    """Finds samples that leap away from a track which then continues from where it was."""
    samples, motion = context.samples, context.motion
    wrong = np.zeros(len(samples), dtype=bool)
    if len(_leaps(context)):
        wrong = outliers(samples, motion)
    spikes = _spikes(context)
    wrong[spikes[~wrong[spikes - 1] & ~wrong[spikes + 1]]] = True
    if not wrong.any():
        return None
    edges = np.flatnonzero(np.diff(wrong, prepend=False, append=False))
    first, last = edges[::2], edges[1::2] - 1
    return Finding(
        context.cases("jump", OUT_AND_BACK, JUMP_REMEDY, first, last), without(samples, first, last), first
    )


def _leaps(context: Context) -> IntArray:
    """The rows that are reached by a move too fast for these animals."""
    rows = np.flatnonzero(context.step_mm > context.motion.farthest_mm(np.zeros(1))[0])
    return rows[context.step_mm[rows] > context.motion.farthest_mm(context.elapsed_s(rows))]


def _spikes(context: Context) -> IntArray:
    """Finds single samples well off the line between their neighbours, beyond what turning explains."""
    motion, step_mm = context.motion, context.step_mm
    least_mm = max(LEAST_SPIKE * motion.corridor_mm, NOISES * motion.noise_mm)
    rows = np.flatnonzero(step_mm[:-1] + step_mm[1:] > 2 * least_mm)
    before_s, after_s = context.elapsed_s(rows), context.elapsed_s(rows + 1)
    between = (context.position(rows - 1) * after_s + context.position(rows + 1) * before_s) / (
        before_s + after_s
    )
    size_mm = np.abs(context.position(rows) - between)
    stride_mm = motion.top_mm_s * np.maximum(before_s, after_s)
    large = (size_mm > least_mm) & (size_mm > LIKELY_SPIKE * stride_mm / 2)
    # The sample beside a lasting jump is off that line too, but its neighbours are then far apart.
    across_mm = np.abs(context.position(rows + 1) - context.position(rows - 1))
    large &= across_mm < ACROSS * motion.top_mm_s * (before_s + after_s) + NOISES * motion.noise_mm
    rows, size_mm, stride_mm = rows[large], size_mm[large], stride_mm[large]
    # Of two in a row, the larger is the spike.
    beside = np.diff(rows) == 1
    lesser = np.append(beside & (size_mm[:-1] < size_mm[1:]), False) | np.append(
        False, beside & (size_mm[1:] <= size_mm[:-1])
    )
    rows, size_mm, stride_mm = (values[~lesser[: len(values)]] for values in (rows, size_mm, stride_mm))

    def off_mm(at: IntArray) -> FloatArray:
        return context.locator.corridor_distance(context.samples.take(at).xy)

    limit_mm = max(OFF_CORRIDOR * motion.corridor_mm, 5 * motion.spread_mm)
    off = off_mm(rows) > limit_mm
    off[off] = np.maximum(off_mm(rows[off] - 1), off_mm(rows[off] + 1)) < limit_mm
    sure = off | (size_mm > SURE_SPIKE * stride_mm + NOISES * motion.noise_mm)
    # If many spikes off the corridors are too small to be certain by size alone, then spikes of that size
    # which happen to land on a corridor are false too.
    if np.count_nonzero(off & (size_mm < 2 * SURE_SPIKE * stride_mm)) >= max(FEWEST, len(rows) / 20):
        return rows[sure | (size_mm > LIKELY_SPIKE * stride_mm)]
    return rows[sure] if sure.sum() >= FEWEST else rows[:0]


def find_lasting_jumps(context: Context) -> Finding | None:
    """Finds leaps after which a track stays in the new place, as when two identities swap."""
    rows = _leaps(context)
    if not len(rows):
        return None
    mended = _swapped_back(context, rows)
    return Finding(context.cases("jump", LASTING, JUMP_REMEDY, rows, rows), mended, rows, len(rows))


def _swapped_back(context: Context, rows: IntArray) -> Samples:
    """Cuts the tracks at these rows, and joins each piece to one that ends just where and when it begins."""
    samples, motion = cut_before(context.samples, rows), context.motion
    reach_mm = float(motion.farthest_mm(np.array(motion.interval_s))) / 1.5
    ends, starts = (
        np.column_stack(
            [
                samples.x[side],
                samples.y[side],
                (samples.time_s[rows] - context.first_s) * reach_mm / (motion.interval_s / 2),
            ]
        )
        for side in (rows - 1, rows)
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


def find_reused_ids(context: Context) -> Finding | None:
    """Finds long gaps after which an id starts again at the nest or far away, as another animal."""
    motion = context.motion
    # Two samples with a brief gap between them are one frame further apart than its missing frames.
    longest_s = max(SAME_ID_GAP_STEPS * context.step_s, (BRIEF_GAP_FRAMES + 1) * motion.interval_s)
    rows = context.after_gaps(longest_s)
    if not len(rows):
        return None
    gap_s, moved_mm = context.elapsed_s(rows), context.step_mm[rows]
    at_nest = context.from_nest_mm(rows) <= context.nest_radius_mm
    was_out = context.from_nest_mm(rows - 1) > context.nest_radius_mm + motion.corridor_mm
    usual_mm = np.maximum(_farthest_seen_mm(context, gap_s), 2 * motion.corridor_mm)
    clear = (moved_mm > 2 * usual_mm) | (moved_mm > motion.farthest_mm(gap_s))
    clear |= at_nest & was_out & ((moved_mm > 1.2 * usual_mm) | (gap_s > LONGEST_GAP_STEPS * context.step_s))
    # Once it is plain that ids are given out again, every restart at the nest is a new animal.
    if np.count_nonzero(at_nest & clear) >= FEWEST or (at_nest & was_out).sum() >= max(
        FEWEST + 1, was_out.sum() / 2
    ):
        clear |= at_nest
    if not len(rows := rows[clear]):
        return None
    doubts = context.cases("reused_id", REUSED, f"{MEND} to cut the track there.", rows - 1, rows)
    return Finding(doubts, cut_before(context.samples, rows), rows, len(rows))


def _farthest_seen_mm(context: Context, gap_s: FloatArray) -> FloatArray:
    """Estimates the farthest that these animals get in each of these times while they are in view."""
    some, interval_s = context.samples.stretches(MEASURED_SAMPLES), context.motion.interval_s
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


def find_held_positions(context: Context) -> Finding | None:
    """Finds lost frames that the tracker filled with the last position.

    Exact repeats are natural in whole pixels or without noise, so the evidence is the jumps that end them.
    """
    samples, motion, step_mm = context.samples, context.motion, context.step_mm
    first, after = _repeats(context)
    if not len(first):
        return None
    fast_mm = (
        max(HOLD_JUMP_SPEEDS * motion.top_mm_s * motion.interval_s, motion.corridor_mm / 2)
        + NOISES * motion.noise_mm / 2
    )
    rows = np.flatnonzero(step_mm > fast_mm)
    rows = rows[context.elapsed_s(rows) < 1.5 * motion.interval_s]
    # A step that is undone at once is an outlier, whatever came before it.
    onward = np.minimum(rows + 1, len(samples) - 1)
    lasts = np.abs(context.position(onward) - context.position(rows - 1)) > np.maximum(
        step_mm[rows] / 2, step_mm[onward]
    )
    lasts &= np.abs(context.position(rows) - context.position(np.maximum(rows - 2, 0))) > step_mm[rows] / 2
    rows = rows[lasts]
    # An animal that was held cannot have gone farther than it walks in that time.
    jumps = np.isin(after, rows)
    ends = after[jumps]
    jumps[jumps] = step_mm[ends] <= motion.farthest_mm(
        samples.time_s[ends] - samples.time_s[first[jumps] - 1]
    )
    n_repeats = int((after - first).sum())
    usual = (len(rows) - jumps.sum()) / max(len(samples) - n_repeats - len(first), 1)
    if jumps.sum() < max(FEWEST_HOLDS, MORE_OFTEN * usual * len(first)):
        return None
    # Where a resting animal's position never repeats, every repeat is a hold.
    if _rests_are_noisy(context):
        whole_track = np.isnan(step_mm[first - 1]) & np.isin(after - 1, samples.bounds[1])
        jumps |= ~whole_track
    first, last = first[jumps], after[jumps] - 1
    unseen = np.column_stack([samples.x[first], samples.y[first], samples.time_s[first]])
    return Finding(
        context.cases("held", HELD, HELD_REMEDY, first, last), without(samples, first, last), first, 0, unseen
    )


def _repeats(context: Context) -> tuple[IntArray, IntArray]:
    """The first row of each run of repeats, and the row after it. One stray sample does not end a run."""
    step_mm, same = context.step_mm, context.step_mm == 0
    edges = np.flatnonzero(np.diff(same, prepend=False, append=False))
    strays = np.concatenate([edges[1::2], edges[::2] - 2])
    strays = strays[(strays > 0) & (strays < len(same) - 1)]
    strays = strays[(step_mm[strays] > 0) & (step_mm[strays] == step_mm[strays + 1])]
    if len(strays := strays[context.position(strays - 1) == context.position(strays + 1)]):
        same[strays] = same[strays + 1] = True
        edges = np.flatnonzero(np.diff(same, prepend=False, append=False))
    return edges[::2], edges[1::2]


def _rests_are_noisy(context: Context) -> bool:
    """Whether steps the size of the noise are common, and the smallest possible ones rare."""
    steps_mm = context.step_mm[:: 1 + len(context.step_mm) // 200_000]
    steps_mm = steps_mm[steps_mm > 0]
    small = steps_mm[steps_mm < 4 * context.motion.noise_mm]
    return len(small) > len(steps_mm) / 4 and bool(np.mean(small < 1.5 * small.min()) < 0.2)
