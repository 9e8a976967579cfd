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
    """A table `ant, time_s, junction` of the visits of `n_ants` walkers that all leave `start`.

    A step is 1 s, or a fitted walk's `step_s`.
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
