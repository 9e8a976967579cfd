"""Cut one experiment's tracks at its first capture."""

import shutil
import warnings
from typing import Any

from honeywalk.errors import HoneywalkWarning
from honeywalk.model.observation import with_captures
from honeywalk.pipeline.logs import logged
from honeywalk.results import read_parquet, write_parquet
from honeywalk.study.maze import Maze
from honeywalk.study.types import Experiment
from honeywalk.tables import ResultTables
from honeywalk.tracks.exploration import steps_until, tracks_until, visits_until

snakemake: Any
inputs, outputs, settings = snakemake.input, snakemake.output, snakemake.params.settings

# The rule solve_passage gives the warnings about the captures.
with logged(snakemake.log[0]), warnings.catch_warnings(action="ignore", category=HoneywalkWarning):
    experiment = Experiment.from_dict(snakemake.params.experiment)
    patches = with_captures(experiment, ResultTables(inputs, settings)).patches
    until_s = min((patch.capture_s for patch in patches if patch.capture_s is not None), default=None)
    if until_s is None:
        for name, path in outputs.items():
            shutil.copyfile(inputs[name], path)
    else:
        maze, step_s = Maze.read(inputs.maze).starting_at(experiment.nest), settings["time_step_s"]
        steps, tracks = read_parquet(inputs.steps), read_parquet(inputs.tracks)
        write_parquet(outputs.steps, steps_until(steps, until_s, step_s))
        write_parquet(outputs.visits, visits_until(read_parquet(inputs.visits), until_s))
        write_parquet(outputs.tracks, tracks_until(tracks, steps, until_s, step_s, maze.arena.xy[maze.nest]))
