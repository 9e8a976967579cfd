"""Estimate the capture probability."""

from typing import Any

from honeywalk.estimate.rho import estimate_rho, merged_counts, over_colonies
from honeywalk.pipeline.logs import logged
from honeywalk.results import read_parquet, write_dataclasses
from honeywalk.study.maze import Maze
from honeywalk.study.types import Patch
from honeywalk.tables import ResultTables, Rho

snakemake: Any
inputs, outputs, settings = snakemake.input, snakemake.output, snakemake.params.settings

with logged(snakemake.log[0], gathered=True) as warnings:
    records, colonies = snakemake.params.records, snakemake.params.colonies
    # Each is an experiment, with collections and interactions.
    counts = [(event.experiment, event.collected, 1) for event in ResultTables(inputs, settings).events]
    step_files = iter(inputs.get("steps", []))
    for name, record in records.items():
        if "patches" in record:
            steps, arena = (
                read_parquet(next(step_files), ["ant", "step", "junction"]),
                Maze.read(inputs.maze).arena,
            )
            patches = map(Patch.from_dict, record["patches"])
            counts += [
                (name, *merged_counts(patch, steps, arena, settings["time_step_s"])) for patch in patches
            ]
        else:
            counts.append((name, record["n_collected"], record["n_interactions"]))
    n_collected, n_interactions = sum(won for _, won, _ in counts), sum(n for _, _, n in counts)
    if snakemake.params.only_arrivals and settings["rho"] is None and not n_interactions:
        rho = Rho(1.0, None, None, "arrival")
    else:
        rho = estimate_rho(n_collected, n_interactions, settings["rho"], settings["assumed_rho"])
    if colonies:
        rho = over_colonies(rho, [(colonies[name], won, n) for name, won, n in counts])
    labels = {"note": " ".join(warnings), "data": settings["data"], "n_effective": rho.n_effective}
    write_dataclasses(outputs.rho, Rho, [rho], **labels)
