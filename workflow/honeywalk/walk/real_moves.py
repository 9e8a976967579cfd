"""A walker's moves alone, for visits that were scored without times."""

from dataclasses import dataclass

import numpy as np
from scipy import sparse

from honeywalk.lattice.ports import Lattice
from honeywalk.walk.placed import AnyWalker, Placed, place

# A walker that has not left its junction in 2 ** DOUBLINGS steps is taken never to leave.
DOUBLINGS = 40


@dataclass(frozen=True)
class RealMoves:
    """The `walker` with one step for each change of junction, and none for staying or bouncing off a wall."""

    walker: AnyWalker

    def place(self, arena: Lattice) -> Placed:
        placed = place(arena, self.walker)
        steps = placed.matrix.tocoo()
        stays = placed.junction[steps.row] == placed.junction[steps.col]
        staying, moves = (
            sparse.csr_array((steps.data[kept], (steps.row[kept], steps.col[kept])), steps.shape)
            for kept in (stays, ~stays)
        )
        # Each round doubles the number of steps that may pass before the move.
        for _ in range(DOUBLINGS):
            moves, staying = moves + moves @ staying, staying @ staying
        total = moves.sum(axis=0)
        matrix = moves @ sparse.diags_array(1 / np.where(total, total, 1)) + sparse.diags_array(
            1.0 * (total == 0)
        )
        return Placed(sparse.csr_array(matrix), placed.junction, placed.starts, once_a_visit=True)
