"""Mean squared displacement on the unbounded honeycomb, from a start spread evenly over one site's states."""

import numpy as np
from numpy.typing import ArrayLike

from honeywalk.arrays import FloatArray
from honeywalk.theory import structure
from honeywalk.theory.checks import corridor_length, times_up_to
from honeywalk.walk.walker import Walker

MAX_STEPS = 1_000_000


def msd_cells(walker: Walker, times: ArrayLike) -> FloatArray:
    """The paper's MSD, equation MSD_z: the mean of n₁² + n₂², in which a cell's two sites are one place."""
    return _second_moment(walker, times, structure.CELL_MOVES)


def msd_mm2(walker: Walker, times: ArrayLike, corridor_mm: float) -> FloatArray:
    """The mean squared straight-line distance from the start, in mm²."""
    return corridor_length(corridor_mm) ** 2 * _second_moment(walker, times, structure.CORRIDOR_MOVES)


def _second_moment(walker: Walker, times: ArrayLike, shifts: np.ndarray) -> FloatArray:
    """Each state's share of E[1], E[x], E[y] and E[x² + y²] obeys a closed linear recursion."""
    steps = times_up_to(times, MAX_STEPS)
    moves, zero = structure.move_matrix(walker), np.zeros((6, 6))
    step = moves + walker.c * np.eye(6)
    x, y = shifts.T[:, :, None]
    recursion = np.block(
        [
            [step, zero, zero, zero],
            [x * moves, step, zero, zero],
            [y * moves, zero, step, zero],
            [(x**2 + y**2) * moves, 2 * x * moves, 2 * y * moves, step],
        ]
    )
    rising, place = np.unique(steps.ravel(), return_inverse=True)
    initial = np.append(structure.STARTS["p"], np.zeros(18))
    squares = np.array([moments[18:].sum() for moments in structure.powers(recursion, initial, rising)])
    return np.maximum(squares, 0)[place].reshape(steps.shape)
