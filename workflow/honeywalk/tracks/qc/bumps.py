"""Finds the moments at which the camera or the maze was bumped, and moves the tracks back.

The video is fitted to the corridors window by window, and a change in the best shift suggests a bump. Its
frame is where the fit changes and the tracks jump. It is kept only if the tracks on each side fit their own
shift clearly better than the other side's.

In wide corridors one animal can keep to one wall for a long time, which looks just like a shift. So the fit
alone is trusted only where tracks keep close to the centre lines, and elsewhere the tracks must jump.
Places and shifts are complex numbers, in mm.
"""

from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np

from honeywalk.arrays import FloatArray, IntArray
from honeywalk.lattice.locator import Locator
from honeywalk.study.maze import Coordinates
from honeywalk.tracks.qc.context import MEND
from honeywalk.tracks.qc.doubt import Doubt
from honeywalk.tracks.qc.picture import (
    AS_GOOD,
    LEAST_GAIN,
    LEAST_MOVE,
    Fit,
    Places,
    Points,
    closer,
    n_squares,
)
from honeywalk.tracks.samples import Samples

FITTED_SAMPLES, MOST_WINDOWS, FEWEST_IN_WINDOW = 12_000, 32, 100
# The squares of half a corridor that the tracks must cover in a window, and on each side of a bump. In a maze
# as small as a Y, these shares of all its squares will do.
WINDOW_SQUARES, WINDOW_SHARE = 12, 0.5
SIDE_SQUARES, SIDE_SHARE = 25, 0.7
# The frame of a bump is sought among this many samples. Frames are equally likely by the corridors alone if
# they differ by this many misplaced samples.
SEARCHED_SAMPLES, AS_LIKELY = 20_000, 4.0
# In a common leap, this share of the tracks move alike, by over a corridor and twice their long moves.
MOST_TRACKS, MOST_LEAPS = 0.8, 20
# Tracks keep close to the centre lines if their misfit is under this.
NARROW = 0.22
# Between two frames an animal may add this many corridors of its own to the picture's jump.
OWN_MOVE = 0.75
# A camera takes up to this long to come to rest.
SETTLING_S = 0.4
MOST_SUSPECTS, MOST_NAMED = 12, 5


@dataclass(frozen=True)
class Bump:
    """From `time_s` on, the tracks lie `jump_mm` from where they would have been.

    `steps_mm` are the moves of the tracks that cross that moment, and `spans_mm` their moves over a few
    frames. `by_leap` says that all tracks leap together, which is evidence where the corridors give none.
    """

    time_s: float
    jump_mm: complex
    steps_mm: Points
    spans_mm: Points
    by_leap: bool = False

    def is_seen(self, jump_mm: complex) -> bool:
        """Whether most of the tracks that cross this moment make this jump."""
        alike = np.abs(self.steps_mm - jump_mm) < abs(jump_mm) / 2
        return bool(alike.any() and alike.mean() >= 0.5)

    def is_refuted(self, jump_mm: complex, corridor_mm: float) -> bool:
        """Whether tracks cross this moment, and none makes anything like this jump."""
        misses_mm = np.abs(np.append(self.steps_mm, self.spans_mm) - jump_mm)
        return bool(len(misses_mm) and misses_mm.min() > max(abs(jump_mm) / 3, OWN_MOVE * corridor_mm))


@dataclass(frozen=True)
class Bumps:
    """A video's bumps, and the shift that mends each of the parts before, between and after them."""

    times_s: FloatArray
    shifts_mm: Points

    def __len__(self) -> int:
        return len(self.times_s)

    def undone(self, samples: Samples) -> Samples:
        if not len(self):
            return samples
        part = np.searchsorted(self.times_s, samples.time_s, "right")
        x, y = samples.x + self.shifts_mm.real[part], samples.y + self.shifts_mm.imag[part]
        return replace(samples, x=x, y=y)

    def doubts(self, samples: Samples, coordinates: Coordinates, mended: bool) -> list[Doubt]:
        """The shifts are given in mm, but along the study's own axes."""
        if not len(self):
            return []
        jumps_mm = -np.diff(self.shifts_mm)
        pairs = coordinates.from_mm(np.column_stack([jumps_mm.real, jumps_mm.imag])) * coordinates.mm_per_unit
        digits = int(np.abs(jumps_mm).min() < 5)
        cases = [
            f"at {time_s:.7g} s, by {x:g} and {y:g} mm"
            for time_s, (x, y) in zip(self.times_s, np.round(pairs, digits) + 0.0, strict=True)
        ]
        more = f", and {len(cases) - MOST_NAMED} more times" if len(cases) > MOST_NAMED else ""
        sign = (
            "The tracks do not keep their place against the maze. "
            f"The picture shifts {'; '.join(cases[:MOST_NAMED])} along x and y{more}."
        )
        moved = (self.shifts_mm != 0)[np.searchsorted(self.times_s, samples.time_s, "right")]
        span_s, remedy = self.times_s[[0, -1]].tolist(), f"{MEND} to move the tracks back."
        size_mm = float(np.abs(jumps_mm).max())
        return [
            Doubt(
                "bumped", sign, remedy, "", span_s[0], span_s[1], int(moved.sum()), size_mm, mended, len(self)
            )
        ]


