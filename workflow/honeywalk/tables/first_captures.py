"""The first capture by a fixed number of ants, and the tests of that number."""

import math
from dataclasses import dataclass, field

from honeywalk.names import LEVEL
from honeywalk.results import AFTER_LABELS, LABEL
from honeywalk.tables.shared import NAN


@dataclass(frozen=True)
class Rho:
    """The one row gives ρ, the chance that an ant on the food takes it.

    Files
    -----
    rho.csv

    Columns
    -------
    rho
        The value that the study uses.
    n_collected, n_interactions
        The number of items collected, and of interactions with food. Their ratio is the estimate.
    source
        Whether ρ was `given`, `estimated` or `assumed`. It is `arrival`, and ρ is 1, where every patch is
        timed by arrival.
    rho_low, rho_high
        The 95% interval of an estimate.
    n_effective
        The number of independent interactions that the counts are worth. It is there only where [colonies are
        named](groups.md#intervals-where-colonies-are-named).
    """

    rho: float
    n_collected: int | None
    n_interactions: int | None
    source: str
    rho_low: float | None = None
    rho_high: float | None = None
    note: str = ""
    n_effective: float | None = None


@dataclass(frozen=True)
class FirstCapture:
    """A row predicts one trial's first capture by N ants of one role.

    `first_capture.csv` is by the paper's walk, and `first_capture_fitted.csv` by the fitted one.
    `first_capture_uniform.csv` is made under `walk: uniform`. Times are in seconds from time zero.

    Files
    -----
    first_capture.csv
    first_capture_fitted.csv
    first_capture_uniform.csv
    experiments/*/first_capture.csv

    Columns
    -------
    experiment
        The trial's name.
    patch
        The winning patch, which is the one that was captured first.
    role
        The role of the ants, `scout` or `recruit`.
    mode_s, median_s, mean_s
        The most likely, the median and the mean time of capture on the winning patch alone, as in the paper.
    observed_s
        The observed time of the first capture.
    p_later
        The model's chance that the first capture, on any patch, comes later than the observed one.
    mode_low_s, mode_high_s, median_low_s, median_high_s, mean_low_s, mean_high_s
        The 95% [intervals](uncertainty.md#intervals) of the mode, the median and the mean on the winning
        patch, in seconds.
    interval_from
        Whose error the intervals allow for: that of the `turning` chances, of `the walk`, of `rho`, or of two
        of these.
    race_mode_s, race_median_s, race_mean_s
        The most likely, the median and the mean time of the first capture on any patch.
    terms, step_s
        The walk's terms, and its step in seconds. The table of the paper's walk lacks these.
    """

    experiment: str
    patch: str
    role: str
    n_ants: int
    n_source: str
    mode_s: float
    median_s: float
    mean_s: float
    observed_s: float
    p_later: float
    mode_low_s: float
    mode_high_s: float
    median_low_s: float
    median_high_s: float
    mean_low_s: float
    mean_high_s: float
    interval_from: str
    note: str
    rho_source: str
    race_mode_s: float = field(default=NAN, metadata=AFTER_LABELS)
    race_median_s: float = field(default=NAN, metadata=AFTER_LABELS)
    race_mean_s: float = field(default=NAN, metadata=AFTER_LABELS)
    terms: str = field(default="", metadata=AFTER_LABELS)
    step_s: float = field(default=NAN, metadata=AFTER_LABELS)

    @property
    def predicted(self) -> bool:
        return not math.isnan(self.mode_s)


@dataclass(frozen=True)
class Intervals:
    """A row gives one trial's intervals for one role, as they stand in `first_capture.csv`.

    Files
    -----
    experiments/*/intervals.csv

    Columns
    -------
    role
        The role of the ants, `scout` or `recruit`.
    mode_low_s, mode_high_s, median_low_s, median_high_s, mean_low_s, mean_high_s
        The 95% [intervals](uncertainty.md#intervals) of the mode, the median and the mean on the winning
        patch, in seconds.
    interval_from
        Whose error the intervals allow for: that of the `turning` chances, of `the walk`, of `rho`, or of two
        of these.
    """

    role: str
    mode_low_s: float
    mode_high_s: float
    median_low_s: float
    median_high_s: float
    mean_low_s: float
    mean_high_s: float
    interval_from: str


@dataclass(frozen=True)
class ColonyTimes:
    """A row predicts one trial's first capture, on any patch, for one [kind of
    colony](uncertainty.md#outings-and-departures).

    Files
    -----
    colonies.csv
    experiments/*/colonies.csv

    Columns
    -------
    experiment
        The trial's name.
    colony
        It is `all_scouts`, `all_recruits`, `observed_mix` or `departures`.
    n_scouts, n_recruits
        The number of ants of each role in that colony.
    mode_s, median_s, mean_s
        The most likely, the median and the mean time of the capture, in seconds.
    p_later
        The model's chance of a later capture than the observed one.
    p_uniform
        `p_later`, randomised within its step. For a trial with no capture, it is drawn between 0 and the
        chance of no capture.
    """

    experiment: str
    colony: str
    n_scouts: int
    n_recruits: int
    mode_s: float = NAN
    median_s: float = NAN
    mean_s: float = NAN
    p_later: float = NAN
    p_uniform: float = NAN
    note: str = ""


