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
    """Junctions whose ports are numbered counter-clockwise.

    `neighbours[j, p]` is the junction behind port p of junction j, or MIRROR, and `entry_ports[j, p]` the
    port by which a walker arrives there. State `j * n_ports + p` means "on j, having come in by p".
    """

    neighbours: IntArray
    entry_ports: IntArray

    def __repr__(self) -> str:
        return f"<{type(self).__name__} of {self.n_junctions} junctions and {len(self.corridors)} corridors>"

    @property
    def n_junctions(self) -> int:
        return self.neighbours.shape[0]

    @property
    def n_ports(self) -> int:
        return self.neighbours.shape[1]

    @property
    def n_states(self) -> int:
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
        """The state reached by leaving junction j by port p. A mirror gives (j, p) itself."""
        states = np.arange(self.n_states).reshape(self.neighbours.shape)
        return np.where(self.neighbours == MIRROR, states, self.neighbours * self.n_ports + self.entry_ports)

    def keeping(self, other: "Lattice") -> Self | None:
        """This maze with walls for the corridors that `other` lacks. None if `other` is no part of it."""
        if other.n_junctions != self.n_junctions:
            return None
        kept = (self.neighbours[:, :, None] == other.neighbours[:, None]).any(axis=2)
        walled = replace(self, neighbours=np.where(kept, self.neighbours, MIRROR))
        return walled if np.array_equal(walled.degree, other.degree) else None

    def check_exits(self, n_exits: int) -> None:
        """Refuse a walker whose number of exits differs from the junctions' number of ports."""
        if n_exits != self.n_ports:
            raise InputError(
                f"this walker has {n_exits} exits, but the junctions have {self.n_ports} ports. "
                "Use a Walker on an Arena, and a SquareWalker on a SquareLattice."
            )

    def junctions(self, given: ArrayLike, what: str = "junction") -> IntArray:
        """Check one junction or several, and return them sorted and without repeats."""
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
        """Every state of the given junctions."""
        return (self.junctions(junctions, what)[:, None] * self.n_ports + np.arange(self.n_ports)).ravel()

    def spread_over(self, start: ArrayLike) -> FloatArray:
        """A starting distribution: probability 1, shared evenly among the states of these junctions."""
        states = self.states(start, "start")
        mass = np.zeros(self.n_states)
        mass[states] = 1 / len(states)
        return mass

    def corridor_graph(self, lengths: FloatArray | None = None) -> "csr_array":
        """The corridors as a junction-by-junction matrix, for `scipy.sparse.csgraph`.

        `lengths[j, p]` is the length of the corridor behind port p of junction j, and is 1 by default.
        """
        from scipy.sparse import csr_array

        junction, port = np.nonzero(self.neighbours != MIRROR)
        ends = (junction.astype(np.int32), self.neighbours[junction, port].astype(np.int32))
        weights = np.ones(len(junction)) if lengths is None else lengths[junction, port]
        return csr_array((weights, ends), shape=(self.n_junctions,) * 2)

    def hops_from(self, junctions: ArrayLike) -> FloatArray:
        """Corridors on the shortest way from any of `junctions` to each junction; inf if there is none."""
        hops = np.full(self.n_junctions, np.inf)
        front, count = self.junctions(junctions), 0
        while front.size:
            hops[front] = count
            reached = np.unique(self.neighbours[front])
            reached = reached[reached != MIRROR]
            front, count = reached[np.isinf(hops[reached])], count + 1
        return hops
