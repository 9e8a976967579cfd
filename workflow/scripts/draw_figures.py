"""Draw some of a study's figures, each with the module of its name."""

from importlib import import_module
from typing import Any

from honeywalk.model.study_results import StudyResults
from honeywalk.pipeline.logs import logged

snakemake: Any
inputs, outputs = snakemake.input, snakemake.output

with logged(snakemake.log[0]):
    for name, figure in snakemake.params.figures.items():
        results = StudyResults({source: inputs[source] for source in figure["sources"]}, figure["settings"])
        import_module(f"honeywalk.plots.{name}").draw(
            results, [outputs[f"{name}_png"], outputs[f"{name}_pdf"]]
        )
