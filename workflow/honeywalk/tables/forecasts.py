"""The forecasts of each trial's captures, and the strategies for the second."""

import math
from dataclasses import dataclass

from honeywalk.tables.shared import NAN


@dataclass(frozen=True)
class Forecast:
    """A row is the [forecast](forecasts.md) of one capture in one trial.

    Times are in seconds from the trial's time zero. A time that is never reached is `inf`. A forecast that is
    withheld has no times, and its `note` says why.

    Files
    -----
    forecasts.csv

    Columns
    -------
    experiment
        The trial's name.
    capture
        Whether this is the `first` or the `second` capture.
    q10_s, median_s, q90_s
        The times by which the capture has come with a chance of 10%, 50% and 90%.
    observed_s
        The time at which it came. It is empty if it was not seen.
    log_likelihood
        The natural logarithm of the forecast's chance of the observed step and patch, or of no capture within
        the trial.
    p_later
        The forecast's chance of a later capture than the observed one.
    walk
        The kind of walk that the forecast rests on.
    colony
        Where [the ants that search](forecasts.md#the-colony) were taken from.
    strategy
        The [strategy](forecasts.md#the-second-capture) behind a forecast of the second capture.
    extrapolated
        It is true if the food lies beyond the distances over which the walk was checked, or beyond the
        tracks. It is empty for a given walker.
    p_uniform
        `p_later`, randomised within its step. If the forecasts are right, it is uniform between 0 and 1
        across trials.
    """

    experiment: str
    capture: str
    q10_s: float
    median_s: float
    q90_s: float
    observed_s: float
    log_likelihood: float
    p_later: float
    walk: str
    colony: str
    strategy: str
    extrapolated: bool | None
    p_uniform: float
    note: str

    @property
    def withheld(self) -> bool:
        """Whether the row has no times. Its note says why."""
        return math.isnan(self.median_s)


@dataclass(frozen=True)
class StrategyScore:
    """A row scores both captures under one [strategy](forecasts.md#the-second-capture).

    Only the likeliest strategy has leads.

    Files
    -----
    second_capture.csv

    Columns
    -------
    strategy
        What the ants do after the first capture.
    log_likelihood
        The log-likelihood of both captures, summed over the trials.
    calibration_p
        The p value of the test that the times between the two captures fall where the strategy expects them.
    first_role, second_role
        The roles in the first and the second search that suit this strategy best.
    n
        The number of times between two captures that were scored, including those cut short by the trial's
        end.
    median_p
        The median chance of a longer time than the observed one. It is near 0.5 if the strategy is right, and
        lower if second captures come late.
    lead
        How far the log-likelihood lies above that of the next best strategy.
    least_lead
        The least that the lead becomes when any one unit, a colony or a trial, is left out.
    without
        The unit whose absence gives that least lead.
    lead_p
        The p value of the lead across colonies, where trials share colonies.
    near_miss
        The best of the other accounts that could be mistaken for this strategy. They are tried only if the
        lead is decisive.
    near_miss_lead
        The lead in log-likelihood over that account.
    """

    strategy: str
    log_likelihood: float = NAN
    calibration_p: float = NAN
    first_role: str = ""
    second_role: str = ""
    n: int = 0
    median_p: float = NAN
    lead: float = NAN
    least_lead: float = NAN
    without: str = ""
    lead_p: float = NAN
    near_miss: str = ""
    near_miss_lead: float = NAN
    note: str = ""


@dataclass(frozen=True)
class FoundCheck:
    """A row shows how the forecast changes if food was found earlier or later in the reference trials than
    their `found_s` says.

    Files
    -----
    forecasts_by_found.csv

    Columns
    -------
    found_factor
        The factor by which every `found_s` was multiplied.
    q10_s, median_s, q90_s
        The typical forecast of the first capture: the median over the trials of each of these times, in
        seconds.
    log_likelihood_first, log_likelihood_second
        The log-likelihood of all the first captures, and of all the second ones.
    """

    found_factor: float
    q10_s: float
    median_s: float
    q90_s: float
    log_likelihood_first: float
    log_likelihood_second: float


@dataclass(frozen=True)
class ExpectedAnts:
    """A row is one moment in a trial's stream of ants.

    Files
    -----
    expected_ants.csv

    Columns
    -------
    experiment
        The trial's name.
    time_s
        The time from the trial's time zero, in seconds.
    n_ants
        The number of ants that the stream leads one to expect outside the nest.
    """

    experiment: str
    time_s: float
    n_ants: float
