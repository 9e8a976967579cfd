"""Detects a picture that is shifted or bent against the maze.

`Places` fits the places that the tracks visit to the corridors, by a shift or a smooth bend, and
`picture_doubts` judges those fits. Places are complex numbers, in mm. Constants are in corridors, or shares.
"""

import math
from dataclasses import dataclass
from typing import Self

import numpy as np
from scipy.spatial import KDTree

from honeywalk.arrays import FloatArray
from honeywalk.lattice.locator import Locator
from honeywalk.study.maze import Maze
from honeywalk.study.types import Calibration
from honeywalk.tracks.qc.doubt import Doubt
from honeywalk.tracks.samples import Samples

Points = np.ndarray

# In corridors: a place farther than the first from a corridor has little weight in a fit, and one farther
# than the second is astray.
TOLERANCE, ASTRAY = 0.12, 0.4
# At most a few places are taken from each square of this side, in corridors, and a limited number in all.
GRAIN, MOST_IN_GRAIN, MOST_PLACES = 0.25, 4, 700
# The search over all shifts uses a raster and a blur of these sizes, in corridors, and keeps the best peaks.
RASTER, BLUR, MOST_CELLS, N_PEAKS = 0.125, 0.2, 2**21, 6
# A bend is fitted within this many corridors of the middle, then in ever wider windows. It may change the
# size of the tracks by at most the last share.
FIRST_WINDOW, WIDER, MOST_RESIZED = 3.0, 1.4, 0.15
# The powers of z and of its conjugate in a cubic bend.
POWERS = np.array([(i, degree - i) for degree in range(4) for i in range(degree + 1)])

# Tracks that cover fewer squares would fit somewhere in any maze. A bend has more freedom, so it needs more.
FEWEST_SQUARES, FEWEST_BENT_SQUARES = 40, 100
# The least shift worth reporting, in corridors; the least fall in misfit; the least share of places astray;
# and the difference within which two fits are equally good.
LEAST_MOVE, LEAST_GAIN, LEAST_ASTRAY, AS_GOOD = 0.1, 0.15, 0.02, 0.015
# Tracks share an origin if half of them, and at least this many, begin within this many corridors of it. Only
# the earliest starts are examined.
FEWEST_STARTS, ORIGIN_RADIUS, MOST_STARTS = 5, 0.4, 2000


@dataclass(frozen=True)
class Fit:
    """Where the places have been moved to. `misfit` is 0 if all lie on corridors, and 1 if none is near."""

    points: Points
    misfit: float
    astray: float


