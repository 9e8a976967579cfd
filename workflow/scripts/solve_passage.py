"""Solve one experiment: its first capture and later legs, and how sure they are."""

from dataclasses import asdict
from typing import Any

from honeywalk.compare.captures import CURVE_COLUMNS, all_leg_times, ffpt_curve
from honeywalk.model.likelihood import Likelihood, score_variants
from honeywalk.model.observation import observed_trial, outings_of
from honeywalk.model.study_results import StudyResults
from honeywalk.model.trial import rho_source_of
from honeywalk.names import PAPER, walk_labels
from honeywalk.pipeline.logs import logged
from honeywalk.plots.ffpt import draw_one
from honeywalk.results import write_dataclasses, write_json, write_rows
from honeywalk.study.types import Experiment
from honeywalk.tables import ColonyTimes, FirstCapture, Intervals, LegTimes, Score, Swept
from honeywalk.uncertainty.first_capture import colony_times, predict_first_captures
from honeywalk.uncertainty.race import race_curves
from honeywalk.uncertainty.sweeps import sweep_trial

snakemake: Any
inputs, outputs, settings = snakemake.input, snakemake.output, snakemake.params.settings

with logged(snakemake.log[0], gathered=True) as warnings:
    results, experiment = StudyResults(inputs, settings), Experiment.from_dict(snakemake.params.experiment)
    trial, outings = observed_trial(experiment, results), outings_of(experiment, results)
    model, seed, unit = results.model(), settings["seed"], results.clock.labels
    basis = trial.labels(rho_source_of([trial], model.rho_source), settings["data"])
    labels = basis | unit | walk_labels(settings)

    curves = (row for role in model.walkers for row in ffpt_curve(model, trial, role))
    write_rows(outputs.curves, CURVE_COLUMNS, curves, **labels)
    write_dataclasses(outputs.legs, LegTimes, all_leg_times(model, trial), **labels)
    write_dataclasses(outputs.colonies, ColonyTimes, colony_times(model, trial, outings, seed), **labels)
    write_json(outputs.races, list(map(vars, race_curves(model, trial, seed))), indent=None)

    likelihood = Likelihood(model, trial)
    scores = score_variants(likelihood, outings)
    write_dataclasses(outputs.scores, Score, scores, **basis, **walk_labels(settings))
    sweeps = sweep_trial(model, trial, results.walk.at_thresholds(), likelihood)
    write_dataclasses(outputs.sweeps, Swept, sweeps, **labels)

    # The paper's own prediction is made whichever walk is in use.
    captures = predict_first_captures(results, results.walks[PAPER], [trial])
    of_other_walks = {"terms": None, "step_s": None}
    write_dataclasses(
        outputs.first_capture, FirstCapture, captures, data=settings["data"], **unit, **of_other_walks
    )
    write_dataclasses(outputs.intervals, Intervals, captures, **basis, **unit)

    write_json(outputs.trials, asdict(trial) | {"warnings": warnings})
    draw_one(StudyResults(dict(outputs.items()) | {"rho": inputs.rho}, settings), [outputs.png, outputs.pdf])
