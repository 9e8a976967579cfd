"""Where one walker is, on the unbounded or the periodic honeycomb: the lattice Green's function.

The unbounded lattice is a torus too wide for the walker to get round, so both cases are one Fourier sum.
"""

import math
from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from honeywalk.arrays import FloatArray, IntArray
from honeywalk.errors import InputError
from honeywalk.theory import structure
from honeywalk.theory.checks import at_least, honeycomb_walker, times_up_to
from honeywalk.theory.structure import ComplexArray
from honeywalk.walk.walker import Walker, rescaled

MAX_STEPS = 1_000_000
MAX_MODES = 2**22
MAX_TERMS = 2**28
MAX_VALUES = 2**23
BLOCK_TERMS = 2**16


def propagator(
    walker: Walker,
    offsets: ArrayLike,
    times: ArrayLike,
    start: str | ArrayLike = "p",
    torus: tuple[int, int] | None = None,
) -> FloatArray:
    """Compute the chance that a walker is in each state of a cell, on a honeycomb without walls.

    This is the paper's equation corr_t. The error is absolute, and comes from rounding alone, so a chance
    under about 1e-15 has no correct digits.

    Parameters
    ----------
    walker : Walker
        The paper's chances r, l, b and c.
    offsets : pair of int, or array of pairs
        The cells to look at, as their distance n − n₀ from the starting cell along the two axes.
    times : int or array of int
        The times, in whole steps.
    start : {"p", "n"} or six floats, default "p"
        The site of its cell on which the walker starts, or the probability of each of the six states.
    torus : pair of int, optional
        The size (N₁, N₂) of a periodic lattice, in cells. By default the lattice is unbounded.

    Returns
    -------
    ndarray of float
        The chances, indexed [time, offset, state]. A single time or offset adds no axis. The paper's state m
        has the index m − 1.

    Examples
    --------
    >>> scout = hw.Walker(r=0.1, l=0.1, b=0.04, c=0.76)
    >>> hw.propagator(scout, offsets=(0, 0), times=1).round(3).tolist()
    [0.253, 0.253, 0.253, 0.08, 0.0, 0.0]
    """
    cells, initial, steps = _cells(offsets), _initial(start), times_up_to(times, MAX_STEPS)
    rising, place = np.unique(steps.ravel(), return_inverse=True)
    reach = structure.reach_in_time(honeycomb_walker(walker), int(steps.max(initial=0)))

    def in_time(structures: ComplexArray) -> list[ComplexArray]:
        return list(structure.powers(structures, initial, rising))

    values = _fourier_sum(walker, in_time, len(rising), cells.reshape(-1, 2), torus, reach)
    return np.clip(values.real, 0, 1)[place].reshape(*steps.shape, *cells.shape[:-1], 6)


def propagator_z(
    walker: Walker,
    offsets: ArrayLike,
    z: ArrayLike,
    start: str | ArrayLike = "p",
    torus: tuple[int, int] | None = None,
) -> FloatArray | ComplexArray:
    """Compute the generating function Σ zᵗ P(t) of `propagator`.

    These are the paper's equations corr_FZ and per_corr_honey.

    Parameters
    ----------
    walker : Walker
        The paper's chances r, l, b and c.
    offsets : pair of int, or array of pairs
        The cells to look at, as in `propagator`.
    z : float, complex or array
        The points at which to evaluate it, with |z| < 1.
    start : {"p", "n"} or six floats, default "p"
        The starting site or states, as in `propagator`.
    torus : pair of int, optional
        The size (N₁, N₂) of a periodic lattice, in cells. By default the lattice is unbounded.

    Returns
    -------
    ndarray
        The values, indexed [z, offset, state]. They are complex if z is.

    Examples
    --------
    >>> scout = hw.Walker(r=0.1, l=0.1, b=0.04, c=0.76)
    >>> hw.propagator_z(scout, offsets=(0, 0), z=0.5).round(3).tolist()
    [0.541, 0.541, 0.541, 0.105, 0.0, 0.0]
    """
    cells, initial, points = _cells(offsets), _initial(start), _numbers(z)
    if points.dtype.kind not in "iufc" or not (np.abs(points) < 1).all():
        raise InputError(f"z is {z!r}. The series converges only for |z| < 1, so give numbers in that disc.")
    reach = structure.reach_in_z(honeycomb_walker(walker), float(np.abs(points).max(initial=0)))

    def in_z(structures: ComplexArray) -> list[ComplexArray]:
        return [np.linalg.solve(np.eye(6) - point * structures, initial) for point in points.ravel()]

    values = _fourier_sum(walker, in_z, points.size, cells.reshape(-1, 2), torus, reach)
    values = values.reshape(*points.shape, *cells.shape[:-1], 6)
    return values if points.dtype.kind == "c" else values.real