@dataclass(frozen=True)
class Places:
    """A sample of the places that the tracks visit, to be fitted to the corridors.

    `n_squares` counts the squares of half a corridor that the tracks cover.
    """

    points: Points
    locator: Locator
    n_squares: int

    @classmethod
    def of(cls, xy: FloatArray, locator: Locator) -> Self:
        """Takes only a few samples from each spot, so that the crowd at the nest does not dominate."""
        junctions, corridor_mm = locator.arena.xy, locator.arena.corridor_mm
        near = np.abs(xy - junctions.mean(axis=0)).max(axis=1) < 4 * np.ptp(junctions, axis=0).max()
        points = np.random.default_rng(0).permutation(xy[near, 0] + 1j * xy[near, 1])
        grain = np.round(points / (GRAIN * corridor_mm))
        order = np.argsort(grain, kind="stable")
        rank = np.arange(len(order)) - np.searchsorted(grain[order], grain[order])
        points = points[np.sort(order[rank < MOST_IN_GRAIN])]
        some = np.random.default_rng(0).permutation(points)[:MOST_PLACES]
        return cls(some, locator, n_squares(points, corridor_mm))

    @property
    def corridor_mm(self) -> float:
        return self.locator.arena.corridor_mm

    def fit(self, points: Points) -> Fit:
        away = self._misses(points)[0] / self.corridor_mm
        return Fit(points, float(_misfit(away).mean()), float(np.mean(away > ASTRAY)))

    def misfits(self, points: Points) -> FloatArray:
        return _misfit(self._misses(points)[0] / self.corridor_mm)

    def shift_mm(self, fit: Fit) -> complex:
        return complex(fit.points[0] - self.points[0])

    def keep_their_spread(self, fit: Fit) -> bool:
        """Whether a fit keeps the tracks' extent. Any tracks would fit if squeezed onto one corridor."""
        before, after = (n_squares(points, self.corridor_mm) for points in (self.points, fit.points))
        sizes = [
            np.linalg.svd([points.real, points.imag], compute_uv=False)
            for points in (self.points - self.points.mean(), fit.points - fit.points.mean())
        ]
        return after > 0.7 * before and bool((np.abs(sizes[1] / sizes[0] - 1) < MOST_RESIZED).all())

    def shifted(self, rough_mm: complex) -> Fit:
        """Fits the best shift near `rough_mm`."""
        return self.fit(
            self._pulled_to_corridors(self.points + rough_mm, np.ones((len(self.points), 1)), slice(None), 4)
        )

    def rough_shifts_mm(self) -> list[complex]:
        """The highest peaks of the correlation between the places and the corridors, over all shifts."""
        from scipy import fft, ndimage

        side_mm, (a, b) = RASTER * self.corridor_mm, self._corridors()
        lines = (a + np.linspace(0, 1, int(np.abs(b - a).max() / side_mm * 2) + 2)[:, None] * (b - a)).ravel()
        pad = int(3 * BLUR / RASTER)
        corners = [
            complex(points.real.min(), points.imag.min()) - pad * side_mm * (1 + 1j)
            for points in (lines, self.points)
        ]
        maze, seen = (
            np.rint([(points - corner).real / side_mm, (points - corner).imag / side_mm]).astype(int)
            for points, corner in zip((lines, self.points), corners, strict=True)
        )
        sizes = maze.max(axis=1) + pad
        shape = [fft.next_fast_len(int(n), real=True) for n in sizes + seen.max(axis=1)]
        if np.prod(shape) > MOST_CELLS:
            return []
        clear, counts = np.ones(sizes, dtype=bool), np.zeros(shape, dtype=np.float32)
        clear[*maze] = False
        np.add.at(counts, tuple(seen), 1)
        near = np.exp(-0.5 * (ndimage.distance_transform_edt(clear) * RASTER / BLUR) ** 2).astype(np.float32)
        merit = fft.irfft2(fft.rfft2(near, shape) * fft.rfft2(counts).conj(), shape)
        peaks = np.argwhere(
            (merit == ndimage.maximum_filter(merit, 5, mode="wrap")) & (merit > 0.8 * merit.max())
        )
        peaks = peaks[np.argsort(-merit[*peaks.T], kind="stable")[:N_PEAKS]]
        peaks = np.where(peaks >= sizes, peaks - shape, peaks)
        return [complex(*peak) * side_mm + corners[0] - corners[1] for peak in peaks]

    def straightened(self, start: Points) -> Fit:
        """Fits a cubic bend, outwards from the middle so that no part settles on the wrong corridor."""
        middle = start[np.abs(start - start.mean()).argmin()]
        away_mm = np.abs(start - middle)
        z = ((start - middle) / away_mm.max())[:, None]
        terms = z ** POWERS[:, 0] * z.conj() ** POWERS[:, 1]
        radius_mm = max(FIRST_WINDOW * self.corridor_mm, np.quantile(away_mm, 0.07))
        inner = away_mm <= radius_mm
        tries = [start + 0.45 * self.corridor_mm * way for way in (0, *np.exp(2j * np.pi * np.arange(6) / 6))]
        tries = [self._pulled_to_corridors(points, terms[:, :1], inner, 3) for points in tries]
        misfits = np.array([self.fit(points[inner]).misfit for points in tries])
        points = tries[np.flatnonzero(misfits <= misfits.min() + 0.02)[0]]
        while radius_mm < WIDER**2 * away_mm.max():
            points, radius_mm = (
                self._pulled_to_corridors(points, terms, away_mm <= radius_mm, 3),
                WIDER * radius_mm,
            )
        return self.fit(points)

    def _pulled_to_corridors(
        self, points: Points, terms: Points, rows: np.ndarray | slice, n_rounds: int
    ) -> Points:
        """Moves the points towards their corridors by a sum of `terms`, fitted to `rows`.

        The fit is iteratively reweighted least squares on the distances to the corridors.
        """
        terms = np.hstack([terms, 1j * terms])
        for _ in range(n_rounds):
            away_mm, way = self._misses(points[rows])
            weights = (1 + (away_mm / (2 * TOLERANCE * self.corridor_mm)) ** 2) ** -2
            design = (terms[rows] * way.conj()[:, None]).real
            # Damping keeps the terms that these rows barely constrain from growing without limit.
            moments = design.T @ (weights[:, None] * design) + 0.3 * np.eye(design.shape[1])
            points = points + terms @ np.linalg.solve(moments, (weights * away_mm) @ design)
        return points

    def _misses(self, points: Points) -> tuple[FloatArray, Points]:
        """Each point's distance to the nearest corridor, and the direction to it."""
        corridor = self.locator.nearest_corridors(np.column_stack([points.real, points.imag]), 1)[:, 0]
        a, b = self._corridors()[:, corridor]
        miss = a + np.clip(((points - a) / (b - a)).real, 0, 1) * (b - a) - points
        way = np.where(np.abs(miss) > 1e-9, miss, 1j * (b - a))
        return np.abs(miss), way / np.abs(way)

    def _corridors(self) -> Points:
        arena = self.locator.arena
        return (arena.xy @ [1, 1j])[arena.corridors.T]


