"""What one experiment showed, from its row and the files that earlier jobs have left."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from honeywalk.estimate.trial import Trial, observe, steps_out, with_arrivals, with_simulated_captures
from honeywalk.results import read_column, read_records
from honeywalk.study.types import Departure, Experiment


def observed_trial(experiment: Experiment, paths: Mapping[str, str], settings: Mapping[str, Any]) -> Trial:
    if "events" in paths:
        experiment = with_simulated_captures(experiment, read_records(paths["events"]))
    if settings["captures"] == "tracks" and "visits" in paths:
        visits = (read_column(paths["visits"], name) for name in ("junction", "time_s", "end_s"))
        experiment = with_arrivals(experiment, *visits)
    present = None
    if "ants" in paths and (not experiment.n_ants or settings["captures"] == "tracks"):
        outings = read_records(paths["ants"])
        present = steps_out(
            *(np.array([row[key] for row in outings], int) for key in ("first_step", "last_step"))
        )
    return observe(experiment, present, settings["time_step_s"], settings["assumed_ants"])


def departures_of(experiment: Experiment, paths: Mapping[str, str]) -> list[Departure] | None:
    """Those that the study lists, or else those of the tracks."""
    if experiment.departures or "ants" not in paths:
        return experiment.departures or None
    return [Departure(ant["role"], ant["time_s"], ant["end_s"]) for ant in read_records(paths["ants"])]
