"""The six states of a cell, and one step of the walk in Fourier space.

States 1 to 3 of the paper lie on a cell's positive site and 4 to 6 on its negative one. Arrays count from 0.
"""

import math
from collections.abc import Iterator

import numpy as np
from numpy.typing import ArrayLike, NDArray

from honeywalk.arrays import FloatArray, IntArray
from honeywalk.errors import InputError
from honeywalk.theory.checks import honeycomb_walker
from honeywalk.walk.walker import Walker

ComplexArray = NDArray[np.complex128]

# The move that ends in each state: in cells (n₁, n₂), and in corridors (x, y) as Arena.cells lays them out.
CELL_MOVES = np.array([(0, 0), (0, -1), (1, 0), (0, 0), (0, 1), (-1, 0)])
CORRIDOR_MOVES = np.array([(-1, 1), (0, -2), (1, 1), (1, -1), (0, 2), (-1, -1)]) * [math.sqrt(3) / 2, 0.5]
STARTS = {"p": np.repeat([1 / 3, 0], 3), "n": np.repeat([0, 1 / 3], 3)}

# Mass that may wrap round a torus which stands in for the unbounded lattice: less than rounding.
NEGLIGIBLE = 1e-17
_TILTS = np.geomspace(1e-4, 8, 60)


def move_matrix(walker: Walker) -> FloatArray:
    """Entry [i, j] is the chance of a move from state j into state i, whichever cell that is in."""
    r, l, b = honeycomb_walker(walker).r, walker.l, walker.b
    return np.kron([[0, 1], [1, 0]], [[b, l, r], [r, b, l], [l, r, b]]).astype(float)


def structure_function(walker: Walker, xi1: ArrayLike, xi2: ArrayLike) -> ComplexArray:
    """Compute the paper's 6 × 6 matrix λ(ξ₁, ξ₂), which is one step of the walk in Fourier space.

    This is the paper's equation sf.

    Parameters
    ----------
    walker : Walker
        The paper's chances r, l, b and c.
    xi1, xi2 : float or array
        The wave numbers along the two axes, in radians per cell. Arrays are broadcast together.

    Returns
    -------
    ndarray of complex
        The matrix in the last two axes, after any axes of the wave numbers.

    Examples
    --------
    >>> scout = hw.Walker(r=0.1, l=0.1, b=0.04, c=0.76)
    >>> hw.structure_function(scout, 0, 0)[:, 0].real.tolist()
    [0.76, 0.0, 0.0, 0.04, 0.1, 0.1]
    """
    try:
        xi = np.stack(np.broadcast_arrays(xi1, xi2), axis=-1).astype(complex)
    except (TypeError, ValueError):
        xi = np.array(np.nan)
    if not np.isfinite(xi).all():
        raise InputError("xi1 and xi2 are not wave numbers. Give finite numbers, or arrays that broadcast.")
    return np.exp(1j * xi @ CELL_MOVES.T)[..., None] * move_matrix(walker) + walker.c * np.eye(6)


def powers(matrix: NDArray, vector: NDArray, times: IntArray) -> Iterator[NDArray]:
    """matrixᵗ @ vector at each of some rising times."""
    last_gap, leap = 1, matrix
    for gap in np.diff(times, prepend=0).tolist():
        if gap != last_gap:
            last_gap, leap = gap, np.linalg.matrix_power(matrix, gap)
        yield (vector := leap @ vector)


def reach_in_time(walker: Walker, n_steps: int) -> int:
    """The number of cells along either axis past which a NEGLIGIBLE mass lies, at any time up to n_steps."""
    growth, log_factor = _tilted(walker)
    # Two moves in a row never take the walker two cells along one axis.
    return int(min(_chernoff(log_factor + n_steps * np.log(growth)), (n_steps + 1) // 2))


def reach_in_z(walker: Walker, radius: float) -> float:
    """Like `reach_in_time`, for the sum over all times with weights radiusᵗ; inf if there is no bound."""
    growth, log_factor = _tilted(walker)
    with np.errstate(divide="ignore"):
        return _chernoff(log_factor - np.log(np.maximum(1 - radius * growth, 0)))


def _tilted(walker: Walker) -> tuple[FloatArray, FloatArray]:
    """g and log K in E[exp(θ n)] ≤ K gᵗ, for n along each half-axis (rows) and each tilt θ (columns)."""
    xi = -1j * np.array([(1, 0), (-1, 0), (0, 1), (0, -1)])[:, None] * _TILTS[:, None]
    tilted = structure_function(walker, xi[..., 0], xi[..., 1]).real
    # Any positive weights give a bound. These are near the best, the left Perron vector, even for a
    # walker that cannot reach every state.
    values, vectors = np.linalg.eig(tilted.swapaxes(-1, -2) + 1e-12)
    weights = np.abs(np.take_along_axis(vectors, values.real.argmax(axis=-1)[..., None, None], -1)[..., 0])
    weights = np.maximum(weights, 1e-12)
    growth = (np.einsum("...i,...ij->...j", weights, tilted) / weights).max(axis=-1)
    return np.maximum(growth, 1), np.log(weights.max(axis=-1) / weights.min(axis=-1))


def _chernoff(log_moments: FloatArray) -> float:
    return float(np.ceil(((log_moments - math.log(NEGLIGIBLE / 4)) / _TILTS).min(axis=1).max()))
