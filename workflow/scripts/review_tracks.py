"""List one experiment's visits and ants, and draw its samples on the maze."""

from typing import Any

from honeywalk.clock import Clock
from honeywalk.model.study_results import StudyResults
from honeywalk.pipeline.logs import logged
from honeywalk.plots.quality import draw
from honeywalk.results import read_parquet, write_long_table, write_table
from honeywalk.tracks.linking import labelled, link_outings, presence
from honeywalk.tracks.visits import COLUMNS, DETAILS, by_name

snakemake: Any
inputs, outputs, settings = snakemake.input, snakemake.output, snakemake.params.settings

with logged(snakemake.log[0]):
    experiment = snakemake.params.experiment
    results = StudyResults(inputs, settings | {"nest": experiment["nest"]})
    results.maze = results.maze.in_layout(experiment["layout"])
    maze, labels = (
        results.maze.starting_at(results.settings["nest"]),
        {"data": settings["data"]} | Clock.of(settings).labels,
    )
    visits = read_parquet(inputs.visits, [*COLUMNS, *DETAILS])
    write_long_table(outputs.visit_table, by_name(visits, maze.arena), **labels)
    outings = link_outings(read_parquet(inputs.stretches), maze, settings)
    write_table(outputs.ants, labelled(outings, labels))
    draw(results, [outputs.png, outputs.pdf], presence(outings, settings["time_step_s"]))
