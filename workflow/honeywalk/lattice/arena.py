"""The kinds of maze: an Arena of junctions and straight corridors, and the paper's square lattice.

Lengths are in mm, and y points up.
"""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from numbers import Integral
from typing import Self

import numpy as np
from numpy.typing import ArrayLike

from honeywalk.arrays import FloatArray, IntArray
from honeywalk.errors import InputError
from honeywalk.lattice.ports import MIRROR, Lattice
from honeywalk.limits import MAX_JUNCTIONS, MAX_PORTS


@dataclass(frozen=True, eq=False, repr=False)
class Arena(Lattice):
    """A maze of junctions joined by straight corridors.

    Build one with `from_points`, `rectangle` or `cells`. Junctions are numbered from 0. An arena also has all
    the members of `Lattice`, such as `n_junctions`, `corridors` and `hops_from`.

    Attributes
    ----------
    xy : ndarray of float
        The position of each junction (row), in mm. Here y always points up.
    names : list of str
        The name of each junction.
    cell_shape : tuple of int, or None
        The numbers of cells (N₁, N₂), if the arena was made by `cells`.
    periodic : bool
        Whether the arena is a torus, with its opposite edges joined.
    y_axis : str
        The direction of y, "up" or "down", in the coordinates in which the points were given.

    Examples
    --------
    >>> arena = hw.Arena.rectangle(columns=3, rows=2)
    >>> arena
    <Arena of 27 junctions and 32 corridors>
    >>> len(arena.hexagons), round(arena.corridor_mm), arena.crowding
    (6, 50, '')
    """

    xy: FloatArray
    names: Sequence[str]
    cell_shape: tuple[int, int] | None = None
    periodic: bool = False
    # The direction of y in the coordinates in which the points were given.
    y_axis: str = "up"

    @classmethod
    def cells(cls, n1: int, n2: int, periodic: bool = False, corridor_mm: float = 50.0) -> Self:
        """Build the paper's honeycomb of N₁ × N₂ cells, each of which has two junctions.

        Parameters
        ----------
        n1, n2 : int
            The number of cells along each of the paper's two axes.
        periodic : bool, default False
            Whether to join opposite edges into a torus. Otherwise the edges are walls.
        corridor_mm : float, default 50
            The length of a corridor, in mm.

        Returns
        -------
        Arena
            A rhombus of cells. Its junctions are named after the paper's sites, as in "12,1,p".

        Examples
        --------
        >>> hw.Arena.cells(23, 14)
        <Arena of 644 junctions and 929 corridors>
        """
        _check_counts(n1=n1, n2=n2)
        check_size(2 * n1 * n2)
        neighbours = cell_neighbours(n1, n2, bool(periodic))
        names = [f"{i},{j},{kind}" for j in range(1, n2 + 1) for i in range(1, n1 + 1) for kind in "pn"]
        entry_ports = np.tile(np.arange(3), (len(names), 1))
        xy = cell_positions(n1, n2, corridor_mm)
        return cls(neighbours, entry_ports, xy, names, (n1, n2), bool(periodic))

    @classmethod
    def rectangle(
        cls, columns: int, rows: int, corridor_mm: float = 50.0, origin_mm: ArrayLike = (0.0, 0.0)
    ) -> Self:
        """Build a rectangular honeycomb, with a line of dead ends along its lower edge.

        Parameters
        ----------
        columns : int
            The number of hexagons in each row.
        rows : int
            The number of rows of hexagons.
        corridor_mm : float, default 50
            The length of a corridor, in mm.
        origin_mm : pair of float, default (0, 0)
            The position of the lower left corner, in mm.

        Returns
        -------
        Arena
            The maze. Its junctions are numbered line by line, from the lower left.

        Examples
        --------
        >>> hw.Arena.rectangle(columns=3, rows=2).n_junctions
        27
        """
        _check_counts(columns=columns, rows=rows)
        check_size((2 * rows + 3) * (columns + 1) - 1)
        return cls.from_points(rectangle_positions(columns, rows, corridor_mm) + np.asarray(origin_mm))

    @classmethod
    def from_points(
        cls,
        xy: ArrayLike,
        edges: ArrayLike | None = None,
        y_axis: str = "up",
        names: Sequence[str] | None = None,
    ) -> Self:
        """Build any maze from the positions of its junctions.

        Parameters
        ----------
        xy : array of float
            Row i holds the x and y of junction i, in mm. Any other unit will do if the tracks share it.
        edges : array of int, optional
            The pairs of junctions that a corridor joins. Without them, junctions are joined if they are at
            most 1.3 times the median distance between nearest neighbours apart.
        y_axis : {"up", "down"}, default "up"
            The direction in which y grows. It is "down" in a picture. It decides which turns are left.
        names : list of str, optional
            The name of each junction. By default it is the junction's number.

        Returns
        -------
        Arena
            The maze.

        Examples
        --------
        >>> hw.Arena.from_points([(0, 0), (0, 50), (-40, 80), (40, 80)], edges=[(0, 1), (1, 2), (1, 3)])
        <Arena of 4 junctions and 3 corridors>
        """
        if y_axis not in ("up", "down"):
            raise InputError(f"y_axis is {y_axis!r}. Give 'up', or 'down' for a picture's coordinates.")
        points = np.array(xy, dtype=float)
        if points.ndim != 2 or points.shape[1] != 2 or len(points) < 2 or not np.isfinite(points).all():
            raise InputError("a maze needs two or more junctions. Give each a finite x and y, one per row.")
        check_size(len(points))
        names = [str(i) for i in range(len(points))] if names is None else list(names)
        _check_distinct(points, names)
        if y_axis == "down":
            points[:, 1] *= -1
        pairs = join_nearby(points) if edges is None else _checked_edges(edges, names)
        return cls(*ports_from_corridors(points, pairs, names), points, names, y_axis=y_axis)

    def site(self, n1: int, n2: int, kind: str) -> int:
        """Find the junction of one of the paper's sites, in an arena made by `cells`.

        Parameters
        ----------
        n1, n2 : int
            The site's cell, counted from 1.
        kind : {"p", "n"}
            The positive or the negative site of that cell.

        Returns
        -------
        int
            The junction's number.

        Examples
        --------
        >>> hw.Arena.cells(23, 14).site(12, 1, "p")
        22
        """
        if self.cell_shape is None:
            raise InputError("only an arena of cells has sites. Give a position instead.")
        size1, size2 = self.cell_shape
        if n1 not in range(1, size1 + 1) or n2 not in range(1, size2 + 1) or kind not in ("p", "n"):
            raise InputError(
                f"site {n1},{n2},{kind} is off the maze. Give 1 to {size1}, 1 to {size2}, and p or n."
            )
        return int(2 * ((n2 - 1) * size1 + n1 - 1) + (kind == "n"))

    def find(self, name: str) -> int | None:
        """Find a junction by its name.

        Parameters
        ----------
        name : str
            One of `names`. A site in an arena of cells may be written loosely, as in "(12; 1; P)".

        Returns
        -------
        int or None
            The junction's number, or None if no junction has that name.

        Examples
        --------
        >>> hw.Arena.from_points([(0, 0), (50, 0)], names=["nest", "food"]).find("food")
        1
        """
        if self.cell_shape and (site := parse_site(name)):
            name = ",".join(map(str, site))
        return self._rows.get(name)

    @cached_property
    def _rows(self) -> dict[str, int]:
        return {name: row for row, name in enumerate(self.names)}

    def check_exits(self, n_exits: int) -> None:
        # An Arena's junctions are padded with mirrors, so even four ports need not mean back, right,
        # forward and left.
        if self.n_ports > 3 and n_exits == 3:
            raise InputError(
                f"{self.crowding}, and r, l, b, c need three at most. List the true corridors as edges, or "
                "split the junction in two."
            )
        if self.n_ports > 3:
            raise InputError(
                f"a walker with {n_exits} exits cannot walk an Arena, whose junctions need have no way "
                "straight on. Use a SquareWalker on a SquareLattice."
            )
        super().check_exits(n_exits)

    @cached_property
    def crowding(self) -> str:
        """A phrase for messages that names a junction of over three corridors. Empty if there is none."""
        crowded = np.flatnonzero(self.degree > 3)
        if not crowded.size:
            return ""
        ends = [self.names[j] for j in np.sort(self.neighbours[crowded[0]]) if j != MIRROR]
        shown = ", ".join(ends[:8]) + (", ..." if len(ends) > 8 else "")
        others = f" (one of {len(crowded):,} junctions with over three)" if len(crowded) > 1 else ""
        return f"junction {self.names[crowded[0]]} has {len(ends)} corridors, to {shown}{others}"

    def nearest(self, xy: ArrayLike) -> int:
        """Find the junction nearest to a point.

        Parameters
        ----------
        xy : pair of float
            The point, in mm with y pointing up, as in the attribute `xy`. If the arena was given with
            `y_axis="down"`, change the sign of y.

        Returns
        -------
        int
            The junction's number.

        Examples
        --------
        >>> line = hw.Arena.from_points([(0, 0), (50, 0), (100, 0)])
        >>> line.nearest((60, 5))
        1
        """
        return int(np.argmin(np.hypot(*(self.xy - np.asarray(xy)).T)))

    @cached_property
    def corridor_mm(self) -> float:
        """The median length of a corridor, in mm."""
        a, b = self.corridors.T
        return float(np.median(np.hypot(*(self.xy[a] - self.xy[b]).T)))

    @cached_property
    def hexagons(self) -> IntArray:
        """The six junctions of each closed hexagon, one hexagon per row."""
        junction, port = np.nonzero(self.neighbours != MIRROR)
        first_port, ring = port, []
        for _ in range(6):
            ring.append(junction)
            junction, port = np.divmod(self.arrivals[junction, port], self.n_ports)
            port = (port + 1) % self.n_ports
            # Keeping to the right-hand wall means passing over mirrors.
            walled = np.arange(len(port))
            while (walled := walled[self.neighbours[junction[walled], port[walled]] == MIRROR]).size:
                port[walled] = (port[walled] + 1) % self.n_ports
        rings = np.sort(np.column_stack(ring), axis=1)
        closed = (junction == ring[0]) & (port == first_port) & (np.diff(rings, axis=1) > 0).all(axis=1)
        return np.unique(rings[closed], axis=0)

    def hexagon_at(self, xy: ArrayLike) -> IntArray:
        """Find the six junctions around the centre of a hexagon.

        Parameters
        ----------
        xy : pair of float
            The centre, in mm with y pointing up, as for `nearest`. It may be out by half a corridor.

        Returns
        -------
        ndarray of int
            The six junctions.

        Examples
        --------
        >>> hw.Arena.rectangle(columns=3, rows=2).hexagon_at((43, 100)).tolist()
        [4, 8, 9, 12, 13, 16]
        """
        away = np.hypot(*(self.xy[self.hexagons].mean(axis=1) - np.asarray(xy)).T)
        if not away.size or away.min() > self.corridor_mm / 2:
            raise InputError("no hexagon has its centre within half a corridor of this point.")
        return self.hexagons[np.argmin(away)]