def _misfit(corridors_away: FloatArray) -> FloatArray:
    return 1 - np.exp(-0.5 * (corridors_away / TOLERANCE) ** 2)


def n_squares(points: Points, corridor_mm: float) -> int:
    """How many squares of half a corridor the points cover."""
    return len(np.unique(np.round(2 * points / corridor_mm)))


@dataclass(frozen=True)
class Origin:
    """Where most tracks begin, or else where the first does. `to_nest_mm` leads from there to the nest."""

    to_nest_mm: complex
    shared: bool
    nest_radius_mm: float

    @classmethod
    def of(cls, samples: Samples, maze: Maze, nest_radius_mm: float) -> Self:
        first = samples.bounds[0]
        xy = samples.take(first[np.argsort(samples.time_s[first], kind="stable")[:MOST_STARTS]]).xy
        tree, radius_mm = KDTree(xy := np.clip(xy, -1e100, 1e100)), ORIGIN_RADIUS * maze.arena.corridor_mm
        n_near = tree.query_ball_point(xy, radius_mm, return_length=True)
        # Where many begin at the nest, a greater crowd elsewhere, as at the food, is no origin.
        by_nest = n_near * (np.hypot(*(xy - maze.arena.xy[maze.nest]).T) <= nest_radius_mm)
        n_near = by_nest if by_nest.max() >= n_near.max() / 4 else n_near
        place = np.median(xy[tree.query_ball_point(xy[n_near.argmax()], radius_mm)], axis=0)
        shared = bool(n_near.max() >= max(FEWEST_STARTS, len(xy) / 2))
        return cls(complex(*(maze.arena.xy[maze.nest] - place)), shared, nest_radius_mm)

    def at_nest(self, shift_mm: complex = 0) -> bool:
        return abs(self.to_nest_mm - shift_mm) <= self.nest_radius_mm


