"""Simulate one trial, and film it."""

from typing import Any

from honeywalk.pipeline.logs import logged
from honeywalk.results import write_rows, write_table
from honeywalk.seeds import stream
from honeywalk.simulate.trials import Foraging, film, write_laboratory_file
from honeywalk.study.maze import Maze
from honeywalk.study.types import Experiment, nearest_step, whole_steps

snakemake: Any
inputs, outputs, settings = snakemake.input, snakemake.output, snakemake.params.settings

with logged(snakemake.log[0]):
    experiment, maze = Experiment.from_dict(snakemake.params.experiment), Maze.read(inputs.maze)
    maze = maze.starting_at(experiment.nest)
    truth, step_s = settings["simulation"], settings["time_step_s"]
    rng, first_step = (
        stream(settings["seed"], "trial", experiment.name),
        nearest_step(experiment.start_s, step_s),
    )
    trial = Foraging(maze, truth, whole_steps(experiment.duration_s or 0, step_s), step_s, rng)
    trial.run(experiment.patches)
    rows, roles = film(trial.walks, maze, truth, first_step, step_s, rng)
    write_laboratory_file(outputs.tracks, rows)
    write_table(outputs.roles, roles, experiment=experiment.name, data="simulated")
    events = [
        (experiment.name, c.patch, round((first_step + c.step) * step_s, 9), int(c.collected))
        for c in trial.contacts
    ]
    write_rows(outputs.events, ["experiment", "patch", "time_s", "collected"], events, data="simulated")
