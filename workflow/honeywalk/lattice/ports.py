"""How junctions connect: all that a walker needs to know of a maze."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import TYPE_CHECKING, Self

import numpy as np
from numpy.typing import ArrayLike

from honeywalk.arrays import FloatArray, IntArray
from honeywalk.errors import InputError

if TYPE_CHECKING:
    from scipy.sparse import csr_array

# Stands behind a port that has a wall and no corridor. The paper's walker bounces off it.
MIRROR = -1


@dataclass(frozen=True, eq=False, repr=False)
class Lattice:
    """How the junctions of a maze connect. `Arena` and `SquareLattice` have all these members.

    A *port* is a way into a junction, and the ports of a junction are numbered counter-clockwise. The *state*
    `j * n_ports + p` means "on junction j, having come in by port p".

    Attributes
    ----------
    neighbours : ndarray of int
        `neighbours[j, p]` is the junction behind port p of junction j, or −1 at a wall.
    entry_ports : ndarray of int
        `entry_ports[j, p]` is the port by which a walker arrives at that neighbour.

    Examples
    --------
    >>> line = hw.Arena.from_points([(0, 0), (50, 0), (100, 0)])
    >>> line.n_junctions, line.n_ports, line.n_states
    (3, 3, 9)
    >>> line.corridors.tolist(), line.degree.tolist()
    ([[0, 1], [1, 2]], [1, 2, 1])
    >>> line.neighbours[0].tolist(), line.entry_ports[0].tolist(), line.arrivals[0].tolist()
    ([1, -1, -1], [1, 1, 2], [4, 1, 2])
    """

    neighbours: IntArray
    entry_ports: IntArray

    def __repr__(self) -> str:
        return f"<{type(self).__name__} of {self.n_junctions} junctions and {len(self.corridors)} corridors>"

    @property
    def n_junctions(self) -> int:
        """The number of junctions. They are numbered from 0."""
        return self.neighbours.shape[0]

    @property
    def n_ports(self) -> int:
        """The number of ports at each junction, counting those that face a wall."""
        return self.neighbours.shape[1]

    @property
    def n_states(self) -> int:
        """The number of states, which is `n_junctions * n_ports`."""
        return self.neighbours.size

    @cached_property
    def degree(self) -> IntArray:
        """The number of corridors at each junction."""
        return (self.neighbours != MIRROR).sum(axis=1)

    @cached_property
    def corridors(self) -> IntArray:
        """Each corridor once, as a pair of junctions."""
        states = np.flatnonzero(self.arrivals.ravel() > np.arange(self.n_states))
        return np.column_stack([states // self.n_ports, self.neighbours.ravel()[states]])

    @cached_property
    def arrivals(self) -> IntArray:
        """The state reached by leaving junction j (row) by port p (column). A wall gives (j, p) itself."""
        states = np.arange(self.n_states).reshape(self.neighbours.shape)
        return np.where(self.neighbours == MIRROR, states, self.neighbours * self.n_ports + self.entry_ports)

    def keeping(self, other: "Lattice") -> Self | None:
        """Wall off the corridors that another layout of this maze lacks.

        Parameters
        ----------
        other : Arena or SquareLattice
            A maze with the same junctions and some of the corridors.

        Returns
        -------
        Arena, SquareLattice or None
            This maze with those walls, and with its ports numbered as before. It is None if `other` has a
            corridor that this maze lacks, or another number of junctions.

        Examples
        --------
        >>> xy = [(0, 0), (50, 0), (25, 40)]
        >>> ring = hw.Arena.from_points(xy, [(0, 1), (1, 2), (2, 0)])
        >>> ring.keeping(hw.Arena.from_points(xy, [(0, 1), (1, 2)])).degree.tolist()
        [1, 2, 1]
        """
        if other.n_junctions != self.n_junctions:
            return None
        kept = (self.neighbours[:, :, None] == other.neighbours[:, None]).any(axis=2)
        walled = replace(self, neighbours=np.where(kept, self.neighbours, MIRROR))
        return walled if np.array_equal(walled.degree, other.degree) else None

    def check_exits(self, n_exits: int) -> None:
        """Refuse a walker whose number of exits does not suit the maze.

        Parameters
        ----------
        n_exits : int
            The walker's number of exits: 3 for a `Walker`, and 4 for a `SquareWalker`.

        Raises
        ------
        InputError
            If the junctions have another number of ports.

        Examples
        --------
        >>> hw.SquareLattice.torus(4, 4).check_exits(4)
        """
        if n_exits != self.n_ports:
            raise InputError(
                f"this walker has {n_exits} exits, but the junctions have {self.n_ports} ports. "
                "Use a Walker on an Arena, and a SquareWalker on a SquareLattice."
            )

    def junctions(self, given: ArrayLike, what: str = "junction") -> IntArray:
        """Check that some junctions are in this maze.

        Parameters
        ----------
        given : int or list of int
            One junction or several.
        what : str, default "junction"
            What an error calls them, such as "start".

        Returns
        -------
        ndarray of int
            The junctions, sorted and without repeats.

        Examples
        --------
        >>> hw.Arena.cells(6, 4).junctions([7, 2, 7]).tolist()
        [2, 7]
        """
        found = np.unique(np.asarray(sorted(given) if isinstance(given, set | frozenset) else given))
        if found.size == 0:
            raise InputError(f"{what}: none given. Give at least one junction.")
        if found.dtype.kind not in "iu" or found[0] < 0 or found[-1] >= self.n_junctions:
            raise InputError(
                f"{what}: {given!r} is not in this arena. Give junction numbers from 0 to "
                f"{self.n_junctions - 1}, such as those from arena.site(...) or arena.nearest(...)."
            )
        return found.astype(np.int64)

    def states(self, junctions: ArrayLike, what: str = "junction") -> IntArray:
        """List every state of some junctions.

        Parameters
        ----------
        junctions : int or list of int
            One junction or several.
        what : str, default "junction"
            What an error calls them.

        Returns
        -------
        ndarray of int
            The states, with `n_ports` of them for each junction.

        Examples
        --------
        >>> hw.Arena.cells(6, 4).states(2).tolist()
        [6, 7, 8]
        """
        return (self.junctions(junctions, what)[:, None] * self.n_ports + np.arange(self.n_ports)).ravel()

    def spread_over(self, start: ArrayLike) -> FloatArray:
        """Make a starting distribution that is even over the states of some junctions.

        Parameters
        ----------
        start : int or list of int
            One junction or several.

        Returns
        -------
        ndarray of float
            The probability of each of the maze's states. They sum to 1.

        Examples
        --------
        >>> hw.SquareLattice.torus(4, 4).spread_over(0)[:5].tolist()
        [0.25, 0.25, 0.25, 0.25, 0.0]
        """
        states = self.states(start, "start")
        mass = np.zeros(self.n_states)
        mass[states] = 1 / len(states)
        return mass

    def corridor_graph(self, lengths: FloatArray | None = None) -> "csr_array":
        """Give the corridors as a sparse matrix, for `scipy.sparse.csgraph`.

        Parameters
        ----------
        lengths : ndarray, optional
            `lengths[j, p]` is the length of the corridor behind port p of junction j, in any unit. By default
            every corridor has length 1.

        Returns
        -------
        scipy.sparse.csr_array
            The length of the corridor from each junction (row) to each neighbour (column).

        Examples
        --------
        >>> line = hw.Arena.from_points([(0, 0), (50, 0), (100, 0)])
        >>> line.corridor_graph().toarray()[1].tolist()
        [1.0, 0.0, 1.0]
        """
        from scipy.sparse import csr_array

        junction, port = np.nonzero(self.neighbours != MIRROR)
        ends = (junction.astype(np.int32), self.neighbours[junction, port].astype(np.int32))
        weights = np.ones(len(junction)) if lengths is None else lengths[junction, port]
        return csr_array((weights, ends), shape=(self.n_junctions,) * 2)

    def hops_from(self, junctions: ArrayLike) -> FloatArray:
        """Measure each junction's distance from the nearest of some junctions.

        Parameters
        ----------
        junctions : int or list of int
            The junctions to measure from, such as the nest.

        Returns
        -------
        ndarray of float
            The number of corridors on the shortest way to each junction, or infinity if there is no way.

        Examples
        --------
        >>> line = hw.Arena.from_points([(0, 0), (50, 0), (100, 0)])
        >>> line.hops_from(0).tolist()
        [0.0, 1.0, 2.0]
        """
        hops = np.full(self.n_junctions, np.inf)
        front, count = self.junctions(junctions), 0
        while front.size:
            hops[front] = count
            reached = np.unique(self.neighbours[front])
            reached = reached[reached != MIRROR]
            front, count = reached[np.isinf(hops[reached])], count + 1
        return hops
