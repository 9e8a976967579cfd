"""Simulated studies in which the tracks are selected: by the edge of a view, or into roles by distance.

The walkers are those of made.py and restless.py, and nothing here uses the fitting code.
"""

from dataclasses import astuple

import numpy as np
import pandas as pd

from honeywalk.lattice.arena import Arena
from honeywalk.study.maze import Coordinates, Maze
from honeywalk.walk.walker import PUBLISHED
from made import geometric_walks
from restless import Restless

ARENA = Arena.rectangle(12, 9)
MAZE = Maze(ARENA, ARENA.nearest((550, 0)), Coordinates())
NEST, HOPS = MAZE.nest, MAZE.hops_from_nest
X_MM, Y_MM = (ARENA.xy - ARENA.xy[NEST]).T
FOOD = int(min(np.flatnonzero(HOPS == 13), key=lambda junction: abs(X_MM[junction])))
# Whether each junction is in the picture.
VIEWS = {
    "disc": HOPS <= 6,
    "rectangle": (np.abs(X_MM - 50) < 250) & (Y_MM < 330),
    "strip": Y_MM < 260,
    "hole": np.hypot(X_MM, Y_MM - 400) > 150,
}
EVERYWHERE = np.ones(ARENA.n_junctions, bool)


def paths(n_tracks, n_steps, rng, role="scout"):
    """Where each of the paper's walkers stands in every second."""
    return geometric_walks(ARENA, astuple(PUBLISHED[role]), n_tracks, n_steps, rng, NEST)


def homing_paths(n_tracks, n_steps, rng, pull):
    """The same for animals that lean towards the nest."""
    moves = Restless(p_rest=0, alternation=1, pull=pull).moves(ARENA, NEST, [NEST] * n_tracks, rng)
    junction, time_s = np.array([next(moves) for _ in range(n_steps // 2 + 1)]).transpose(1, 2, 0)
    seconds = np.arange(n_steps + 1)
    pairs = zip(junction.astype(int), time_s, strict=True)
    return np.array([route[np.searchsorted(times, seconds, "right") - 1] for route, times in pairs])


def until_first(stops):
    """Whether each step comes no later than the first of its path's `stops`."""
    return np.cumsum(stops, axis=1) - stops == 0


def in_view(walks, view, returns=False):
    """Whether each step is seen. Unless it `returns`, an animal that leaves the picture is seen no more."""
    return view[walks] if returns else view[walks] & until_first(~view[walks])


def visits(walks, seen=None, lost_per_step=0.0, rng=None):
    """The visits of the steps that are `seen`. After a gap, or a loss by chance, the animal has a new id."""
    seen = np.ones(walks.shape, bool) if seen is None else seen
    begins = ~np.pad(seen, ((0, 0), (1, 0)))[:, :-1]
    if lost_per_step:
        begins |= rng.random(walks.shape) < lost_per_step
    ant, junction, time_s = np.cumsum(begins[seen]) - 1, walks[seen], np.nonzero(seen)[1] * 1.0
    rows = np.flatnonzero(begins[seen] | (np.diff(junction, prepend=-1) != 0))
    end_s = time_s[np.append(rows[1:], len(ant)) - 1]
    return pd.DataFrame(
        {"ant": ant[rows], "time_s": time_s[rows], "junction": junction[rows], "end_s": end_s}
    )


def two_roles(rng, near, n_scouts=15, scout_steps=1500, mean_outing_s=45):
    """Scouts whose tracks break by chance, and the short outings that are cut from the paths `near`."""
    far = visits(paths(n_scouts, scout_steps, rng), lost_per_step=1 / 200, rng=rng)
    short = visits(near, np.arange(near.shape[1]) <= rng.exponential(mean_outing_s, (len(near), 1)))
    return with_roles(pd.concat([far, short.assign(ant=short["ant"] + len(far))], ignore_index=True))


def with_roles(table, scout_distance_mm=250):
    """Adds each track's role by its mean distance from the nest, as the paper gives it."""
    n_steps = table["end_s"] - table["time_s"] + 1
    summed_mm = n_steps * np.hypot(X_MM, Y_MM)[table["junction"]]
    mean_mm = summed_mm.groupby(table["ant"]).transform("sum") / n_steps.groupby(table["ant"]).transform(
        "sum"
    )
    return table.assign(role=np.where(mean_mm > scout_distance_mm, "scout", "recruit"))
