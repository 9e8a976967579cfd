"""A study's results read back as objects: its maze, its trials and its walk models, beside its tables."""

from collections.abc import Sequence
from functools import cached_property

from honeywalk.model import walks  # noqa: F401 (found at run time; naming them reruns a job on a change)
from honeywalk.model.searches import Model
from honeywalk.model.trial import Trial
from honeywalk.model.walk_model import WalkModel, walk_model
from honeywalk.names import COLONIES, FITTED, study_walks, walk_labels
from honeywalk.study.maze import Maze
from honeywalk.tables import ResultTables, Rho


class StudyResults(ResultTables):
    @cached_property
    def maze(self) -> Maze:
        return Maze.read(self.paths["maze"][0])

    @cached_property
    def trials(self) -> list[Trial]:
        return [Trial.read(path) for path in self.paths.get("trials", [])]

    @cached_property
    def walks(self) -> dict[str, WalkModel]:
        """The walk models that the study shows, by kind. The first is the one in use."""
        return {kind: walk_model(kind)(self) for kind in study_walks(self.settings)}

    @property
    def walk(self) -> WalkModel:
        """The walk model that the setting `walk` selects."""
        return next(iter(self.walks.values()))

    @property
    def other_walks(self) -> list[WalkModel]:
        return list(self.walks.values())[1:]

    @property
    def fallback_walk(self) -> WalkModel:
        """The walk model that stands in where the one in use fails. It may be that one."""
        return self.walks[FITTED]

    def model(self, walk: WalkModel | None = None, roles: Sequence[str] = ()) -> Model:
        """The maze and ρ with the walkers of a walk model: by default the one in use, in the study's roles."""
        walk, roles, (rho,) = walk or self.walk, tuple(roles or self.roles), self.rho
        walkers = {role: walk.walkers[role] for role in roles if role in walk.walkers}
        return Model(self.maze, walkers, rho.rho, walk.step_s, rho.source, roles)

    @property
    def one_animal(self) -> bool:
        return self.one_role and {trial.n_ants for trial in self.trials} == {1}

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
