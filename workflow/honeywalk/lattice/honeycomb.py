"""A regular honeycomb in the plane, and the part of it that belongs to the maze.

Points are complex numbers, x + iy. Tracks cannot tell a corridor that nobody walked from one that is not
there, so the user chooses where the walls are.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components
from scipy.spatial import ConvexHull, KDTree

from honeywalk.arrays import BoolArray, FloatArray, IntArray
from honeywalk.errors import InputError
from honeywalk.lattice.arena import check_size

Points = NDArray[np.complex128]

# In lattice units, corridors have length 1 and one hexagon is centred on 0, with a corner at 1.
APOTHEM = np.sqrt(3) / 2
CORNERS = np.exp(1j * np.pi / 3 * np.arange(6))
NORMALS = CORNERS * np.exp(1j * np.pi / 6)
# The median distance from a uniformly random point to a corridor. A hexagon scaled by √0.5 has half the area.
CHANCE_DISTANCE = APOTHEM * (1 - np.sqrt(0.5))


class Nearest(NamedTuple):
    """The corridor and the junction nearest to each of some points, in lattice units.

    `distance` is to the corridor, and `normal` is the direction from the point to it.
    """

    distance: FloatArray
    normal: Points
    junction: Points


@dataclass(frozen=True)
class Honeycomb:
    """An unbounded regular honeycomb, placed in the plane.

    `centre` is the centre of one hexagon, and `arm` leads from there to one of its junctions.
    """

    centre: complex
    arm: complex

    @property
    def corridor(self) -> float:
        return abs(self.arm)

    @property
    def rotation_deg(self) -> float:
        """The angle from the x axis to the nearest direction of a corridor, positive towards the y axis."""
        return float((np.angle(self.arm, deg=True) + 30) % 60 - 30)

    def to_lattice(self, points: Points) -> Points:
        return (points - self.centre) / self.arm

    def from_lattice(self, points: Points) -> Points:
        return self.centre + points * self.arm


def nearest(points: Points) -> Nearest:
    """Find the nearest corridor and junction for each point. The points are in lattice units."""
    # The centres form two rectangular grids, one shifted by half a cell.
    first, second = (
        shift
        + 3 * np.round((points - shift).real / 3)
        + 2j * APOTHEM * np.round((points - shift).imag / (2 * APOTHEM))
        for shift in (0, 1.5 + 1j * APOTHEM)
    )
    centre = np.where(np.abs(points - first) <= np.abs(points - second), first, second)
    sixths = np.angle(points - centre) * (3 / np.pi)
    normal = NORMALS[np.floor(sixths).astype(int)]
    distance = APOTHEM - ((points - centre) * normal.conj()).real
    return Nearest(distance, normal, centre + CORNERS[np.round(sixths).astype(int)])


def junctions_between(low: complex, high: complex) -> Points:
    """Every junction in the box with these corners, in lattice units, and some just outside it."""
    columns = np.arange(np.floor(low.real / 1.5) - 1, np.ceil(high.real / 1.5) + 2)[:, None]
    rows = np.arange(np.floor(low.imag / (2 * APOTHEM)) - 1, np.ceil(high.imag / (2 * APOTHEM)) + 2)
    centres = (1.5 * columns + 1j * APOTHEM * (2 * rows + columns % 2)).ravel()
    return np.concatenate([centres - 1, centres + 1])


def exact(junctions: Points) -> Points:
    """Junctions as whole numbers, so that rounding cannot make one junction look like two."""
    return np.round(2 * junctions.real) + 1j * np.round(junctions.imag / APOTHEM)


# A sample within this many corridor lengths of a junction has reached it.
REACHED = 0.3
_JUNCTIONS_PER_AREA = 2 / (3 * APOTHEM)


@dataclass(frozen=True)
class Visits:
    """The junctions that a track entered or left by a corridor, in lattice units."""

    junctions: Points
    n_samples: IntArray
    n_starts: IntArray


@dataclass(frozen=True)
class FittedMaze:
    """The part of a fitted honeycomb that is taken for the maze.

    `points` are its junctions in the tracks' coordinates, row by row of the picture. `n_samples` and
    `n_starts` have an entry for each.
    """

    points: Points
    corridors: IntArray
    n_samples: IntArray
    n_starts: IntArray
    n_parts: int
    n_walked_outside: int

    @property
    def walked(self) -> BoolArray:
        return self.n_samples > 0

    @property
    def degree(self) -> IntArray:
        return np.bincount(self.corridors.ravel(), minlength=len(self.points))


def find_visits(honeycomb: Honeycomb, track: IntArray, points: Points) -> Visits:
    """Find the junctions that were walked. The samples must be sorted by track, then by time.

    A junction counts only if a track moves to or from it, so a false detection cannot add one.
    """
    lattice_points = honeycomb.to_lattice(points)
    junction = nearest(lattice_points).junction
    reached = np.abs(lattice_points - junction) <= REACHED
    track, junction = track[reached], junction[reached]
    _, first, index = np.unique(exact(junction), return_index=True, return_inverse=True)
    goes_on = track[1:] == track[:-1]
    moves = np.flatnonzero(goes_on & np.isclose(np.abs(np.diff(junction)), 1))
    walked = np.unique(index[np.concatenate([moves, moves + 1])])
    n_starts = np.bincount(index[np.append(True, ~goes_on)[: len(index)]], minlength=len(first))
    return Visits(junction[first][walked], np.bincount(index)[walked], n_starts[walked])


def within_walked_outline(honeycomb: Honeycomb, visits: Visits, margin: float = 0) -> FittedMaze:
    """The junctions up to `margin` corridors outside the convex outline of those walked."""
    rim = visits.junctions
    ring = (min(margin, 1e6) + 0.02) * np.exp(2j * np.pi * np.arange(72) / 72)
    return _inside(honeycomb, visits, (rim[:, None] + ring).ravel())


def within_bounds(honeycomb: Honeycomb, visits: Visits, bounds: Sequence[float]) -> FittedMaze:
    """The junctions between two corners, x0, y0, x1, y1, in the tracks' coordinates."""
    x0, y0, x1, y1 = bounds
    if min(abs(x1 - x0), abs(y1 - y0)) < honeycomb.corridor:
        raise InputError(
            "the bounds are less than a corridor apart. Give two opposite corners, as X0 Y0 X1 Y1."
        )
    corners = np.array([complex(x, y) for x in (x0, x1) for y in (y0, y1)])
    return _inside(honeycomb, visits, honeycomb.to_lattice(corners))