def find_bumps(samples: Samples, locator: Locator) -> Bumps:
    """`samples` must still include those off the maze."""
    bumps: list[Bump] = []
    if len(samples) >= 2 * FEWEST_IN_WINDOW:
        video = _Video(samples, locator)
        bumps = video.suspected_bumps()
    while bumps:
        parts = video.parts(bumps)
        shifts_mm = _shifts_mm(parts, bumps)
        edges_s = [-np.inf, *(bump.time_s for bump in bumps), np.inf]
        doubtful = [
            i for i, bump in enumerate(bumps) if not video.shows(bump, parts[i : i + 2], shifts_mm[i : i + 2])
        ]
        if not doubtful:
            for i, bump in enumerate(bumps):
                if not bump.by_leap:
                    edges_s[i + 1] = video.bump_between(
                        edges_s[i], edges_s[i + 2], *shifts_mm[i : i + 2]
                    ).time_s
            # The part that lies best stays where it is. Whether even that one is shifted is judged later.
            return Bumps(np.array(edges_s[1:-1]), shifts_mm - shifts_mm[_best_placed(parts)])
        del bumps[min(doubtful, key=lambda i: abs(shifts_mm[i + 1] - shifts_mm[i]))]
    return Bumps(np.empty(0), np.zeros(1, complex))


