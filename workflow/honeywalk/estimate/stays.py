"""Visits as data for the fitted walk: each has a situation, a wait in whole steps, and an exit."""

import math
from dataclasses import dataclass, field, replace
from fractions import Fraction
from functools import cached_property
from numbers import Real
from typing import Self

import numpy as np

from honeywalk.arrays import BoolArray, FloatArray, IntArray, changes
from honeywalk.errors import InputError, warn
from honeywalk.estimate.view import View
from honeywalk.lattice.ports import MIRROR
from honeywalk.tracks.visits import CheckedVisits, Visits
from honeywalk.walk.turns import Bearings, Situations, stage_of

# The share of visits that may last under one step.
FEW = 0.1
# This share of waits must be whole numbers of the clock's tick. Not all are, since a junction may be passed
# between two frames.
ON_TICKS = 0.7
MOST_STEPS = 2**40
# The share of the walk's time that may be added because no visit can last under a step.
MOST_ADDED = 0.05
SHORTER = (1, 2, 5, 10, 20, 50, 100, 200, 500, 1000)
# A wait under this share of a long one counts as zero: two equal times, parted by rounding or a tiny offset.
TIE = 1e-5


@dataclass(frozen=True, eq=False)
class Stays:
    """A row for each visit, which begins at `step`, lasts `wait` steps and leaves by the port `exit`.

    Where a track ends or breaks, `exit` is −1 and the visit lasts longer than `wait`. `goal` is the
    place in `goals` of what the animal still seeks, which is nothing once its track has been there.
    """

    bearings: Bearings
    at: Situations
    exit: IntArray
    step: IntArray
    wait: IntArray
    unit: IntArray
    step_s: float
    timed: bool
    given: CheckedVisits
    goal: IntArray
    stage: IntArray
    # Some of a study's tracks take the view that all of them show.
    known_view: View | None = None
    _scenes: dict[bool, tuple[list[Bearings], IntArray]] = field(default_factory=dict)

    @classmethod
    def of(cls, given: CheckedVisits, bearings: Bearings, step_s: float | None = None) -> Self:
        visits, step_s = given.visits, _checked_step(given, step_s)
        bearings = replace(bearings, layouts=given.layouts) if given.layouts else bearings
        at, exit = bearings.along(visits.junction, visits.follows)
        for layout in range(1, len(given.layouts) + 1):
            rows = np.flatnonzero(given.layout == layout)
            turns = bearings.in_layout(layout).along(visits.junction[rows], visits.follows[rows])[0]
            at.last[rows], at.earlier[rows] = turns.last, turns.earlier
        began, end = _in_steps(visits, step_s)
        if end[exit < 0].sum() > MOST_STEPS:
            raise InputError(
                f"these visits last over {MOST_STEPS:.0e} steps. Give seconds, or a longer step_s."
            )
        step = _a_step_each(began, visits.follows)
        wait = np.where(exit < 0, np.maximum(end - step, 0), np.roll(step, -1) - step).astype(np.int64)
        return cls(
            bearings,
            at,
            exit,
            step,
            wait,
            given.unit,
            step_s,
            given.timed,
            given,
            _sought(given),
            stage_of(given.practice),
        )

    def __len__(self) -> int:
        return len(self.exit)

    def scenes(self, with_goals: bool) -> tuple[list[Bearings], IntArray]:
        """The bearings for each layout, or for each pair of a layout and a goal, and each visit's."""
        if with_goals not in self._scenes:
            goals = self.given.goals
            codes, scene = np.unique(
                self.given.layout * len(goals) + self.goal * with_goals, return_inverse=True
            )
            scenes = []
            for layout, goal in (divmod(code, len(goals)) for code in codes.tolist() or [0]):
                bearings = self.bearings.in_layout(layout)
                scenes.append(replace(bearings, goal=goals[goal]) if goal else bearings)
            self._scenes[with_goals] = scenes, scene
        return self._scenes[with_goals]

    @cached_property
    def nearness(self) -> IntArray:
        scenes, scene = self.scenes(True)
        return np.array([bearings.nearness for bearings in scenes])[scene, self.at.junction]

    @cached_property
    def neighbours(self) -> IntArray:
        """What lay behind each port at each visit, in its layout."""
        scenes, scene = self.scenes(False)
        return np.array([bearings.arena.neighbours for bearings in scenes])[scene, self.at.junction]

    @cached_property
    def degree(self) -> IntArray:
        return np.asarray((self.neighbours != MIRROR).sum(axis=1))

    @cached_property
    def of_trials(self) -> bool:
        """Whether the tracks are runs to a goal, with no one nest or in changing layouts."""
        return bool(self.goal.any()) and (self.bearings.nest is None or bool(self.bearings.layouts))

    @cached_property
    def opens(self) -> BoolArray:
        """Whether each visit is the first of an unbroken piece of track."""
        return self.at.came_by == self.bearings.arena.n_ports

    @cached_property
    def view(self) -> View:
        return self.known_view or View.of(self)

    @cached_property
    def scored(self) -> BoolArray:
        """Whether each visit enters the likelihood.

        The first visit of a piece of track began unseen, so it is left out unless it is a start: at the nest,
        or of a run to a goal. So are all visits to the edge of the view.
        """
        known = ~self.opens | (self.at.junction == self.bearings.nest)
        if self.of_trials:
            known = (known | changes(self.given.visits.track)) & ~self._after_the_run
        known &= ~self.view.edge[self.at.junction]
        if self.timed:
            return known & ((self.exit >= 0) | (self.wait > 0)) & (self.degree > 0)
        return known & (self.exit >= 0) & (self.degree > 1)

    @property
    def _after_the_run(self) -> BoolArray:
        """Whether each visit follows its track's arrival, and so is no part of the search.

        Timed tracks that mostly go on after the arrival are not runs, and count whole.
        """
        begins = changes(self.given.visits.track)
        later = (self.goal == 0) & (self.given.goal[begins] > 0)[np.cumsum(begins) - 1]
        return later & (not self.timed or 2 * np.count_nonzero(later) < len(self))

    @cached_property
    def choices(self) -> BoolArray:
        """The scored visits at which the animal was seen to pick one of several corridors."""
        return self.scored & (self.exit >= 0) & (self.degree > 1)


