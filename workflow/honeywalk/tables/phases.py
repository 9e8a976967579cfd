"""The course of each trial: ants out, items taken, effort and places."""

import math
from dataclasses import dataclass


@dataclass(frozen=True)
class AntsOut:
    """A row is one of about 200 spans of time in a trial.

    Files
    -----
    ants_out.csv

    Columns
    -------
    experiment
        The trial's name.
    time_s, end_s
        The start and the end of the span, in seconds.
    phase
        The phase that it lies in.
    n_ants
        The mean number of ants outside the nest.
    n_expected
        The model's number at the middle of the span. It is empty where the model has none.
    source
        Whether the number comes from `tracks` or `counts`.
    """

    experiment: str
    time_s: float
    end_s: float
    phase: str
    n_ants: float
    n_expected: float
    source: str


@dataclass(frozen=True)
class Item:
    """A row is one item of food that was taken.

    Files
    -----
    items_taken.csv

    Columns
    -------
    experiment
        The trial's name.
    patch
        The patch that it was taken from.
    time_s
        When it was taken, in seconds.
    n_taken
        The number of items taken in the trial so far, with this one.
    source
        Whether it is known from food `events`, listed `captures` or the tracks' `arrivals`.
    """

    experiment: str
    patch: str
    time_s: float
    n_taken: int
    source: str


@dataclass(frozen=True)
class Effort:
    """A row gives a trial's effort, which is the area under the number of ants out, in ant-seconds.

    Files
    -----
    effort.csv

    Columns
    -------
    experiment
        The trial's name.
    until
        Whether the effort is summed until the `first_item` or the `last_item`.
    time_s
        When that item was taken, in seconds. If the row is censored, it is when the record ended.
    effort_ant_s
        The effort until then.
    censored
        Whether the record ended before that item, so that the effort is a lower bound.
    total_ant_s
        The effort in the whole record.
    n_items
        The number of items taken in the trial.
    source
        Whether the number of ants comes from `tracks` or `counts`.
    """

    experiment: str
    until: str
    time_s: float
    effort_ant_s: float
    censored: bool
    total_ant_s: float
    n_items: int
    source: str
    note: str

    @property
    def known(self) -> bool:
        return not math.isnan(self.effort_ant_s)


@dataclass(frozen=True)
class Occupancy:
    """A row is one junction that tracks visited in one phase of a trial.

    Files
    -----
    occupancy.csv

    Columns
    -------
    experiment
        The trial's name.
    phase
        The phase.
    junction
        The junction's name.
    ant_s
        The time that all tracks together spent on it, in seconds. For visits without times, it is the number
        of visits.
    """

    experiment: str
    phase: str
    junction: str
    ant_s: float
