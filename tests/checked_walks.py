"""Simulated animals, inside and outside the walk models, and the verdicts that their visits give."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from honeywalk.assessment.walks import judge_passages
from honeywalk.estimate.selection import ModelSelection, checked_stays
from honeywalk.model.walk_model import walk_model
from honeywalk.uncertainty.walk_scores import WalkScorer
from made import small_maze

MAZE = small_maze(6, 4)


@dataclass(frozen=True)
class Animals:
    """They wait a geometric time, with a mean of 4 s unless it is `fixed_s`, and take any corridor alike.

    `back` weighs the way they came, and `novelty` a junction that is not among their last 30. `pace_sd` is
    the standard deviation of the log of each animal's mean wait.
    """

    back: float = 1.0
    novelty: float = 1.0
    pace_sd: float = 0.0
    fixed_s: float = 0.0

    def visits(self, n_animals, n_visits, rng, maze=MAZE):
        rows, path = np.arange(n_animals), np.full((n_animals, n_visits), maze.nest)
        for move in range(1, n_visits):
            ahead = maze.arena.neighbours[path[:, move - 1]]
            known = (ahead[:, :, None] == path[:, None, max(move - 30, 0) : move]).any(axis=2)
            weights = np.where(ahead == path[:, max(move - 2, 0), None], self.back, 1.0)
            weights = np.cumsum(weights * np.where(known, 1, self.novelty) * (ahead >= 0), axis=1)
            path[:, move] = ahead[rows, (weights < rng.random((n_animals, 1)) * weights[:, -1:]).sum(axis=1)]
        means_s = 1 + 3 * rng.lognormal(0, self.pace_sd, (n_animals, 1))
        waits_s = (
            np.full(path.shape, self.fixed_s) if self.fixed_s else rng.geometric(1 / means_s, path.shape)
        )
        times_s = (waits_s.cumsum(axis=1) - waits_s).ravel() * 1.0
        return pd.DataFrame({"ant": rows.repeat(n_visits), "time_s": times_s, "junction": path.ravel()})


def scorer_of(visits, terms=None, maze=MAZE, step_s=None):
    return WalkScorer(ModelSelection(checked_stays(visits, maze.arena, maze.nest, step_s, None), terms), 0)


def estimator_of(scorer, kind):
    return walk_model(kind).main_estimator(scorer.selection)


def score_of(scorer, kind):
    return scorer.score(estimator_of(scorer, kind))[0]


def claim_of(score, of_all=None):
    return judge_passages("", "", score, of_all)


def by_distance(visits, maze=MAZE):
    """The visits of the half of the animals that kept nearer the nest, and those of the others."""
    away = (
        visits.assign(hops=maze.hops_from_nest[visits["junction"]]).groupby("ant")["hops"].transform("mean")
    )
    return visits[away <= away.median()], visits[away > away.median()]
