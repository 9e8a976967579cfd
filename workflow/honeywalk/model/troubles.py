"""A study's doubts and warnings, from the files that its jobs have left."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Self

from honeywalk.estimate.view import edge_warning
from honeywalk.model.trial import Trial
from honeywalk.results import read_dataclasses, read_entries
from honeywalk.study.types import Experiment
from honeywalk.tables import EdgeJunction, Rho
from honeywalk.tracks.qc.summary import Screened, Screening, gathered, said_as_doubts, warnings_of


@dataclass(frozen=True)
class Troubles:
    screened: list[Screened]
    others: list[str]

    @classmethod
    def read(cls, paths: Mapping[str, str | Sequence[str]], settings: Mapping[str, Any]) -> Self:
        """Files that have not been made yet are passed over. `settings` is `Products.doubted()`."""

        def made(name: str) -> list[str]:
            entry = paths.get(name, [])
            return [path for path in ([entry] if isinstance(entry, str) else entry) if Path(path).is_file()]

        trials = {trial.name: trial for trial in Trial.read_all(made("trials"))}
        experiments = {fields["name"]: Experiment.from_dict(fields) for fields in settings["experiments"]}
        screened, others = [], list(settings["warnings"])
        if edge := [row for path in made("view_edge") for row in read_dataclasses(path, EdgeJunction)]:
            others.insert(0, edge_warning(edge))
        for quality in read_entries(made("qualities")):
            name, said = quality["experiment"], said_as_doubts(quality["files"])
            others += [
                text for part in (*quality["files"], quality) for text in part["warnings"] if text not in said
            ]
            screening = Screening.from_dict(quality.get("screening", {}))
            counted = trials[name].counted if name in trials else ()
            screened.append(Screened(experiments[name], screening, settings["time_step_s"], *counted))
        others += [warning for trial in trials.values() for warning in trial.warnings]
        others += [row.note for path in made("rho") for row in read_dataclasses(path, Rho) if row.note]
        return cls(screened, others)

    @property
    def lines(self) -> list[str]:
        return warnings_of(self.screened, self.others)

    @property
    def other_lines(self) -> list[str]:
        return gathered(self.others)
