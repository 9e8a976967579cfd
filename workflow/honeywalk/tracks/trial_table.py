"""From track files, each of one experiment or shared by all, to each experiment's processed tracks."""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import asdict
from typing import Any

import numpy as np
import pandas as pd

from honeywalk.errors import collected_warnings, warn
from honeywalk.study.maze import Maze
from honeywalk.study.time_zero import counts_from_first_ant
from honeywalk.study.types import Experiment, Settings
from honeywalk.tracks.process import ProcessedTracks, process_tracks
from honeywalk.tracks.qc.video_parts import whole_video


class TrialTable:
    """A track file as `read_file` gives it. If it is `shared`, as tracks.file is, its ids read trial/ant."""

    def __init__(self, summary: Mapping[str, Any], tracks: pd.DataFrame, shared: bool) -> None:
        self.summary, self.tracks, self.shared = dict(summary), tracks, shared
        self._ants: dict[str, dict[str, int]] = defaultdict(dict)
        if shared:
            ids = tracks["ant"].astype("category").cat
            for code, name in enumerate(ids.categories):
                experiment, _, ant = name.partition("/")
                self._ants[experiment][ant] = code
            self._edges = np.searchsorted(ids.codes.to_numpy(), np.arange(len(ids.categories) + 1))
            # What the reader dropped or doubted is known only for the table as a whole.
            self.summary |= {"dropped": {}, "doubts": []}
            if lost := ", ".join(f"{n:,} {reason}" for reason, n in summary["dropped"].items() if n):
                note = f"Rows were dropped on reading ({lost}), and no trial's counts include them."
                self.summary["notes"] = [*summary["notes"], note]

    def of(self, experiment: str) -> tuple[dict[str, Any], pd.DataFrame]:
        """The summary and the tracks that a file of this experiment alone would give."""
        if not self.shared:
            return self.summary, self.tracks
        ants = self._ants[experiment]
        spans = [np.arange(self._edges[code], self._edges[code + 1]) for code in ants.values()]
        rows = np.concatenate([np.empty(0, int), *spans])
        codes = np.repeat(np.arange(len(spans)), [len(span) for span in spans])
        columns = {name: self.tracks[name].array[rows] for name in self.tracks.columns.drop("ant")}
        ant = pd.Categorical.from_codes(codes, pd.Index(list(ants), dtype="str"))
        return self.summary | {"n_read": len(rows)}, pd.DataFrame({"ant": ant, **columns}, copy=False)


def process_experiment(
    experiment: Experiment, sources: list[TrialTable], maze: Maze, settings: Settings, thorough: bool = True
) -> tuple[ProcessedTracks, dict[str, Any]]:
    """An experiment's tracks, and the content of its quality.json. `sources` is emptied, to free memory."""
    with collected_warnings() as warnings:
        files, tables = map(list, zip(*(source.of(experiment.name) for source in sources), strict=True))
        shared = sources[0].shared
        sources.clear()
        video = whole_video(files, tables, maze, settings, experiment)
        tables.clear()
        done = process_tracks(
            video.table,
            maze,
            settings,
            video.files,
            experiment.calibration,
            experiment,
            video.doubts,
            thorough,
        )
        if shared and experiment.n_ants == 1 and experiment.patches and len(done.visits):
            _warn_of_other_start(experiment, done)
    quality = {"measures": done.measures, "files": video.files, "warnings": warnings}
    return done, {"experiment": experiment.name, **quality, "screening": asdict(done.screening)}


def _warn_of_other_start(experiment: Experiment, done: ProcessedTracks) -> None:
    """A lone animal's search is predicted from its trial's start and time zero, so it must begin there."""
    maze, time_s = done.maze, done.visits["time_s"].to_numpy()
    first = done.visits["junction"].to_numpy()[time_s.argmin()]
    # A tracker may well find the animal only in the first corridor.
    if maze.hops_from_nest[first] > (0 if done.measures["snapping"] == "given" else 1):
        warn(
            f"experiment {experiment.name!r}: the path begins at junction {maze.arena.names[first]!r}, but "
            f"the search is predicted from {maze.arena.names[maze.nest]!r}. Give the true start in the "
            "column nest of experiments.csv, or add the missing start of the path."
        )
    late_s = time_s.min() - experiment.start_s
    if late_s > max(np.ptp(time_s), done.settings["time_step_s"]) and not counts_from_first_ant(
        done.settings
    ):
        warn(
            f"experiment {experiment.name!r}: the path begins {late_s:g} s after time zero, which counts as "
            "time spent searching. If the trials share a clock, give each its start_s in experiments.csv."
        )
