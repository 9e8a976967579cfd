"""How one walker spreads: its mean squared displacement, and the mean number of distinct sites visited.

The displacement is on the unbounded honeycomb, from a start spread evenly over one site's states. The
distinct sites include the start.
"""

import math

import numpy as np
from numpy.typing import ArrayLike

from honeywalk.arrays import FloatArray, IntArray
from honeywalk.errors import InputError
from honeywalk.lattice.ports import Lattice
from honeywalk.passage.checks import END_OF_TIME
from honeywalk.theory import structure
from honeywalk.theory.checks import corridor_length, honeycomb_walker, times_up_to
from honeywalk.walk.walker import StepRule, Walker

MAX_MSD_STEPS = 1_000_000


def msd_cells(walker: Walker, times: ArrayLike) -> FloatArray:
    """Compute the paper's mean squared displacement, on a honeycomb without walls.

    It is the mean of n₁² + n₂² (equation MSD_z), in which a cell's two sites are one place.

    Parameters
    ----------
    walker : Walker
        The paper's chances r, l, b and c.
    times : int or array of int
        The times, in whole steps up to 1,000,000.

    Returns
    -------
    ndarray of float
        The mean squared displacement at each time, in cells².

    Examples
    --------
    >>> scout = hw.Walker(r=0.1, l=0.1, b=0.04, c=0.76)
    >>> hw.msd_cells(scout, [10, 100]).round(2).tolist()
    [1.55, 17.49]
    """
    return _second_moment(walker, times, structure.CELL_MOVES)


def msd_mm2(walker: Walker, times: ArrayLike, corridor_mm: float) -> FloatArray:
    """Compute the mean squared straight-line distance from the start, on a honeycomb without walls.

    Parameters
    ----------
    walker : Walker
        The paper's chances r, l, b and c.
    times : int or array of int
        The times, in whole steps up to 1,000,000.
    corridor_mm : float
        The length of a corridor, in mm.

    Returns
    -------
    ndarray of float
        The mean squared distance at each time, in mm².

    Examples
    --------
    >>> scout = hw.Walker(r=0.1, l=0.1, b=0.04, c=0.76)
    >>> hw.msd_mm2(scout, [1, 100], corridor_mm=50).round().tolist()
    [600.0, 97778.0]
    """
    return corridor_length(corridor_mm) ** 2 * _second_moment(walker, times, structure.CORRIDOR_MOVES)


def _second_moment(walker: Walker, times: ArrayLike, shifts: np.ndarray) -> FloatArray:
    """Each state's share of E[1], E[x], E[y] and E[x² + y²] obeys a closed linear recursion."""
    steps = times_up_to(times, MAX_MSD_STEPS)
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


MAX_UNBOUNDED_STEPS = 20_000
MAX_JUNCTIONS_IN_REACH = 5_000
STEPS_BETWEEN_PRUNINGS = 16


def distinct_sites(walker: Walker, times: ArrayLike) -> FloatArray:
    """Compute the mean number of different junctions visited, on a honeycomb without walls.

    This is the paper's M(t), from equation MNDVS_z1 as a power series. The start counts, so M(0) = 1.

    Parameters
    ----------
    walker : Walker
        The paper's chances r, l, b and c.
    times : int or array of int
        The times, in whole steps up to 20,000.

    Returns
    -------
    ndarray of float
        The mean number of junctions visited by each time.

    Examples
    --------
    >>> scout = hw.Walker(r=0.1, l=0.1, b=0.04, c=0.76)
    >>> hw.distinct_sites(scout, [0, 1, 100]).round(2).tolist()
    [1.0, 1.24, 17.47]
    """
    steps = times_up_to(times, MAX_UNBOUNDED_STEPS)
    at_home = _chance_at_start(honeycomb_walker(walker), int(steps.max(initial=0)))
    # The chance that step t finds a new site has the generating function 1 / ((1 − z) P(0, z)).
    new, backwards = np.ones(len(at_home)), at_home[:0:-1].copy()
    for t in range(1, len(new)):
        new[t] = 1 - new[:t] @ backwards[-t:]
    return np.cumsum(np.maximum(new, 0))[steps]


def distinct_sites_in(arena: Lattice, walker: StepRule, start: ArrayLike, times: ArrayLike) -> FloatArray:
    """Compute the mean number of different junctions visited, in any maze.

    This is equation MNDVS_t, the sum over junctions of the chance of having been there. The paper's MNDVS_z
    fails here, because next to a wall the chance of a return depends on the heading.

    Parameters
    ----------
    arena : Arena or SquareLattice
        The maze. At most 5,000 of its junctions may be within reach by the latest time.
    walker : Walker, FittedWalk or any other walker
        How the animal moves.
    start : int or list of int
        The junction on which the walker starts. With several, each is equally likely.
    times : int or array of int
        The times, in whole steps.

    Returns
    -------
    ndarray of float
        The mean number of junctions visited by each time, counting the start.

    Examples
    --------
    >>> scout = hw.Walker(r=0.1, l=0.1, b=0.04, c=0.76)
    >>> hw.distinct_sites_in(hw.Arena.cells(2, 2), scout, start=0, times=[0, 100]).round(2).tolist()
    [1.0, 6.74]
    """
    from honeywalk.passage.single import first_passage

    steps = times_up_to(times, END_OF_TIME)
    in_reach = np.flatnonzero(arena.hops_from(arena.junctions(start, "start")) <= steps.max(initial=0))
    if len(in_reach) > MAX_JUNCTIONS_IN_REACH:
        raise InputError(
            f"{len(in_reach):,} junctions are in reach, and each needs a search of its own; the limit is "
            f"{MAX_JUNCTIONS_IN_REACH:,}. Give earlier times or a smaller arena, or use hw.distinct_sites."
        )
    visited = np.zeros(steps.shape)
    for junction in in_reach:
        visited += 1 - first_passage(arena, walker, start, [junction]).survival(steps)
    return visited


def _chance_at_start(walker: Walker, n_steps: int) -> FloatArray:
    """The chance of standing on the starting site at times 0 to n_steps: the mean over ξ of λᵗ."""
    side = structure.reach_in_time(walker, n_steps) + 1
    waves, weights = _distinct_waves(side)
    phases = np.exp(2j * math.pi / side * structure.CELL_MOVES @ waves)
    moves = structure.move_matrix(walker).astype(complex)
    modes = np.outer(structure.STARTS["p"], weights).astype(complex)
    at_home = np.ones(n_steps + 1)
    for t in range(1, n_steps + 1):
        modes = phases * (moves @ modes) + walker.c * modes
        at_home[t] = modes[:3].real.sum()
        if t % STEPS_BETWEEN_PRUNINGS == 0:
            # A mode's size never grows, and most soon die away.
            alive = np.abs(modes).sum(axis=0) > structure.NEGLIGIBLE / side**2
            modes, phases = modes[:, alive], phases[:, alive]
    return at_home


def _distinct_waves(side: int) -> tuple[IntArray, FloatArray]:
    """One wave vector from each set that turns of 60° map into one another, and that set's share of all."""
    k1, k2 = np.divmod(np.arange(side**2), side)
    least = k1 * side + k2
    for _ in range(5):
        k1, k2 = (k1 + k2) % side, -k1 % side
        least = np.minimum(least, k1 * side + k2)
    kept, counts = np.unique(least, return_counts=True)
    return np.array(np.divmod(kept, side)), counts / side**2
