"""Snap one experiment's tracks to junctions and count their turns."""

from concurrent.futures import ThreadPoolExecutor
from dataclasses import asdict
from typing import Any

from honeywalk.pipeline.logs import logged
from honeywalk.results import read_json, read_samples, write_json, write_parquet
from honeywalk.study.maze import Maze
from honeywalk.study.types import Experiment
from honeywalk.tracks.process import process_tracks
from honeywalk.tracks.qc.video_parts import whole_video

snakemake: Any
inputs, outputs, settings = snakemake.input, snakemake.output, snakemake.params.settings

with logged(snakemake.log[0], gathered=True) as warnings:
    experiment, files = (
        Experiment.from_dict(snakemake.params.experiment),
        [read_json(path) for path in inputs.summaries],
    )
    maze = Maze.read(inputs.maze)
    video = whole_video(files, [read_samples(path) for path in inputs.samples], maze, settings, experiment)
    files = video.files
    done = process_tracks(
        video.table, maze, settings, files, experiment.calibration, experiment, video.doubts
    )
    tables = {
        name: getattr(done, name) for name in ("steps", "visits", "stretches", "path", "overlay", "replay")
    }
    tables["tracks"] = done.tracks.assign(experiment=experiment.name)
    with ThreadPoolExecutor(snakemake.threads) as pool:
        list(pool.map(write_parquet, (outputs[name] for name in tables), tables.values()))
    quality = {"measures": done.measures, "files": files, "warnings": warnings}
    write_json(
        outputs.quality, {"experiment": experiment.name, **quality, "screening": asdict(done.screening)}
    )
