"""The observed first captures summed up over trials, with those that found nothing censored."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np

from honeywalk.arrays import BoolArray, FloatArray
from honeywalk.model.trial import Trial
from honeywalk.stats.survival import median_time


def is_scored(trial: Trial) -> bool:
    """Whether it has a first capture, or a time at which to censor one."""
    return trial.has_capture() or trial.duration_s is not None


def first_capture_times(trials: Iterable[Trial]) -> tuple[FloatArray, BoolArray]:
    """For each trial that can be scored, the time of its first capture or of its end, and if it had one."""
    scored = list(filter(is_scored, trials))
    times_s = [trial.observed_s(0) if trial.has_capture() else trial.duration_s for trial in scored]
    return np.array(times_s, float), np.array([trial.has_capture() for trial in scored], bool)


@dataclass(frozen=True)
class ObservedMedian:
    """Unless over half are estimated to end, the median is not `reached`, and `time_s` is a lower bound.

    `time_s` leaves out the trials with neither a capture nor a duration. `latest_s` takes them as the
    slowest of all, and is infinite if the median is then not reached.
    """

    time_s: float
    reached: bool
    n_captured: int
    n_censored: int
    n_unknown: int
    latest_s: float


def observed_median(trials: Sequence[Trial]) -> ObservedMedian | None:
    """The Kaplan–Meier median of the first capture. None if no trial has a capture."""
    times_s, captured = first_capture_times(trials)
    if not captured.any():
        return None
    n_unknown = len(trials) - len(times_s)
    with_unknown = np.pad(times_s, (0, n_unknown), constant_values=times_s[captured].max())
    latest_s, bounded = _median(with_unknown, np.pad(captured, (0, n_unknown)))
    counts = int(captured.sum()), int((~captured).sum()), n_unknown
    return ObservedMedian(*_median(times_s, captured), *counts, latest_s if bounded else math.inf)


def _median(times_s: FloatArray, captured: BoolArray) -> tuple[float, bool]:
    """A curve that rests at exactly one half gives the middle of that stretch, as the plain median does."""
    middle = np.array([median_time(times_s, captured, slack) for slack in (1e-9, -1e-9)])
    # Where the curve does not get there, it can only do so after the longest trial.
    return float(np.nan_to_num(middle, nan=times_s.max()).mean()), bool(np.isfinite(middle[1]))


def common_horizon_s(groups: Iterable[Sequence[Trial]]) -> float:
    """The latest time to which half of each group's trials ran, and to which each group's curve is known."""
    limits, longest_s = [], 0.0
    for trials in filter(None, groups):
        times_s, captured = first_capture_times(trials)
        ran_s = np.maximum([trial.duration_s or math.inf for trial in trials], times_s)
        limits.append(np.sort(ran_s)[len(trials) // 2])
        if not captured[times_s == times_s.max()].all():
            limits.append(times_s.max())
        longest_s = max(longest_s, times_s.max())
    return float(min([longest_s, *limits]))
