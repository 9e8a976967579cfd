"""Tracks of things that are no living animal: hands and shadows, specks, and the dead."""

import numpy as np
from scipy.spatial import KDTree
from scipy.special import gammainc

from honeywalk.arrays import FloatArray, IntArray
from honeywalk.tracks.doubts.scene import MEASURED_SAMPLES, MEND, Finding, Scene
from honeywalk.tracks.samples import runs, without
from honeywalk.tracks.walked import by_nearest

HAND = "Short tracks appear together, away from the nest and from any track that was lost."
SPECK = "A track never gets anywhere."
STUCK = "A track ends in a stay far longer than any other."
TOGETHER_STEPS, TOGETHER_FRAMES, FEWEST_TOGETHER, LONGEST_HAND_S = 2, 3, 3, 90
# The chance of a false alarm in one experiment.
LEVEL = 0.001
# A stay is within this many corridors, or standard deviations of the noise, of one place.
STAY_CORRIDORS, STAY_NOISES, MOST_STRAYS = 0.3, 5, 3
# A stay is too long past this multiple of the longest that ended in a move, and these least times.
LONGER, FEWEST_STAYS = 2.5, 10
LEAST_SPECK_S, LEAST_STUCK_S, LEAST_ALONE_S, LEAST_STEPS = 30, 60, 300, 30


