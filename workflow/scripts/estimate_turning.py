"""Estimate r, l, b, c for each role."""

from typing import Any

import pandas as pd

from honeywalk.estimate.turning import NO_TRACKS, pooled_turning, turning_by_threshold
from honeywalk.logs import logged
from honeywalk.results import write_table

snakemake: Any
inputs, outputs, settings = snakemake.input, snakemake.output, snakemake.params.settings

with logged(snakemake.log[0]):
    tracks = pd.read_parquet(inputs.roles) if inputs.get("roles") else NO_TRACKS
    turning, draws = pooled_turning(tracks, settings["walkers"], settings["seed"])
    others = turning_by_threshold(tracks, settings["walkers"], settings["scout_distance_mm"])
    write_table(outputs.turning, turning, data=settings["data"])
    write_table(outputs.turning_draws, draws.groupby("role").head(settings["n_draws"]), data=settings["data"])
    write_table(outputs.turning_by_threshold, others, data=settings["data"])
