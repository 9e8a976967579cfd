"""The walks that runs are measured against, and each run's exact place in their distributions of moves."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from honeywalk.answers.runs import Run
from honeywalk.arrays import FloatArray
from honeywalk.estimate.selection import ModelSelection, checked_stays
from honeywalk.model.trial import units_of
from honeywalk.study.maze import Maze
from honeywalk.walk.fitted import FittedWalk
from honeywalk.walk.placed import AnyWalker, Placed, given, place
from honeywalk.walk.waits import Waits


def in_moves(walk: FittedWalk) -> FittedWalk:
    """The same choices of corridor, with one step for each move."""
    return replace(walk, waits=Waits(), timed=False, step_s=1.0)


def without_goal(runs: Sequence[Run], maze: Maze, fitted: FittedWalk) -> FittedWalk:
    """A walk with the animals' habits of turning, and with the `fitted` walk's pull to the start if any.

    It is fitted afresh, since the turns of a walk that leans to a goal are not those seen without the lean.
    It has no preferences for places, because those could hold the way to a goal that seldom moves.
    """
    trials, lengths = [run.trial for run in runs], [len(run.path) for run in runs]
    columns = {
        "ant": range(len(runs)),
        "colony": units_of((trial.name for trial in trials), trials),
        "goal": [run.goal for run in runs],
    }
    if maze.layouts:
        columns["layout"] = [trial.layout or "" for trial in trials]
    visits = pd.DataFrame(columns).iloc[np.repeat(np.arange(len(runs)), lengths)].reset_index(drop=True)
    visits["junction"] = np.concatenate([run.path for run in runs])
    stays = checked_stays(visits, maze.arena, maze.home, None, maze.layout_arenas or None)
    return ModelSelection(stays, ["memory", *{"home"}.intersection(fitted.terms)]).walk


@dataclass(frozen=True)
class Expected:
    """What one walk expects of some runs.

    `hazards` holds, for each move of each run, the chance of arriving with it if not before. `arrived_by` is
    the share of all the runs that should have arrived after 0, 1, 2 and more moves.
    """

    hazards: list[FloatArray]
    places: FloatArray
    arrived_by: FloatArray


def expected_of(runs: Sequence[Run], maze: Maze, walker: AnyWalker, horizon: int) -> Expected:
    """Runs with the same layout and goal share one solve.

    A run's place is the share of the walks from its start that would take more moves, with half of those
    that would take as many. A censored run gets the mean place of the walks that outlast it. So places
    average one half if the walk is true.
    """
    alike = defaultdict(list)
    for row, run in enumerate(runs):
        alike[run.trial.layout, run.goal].append(row)
    hazards, arrived_by = [np.empty(0)] * len(runs), np.zeros(horizon + 1)
    places = np.empty(len(runs))
    for (layout, goal), rows in alike.items():
        starts, columns = np.unique([runs[row].path[0] for row in rows], return_inverse=True)
        placed = place(maze.in_layout(layout).arena, given(walker, goal, None))
        hazard = _hazards(placed, goal, starts, max(horizon, *(runs[row].moves for row in rows)))
        survival = np.vstack([np.ones(len(starts)), np.cumprod(1 - hazard, axis=0)])
        arrived_by += (1 - survival[: horizon + 1]) @ np.bincount(columns) / len(runs)
        for row, column in zip(rows, columns, strict=True):
            run = runs[row]
            hazards[row] = hazard[: run.moves, column].copy()
            before, after = survival[run.moves - 1 : run.moves + 1, column]
            places[row] = (after + before) / 2 if run.arrived else after / 2
    return Expected(hazards, places, arrived_by)


def _hazards(placed: Placed, goal: Sequence[int], starts: np.ndarray, n_moves: int) -> FloatArray:
    """The chance of arriving with each move (rows) from each start, if not before.

    The chain is run backwards, which serves all starts at once.
    """
    on_goal = np.isin(placed.junction, goal)
    backwards, from_starts = placed.matrix.T.tocsr(), placed.starts[:, starts].T.tocsr()
    # For each state, the chance of arriving with just this many moves, and that of not having arrived.
    chances, seen = np.column_stack([on_goal, ~on_goal]).astype(float), np.empty((n_moves, len(starts), 2))
    for move in range(n_moves):
        chances = backwards @ chances
        chances[on_goal] = 0
        # Only their ratio matters, and a long run would underflow.
        chances /= chances.max() or 1
        seen[move] = from_starts @ chances
    return np.asarray(seen[..., 0] / np.maximum(seen.sum(axis=2), np.finfo(float).tiny))
