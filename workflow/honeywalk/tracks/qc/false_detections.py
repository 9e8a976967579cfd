"""Finds tracks that follow no living animal: hands and shadows, specks of dust, and dead or stuck animals."""

import numpy as np
from scipy.spatial import KDTree
from scipy.special import gammainc

from honeywalk.arrays import FloatArray, IntArray
from honeywalk.tracks.qc.context import MEASURED_SAMPLES, MEND, Context, Finding
from honeywalk.tracks.samples import runs, without
from honeywalk.tracks.snapping import snap_to_nearest

HAND = (
    "Short tracks appear together, away from where animals enter the maze and from any track that was lost."
)
SPECK = "A track never gets anywhere."
STUCK = "A track ends in a stay far longer than any other."
# A hand gives several tracks that begin within this many steps or frames of each other, and are short.
TOGETHER_STEPS, TOGETHER_FRAMES, FEWEST_TOGETHER, LONGEST_HAND_S = 2, 3, 3, 90
# The chance of a false alarm in one experiment.
LEVEL = 0.001
# A stay keeps within this many corridors, or standard deviations of the noise, of one place. It continues
# through a few stray samples in a row.
STAY_CORRIDORS, STAY_NOISES, MOST_STRAYS = 0.3, 5, 3
# A stay is too long if it exceeds this multiple of the longest stay that ended in a move, and also the least
# times below. With too few stays to compare with, LEAST_ALONE_S applies.
LONGER, FEWEST_STAYS = 2.5, 10
LEAST_SPECK_S, LEAST_STUCK_S, LEAST_ALONE_S, LEAST_STEPS = 30, 60, 300, 30


