"""Finds the edge of the view: the junctions from which animals walk out of the picture.

A move out of the picture is never seen, so the moves that are seen there all lead back in, and a fit would
take the edge for a wall or a pull home. Leaving out every visit to such a junction removes that bias, because
what is left out then depends on where the animal was, and not on what it did next.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from honeywalk.arrays import BoolArray, IntArray, changes
from honeywalk.lattice.ports import MIRROR, Lattice
from honeywalk.names import count
from honeywalk.tables import EdgeJunction

if TYPE_CHECKING:
    from honeywalk.estimate.stays import Stays

# A corridor counts as unseen while this many tracks have ended at its junction for each move along it. A
# tracker may glimpse an animal beyond the edge, so a few moves do not make it seen.
ENDS_PER_MOVE = 4
# Some junction beyond the edge must have no more than one visit for this many ends.
ENDS_PER_GLIMPSE = 50
# Tracks must end this many times as often beside unseen corridors as elsewhere, with a p under the level.
LEAST_RATIO, LEVEL = 3.0, 0.001
N_AGES = 20
# At an edge, at least this share of the visits that are not lost by chance leave the picture.
LEAVING_SHARE = 0.2
# The likelihood ratios that clear a junction with an unseen corridor, and that convict one without.
CLEARED, CONVICTED = 1 / 20, 1000
# Passage times are checked from the visits that lie deepest in the view, and from at least this many.
FEWEST_DEEP = 60


@dataclass(frozen=True, eq=False)
class View:
    """`edge` says of each junction whether it is at the edge. With the whole maze in view, none is."""

    arena: Lattice
    edge: BoolArray

    @classmethod
    def of(cls, stays: "Stays") -> "View":
        """Tracks that end at the nest or on food are no sign of an edge."""
        arena, nest, junction = stays.bearings.arena, stays.bearings.nest, stays.at.junction
        excused = np.zeros(arena.n_junctions, bool) if nest is None else arena.hops_from(nest) <= 1
        excused[[food for goal in stays.given.goals for food in goal]] = True
        ends, counted = stays.exit < 0, ~excused[junction]
        edge = np.zeros(arena.n_junctions, bool)
        if (ends & counted).any():
            unseen_then, unseen = _beside_unseen_corridor(stays)
            if _end_more_often(ends[counted], unseen_then[counted], _ages(stays)[counted]):
                edge = _edge(junction, ends, unseen, excused)
                edge[[] if nest is None else nest] = False
        return cls(arena, edge & _borders_unseen_ground(arena, edge, junction, ends))

    @property
    def has_edge(self) -> bool:
        return bool(self.edge.any())

    def deep_visits(self, junction: IntArray, usable: BoolArray, most: int) -> tuple[BoolArray, int]:
        """The `usable` visits that lie farthest from the edge, and the corridors that all of them have to go.

        No animal can leave the picture before it has gone that far, which is at most `most`.
        """
        depth = np.minimum(self.arena.hops_from(np.flatnonzero(self.edge)), most)[junction]
        least = int(np.sort(depth[usable])[-FEWEST_DEEP:].min(initial=most))
        return usable & (depth >= least), least


def edge_rows(stays: "Stays", names: Sequence[str] = ()) -> list[EdgeJunction]:
    """The rows of view_edge.csv, from the junction where most tracks end. Without `names`, rows name them."""
    edge, junction = stays.view.edge, stays.at.junction
    n_visits, n_ends = (np.bincount(at, minlength=len(edge)) for at in (junction, junction[stays.exit < 0]))
    rows = (
        EdgeJunction(names[j] if len(names) else str(j), int(n_visits[j]), int(n_ends[j]))
        for j in np.flatnonzero(edge).tolist()
    )
    return sorted(rows, key=lambda row: -row.n_ends)


def edge_warning(rows: Sequence[EdgeJunction]) -> str:
    return (
        "The tracks seem to end at the edge of the view: they stop "
        f"{count(sum(x.n_ends for x in rows), 'time')} "
        f"at {count(len(rows), 'junction')} beyond which next to nothing is seen, most often at junction "
        f"{rows[0].junction}. A move out of the picture is never seen, so the fitted walk leaves out the "
        f"{count(sum(x.n_visits for x in rows), 'visit')} there, and assumes that animals walk outside as "
        "they do "
        "inside. To test that, film more of the maze."
    )


def _beside_unseen_corridor(stays: "Stays") -> tuple[BoolArray, BoolArray]:
    """Whether each visit's junction had an unseen corridor before it, and whether each has one in the end.

    The test uses the first. A track that is lost by chance on new ground leaves unseen corridors behind it,
    so by the second every study would have an edge.
    """
    arena, junction, n = stays.bearings.arena, stays.at.junction, len(stays)
    ports = np.arange(arena.n_states).reshape(arena.neighbours.shape)
    corridor = np.minimum(ports, arena.arrivals.reshape(ports.shape))
    moved, ended = np.flatnonzero(stays.exit >= 0), np.flatnonzero(stays.exit < 0)
    taken = corridor[junction[moved], stays.exit[moved]]
    n_moves, n_ends = np.bincount(taken, minlength=ports.size), np.bincount(junction[ended], None, len(ports))
    # A corridor is seen from the first move beyond those that the ends so far allow.
    moves, rows = np.sort(taken * n + moved), np.arange(n)
    ends_before = _number_before(np.sort(junction[ended] * n + ended), junction * n, rows)
    first_move, then = np.cumsum(n_moves) - n_moves, np.zeros(n, bool)
    for port, real in enumerate((stays.neighbours != MIRROR).T):
        own, allowed = corridor[junction, port], ends_before // ENDS_PER_MOVE
        seen_at = np.append(moves % n, n)[np.where(allowed < n_moves[own], first_move[own] + allowed, -1)]
        then |= real & (seen_at >= rows)
    seldom = (n_moves[corridor] * ENDS_PER_MOVE <= n_ends[:, None]) & (arena.neighbours != MIRROR)
    return then, seldom.any(axis=1)


def _borders_unseen_ground(arena: Lattice, edge: BoolArray, junction: IntArray, ends: BoolArray) -> bool:
    """Tracks that end on a junction which they reach from all sides have come to a goal, not an edge."""
    n_visits, n_ends = (np.bincount(junction, weight, len(edge)) for weight in (None, ends))
    seldom = n_visits[arena.neighbours] * ENDS_PER_GLIMPSE <= n_ends[:, None]
    return bool((seldom & (arena.neighbours != MIRROR))[edge].any())


def _number_before(events: IntArray, key: IntArray, rows: IntArray) -> IntArray:
    """How many `events`, each a key plus a row, have this key and an earlier row."""
    return np.searchsorted(events, key + rows) - np.searchsorted(events, key)


def _ages(stays: "Stays") -> IntArray:
    """The class of each visit's time since its track began."""
    visits = stays.given.visits
    begins = changes(visits.track)
    age_s = visits.time_s - visits.time_s[begins][np.cumsum(begins) - 1]
    return np.searchsorted(np.quantile(age_s, np.arange(1, N_AGES) / N_AGES), age_s, "right")


