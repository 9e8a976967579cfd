"""The arms of a maze, and the routes in it that have no alternative."""

from dataclasses import dataclass

import numpy as np
from scipy import sparse
from scipy.sparse import csgraph

from honeywalk.arrays import BoolArray, IntArray
from honeywalk.lattice.arena import Arena
from honeywalk.lattice.ports import MIRROR


def way_out(arena: Arena, dead_end: int) -> list[int]:
    """The junctions from a dead end to the first fork, both included. It is empty if there is no fork."""
    way = [dead_end]
    while len(way) == 1 or arena.degree[way[-1]] == 2:
        way.append(next(j for j in arena.neighbours[way[-1]].tolist() if j not in (MIRROR, *way[-2:])))
    return way if arena.degree[way[-1]] > 2 else []


@dataclass(frozen=True)
class Arms:
    """An arm leads from a fork to a dead end, perhaps round bends. Its *mouth* is its first corridor.

    `fork` and `inner` have a row for every corridor of the maze. They hold the two ends of each mouth, and -1
    for all other corridors.
    """

    fork: IntArray
    inner: IntArray

    @classmethod
    def of(cls, arena: Arena) -> "Arms":
        fork, inner = np.full((2, len(arena.corridors)), -1)
        ways = [way for end in np.flatnonzero(arena.degree == 1).tolist() if (way := way_out(arena, end))]
        rows = {frozenset(ends): row for row, ends in enumerate(arena.corridors.tolist())} if ways else {}
        for way in ways:
            row = rows[frozenset(way[-2:])]
            inner[row], fork[row] = way[-2:]
        return cls(fork, inner)

    @property
    def is_mouth(self) -> BoolArray:
        return self.fork >= 0


def only_route(arena: Arena, start: int, end: int, passable: BoolArray) -> list[int]:
    """The junctions between two others, if just one route through `passable` junctions joins them."""
    passable = passable.copy()
    passable[[start, end]] = True
    corridors = arena.corridors[passable[arena.corridors].all(axis=1)]

    def graph(ends: IntArray) -> sparse.csr_matrix:
        return sparse.csr_matrix((np.ones(len(ends)), tuple(ends.T)), (arena.n_junctions,) * 2)

    towards_end = csgraph.breadth_first_order(graph(corridors), end, directed=False)[1]
    if towards_end[start] < 0:
        return []
    route = [start]
    while route[-1] != end:
        route.append(int(towards_end[route[-1]]))
    # There is another route if any two of these junctions are still joined without this one's corridors.
    place = np.full(arena.n_junctions, np.nan)
    place[route] = np.arange(len(route))
    others = corridors[np.abs(place[corridors[:, 0]] - place[corridors[:, 1]]) != 1]
    piece = csgraph.connected_components(graph(others), directed=False)[1]
    return route[1:-1] if len(set(piece[route])) == len(route) else []
