"""Judges whether the tracks lie where the maze is, and if not, why."""

import math
from dataclasses import dataclass, replace

import numpy as np

from honeywalk.arrays import FloatArray, changes
from honeywalk.errors import warn
from honeywalk.lattice.locator import Locator
from honeywalk.lattice.routes import Corridors
from honeywalk.study.maze import Maze, extent
from honeywalk.tracks.matching.scales import Scales
from honeywalk.tracks.matching.viterbi import path_cost
from honeywalk.tracks.samples import Samples

# Tracks look randomly placed if their median distance to a corridor exceeds this share of that of random
# points.
LIKE_CHANCE = 0.7
# A correctly placed path costs less than these multiples of the cost of a typical displaced copy, and of the
# best copy.
MOST_OVER_TYPICAL, MOST_OVER_BEST = 0.6, 2.0
SCREENED_SAMPLES = 5000
_ANY_CAUSE = "the file is in pixels or another unit than the maze, an axis is flipped, or the camera moved"
_UNITS = {
    10.0: "the file is in cm and the maze in mm",
    0.1: "the file is in mm and the maze in cm",
    1000.0: "the file is in m and the maze in mm",
    0.001: "the file is in mm and the maze in m",
    25.4: "the file is in inches and the maze in mm",
}

# Lengths in these constants are in median corridors.
SQUARE = 0.5
WIDEST_SPREAD = 0.25
SHIFTS = (0.5, 1.0)
FACTORS = (0.8, 0.9, 1.1, 1.25)
JUDGED_SAMPLES = 1200
# Tracks that cover fewer squares than this fit somewhere in any maze.
FEWEST_SQUARES = 40


def chance_distance_mm(locator: Locator) -> float:
    """The median distance to the nearest corridor of points strewn evenly over the maze."""
    arena, rng = locator.arena, np.random.default_rng(0)
    points = rng.uniform(arena.xy.min(axis=0), arena.xy.max(axis=0), (4000, 2))
    points = points[locator.on_maze(*points.T)]
    return float(np.median(locator.corridor_distance(points))) if len(points) else np.nan


def placement_of(
    samples: Samples, maze: Maze, locator: Locator, snapping: str, source: str, quiet: bool = False
) -> float:
    """The cost of the tracks' path relative to shifted and scaled copies, with a warning if it is high.

    The result is NaN if placement was not judged: the tracks cover too little, or lie plainly on the
    corridors of a maze in which the nearest junction is right. `quiet` omits the warning, for a misplacement
    that has been reported already.
    """
    if not len(samples):
        return np.nan
    median_mm = float(np.median(locator.corridor_distance(samples.thinned(SCREENED_SAMPLES).xy)))
    like_chance = median_mm > LIKE_CHANCE * (chance_mm := chance_distance_mm(locator))
    if snapping == "nearest" and not like_chance:
        return np.nan
    found, remedy = judge_placement(samples, locator), "Check quality.png for a wrong scale, offset or flip."
    if quiet:
        return found.over_typical
    if found.over_best > MOST_OVER_BEST:
        x, y = maze.coordinates.from_mm(found.shift_mm) + 0.0
        change = (
            f"shifted by about ({x:.3g}, {y:.3g})" if found.factor == 1 else f"scaled by {found.factor:g}"
        )
        warn(f"{source}: the tracks would follow the corridors far better if {change}. {remedy}")
    elif found.over_typical > MOST_OVER_TYPICAL:
        warn(
            f"{source}: the tracks follow the corridors little better than shifted and scaled copies of "
            f"them, which looks like chance. {remedy}"
        )
    elif np.isnan(found.over_typical):
        if cause := _wrong_unit(samples, locator):
            warn(f"{source}: the tracks cover a small part of the maze, but would follow it well if {cause}.")
        elif snapping == "nearest":
            warn(
                f"{source}: the median distance to the nearest corridor is {median_mm:.1f} mm, which looks "
                f"like chance ({chance_mm:.1f} mm). {remedy}"
            )
    return found.over_typical


def _wrong_unit(samples: Samples, locator: Locator) -> str:
    """Names a mistake of units that would explain the tracks, or returns "".

    Tracks in too large a unit shrink to a spot, which may well lie on the maze.
    """
    for factor, cause in _UNITS.items():
        grown = replace(
            some := samples.stretches(20 * SCREENED_SAMPLES), x=some.x * factor, y=some.y * factor
        )
        on_maze = locator.on_maze(grown.x, grown.y)
        if (
            on_maze.mean() > 0.9
            and judge_placement(grown.take(on_maze), locator).over_typical < MOST_OVER_TYPICAL
        ):
            return f"{cause}. Give both in one unit"
    return ""


