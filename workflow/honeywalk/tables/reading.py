"""The one way in which a job reads result tables back."""

from collections.abc import Mapping, Sequence
from functools import cached_property
from typing import Any, Generic

from honeywalk.clock import Clock
from honeywalk.names import ALL, ROLES, walk_labels, weakest
from honeywalk.results import Row, read_by_experiment, read_dataclasses, read_json
from honeywalk.tables.experiments import LegTimes, Outing
from honeywalk.tables.first_captures import (
    Calibration,
    ColonyTimes,
    Explanation,
    NearerBySize,
    NearerBySweep,
    ProfilePoint,
    Rho,
    SizeScore,
)
from honeywalk.tables.forecasts import ExpectedAnts, Forecast, FoundCheck, StrategyScore
from honeywalk.tables.groups import Comparison, UnitValue
from honeywalk.tables.phases import AntsOut, Effort, Item, Occupancy
from honeywalk.tables.simulation import FoodEvent, Recovery, RoleConfusion, TrueRole
from honeywalk.tables.single_animals import ArrivalShare, LearningStage, TrialMoves, TrialTest
from honeywalk.tables.strategies import BothCaptures, L2Summary, Score, Swept, TotalScore, WilcoxonTest
from honeywalk.tables.tracks import ListedDoubt, Quality, RoleSplit
from honeywalk.tables.turns import (
    AtThreshold,
    Chances,
    ExperimentTurning,
    FitCheck,
    FitPoint,
    PhaseTurning,
    Turning,
)
from honeywalk.tables.walks import CorridorPreference, EdgeJunction, PassagePoint, WalkMode, WalkScore
from honeywalk.vocabulary import Vocabulary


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