def parse_site(name: str) -> tuple[int, int, str] | None:
    """The paper's site (n₁, n₂, p or n) that a name spells, or None if it spells none."""
    site = re.fullmatch(r"\(?\s*(\d{1,9})\s*[,;]\s*(\d{1,9})\s*[,;]\s*([pn])\s*\)?", name.lower())
    return (int(site[1]), int(site[2]), site[3]) if site else None


def _check_counts(**counts: int) -> None:
    for name, count in counts.items():
        if not isinstance(count, Integral) or count < 1:
            raise InputError(f"{name} is {count!r}. Give a whole number of at least 1.")


def _check_distinct(points: FloatArray, names: Sequence[str]) -> None:
    order = np.lexsort(points.T)
    same = np.flatnonzero((np.diff(points[order], axis=0) == 0).all(axis=1))
    if same.size:
        a, b = order[same[0]], order[same[0] + 1]
        raise InputError(f"junctions {names[a]} and {names[b]} are at the same place. Remove one of them.")


def _checked_edges(edges: ArrayLike, names: Sequence[str]) -> IntArray:
    pairs = np.asarray(edges)
    valid = pairs.ndim == 2 and pairs.shape[1] == 2 and pairs.size and pairs.dtype.kind in "iu"
    if not valid or pairs.min() < 0 or pairs.max() >= len(names):
        raise InputError(f"edges must be pairs of junction numbers from 0 to {len(names) - 1}.")
    loops = pairs[pairs[:, 0] == pairs[:, 1], 0]
    if loops.size:
        raise InputError(f"a corridor joins junction {names[loops[0]]} to itself. Remove that edge.")
    return pairs.astype(np.int64)


