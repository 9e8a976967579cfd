"""Snap one experiment's tracks to junctions and count their turns."""

from typing import Any

from honeywalk.logs import logged
from honeywalk.results import read_json, read_parquet, write_json, write_parquet
from honeywalk.study.maze import Maze
from honeywalk.study.types import Experiment
from honeywalk.tracks.process import process_tracks
from honeywalk.tracks.read import join_files

snakemake: Any
inputs, outputs, settings = snakemake.input, snakemake.output, snakemake.params.settings

with logged(snakemake.log[0]) as warnings:
    experiment, files = (
        Experiment.from_dict(snakemake.params.experiment),
        [read_json(path) for path in inputs.summaries],
    )
    table = join_files(files, [read_parquet(path) for path in inputs.samples])
    done = process_tracks(table, Maze.read(inputs.maze), settings, files, experiment.calibration)
    write_parquet(outputs.steps, done.steps)
    write_parquet(outputs.tracks, done.tracks.assign(experiment=experiment.name))
    write_parquet(outputs.overlay, done.overlay)
    quality = {"measures": done.measures, "presence": done.presence, "files": files, "warnings": warnings}
    write_json(outputs.quality, {"experiment": experiment.name, **quality})