def _fourier_sum(
    walker: Walker,
    transform: Callable[[ComplexArray], list[ComplexArray]],
    n_results: int,
    cells: IntArray,
    torus: tuple[int, int] | None,
    reach: float,
) -> ComplexArray:
    """Invert `transform`, which turns λ at some wave numbers into n_results columns of six at each."""
    if torus is None:
        within = (np.abs(cells) <= reach).all(axis=1)
        sides = (reach + 1 + np.abs(cells[within]).max(axis=0, initial=0)).tolist()
    else:
        within, sides = np.ones(len(cells), dtype=bool), _sides(torus)
    _check_work(sides, n_results, cells)
    values = np.zeros((n_results, len(cells), 6), dtype=complex)
    if not (n_results and within.any()):
        return values
    n1, n2 = map(int, sides)
    columns, column = np.unique(cells[within, 1] % n2, return_inverse=True)
    xi1, xi2 = (2 * math.pi * np.fft.fftfreq(side) for side in (n1, n2))
    # A few rows of wave numbers at a time, keeping only the columns asked for, bounds the memory.
    rows = max(1, BLOCK_TERMS // (n2 * n_results))
    blocks = []
    for first in range(0, n1, rows):
        block = np.array(
            transform(structure.structure_function(walker, xi1[first : first + rows, None], xi2))
        )
        blocks.append(np.fft.fft(block[..., 0], axis=2, norm="forward")[:, :, columns])
    field = np.fft.fft(np.concatenate(blocks, axis=1), axis=1, norm="forward")
    values[:, within] = field[:, cells[within, 0] % n1, column]
    return values


def _check_work(sides: list[float], n_results: int, cells: IntArray) -> None:
    modes = sides[0] * sides[1]
    kept = max(len(cells), sides[0] * min(len(np.unique(cells[:, 1])), sides[1]))
    if modes > MAX_MODES or modes * n_results > MAX_TERMS or kept * n_results > MAX_VALUES:
        raise InputError(
            f"this needs {n_results:,} sums over {modes:,.0f} wave numbers, which is too much at once. Give "
            "fewer or earlier times, fewer values of z or ones further inside the unit circle, fewer "
            "offsets, or a smaller torus."
        )


def _numbers(given: Any) -> np.ndarray:
    try:
        return np.asarray(given)
    except ValueError:
        return np.array(None)


def _cells(offsets: ArrayLike) -> IntArray:
    cells = _numbers(offsets)
    pairs = cells.dtype.kind in "iuf" and cells.shape[-1:] == (2,)
    if not pairs or not (np.abs(cells.astype(float)) < 2**53).all() or (cells % 1).any():
        raise InputError(
            "offsets must be pairs of whole numbers of cells, such as (0, 0) or [(0, 0), (2, -1)]."
        )
    return cells.astype(np.int64)


def _initial(start: str | ArrayLike) -> FloatArray:
    if isinstance(start, str) and start in structure.STARTS:
        return structure.STARTS[start][:, None]
    chances = _numbers(start)
    if chances.shape != (6,) or chances.dtype.kind not in "iuf":
        raise InputError(f"start is {start!r}. Give 'p', 'n', or the probabilities of the six states.")
    named = {f"start[{state}]": float(chance) for state, chance in enumerate(chances)}
    return np.array(list(rescaled(named).values()))[:, None]


def _sides(torus: Any) -> list[float]:
    if _numbers(torus).shape != (2,):
        raise InputError(
            f"torus is {torus!r}. Give its size in cells, such as (12, 12), or None for no bounds."
        )
    return [at_least(1, side, "a side of the torus") for side in torus]
