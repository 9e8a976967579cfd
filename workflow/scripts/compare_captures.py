"""Set the model's times against the observed captures."""

from typing import Any

from honeywalk.compare.strategies import first_capture_records, strategy_records
from honeywalk.estimate.trial import Trial
from honeywalk.logs import logged
from honeywalk.results import read_records, write_records

snakemake: Any
inputs, outputs, settings = snakemake.input, snakemake.output, snakemake.params.settings

with logged(snakemake.log[0]):
    first, both = [], []
    for path, *tables in zip(inputs.trials, inputs.legs, inputs.intervals, inputs.colony_rows, strict=True):
        trial, (legs, intervals, colonies) = Trial.read(path), map(read_records, tables)
        first += first_capture_records(trial, legs, intervals, colonies)
        both += strategy_records(trial, {(leg["role"], leg["leg"]): leg["mode_s"] for leg in legs})
    labels = {"rho_source": read_records(inputs.rho)[0]["source"], "data": settings["data"]}
    write_records(outputs.first_capture, first, **labels)
    write_records(outputs.strategies, both, **labels)
