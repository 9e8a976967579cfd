"""Fit the streams of ants that leave the nest, and the numbers out that they lead one to expect."""

import math
from dataclasses import asdict, replace
from typing import Any

from honeywalk.forecast.expected import expected_ants
from honeywalk.forecast.study_streams import StudyStreams, fit_streams, tracked_trial
from honeywalk.model.forecast_walk import ForecastWalks
from honeywalk.model.observation import listed_outings
from honeywalk.model.searches import Search
from honeywalk.model.study_results import StudyResults
from honeywalk.pipeline.logs import logged
from honeywalk.results import write_dataclasses, write_json
from honeywalk.study.activity import load_counts
from honeywalk.study.time_zero import counts_from_first_ant, from_first_ant
from honeywalk.study.types import Experiment
from honeywalk.tables import ExpectedAnts

snakemake: Any
inputs, outputs, settings = snakemake.input, snakemake.output, snakemake.params.settings

with logged(snakemake.log[0]):
    results = StudyResults(inputs, settings)
    experiments = {row["name"]: Experiment.from_dict(row) for row in settings["rows"]}
    found_s = {trial.name: trial.observed_s(0) for trial in results.trials if trial.has_capture()}
    counted, reference = load_counts(inputs.counts) if "counts" in results else ({}, {})
    counted = {name: replace(counts, found_s=found_s.get(name)) for name, counts in counted.items()}
    outings, tracked = results.outings_by_experiment, {}
    for name, experiment in experiments.items():
        ants = listed_outings(experiment) or outings.get(name, [])
        timed = from_first_ant(experiment, ants) if counts_from_first_ant(settings) else experiment
        if seen := tracked_trial(timed, ants, found_s.get(name, math.inf), settings["time_step_s"]):
            tracked[name] = seen

    streams = StudyStreams()
    rows: list[ExpectedAnts] = []
    if walk := ForecastWalks(results).of_study:
        food = {trial.name: trial.patches for trial in results.trials}
        searches = {
            name: Search(walk.model, [results.maze.starting_at(experiment.nest).nest], food.get(name, []))
            for name, experiment in experiments.items()
        }
        streams = fit_streams(list(experiments), tracked, counted, reference, walk.model, settings, searches)
        ends_s = {name: seen.end_s for part in (counted, tracked) for name, seen in part.items()}
        for name, end_s in ends_s.items():
            if (stream := streams.stream_of(name) or streams.whole) and not results.clock.in_moves:
                rows += expected_ants(name, stream, searches[name], found_s.get(name, math.inf), end_s)
    write_json(outputs.streams, asdict(streams), indent=None)
    write_dataclasses(outputs.expected_ants, ExpectedAnts, rows, data=settings["data"])
