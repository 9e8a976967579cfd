"""The walks that are fitted to visits, and their checks."""

import math
from dataclasses import dataclass, field

from honeywalk.results import AFTER_LABELS
from honeywalk.tables.shared import NAN


@dataclass(frozen=True)
class WalkScore:
    """A row scores the paper's walk or one form of [the fitted walk](fitted-walk.md), on animals that its fit
    has not seen.

    Files
    -----
    walks.csv

    Columns
    -------
    role
        The role whose tracks were used, or `all` for all tracks together.
    terms
        The fitted walk's terms, joined by `+`. It is `plain` for none, and `paper` or `uniform` for those
        walks.
    n_parameters
        The effective number of parameters.
    chosen
        Whether this is the form of the fitted walk that was chosen.
    log_likelihood
        The log-likelihood of the held-out visits. Higher is better.
    held_out_bits
        The same score in bits for each visit. Lower is better.
    choice_bits
        The bits for each choice of corridor alone, without the waits. Lower is better.
    passage_factor
        The typical factor by which modelled and observed travel times differ in [the passage
        check](fitted-walk.md#the-passage-check). It is 1 at best.
    passage_factor_low, passage_factor_high
        Its [bounds](fitted-walk.md#the-passage-check), from resampling the animals whose travel
        was timed.
    passage_bias
        The median ratio of modelled to observed travel times. Above 1, the walk is slower than the animals.
    passage_check
        The kind of travel that was checked, such as `to the goal` or `corridors away`.
    reach_corridors
        The most corridors over which a travel time was checked.
    waits_gap
        The largest gap between the distributions of observed and modelled waits, as a share of the visits.
    waits_p
        The p value of the test of the waits.
    waits_verdict
        It is `misfit`, `no misfit` or `too few data`, and is empty for visits without times.
    memory_turns
        The number of turns that the walk remembers.
    home_pull
        The log odds of a corridor towards the nest, against one that leads away.
    n_visits
        The number of visits that were scored.
    step_s
        The length of the walk's step, in seconds.
    """

    role: str
    terms: str
    n_parameters: int
    held_out_bits: float
    passage_factor: float
    chosen: bool
    choice_bits: float
    log_likelihood: float
    memory_turns: int
    home_pull: float
    waits_gap: float
    waits_p: float
    waits_verdict: str
    passage_bias: float
    passage_check: str
    n_visits: int
    step_s: float
    note: str
    reach_corridors: float = field(default=NAN, metadata=AFTER_LABELS)
    passage_factor_low: float = field(default=NAN, metadata=AFTER_LABELS)
    passage_factor_high: float = field(default=NAN, metadata=AFTER_LABELS)


@dataclass(frozen=True)
class PassagePoint:
    """A row is one pair of median travel times behind the passage check.

    Files
    -----
    walk_passages.csv

    Columns
    -------
    role, terms
        The walk's row in `walks.csv`.
    check
        The kind of travel that was checked.
    half
        The half of the tracks, 1 or 2, in which the time was observed. The walk was fitted to the other half.
    target
        The junction to be reached, or the distance in corridors.
    observed_s, modelled_s
        The median time in the tracks and in the walk, in seconds.
    """

    role: str
    terms: str
    check: str
    half: int
    target: str
    observed_s: float
    modelled_s: float


@dataclass(frozen=True)
class CorridorPreference:
    """A row is one way out of a junction, under the chosen walk.

    Files
    -----
    walk_preferences.csv

    Columns
    -------
    role
        The role, or `all` for all tracks together.
    junction, to
        The names of the junction, and of the neighbour that the corridor leads to.
    chance
        The chance of taking this corridor, averaged over the ways into the junction.
    mean_wait_s
        The mean wait before taking it, in seconds.
    n_visits
        The number of visits to the junction in the tracks.
    """

    role: str
    junction: str
    to: str
    chance: float
    mean_wait_s: float
    n_visits: int


@dataclass(frozen=True)
class WalkMode:
    """A row describes one of two modes, which are ways of moving that an animal switches between.

    If the walk has no modes, the one row has only a note.

    Files
    -----
    walk_modes.csv

    Columns
    -------
    role
        It is `all`, since modes are fitted to all tracks together.
    mode
        The mode's number. Mode 1 is the one that turns back less.
    share
        The share of visits made in this mode.
    back
        The share of its moves that go back.
    to_goal
        The share of its moves that lead towards the goal.
    mean_wait_s
        Its mean wait at a junction, in seconds.
    switch_per_move
        The chance of switching to the other mode with each move.
    switch_per_move_low, switch_per_move_high
        The 95% interval of that chance.
    switch_per_s
        The rate of switching per second, which is that chance over the mean wait.
    switch_per_s_low, switch_per_s_high
        The 95% interval of that rate.
    """

    role: str
    mode: int | None = None
    note: str = ""
    share: float = math.nan
    back: float = math.nan
    to_goal: float = math.nan
    mean_wait_s: float = math.nan
    switch_per_move: float = math.nan
    switch_per_move_low: float = math.nan
    switch_per_move_high: float = math.nan
    switch_per_s: float = math.nan
    switch_per_s_low: float = math.nan
    switch_per_s_high: float = math.nan


class VisitMode:
    """A row is one visit, with its likelier mode.

    There are no rows if the walk has no modes.

    Files
    -----
    visit_modes.csv

    Columns
    -------
    experiment
        The trial's name.
    track
        The track's number within the experiment, as in `roles.csv`.
    time_s
        When the visit began, in seconds on the video's clock.
    junction
        The junction's name.
    mode
        The likelier mode, given the whole track.
    mode_chance
        The chance that the animal was in that mode.
    """


@dataclass(frozen=True)
class EdgeJunction:
    """A row is one junction at [the edge of the camera's view](fitted-walk.md#the-edge-of-the-view).

    There are no rows if no edge is found.

    Files
    -----
    view_edge.csv

    Columns
    -------
    junction
        The junction's name.
    n_visits
        The number of visits to it.
    n_ends
        The number of those at which a track ends or breaks.
    """

    junction: str
    n_visits: int
    n_ends: int