def on_goal(given: CheckedVisits) -> BoolArray:
    """Whether each visit is to its goal."""
    n = int(given.visits.junction.max(initial=0)) + 1
    pairs = [
        number * n + junction for number, goal in enumerate(given.goals) for junction in goal if junction < n
    ]
    return np.isin(given.goal * n + given.visits.junction, pairs)


def _sought(given: CheckedVisits) -> IntArray:
    """Each visit's goal, until its track first reaches that."""
    arrived, begins = on_goal(given), changes(given.visits.track) | changes(given.goal)
    arrivals = np.cumsum(arrived)
    return given.goal * (arrivals == (arrivals - arrived)[begins][np.cumsum(begins) - 1])


def _checked_step(given: CheckedVisits, step_s: float | None) -> float:
    """The step to use, in seconds. Warns if the visits are too brief for it."""
    if step_s is not None and (not isinstance(step_s, Real) or not 0 < step_s < math.inf):
        raise InputError(f"step_s is {step_s!r}. Give seconds above 0, or leave it out.")
    if not given.timed and step_s not in (None, 1):
        raise InputError(
            "these visits have no times, so a step is one move. Leave out step_s, or add time_s."
        )
    step_s = float(step_s or step_for(given))
    waits_s = _waits_s(given.visits)
    if 2 * np.count_nonzero(waits_s) < len(waits_s):
        warn(
            "Most visits have the same time as the next, so the fitted waits and short passage times are "
            "not the animals'. Give finer times, or none, to fit a walk in moves."
        )
    elif (added := _share_added(given.visits, step_s)) > MOST_ADDED and step_for(given) < step_s:
        warn(
            f"A visit lasts at least one step, and many are shorter than {step_s:g} s, so the fitted walk's "
            f"times are about {1 / (1 - added):.2f} times too long. Give a step_s of {step_for(given):g}."
        )
    return step_s


def _in_steps(visits: Visits, step_s: float) -> tuple[FloatArray, FloatArray]:
    """When each visit begins and ends, in steps from the beginning of its piece of track."""
    began_s = visits.time_s[~visits.follows][np.cumsum(~visits.follows) - 1]
    step, end = (np.floor((t - began_s) / step_s + 0.500001) for t in (visits.time_s, visits.end_s))
    return step, end