def _end_more_often(ends: BoolArray, exposed: BoolArray, age: IntArray) -> bool:
    """Whether tracks end more often at the `exposed` visits than at others of the same age.

    Old tracks are both farther out and nearer to the end of the trial, so only like ages are compared, by
    Mantel and Haenszel's ratio of rates. The binomial tail at the mean share errs towards finding no edge.
    """
    from scipy.special import bdtrc

    share = np.bincount(age, exposed) / np.maximum(np.bincount(age), 1)
    at_ends, hit = share[age[ends]], exposed[ends]
    is_large = (1 - at_ends[hit]).sum() > LEAST_RATIO * at_ends[~hit].sum()
    return bool(is_large and bdtrc(hit.sum() - 1, len(hit), at_ends.mean()) < LEVEL)


def _edge(junction: IntArray, ends: BoolArray, unseen: BoolArray, excused: BoolArray) -> BoolArray:
    """The junctions of the edge, given that there is one.

    One with an unseen corridor belongs to it even if no track has ended there yet, unless so many have gone
    on that the animals must be avoiding that corridor. Any other belongs if very many end there, as where
    the camera was moved between trials.
    """
    n_visits, n_ends = (np.bincount(junction, weight, len(unseen)) for weight in (None, ends))
    inside = ~unseen & ~excused
    lost = (n_ends[inside].sum() + 0.5) / (n_visits[inside].sum() + 1)
    at_edge = lost + (1 - lost) * LEAVING_SHARE
    log_ratio = n_ends * np.log(at_edge / lost) + (n_visits - n_ends) * np.log1p(-LEAVING_SHARE)
    least = np.where(unseen, np.log(CLEARED), np.where(excused, np.inf, np.log(CONVICTED)))
    return np.asarray((n_visits > 0) & (log_ratio > least))
