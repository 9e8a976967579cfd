"""Gather the experiments' quality control."""

from typing import Any

from honeywalk.logs import logged
from honeywalk.results import read_json, write_records

snakemake: Any
inputs, outputs, settings = snakemake.input, snakemake.output, snakemake.params.settings

with logged(snakemake.log[0]):
    rows = [
        {"experiment": each["experiment"], **each["measures"]} for each in map(read_json, inputs.qualities)
    ]
    write_records(outputs.quality, rows, data=settings["data"])
