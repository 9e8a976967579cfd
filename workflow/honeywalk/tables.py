"""The result tables as types: a frozen dataclass for the rows of each, and the one way to read them back.

A dataclass's fields are the table's columns, in order. A number that does not exist is NaN, and a whole
number that does not exist is None. docs/results.md says what each column means.
"""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, Generic

from honeywalk.clock import Clock
from honeywalk.names import ALL, LEVEL, ROLES, walk_labels, weakest
from honeywalk.results import AFTER_LABELS, LABEL, Row, read_by_experiment, read_dataclasses, read_json
from honeywalk.vocabulary import Vocabulary

NAN = math.nan
# A strategy, with the role of the first search and that of the second.
Variant = tuple[str, str, str]


@dataclass(frozen=True)
class ClaimRow:
    """A row of claims.csv."""

    claim: str
    verdict: str
    reason: str
    id: str = field(metadata=AFTER_LABELS)


@dataclass(frozen=True)
class Quality:
    """The columns of quality.csv that a report shows."""

    experiment: str
    n_read: int
    n_tracks: int
    shortest_track_s: float
    median_track_s: float
    longest_track_s: float
    n_gaps: int
    n_skips: int
    skip_share: float
    median_to_corridor_mm: float
    chance_to_corridor_mm: float
    n_landmarks: int
    calibration_residual_mm: float
    n_no_position: int | None = None
    n_low_likelihood: int | None = None
    n_duplicate: int | None = None
    n_other: int | None = None
    n_off_maze: int | None = None
    n_short_track: int | None = None
    n_outside_window: int | None = None
    n_unmatched: int | None = None
    n_mended: int | None = None
    snapping: str = ""
    n_visits: int | None = None
    n_filled: int | None = None
    n_breaks: int | None = None
    reach_mm: float = NAN
    placement: float = NAN


@dataclass(frozen=True)
class ListedDoubt:
    """The columns of doubts.csv that the explorer shows."""

    experiment: str
    kind: str
    ant: str
    start_s: float
    end_s: float
    remedy: str
    sign: str
    n_cases: int
    mended: bool


@dataclass(frozen=True)
class RoleSplit:
    """The row of role_split.csv."""

    scout_distance_mm: float
    n_scouts: int
    n_recruits: int
    split_mm: float
    bic_gain: float
    near_mm: float
    far_mm: float
    near_share: float
    near_sd_log10: float
    far_sd_log10: float
    n_fitted: int
    n_on_nest: int
    note: str


@dataclass(frozen=True)
class Outing:
    """One animal's stay outside the nest, on the file's clock: a row of ants.csv, or of departures.csv.

    Without `end_s` it searches for ever. Only tracks give the whole steps at which it counts towards N.
    """

    role: str
    time_s: float
    end_s: float | None = None
    first_step: int | None = None
    last_step: int | None = None
    last_seen_at_nest: bool = False
    n_nest_passes: int = 0

    def counted_elsewhere(self, step_s: float) -> bool:
        """Whether this is a piece of a track that jumped away and back, and so no ant of its own."""
        if self.first_step is None or self.last_step is None or self.end_s is None:
            return False
        return self.first_step > self.last_step and self.end_s - self.time_s >= step_s


@dataclass(frozen=True)
class FoodEvent:
    """A row of simulated_food_events.csv."""

    experiment: str
    patch: str
    time_s: float
    collected: int


@dataclass(frozen=True)
class TrueRole:
    """A row of simulated_roles.csv."""

    experiment: str
    ant: str
    true_role: str


@dataclass(frozen=True)
class Chances:
    """A row of turning_draws.csv, and the columns that every table of turning has."""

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
    """A row of turning.csv or of turning_by_experiment.csv. A given walker has no counts."""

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
    """A row of turning_by_experiment.csv, in which `experiment` is the first column."""

    experiment: str = ""


@dataclass(frozen=True)
class PhaseTurning(Turning):
    """A row of turning_by_phase.csv. `median_s` is of the first capture in `n_solved` trials together."""

    estimate_from: str = ""
    median_s: float = NAN
    n_solved: int = 0

    @property
    def n_steps(self) -> int:
        return sum(n or 0 for n in (self.n_r, self.n_l, self.n_b, self.n_c))


