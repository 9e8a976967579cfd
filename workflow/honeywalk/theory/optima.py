"""The persistence, and the chance of returning home, that make a colony's search shortest on average."""

import math
from bisect import bisect
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cache

import numpy as np
from numpy.typing import ArrayLike

from honeywalk.errors import InputError, warn
from honeywalk.lattice.ports import Lattice
from honeywalk.passage.checks import chance
from honeywalk.passage.colony import first_of
from honeywalk.passage.distribution import Distribution
from honeywalk.passage.single import capture, first_passage
from honeywalk.theory.checks import at_least, honeycomb_walker
from honeywalk.walk.walker import StepRule, Walker

# Shares of the moves that go back. Past these a walker hardly leaves its corridor, and is slow to solve.
BACK_SHARES = tuple(tenths / 10 for tenths in range(10))
RESETS = (0.0, *np.logspace(-6, 0, 19).tolist())
COMMON_RESET = 0.005
PRECISION = 1e-4

Searches = Callable[[float], Distribution]


@dataclass(frozen=True)
class Optimum:
    """The best value of a chance, as `best_persistence` and `best_reset` give it.

    Attributes
    ----------
    chance : float
        The chance per step that gives the least mean time.
    search : Distribution
        The colony's search time at that chance, in steps.

    Examples
    --------
    >>> arena, scout = hw.Arena.cells(6, 4), hw.Walker(r=0.1, l=0.1, b=0.04, c=0.76)
    >>> best = hw.best_persistence(arena, scout, start=0, targets=20)
    >>> best.chance, best.search.median
    (0.0, 218)
    """

    chance: float
    search: Distribution


def with_backtracking(walker: Walker, b: float) -> Walker:
    """Change how often a walker goes back, and keep its speed and its ratio of right to left turns.

    Parameters
    ----------
    walker : Walker
        The paper's chances r, l, b and c.
    b : float
        The new chance per step of going back, from 0 to 1 − c.

    Returns
    -------
    Walker
        The walker with that b, and with the same c and r : l.

    Examples
    --------
    >>> hw.with_backtracking(hw.Walker(r=0.25, l=0.25, b=0, c=0.5), b=0.25)
    Walker(r=0.125, l=0.125, b=0.25, c=0.5)
    """
    moving = 1 - honeycomb_walker(walker).c
    if chance(b, "b") > moving + 1e-12:
        raise InputError(
            f"b is {b}, but this walker moves with chance {moving:.6g}. Give a b from 0 to that."
        )
    onward = max(moving - b, 0)
    right = walker.r / (walker.r + walker.l) if walker.r + walker.l else 0.5
    return Walker(r=onward * right, l=onward * (1 - right), b=b, c=walker.c)


def best_persistence(
    arena: Lattice,
    walker: Walker,
    start: ArrayLike,
    targets: ArrayLike,
    rho: float | None = None,
    n_ants: int = 1,
) -> Optimum:
    """Find the chance b of going back that makes a colony's search shortest on average.

    The walker's c and its ratio of r to l are kept, and b runs from 0 to 0.9 (1 − c).

    Parameters
    ----------
    arena : Arena
        The maze.
    walker : Walker
        The paper's chances r, l, b and c.
    start : int or list of int
        The junction on which the walker starts. With several, each is equally likely.
    targets : int or list of int
        The junctions that have food.
    rho : float, optional
        The chance of taking the food, as in `capture`. Without it, arriving is enough.
    n_ants : int, default 1
        The number of walkers that search together.

    Returns
    -------
    Optimum
        The best b as `chance`, and the distribution of the colony's time in steps as `search`.

    Examples
    --------
    >>> arena, scout = hw.Arena.cells(6, 4), hw.Walker(r=0.1, l=0.1, b=0.04, c=0.76)
    >>> best = hw.best_persistence(arena, scout, start=0, targets=20, n_ants=5)
    >>> best.chance, round(best.search.mean)
    (0.0, 87)
    """
    return least_over_b(searches_by_b(arena, walker, start, targets, rho), walker, n_ants)


