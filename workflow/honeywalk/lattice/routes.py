"""Short ways along the corridors, searched on demand and only as far as needed.

A *way* is a corridor walked in one direction: way 2e runs from corridor e's first junction to its second, and
way 2e + 1 back. A route never turns round, so two routes between the same places are really different.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from honeywalk.arrays import FloatArray, IntArray
from honeywalk.lattice.arena import Arena

MOST_JUNCTIONS = 8
SOURCES_AT_ONCE = 4096
NONE = -1


@dataclass(frozen=True)
class Links:
    """Routes between pairs of corridors. Axis 1 is the way out of the first, axis 2 the way into the second.

    Lengths leave out those two corridors, and are infinite where no route was found. `rival_mm` is the second
    shortest. `between`, if asked for, holds the ways after the first, up to the last, padded with NONE.
    """

    shortest_mm: FloatArray
    rival_mm: FloatArray
    between: IntArray


class Corridors:
    """An arena's corridors as straight lines that lead into one another."""

    def __init__(self, arena: Arena) -> None:
        self.arena, self.ends = arena, arena.corridors
        self.start = arena.xy[self.ends[:, 0]]
        along = arena.xy[self.ends[:, 1]] - self.start
        self.length_mm = np.hypot(*along.T)
        self.direction = along / self.length_mm[:, None]
        self.tail, self.head = self.ends.ravel(), self.ends[:, ::-1].ravel()

    def __len__(self) -> int:
        return len(self.ends)

    def project(self, corridor: IntArray, x: FloatArray, y: FloatArray) -> tuple[FloatArray, FloatArray]:
        """How far along its corridor each point lies, and how far it is from that corridor."""
        dx, dy = x - self.start[:, 0][corridor], y - self.start[:, 1][corridor]
        east, north = self.direction[:, 0][corridor], self.direction[:, 1][corridor]
        along = np.clip(dx * east + dy * north, 0, self.length_mm[corridor])
        return along, np.sqrt((dx - along * east) ** 2 + (dy - along * north) ** 2)

    def points(self, corridor: IntArray, along_mm: FloatArray) -> FloatArray:
        return self.start[corridor] + along_mm[:, None] * self.direction[corridor]

    @cached_property
    def _onward(self) -> IntArray:
        """For each way, those that continue it, padded with NONE."""
        order = np.argsort(self.tail, kind="stable")
        leaving = np.full((self.arena.n_junctions, self.arena.n_ports), NONE)
        junction = self.tail[order]
        leaving[junction, np.arange(len(order)) - np.searchsorted(junction, junction)] = order
        onward = leaving[self.head]
        return np.where(onward == (np.arange(len(onward)) ^ 1)[:, None], NONE, onward)

    def links(self, first: IntArray, second: IntArray, most_mm: FloatArray, traced: bool = False) -> Links:
        """Find the two shortest routes from each corridor in `first` to its partner in `second`.

        Every route of up to `most_mm` and MOST_JUNCTIONS junctions is considered. With `traced`, the ways
        along the shortest route are listed too.
        """
        lengths = np.full((2, len(first), 2, 2), np.inf)
        between = np.full((len(first), 2, 2, MOST_JUNCTIONS * traced), NONE, dtype=np.int32)
        limit_mm = np.full(len(self), -1.0)
        np.maximum.at(limit_mm, first, most_mm)
        sources, order = np.flatnonzero(limit_mm >= 0), np.argsort(first, kind="stable")
        cuts = np.append(np.searchsorted(first[order], sources[::SOURCES_AT_ONCE]), len(first))
        side = np.arange(2)
        for batch in range(len(cuts) - 1):
            batch_sources = sources[batch * SOURCES_AT_ONCE : (batch + 1) * SOURCES_AT_ONCE]
            found = _Search(
                self, (2 * batch_sources[:, None] + side).ravel(), np.repeat(limit_mm[batch_sources], 2)
            )
            rows = order[cuts[batch] : cuts[batch + 1]]
            out, into = 2 * first[rows, None, None] + side[:, None], 2 * second[rows, None, None] + side
            best, rival = found.entries(out, into)
            lengths[:, rows] = found.length_mm[best], found.length_mm[rival]
            if traced:
                between[rows] = found.trace(best)
        return Links(lengths[0], lengths[1], between)


class _Search:
    """The two shortest routes from each of some ways to every way near it, all grown at once.

    An entry is one route: its first and last way, its length and the entry that it grew from. The very last
    entry stands for no route.
    """

    def __init__(self, corridors: Corridors, sources: IntArray, limit_mm: FloatArray) -> None:
        self.n_ways = 2 * len(corridors)
        self.way, self.length_mm = sources, np.zeros(len(sources))
        self.parent, origin = np.full(len(sources), NONE), np.arange(len(sources))
        front, kept = np.arange(len(sources)), np.empty(0, int)
        for depth in range(MOST_JUNCTIONS):
            reached_mm = self.length_mm[front] + (corridors.length_mm[self.way[front] >> 1] if depth else 0)
            onward = corridors._onward[self.way[front]]
            row, port = np.nonzero((onward != NONE) & (reached_mm <= limit_mm[origin[front]])[:, None])
            if not len(row):
                break
            n_old = len(self.way)
            self.way, self.parent = np.append(self.way, onward[row, port]), np.append(self.parent, front[row])
            self.length_mm = np.append(self.length_mm, reached_mm[row])
            origin = np.append(origin, origin[front[row]])
            kept = np.append(kept, np.arange(n_old, len(self.way)))
            keys = sources[origin[kept]] * self.n_ways + self.way[kept]
            order = np.lexsort((self.length_mm[kept], keys))
            keys, kept = keys[order], kept[order]
            among_two = np.ones(len(keys), dtype=bool)
            among_two[2:] = keys[2:] != keys[:-2]
            kept = kept[among_two]
            front = kept[kept >= n_old]
        self.keys = np.append(sources[origin[kept]] * self.n_ways + self.way[kept], [self.n_ways**2] * 2)
        self.kept = np.append(kept, [NONE] * 2)
        self.way, self.parent = np.append(self.way, NONE), np.append(self.parent, NONE)
        self.length_mm = np.append(self.length_mm, np.inf)

    def entries(self, out: IntArray, into: IntArray) -> tuple[IntArray, IntArray]:
        """The entries of the two shortest routes from each way in `out` to each way in `into`."""
        keys = out.astype(np.int64) * self.n_ways + into
        at = np.searchsorted(self.keys, keys)
        best, rival = (np.where(self.keys[at + rank] == keys, self.kept[at + rank], NONE) for rank in (0, 1))
        return best, rival

    def trace(self, entry: IntArray) -> IntArray:
        """Each route's ways after its first, in order, padded on the left with NONE."""
        ways = []
        for _ in range(MOST_JUNCTIONS):
            ways.append(np.where(self.parent[entry] == NONE, NONE, self.way[entry]))
            entry = self.parent[entry]
        return np.stack(ways[::-1], axis=-1)