@dataclass(frozen=True)
class ExpectedAnts:
    """A row of expected_ants.csv. `time_s` runs from the trial's time zero."""

    experiment: str
    time_s: float
    n_ants: float


@dataclass(frozen=True)
class AntsOut:
    """A row of ants_out.csv: the mean number out from `time_s` to `end_s`."""

    experiment: str
    time_s: float
    end_s: float
    phase: str
    n_ants: float
    n_expected: float
    source: str


@dataclass(frozen=True)
class Item:
    """A row of items_taken.csv. `n_taken` counts the trial's items so far, with this one."""

    experiment: str
    patch: str
    time_s: float
    n_taken: int
    source: str


@dataclass(frozen=True)
class Effort:
    """A row of effort.csv. If `censored`, the record ended at `time_s`, before that item."""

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
    """A row of occupancy.csv."""

    experiment: str
    phase: str
    junction: str
    ant_s: float


@dataclass(frozen=True)
class AtThreshold(Chances):
    """A row of turning_by_threshold.csv."""

    scout_distance_mm: float


@dataclass(frozen=True)
class Rho:
    """The row of rho.csv. Only an estimate has an interval, and only one over colonies has `n_effective`."""

    rho: float
    n_collected: int | None
    n_interactions: int | None
    source: str
    rho_low: float | None = None
    rho_high: float | None = None
    note: str = ""
    n_effective: float | None = None


@dataclass(frozen=True)
class FitCheck:
    """A row of fit.csv."""

    role: str
    check: str
    n: int
    effect: float
    p: float
    verdict: str


@dataclass(frozen=True)
class FitPoint:
    """A row of fit_points.csv. It lies at a time, or else at the `turns` named."""

    role: str
    check: str
    time_s: float
    turns: str
    n: int
    observed: float
    model: float


@dataclass(frozen=True)
class WalkScore:
    """A row of walks.csv. Bits are for each scored visit, and for each choice of corridor alone."""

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
class EdgeJunction:
    """A row of view_edge.csv. Tracks end or break at `n_ends` of the junction's visits."""

    junction: str
    n_visits: int
    n_ends: int


@dataclass(frozen=True)
class PassagePoint:
    """A row of walk_passages.csv."""

    role: str
    terms: str
    check: str
    half: int
    target: str
    observed_s: float
    modelled_s: float


@dataclass(frozen=True)
class WalkMode:
    """A row of walk_modes.csv. Without modes, a role has one row, which has only a note."""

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


@dataclass(frozen=True)
class CorridorPreference:
    """A row of walk_preferences.csv."""

    role: str
    junction: str
    to: str
    chance: float
    mean_wait_s: float
    n_visits: int


@dataclass(frozen=True)
class LegTimes:
    """A row of legs.csv."""

    role: str
    leg: str
    start: str
    target: str
    mode_s: float
    median_s: float
    mean_s: float
    note: str


@dataclass(frozen=True)
class Intervals:
    """A row of intervals.csv."""

    role: str
    mode_low_s: float
    mode_high_s: float
    median_low_s: float
    median_high_s: float
    mean_low_s: float
    mean_high_s: float
    interval_from: str


@dataclass(frozen=True)
class FirstCapture:
    """A row of any walk's first_capture.csv: the winning patch alone, and then all patches racing."""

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
class Forecast:
    """A row of forecasts.csv."""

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
class FoundCheck:
    """A row of forecasts_by_found.csv. Its times are medians over the trials' first forecasts."""

    found_factor: float
    q10_s: float
    median_s: float
    q90_s: float
    log_likelihood_first: float
    log_likelihood_second: float


@dataclass(frozen=True)
class StrategyScore:
    """A row of second_capture.csv, from `n` waits. Only the likeliest strategy has leads."""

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
class ColonyTimes:
    """A row of colonies.csv."""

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
    """A row of calibration.csv: whether `n` first captures fall where the model expects them."""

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
class SizeScore:
    """A row of n_fit.csv, from `n` trials."""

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
    """A row of n_explanations.csv."""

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
    """A row of n_profiles.csv."""

    role: str
    explanation: str
    value: float
    log_likelihood: float


