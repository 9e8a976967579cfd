"""The paper's walk: its turning chances, how well it fits, and how it spreads."""

import math
from dataclasses import dataclass

from honeywalk.tables.shared import NAN


@dataclass(frozen=True)
class Chances:
    """A row is one resampling of a role's chances.

    The intervals of the capture times are worked out from these.

    Files
    -----
    turning_draws.csv

    Columns
    -------
    role
        The role of the ants, `scout` or `recruit`.
    r, l, b, c
        The chance per step of turning right, turning left, going back and staying.
    """

    role: str
    r: float
    l: float
    b: float
    c: float

    @property
    def chances(self) -> tuple[float, float, float, float]:
        return self.r, self.l, self.b, self.c

    @property
    def known(self) -> bool:
        return not math.isnan(self.r)


@dataclass(frozen=True)
class Turning(Chances):
    """A row gives one role's chances in the paper's walk, from all experiments together.

    A given walker has no counts and no intervals.

    Files
    -----
    turning.csv

    Columns
    -------
    n_r, n_l, n_b, n_c
        The number of counted steps of each kind.
    n_tracks
        The number of tracks in the role.
    source
        Whether the chances were `estimated` or `given`.
    r_low, r_high, l_low, l_high, b_low, b_high, c_low, c_high
        The 95% [interval](uncertainty.md#intervals) of each chance.
    """

    n_r: int | None
    n_l: int | None
    n_b: int | None
    n_c: int | None
    n_tracks: int | None
    source: str
    r_low: float = NAN
    r_high: float = NAN
    l_low: float = NAN
    l_high: float = NAN
    b_low: float = NAN
    b_high: float = NAN
    c_low: float = NAN
    c_high: float = NAN
    note: str = ""

    @property
    def has_intervals(self) -> bool:
        return not math.isnan(self.r_low)


@dataclass(frozen=True)
class ExperimentTurning(Turning):
    """A row gives one role's chances from one experiment's tracks alone, even where the study gives its
    walkers.

    Files
    -----
    turning_by_experiment.csv

    Columns
    -------
    experiment
        The trial's name, which is the first column.
    """

    experiment: str = ""


@dataclass(frozen=True)
class PhaseTurning(Turning):
    """A row gives an estimated role's chances from whole trials, or from their [exploration
    alone](colony.md#exploration-alone).

    Files
    -----
    turning_by_phase.csv

    Columns
    -------
    estimate_from
        Which of the two it is: `whole_trial` or `exploration`.
    median_s
        The median time of the first capture that these chances give, for the solved trials together, in
        seconds.
    n_solved
        The number of those trials.
    """

    estimate_from: str = ""
    median_s: float = NAN
    n_solved: int = 0

    @property
    def n_steps(self) -> int:
        return sum(n or 0 for n in (self.n_r, self.n_l, self.n_b, self.n_c))


@dataclass(frozen=True)
class AtThreshold(Chances):
    """A row gives the chances that a role would have with another threshold between scouts and recruits.

    Files
    -----
    turning_by_threshold.csv

    Columns
    -------
    scout_distance_mm
        That threshold, in mm.
    """

    scout_distance_mm: float


@dataclass(frozen=True)
class FitCheck:
    """A row is one check of [whether the paper's walk fits](uncertainty.md#does-the-walk-fit) a role's
    tracks.

    Files
    -----
    fit.csv

    Columns
    -------
    role
        The role of the ants, `scout` or `recruit`.
    check
        It is `waiting_times`, `successive_turns`, `displacement` or `shares`.
    n
        The number of cases in the check, such as waits or pairs of turns.
    effect
        The size of the gap between the tracks and the walk. Each check has its own measure.
    p
        The p value of that gap.
    verdict
        It is `misfit`, `no misfit` or `too few data`. A misfit needs both a small p and a large enough
        effect.
    """

    role: str
    check: str
    n: int
    effect: float
    p: float
    verdict: str


@dataclass(frozen=True)
class FitPoint:
    """A row is one point of the curves behind those checks.

    Files
    -----
    fit_points.csv

    Columns
    -------
    role
        The role of the ants, `scout` or `recruit`.
    check
        The check that it belongs to.
    time_s
        The length of the wait, or the time over which displacement is measured, in seconds.
    turns
        In the other two checks, the turn or the pair of turns, such as `r then l`.
    n
        The number of cases behind the point.
    observed, model
        The value in the tracks and in the paper's walk. It is the share of waits that last longer, the share
        of that turn, or the mean squared displacement in mm².
    """

    role: str
    check: str
    time_s: float
    turns: str
    n: int
    observed: float
    model: float


class StudySpreading:
    """A row says how far one of the study's walkers would have spread on a honeycomb without walls.

    Files
    -----
    spreading.csv

    Columns
    -------
    walker
        The role. With the ending `_diffusive` it turns every way alike, and with `_directed` it never goes
        back. Both keep the role's speed.
    time, time_s
        The time in steps, and in seconds.
    msd, msd_mm2
        The mean squared displacement in the paper's cells², and in mm².
    distinct_sites
        The mean number of different junctions visited.
    source
        Whether the role's chances were `estimated` or `given`.
    """
