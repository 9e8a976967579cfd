"""Write a study's page."""

from dataclasses import astuple
from pathlib import Path
from typing import Any

from honeywalk.pipeline.headline import Tables, heavy_doubt, main_warning
from honeywalk.pipeline.logs import logged
from honeywalk.pipeline.troubles import Troubles
from honeywalk.plots.sources import Sources
from honeywalk.report import templates  # noqa: F401 (read at run time; naming them here reruns this on a change)
from honeywalk.report.claims import claims
from honeywalk.report.page import render
from honeywalk.results import write_json, write_rows

snakemake: Any
inputs, outputs, settings = snakemake.input, snakemake.output, snakemake.params.settings

with logged(snakemake.log[0]):
    sources = Sources(dict(inputs.items()), settings)
    found = claims(sources)
    write_rows(outputs.claims, ["claim", "verdict", "reason"], map(astuple, found), data=settings["data"])
    troubles = Troubles.read(sources.paths, snakemake.params.doubted)
    doubt = heavy_doubt(troubles, sources.uses_fitted_walk)
    Path(outputs.page).write_text(render(sources, found, doubt), encoding="utf-8")
    tables = Tables(Path(outputs.claims).parent, dict(inputs.items()), {"settings": settings})
    write_json(outputs.summary, {"main_warning": main_warning(tables, troubles)})