def best_reset(
    arena: Lattice,
    walker: StepRule,
    start: ArrayLike,
    targets: ArrayLike,
    rho: float | None = None,
    n_ants: int = 1,
) -> Optimum:
    """Find the chance of being put back on the start that makes a colony's search shortest on average.

    Parameters
    ----------
    arena : Arena or SquareLattice
        The maze.
    walker : Walker, FittedWalk or any other walker
        How the animal moves.
    start : int or list of int
        The junction on which the walker starts. With several, each is equally likely.
    targets : int or list of int
        The junctions that have food.
    rho : float, optional
        The chance of taking the food, as in `capture`. Without it, arriving is enough.
    n_ants : int, default 1
        The number of walkers that search together.

    Returns
    -------
    Optimum
        The best `reset` per step as `chance`, which is 0 if resetting never helps, and the distribution of
        the colony's time in steps as `search`.

    Examples
    --------
    >>> arena, scout = hw.Arena.cells(6, 4), hw.Walker(r=0.1, l=0.1, b=0.04, c=0.76)
    >>> best = hw.best_reset(arena, scout, start=0, targets=4)
    >>> round(best.chance, 3), round(best.search.mean)
    (0.016, 256)
    """
    return least_over_reset(searches_by_reset(arena, walker, start, targets, rho), n_ants)


def searches_by_b(
    arena: Lattice, walker: Walker, start: ArrayLike, targets: ArrayLike, rho: float | None
) -> Searches:
    """A function from b to one walker's search. Each b is solved once, for colonies of every size."""
    return cache(lambda b: _search(arena, with_backtracking(walker, b), start, targets, rho, 0.0))


def searches_by_reset(
    arena: Lattice, walker: StepRule, start: ArrayLike, targets: ArrayLike, rho: float | None
) -> Searches:
    return cache(lambda reset: _search(arena, walker, start, targets, rho, reset))


def least_over_b(searches: Searches, walker: Walker, n_ants: int) -> Optimum:
    mean = _mean_time(searches, n_ants)
    grid = [share * (1 - honeycomb_walker(walker).c) for share in BACK_SHARES]
    best = _refined(mean, grid)
    if best == grid[-1] > 0:
        warn(f"the mean time still falls at b = {best:.4g}, the largest tried. A larger b may be better.")
    return Optimum(best, first_of([(searches(best), n_ants)]))


def least_over_reset(searches: Searches, n_ants: int) -> Optimum:
    mean, tried, first = _mean_time(searches, n_ants), [], 0
    if math.isinf(mean(0.0)):
        # A walker that can get stuck waits about 1 / reset to be freed, so rare resets are slow both to
        # walk and to solve. They are tried only for as long as the mean falls.
        first = bisect(RESETS, COMMON_RESET)
        while first > 1 and mean(RESETS[first]) < mean(RESETS[first + 1]):
            first -= 1
    for reset in RESETS[first:]:
        tried.append(reset)
        # The number of resets before a find, reset × mean, only grows with the chance. Once it passes the
        # best mean, no larger chance can win, and the means soon become too large to compute.
        if reset * mean(reset) > min(map(mean, tried)):
            break
    best = _refined(mean, tried)
    return Optimum(best, first_of([(searches(best), n_ants)]))


def _search(
    arena: Lattice, walker: StepRule, start: ArrayLike, targets: ArrayLike, rho: float | None, reset: float
) -> Distribution:
    if rho is None:
        return first_passage(arena, walker, start, targets, reset)
    return capture(arena, walker, start, targets, rho, reset)


def _mean_time(searches: Searches, n_ants: int) -> Callable[[float], float]:
    count = at_least(1, n_ants, "n_ants")

    @cache
    def mean(value: float) -> float:
        one = searches(value)
        return math.inf if one.never > 0 else (one if count == 1 else first_of([(one, count)])).mean

    return mean


def _refined(mean: Callable[[float], float], grid: Sequence[float]) -> float:
    """The least point of the grid, improved by Brent's method between its neighbours."""
    from scipy.optimize import minimize_scalar

    at = int(np.argmin([mean(value) for value in grid]))
    best, low, high = grid[at], grid[max(at - 1, 0)], grid[min(at + 1, len(grid) - 1)]
    if math.isinf(mean(best)):
        raise InputError(
            "the target may never be reached, whatever the chance, so none is best. Check that corridors "
            "join start and target, that the walker can turn both ways, and that rho > 0."
        )
    step = PRECISION * (high - low)
    if at in (0, len(grid) - 1) and mean(best + (-step if at else step)) >= mean(best):
        return best
    found = float(minimize_scalar(mean, bounds=(low, high), method="bounded", options={"xatol": step}).x)
    return min(best, found, key=mean)
