"""The paper's comparison of two strategies for the second capture."""

import math
from dataclasses import dataclass, field

from honeywalk.results import LABEL
from honeywalk.tables.shared import NAN

# A strategy, with the role of the first search and that of the second.
Variant = tuple[str, str, str]


class OfVariant:
    """A row that belongs to one variant.

    Columns
    -------
    strategy
        It is `nest_to_patch` if the ants return to the nest before the second search, and `patch_to_patch` if
        they go straight on.
    first_role, second_role
        The role of the ants in the first search, and in the second.
    """

    strategy: str
    first_role: str
    second_role: str

    @property
    def variant(self) -> Variant:
        return self.strategy, self.first_role, self.second_role


@dataclass(frozen=True)
class BothCaptures(OfVariant):
    """A row sets one variant's two capture times against one trial's.

    Times are in seconds from time zero.

    Files
    -----
    strategies.csv

    Columns
    -------
    experiment
        The trial's name.
    t1_model_s, t2_model_s
        The modelled times of the first and the second capture, as sums of the most likely time of each leg.
    t1_observed_s, t2_observed_s
        The observed times.
    l2_s
        L2, the straight-line distance between the modelled and the observed pair of times. Where it is empty,
        `note` says why.
    """

    experiment: str
    strategy: str
    first_role: str
    second_role: str
    t1_model_s: float
    t2_model_s: float
    t1_observed_s: float
    t2_observed_s: float
    l2_s: float
    n_ants: int
    n_source: str
    note: str
    rho_source: str = ""


@dataclass(frozen=True)
class L2Summary(OfVariant):
    """A row sums up one variant's L2 over the trials.

    Files
    -----
    l2.csv

    Columns
    -------
    n
        The number of trials that have an L2.
    median_s, q1_s, q3_s
        The median of their L2, and its lower and upper quartile, in seconds.
    """

    strategy: str
    first_role: str
    second_role: str
    n: int
    median_s: float
    q1_s: float
    q3_s: float
    note: str


@dataclass(frozen=True)
class WilcoxonTest:
    """A row compares the L2 of two variants by Wilcoxon's two-sided signed-rank test.

    Files
    -----
    wilcoxon.csv

    Columns
    -------
    strategy_a, first_role_a, second_role_a
        One variant.
    strategy_b, first_role_b, second_role_b
        The other variant.
    n
        The number of trials in which both have an L2.
    statistic
        The smaller of the two sums of ranks.
    p
        The p value.
    p_holm
        The p value after Holm's correction for all the pairs.
    """

    strategy_a: str
    first_role_a: str
    second_role_a: str
    strategy_b: str
    first_role_b: str
    second_role_b: str
    n: int
    statistic: float
    p: float
    p_holm: float
    note: str

    @property
    def variants(self) -> tuple[Variant, Variant]:
        first = self.strategy_a, self.first_role_a, self.second_role_a
        return first, (self.strategy_b, self.first_role_b, self.second_role_b)


@dataclass(frozen=True)
class Score(OfVariant):
    """A row gives one variant's [log-likelihood](uncertainty.md#calibration-and-likelihood) for one trial.

    An observation that the variant cannot produce scores `-inf`.

    Files
    -----
    likelihood_by_experiment.csv
    experiments/*/likelihood.csv

    Columns
    -------
    experiment
        The trial's name.
    log_likelihood
        The log-likelihood of both captures, with N ants out from time zero.
    log_likelihood_first, log_likelihood_second
        Its two parts: the first capture, and the second given the first.
    log_likelihood_departures
        The log-likelihood of both captures if the ants make the first as they really left the nest.
    scored
        What the trial gave to be scored, such as `both captures`, `first capture` or `nothing`.
    """

    experiment: str
    strategy: str
    first_role: str
    second_role: str
    log_likelihood: float
    log_likelihood_first: float
    log_likelihood_second: float
    log_likelihood_departures: float
    scored: str
    note: str
    n_ants: int = field(default=0, metadata=LABEL)
    n_source: str = field(default="", metadata=LABEL)
    rho_source: str = field(default="", metadata=LABEL)

    @property
    def has_second_capture(self) -> bool:
        return self.log_likelihood_second < 0


@dataclass(frozen=True)
class TotalScore(OfVariant):
    """A row sums one variant's log-likelihood over the trials.

    Files
    -----
    likelihood.csv

    Columns
    -------
    n
        The number of trials that were scored.
    n_impossible
        The number of those whose captures the variant cannot produce.
    log_likelihood
        The sum, with N ants out from time zero.
    n_shared, log_likelihood_shared
        The number of trials that every variant can produce, and the sum over those alone.
    rank
        The variant's rank, with 1 the best. It goes by the fewest impossible trials, and then by the shared
        sum.
    n_departures, log_likelihood_departures, rank_departures
        The number of trials, the sum and the rank for the ants as they really left the nest.
    """

    strategy: str
    first_role: str
    second_role: str
    n: int
    n_impossible: int
    log_likelihood: float
    n_shared: int
    log_likelihood_shared: float
    rank: int | None
    note: str
    n_departures: int
    log_likelihood_departures: float
    rank_departures: int | None


@dataclass(frozen=True)
class Sensitivity(OfVariant):
    """A row ranks one variant at one value of a [sweep](uncertainty.md#sweeps).

    Each of the three tables varies one quantity, which is its first column.

    Files
    -----
    sensitivity.csv
    sensitivity_time_zero.csv
    sensitivity_threshold.csv

    Columns
    -------
    n_ants
        In `sensitivity.csv`, the number of ants given to every trial.
    time_zero_s
        In `sensitivity_time_zero.csv`, how many seconds later time zero is put.
    scout_distance_mm
        In `sensitivity_threshold.csv`, the threshold between scouts and recruits, in mm.
    median_l2_s
        The variant's median L2, in seconds.
    n
        The number of trials that have an L2.
    rank
        The variant's rank by that median, with 1 the best.
    log_likelihood, likelihood_rank
        In `sensitivity.csv` alone, the variant's summed log-likelihood and its rank by that.
    """

    strategy: str
    first_role: str
    second_role: str
    median_l2_s: float
    n: int
    rank: int | None
    likelihood_rank: int | None = None
    n_ants: float = NAN
    time_zero_s: float = NAN
    scout_distance_mm: float = NAN

    @property
    def value(self) -> float:
        """The value of the quantity that is swept."""
        return next(x for x in (self.n_ants, self.time_zero_s, self.scout_distance_mm) if not math.isnan(x))


@dataclass(frozen=True)
class Swept(OfVariant):
    """A row is one trial's share of the sweeps, for one variant at one value.

    Files
    -----
    experiments/*/sweeps.csv

    Columns
    -------
    experiment
        The trial's name.
    sweep, value
        The quantity that is varied, and its value.
    l2_s
        The variant's L2, in seconds.
    log_likelihood
        Its log-likelihood, in the sweep over N alone.
    mode_error_s, mean_error_s
        How far the model's mode and its mean lie from the observed first capture, in seconds.
    """

    experiment: str
    sweep: str
    value: float
    strategy: str
    first_role: str
    second_role: str
    l2_s: float
    log_likelihood: float
    mode_error_s: float
    mean_error_s: float
