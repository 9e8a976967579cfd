"""Geometric searches in an arena: where points lie on the maze, and where its corridors cross."""

from functools import cached_property

import numpy as np
from scipy.spatial import KDTree

from honeywalk.arrays import BoolArray, FloatArray, IntArray
from honeywalk.lattice.arena import Arena
from honeywalk.lattice.honeycomb import Points

CHUNK = 2**16
RASTER_FROM_POINTS = 400_000
UNSURE = -1
CLEARANCE = 1.001
# In median corridor lengths: a corridor's default half width, and the side of a fine grid's squares.
NARROW = 0.25
FINE = 1 / 8
MOST_SQUARES = 2**27


class Locator:
    """Finds the junction or corridor nearest to each of many points, given like `arena.xy`.

    Give `n_points` where there are millions of points, so that a lookup grid is built for speed.
    """

    def __init__(self, arena: Arena, n_points: int = 0) -> None:
        self.arena = arena
        self.tree = KDTree(arena.xy)
        self.raster = _Raster(self, min(n_points // 32, 2**20)) if n_points >= RASTER_FROM_POINTS else None

    def nearest(self, x: FloatArray, y: FloatArray) -> IntArray:
        if self.raster is None:
            return self.tree.query(np.column_stack([x, y]))[1].astype(np.int32)
        junction = self.raster.look_up(self.raster.junction, x, y)
        unsure = np.flatnonzero(junction == UNSURE)
        junction[unsure] = self.tree.query(np.column_stack([x[unsure], y[unsure]]))[1]
        return junction

    def on_maze(self, x: FloatArray, y: FloatArray, half_width: float = NARROW) -> BoolArray:
        """Whether each point is near a junction or a corridor.

        Near means within one median corridor length of a junction, or within `half_width` such lengths of a
        corridor's centre line.
        """
        reach = self.arena.corridor_mm
        if half_width > NARROW:
            square, centres = self.squares(x, y, FINE)
            on = (self._pieces[0].query(centres)[0] <= (half_width - FINE) * reach)[square]
        else:
            on = self.raster.look_up(self.raster.on, x, y) if self.raster else np.zeros(len(x), dtype=bool)
        rest = np.flatnonzero(~on)
        points = np.column_stack([x[rest], y[rest]])
        low, high = self.arena.xy.min(axis=0) - 2 * reach, self.arena.xy.max(axis=0) + 2 * reach
        near = ((points >= low) & (points <= high)).all(axis=1)
        rest, points = rest[near], points[near]
        close = self.tree.query(points)[0] <= reach * (1 + 1e-12)
        close[~close] = self.corridor_distance(points[~close]) <= reach * half_width
        on[rest] = close
        return on

    def corridor_distance(self, points: FloatArray) -> FloatArray:
        """Each point's distance to the nearest corridor's centre line."""
        distance = np.empty(len(points))
        for first in range(0, len(points), CHUNK):
            part = slice(first, first + CHUNK)
            distance[part] = self._near_pieces(points[part], 6)[1].min(axis=1)
        return distance

    def squares(self, x: FloatArray, y: FloatArray, side: float) -> tuple[IntArray, FloatArray]:
        """Each point's square, and the centres of the squares that hold any. `side` is in median corridors.

        Points far outside the maze share the squares of a rim around it.
        """
        xy, reach = self.arena.xy, self.arena.corridor_mm
        side, corner = side * reach, xy.min(axis=0) - 3 * reach
        columns, rows = ((np.ptp(xy, axis=0) + 6 * reach) / side).astype(int) + 1
        dense = columns * rows <= min(MOST_SQUARES, 16 * len(x))
        key: IntArray = np.empty(len(x), dtype=np.int32 if dense else np.int64)
        for first in range(0, len(x), CHUNK):
            part = slice(first, first + CHUNK)
            key[part] = np.clip((x[part] - corner[0]) / side, 0, columns - 1)
            key[part] *= rows
            key[part] += np.clip((y[part] - corner[1]) / side, 0, rows - 1).astype(key.dtype)
        if dense:
            number = np.zeros(columns * rows, dtype=np.int32)
            number[key] = 1
            used = np.flatnonzero(number)
            number[used] = np.arange(len(used))
            square = number[key]
        else:
            used, square = np.unique(key, return_inverse=True)
        return square, (np.column_stack(np.divmod(used, rows)) + 0.5) * side + corner

    def near_corridor(self, x: FloatArray, y: FloatArray) -> IntArray:
        """Quickly, each point's nearest corridor, or one that is at most a quarter of a corridor farther."""
        square, centres = self.squares(x, y, FINE)
        tree, _, _, owner = self._pieces
        return owner.astype(np.int32)[tree.query(centres)[1]][square]

    def nearest_corridors(self, points: FloatArray, k: int) -> IntArray:
        """For each point, `k` near corridors, the nearest first. Where there are fewer, some repeat."""
        found = np.empty((len(points), k), dtype=np.int32)
        for first in range(0, len(points), CHUNK):
            corridor, distance = self._near_pieces(points[first : first + CHUNK], 5 * k)
            rows = np.arange(len(corridor))
            for rank in range(k):
                found[first : first + CHUNK, rank] = chosen = corridor[rows, distance.argmin(axis=1)]
                distance[corridor == chosen[:, None]] = np.inf
        return found

    def _near_pieces(self, points: FloatArray, k: int) -> tuple[IntArray, FloatArray]:
        """The corridors of the `k` nearest pieces, and the distances to those pieces."""
        tree, start, along, owner = self._pieces
        near = tree.query(points, k=list(range(1, min(k, len(start)) + 1)))[1]
        dx, dy = (points[:, axis, None] - start[:, axis][near] for axis in (0, 1))
        east, north = along[:, 0][near], along[:, 1][near]
        share = np.clip((dx * east + dy * north) / (east**2 + north**2), 0, 1)
        return owner[near], np.sqrt((dx - share * east) ** 2 + (dy - share * north) ** 2)

    @cached_property
    def nearest_is_right(self) -> bool:
        """Whether every point of a corridor is nearest to one of that corridor's own ends.

        That holds if no other junction lies in the circle that has the corridor as its diameter. One on the
        circle counts as in it, since it ties at the corridor's middle.
        """
        a, b = self.arena.xy[self.arena.corridors.T]
        third = self.tree.query((a + b) / 2, k=[3])[0][:, 0]
        return bool(self.arena.periodic or (third > CLEARANCE * np.hypot(*(b - a).T) / 2).all())

    @cached_property
    def _pieces(self) -> tuple[KDTree, FloatArray, FloatArray, IntArray]:
        """The corridors in short pieces: a tree of their midpoints, and each one's start, step and corridor.

        The pieces are so short that one of a point's nearest midpoints lies on its nearest corridor.
        """
        a, b = self.arena.xy[self.arena.corridors.T]
        cuts = np.clip(np.ceil(4 * np.hypot(*(b - a).T) / self.arena.corridor_mm), 1, 1000).astype(int)
        owner = np.repeat(np.arange(len(a)), cuts)
        along = (b - a)[owner] / cuts[owner, None]
        start = a[owner] + along * (np.arange(len(owner)) - (np.cumsum(cuts) - cuts)[owner])[:, None]
        return KDTree(start + along / 2), start, along, owner


class _Raster:
    """A lookup grid that gives exact answers for whole squares of the plane.

    The region nearest to a junction is convex, and so is the disc around it. What holds for a square's four
    corners therefore holds for all of it. Other squares, and a rim that stands for the outside, are marked
    UNSURE.
    """

    def __init__(self, locator: Locator, n_squares: int) -> None:
        xy, reach = locator.arena.xy, locator.arena.corridor_mm
        size = np.ptp(xy, axis=0) + 2 * reach
        self.side = np.sqrt(size.prod() / n_squares)
        self.corner = xy.min(axis=0) - reach
        self.shape = np.ceil(size / self.side).astype(int) + 2
        corners = np.moveaxis(np.indices(tuple(self.shape + 1)), 0, -1) * self.side + self.corner
        distance, nearest = locator.tree.query(corners)
        four = [np.s_[:-1, :-1], np.s_[1:, :-1], np.s_[:-1, 1:], np.s_[1:, 1:]]
        inner = np.pad(np.ones(self.shape - 2, dtype=bool), 1)
        agreed = inner & np.all([nearest[corner] == nearest[four[0]] for corner in four], axis=0)
        self.junction = np.where(agreed, nearest[four[0]], UNSURE).astype(np.int32).ravel()
        farthest = np.max([distance[corner] for corner in four], axis=0)
        self.on = (inner & (farthest + np.where(agreed, 0, self.side) <= reach)).ravel()

    def look_up(self, table: np.ndarray, x: FloatArray, y: FloatArray) -> np.ndarray:
        found = np.empty(len(x), dtype=table.dtype)
        for first in range(0, len(x), CHUNK):
            part = slice(first, first + CHUNK)
            column = np.clip((x[part] - self.corner[0]) / self.side, 0, self.shape[0] - 1).astype(np.intp)
            row = np.clip((y[part] - self.corner[1]) / self.side, 0, self.shape[1] - 1).astype(np.intp)
            found[part] = table[column * self.shape[1] + row]
        return found


# Two corridors touch if their gap is under this share of the shorter one, as coordinates may be rounded.
TOUCHING = 1e-3
MOST_CROSSINGS = 100
_LARGEST_BATCH = 4096


def find_crossings(xy: FloatArray, corridors: IntArray) -> IntArray:
    """The pairs of rows of `corridors` that cross, overlap or touch away from a junction of both.

    The search ends once MOST_CROSSINGS are found.
    """
    points = xy[:, 0] + 1j * xy[:, 1]
    start, along = points[corridors[:, 0]], np.diff(points[corridors], axis=1)[:, 0]
    # Cut to the mean length, the corridors give at most twice as many pieces, each with few others near it.
    cuts = np.ceil(np.abs(along) / (1.01 * np.abs(along).mean())).astype(np.int64)
    owner = np.repeat(np.arange(len(cuts)), cuts)
    piece = along[owner] / cuts[owner]
    middle = start[owner] + piece * (np.arange(len(owner)) - (np.cumsum(cuts) - cuts)[owner] + 0.5)
    tree = KDTree(np.column_stack([middle.real, middle.imag]))
    # Of two pieces that meet, the longer has the other's middle within its own length.
    reach = np.abs(piece) * (1 + TOUCHING * cuts[owner])
    found, first, size = np.empty((0, 2), np.int64), 0, 16
    while first < len(owner) and len(found) < MOST_CROSSINGS:
        batch = slice(first, first + size)
        near = tree.query_ball_point(tree.data[batch], reach[batch])
        one, other = np.repeat(owner[batch], list(map(len, near))), owner[np.concatenate(near)]
        pairs = np.column_stack([one, other])[one != other]
        pairs = pairs[_meet(points, corridors[pairs[:, 0]], corridors[pairs[:, 1]])]
        found = np.unique(np.vstack([found, np.sort(pairs, axis=1)]), axis=0)
        first, size = first + size, min(2 * size, _LARGEST_BATCH)
    return found


def _meet(points: Points, one: IntArray, other: IntArray) -> BoolArray:
    """Whether each corridor in `one` crosses or touches the corridor in the same row of `other`."""
    margin = TOUCHING * np.minimum(*(np.abs(np.diff(points[ends], axis=1)) for ends in (one, other)))
    cross, touch = np.ones(len(one), dtype=bool), np.zeros(len(one), dtype=bool)
    for line, ends in ((one, other), (other, one)):
        along = np.diff(points[line], axis=1)
        # In this frame the line runs from 0 to 1.
        seen = (points[ends] - points[line[:, :1]]) / along
        unshared = (ends != line[:, :1]) & (ends != line[:, 1:])
        cross &= unshared.all(axis=1) & (seen.imag.prod(axis=1) < 0) & (np.abs(seen.imag).min(axis=1) > 1e-12)
        touch |= (unshared & (np.abs((seen - np.clip(seen.real, 0, 1)) * along) <= margin)).any(axis=1)
    return cross | touch