def hands(scene: Scene) -> Finding | None:
    time_s, (first, last) = scene.samples.time_s, scene.samples.bounds
    start_s, end_s = time_s[first], time_s[last]
    window_s = max(TOGETHER_STEPS * scene.step_s, TOGETHER_FRAMES * scene.pace.interval_s)
    short = np.flatnonzero(
        (end_s - start_s <= LONGEST_HAND_S) & (scene.from_nest_mm(first) > scene.nest_radius_mm)
    )
    short = short[np.argsort(start_s[short], kind="stable")]
    # Tracks that only continue others leave the number in view as it was, so most need no closer look.
    starts, ends = np.sort(start_s), np.sort(end_s)
    later, sooner = (
        np.searchsorted(starts, at, "right") - np.searchsorted(ends, at)
        for at in (start_s[short] + window_s, start_s[short] - window_s)
    )
    tracks = short[later - sooner >= FEWEST_TOGETHER - 1]
    tracks = tracks[scene.from_nowhere(tracks) | scene.outnumber_the_lost(tracks)]
    if len(tracks) < FEWEST_TOGETHER:
        return None
    at_s, span_s = start_s[tracks], max(float(end_s.max()) - scene.first_s, window_s)
    upto = np.searchsorted(at_s, at_s + window_s, "right")
    together = upto - np.arange(len(tracks))
    # Would that many appear together by chance, at the rate at which the others do?
    n_others = np.maximum(
        len(short) * scene.from_nowhere(short[:: 1 + len(short) // 2000]).mean() - together, 0.1
    )
    chance = (n_others + 1) * gammainc(np.maximum(together - 1, 1), n_others * window_s / span_s)
    bursts = np.flatnonzero((together >= FEWEST_TOGETHER) & (chance < LEVEL))
    if not len(bursts):
        return None
    tracks = np.unique(tracks[runs(bursts, upto[bursts] - 1)])
    # One that comes and goes with the others is of their kind, though a track was just lost near it.
    spans_s = np.column_stack([start_s, end_s])
    tracks = np.sort(short[KDTree(spans_s[tracks]).query(spans_s[short], p=np.inf)[0] <= window_s / 2])
    return _dropped(scene, "hand", HAND, "drop them", first[tracks], last[tracks])


def specks(scene: Scene) -> Finding | None:
    (first, last), time_s = scene.samples.bounds, scene.samples.time_s
    length_s, (tracks, begins) = time_s[last] - time_s[first], _long_last_stays(scene)
    stays_s = _stays_s(scene, tracks, begins)
    tracks = tracks[
        (begins == first[tracks]) & (length_s[tracks] > _too_long_s(scene, stays_s, LEAST_SPECK_S))
    ]
    if len(stays_s) >= FEWEST_STAYS:
        tracks = np.union1d(tracks, _many_brief_specks(scene, length_s, stays_s))
    return _dropped(scene, "speck", SPECK, "drop it", first[tracks], last[tracks]) if len(tracks) else None


def _many_brief_specks(scene: Scene, length_s: FloatArray, stays_s: FloatArray) -> IntArray:
    """Still tracks that come from nowhere, if they are far more than the animals' own stays would give."""
    first, last = scene.samples.bounds
    radius_mm = _stay_radius_mm(scene)
    tracks = np.flatnonzero(np.abs(scene.place(last) - scene.place(first)) < radius_mm)
    # A track that begins in the midst of a stay sees only the rest of it.
    stays_s = np.sort(stays_s)
    longer, summed = np.searchsorted(stays_s, length_s), np.append(np.cumsum(stays_s[::-1])[::-1], 0)
    expected = float(((summed[longer] - length_s * (len(stays_s) - longer)) / summed[0])[length_s > 0].sum())
    too_many = 2 * expected + 5 * expected**0.5 + 5
    if len(tracks) <= too_many:
        return tracks[:0]
    tracks = tracks[scene.from_nowhere(tracks) & (scene.from_nest_mm(first[tracks]) > scene.nest_radius_mm)]
    tracks = tracks[_last_stay(scene, tracks) == first[tracks]]
    lasting = np.count_nonzero(length_s[tracks] > 0)
    return tracks if lasting > too_many or len(tracks) - lasting > max(len(first) / 4, 20) else tracks[:0]


def stuck_animals(scene: Scene) -> Finding | None:
    time_s, (tracks, begins) = scene.samples.time_s, _long_last_stays(scene, LEAST_STUCK_S)
    if not len(tracks):
        return None
    last, stays_s = scene.samples.bounds[1][tracks], _stays_s(scene, tracks, begins)
    stuck = time_s[last] - time_s[begins] > _too_long_s(scene, stays_s, LEAST_STUCK_S)
    if not stuck.any():
        return None
    return _dropped(
        scene, "stuck", STUCK, "end the track where that stay begins", begins[stuck] + 1, last[stuck]
    )


def _dropped(scene: Scene, kind: str, sign: str, mending: str, first: IntArray, last: IntArray) -> Finding:
    doubts = scene.cases(kind, sign, f"{MEND} to {mending}.", first, last)
    return Finding(doubts, without(scene.samples, first, last), first)


def _long_last_stays(scene: Scene, least_s: float = LEAST_SPECK_S) -> tuple[IntArray, IntArray]:
    """The tracks that end in a stay longer than this, and the rows at which those begin."""
    (first, last), time_s = scene.samples.bounds, scene.samples.time_s
    tracks = np.flatnonzero(time_s[last] - time_s[first] > least_s)
    begins = _last_stay(scene, tracks)
    long = time_s[last[tracks]] - time_s[begins] > least_s
    return tracks[long], begins[long]


def _stays_s(scene: Scene, tracks: IntArray, begins: IntArray) -> FloatArray:
    """Some of the stays at a junction that ended in a move.

    Those within these tracks' last stays are left out: noise breaks up a speck's stay into long ones.
    """
    samples, some = scene.samples, scene.samples.stretches(MEASURED_SAMPLES, 5)
    visits = by_nearest(some, scene.locator, scene.step_s, 0.4).visits
    from_s, ants = np.full(len(samples.ants.categories), np.inf), samples.ants.codes[samples.track[begins]]
    to_s = -from_s
    np.minimum.at(from_s, ants, samples.time_s[begins])
    np.maximum.at(to_s, ants, samples.time_s[samples.bounds[1][tracks]])
    ant, middle_s = some.ants.codes[visits.track], (visits.time_s + visits.end_s) / 2
    ended = (np.diff(visits.track, append=-1) == 0) & ((middle_s < from_s[ant]) | (middle_s > to_s[ant]))
    return np.maximum(visits.end_s - visits.time_s, scene.step_s)[ended]


def _too_long_s(scene: Scene, stays_s: FloatArray, least_s: float) -> float:
    least_s = max(least_s if len(stays_s) >= FEWEST_STAYS else LEAST_ALONE_S, LEAST_STEPS * scene.step_s)
    return max(LONGER * float(stays_s.max(initial=0)), least_s)


def _stay_radius_mm(scene: Scene) -> float:
    pace = scene.pace
    return min(max(STAY_CORRIDORS * pace.corridor_mm, STAY_NOISES * pace.noise_mm), 0.7 * pace.corridor_mm)


def _last_stay(scene: Scene, tracks: IntArray) -> IntArray:
    """The row at which each track's last stay begins. It outlasts a few stray samples."""
    first, last = (own[tracks] for own in scene.samples.bounds)
    ending = np.maximum(last[:, None] - np.arange(7), first[:, None])
    centre = np.median(scene.samples.x[ending], axis=1) + 1j * np.median(scene.samples.y[ending], axis=1)
    begins, pending, reach, radius_mm = first.copy(), np.arange(len(tracks)), 64, _stay_radius_mm(scene)
    # Most stays are short, so the search goes back from the end only as far as it must.
    while len(pending):
        low = np.maximum(last[pending] - reach, first[pending])
        rows, owner = runs(low, last[pending]), np.repeat(pending, last[pending] - low + 1)
        away = np.abs(scene.place(rows) - centre[owner]) > radius_mm
        n_away, n = np.append(0, np.cumsum(away)), MOST_STRAYS + 1
        gone = np.flatnonzero((n_away[n:] - n_away[:-n] == n) & (owner[n - 1 :] == owner[: 1 - n])) + n - 1
        begins[owner[gone]] = np.minimum(rows[gone] + 1, last[owner[gone]])
        pending, reach = pending[(begins[pending] == first[pending]) & (low > first[pending])], reach * 8
    return begins
