"""Snap one experiment's tracks to junctions and count their turns."""

from concurrent.futures import ThreadPoolExecutor
from typing import Any

from honeywalk.pipeline.logs import logged
from honeywalk.results import read_json, read_samples, write_json, write_parquet
from honeywalk.study.maze import Maze
from honeywalk.study.types import Experiment
from honeywalk.tracks.process import process_experiment
from honeywalk.tracks.trial_table import TrialTable

snakemake: Any
inputs, outputs, settings = snakemake.input, snakemake.output, snakemake.params.settings

with logged(snakemake.log[0], gathered=True):
    experiment = Experiment.from_dict(snakemake.params.experiment)
    sources = [
        TrialTable(read_json(summary), read_samples(samples), snakemake.params.shared)
        for summary, samples in zip(inputs.summaries, inputs.samples, strict=True)
    ]
    done, quality = process_experiment(experiment, sources, Maze.read(inputs.maze), settings)
    tables = {
        name: getattr(done, name) for name in ("steps", "visits", "stretches", "path", "overlay", "replay")
    }
    tables["tracks"] = done.tracks.assign(experiment=experiment.name)
    with ThreadPoolExecutor(snakemake.threads) as pool:
        list(pool.map(write_parquet, (outputs[name] for name in tables), tables.values()))
    write_json(outputs.quality, quality)
