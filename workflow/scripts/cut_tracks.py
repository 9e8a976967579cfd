"""Cut one experiment's tracks at its first capture."""

import warnings
from typing import Any

from honeywalk.errors import HoneywalkWarning
from honeywalk.model.observation import first_capture_s, with_captures
from honeywalk.pipeline.logs import logged
from honeywalk.results import read_parquet, write_parquet
from honeywalk.study.maze import Maze
from honeywalk.study.types import Experiment
from honeywalk.tables import ResultTables
from honeywalk.tracks.exploration import explored

snakemake: Any
inputs, outputs, settings = snakemake.input, snakemake.output, snakemake.params.settings

# The rule solve_passage gives the warnings about the captures.
with logged(snakemake.log[0]), warnings.catch_warnings(action="ignore", category=HoneywalkWarning):
    experiment = Experiment.from_dict(snakemake.params.experiment)
    until_s = first_capture_s(with_captures(experiment, ResultTables(inputs, settings)))
    whole = {name: read_parquet(inputs[name]) for name in ("steps", "tracks", "visits")}
    maze = Maze.read(inputs.maze).starting_at(experiment.nest)
    for name, table in explored(whole, until_s, settings["time_step_s"], maze).items():
        write_parquet(outputs[name], table)
