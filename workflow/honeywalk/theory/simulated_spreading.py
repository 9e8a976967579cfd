"""Walkers on the unbounded honeycomb that know only their heading, and so check the six-state theory."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from honeywalk.arrays import FloatArray, IntArray
from honeywalk.theory.checks import at_least, corridor_length, honeycomb_walker, times_up_to
from honeywalk.theory.dice import generator, throw
from honeywalk.walk.walker import Walker

MAX_STEPS = 100_000
BATCH_STEPS = 2**17

# Headings of 30°, 90°, … in whole units: √3/2 of a corridor across, and 1/2 up.
_ACROSS, _UP = np.array([(1, 1), (0, 2), (-1, 1), (-1, -1), (0, -2), (1, -1)]).T
# Sixths of a turn counter-clockwise, for r, l, b and c.
_TURNS = np.array([5, 1, 3, 0])
_STAY = 3


@dataclass(frozen=True)
class SimulatedSpreading:
    """Means over the runs at each time, and their standard errors."""

    msd_cells: FloatArray
    msd_mm2: FloatArray
    distinct_sites: FloatArray
    msd_cells_se: FloatArray
    msd_mm2_se: FloatArray
    distinct_sites_se: FloatArray


def simulate_spreading(
    walker: Walker, times: ArrayLike, corridor_mm: float, *, n_runs: int, seed: int | np.random.Generator
) -> SimulatedSpreading:
    """What `msd_cells`, `msd_mm2` and `distinct_sites` compute, from `n_runs` walks in bounded memory."""
    steps, n_runs, rng = times_up_to(times, MAX_STEPS), at_least(2, n_runs, "n_runs"), generator(seed)
    units = np.array([1, corridor_length(corridor_mm) ** 2, 1])[:, None]
    n_steps = int(steps.max(initial=0))
    per_batch = max(1, BATCH_STEPS // (n_steps + 1))
    sums, squares = np.zeros((2, 3, steps.size))
    for done in range(0, n_runs, per_batch):
        across, up = _walks(honeycomb_walker(walker), min(per_batch, n_runs - done), n_steps, rng)
        distinct = _distinct(across, up)[:, steps.ravel()]
        across, up = across[:, steps.ravel()], up[:, steps.ravel()]
        measures = np.array([_squared_cells(across, up), (3 * across**2 + up**2) / 4, distinct])
        sums += measures.sum(axis=1)
        squares += (measures**2).sum(axis=1)
    means = sums / n_runs
    errors = np.sqrt(np.maximum(squares / n_runs - means**2, 0) / (n_runs - 1))
    return SimulatedSpreading(*np.vstack([units * means, units * errors]).reshape(6, *steps.shape))


def _walks(walker: Walker, n_runs: int, n_steps: int, rng: np.random.Generator) -> tuple[IntArray, IntArray]:
    """Positions [run, time], from a positive site: one that is entered heading 30°, 150° or 270°."""
    choices = throw(rng, (walker.r, walker.l, walker.b, walker.c), (n_runs, n_steps + 1))
    choices[:, 0] = _STAY
    headings = (2 * rng.integers(3, size=(n_runs, 1)) + _TURNS.take(choices).cumsum(axis=1)) % 6
    moved = choices != _STAY
    return (_ACROSS.take(headings) * moved).cumsum(axis=1), (_UP.take(headings) * moved).cumsum(axis=1)


def _squared_cells(across: IntArray, up: IntArray) -> IntArray:
    """Cell (n₁, n₂) has its positive site at (2n₁ − n₂, 3n₂), and its negative one (1, −1) from there."""
    n2 = (up + 1) // 3
    return ((across + n2) // 2) ** 2 + n2**2


def _distinct(across: IntArray, up: IntArray) -> IntArray:
    """Sorted by site and then by time, a run's first visits come first."""
    n_times = across.shape[1]
    visits = np.sort((across * 4 * n_times + up) * n_times + np.arange(n_times), axis=1)
    sites, when = np.divmod(visits, n_times)
    first = np.ones(visits.shape, dtype=bool)
    first[:, 1:] = sites[:, 1:] != sites[:, :-1]
    new = np.empty_like(first)
    np.put_along_axis(new, when, first, axis=1)
    return new.cumsum(axis=1)
