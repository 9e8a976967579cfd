"""Sum up the experiments' sweeps, likelihoods and calibration."""

from typing import Any

from honeywalk.model.trial import Trial
from honeywalk.names import SWEEPS
from honeywalk.pipeline.logs import logged
from honeywalk.results import as_frame, concatenate, write_dataclasses, write_table
from honeywalk.tables import Calibration, ResultTables
from honeywalk.uncertainty.calibration import calibration
from honeywalk.uncertainty.summaries import likelihood_table, mode_or_mean, sensitivity

snakemake: Any
inputs, outputs = snakemake.input, snakemake.output

with logged(snakemake.log[0]):
    tables = ResultTables(inputs, snakemake.params.settings)
    sweeps, scores = as_frame(tables.sweeps), tables.likelihood_by_experiment
    labels, unit = tables.summary_labels(scores), tables.clock.labels
    for sweep, name in SWEEPS.items():
        assumed = {"n_source": "assumed"} if sweep == "n_ants" else {}
        write_table(outputs[name], sensitivity(sweeps, sweep), **labels | assumed, **unit)
    write_table(outputs.mode_or_mean, mode_or_mean(sweeps), **labels, **unit)
    write_table(outputs.likelihood, likelihood_table(as_frame(scores)), **labels)
    tests = calibration(tables.colonies, Trial.read_all(inputs.trials))
    write_dataclasses(outputs.calibration, Calibration, tests, **labels)
    concatenate(outputs.likelihood_by_experiment, inputs.likelihood_by_experiment)
    concatenate(outputs.colonies, inputs.colonies)
