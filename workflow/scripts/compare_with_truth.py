"""Set a simulated study's truth beside its estimates."""

from typing import Any

from honeywalk.pipeline.logs import logged
from honeywalk.results import (
    read_parquet,
    read_table,
    write_table,
)
from honeywalk.simulate.truth import recovery, role_confusion
from honeywalk.tables import ResultTables

snakemake: Any
inputs, outputs, settings = snakemake.input, snakemake.output, snakemake.params.settings

with logged(snakemake.log[0]):
    tracks = read_parquet(inputs.roles).merge(read_table(*inputs.true_roles), on=["experiment", "ant"])
    rows = ResultTables(inputs, settings).rho
    estimate = next((row.rho for row in rows if row.source == "estimated"), None)
    write_table(outputs.truth_roles, role_confusion(tracks), data="simulated")
    write_table(outputs.truth_estimates, recovery(tracks, estimate, settings["simulation"]), data="simulated")
