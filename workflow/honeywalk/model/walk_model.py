"""A walk model: one kind of walk, which is fitted, placed on a maze, resampled, saved and described.

To add a kind, write one module in model/walks with an `Estimator` and a `WalkModel` named `MODEL`, as
uniform.py does. `walk: <the module's name>` then gives it predictions with intervals, a row in walks.csv, the
checks of its waits and passage times, a claim, and its place in the report and the explorer.
"""

from abc import ABC, abstractmethod
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import asdict, dataclass
from functools import cached_property
from importlib import import_module
from typing import TYPE_CHECKING, Any, ClassVar, Generic, Literal, TypeVar

import numpy as np

from honeywalk.arrays import FloatArray, IntArray
from honeywalk.names import ALL, count
from honeywalk.stats.resampling import FEWEST_UNITS, bayesian_weights, effective_number
from honeywalk.tables import AtThreshold, FirstCapture, ResultTables, WalkScore
from honeywalk.walk.placed import AnyWalker

if TYPE_CHECKING:
    from honeywalk.estimate.evidence import Evidence
    from honeywalk.estimate.fitting import Fitter
    from honeywalk.estimate.selection import ModelSelection

W = TypeVar("W", bound=AnyWalker)


@dataclass(frozen=True)
class Summary:
    """What walks.csv says of a walker besides its scores."""

    n_parameters: int
    memory_turns: int = 0
    home_pull: float = np.nan


class Estimator(ABC, Generic[W]):
    """One way to fit a walker to weighted visits. `terms` names it in walks.csv."""

    terms: str
    # Whether cross-validation picked it from several of its kind.
    chosen: bool = False

    @abstractmethod
    def fit(self, fitter: "Fitter") -> W:
        """The walker for `fitter.stays`, each visit counting `fitter.weight` times."""

    @abstractmethod
    def summary(self, walker: W, timed: bool) -> Summary: ...

    @abstractmethod
    def visit_chances(self, walker: W, evidence: "Evidence", ways: IntArray) -> tuple[FloatArray, ...]:
        """For these ways out of visits: the chance of the corridor, of all that was seen, and of that
        corridor after a longer wait.
        """

    def estimate(self, selection: "ModelSelection") -> W:
        return self.fit(selection.whole)

    def to_dict(self, walker: Any) -> dict[str, Any]:
        """The plain values that its walk model's `from_dict` reads: by default a dataclass's fields."""
        return asdict(walker)


class SavedEstimator(Estimator[W]):
    """An estimator whose walker the study keeps, with bootstrap replicates for its intervals."""

    @abstractmethod
    def replicate(self, selection: "ModelSelection", weight: FloatArray, widening: float) -> W:
        """The walker for visits with these weights, moved `widening` times as far from the estimate."""

    def replicates(
        self, selection: "ModelSelection", n: int, rng: np.random.Generator, by_colony: bool = False
    ) -> list[W]:
        """Bootstrap replicates over whole units; none if the data are too few.

        With `by_colony`, two colonies are resampled however unequal, and never replaced by stretches of time.
        """
        stays = selection.stays
        by_colony = by_colony and len(np.unique(stays.unit[stays.scored])) >= FEWEST_UNITS
        unit = stays.unit if by_colony else selection.unit
        sizes = np.bincount(unit, stays.scored)
        n_units = max(effective_number(sizes), FEWEST_UNITS if by_colony else 0)
        if not selection.enough or n_units < FEWEST_UNITS:
            return []
        weights = bayesian_weights(sizes, n_units, n, rng)
        return [self.replicate(selection, weight[unit], widening) for weight, widening in weights]