def find_hands(context: Context) -> Finding | None:
    """Finds bursts of short tracks that appear together away from the nest, as a hand or a shadow gives."""
    time_s, (first, last) = context.samples.time_s, context.samples.bounds
    start_s, end_s = time_s[first], time_s[last]
    window_s = max(TOGETHER_STEPS * context.step_s, TOGETHER_FRAMES * context.motion.interval_s)
    short = np.flatnonzero(
        (end_s - start_s <= LONGEST_HAND_S) & (context.from_nest_mm(first) > context.nest_radius_mm)
    )
    short = short[np.argsort(start_s[short], kind="stable")]
    # Tracks that only continue others leave the number in view as it was, so most need no closer look.
    starts, ends = np.sort(start_s), np.sort(end_s)
    later, sooner = (
        np.searchsorted(starts, at, "right") - np.searchsorted(ends, at)
        for at in (start_s[short] + window_s, start_s[short] - window_s)
    )
    tracks = short[later - sooner >= FEWEST_TOGETHER - 1]
    tracks = tracks[context.are_new(tracks) | context.outnumber_the_lost(tracks)]
    if len(tracks) < FEWEST_TOGETHER:
        return None
    at_s, span_s = start_s[tracks], max(float(end_s.max()) - context.first_s, window_s)
    upto = np.searchsorted(at_s, at_s + window_s, "right")
    together = upto - np.arange(len(tracks))
    # This is the chance that so many would appear together, at the rate at which the other tracks appear.
    n_others = np.maximum(
        len(short) * context.are_new(short[:: 1 + len(short) // 2000]).mean() - together, 0.1
    )
    chance = (n_others + 1) * gammainc(np.maximum(together - 1, 1), n_others * window_s / span_s)
    bursts = np.flatnonzero((together >= FEWEST_TOGETHER) & (chance < LEVEL))
    if not len(bursts):
        return None
    tracks = np.unique(tracks[runs(bursts, upto[bursts] - 1)])
    # A track that begins and ends with the burst belongs to it, even if another was just lost nearby.
    spans_s = np.column_stack([start_s, end_s])
    tracks = np.sort(short[KDTree(spans_s[tracks]).query(spans_s[short], p=np.inf)[0] <= window_s / 2])
    return _dropped(context, "hand", HAND, "drop them", first[tracks], last[tracks])


def find_specks(context: Context) -> Finding | None:
    """Finds tracks that never leave one place, such as those of dust."""
    (first, last), time_s = context.samples.bounds, context.samples.time_s
    length_s, (tracks, begins) = time_s[last] - time_s[first], _long_last_stays(context)
    stays_s = _stays_s(context, tracks, begins)
    tracks = tracks[
        (begins == first[tracks]) & (length_s[tracks] > _too_long_s(context, stays_s, LEAST_SPECK_S))
    ]
    if len(stays_s) >= FEWEST_STAYS:
        tracks = np.union1d(tracks, _many_brief_specks(context, length_s, stays_s))
    return _dropped(context, "speck", SPECK, "drop it", first[tracks], last[tracks]) if len(tracks) else None


def _many_brief_specks(context: Context, length_s: FloatArray, stays_s: FloatArray) -> IntArray:
    """Finds brief, still tracks that continue no other, if the animals' stays cannot explain so many."""
    first, last = context.samples.bounds
    radius_mm = _stay_radius_mm(context)
    tracks = np.flatnonzero(np.abs(context.position(last) - context.position(first)) < radius_mm)
    # A track that begins in the midst of a stay sees only the rest of it.
    stays_s = np.sort(stays_s)
    longer, summed = np.searchsorted(stays_s, length_s), np.append(np.cumsum(stays_s[::-1])[::-1], 0)
    expected = float(((summed[longer] - length_s * (len(stays_s) - longer)) / summed[0])[length_s > 0].sum())
    too_many = 2 * expected + 5 * expected**0.5 + 5
    if len(tracks) <= too_many:
        return tracks[:0]
    tracks = tracks[context.are_new(tracks) & (context.from_nest_mm(first[tracks]) > context.nest_radius_mm)]
    tracks = tracks[_last_stay(context, tracks) == first[tracks]]
    lasting = np.count_nonzero(length_s[tracks] > 0)
    return tracks if lasting > too_many or len(tracks) - lasting > max(len(first) / 4, 20) else tracks[:0]


def find_stuck_animals(context: Context) -> Finding | None:
    """Finds tracks that end in a stay far longer than any from which an animal moved on."""
    time_s, (tracks, begins) = context.samples.time_s, _long_last_stays(context, LEAST_STUCK_S)
    if not len(tracks):
        return None
    last, stays_s = context.samples.bounds[1][tracks], _stays_s(context, tracks, begins)
    stuck = time_s[last] - time_s[begins] > _too_long_s(context, stays_s, LEAST_STUCK_S)
    if not stuck.any():
        return None
    return _dropped(
        context, "stuck", STUCK, "end the track where that stay begins", begins[stuck] + 1, last[stuck]
    )


def _dropped(
    context: Context, kind: str, sign: str, mending: str, first: IntArray, last: IntArray
) -> Finding:
    doubts = context.cases(kind, sign, f"{MEND} to {mending}.", first, last)
    return Finding(doubts, without(context.samples, first, last), first)


def _long_last_stays(context: Context, least_s: float = LEAST_SPECK_S) -> tuple[IntArray, IntArray]:
    """The tracks that end in a stay longer than `least_s`, and the rows at which those stays begin."""
    (first, last), time_s = context.samples.bounds, context.samples.time_s
    tracks = np.flatnonzero(time_s[last] - time_s[first] > least_s)
    begins = _last_stay(context, tracks)
    long = time_s[last[tracks]] - time_s[begins] > least_s
    return tracks[long], begins[long]


def _stays_s(context: Context, tracks: IntArray, begins: IntArray) -> FloatArray:
    """The lengths of a sample of the stays at a junction that ended in a move.

    Stays within the last stays of `tracks` are left out, since noise breaks a speck's stay into several long
    ones.
    """
    samples, some = context.samples, context.samples.stretches(MEASURED_SAMPLES, 5)
    visits = snap_to_nearest(some, context.locator, context.step_s, 0.4).visits
    from_s, ants = np.full(len(samples.ants.categories), np.inf), samples.ants.codes[samples.track[begins]]
    to_s = -from_s
    np.minimum.at(from_s, ants, samples.time_s[begins])
    np.maximum.at(to_s, ants, samples.time_s[samples.bounds[1][tracks]])
    ant, middle_s = some.ants.codes[visits.track], (visits.time_s + visits.end_s) / 2
    ended = (np.diff(visits.track, append=-1) == 0) & ((middle_s < from_s[ant]) | (middle_s > to_s[ant]))
    return np.maximum(visits.end_s - visits.time_s, context.step_s)[ended]


def _too_long_s(context: Context, stays_s: FloatArray, least_s: float) -> float:
    least_s = max(least_s if len(stays_s) >= FEWEST_STAYS else LEAST_ALONE_S, LEAST_STEPS * context.step_s)
    return max(LONGER * float(stays_s.max(initial=0)), least_s)


def _stay_radius_mm(context: Context) -> float:
    motion = context.motion
    return min(
        max(STAY_CORRIDORS * motion.corridor_mm, STAY_NOISES * motion.noise_mm), 0.7 * motion.corridor_mm
    )


def _last_stay(context: Context, tracks: IntArray) -> IntArray:
    """The row at which each track's last stay begins. A few stray samples do not end a stay."""
    first, last = (bound[tracks] for bound in context.samples.bounds)
    ending = np.maximum(last[:, None] - np.arange(7), first[:, None])
    centre = np.median(context.samples.x[ending], axis=1) + 1j * np.median(context.samples.y[ending], axis=1)
    begins, pending, reach, radius_mm = first.copy(), np.arange(len(tracks)), 64, _stay_radius_mm(context)
    # Most stays are short, so the search goes back from the end only as far as it must.
    while len(pending):
        low = np.maximum(last[pending] - reach, first[pending])
        rows, owner = runs(low, last[pending]), np.repeat(pending, last[pending] - low + 1)
        away = np.abs(context.position(rows) - centre[owner]) > radius_mm
        n_away, n = np.append(0, np.cumsum(away)), MOST_STRAYS + 1
        gone = np.flatnonzero((n_away[n:] - n_away[:-n] == n) & (owner[n - 1 :] == owner[: 1 - n])) + n - 1
        begins[owner[gone]] = np.minimum(rows[gone] + 1, last[owner[gone]])
        pending, reach = pending[(begins[pending] == first[pending]) & (low > first[pending])], reach * 8
    return begins
