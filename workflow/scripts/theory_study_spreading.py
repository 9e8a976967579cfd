"""Tabulate and draw the spreading of a study's own walkers."""

from typing import Any

from honeywalk.clock import Clock
from honeywalk.pipeline.logs import logged
from honeywalk.plots.theory.spreading import draw_study_spreading
from honeywalk.results import read_records, write_rows
from honeywalk.study.maze import Maze
from honeywalk.theory.tables.spreading import STUDY_COLUMNS, study_spreading

snakemake: Any
inputs, outputs, settings = snakemake.input, snakemake.output, snakemake.params.settings

with logged(snakemake.log[0]):
    step_s, corridor_mm = settings["time_step_s"], Maze.read(inputs.maze).arena.corridor_mm
    turning, clock = read_records(inputs.turning), Clock.of(settings)
    rows = study_spreading(turning, corridor_mm, step_s)
    cells = ([row[column] for column in STUDY_COLUMNS] for row in rows)
    write_rows(outputs.spreading, STUDY_COLUMNS, cells, data=settings["data"], **clock.labels)
    simulated = settings["data"] == "simulated"
    draw_study_spreading([outputs.png, outputs.pdf], rows, step_s, simulated, settings["roles"], clock)