# East, north, west and south: counter-clockwise, as ports must be.
_DIRECTIONS = ((1, 0), (0, 1), (-1, 0), (0, -1))


@dataclass(frozen=True, eq=False, repr=False)
class SquareLattice(Lattice):
    """The periodic square lattice, on which the paper compares persistent and diffusive walkers.

    Build one with `torus`. Each junction has four corridors, so it needs a `SquareWalker`. It also has all
    the members of `Lattice`.

    Attributes
    ----------
    shape : tuple of int
        The numbers of sites (N₁, N₂).

    Examples
    --------
    >>> lattice = hw.SquareLattice.torus(4, 3)
    >>> lattice.shape, lattice.n_ports
    ((4, 3), 4)
    """

    shape: tuple[int, int]

    @classmethod
    def torus(cls, n1: int, n2: int) -> Self:
        """Build a square lattice whose opposite edges are joined.

        Parameters
        ----------
        n1, n2 : int
            The number of sites along each axis.

        Returns
        -------
        SquareLattice
            The lattice.

        Examples
        --------
        >>> hw.SquareLattice.torus(4, 3)
        <SquareLattice of 12 junctions and 24 corridors>
        """
        if not all(isinstance(size, Integral) and size >= 1 for size in (n1, n2)):
            raise InputError(f"the lattice is {n1!r} × {n2!r}. Give two whole numbers of at least 1.")
        check_size(n1 * n2)
        j, i = np.divmod(np.arange(n1 * n2), n1)
        neighbours = np.column_stack([(j + dj) % n2 * n1 + (i + di) % n1 for di, dj in _DIRECTIONS])
        return cls(neighbours, np.tile([2, 3, 0, 1], (n1 * n2, 1)), (n1, n2))

    def site(self, n1: int, n2: int) -> int:
        """Find the junction of one of the paper's sites.

        Parameters
        ----------
        n1, n2 : int
            The site's coordinates, counted from 1.

        Returns
        -------
        int
            The junction's number.

        Examples
        --------
        >>> hw.SquareLattice.torus(4, 3).site(2, 3)
        9
        """
        size1, size2 = self.shape
        if n1 not in range(1, size1 + 1) or n2 not in range(1, size2 + 1):
            raise InputError(f"site {n1},{n2} is off the lattice. Give 1 to {size1} and 1 to {size2}.")
        return int((n2 - 1) * size1 + n1 - 1)


