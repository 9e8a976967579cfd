"""Single animals' moves, against chance and against practice."""

import math
from dataclasses import dataclass

from honeywalk.tables.shared import NAN


@dataclass(frozen=True)
class TrialMoves:
    """A row is one animal's run to its goal.

    Its [place](chance.md) under a walk is the share of that walk's runs that would
    take more moves, so a place above 0.5 beats the walk.

    Files
    -----
    trial_moves.csv

    Columns
    -------
    experiment
        The trial's name.
    group
        The trial's group.
    unit
        The animal or colony that the trial belongs to.
    practice
        The trial's number with this goal.
    shortest
        The number of moves on the shortest way from the start to the goal.
    moves
        The number of moves that the animal made.
    arrived
        Whether it reached the goal. If it did not, the trial is censored at `moves`.
    place_uniform, place_no_goal, place_no_learning
        Its place under the uniform walk, under a walk with its habits of turning but no goal, and under the
        fitted walk with no learning.
    note
        Why the trial was cut short, or has no place.
    """

    experiment: str
    group: str
    unit: str
    practice: float
    shortest: float
    moves: int
    arrived: bool
    place_uniform: float
    place_no_goal: float
    place_no_learning: float
    note: str

    @property
    def is_scored(self) -> bool:
        return not math.isnan(self.place_uniform)


@dataclass(frozen=True)
class TrialTest:
    """A row tests whether the animals beat chance, or improve with practice.

    Files
    -----
    trial_tests.csv

    Columns
    -------
    question
        It is `uniform` or `no_goal` for the test against that walk, and `learning` for the test of practice.
    group
        The group that is tested. It is empty for all trials together.
    estimate
        Against a walk it is the mean place, which is 0.5 by chance. For learning it is the factor on the odds
        of arriving with a given move, for each doubling of practice.
    low, high
        The 95% interval of the estimate.
    p
        The two-sided p value.
    n_trials, n_units
        The numbers of trials and of independent units in the test.
    n_units_ahead
        The number of units whose own trials beat that walk, or improve.
    """

    question: str
    group: str
    estimate: float = NAN
    low: float = NAN
    high: float = NAN
    p: float = NAN
    n_trials: int = 0
    n_units: int = 0
    n_units_ahead: int = 0


@dataclass(frozen=True)
class ArrivalShare:
    """A row gives the share of trials that reach the goal within a number of moves.

    Files
    -----
    arrival_shares.csv

    Columns
    -------
    moves
        The number of moves.
    shortest
        The share if every animal took the shortest way.
    observed
        The observed share, by Kaplan and Meier's estimate.
    uniform, no_goal
        The share under the uniform walk, and under the walk with no goal.
    """

    moves: int
    shortest: float
    observed: float
    uniform: float
    no_goal: float


@dataclass(frozen=True)
class LearningStage:
    """A row is one stage of the learning curve.

    Each stage is twice as long as the one before.

    Files
    -----
    learning.csv

    Columns
    -------
    group
        The group. It is empty for all trials together.
    practice_from, practice_to
        The least and the most practice among the stage's trials.
    n_trials, n_arrived, n_units
        The numbers of trials, of those that reached the goal, and of independent units.
    median_shortest
        The median number of moves on the shortest way.
    median_moves
        The median number of moves made, allowing for censored trials.
    place
        The mean place under the fitted walk with no learning. It also allows for the trials' different starts
        and goals.
    place_low, place_high
        The 95% interval of that mean.
    """

    group: str
    practice_from: float
    practice_to: float
    n_trials: int
    n_arrived: int
    n_units: int
    median_shortest: float
    median_moves: float
    place: float
    place_low: float
    place_high: float
