"""Forecast each trial's first and second capture, and compare the accounts of the second."""

from typing import Any

from honeywalk.forecast.case import cases_of
from honeywalk.forecast.forecasts import forecasts, forecasts_and_curves, found_check
from honeywalk.forecast.second_capture import score_strategies
from honeywalk.forecast.strategies import Strategies
from honeywalk.forecast.study_streams import StudyStreams
from honeywalk.model.forecast_walk import ForecastWalks
from honeywalk.model.observation import listed_outings
from honeywalk.model.study_results import StudyResults
from honeywalk.model.trial import rho_source_of
from honeywalk.pipeline.logs import logged
from honeywalk.results import write_dataclasses, write_json
from honeywalk.study.types import Experiment
from honeywalk.tables import Forecast, FoundCheck, StrategyScore

snakemake: Any
inputs, outputs, settings = snakemake.input, snakemake.output, snakemake.params.settings

with logged(snakemake.log[0]):
    results = StudyResults(inputs, settings)
    walks, streams = ForecastWalks(results), StudyStreams.from_dict(results.json("streams"))
    listed = {row["name"]: listed_outings(Experiment.from_dict(row)) for row in settings["rows"]}
    step_s, seed = settings["time_step_s"], settings["seed"]

    def strategies_with(streams: StudyStreams) -> Strategies:
        return Strategies(cases_of(results.trials, walks, streams, listed, results.outings_by_experiment))

    strategies = strategies_with(streams)
    (rows, curves), checks = forecasts_and_curves(strategies, step_s, seed), []
    if len(streams.by_found_factor) > 1 and any(
        row.colony == "reference" and not row.withheld for row in rows
    ):
        for factor in streams.by_found_factor:
            if factor == "1":
                scaled = rows
            else:
                scaled = list(forecasts(strategies_with(streams.with_found_factor(factor)), step_s, seed))
            checks.append(found_check(float(factor), scaled))

    labels = {"rho_source": rho_source_of(results.trials, results.rho[0].source), "data": settings["data"]}
    write_dataclasses(outputs.forecasts, Forecast, rows, **labels, **results.clock.labels)
    write_dataclasses(outputs.by_found, FoundCheck, checks, **labels)
    given = Strategies([case for case in strategies.cases if not case.why_withheld(1)], strategies.known)
    scores = score_strategies(given, step_s, seed) if results.has_two_patches else []
    write_dataclasses(outputs.second_capture, StrategyScore, scores, **labels)
    write_json(outputs.curves, [vars(curve) for curve in curves], indent=None)
