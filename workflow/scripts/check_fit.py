"""Check the walk against the tracks."""

from typing import Any

from honeywalk.clock import Clock
from honeywalk.model.walks.paper import walkers_of
from honeywalk.pipeline.logs import logged
from honeywalk.results import parts_of, read_parquet, write_dataclasses
from honeywalk.study.maze import Maze
from honeywalk.tables import FitCheck, FitPoint, ResultTables
from honeywalk.uncertainty.step_checks import check_fit

snakemake: Any
inputs, outputs, settings = snakemake.input, snakemake.output, snakemake.params.settings

with logged(snakemake.log[0]):
    tables, arena = ResultTables(inputs, settings), Maze.read(inputs.maze).arena
    walkers, roles = walkers_of(tables.turning), read_parquet(inputs.roles)
    edge = [arena.names.index(row.junction) for row in tables.view_edge]
    steps = (part.frame(["track", "junction", "move", "counted"]) for part in parts_of(inputs.steps))
    experiments = zip(snakemake.params.experiments, steps, strict=True)
    verdicts, points = check_fit(arena, walkers, roles, experiments, settings, edge)
    write_dataclasses(outputs.fit, FitCheck, verdicts, data=settings["data"])
    write_dataclasses(
        outputs.fit_points, FitPoint, points, data=settings["data"], **Clock.of(settings).labels
    )
