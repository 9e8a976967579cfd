"""Any walker, with a pull towards the nest."""

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import spsolve

from honeywalk.arrays import FloatArray, IntArray
from honeywalk.lattice.arena import Arena
from honeywalk.walk.placed import AnyWalker, Placeable, Placed, place

# This tiny leak gives a weight of 1 to a state that is never left, and changes no other weight.
LEAK = 1e-13


def corridors_from(arena: Arena, nest: int) -> FloatArray:
    """Each junction's straight-line distance from the nest, in median corridor lengths.

    On a torus, the distance is counted along the corridors.
    """
    if arena.periodic:
        return arena.hops_from(nest)
    return np.linalg.norm(arena.xy - arena.xy[nest], axis=1) / arena.corridor_mm


def pulled_home(arena: Arena, walker: AnyWalker, nest: int, pull: float) -> Placed:
    """A walker with a pull towards the nest.

    Each move's chance is multiplied by exp(−pull × its gain in distance from the nest), and rescaled. The
    wait before a given move is unchanged. A walker may pick its corridor on leaving or on arriving, so whole
    waits are reweighted (Doob's h-transform), by the weight of the move that each state leads to.
    """
    placed = place(arena, walker)
    moves, n_states = placed.matrix.tocoo(), len(placed.junction)
    # The paper's walker has no phases, and its bounce off a wall is a move that gains nothing.
    spot = placed.junction if isinstance(walker, Placeable) else np.arange(n_states)
    distance = corridors_from(arena, nest)[placed.junction]
    to, source = moves.row, moves.col
    stays, weight = spot[to] == spot[source], np.exp(-pull * (distance[to] - distance[source]))

    waits = sparse.csc_array((moves.data[stays], (source[stays], to[stays])), shape=moves.shape)
    at_once = np.bincount(source[~stays], (moves.data * weight)[~stays], n_states)
    ahead = spsolve(sparse.csc_array((1 + LEAK) * sparse.eye_array(n_states) - waits), at_once + LEAK)

    weight *= np.where(stays, ahead[to], _on_arrival(moves, spot, ahead))
    starts = placed.starts.tocoo()
    return Placed(
        _reweighted(moves, weight).tocsr(),
        placed.junction,
        _reweighted(starts, _on_arrival(starts, spot, ahead)).tocsc(),
        placed.once_a_visit,
    )


def _on_arrival(entries: sparse.coo_array, spot: IntArray, ahead: FloatArray) -> FloatArray:
    """Weights that average 1 for each arrival, so that what follows it does not change its chance."""
    pairs = entries.col.astype(np.int64) * (spot.max() + 1) + spot[entries.row]
    arrival, weight = np.unique(pairs, return_inverse=True)[1], ahead[entries.row]
    total, weighted = np.bincount(arrival, entries.data), np.bincount(arrival, entries.data * weight)
    return weight * np.divide(total, weighted, out=np.ones(len(total)), where=weighted > 0)[arrival]


def _reweighted(entries: sparse.coo_array, weight: FloatArray) -> sparse.coo_array:
    chances = entries.data * weight
    chances /= np.bincount(entries.col, chances)[entries.col]
    return sparse.coo_array((chances, (entries.row, entries.col)), shape=entries.shape)