def picture_doubts(
    samples: Samples,
    shown_xy: FloatArray,
    maze: Maze,
    locator: Locator,
    nest_radius_mm: float,
    calibration: Calibration | None,
) -> list[Doubt]:
    """Raises a doubt if the picture is shifted or bent against the maze, or the nest is misplaced.

    `samples` must still include those off the maze, and `shown_xy` is an even selection of them.
    """
    if not len(samples) or (places := Places.of(shown_xy, locator)).n_squares < FEWEST_SQUARES:
        return []
    origin, now = Origin.of(samples, maze, nest_radius_mm), places.fit(places.points)
    elsewhere = origin.shared and not origin.at_nest()
    if now.misfit < LEAST_GAIN and now.astray < LEAST_ASTRAY and not elsewhere:
        return []
    shifted = _best_shift(places, now, origin)
    plain = shifted or now
    if plain.misfit > LEAST_GAIN and places.n_squares >= FEWEST_BENT_SQUARES:
        bent = places.straightened(plain.points)
        if closer(bent, plain) and bent.misfit < plain.misfit / 2 and places.keep_their_spread(bent):
            return [_bent(places, bent, now, calibration, len(samples))]
    if shifted:
        return [_shifted(places, shifted, now, origin, maze, calibration, len(samples))]
    if elsewhere and abs(origin.to_nest_mm) > nest_radius_mm + 2 * places.corridor_mm:
        x, y = maze.coordinates.from_mm(maze.arena.xy[maze.nest] - _pair(origin.to_nest_mm)) + 0.0
        sign = f"Most tracks begin at ({x:.5g}, {y:.5g}), {abs(origin.to_nest_mm):.0f} mm from the nest."
        remedy = f"If the animals come out there, set nest: [{x:.5g}, {y:.5g}]."
        return [Doubt("nest_place", sign, remedy, n_samples=len(samples), weight=abs(origin.to_nest_mm))]
    return []


def closer(new: Fit, old: Fit) -> bool:
    """Whether the new fit lies clearly closer to the corridors than the old one."""
    return old.misfit - new.misfit > max(LEAST_GAIN, old.misfit / 3)


def _best_shift(places: Places, now: Fit, origin: Origin) -> Fit | None:
    """The shift that best puts the tracks on the corridors, or None if no shift clearly helps.

    In a regular maze, shifts by whole cells fit equally well, so the maze's edges and the nest choose among
    them.
    """
    fits = [places.shifted(rough) for rough in (0, origin.to_nest_mm, *places.rough_shifts_mm())]
    best = min(fits, key=lambda fit: fit.misfit)
    good = [f for f in fits if f.misfit <= best.misfit + AS_GOOD and f.astray <= best.astray + AS_GOOD / 2]
    fit = min(good, key=lambda fit: abs(places.shift_mm(fit) - origin.to_nest_mm * origin.shared))
    if not origin.shared:
        fit = next(
            (
                candidate
                for candidate in good
                if origin.at_nest(places.shift_mm(candidate)) > origin.at_nest()
            ),
            fit,
        )
    shift_mm, corridor_mm = places.shift_mm(fit), places.corridor_mm
    homes, alone = origin.at_nest(shift_mm), all(abs(f.points[0] - fit.points[0]) < corridor_mm for f in good)
    if abs(shift_mm) < LEAST_MOVE * corridor_mm or (
        abs(shift_mm) > corridor_mm and origin.shared and not homes
    ):
        return None
    if closer(fit, now):
        return fit
    if now.astray >= LEAST_ASTRAY and fit.astray < now.astray / 4 and fit.misfit < now.misfit:
        return fit if (homes and not origin.at_nest()) or (alone and not origin.at_nest()) else None
    on_nest = abs(origin.to_nest_mm - shift_mm) < ORIGIN_RADIUS * corridor_mm
    return fit if origin.shared and not origin.at_nest() and on_nest else None


