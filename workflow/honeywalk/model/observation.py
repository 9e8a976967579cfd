"""From an experiment's row and its tracks to the trial that it showed: the captures in order, and N."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace
from itertools import pairwise
from typing import Any

import numpy as np

from honeywalk.arrays import FloatArray, IntArray
from honeywalk.clock import Clock
from honeywalk.errors import warn
from honeywalk.model.colony import n_out
from honeywalk.model.trial import Trial
from honeywalk.results import read_column
from honeywalk.study.groups import unit_of
from honeywalk.study.time_zero import check_captures_follow_first_ant, counts_from_first_ant, from_first_ant
from honeywalk.study.types import Experiment, Patch, nearest_step
from honeywalk.tables import FoodEvent, Outing, ResultTables

# N is doubted if it lies this far outside the medians of the steps before and after.
FLANK_STEPS, LEAST_EXCESS, EXCESS_ROOTS = 60, 3, 1.5
# A lone animal's path that lasts this share of duration_s is taken to cover the trial.
WHOLE_TRIAL_SHARE = 0.9


def observed_trial(experiment: Experiment, tables: ResultTables) -> Trial:
    """The trial, from its row and the files that earlier jobs have made of its tracks."""
    outings = tables.outings if "ants" in tables else None
    return timed_trial(with_captures(experiment, tables), outings, tables.settings)


def timed_trial(
    experiment: Experiment, outings: Sequence[Outing] | None, settings: Mapping[str, Any]
) -> Trial:
    """The trial from its time zero. `outings` are those of its tracks, if it has any."""
    if counts_from_first_ant(settings):
        experiment = from_first_ant(experiment, outings or [])
        check_captures_follow_first_ant([experiment])
    outings, unit = None if experiment.n_ants else outings, settings.get("unit", "colony")
    trial = observe(experiment, outings, settings["time_step_s"], settings["assumed_ants"], unit)
    return replace(trial, in_moves=Clock.of(settings).in_moves)


def first_capture_s(experiment: Experiment) -> float | None:
    return min((patch.capture_s for patch in experiment.patches if patch.capture_s is not None), default=None)


def with_captures(experiment: Experiment, tables: ResultTables) -> Experiment:
    """The experiment with the capture times that only its simulation or its tracks can give."""
    if "events" in tables:
        experiment = with_simulated_captures(experiment, tables.events)
    if tables.settings["captures"] == "tracks" and "visits" in tables:
        visits = (read_column(tables.paths["visits"][0], name) for name in ("junction", "time_s", "end_s"))
        experiment = with_arrivals(experiment, *visits)
    return experiment


def outings_of(experiment: Experiment, tables: ResultTables) -> list[Outing] | None:
    """The departures that the study lists, or else those of the tracks; None if there are neither."""
    return listed_outings(experiment) or (tables.outings if "ants" in tables else None)


def listed_outings(experiment: Experiment) -> list[Outing]:
    return [Outing(ant.role, ant.time_s, ant.end_s) for ant in experiment.departures]


def observe(
    experiment: Experiment,
    outings: Sequence[Outing] | None,
    step_s: float,
    assumed_ants: int,
    unit: str = "colony",
) -> Trial:
    """Unless it is given, N is the number of the tracks' `outings` that span the first capture."""
    patches = sorted(experiment.patches, key=lambda p: math.inf if p.capture_s is None else p.capture_s)
    patches = [replace(patch, events=[]) for patch in patches]
    n_ants, n_source = experiment.n_ants, "given"
    if n_ants is None and outings is not None:
        capture_s, cause = patches[0].capture_s, "has no capture"
        if capture_s is not None:
            counts = n_out(
                outings, nearest_step(capture_s, step_s) + np.arange(-FLANK_STEPS, FLANK_STEPS + 1)
            )
            n_ants, n_source = int(counts[FLANK_STEPS]), "estimated"
            cause = f"has no track at its first capture ({capture_s:g} s)"
            _warn_of_unsteady_count(experiment.name, counts)
        if not n_ants:
            warn(
                f"experiment {experiment.name!r} {cause}, so N = {assumed_ants} is assumed. Give n_ants if "
                "you know it."
            )
    if not n_ants:
        n_ants, n_source = assumed_ants, "assumed"
    _warn_of_ties(experiment.name, patches)
    duration_s = _censoring_time(experiment, searched=outings is None or len(outings) > 0)
    return Trial(
        experiment.name,
        patches,
        n_ants,
        n_source,
        experiment.start_s,
        duration_s,
        nest=experiment.nest,
        unit=unit_of(experiment.name, experiment.colony, unit),
        layout=experiment.layout,
        practice=experiment.practice,
    )


