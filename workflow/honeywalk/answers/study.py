"""The rows of a study's tables about chance and learning."""

import math
from collections.abc import Iterator, Sequence
from functools import cached_property

import numpy as np

from honeywalk.answers.chance import place_test
from honeywalk.answers.learning import learning_curve, trend_test
from honeywalk.answers.runs import Run, by_group
from honeywalk.answers.yardsticks import Expected, expected_of, in_moves, without_goal
from honeywalk.model.walks.uniform import UniformWalker
from honeywalk.names import NO_GOAL, UNIFORM
from honeywalk.stats.survival import kaplan_meier
from honeywalk.study.maze import Maze
from honeywalk.tables import ArrivalShare, LearningStage, TrialMoves, TrialTest
from honeywalk.walk.fitted import FittedWalk
from honeywalk.walk.placed import AnyWalker

# The curves of arrival run to twice the moves that this share of the runs stay within.
SHOWN_SHARE = 0.98


class Answers:
    """`fitted` is the study's fitted walk, which is None only if no move was seen."""

    def __init__(self, runs: Sequence[Run], maze: Maze, fitted: FittedWalk | None) -> None:
        self.runs, self.maze, self.fitted = runs, maze, fitted
        self.searches = [run for run in runs if run.is_search] if fitted else []

    @cached_property
    def horizon(self) -> int:
        return 2 * math.ceil(np.quantile([run.moves for run in self.searches], SHOWN_SHARE))

    @cached_property
    def by_chance(self) -> dict[str, Expected]:
        if not self.searches or not self.fitted:
            return {}
        walkers: dict[str, AnyWalker] = {
            UNIFORM: UniformWalker(),
            NO_GOAL: without_goal(self.searches, self.maze, self.fitted),
        }
        return {name: expected_of(self.searches, self.maze, x, self.horizon) for name, x in walkers.items()}

    @cached_property
    def practised(self) -> list[Run]:
        return [run for run in self.searches if run.trial.practice is not None]

    @cached_property
    def without_learning(self) -> Expected | None:
        """What the fitted walk expects of the practised runs, given their goals but not their practice."""
        if not self.practised or not self.fitted:
            return None
        return expected_of(self.practised, self.maze, in_moves(self.fitted), 0)

    def trials(self) -> Iterator[TrialMoves]:
        places = {name: dict(zip(self.searches, x.places, strict=True)) for name, x in self.by_chance.items()}
        steady = self.without_learning
        unpractised = dict(zip(self.practised, steady.places, strict=True)) if steady else {}
        for run in self.runs:
            yield TrialMoves(
                run.trial.name,
                run.group,
                run.trial.unit,
                math.nan if run.trial.practice is None else run.trial.practice,
                run.shortest,
                run.moves,
                run.arrived,
                place_uniform=places.get(UNIFORM, {}).get(run, math.nan),
                place_no_goal=places.get(NO_GOAL, {}).get(run, math.nan),
                place_no_learning=unpractised.get(run, math.nan),
                note=run.note,
            )

    def tests(self) -> Iterator[TrialTest]:
        for name, expected in self.by_chance.items():
            for group, rows in by_group(self.searches).items():
                yield place_test(name, group, [self.searches[row] for row in rows], expected.places[rows])
        if steady := self.without_learning:
            for group, rows in by_group(self.practised).items():
                runs, hazards = [self.practised[row] for row in rows], [steady.hazards[row] for row in rows]
                yield trend_test(group, runs, hazards)

    def learning(self) -> Iterator[LearningStage]:
        if steady := self.without_learning:
            for group, rows in by_group(self.practised).items():
                yield from learning_curve(group, [self.practised[row] for row in rows], steady.places[rows])

    def arrivals(self) -> Iterator[ArrivalShare]:
        """The observed share is Kaplan and Meier's, and is unknown beyond a last run that is censored."""
        if not self.by_chance:
            return
        runs, moves = self.searches, np.arange(self.horizon + 1)
        ends, survival = kaplan_meier(
            np.array([run.moves for run in runs], float), np.array([run.arrived for run in runs])
        )
        observed = 1 - np.append(1, survival)[np.searchsorted(ends, moves, "right")]
        observed[(moves > ends[-1]) & (observed < 1)] = np.nan
        possible = np.searchsorted(np.sort([run.shortest for run in runs]), moves, "right") / len(runs)
        columns = moves, possible, observed, *(self.by_chance[x].arrived_by for x in (UNIFORM, NO_GOAL))
        for row in zip(*(column.tolist() for column in columns), strict=True):
            yield ArrivalShare(*row)