def _shifted(
    places: Places,
    fit: Fit,
    now: Fit,
    origin: Origin,
    maze: Maze,
    calibration: Calibration | None,
    n_samples: int,
) -> Doubt:
    shift_mm, coordinates = places.shift_mm(fit), maze.coordinates
    # A hundredth of a corridor is finer than the fit.
    digits = max(0, math.ceil(-math.log10(places.corridor_mm / coordinates.mm_per_unit / 100)))

    def written(*values: float) -> str:
        return ", ".join(f"{round(value, digits) + 0.0:.10g}" for value in values)

    offset, nest = coordinates.from_mm(_pair(-shift_mm)), coordinates.from_mm(maze.arena.xy[maze.nest])
    leaves = now.astray >= LEAST_ASTRAY and fit.astray < now.astray / 4
    signs = {
        f"begin {abs(origin.to_nest_mm):.0f} mm from the nest": origin.at_nest(shift_mm) > origin.at_nest(),
        "run beside the corridors" if closer(fit, now) else "leave the maze on one side": leaves
        or closer(fit, now),
    }
    seen = " and ".join(text for text, holds in signs.items() if holds)
    sign = f"The tracks {seen}, as if the picture had moved by ({written(*offset)})."
    if calibration:
        track_offset = np.linalg.solve(np.array(calibration.matrix)[:2].T, offset)
        remedy = (
            f"Add ({track_offset[0]:.4g}, {track_offset[1]:.4g}) to track_x and track_y of its landmarks in "
            "calibration.csv."
        )
    else:
        marks = np.round(nest, digits) + round(
            10 * places.corridor_mm / coordinates.mm_per_unit, digits
        ) * np.eye(3, 2, -1)
        rows = "; ".join(written(*(mark + np.round(offset, digits)), *mark) for mark in marks)
        remedy = f"Undo that with three rows of calibration.csv, whose track_x, track_y, x, y are: {rows}."
    if not leaves and not closer(fit, now):
        x, y = coordinates.from_mm(maze.arena.xy[maze.nest] - _pair(origin.to_nest_mm))
        radius_mm = 5 * math.ceil((abs(origin.to_nest_mm) + ORIGIN_RADIUS * places.corridor_mm) / 5)
        remedy += (
            f" If the picture is right, set nest: [{written(x, y)}], or nest_radius_mm: {radius_mm} if "
            "animals are only first seen there."
        )
    return Doubt("shifted", sign, remedy, n_samples=n_samples, weight=abs(shift_mm))


def _bent(places: Places, fit: Fit, now: Fit, calibration: Calibration | None, n_samples: int) -> Doubt:
    """Describes a bend by its largest component: a scale and turn, a tilted camera, or lens distortion."""
    move_mm, z = fit.points - places.points, places.points - places.points.mean()
    radius_mm = np.abs(z).max()
    z, flat = z / radius_mm, [z**0, z / radius_mm, z.conj() / radius_mm]

    def beyond(terms: list[Points]) -> tuple[float, Points]:
        sizes = np.linalg.lstsq(design := np.column_stack(terms), move_mm, rcond=None)[0]
        return float(np.sqrt(np.mean(np.abs(move_mm - design @ sizes) ** 2))), sizes / radius_mm

    tilted = [*flat, z**2, abs(z) ** 2]
    (past_flat_mm, linear), (past_tilt_mm, _) = beyond(flat), beyond(tilted)
    radial = beyond([*tilted, z * abs(z) ** 2])[1][-1].real
    most_mm = np.quantile(np.abs(move_mm), 0.98)
    sign = f"The tracks lie up to {most_mm:.0f} mm from their true places, as if "
    remedy = (
        "Set calibration: lens in study.yaml, and give nine or more landmarks in calibration.csv, at the "
        "corners, edges and middle of the maze."
    )
    if past_flat_mm < LEAST_MOVE * places.corridor_mm / 4:
        seen = 1 / (1 + linear[1])
        sign += (
            f"the picture were scaled by {abs(seen):.3f} and turned by {abs(np.degrees(np.angle(seen))):.1f}°"
        )
        sign += f", and stretched by {2 * abs(linear[2]):.0%}." if abs(linear[2]) > 0.005 else "."
        remedy = "Give landmarks at the four corners of the maze in calibration.csv."
    elif past_tilt_mm < past_flat_mm / 2 and abs(radial) < 0.015:
        sign += "the camera were tilted."
    else:
        way = "barrel" if radial > 0 else "pincushion"
        sign += f"seen through a lens with about {abs(radial):.0%} of {way} distortion."
    if calibration and calibration.lens:
        remedy = "Check the landmarks in calibration.csv, and add more at the edges of the maze."
    return Doubt("bent", sign, remedy, n_samples=n_samples, weight=now.misfit - fit.misfit)


def _pair(point: complex) -> FloatArray:
    return np.array([point.real, point.imag])
