"""Set the model's times against the observed captures."""

from dataclasses import replace
from typing import Any

from honeywalk.compare.captures import compare_strategies
from honeywalk.model.trial import Trial, rho_source_of
from honeywalk.names import walk_labels
from honeywalk.pipeline.logs import logged
from honeywalk.results import concatenate, read_dataclasses, write_dataclasses
from honeywalk.tables import BothCaptures, LegTimes, ResultTables

snakemake: Any
inputs, outputs, settings = snakemake.input, snakemake.output, snakemake.params.settings

with logged(snakemake.log[0]):
    tables, rows = ResultTables(inputs, settings), []
    for trial, legs in zip(Trial.read_all(inputs.trials), inputs.legs, strict=True):
        modes_s = {(leg.role, leg.leg): leg.mode_s for leg in read_dataclasses(legs, LegTimes)}
        source = rho_source_of([trial], tables.rho[0].source)
        rows += [replace(row, rho_source=source) for row in compare_strategies(trial, modes_s, tables.roles)]
    labels = {"data": settings["data"]} | tables.clock.labels | walk_labels(settings)
    write_dataclasses(outputs.strategies, BothCaptures, rows, **labels)
    concatenate(outputs.first_capture, inputs.first_rows)