def _a_step_each(step: FloatArray, follows: BoolArray) -> IntArray:
    """Shift the visits' first steps so that each visit lasts at least one step.

    A visit that is too short borrows its step from those after it, so that no time is gained or lost.
    """
    rows, spans = np.arange(len(step)), step[~np.roll(follows, -1)] + 1
    apart = (np.cumsum(spans) - spans + np.flatnonzero(~follows))[np.cumsum(~follows) - 1]
    return (np.maximum.accumulate(step + apart - rows) + rows - apart).astype(np.int64)


def _share_added(visits: Visits, step_s: float) -> float:
    """The share of a track's steps that `_a_step_each` has borrowed and not paid back by its end.

    Tracks are weighted by their moves, not their time, so that a long rest cannot hide the excess.
    """
    step, last = _in_steps(visits, step_s)[0], np.flatnonzero(~np.roll(visits.follows, -1))
    if step[last].sum() > MOST_STEPS:
        return 0.0
    taken, moves = _a_step_each(step, visits.follows)[last], np.diff(last, prepend=-1) - 1
    return float(moves @ ((taken - step[last]) / np.maximum(taken, 1)) / max(moves.sum(), 1))


def _waits_s(visits: Visits) -> FloatArray:
    """The lengths of the visits that were seen both to begin and to end."""
    waits_s = np.diff(visits.time_s)[visits.follows[1:] & visits.follows[:-1]]
    return (
        waits_s * (waits_s > TIE * np.quantile(waits_s, 1 - FEW, method="lower")) if len(waits_s) else waits_s
    )


def step_for(given: CheckedVisits) -> float:
    """The default step in seconds: the longest round one that few visits fall short of.

    It is a whole number of the clock's ticks, unless the animals move faster than the clock ticks.
    """
    waits_s = _waits_s(given.visits)
    if not given.timed or not waits_s.any():
        return 1.0
    step_s = _round_step_s(waits_s)
    if _share_added(given.visits, step_s) <= MOST_ADDED:
        return step_s
    # A track in which no time passes is too short for any step.
    allowed = MOST_ADDED + _share_added(given.visits, step_s / SHORTER[-1])
    return next(step_s / n for n in SHORTER if _share_added(given.visits, step_s / n) <= allowed)


def _round_step_s(waits_s: FloatArray) -> float:
    tick_s = _tick_s(waits_s[waits_s > 0])
    short_s = max(np.quantile(waits_s, FEW, method="lower"), tick_s or 0)
    short_s = (short_s or np.quantile(waits_s[waits_s > 0], FEW, method="lower")) * (1 + 1e-6)
    decade = 10.0 ** math.floor(math.log10(short_s))
    step_s = max(digit * decade for digit in (1, 2, 5) if digit * decade <= short_s)
    if tick_s and not _whole(np.array(step_s / tick_s)):
        step_s = tick_s * math.floor(short_s / tick_s)
    # Times are stored rounded, so a step of one frame comes out a little beside 1/30.
    simple_s = float(Fraction(step_s).limit_denominator(1000))
    return simple_s if math.isclose(simple_s, step_s, rel_tol=1e-5) else float(f"{step_s:.9g}")


def _tick_s(waits_s: FloatArray) -> float | None:
    """The clock's tick: the longest time of which most waits are whole multiples, if there is one.

    It is sought among the differences between the commonest waits.
    """
    values, counts = np.unique(waits_s.round(6), return_counts=True)
    common = values[np.argsort(-counts, kind="stable")[:8]]
    for tick_s in np.unique(np.abs(common[:, None] - np.append(common, 0)).round(6))[:0:-1]:
        on_ticks = _whole(ticks := waits_s / tick_s) & (ticks > 0.5)
        if on_ticks.mean() >= ON_TICKS and _whole(common[:4] / tick_s).all():
            return float(waits_s[on_ticks].sum() / np.rint(ticks[on_ticks]).sum())
    return None


def _whole(numbers: FloatArray) -> BoolArray:
    return np.abs(numbers - np.rint(numbers)) < 0.02