class WalkModel(ABC):
    """One kind of walk as a study has estimated it, read from that study's `tables`.

    The defaults are those of a walk that the rule fit_walk fits to the visits, and saves.
    """

    # The name of the module, and the value of the setting `walk`.
    kind: ClassVar[str]
    # What reports call it, and how they explain that name.
    name: ClassVar[str]
    meaning: ClassVar[str]
    # The check that decides the claim about it: its passage times in walks.csv, or its steps in fit.csv.
    checked_by: ClassVar[Literal["passages", "steps"]] = "passages"
    # What a table says of a role that has no walker, and of where its intervals come from.
    no_walker: ClassVar[str] = "no move of this role was seen"
    interval_from: ClassVar[str] = "the walk"
    # Whether it spends steps on bouncing off walls, which scored visits cannot show.
    bounces: ClassVar[bool] = False
    # Whether ρ applies at every step on the food, and not once for each visit.
    rho_each_step: ClassVar[bool] = False
    # Whether it is estimated again for other thresholds between scouts and recruits.
    sweeps_thresholds: ClassVar[bool] = False

    def __init__(self, tables: ResultTables) -> None:
        self.tables = tables

    @classmethod
    @abstractmethod
    def estimators(cls, selection: "ModelSelection") -> Sequence[Estimator]:
        """The forms of this walk that are scored on one role's held-out visits."""

    @classmethod
    def saved_estimator(cls, selection: "ModelSelection") -> SavedEstimator | None:
        """The one whose walker makes the predictions, unless another rule estimates that walker."""
        saved = [form for form in cls.estimators(selection) if isinstance(form, SavedEstimator)]
        return max(saved, key=lambda form: form.chosen, default=None)

    @classmethod
    def main_estimator(cls, selection: "ModelSelection") -> Estimator | None:
        """The form that competes for the forecasts. None if this walk cannot be fitted to these visits."""
        return cls.saved_estimator(selection) or next(iter(cls.estimators(selection)), None)

    @staticmethod
    @abstractmethod
    def from_dict(saved: dict[str, Any]) -> AnyWalker:
        """A walker from the plain values that were saved of it."""

    @abstractmethod
    def methods(self) -> Iterator[str]:
        """Sentences for a paper's methods."""

    @abstractmethod
    def about(self, role: str) -> str:
        """A sentence for the explorer on this role's walker."""

    def parameters(self) -> Iterator[tuple[str, str, str]]:
        """For each role that has a walk, the role, the walk's values in words, and their source."""
        for role in self.tables.roles:
            if (score := self.score(role)) and score.n_visits:
                step = self.tables.clock.step(round(score.step_s, 4))
                value = f"{score.terms.replace('+', ' + ')}, in steps of {step}"
                yield role, value, f"estimated from {count(score.n_visits, 'visit')}"

    @property
    def roles(self) -> tuple[str, ...]:
        """Those for which it is estimated: the study's and, if there are two, all tracks together."""
        return self.tables.roles if self.tables.one_role else (*self.tables.roles, ALL)

    @cached_property
    def saved(self) -> dict[str, dict[str, Any]]:
        """The plain values of each role that has a walker."""
        saved = self.tables.json(f"{self.kind}_walks")
        return {role: saved[role] for role in self.roles if role in saved}

    @cached_property
    def walkers(self) -> Mapping[str, AnyWalker]:
        return {role: self.from_dict(saved) for role, saved in self.saved.items()}

    @property
    def step_s(self) -> float:
        steps_s = (saved["step_s"] for saved in self.saved.values())
        return float(next(steps_s, self.tables.settings.get("time_step_s", 1)))

    def replicates(self, role: str) -> Sequence[AnyWalker] | None:
        """The bootstrap replicates of a role's walker, or None if it was given and so has no error."""
        return [self.from_dict(saved) for saved in self._replicates.get(role, [])]

    @cached_property
    def _replicates(self) -> dict[str, list[dict[str, Any]]]:
        return self.tables.json("walk_draws").get(self.kind, {})

    @staticmethod
    def smooth_parameters(walkers: Sequence[Any]) -> FloatArray | None:
        """A row of numbers that fixes each walker, if a few do. They spare most replicates a solve."""
        return None

    def at_thresholds(self) -> list[AtThreshold]:
        return self.tables.turning_by_threshold if self.sweeps_thresholds else []

    def terms(self, role: str) -> str:
        """The name of this role's form in walks.csv."""
        return self.kind

    def is_rough(self, role: str = ALL) -> bool:
        """Whether it was fitted to so few visits that no form could be chosen or checked."""
        score = self.score(role)
        return bool(score and score.note)

    def shares_walker(self, role: str) -> bool:
        """Whether both roles have tracks, and yet this one has the walker of all of them."""
        sizes = {score.n_visits if score else 0 for score in map(self.score, self.roles)}
        return ALL in self.roles and role != ALL and len(sizes) == 1 and 0 not in sizes

    def score(self, role: str = ALL) -> WalkScore | None:
        """Its row of walks.csv."""
        wanted = role, self.terms(role)
        return next((row for row in self.tables.walk_scores if (row.role, row.terms) == wanted), None)

    @property
    def usable(self) -> bool:
        """Whether any role has a walker."""
        return any(score.n_visits for score in map(self.score, self.roles) if score)

    @property
    def unsuited(self) -> str:
        """Why this kind of walk cannot be placed on the study's maze; empty if it can."""
        return ""

    def why_missing(self, role: str) -> str:
        """Why a role has no walker; empty in a study that has nothing to estimate this walk from."""
        return "no move was seen" if f"{self.kind}_walks" in self.tables else ""

    @property
    def first_capture_table(self) -> str:
        return f"first_capture_{self.kind}"

    @property
    def first_captures(self) -> list[FirstCapture]:
        return self.tables.rows(self.first_capture_table, FirstCapture)


def walk_model(kind: str) -> type[WalkModel]:
    model: type[WalkModel] = import_module(f"honeywalk.model.walks.{kind}").MODEL
    return model