@dataclass(frozen=True)
class NearerBySize:
    """A row of n_mode_or_mean.csv. `search` is `winning_patch` or `race`."""

    role: str
    n_ants: int
    search: str
    n: int
    n_mean_nearer: int
    n_mode_nearer: int


@dataclass(frozen=True)
class NearerBySweep:
    """A row of mode_or_mean.csv."""

    sweep: str
    value: float
    n: int
    n_mean_nearer: int
    n_mode_nearer: int


class OfVariant:
    """A row that belongs to one variant."""

    strategy: str
    first_role: str
    second_role: str

    @property
    def variant(self) -> Variant:
        return self.strategy, self.first_role, self.second_role


@dataclass(frozen=True)
class BothCaptures(OfVariant):
    """A row of strategies.csv. `note` says why it has no L2."""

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
    """A row of l2.csv."""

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
    """A row of wilcoxon.csv."""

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
    """A row of likelihood_by_experiment.csv."""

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
    """A row of likelihood.csv."""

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
class Swept(OfVariant):
    """A row of sweeps.csv."""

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


@dataclass(frozen=True)
class Sensitivity(OfVariant):
    """A row of one of the three tables of sensitivity, each of which has one of the last three columns."""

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
class Comparison:
    """A row of groups.csv. `difference` is a − b, and `n_a` and `n_b` count the units behind it."""

    role: str
    quantity: str
    group_a: str
    group_b: str
    difference: float
    low: float
    high: float
    p: float
    p_holm: float
    n_a: int
    n_b: int
    note: str

    @property
    def tested(self) -> bool:
        return not math.isnan(self.p)

    @property
    def differs(self) -> bool:
        return self.p_holm < LEVEL


@dataclass(frozen=True)
class UnitValue:
    """A row of group_units.csv."""

    role: str
    quantity: str
    group: str
    unit: str
    value: float


