"""Assess a study, and write its page, its claims and its main warning."""

from pathlib import Path
from typing import Any

from honeywalk.assessment.study import Assessment
from honeywalk.model.study_results import StudyResults
from honeywalk.model.troubles import Troubles
from honeywalk.pipeline.logs import logged
from honeywalk.report import templates  # noqa: F401 (read at run time; naming them here reruns this on a change)
from honeywalk.report.advice import heavy_doubt, main_warning
from honeywalk.report.claims import claim_rows
from honeywalk.report.page import render
from honeywalk.results import write_dataclasses, write_json
from honeywalk.tables import ClaimRow

snakemake: Any
inputs, outputs, settings = snakemake.input, snakemake.output, snakemake.params.settings

with logged(snakemake.log[0]):
    results = StudyResults(inputs, settings)
    assessment, troubles = Assessment(results), Troubles.read(results.paths, snakemake.params.doubted)
    write_dataclasses(outputs.claims, ClaimRow, claim_rows(assessment), data=settings["data"])
    Path(outputs.page).write_text(render(assessment, heavy_doubt(results, troubles)), encoding="utf-8")
    write_json(outputs.summary, {"main_warning": main_warning(assessment, troubles)})
