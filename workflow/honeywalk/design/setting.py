"""The experiment being planned."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from statistics import median_low
from typing import Self

from honeywalk.clock import SECONDS, Clock
from honeywalk.model.study_results import StudyResults
from honeywalk.model.trial import Trial, rho_source_of
from honeywalk.names import walk_labels, weakest

MOST_LAYOUTS = 20
POWER = 0.8


@dataclass(frozen=True)
class Design:
    """`layouts` are trials of the study with two patches, which the planned ones would repeat."""

    n_ants: int
    duration_s: float
    roles: tuple[str, str]
    n_studies: int
    layouts: list[Trial]
    n_source: str
    rho_source: str
    data: str
    # The name of the walk and its label for tables, unless it is the default.
    walk_name: str = ""
    walk_label: Mapping[str, str] = field(default_factory=dict)
    clock: Clock = SECONDS

    @classmethod
    def of(cls, results: StudyResults) -> Self:
        wanted, trials = results.settings["design"], results.trials
        n_ants, n_source = wanted["n_ants"], "given"
        if n_ants is None:
            n_ants = median_low([trial.n_ants for trial in trials] or [results.settings["assumed_ants"]])
            n_source = weakest([trial.n_source for trial in trials] or ["assumed"])
        layouts = [replace(t, patches=t.patches[:2], n_ants=n_ants) for t in trials if len(t.patches) > 1]
        roles = (wanted["first_role"], wanted["second_role"])
        label = walk_labels(results.settings)
        return cls(
            n_ants,
            wanted["duration_s"],
            roles,
            wanted["n_studies"],
            layouts[:MOST_LAYOUTS],
            n_source,
            rho_source_of(trials, results.rho[0].source),
            results.settings["data"],
            results.walk.name if label else "",
            label,
            results.clock,
        )

    @property
    def labels(self) -> dict[str, float | str]:
        """The last columns of the design's tables."""
        basis = {
            name: getattr(self, name) for name in ("duration_s", "n_ants", "n_source", "rho_source", "data")
        }
        return basis | self.clock.labels | dict(self.walk_label)

    @property
    def by_arrival(self) -> bool:
        """Whether the study times all its patches by arrival, as the planned one then would."""
        return self.rho_source == "arrival"

    @property
    def caveats(self) -> str:
        simulated = "The walkers come from simulated data. " if self.data == "simulated" else ""
        rho = {"assumed": " ρ is assumed.", "arrival": " Arrivals count, so ρ = 1."}.get(self.rho_source, "")
        walk = f" From {self.walk_name}." if self.walk_name else ""
        length = f"{self.duration_s / self.clock.per_long:g} {self.clock.long}"
        return f"{simulated}N = {self.n_ants} ({self.n_source}); trials of {length}.{rho}{walk}"
