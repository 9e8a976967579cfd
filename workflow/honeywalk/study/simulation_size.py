"""Refuses a simulation that could not finish, and warns of one that will be slow, before any of it starts."""

from dataclasses import dataclass
from pathlib import Path

from honeywalk.errors import warn
from honeywalk.limits import (
    MAX_SIMULATED_SAMPLES,
    MAX_SIMULATED_STUDY_SAMPLES,
    MAX_SIMULATED_TRACKS,
    MAX_SIMULATED_TRIALS,
)
from honeywalk.study.problems import Problems
from honeywalk.study.types import Experiment, Settings

FRAMES_PER_STEP = 2
# A simulation of over this share of a limit draws a warning.
SLOW = 0.1


@dataclass(frozen=True)
class _Size:
    """An expected amount, its limit, and how to lower it."""

    place: str | Path
    subject: str
    amount: float
    unit: str
    limit: int
    remedy: str


def check_simulation_size(
    source: Path, settings: Settings, experiments: list[Experiment], problems: Problems
) -> None:
    """Reports the one size that is largest against its limit."""
    truth, step_s = settings["simulation"], settings["time_step_s"]
    longest = max(experiments, key=lambda experiment: experiment.duration_s or 0)
    duration_s, outings_per_s = longest.duration_s or 0, truth["outings_per_hour"] / 3600
    n_out = truth["n_searchers"] + outings_per_s * min(truth["mean_outing_s"], duration_s)
    samples_per_s = FRAMES_PER_STEP * n_out / step_s
    tracks_per_s = outings_per_s + min(n_out / truth["mean_fragment_s"], samples_per_s)
    longest_s = min(MAX_SIMULATED_SAMPLES / samples_per_s, MAX_SIMULATED_TRACKS / tracks_per_s)
    # Two digits, rounded so as to stay under the size that draws a warning.
    shorten = f"Shorten duration_s to {float(f'{0.95 * SLOW * longest_s:.2g}'):.10g} for a quick run"
    trial = f"simulating {duration_s:,.0f} s with {truth['n_searchers']:,} searchers makes about"
    study = f"simulating {len(experiments):,} trials makes"
    in_all = samples_per_s * sum(experiment.duration_s or 0 for experiment in experiments)
    fewer_ants = f"{shorten}, or lower simulation.n_searchers, outings_per_hour or mean_outing_s."
    fewer_ids = f"{shorten}, lower simulation.outings_per_hour, or raise mean_fragment_s."
    fewer_trials = "List fewer trials in experiments.csv"
    sizes = [
        _Size(longest.place, trial, samples_per_s * duration_s, "samples", MAX_SIMULATED_SAMPLES, fewer_ants),
        _Size(longest.place, trial, tracks_per_s * duration_s, "tracks", MAX_SIMULATED_TRACKS, fewer_ids),
        _Size(
            source,
            f"{study} about",
            in_all,
            "samples",
            MAX_SIMULATED_STUDY_SAMPLES,
            f"{fewer_trials}, or shorten them.",
        ),
        _Size(source, study, len(experiments), "sets of jobs", MAX_SIMULATED_TRIALS, f"{fewer_trials}."),
    ]
    size = max(sizes, key=lambda size: size.amount / size.limit)
    opening = f"{size.place}: {size.subject} {size.amount:,.0f} {size.unit}"
    if size.amount > size.limit:
        problems.append(f"{opening}, over the limit of {size.limit:,}. {size.remedy}")
    elif size.amount > SLOW * size.limit:
        warn(f"{opening}, so the run will be slow and may need gigabytes. {size.remedy}")
