"""Simulated animals that run to a goal on a grid with some walls. The simulator uses no library code."""

import math
import random
from dataclasses import dataclass

import numpy as np

import honeywalk as hw
from honeywalk.answers.runs import runs_of
from honeywalk.answers.study import Answers
from honeywalk.model.trial import Trial
from honeywalk.study.maze import Coordinates, Maze
from honeywalk.study.types import Patch

SIDE = 6
WALLS = {(7, 8), (13, 14), (14, 20), (15, 21), (21, 22), (10, 16), (25, 26), (27, 33)}
PLACES = [(junction % SIDE, junction // SIDE) for junction in range(SIDE**2)]
CORRIDORS = [
    (a, b)
    for b in range(SIDE**2)
    for a in range(b)
    if math.dist(PLACES[a], PLACES[b]) == 1 and (a, b) not in WALLS
]
NEXT_TO = [[a + b - here for a, b in CORRIDORS if here in (a, b)] for here in range(SIDE**2)]


def distances_to(goal):
    found, queue = {goal: 0}, [goal]
    for here in queue:
        for there in NEXT_TO[here]:
            if there not in found:
                found[there] = found[here] + 1
                queue.append(there)
    return found


@dataclass(frozen=True)
class Design:
    """`lean` is the log of a lean by the corridors, and `beeline` of a straight one.

    `back` weighs turning back.
    `gain` is added to the lean with each doubling of practice. If units `differ`, each has its own back and
    lean, and those that lean most run the most trials.
    `limits` are the moves allowed in the first and last trial.
    """

    n_units: int = 8
    n_trials: int = 16
    back: float = 1.0
    lean: float = 0.0
    beeline: float = 0.0
    gain: float = 0.0
    differ: bool = False
    nearer: bool = True
    same_starts: bool = False
    limits: tuple[int, int] = (80, 80)
    gives_up_at_start: bool = False
    avoids_last: int = 0


def starts_for(design, far, rng):
    starts = rng.choices([junction for junction in far if far[junction] > 1], k=design.n_trials)
    return sorted(starts, key=lambda start: -far[start] - rng.random()) if design.nearer else starts


def path_of(design, start, goal, far, back, lean, limit, rng):
    path = [start]
    while path[-1] != goal and len(path) <= limit:
        here, weights = path[-1], []
        for there in NEXT_TO[here]:
            straight = math.dist(PLACES[here], PLACES[goal]) - math.dist(PLACES[there], PLACES[goal])
            weight = math.exp(lean * (far[here] - far[there]) + design.beeline * straight)
            shunned = (
                path[-2:-1] + path[len(path) - design.avoids_last :] if design.avoids_last else path[-2:-1]
            )
            weights.append(weight * (back if there in shunned else 1))
        path.append(rng.choices(NEXT_TO[here], weights)[0])
        if design.gives_up_at_start and path[-1] == start:
            break
    return path


def simulate(design, seed):
    """Rows of unit, practice, goal and path."""
    rng, rows = random.Random(seed), []
    for unit in range(design.n_units):
        if not unit or not design.same_starts:
            far = distances_to(goal := rng.randrange(SIDE**2))
            starts = starts_for(design, far, rng)
        talent = rng.random() if design.differ else 0.5
        back = design.back * 25 ** (0.5 - talent)
        n_trials = round(design.n_trials * (0.5 + talent / 2)) if design.differ else design.n_trials
        for number, start in enumerate(starts[:n_trials], 1):
            lean = 2 * talent * design.lean + design.gain * math.log2(number)
            limit = np.interp(number, (1, design.n_trials), design.limits)
            rows.append((unit, number, goal, path_of(design, start, goal, far, back, lean, limit, rng)))
    return rows


def grid_maze():
    return Maze(hw.Arena.from_points(np.array(PLACES) * 100.0, CORRIDORS), 0, Coordinates(), has_nest=False)


def as_runs(rows, maze):
    trials = [
        Trial(str(name), [Patch("goal", [goal])], 1, "given", unit=f"rat {unit}", practice=number)
        for name, (unit, number, goal, _) in enumerate(rows)
    ]
    times = (np.arange(len(row[3]), dtype=float) for row in rows)
    visits = {x.name: (np.array(row[3]), t, t + 1) for x, row, t in zip(trials, rows, times, strict=True)}
    return runs_of(trials, visits, maze, {})


def answers_for(rows, maze, terms=("goal",)):
    """The answers, with a fitted walk that has these `terms`; None lets the fit choose them."""
    import pandas as pd

    visits = pd.DataFrame(
        [(name, *row[:3], junction) for name, row in enumerate(rows) for junction in row[3]],
        columns=["ant", "colony", "practice", "goal", "junction"],
    )
    return Answers(as_runs(rows, maze), maze, hw.fit_walk(visits, maze.arena, terms=terms))