def _inside(honeycomb: Honeycomb, visits: Visits, outline: Points) -> FittedMaze:
    low, high = (complex(*extreme(_xy(outline), axis=0)) for extreme in (np.min, np.max))
    # A slanted outline fills only part of its box.
    check_size(int(min((high - low).real * (high - low).imag * _JUNCTIONS_PER_AREA / 4, 1e15)))
    junctions = junctions_between(low, high)
    for across, up, offset in ConvexHull(_xy(outline)).equations:
        junctions = junctions[across * junctions.real + up * junctions.imag + offset <= 0]
    check_size(len(junctions))
    junctions = junctions[np.isin(np.arange(len(junctions)), _corridors(junctions))]
    points = honeycomb.from_lattice(junctions)
    # Numbered along the rows of the picture, so that a junction is easy to find on the overlay.
    level = points * np.exp(-1j * np.radians((honeycomb.rotation_deg + 15) % 30 - 15)) / honeycomb.corridor
    order = np.lexsort((level.real, np.round(level.imag - level.imag.min(initial=np.inf), 2)))
    junctions, points = junctions[order], points[order]
    _, rows, visited = np.intersect1d(exact(junctions), exact(visits.junctions), return_indices=True)
    if not len(rows):
        raise InputError("no corridor that was walked lies within the bounds. Give them in the tracks' unit.")
    n_samples, n_starts = np.zeros((2, len(junctions)), dtype=np.int64)
    n_samples[rows], n_starts[rows] = visits.n_samples[visited], visits.n_starts[visited]
    corridors = _corridors(junctions)
    graph = coo_array((np.ones(len(corridors)), tuple(corridors.T)), shape=(len(junctions), len(junctions)))
    n_parts = connected_components(graph, directed=False)[0]
    return FittedMaze(points, corridors, n_samples, n_starts, n_parts, len(visits.junctions) - len(rows))


def _corridors(junctions: Points) -> IntArray:
    return KDTree(_xy(junctions)).query_pairs(1.1, output_type="ndarray")


def _xy(points: Points) -> FloatArray:
    return np.column_stack([points.real, points.imag])
