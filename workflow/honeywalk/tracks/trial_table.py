"""From track files, each of one experiment or shared by all, to each experiment's processed tracks."""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import asdict
from typing import Any

import numpy as np
import pandas as pd

from honeywalk.errors import collected_warnings
from honeywalk.study.maze import Maze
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
    experiment: Experiment, sources: list[TrialTable], maze: Maze, settings: Settings
) -> tuple[ProcessedTracks, dict[str, Any]]:
    """An experiment's tracks, and the content of its quality.json. `sources` is emptied, to free memory."""
    with collected_warnings() as warnings:
        files, tables = map(list, zip(*(source.of(experiment.name) for source in sources), strict=True))
        sources.clear()
        video = whole_video(files, tables, maze, settings, experiment)
        tables.clear()
        done = process_tracks(
            video.table, maze, settings, video.files, experiment.calibration, experiment, video.doubts
        )
    quality = {"measures": done.measures, "files": video.files, "warnings": warnings}
    return done, {"experiment": experiment.name, **quality, "screening": asdict(done.screening)}
