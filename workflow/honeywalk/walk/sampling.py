"""Random paths: of any placed walker, and of the paper's walker without its transition matrix."""

from collections.abc import Iterator

import numpy as np
from numpy.typing import ArrayLike
from scipy import sparse

from honeywalk.arrays import FloatArray, IntArray
from honeywalk.lattice.ports import MIRROR, Lattice
from honeywalk.walk.placed import Placed
from honeywalk.walk.walker import StepRule


def random_path(
    arena: Lattice, walker: StepRule, start: ArrayLike, n_steps: int, rng: np.random.Generator
) -> IntArray:
    """The junction at each of the times 0 to `n_steps`."""
    arena.check_exits(len(walker.exits))
    junction, port = divmod(int(rng.choice(arena.states(start, "start"))), arena.n_ports)
    turns = rng.choice(arena.n_ports + 1, n_steps, p=[*walker.exits, walker.c])
    leaves = turns < arena.n_ports
    visited = [junction]
    for turn in turns[leaves].tolist():
        port = (port + turn) % arena.n_ports
        if (behind := arena.neighbours.item(junction, port)) != MIRROR:
            junction, port = behind, arena.entry_ports.item(junction, port)
        visited.append(junction)
    return np.array(visited)[np.append(0, np.cumsum(leaves))]


def random_moves(
    placed: Placed, starts: IntArray, rng: np.random.Generator
) -> Iterator[tuple[FloatArray, IntArray]]:
    """Simulate a walker from each of `starts`, without end.

    Each item gives the step at which every walker enters its next state, and its junction in that state.
    """
    staying = placed.matrix.diagonal()
    onward = sparse.csc_array(placed.matrix - sparse.diags_array(np.where(staying < 1, staying, 0)))
    onward.eliminate_zeros()
    following = _ColumnSampler(onward)
    with np.errstate(divide="ignore"):
        mean_stay = np.where(staying < 1, -1 / np.log(staying), 0)
    state, step = _ColumnSampler(placed.starts).draw(starts, rng), np.zeros(len(starts))
    while True:
        yield step, placed.junction[state]
        step = step + 1 + np.floor(rng.standard_exponential(len(state)) * mean_stay[state])
        state = following.draw(state, rng)


class _ColumnSampler:
    """Draws a random row from each column asked for, with chances in proportion to the column's entries."""

    def __init__(self, matrix: sparse.csc_array) -> None:
        self.rows, self.first, sizes = matrix.indices, matrix.indptr[:-1], np.diff(matrix.indptr)
        column = np.repeat(np.arange(len(sizes)), sizes)
        shares = np.zeros((len(sizes), sizes.max()))
        shares[column, np.arange(len(column)) - self.first[column]] = matrix.data
        totals = np.cumsum(shares, axis=1)
        self.edges = np.ascontiguousarray((totals / totals[:, -1:])[:, :-1].T)

    def draw(self, columns: IntArray, rng: np.random.Generator) -> IntArray:
        passed = (self.edges.take(columns, axis=1) <= rng.random(len(columns))).sum(axis=0)
        return self.rows[self.first[columns] + passed]
