"""Predict every experiment's first capture with one walk model."""

from typing import Any

from honeywalk.model.study_results import StudyResults
from honeywalk.pipeline.logs import logged
from honeywalk.results import write_dataclasses, write_json
from honeywalk.tables import FirstCapture
from honeywalk.uncertainty.first_capture import predict_first_captures
from honeywalk.uncertainty.race import race_curves

snakemake: Any
inputs, outputs, settings = snakemake.input, snakemake.output, snakemake.params.settings

with logged(snakemake.log[0]):
    results = StudyResults(inputs, settings | {"walk": snakemake.params.walk})
    rows = predict_first_captures(results, results.walk, results.trials)
    write_dataclasses(outputs.table, FirstCapture, rows, data=settings["data"], **results.clock.labels)
    model = results.model(results.walk, results.walk.roles)
    curves = [
        vars(curve) for trial in results.trials for curve in race_curves(model, trial, settings["seed"])
    ]
    write_json(outputs.races, curves, indent=None)
