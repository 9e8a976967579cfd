"""Gather the experiments' quality control."""

from typing import Any

from honeywalk.clock import Clock
from honeywalk.pipeline.logs import logged
from honeywalk.report.quality import quality_rows
from honeywalk.results import read_entries, write_records

snakemake: Any
inputs, outputs, settings = snakemake.input, snakemake.output, snakemake.params.settings

with logged(snakemake.log[0]):
    rows = quality_rows(read_entries(inputs.qualities), settings["data"])
    write_records(outputs.quality, rows, **Clock.of(settings).labels)
