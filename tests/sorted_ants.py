"""Simulated studies whose tracks get their roles by distance from the nest, as real ones do."""

import numpy as np

from honeywalk import Walker
from honeywalk.names import COUNTS
from honeywalk.tracks.roles import assign_roles
from honeywalk.uncertainty.step_checks import judge
from honeywalk.uncertainty.step_counts import StepCounts
from made import filmed, geometric_walks, processed, small_maze

MAZE = small_maze(10, 8)
CHANCES = [0.16, 0.07, 0.04, 0.73]


def from_nest(n_tracks, n_steps, rng, chances=CHANCES):
    return geometric_walks(MAZE.arena, chances, n_tracks, n_steps, rng, MAZE.nest)


def studies(walks, n_tracks, given=None, recruit_share=0.5):
    """Each role's tallies, for every `n_tracks` walks. Walkers are estimated unless `given`."""
    done = processed(filmed(MAZE.arena, walks), MAZE)
    distance_mm = done.tracks["mean_distance_mm"]
    tracks = done.tracks.assign(role=assign_roles(distance_mm, np.quantile(distance_mm, recruit_share)))
    for study, steps in done.steps.groupby(done.steps["track"] // n_tracks):
        tallies = {}
        for role, own in tracks[tracks["track"] // n_tracks == study].groupby("role"):
            counts = own[COUNTS].sum()
            tallies[role] = StepCounts(MAZE.arena, Walker(*given or counts / counts.sum()))
            tallies[role].add(steps[steps["track"].isin(own["track"])])
        yield tallies


def misfits(tallies, alone=False):
    """The roles and checks that fail. With `alone`, each role is judged as if it were the whole study."""
    if alone:
        return set().union(*(misfits({role: own}) for role, own in tallies.items()))
    rows = judge(tallies, {"time_step_s": 1, "seed": 0})[0]
    return {(row.role, row.check) for row in rows if row.verdict == "misfit"}