JOIN_FACTOR = 1.3
ROOT3 = np.sqrt(3.0)


def check_size(n_junctions: int) -> None:
    if n_junctions > MAX_JUNCTIONS:
        raise InputError(
            f"{n_junctions:,} junctions are more than the limit of {MAX_JUNCTIONS:,}. Use a smaller maze."
        )


def cell_neighbours(n1: int, n2: int, periodic: bool) -> IntArray:
    """The neighbours of each site in the paper's cells (its equation u_ME).

    Ports 0, 1, 2 are the paper's states 1, 2, 3 on a p site, and its states 4, 5, 6 on an n site.
    """
    j, i = np.divmod(np.arange(n1 * n2), n1)

    def site(di: int, dj: int, kind: int) -> IntArray:
        inside = (i + di >= 0) & (i + di < n1) & (j + dj >= 0) & (j + dj < n2)
        return np.where(inside | periodic, 2 * ((j + dj) % n2 * n1 + (i + di) % n1) + kind, MIRROR)

    ports = [site(0, 0, 1), site(0, 1, 1), site(-1, 0, 1), site(0, 0, 0), site(0, -1, 0), site(1, 0, 0)]
    return np.column_stack(ports).reshape(-1, 3)


def cell_positions(n1: int, n2: int, corridor_mm: float) -> FloatArray:
    """Site (1, 1, p) is the origin and n₁ runs along x, so the cells form a rhombus that leans left."""
    j, i = np.divmod(np.arange(n1 * n2), n1)
    positive = np.column_stack([ROOT3 * (i - j / 2), 1.5 * j])
    negative = positive + np.array([ROOT3 / 2, -0.5])
    return corridor_mm * np.stack([positive, negative], axis=1).reshape(-1, 2)


