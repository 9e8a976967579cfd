"""Simulated animals for the terms goal, modes and practice. Nothing here uses the fitting code."""

import numpy as np
import pandas as pd

from restless import distances

# The paper's chances of going back, right and left, and of staying.
SCOUT, RECRUIT = (0.0358, 0.1039, 0.1008, 0.7595), (0.0539, 0.0818, 0.0821, 0.7822)


def paper_ants(
    arena, nest, food, n_ants, n_steps, seed, scouts=1.0, switching=(0, 0), kinds=(SCOUT, RECRUIT)
):
    """The paper's walkers. A track ends on `food`, of which its ant knows nothing; −1 is no food.

    A share `scouts` begin as the first of the `kinds`. `switching` has each one's chance per step of becoming
    the other, and the column `kind` says which it was on arriving. Practice is made up.
    """
    rng, edges = np.random.default_rng(seed), np.cumsum(kinds, axis=1)[:, :3]
    here, port = np.full(n_ants, nest), rng.integers(3, size=n_ants)
    kind = (np.arange(n_ants) >= scouts * n_ants) * 1
    path = np.empty((n_steps, 2, n_ants), int)
    for step, (turning, switch) in enumerate(rng.random((n_steps, 2, n_ants))):
        path[step] = here, kind
        turn = (turning[:, None] > edges[kind]).sum(axis=1)
        # Staying is three turns, which keeps the port, and a wall sends the ant back in by the same port.
        port = (port + turn) % 3
        ahead = arena.neighbours[here, port]
        moves = (turn < 3) & (ahead >= 0) & (here != food)
        here, port = np.where(moves, ahead, here), np.where(moves, arena.entry_ports[here, port], port)
        kind = kind ^ (switch < np.take(switching, kind))
    ant, step = np.nonzero(np.diff(path[:, 0].T, prepend=-1))
    junction, kind = path[step, :, ant].T
    end_s = np.where(junction == food, step, np.where(np.diff(ant, append=-1), n_steps - 1, step))
    columns = {"ant": ant, "time_s": step * 1.0, "end_s": end_s * 1.0, "junction": junction, "kind": kind}
    return pd.DataFrame(columns).assign(goal=food, practice=1 + ant % 5)


def run_to(arena, distance, start, lean, rng):
    """A path that seldom turns back, and favours a corridor by the factor `lean` if it lessens `distance`."""
    path = [start]
    while distance[path[-1]] > 0:
        ahead = [junction for junction in arena.neighbours[path[-1]].tolist() if junction >= 0]
        weights = np.cumsum(
            [(0.3 if [j] == path[-2:-1] else 1) * lean ** (distance[j] < distance[path[-1]]) for j in ahead]
        )
        path.append(ahead[np.searchsorted(weights, rng.random() * weights[-1])])
    return path


def learners(arena, n_animals, leans, seed):
    """Untimed runs from random starts. Each animal has its own goal, and a trial for each of the `leans`."""
    rng, rows = np.random.default_rng(seed), []
    for animal in range(n_animals):
        goal = int(rng.integers(arena.n_junctions))
        distance = distances(arena, goal)
        for practice, lean in enumerate(leans, 1):
            path = run_to(arena, distance, int(rng.choice(np.flatnonzero(distance > 0))), lean, rng)
            rows += [(animal, practice, goal, practice, junction) for junction in path]
    return pd.DataFrame(rows, columns=["colony", "ant", "goal", "practice", "junction"])
