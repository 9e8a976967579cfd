"""Set a simulated study's truth beside its estimates."""

from typing import Any

from honeywalk.pipeline.logs import logged
from honeywalk.results import (
    as_frame,
    read_parquet,
    write_table,
)
from honeywalk.simulate.truth import recovery, role_confusion
from honeywalk.tables import ResultTables

snakemake: Any
inputs, outputs, settings = snakemake.input, snakemake.output, snakemake.params.settings

with logged(snakemake.log[0]):
    tables = ResultTables(inputs, settings)
    known = as_frame(tables.true_roles).reindex(columns=["experiment", "ant", "true_role"]).astype("str")
    tracks = read_parquet(inputs.roles).merge(known, on=["experiment", "ant"])
    estimate = next((row.rho for row in tables.rho if row.source == "estimated"), None)
    write_table(outputs.truth_roles, role_confusion(tracks), data="simulated")
    write_table(outputs.truth_estimates, recovery(tracks, estimate, settings["simulation"]), data="simulated")
