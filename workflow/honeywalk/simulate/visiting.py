"""`hw.simulate_visits`: simulated visits by any kind of walker."""

import numpy as np
import pandas as pd

from honeywalk.errors import InputError
from honeywalk.lattice.ports import Lattice
from honeywalk.limits import MAX_SIMULATED_STEPS, MAX_SIMULATED_WALKER_STEPS
from honeywalk.passage.checks import whole_number
from honeywalk.walk.placed import AnyWalker, place
from honeywalk.walk.sampling import random_moves


def simulate_visits(
    arena: Lattice, walker: AnyWalker, start: int, n_ants: int, n_steps: int, seed: int
) -> pd.DataFrame:
    """Simulate the visits of independent walkers that all leave the start at time 0.

    Parameters
    ----------
    arena : Arena or SquareLattice
        The maze.
    walker : Walker, FittedWalk or any other walker
        How the animals move. A step lasts the walker's `step_s`, or 1 s if it has none.
    start : int or list of int
        The junction on which the walker starts. With several, each is equally likely.
    n_ants : int
        The number of walkers.
    n_steps : int
        How long each walks, in steps.
    seed : int
        The seed of the random numbers. The same seed gives the same visits.

    Returns
    -------
    pandas.DataFrame
        A row for each visit, with the columns `ant`, `time_s` (the time of arrival, in seconds) and
        `junction`.

    Examples
    --------
    >>> arena, scout = hw.Arena.cells(6, 4), hw.Walker(r=0.1, l=0.1, b=0.04, c=0.76)
    >>> visits = hw.simulate_visits(arena, scout, start=0, n_ants=5, n_steps=400, seed=1)
    >>> visits.head(1)
       ant  time_s  junction
    0    0     0.0         0
    """
    n_steps, rng = whole_number(n_steps, "n_steps"), np.random.default_rng(whole_number(seed, "seed"))
    n_ants = whole_number(n_ants, "n_ants")
    if n_steps > MAX_SIMULATED_STEPS or n_ants * (n_steps + 1) > MAX_SIMULATED_WALKER_STEPS:
        raise InputError(
            f"{n_ants:,} ants of {n_steps:,} steps each are too many to simulate. Keep n_steps to "
            f"{MAX_SIMULATED_STEPS:,}, and n_ants times n_steps under {MAX_SIMULATED_WALKER_STEPS:,}."
        )
    starts = rng.choice(arena.junctions(start, "start"), n_ants)
    before, rows = np.full(len(starts), -1), [np.empty((0, 3), int)]
    for step, junction in random_moves(place(arena, walker), starts, rng):
        if (step > n_steps).all():
            break
        ant = np.flatnonzero((junction != before) & (step <= n_steps))
        before = junction
        rows.append(np.column_stack([ant, step[ant].astype(int), junction[ant]]))
    table = pd.DataFrame(np.vstack(rows), columns=["ant", "time_s", "junction"])
    table["time_s"] = table["time_s"] * getattr(walker, "step_s", 1.0)
    return table.sort_values("ant", kind="stable", ignore_index=True)
