"""A study's results read back as objects: its maze, its trials and its walk models, beside its tables."""

from collections.abc import Sequence
from functools import cached_property
from typing import TYPE_CHECKING

from honeywalk.model import walks  # noqa: F401 (found at run time; naming them reruns a job on a change)
from honeywalk.model.trial import Trial
from honeywalk.model.walk_model import WalkModel, walk_model
from honeywalk.names import COLONIES, FITTED, PAPER, study_walks, walk_labels
from honeywalk.stats.units import are_clustered
from honeywalk.study.maze import Maze
from honeywalk.study.time_zero import counts_from_first_ant
from honeywalk.tables import ResultTables, Rho

if TYPE_CHECKING:
    from honeywalk.model.searches import Model


class StudyResults(ResultTables):
    """All that a job was given of one study. It reads each file when it is first needed."""

    @cached_property
    def maze(self) -> Maze:
        return Maze.read(self.paths["maze"][0])

    @cached_property
    def trials(self) -> list[Trial]:
        return Trial.read_all(self.paths.get("trials", []))

    @cached_property
    def walks(self) -> dict[str, WalkModel]:
        """The walk models that the study shows, by kind. The first is the one in use."""
        return {kind: walk_model(kind)(self) for kind in study_walks(self.settings)}

    @property
    def walk(self) -> WalkModel:
        """The walk model that the setting `walk` selects."""
        return next(iter(self.walks.values()))

    @property
    def walks_in_order(self) -> list[WalkModel]:
        """As tables and figures list them: the paper's, the fitted one, and then any other."""
        return [self.walks[kind] for kind in dict.fromkeys([PAPER, FITTED, *self.walks])]

    @property
    def fallback_walk(self) -> WalkModel:
        """The walk model that stands in where the one in use fails. It may be that one."""
        return self.walks[FITTED]

    def model(self, walk: WalkModel | None = None, roles: Sequence[str] = ()) -> "Model":
        """The maze and ρ with a walk model's walkers: by default the one in use, in the study's roles."""
        from honeywalk.model.searches import Model

        walk, roles, (rho,) = walk or self.walk, tuple(roles or self.roles), self.rho
        if (key := (walk.kind, roles)) not in self._models:
            walkers = {role: walk.walkers[role] for role in roles if role in walk.walkers}
            self._models[key] = Model(self.maze, walkers, rho.rho, walk.step_s, rho.source, roles)
        return self._models[key]

    @cached_property
    def _models(self) -> dict[object, "Model"]:
        """Kept because each remembers the searches that it has solved."""
        return {}

    @property
    def set_aside(self) -> dict[str, list[str]]:
        """The trials that hold no search, and so are in no table, by reason."""
        return dict(self.settings.get("set_aside", {}))

    @property
    def unit_noun(self) -> str:
        """What counts as independent in the verdicts about captures."""
        return self.words.unit if are_clustered([trial.unit for trial in self.trials]) else "trial"

    @property
    def only_colony(self) -> str | None:
        """The unit of a study whose several trials are all of one colony."""
        units = [trial.unit for trial in self.trials]
        return units[0] if len(units) > len(set(units)) == 1 else None

    @property
    def one_animal(self) -> bool:
        return self.one_role and {trial.n_ants for trial in self.trials} == {1}

    @property
    def animal(self) -> str:
        """Only a study with scouts and recruits is known to be of ants."""
        return "animal" if self.one_role else "ant"

    @property
    def time_zero(self) -> str:
        """The event from which all times run."""
        return "the first animal was seen" if counts_from_first_ant(self.settings) else "the trial began"

    @property
    def has_two_patches(self) -> bool:
        return any(len(trial.patches) > 1 for trial in self.trials)

    @property
    def assumed_trials(self) -> list[Trial]:
        """The trials whose N is assumed. It is the same in all of them."""
        return [trial for trial in self.trials if trial.n_source == "assumed"]

    @property
    def all_assumed(self) -> bool:
        return len(self.assumed_trials) == len(self.trials)

    @property
    def nests(self) -> list[int]:
        """The junctions on which the trials start."""
        starts = (self.maze.starting_at(nest).nest for nest in self.settings.get("nests", [None]))
        return list(dict.fromkeys(starts))

    @property
    def arrivals(self) -> list[bool]:
        """For each patch of each trial, whether it is timed by arrival."""
        return [patch.by_arrival for trial in self.trials for patch in trial.patches]

    @property
    def rho_in_use(self) -> Rho | None:
        """The row of rho.csv, unless every patch is timed by arrival, so that nothing rests on it."""
        return None if self.arrivals and all(self.arrivals) else next(iter(self.rho), None)

    @property
    def assumed_rho(self) -> float | None:
        rho = self.rho_in_use
        return rho.rho if rho and rho.source == "assumed" else None

    def colony_name(self, colony: str) -> str:
        if not self.one_role:
            return COLONIES[colony]
        if colony == "departures":
            return "the animal as it left" if self.one_animal else "the animals as they left"
        return f"{'one animal' if self.one_animal else 'N animals'} from time zero"

    def caveats(self, about_n: bool = True, about_walk: bool = True) -> str:
        """What is simulated or assumed behind these files, in the sentences that go under every figure."""
        sentences = ["Simulated data."] if self.simulated else []
        if about_n and (assumed := self.assumed_trials):
            some = "" if self.all_assumed else f" in {len(assumed)} of {len(self.trials)} experiments"
            sentences.append(f"N = {assumed[0].n_ants} is assumed{some}, not measured.")
        if self.assumed_rho is not None:
            some = " for the patches with listed times" if any(self.arrivals) else ""
            sentences.append(f"ρ = {self.assumed_rho:g} is assumed{some}, not measured.")
        if about_n and about_walk and self.trials and walk_labels(self.settings):
            sentences.append(f"Predictions are from {self.walk.name}.")
        return " ".join(sentences)
