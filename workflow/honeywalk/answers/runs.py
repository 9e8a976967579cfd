"""Each trial's path from its start to its goal, counted in moves."""

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from honeywalk.arrays import FloatArray, IntArray
from honeywalk.model.trial import Trial
from honeywalk.study.maze import Maze

# A trial's visits: their junctions, and when each began and ended.
TrialVisits = tuple[IntArray, FloatArray, FloatArray]


@dataclass(frozen=True, eq=False)
class Run:
    """`path` ends on the first arrival at the `goal`, or else where the trial is censored."""

    trial: Trial
    group: str
    goal: tuple[int, ...]
    path: IntArray
    shortest: float
    note: str = ""

    @property
    def moves(self) -> int:
        return max(len(self.path) - 1, 0)

    @property
    def arrived(self) -> bool:
        return bool(len(self.path)) and self.path[-1] in self.goal

    @property
    def is_search(self) -> bool:
        return self.moves > 0 and math.isfinite(self.shortest)


def runs_of(
    trials: Iterable[Trial], visits: Mapping[str, TrialVisits], maze: Maze, groups: Mapping[str, str]
) -> list[Run]:
    """A run for each trial. Its goal is all the junctions of its patches."""
    hops: dict[object, FloatArray] = {}
    runs = []
    for trial in trials:
        arena = maze.in_layout(trial.layout).arena
        goal = tuple(sorted({junction for patch in trial.patches for junction in patch.junctions}))
        if (key := (trial.layout, goal)) not in hops:
            hops[key] = arena.hops_from(goal)
        path = _within_trial(trial, *visits[trial.name]) if trial.name in visits else np.empty(0, int)
        shortest, note = float(hops[key][path[0]]) if len(path) else math.nan, ""
        if len(arrivals := np.flatnonzero(hops[key][path] == 0)):
            path = path[: arrivals[0] + 1]
        # Filling a gap by the shortest way would flatter the animal.
        if len(skips := np.flatnonzero((arena.neighbours[path[:-1]] != path[1:, None]).all(axis=1))):
            path, note = path[: skips[0] + 1], "censored where the path skips a junction"
        elif shortest == 0:
            note = "starts on the goal"
        elif len(path) < 2:
            note = "no move was seen"
        if math.isinf(shortest):
            note = "no way leads to the goal"
        runs.append(Run(trial, groups.get(trial.name, ""), goal, path, shortest, note))
    return runs


def _within_trial(trial: Trial, junction: IntArray, time_s: FloatArray, end_s: FloatArray) -> IntArray:
    """The pieces of one animal's track are joined in order of time."""
    last_s = trial.start_s + (trial.duration_s or math.inf) + 1e-6
    during = ((time_s >= trial.start_s) | (end_s > trial.start_s)) & (time_s <= last_s)
    path = junction[during][np.argsort(time_s[during], kind="stable")].astype(np.int64)
    return path[np.diff(path, prepend=-1) != 0]


def by_group(runs: Sequence[Run]) -> dict[str, IntArray]:
    """The places in `runs` of all runs, under an empty name, and then of each group's."""
    groups = np.array([run.group for run in runs], object)
    named = {group: np.flatnonzero(groups == group) for group in sorted({*groups} - {""})}
    return {"": np.arange(len(runs)), **named}
