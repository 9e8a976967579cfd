"""Take a batch of experiments from their tracks to their trials."""

from typing import Any

from honeywalk.clock import Clock
from honeywalk.errors import collected_warnings
from honeywalk.model.batch import Batch
from honeywalk.pipeline.logs import logged
from honeywalk.results import joined, read_json, read_samples, write_batch, write_json, write_table
from honeywalk.study.maze import Maze
from honeywalk.study.types import Experiment
from honeywalk.tracks import formats  # noqa: F401 (formats are found at run time; naming them here reruns this on a change)
from honeywalk.tracks.linking import labelled
from honeywalk.tracks.read import read_file
from honeywalk.tracks.trial_table import TrialTable

snakemake: Any
inputs, outputs, settings = snakemake.input, snakemake.output, snakemake.params.settings


def read(path: str) -> TrialTable:
    if shared:
        return shared
    with collected_warnings() as warnings:
        file = read_file(path, **settings["tracks"], mend=settings["cleaning"]["mend"])
    return TrialTable({"path": path, **file.summary, "warnings": warnings}, file.tracks, shared=False)


with logged(snakemake.log[0], gathered=True):
    shared = inputs.get("samples") and TrialTable(
        read_json(inputs.summary), read_samples(inputs.samples), True
    )
    batch = Batch(Maze.read(inputs.maze), settings)
    batch.work(map(Experiment.from_dict, snakemake.params.batch["experiments"]), read)

    for name, path in outputs.items():
        if path.endswith(".parquet"):
            write_batch(path, batch.tracked, batch.tables[name])
    ants = joined(batch.tracked, batch.tables["ants"])
    labels = {"data": settings["data"]} | Clock.of(settings).labels
    write_table(outputs.ants, labelled(ants, labels) if batch.tracked else ants)
    write_json(outputs.quality, batch.qualities, indent=None)
    write_json(outputs.trials, batch.trials, indent=None)
