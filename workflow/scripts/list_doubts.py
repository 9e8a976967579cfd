"""List a study's doubts, and gather its warnings."""

from typing import Any

from honeywalk.model.troubles import Troubles
from honeywalk.pipeline.logs import logged
from honeywalk.results import write_json, write_rows
from honeywalk.tracks.qc.summary import COLUMNS, doubt_rows

snakemake: Any
inputs, outputs, settings = snakemake.input, snakemake.output, snakemake.params.settings

with logged(snakemake.log[0]):
    troubles = Troubles.read(dict(inputs.items()), settings)
    write_rows(outputs.doubts, COLUMNS, doubt_rows(troubles.screened), data=settings["data"])
    write_json(outputs.warnings, troubles.lines)
