"""`time_zero: first_ant`, under which a trial's times run from the first ant seen."""

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from typing import Any

from honeywalk.errors import InputError
from honeywalk.study.types import Experiment
from honeywalk.tables import Outing
from honeywalk.words import listed


def counts_from_first_ant(settings: Mapping[str, Any]) -> bool:
    return settings.get("time_zero") == "first_ant"


def awaits_tracks(experiment: Experiment, simulated: bool) -> bool:
    """Whether the first ant is not known until the tracks have been read."""
    return (simulated or bool(experiment.track_files)) and not experiment.departures


def from_first_ant(experiment: Experiment, outings: Sequence[Outing] | None = None) -> Experiment:
    """The experiment with `start_s` moved to the first ant seen, and its end where it was.

    That ant is the earliest in the counts and in the listed departures, or else in the tracks' `outings`. One
    that is already out at `start_s` is seen at once. If none is seen within the trial, nothing changes.
    """
    start_s, duration_s = experiment.start_s, experiment.duration_s
    seen_s = [
        max(ant.time_s, start_s)
        for ant in experiment.departures or outings or []
        if ant.end_s is None or ant.end_s >= start_s
    ]
    seen_s += [p.capture_s for p in experiment.patches if p.by_arrival and p.capture_s is not None]
    if experiment.first_count_s is not None:
        seen_s.append(experiment.first_count_s)
    first_s = min(seen_s, default=math.inf)
    if first_s >= start_s + (duration_s or math.inf):
        return experiment
    return replace(experiment, start_s=first_s, duration_s=duration_s and duration_s - (first_s - start_s))


def check_captures_follow_first_ant(experiments: Iterable[Experiment]) -> None:
    """Refuse captures before time zero, in experiments that `from_first_ant` has given."""
    cases, places = [], []
    for experiment in experiments:
        first_s = min((p.capture_s for p in experiment.patches if p.capture_s is not None), default=math.inf)
        if first_s < experiment.start_s:
            places.append(experiment.place or "experiments.csv")
            cases.append(
                f"{experiment.name!r} (capture at {first_s:g} s, first ant at {experiment.start_s:g} s)"
            )
    if cases:
        raise InputError(
            f"{places[0]}: food is captured before the first ant is seen in {listed(cases)}. Give the "
            "captures on the same clock as the tracks, departures or counts, or set time_zero: start_s."
        )
