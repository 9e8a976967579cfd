"""The paper's walker, fitted to visits: for a notebook, and as the baseline that a fitted walk must beat."""

import math
from numbers import Real
from typing import TYPE_CHECKING

import numpy as np

from honeywalk.arrays import FloatArray, IntArray
from honeywalk.errors import InputError
from honeywalk.estimate.fitting import Evidence
from honeywalk.estimate.stays import Stays
from honeywalk.lattice.arena import Arena
from honeywalk.lattice.ports import MIRROR
from honeywalk.names import TURNS
from honeywalk.tracks.turns import count_turns, countable
from honeywalk.tracks.visits import checked_visits
from honeywalk.walk.turns import FORK_BACK
from honeywalk.walk.waits import TINY
from honeywalk.walk.walker import Walker

if TYPE_CHECKING:
    import pandas as pd


def fit_walker(
    visits: "pd.DataFrame", arena: Arena, step_s: float = 1.0, turns_at: str = "interior"
) -> Walker:
    """The paper's r, l, b, c for steps of `step_s`, counted as a study counts them. Without times, c is 0."""
    from honeywalk.tracks.snapping import steps_of

    if not isinstance(step_s, Real) or not 0 < step_s < math.inf:
        raise InputError(f"step_s is {step_s!r}. Give seconds above 0.")
    if turns_at not in ("interior", "all"):
        raise InputError(f"turns_at is {turns_at!r}. Give 'interior' or 'all'.")
    arena.check_exits(3)
    given = checked_visits(visits, arena)
    steps, junction, move = steps_of(given.visits, arena, step_s if given.timed else 1, given.timed, "visits")
    counted = countable(arena, junction, move, turns_at)
    counts = count_turns(np.zeros_like(steps.step), move, counted, 1)[0]
    if not counts.any():
        raise InputError(
            "visits: no step could be counted. Give tracks that pass through junctions of three corridors, "
            "and a step_s shorter than most visits."
        )
    return Walker(**dict(zip(TURNS, counts / counts.sum(), strict=True)))


def baseline_walker(stays: Stays, weight: FloatArray) -> Walker:
    """From the visits to junctions of three corridors, with half an imagined step of each kind."""
    bearings, at = stays.bearings, stays.at
    rows = np.flatnonzero(~stays.opens & (bearings.arena.degree[at.junction] == 3))
    left = rows[stays.exit[rows] >= 0]
    turn = bearings.turn(at.junction[left], at.came_by[left], stays.exit[left]) - FORK_BACK
    b, r, l = np.bincount(turn, weight[left], 3) + 0.5
    c = (weight[rows] @ stays.wait[rows] - weight[left].sum() + 0.5) * stays.timed
    return Walker(*np.array([r, l, b, c]) / (r + l + b + c))


def baseline_chances(evidence: Evidence, walker: Walker, own: IntArray) -> tuple[FloatArray, ...]:
    """For these ways: the chance of that corridor; of it after that wait; and of it after a longer one.

    A bounce off a mirror cannot be seen, so it only lengthens the wait, or with no times does nothing.
    """
    stays, ways = evidence.stays, evidence.ways(0)
    visit, exit = ways.visit[own], ways.options.exit[ways.option[own]]
    mirrors = stays.bearings.arena.neighbours[stays.at.junction[visit]] == MIRROR
    turning = np.array([np.roll(walker.exits, port) for port in range(3)])
    headings = np.vstack([np.eye(3), np.full(3, 1 / 3)])
    wait, results = np.maximum(stays.wait[visit], 1), np.empty((3, len(own)))
    for pattern in np.unique(code := mirrors @ [1, 2, 4]):
        rows, walled = np.flatnonzero(code == pattern), pattern & np.array([1, 2, 4]) > 0
        inside, leaving = walker.c * np.eye(3) + turning * walled, turning * ~walled
        in_the_end = np.linalg.solve(np.eye(3) - inside, leaving)
        waits, which = np.unique(wait[rows], return_inverse=True)
        before = headings @ np.array([np.linalg.matrix_power(inside, n - 1) for n in waits.tolist()])
        cells = (which, stays.at.came_by[visit[rows]], exit[rows])
        results[:, rows] = (
            (headings @ in_the_end)[cells[1:]],
            (before @ leaving)[cells],
            (before @ inside @ in_the_end)[cells],
        )
    corridor, at, beyond = np.maximum(results, TINY)
    return corridor, np.where(stays.exit[visit] < 0, beyond, at) if stays.timed else corridor, beyond
