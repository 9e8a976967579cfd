"""Write a study's explorer."""

from pathlib import Path
from typing import Any

from honeywalk.model.study_results import StudyResults
from honeywalk.pipeline.logs import logged
from honeywalk.report.explorer.page import render

snakemake: Any
inputs, outputs, settings = snakemake.input, snakemake.output, snakemake.params.settings

with logged(snakemake.log[0]):
    Path(outputs.page).write_text(render(StudyResults(inputs, settings)), encoding="utf-8")
