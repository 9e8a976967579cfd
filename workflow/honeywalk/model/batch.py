"""Takes a batch of experiments from their tracks to their trials, as the jobs of each alone would."""

from collections import defaultdict
from collections.abc import Callable, Iterable
from dataclasses import asdict, dataclass, field, fields
from typing import Any

import pandas as pd

from honeywalk.errors import collected_warnings
from honeywalk.model.observation import first_capture_s, timed_trial, with_arrivals
from honeywalk.names import EXPLORATION
from honeywalk.study.maze import Maze
from honeywalk.study.types import Experiment, Settings
from honeywalk.tables import Outing
from honeywalk.tracks.exploration import explored
from honeywalk.tracks.process import ProcessedTracks, process_experiment
from honeywalk.tracks.trial_table import TrialTable

TABLES = ("steps", "tracks", "visits", "replay")


@dataclass
class Batch:
    """`tables` has one table for each experiment with tracks, by the name of its file."""

    maze: Maze
    settings: Settings
    tables: dict[str, list[pd.DataFrame]] = field(default_factory=lambda: defaultdict(list))
    qualities: list[dict[str, Any]] = field(default_factory=list)
    trials: list[dict[str, Any]] = field(default_factory=list)

    @property
    def tracked(self) -> list[str]:
        return [quality["experiment"] for quality in self.qualities]

    def work(self, experiments: Iterable[Experiment], read: Callable[[str], TrialTable]) -> None:
        for experiment in experiments:
            done = None
            if experiment.track_files:
                sources = [read(path) for path in experiment.track_files]
                done, quality = process_experiment(experiment, sources, self.maze, self.settings)
                self.qualities.append(quality)
            with collected_warnings() as warnings:
                if done and self.settings["captures"] == "tracks":
                    visits = (done.visits[name].to_numpy() for name in ("junction", "time_s", "end_s"))
                    captured = with_arrivals(experiment, *visits)
                else:
                    captured = experiment
                if experiment.patches:
                    trial = timed_trial(captured, outings_in(done) if done else None, self.settings)
                    self.trials.append(asdict(trial) | {"warnings": warnings})
            if done:
                self._keep(done, captured)

    def _keep(self, done: ProcessedTracks, experiment: Experiment) -> None:
        until_s = first_capture_s(experiment) if self.settings["estimate_from"] == EXPLORATION else None
        whole = {name: getattr(done, name) for name in TABLES}
        cut = explored(whole, until_s, self.settings["time_step_s"], done.maze)
        named = whole | {f"exploration_{name}": table for name, table in cut.items()} | {"ants": done.outings}
        for name, table in named.items():
            self.tables[name].append(table)


def outings_in(done: ProcessedTracks) -> list[Outing]:
    columns = (done.outings[column.name].tolist() for column in fields(Outing))
    return [Outing(*row) for row in zip(*columns, strict=True)]