@dataclass(frozen=True)
class Calibration:
    """A row tests whether the first captures fall where one kind of colony leads one to expect.

    If they do, `p_uniform` is uniform between 0 and 1.

    Files
    -----
    calibration.csv

    Columns
    -------
    colony
        The kind of colony.
    n
        The number of trials.
    median_p
        The median of their `p_uniform`. Below 0.5, the captures come later than in the model.
    ks_distance
        The Kolmogorov–Smirnov distance of those values from a uniform distribution.
    p
        The p value. Below 0.05 the model is rejected.
    n_effective
        The effective number of independent units. It is filled only [where trials share
        colonies](uncertainty.md#where-colonies-differ).
    """

    colony: str
    n: int
    median_p: float
    ks_distance: float
    p: float
    n_effective: float = field(default=NAN, metadata=AFTER_LABELS)

    @property
    def rejects(self) -> bool:
        return self.p < LEVEL

    @property
    def passes(self) -> bool:
        return self.p >= LEVEL

    @property
    def n_independent(self) -> float:
        """`n_effective` is given only where trials share colonies."""
        return self.n if math.isnan(self.n_effective) else self.n_effective

    @property
    def captures_are_late(self) -> bool:
        return self.median_p < 0.5

    @property
    def side(self) -> str:
        """Where the captures fall against the model."""
        return "later" if self.captures_are_late else "earlier"


@dataclass(frozen=True)
class NearerBySweep:
    """A row counts whether the model's mode or its mean lies nearer the observed first capture, at one value
    of a [sweep](uncertainty.md#sweeps).

    Files
    -----
    mode_or_mean.csv

    Columns
    -------
    sweep
        The quantity that is varied: `n_ants`, `time_zero_s` or `scout_distance_mm`.
    value
        Its value.
    n
        The number of cases. A case is one trial in one role.
    n_mean_nearer, n_mode_nearer
        The cases in which the mean is nearer, and those in which the mode is.
    """

    sweep: str
    value: float
    n: int
    n_mean_nearer: int
    n_mode_nearer: int


@dataclass(frozen=True)
class SizeScore:
    """A row scores the first captures under one [colony size](colony-size.md).

    Files
    -----
    n_fit.csv

    Columns
    -------
    role
        The role of the ants, `scout` or `recruit`.
    n_ants
        The number of ants that is tried.
    log_likelihood
        The log-likelihood of the times and patches of the first captures.
    calibration_p
        The p value of the test that they fall where this model expects them.
    plausible
        It is `no` if another N is over 20 times as likely, or if `calibration_p` is under 0.025. Otherwise it
        is `yes`.
    n
        The number of trials.
    """

    role: str
    n_ants: int
    log_likelihood: float
    calibration_p: float
    plausible: str
    n: int
    note: str
    n_source: str = field(default="", metadata=LABEL)


@dataclass(frozen=True)
class Explanation:
    """A row fits one [explanation](colony-size.md#three-explanations) to the first captures.

    There are rows only where N was assumed.

    Files
    -----
    n_explanations.csv

    Columns
    -------
    role
        The role of the ants, `scout` or `recruit`.
    explanation
        It is `few_ants`, `late_ants` or `homing`.
    parameter
        What is fitted: the number of ants (`n_ants`), the mean seconds between two departures (`interval_s`),
        or the `pull` towards the nest.
    estimate
        The likeliest value of that parameter.
    low, high
        Its 95% interval. A bound beyond the values tried is empty.
    log_likelihood
        The log-likelihood at the estimate.
    calibration_p
        The p value of the test that the captures fall where the fit expects them, allowing for the fitting.
    least_lead
        The least lead in log-likelihood over the other explanations, when any one unit is left out.
    n
        The number of trials.
    lead_p
        The p value of the lead across colonies. It is filled only where trials share colonies.
    """

    role: str
    explanation: str
    parameter: str
    estimate: float
    low: float
    high: float
    log_likelihood: float
    calibration_p: float
    least_lead: float
    n: int
    note: str
    lead_p: float = field(default=NAN, metadata=AFTER_LABELS)


@dataclass(frozen=True)
class ProfilePoint:
    """A row is one point of the likelihood curves behind those estimates.

    Files
    -----
    n_profiles.csv

    Columns
    -------
    role, explanation
        The curve's row in `n_explanations.csv`.
    value
        The value of the parameter.
    log_likelihood
        The log-likelihood at that value.
    """

    role: str
    explanation: str
    value: float
    log_likelihood: float


@dataclass(frozen=True)
class NearerBySize:
    """A row counts whether the model's mode or its mean lies nearer the observed first capture, for a
    plausible N or the assumed one.

    Files
    -----
    n_mode_or_mean.csv

    Columns
    -------
    role
        The role of the ants, `scout` or `recruit`.
    n_ants
        The number of ants.
    search
        Whether the time is for the `winning_patch` alone, or for the `race` among all patches.
    n
        The number of trials.
    n_mean_nearer, n_mode_nearer
        The trials in which the mean is nearer, and those in which the mode is.
    """

    role: str
    n_ants: int
    search: str
    n: int
    n_mean_nearer: int
    n_mode_nearer: int