def with_simulated_captures(experiment: Experiment, events: Sequence[FoodEvent]) -> Experiment:
    """The simulator's events are in order of time."""
    first_s = {event.patch: event.time_s for event in reversed(events) if event.collected}
    patches = [replace(patch, capture_s=first_s.get(patch.name)) for patch in experiment.patches]
    return replace(experiment, patches=patches)


def with_arrivals(
    experiment: Experiment, junction: IntArray, time_s: FloatArray, end_s: FloatArray
) -> Experiment:
    """A patch with no capture time takes the first of these visits to it within the trial, if any.

    A trial in which nothing is reached is censored where its visits end, if it has no stated length or if
    its only animal's path stops well before that.
    """
    start_s, duration_s = experiment.start_s, experiment.duration_s
    if all(patch.capture_s is not None for patch in experiment.patches):
        return experiment
    if (experiment.tracks_from_s or start_s) > start_s:
        warn(
            f"experiment {experiment.name!r}: tracks_from_s is later than start_s, so an earlier arrival on "
            "the food would be missed. Make them equal, or list the capture times."
        )
    # An animal that is on the food when the trial begins arrives at once.
    during = ((time_s >= start_s) | (end_s > start_s)) & (time_s <= start_s + (duration_s or math.inf))
    patches = []
    for patch in experiment.patches:
        if patch.capture_s is None:
            arrivals_s = time_s[during & np.isin(junction, patch.junctions)]
            first_s = max(round(float(arrivals_s.min()), 6), start_s) if len(arrivals_s) else None
            patch = replace(patch, capture_s=first_s, by_arrival=True)
        patches.append(patch)
    # Nothing can be seen to arrive after the window has closed.
    if duration_s and experiment.tracks_to_s is not None and any(p.capture_s is None for p in patches):
        seen_s = min(duration_s, experiment.tracks_to_s - start_s)
        latest_s = max((p.capture_s - start_s for p in patches if p.capture_s is not None), default=0)
        duration_s = seen_s if seen_s > latest_s else None
    if len(end_s) and all(patch.capture_s is None for patch in patches):
        seen_s, stated_s = round(float(end_s.max()) - start_s, 6), experiment.duration_s
        if stated_s is None or (experiment.n_ants == 1 and seen_s < WHOLE_TRIAL_SHARE * (duration_s or 0)):
            duration_s = seen_s if seen_s > 0 else None
    return replace(experiment, patches=patches, duration_s=duration_s)


def _warn_of_unsteady_count(name: str, counts: IntArray) -> None:
    """`counts` are the animals out at each step around the capture."""
    n_ants = counts[FLANK_STEPS]
    low, high = sorted(float(np.median(flank)) for flank in (counts[:FLANK_STEPS], counts[FLANK_STEPS + 1 :]))
    level = min(max(n_ants, low), high)
    if n_ants and abs(n_ants - level) >= max(LEAST_EXCESS, EXCESS_ROOTS * math.sqrt(level)):
        warn(
            f"experiment {name!r}: N = {n_ants} at the first capture, but about {level:.0f} in the steps "
            "around it, so tracks may be lost or false just then. Look at the video, and give n_ants in "
            "experiments.csv."
        )


def _warn_of_ties(name: str, patches: list[Patch]) -> None:
    for earlier, later in pairwise(patches[:3]):
        if earlier.capture_s is not None and earlier.capture_s == later.capture_s:
            warn(
                f"experiment {name!r}: patches {earlier.name!r} and {later.name!r} were both captured at "
                f"{later.capture_s:g} s. The one listed first is taken as the earlier, and L2 depends on "
                "that."
            )


def _censoring_time(experiment: Experiment, searched: bool) -> float | None:
    """The trial's length, if a missing capture time really means that ants searched and found nothing."""
    duration_s = experiment.duration_s
    for patch in experiment.patches:
        if patch.capture_s is None and patch.n_collected:
            warn(
                f"experiment {experiment.name!r}: food was collected from patch {patch.name!r}, but it has "
                "no capture_s. It is taken as captured last, at an unknown time. Give the time in "
                "patches.csv."
            )
            duration_s = None
    if duration_s and not searched and all(patch.capture_s is None for patch in experiment.patches):
        warn(
            f"experiment {experiment.name!r}: no ant came out, so finding nothing says nothing about the "
            "model."
        )
        return None
    return duration_s