@dataclass(frozen=True)
class TrialMoves:
    """A row of trial_moves.csv. A place is the share of a walk's runs that would take more moves."""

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
    """A row of trial_tests.csv. `estimate` is a mean place or, for learning, a ratio of odds.

    An empty `group` stands for all trials.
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
    """A row of arrival_shares.csv: the share of trials that reach the goal within this many `moves`."""

    moves: int
    shortest: float
    observed: float
    uniform: float
    no_goal: float


@dataclass(frozen=True)
class LearningStage:
    """A row of learning.csv. `place` is under the fitted walk with no learning."""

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


@dataclass(frozen=True)
class RoleConfusion:
    """A row of truth_roles.csv."""

    true_role: str
    assigned_role: str
    n_tracks: int


@dataclass(frozen=True)
class Recovery:
    """A row of truth_estimates.csv."""

    role: str
    quantity: str
    true: float
    estimated: float
    estimated_on_true_roles: float


class Table(Generic[Row]):
    """An attribute of `ResultTables` that gives the rows of the input with its name, or with `name`."""

    def __init__(self, kind: type[Row], name: str = "") -> None:
        self.kind, self.name = kind, name

    def __set_name__(self, owner: type, name: str) -> None:
        self.name = self.name or name

    def __get__(self, tables: "ResultTables", owner: type) -> list[Row]:
        return tables.rows(self.name, self.kind)


class ResultTables:
    """The result files that a job was given, by the names of its inputs, and the settings of their study.

    A name stands for one file, or for one file of each experiment. A table that the job was not given has no
    rows. Nothing else is read, so a stale file cannot reach a figure or a page.
    """

    quality = Table(Quality)
    doubts = Table(ListedDoubt)
    role_split = Table(RoleSplit)
    outings = Table(Outing, "ants")
    events = Table(FoodEvent)
    true_roles = Table(TrueRole)
    turning = Table(Turning)
    turning_draws = Table(Chances)
    turning_by_experiment = Table(ExperimentTurning)
    turning_by_threshold = Table(AtThreshold)
    turning_by_phase = Table(PhaseTurning)
    expected_ants = Table(ExpectedAnts)
    ants_out = Table(AntsOut)
    items_taken = Table(Item)
    effort = Table(Effort)
    occupancy = Table(Occupancy)
    rho = Table(Rho)
    fit = Table(FitCheck)
    fit_points = Table(FitPoint)
    walk_scores = Table(WalkScore, "walks")
    view_edge = Table(EdgeJunction)
    walk_passages = Table(PassagePoint)
    walk_modes = Table(WalkMode)
    walk_preferences = Table(CorridorPreference)
    legs = Table(LegTimes)
    forecasts = Table(Forecast)
    forecasts_by_found = Table(FoundCheck)
    second_capture = Table(StrategyScore)
    colonies = Table(ColonyTimes)
    calibration = Table(Calibration)
    n_fit = Table(SizeScore)
    n_explanations = Table(Explanation)
    n_profiles = Table(ProfilePoint)
    n_mode_or_mean = Table(NearerBySize)
    mode_or_mean = Table(NearerBySweep)
    strategies = Table(BothCaptures)
    l2 = Table(L2Summary)
    wilcoxon = Table(WilcoxonTest)
    likelihood = Table(TotalScore)
    likelihood_by_experiment = Table(Score)
    sweeps = Table(Swept)
    groups = Table(Comparison)
    group_units = Table(UnitValue)
    trial_moves = Table(TrialMoves)
    trial_tests = Table(TrialTest)
    arrival_shares = Table(ArrivalShare)
    learning = Table(LearningStage)
    truth_roles = Table(RoleConfusion)
    truth_estimates = Table(Recovery)

    def __init__(self, paths: Mapping[str, str | Sequence[str]], settings: Mapping[str, Any]) -> None:
        self.paths = {name: [path] if isinstance(path, str) else list(path) for name, path in paths.items()}
        self.settings = settings
        self.clock, self.roles = Clock.of(settings), tuple(settings.get("roles", ROLES))
        self.words = Vocabulary.of(settings)
        self._rows: dict[tuple[str, type], list[Any]] = {}

    def __contains__(self, name: str) -> bool:
        return bool(self.paths.get(name))

    def rows(self, name: str, kind: type[Row]) -> list[Row]:
        if (name, kind) not in self._rows:
            paths = self.paths.get(name, [])
            self._rows[name, kind] = [row for path in paths for row in read_dataclasses(path, kind)]
        return list(self._rows[name, kind])

    @cached_property
    def outings_by_experiment(self) -> dict[str, list[Outing]]:
        return read_by_experiment(self.paths.get("ants", []), Outing)

    def jsons(self, name: str) -> list[Any]:
        return [read_json(path) for path in self.paths.get(name, [])]

    def json(self, name: str) -> dict[str, Any]:
        """The content of one file; empty if the job was not given it."""
        return dict(read_json(self.paths[name][0])) if name in self else {}

    def calibration_of(self, colony: str) -> Calibration | None:
        """None if no trial could be scored with this colony."""
        return next((test for test in self.calibration if test.colony == colony and test.n), None)

    def summary_labels(self, rows: Sequence[Score] | Sequence[BothCaptures]) -> dict[str, str]:
        """The last columns of a summary of these rows: what it rests on, at its weakest."""
        n_source, rho_source = weakest(r.n_source for r in rows), weakest(r.rho_source for r in rows)
        labels = {"n_source": n_source, "rho_source": rho_source, "data": self.settings["data"]}
        return labels | walk_labels(self.settings)

    @property
    def scored_roles(self) -> list[str]:
        """The roles in walks.csv that have visits of their own to show, all tracks together first."""
        sizes = {row.role: row.n_visits for row in self.walk_scores}
        return [r for r in (ALL, *self.roles) if sizes.get(r) and (r == ALL or sizes[r] < sizes[ALL])]

    @property
    def simulated(self) -> bool:
        return bool(self.settings["data"] == "simulated")

    @property
    def one_role(self) -> bool:
        return len(self.roles) == 1