class _Video:
    """An experiment's samples, with an even selection of them in order of time."""

    def __init__(self, samples: Samples, locator: Locator) -> None:
        self.samples, self.locator, self.corridor_mm = samples, locator, locator.arena.corridor_mm
        some = samples.thinned(FITTED_SAMPLES)
        junctions = locator.arena.xy
        near = np.abs(some.xy - junctions.mean(axis=0)).max(axis=1) < 4 * np.ptp(junctions, axis=0).max()
        order = np.flatnonzero(near)[np.argsort(some.time_s[near], kind="stable")]
        self.time_s, self.xy = some.time_s[order], some.xy[order]
        a, b = (junctions @ [1, 1j])[locator.arena.corridors[: 10 * SIDE_SQUARES].T]
        in_maze = n_squares((a + np.linspace(0, 1, 9)[:, None] * (b - a)).ravel(), self.corridor_mm)
        self.window_squares = min(WINDOW_SQUARES, WINDOW_SHARE * in_maze)
        self.side_squares = min(SIDE_SQUARES, SIDE_SHARE * in_maze)

    def places(self, from_s: float, to_s: float) -> Places:
        return Places.of(self.xy[slice(*np.searchsorted(self.time_s, [from_s, to_s]))], self.locator)

    def parts(self, bumps: list[Bump]) -> list[Places]:
        return [self.places(*span_s) for span_s in pairwise([-np.inf, *(b.time_s for b in bumps), np.inf])]

    def suspected_bumps(self) -> list[Bump]:
        if n_squares(self.xy @ [1, 1j], self.corridor_mm) < self.side_squares:
            return []
        leaps = [
            leap for leap in _common_leaps(self.samples, self.corridor_mm) if leap.time_s > self.time_s[0]
        ]
        bumps = []
        for opening, to_s in zip([None, *leaps], [*(leap.time_s for leap in leaps), np.inf], strict=True):
            bumps += [opening] if opening else []
            bumps += self._changes_of_fit(opening.time_s if opening else -np.inf, to_s)
        times_s = [bump.time_s for bump in bumps]
        # Each part needs a sample to be fitted by.
        rows = np.searchsorted(self.time_s, times_s)
        return [bumps[i] for i in np.unique(rows, return_index=True)[1] if 0 < rows[i] < len(self.time_s)]

    def _windows(self, from_s: float, to_s: float) -> list[tuple[float, float, Places]]:
        """Successive spans of time, each long enough for its tracks to be fitted."""
        first, last = np.searchsorted(self.time_s, [from_s, to_s])
        size = max(FEWEST_IN_WINDOW, len(self.time_s) // MOST_WINDOWS)
        windows = []
        for end_s in [*self.time_s[first + size : max(last - size // 2, 0) : size].tolist(), to_s]:
            if (places := self.places(from_s, end_s)).n_squares >= self.window_squares:
                windows.append((from_s, end_s, places))
                from_s = end_s
        return windows

    def _changes_of_fit(self, from_s: float, to_s: float) -> list[Bump]:
        windows = self._windows(from_s, to_s)
        if len(windows) < 2:
            return []
        misfits = np.array([places.fit(places.points).misfit for *_, places in windows])
        n_running = min(3, max(1, len(windows) // 2))
        narrow = np.convolve(misfits, np.ones(n_running) / n_running, "valid").min() < NARROW
        if misfits.max() < LEAST_GAIN or not (narrow or self._has_company()):
            return []
        nearby = [places.shifted(0) for *_, places in windows]
        usual = min(fit.misfit for fit in nearby)
        bumps: list[Bump] = []
        shift_mm, since_s = 0j, None
        for (start_s, end_s, places), fit in zip(windows, nearby, strict=True):
            now = places.fit(places.points + shift_mm)
            fits = [places.shifted(shift_mm), fit] if shift_mm else [fit]
            # The search over all shifts is slow, so it waits until the near ones have failed.
            if min(fit.misfit for fit in fits) > min(usual + LEAST_GAIN / 2, 3 * LEAST_GAIN):
                fits += map(places.shifted, places.rough_shifts_mm())
            best = _nearest_good(places, fits, shift_mm)
            if since_s is None:
                shift_mm = places.shift_mm(best) if closer(best, now) else 0j
            elif now.misfit - best.misfit > LEAST_GAIN * 2 / 3:
                bumps.append(self.bump_between(since_s, end_s, shift_mm, places.shift_mm(best)))
                shift_mm = places.shift_mm(best)
            since_s = max(start_s, bumps[-1].time_s) if bumps else start_s
        return [bump for bump in bumps if narrow or abs(bump.jump_mm) > LEAST_MOVE * self.corridor_mm][
            :MOST_SUSPECTS
        ]

    def _has_company(self) -> bool:
        """Whether two tracks ever run at once."""
        starts_s, ends_s = (np.sort(self.samples.time_s[rows]) for rows in self.samples.bounds)
        return bool((starts_s[1:] < ends_s[:-1]).any())

    def bump_between(self, from_s: float, to_s: float, before_mm: complex, after_mm: complex) -> Bump:
        """The frame from which the second shift fits, with the tracks' own jump there if any cross it."""
        samples, places = self.samples, self.places(from_s, to_s)
        rows = np.flatnonzero((samples.time_s >= from_s) & (samples.time_s < to_s))
        while True:
            some = rows[:: 1 + len(rows) // SEARCHED_SAMPLES]
            times_s, frame = np.unique(samples.time_s[some], return_inverse=True)
            points = _points(samples, some)
            worse = np.bincount(frame, places.misfits(points + before_mm) - places.misfits(points + after_mm))
            cost = np.cumsum(worse) - worse
            if len(some) == len(rows):
                break
            nearest = np.argpartition(np.abs(samples.time_s[rows] - times_s[cost.argmin()]), len(rows) // 8)
            rows = np.sort(rows[nearest[: len(rows) // 8]])
        crossing = (rows > 0) & (samples.track[rows] == samples.track[rows - 1])
        # Over a longer gap, an animal's own move would hide the picture's.
        crossing &= samples.time_s[rows] - samples.time_s[rows - 1] < 2.5 * samples.interval_s
        steps_mm, frame = (points - _points(samples, rows - 1))[crossing], frame[crossing]
        jump_mm = before_mm - after_mm
        # This is 1 for a step that equals the jump, and -1 for an animal at rest.
        likeness = (np.abs(steps_mm) - np.abs(steps_mm - jump_mm)) / max(abs(jump_mm), 1e-9)
        # In a regular maze the fit may be out by whole cells, so a leap in any direction counts as well.
        likeness[np.abs(steps_mm) > max(self.corridor_mm, abs(jump_mm))] = 1
        best = (cost - AS_LIKELY * np.bincount(frame, likeness, len(cost)).clip(0)).argmin()
        seen_mm, rows = steps_mm[frame == best], rows[crossing][frame == best]
        lag = int(SETTLING_S / samples.interval_s)
        early, late = np.maximum(rows - 1 - lag, 0), np.minimum(rows + lag, len(samples) - 1)
        whole = samples.track[early] == samples.track[late]
        spans_mm = (_points(samples, late) - _points(samples, early))[whole]
        return Bump(float(times_s[best]), _median(seen_mm) if len(seen_mm) else jump_mm, seen_mm, spans_mm)

    def shows(self, bump: Bump, sides: list[Places], shifts_mm: Points) -> bool:
        """Whether the tracks before and after a suspected bump bear it out."""
        jump_mm = shifts_mm[0] - shifts_mm[1]
        if abs(jump_mm) < LEAST_MOVE * self.corridor_mm or bump.is_refuted(jump_mm, self.corridor_mm):
            return False
        fits = [
            (places.fit(places.points + own_mm), places.fit(places.points + other_mm))
            for places, own_mm, other_mm in zip(sides, shifts_mm, shifts_mm[::-1], strict=True)
        ]
        if bump.by_leap:
            return all(own.misfit < other.misfit + LEAST_GAIN / 2 for own, other in fits)
        covered = sorted(places.n_squares for places in sides)
        return (
            covered[0] >= self.window_squares
            and covered[1] >= self.side_squares
            and all(closer(own, other) for own, other in fits)
            and (all(own.misfit < NARROW for own, _ in fits) or bump.is_seen(jump_mm))
        )


def _points(samples: Samples, rows: IntArray) -> Points:
    return np.clip(samples.x[rows], -1e100, 1e100) + 1j * np.clip(samples.y[rows], -1e100, 1e100)


def _median(points: Points) -> complex:
    return complex(np.median(points.real), np.median(points.imag))


def _common_leaps(samples: Samples, corridor_mm: float) -> list[Bump]:
    """The frames at which all tracks leap alike. Only this shows a bump by whole cells of a regular maze."""
    first, last = samples.bounds
    if len(first) < 2:
        return []
    some = samples.stretches(FITTED_SAMPLES)
    usual_mm = np.abs(np.diff(some.xy, axis=0)).max(axis=1)[np.diff(some.track) == 0]
    least_mm = max(corridor_mm, 2 * np.quantile(usual_mm, 0.95)) if len(usual_mm) else np.inf
    found = []
    for piece in samples.pieces():
        span = slice(piece.start, piece.stop + 1)
        far = np.maximum(np.abs(np.diff(samples.x[span])), np.abs(np.diff(samples.y[span]))) > least_mm
        found.append(np.flatnonzero(far & (np.diff(samples.track[span]) == 0)) + piece.start + 1)
    rows = np.concatenate(found)
    times_s, n_leaping = np.unique(samples.time_s[rows], return_counts=True)
    n_tracks = np.searchsorted(np.sort(samples.time_s[first]), times_s)
    n_tracks -= np.searchsorted(np.sort(samples.time_s[last]), times_s)
    needed, leaps = np.maximum(2, MOST_TRACKS * n_tracks), []
    for i in np.flatnonzero(n_leaping >= needed)[: 10 * MOST_LEAPS]:
        leaping = rows[samples.time_s[rows] == times_s[i]]
        steps_mm = _points(samples, leaping) - _points(samples, leaping - 1)
        jump_mm = _median(steps_mm)
        if abs(jump_mm) > least_mm and np.sum(np.abs(steps_mm - jump_mm) < least_mm / 2) >= needed[i]:
            leaps.append(Bump(float(times_s[i]), jump_mm, steps_mm, steps_mm, by_leap=True))
    return leaps if len(leaps) <= MOST_LEAPS else []


def _nearest_good(places: Places, fits: list[Fit], expected_mm: complex) -> Fit:
    """Of the fits that are about as good as the best, the one whose shift is nearest to that expected."""
    least = min(fit.misfit for fit in fits)
    good = [fit for fit in fits if fit.misfit <= least + 3 * AS_GOOD]
    nearest = min(good, key=lambda fit: abs(places.shift_mm(fit) - expected_mm))
    same = [fit for fit in good if abs(fit.points[0] - nearest.points[0]) < places.corridor_mm / 2]
    return min(same, key=lambda fit: fit.misfit)


def _best_placed(parts: list[Places]) -> int:
    """The first of the parts that lie best on the corridors as they are."""
    misfits = np.array([places.fit(places.points).misfit for places in parts])
    return int(np.flatnonzero(misfits <= misfits.min() + 3 * AS_GOOD)[0])


def _shifts_mm(parts: list[Places], bumps: list[Bump]) -> Points:
    """Fits each part's shift, outwards from the part that lies best, starting from the jump between them."""
    anchor, shifts_mm = _best_placed(parts), np.zeros(len(parts), complex)
    for i in [*range(anchor, len(parts)), *range(anchor - 1, -1, -1)]:
        places, expected_mm, starts_mm = parts[i], 0j, []
        if i != anchor:
            beside_mm = shifts_mm[i - 1 if i > anchor else i + 1]
            expected_mm = beside_mm + (-bumps[i - 1].jump_mm if i > anchor else bumps[i].jump_mm)
            starts_mm = [beside_mm]
        if places.n_squares >= WINDOW_SQUARES / 4:
            starts_mm += places.rough_shifts_mm()
        fits = [places.shifted(start_mm) for start_mm in (expected_mm, *starts_mm)]
        shifts_mm[i] = places.shift_mm(
            places.shifted(places.shift_mm(_nearest_good(places, fits, expected_mm)))
        )
    return shifts_mm
