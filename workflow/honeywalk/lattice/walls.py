"""Which junctions of a fitted honeycomb belong to the maze.

Tracks cannot tell a corridor that nobody walked from one that is not there, so the walls are a choice.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components
from scipy.spatial import ConvexHull, KDTree

from honeywalk.arrays import BoolArray, FloatArray, IntArray
from honeywalk.errors import InputError
from honeywalk.lattice.honeycomb import APOTHEM, Honeycomb, Points, exact, junctions_between, nearest
from honeywalk.lattice.layouts import check_size

# In corridors: a sample this near to a junction has reached it.
REACHED = 0.3
_JUNCTIONS_PER_AREA = 2 / (3 * APOTHEM)


@dataclass(frozen=True)
class Visits:
    """The junctions that a track entered or left by a corridor, in the honeycomb's own frame."""

    junctions: Points
    n_samples: IntArray
    n_starts: IntArray


@dataclass(frozen=True)
class FittedMaze:
    """`points` are in the tracks' coordinates, row by row. The other arrays have an entry for each."""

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
    """Rows are sorted by track, then time. Asking for a move keeps a false detection from making a
    junction.
    """
    own = honeycomb.to_own(points)
    junction = nearest(own).junction
    reached = np.abs(own - junction) <= REACHED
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
    return _inside(honeycomb, visits, honeycomb.to_own(corners))


def _inside(honeycomb: Honeycomb, visits: Visits, outline: Points) -> FittedMaze:
    low, high = (complex(*extreme(_xy(outline), axis=0)) for extreme in (np.min, np.max))
    # A slanted outline fills only part of its box.
    check_size(int(min((high - low).real * (high - low).imag * _JUNCTIONS_PER_AREA / 4, 1e15)))
    own = junctions_between(low, high)
    for across, up, offset in ConvexHull(_xy(outline)).equations:
        own = own[across * own.real + up * own.imag + offset <= 0]
    check_size(len(own))
    own = own[np.isin(np.arange(len(own)), _corridors(own))]
    points = honeycomb.from_own(own)
    # Numbered along the rows of the picture, so that a junction is easy to find on the overlay.
    level = points * np.exp(-1j * np.radians((honeycomb.rotation_deg + 15) % 30 - 15)) / honeycomb.corridor
    order = np.lexsort((level.real, np.round(level.imag - level.imag.min(initial=np.inf), 2)))
    own, points = own[order], points[order]
    _, rows, visited = np.intersect1d(exact(own), exact(visits.junctions), return_indices=True)
    if not len(rows):
        raise InputError("no corridor that was walked lies within the bounds. Give them in the tracks' unit.")
    n_samples, n_starts = np.zeros((2, len(own)), dtype=np.int64)
    n_samples[rows], n_starts[rows] = visits.n_samples[visited], visits.n_starts[visited]
    corridors = _corridors(own)
    graph = coo_array((np.ones(len(corridors)), tuple(corridors.T)), shape=(len(own), len(own)))
    n_parts = connected_components(graph, directed=False)[0]
    return FittedMaze(points, corridors, n_samples, n_starts, n_parts, len(visits.junctions) - len(rows))


def _corridors(own: Points) -> IntArray:
    return KDTree(_xy(own)).query_pairs(1.1, output_type="ndarray")


def _xy(points: Points) -> FloatArray:
    return np.column_stack([points.real, points.imag])