def rectangle_positions(columns: int, rows: int, corridor_mm: float) -> FloatArray:
    """`rows` of `columns` hexagons above a line of dead ends, from the lower left corner (0, 0)."""
    line, place = np.divmod(np.arange((2 * rows + 3) * (columns + 1)), columns + 1)
    shifted = line // 2 % 2 == 0
    xy = np.column_stack([ROOT3 * (place + shifted / 2), 1.5 * (line // 2) + line % 2])
    # One end of the top line closes no hexagon.
    loose = (line == line[-1]) & (place == np.where(shifted, columns, 0))
    return corridor_mm * xy[~loose]


def join_nearby(xy: FloatArray) -> IntArray:
    """Pairs of junctions up to JOIN_FACTOR times the median nearest-neighbour distance apart."""
    from scipy.spatial import KDTree

    tree = KDTree(xy)
    reach = JOIN_FACTOR * np.median(tree.query(xy, k=2)[0][:, 1])
    return tree.query_pairs(reach, output_type="ndarray")


def ports_from_corridors(xy: FloatArray, pairs: IntArray, names: Sequence[str]) -> tuple[IntArray, IntArray]:
    """Each junction's neighbours and entry ports, numbered counter-clockwise.

    Every junction is padded with mirrors, up to three ports or the largest number of corridors at any
    junction. Among three ports, a missing third corridor is placed in the wider angle. Among more, the
    mirrors come last.
    """
    pairs = np.unique(np.sort(pairs, axis=1), axis=0)
    source, target = np.concatenate([pairs, pairs[:, ::-1]]).T
    degree = np.bincount(source, minlength=len(xy))
    n_ports = max(3, int(degree.max()))
    if n_ports * len(xy) > MAX_PORTS:
        raise InputError(
            f"junction {names[int(degree.argmax())]} has {n_ports:,} corridors, and a maze of {len(xy):,} "
            f"junctions may have {MAX_PORTS // len(xy):,} at one. List the true corridors as edges."
        )
    step = xy[target] - xy[source]
    angle = np.arctan2(step[:, 1], step[:, 0])
    order = np.lexsort((angle, source))
    source, target, angle = source[order], target[order], angle[order]
    first_row = np.cumsum(degree) - degree
    port = np.arange(len(source)) - first_row[source]
    if n_ports == 3:
        second = np.flatnonzero((degree[source] == 2) & (port == 1))
        port[second[angle[second] - angle[second - 1] > np.pi]] = 2

    neighbours = np.full((len(xy), n_ports), MIRROR)
    neighbours[source, port] = target
    entry_ports = np.tile(np.arange(n_ports), (len(xy), 1))
    # Before sorting, the two directions of a corridor lay half the list apart.
    entry_ports[source, port] = np.roll(port[np.argsort(order)], len(pairs))[order]
    return neighbours, entry_ports