def off_maze_message(
    xy_mm: FloatArray, share: float, maze: Maze, locator: Locator, calibrated: bool, shift: str = ""
) -> str:
    """Explains why so many samples lie off the maze.

    `shift` describes a shift that would fit. A flipped honeycomb also fits when shifted, so flips are tried
    first.
    """
    xy, junctions = maze.coordinates.from_mm(xy_mm), maze.coordinates.from_mm(maze.arena.xy)
    mistake = "" if calibrated else _likely_cause(xy, junctions, maze, locator)
    if shift and not mistake:
        cause = shift
    elif calibrated:
        cause = "These are calibrated positions, so check this experiment's landmarks in calibration.csv."
    else:
        cause = (
            f"Likely cause: {mistake or _ANY_CAUSE}. Give the junctions in the tracks' "
            "coordinates, or map the tracks onto them with three landmarks in calibration.csv."
        )
    return (
        f"{share:.0%} of samples lie off the maze (the tracks span {extent(xy)}; the maze "
        f"{extent(junctions)}). {cause} To drop these samples and go on, raise max_off_maze in study.yaml."
    )


def _likely_cause(xy: FloatArray, junctions: FloatArray, maze: Maze, locator: Locator) -> str:
    """Names the simple mistake, if any, whose correction brings the tracks nearest to the corridors."""
    xy = xy[:: max(1, len(xy) // 2000)]
    across = junctions.min(axis=0) + junctions.max(axis=0)
    undone = {cause: xy * factor for factor, cause in _UNITS.items()}
    undone["x and y are swapped"] = xy[:, ::-1]
    for axis, name in enumerate("xy"):
        sign = np.where(np.arange(2) == axis, -1, 1)
        undone[f"the {name} axis is flipped"] = xy * sign
        undone[f"the {name} axis is flipped within the picture"] = xy * sign + across * (sign < 0)
    fits = {}
    for cause, points in undone.items():
        points = maze.coordinates.to_mm(points)
        # Shrunk far enough, any track fits beside one junction.
        spread_out = np.ptp(points, axis=0).max() > maze.arena.corridor_mm
        if spread_out and locator.on_maze(*points.T).mean() > 0.9:
            fits[cause] = float(np.median(locator.corridor_distance(points)))
    if fits and min(fits.values()) < LIKE_CHANCE * chance_distance_mm(locator):
        return min(fits, key=fits.__getitem__)
    return ""


@dataclass(frozen=True)
class Placement:
    """The path's cost relative to a typical displaced copy, and to the best copy.

    Both are NaN if the tracks cover too little. The best copy is shifted by `shift_mm`, or scaled by `factor`
    about the middle of the maze.
    """

    over_typical: float = math.nan
    over_best: float = math.nan
    shift_mm: tuple[float, float] = (0.0, 0.0)
    factor: float = 1.0


def judge_placement(samples: Samples, locator: Locator) -> Placement:
    """Tests whether the tracks follow the corridors better as they lie than when shifted or scaled.

    Wide corridors fill a maze, so distance from the centre lines alone cannot tell a right placement from a
    wrong one. But a wrong one also makes the path cross walls, which raises its cost.
    """
    corridor_mm, samples = locator.arena.corridor_mm, samples.stretches(100 * JUDGED_SAMPLES)
    scales = Scales.of(samples, locator)
    scales = replace(scales, spread_mm=min(scales.spread_mm, WIDEST_SPREAD * corridor_mm))
    square = samples.x // (SQUARE * corridor_mm) + 1j * (samples.y // (SQUARE * corridor_mm))
    # One sample for each square entered, so that neither a rest nor pacing to and fro counts for much.
    rows = np.flatnonzero(changes(square) | changes(samples.track))
    fresh = np.ones(len(rows), dtype=bool)
    for lag in (2, 3):
        fresh[lag:] &= square[rows[lag:]] != square[rows[:-lag]]
    if len(np.unique(square[rows])) < FEWEST_SQUARES:
        return Placement()
    moving, corridors = samples.take(rows[fresh]).stretches(JUDGED_SAMPLES), Corridors(locator.arena)
    middle = (locator.arena.xy.min(axis=0) + locator.arena.xy.max(axis=0)) / 2

    def cost(shift_mm: tuple[float, float], factor: float) -> float:
        x, y = (middle + factor * (moving.xy - middle) + shift_mm).T
        return path_cost(replace(moving, x=x, y=y), corridors, locator, scales)

    headings = [(east, north) for east in (-1, 0, 1) for north in (-1, 0, 1) if east or north]
    copies = [((size * corridor_mm * x, size * corridor_mm * y), 1.0) for size in SHIFTS for x, y in headings]
    copies += [((0.0, 0.0), factor) for factor in FACTORS]
    actual_cost, costs = cost((0.0, 0.0), 1.0), np.maximum([cost(*copy) for copy in copies], 1e-9)
    return Placement(
        actual_cost / float(np.median(costs)), actual_cost / float(costs.min()), *copies[costs.argmin()]
    )
