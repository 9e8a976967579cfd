"""The walk that each trial's forecast rests on. uncertainty/best_walk.py selects and fits it."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

from honeywalk.model.searches import Model
from honeywalk.model.study_results import StudyResults
from honeywalk.model.trial import Trial
from honeywalk.model.walk_model import walk_model
from honeywalk.names import PAPER
from honeywalk.study.types import Patch
from honeywalk.walk.placed import AnyWalker
from honeywalk.walk.real_moves import RealMoves


@dataclass(frozen=True)
class ForecastWalk:
    """`model` has a walker for every role. `held_out` says that the trial's own tracks had no part in it.

    Its passage times were checked up to `reach` corridors, and its tracks have been on the junctions
    `visited`. A given walker has no `reach`. `has_edge` says that the tracks end at the edge of a view.
    """

    kind: str
    model: Model
    held_out: bool
    reach: float | None = None
    visited: frozenset[int] = frozenset()
    has_edge: bool = False

    def extrapolated(self, trial: Trial, patches: Sequence[Patch]) -> bool | None:
        """Whether the nearest patch lies beyond the check or the tracks. None for a given walker."""
        if self.reach is None or not patches:
            return None
        distance, unvisited = self._nearest(trial, patches)
        return distance > self.reach or unvisited

    def out_of_view(self, trial: Trial, patches: Sequence[Patch]) -> bool:
        """Whether the nearest patch lies beyond the edge of the view."""
        return self.has_edge and bool(patches) and self._nearest(trial, patches)[1]

    @property
    def depends_on_place(self) -> bool:
        """Whether the walk has a term that the tracks can show only for the ground that they cover."""
        terms = {term for walker in self.model.walkers.values() for term in getattr(walker, "terms", ())}
        return not terms.isdisjoint({"home", "place", "goal"})

    def _nearest(self, trial: Trial, patches: Sequence[Patch]) -> tuple[float, bool]:
        """The corridors to the nearest patch, and whether no track has been on it."""
        hops = self.model.maze.of_trial(trial).hops_from_nest
        distances = [min(hops[junction] for junction in patch.junctions) for patch in patches]
        # All that are equally near count, since the order of a trial's patches is that of its captures.
        nearest = (patch for patch, far in zip(patches, distances, strict=True) if far == min(distances))
        return float(min(distances)), any(self.visited.isdisjoint(patch.junctions) for patch in nearest)


class ForecastWalks:
    """A study's forecast walks, from the files that `forecast_walk_inputs` gives a rule."""

    def __init__(self, results: StudyResults) -> None:
        self.results, self._saved = results, results.json("best_walk")

    @cached_property
    def of_study(self) -> ForecastWalk | None:
        """The given walkers, or else the best walk of all tracks. None if there is neither."""
        paper, saved = self.results.walks[PAPER], self._saved.get("whole")
        rows = (row for row in self.results.turning if row.source == "given" and row.known)
        given = {row.role: paper.walkers[row.role] for row in rows}
        # Given recruits stand in for scouts only where no tracks can.
        if "scout" in given or (given and not saved):
            if self.results.clock.in_moves:
                given = {role: RealMoves(walker) for role, walker in given.items()}
            stand_in = given.get("scout") or next(iter(given.values()))
            walkers = {role: given.get(role, stand_in) for role in self.results.roles}
            return ForecastWalk(paper.kind, self._model(walkers, paper.step_s), held_out=True)
        return self._loaded(saved, held_out=False) if saved else None

    def for_trial(self, trial: Trial) -> ForecastWalk | None:
        """The trials of one fold share a model, and with it the searches that it has solved."""
        whole = self.of_study
        if whole is None or whole.held_out:
            return whole
        if trial.name in self._of_folds:
            return self._of_folds[trial.name]
        return whole if trial.name in self._saved["tracked"] else replace(whole, held_out=True)

    @cached_property
    def _of_folds(self) -> dict[str, ForecastWalk]:
        walks: dict[str, ForecastWalk] = {}
        for fold in self._saved["folds"]:
            walks |= dict.fromkeys(fold["without"], self._loaded(fold, held_out=True))
        return walks

    def _loaded(self, saved: Mapping[str, Any], held_out: bool) -> ForecastWalk:
        """Roles are given by how far an ant went, so all of them get the walker of all tracks."""
        walker = walk_model(saved["kind"]).from_dict(saved["walker"])
        model = self._model(dict.fromkeys(self.results.roles, walker), saved["step_s"])
        seen = saved["reach"], frozenset(saved["visited"]), saved.get("has_edge", False)
        return ForecastWalk(saved["kind"], model, held_out, *seen)

    def _model(self, walkers: Mapping[str, AnyWalker], step_s: float) -> Model:
        """A study with no food has no ρ, and needs none."""
        rho, source = next(((row.rho, row.source) for row in self.results.rho), (1.0, "arrival"))
        many_starts = len({trial.nest for trial in self.results.trials}) > 1
        return Model(self.results.maze, walkers, rho, step_s, source, self.results.roles, many_starts)
