"""From what trials showed of their ants, as tracks or as counts, to a stream."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from honeywalk.arrays import FloatArray
from honeywalk.estimate.departure_rate import OutingLength, Readings, fit_rates, reading_edges_s
from honeywalk.model.searches import Endings
from honeywalk.model.stream import Stream
from honeywalk.study.activity import CountSeries
from honeywalk.tables import Outing

# An ant is a starter if it is out within this share of the usual time until food is found, or a few steps.
STARTING_SHARE, MOMENT_STEPS = 0.05, 2
# A role has its own chance of going home if it came to the nest this often. Otherwise it has that of all.
FEWEST_RETURNS = 5


@dataclass(frozen=True)
class TrackedTrial:
    """A trial's outings, with all times from its time zero. `found_s` is infinite if no food was found."""

    outings: Sequence[Outing]
    end_s: float
    found_s: float = math.inf


def endings_of(trials: Sequence[tuple[TrackedTrial, Sequence[Outing]]], step_s: float) -> tuple[Endings, int]:
    """How these outings of each trial ended before food was found, and how often they came to the nest.

    An ant that is still out when food is found, or when the tracks end, says only that it had not stopped.
    """
    n_home = n_passes = n_stopped = 0
    time_out_s = 0.0
    for trial, outings in trials:
        last_s = trial.end_s - MOMENT_STEPS * step_s
        until_s = min(trial.found_s - MOMENT_STEPS * step_s, last_s)
        for outing in (outing for outing in outings if outing.time_s < until_s):
            end_s = math.inf if outing.end_s is None else outing.end_s
            n_home += outing.last_seen_at_nest and end_s < last_s
            n_passes += outing.n_nest_passes
            n_stopped += not outing.last_seen_at_nest and end_s < until_s
            time_out_s += max(min(end_s, until_s) - max(outing.time_s, 0), 0) + step_s
    n_returns = n_home + n_passes
    return Endings(n_home / n_returns if n_returns else 0.0, n_stopped / (time_out_s or 1)), n_returns


def endings_of_all(trials: Sequence[TrackedTrial], step_s: float) -> tuple[Endings, str]:
    """The endings of all tracks together, and the source of `return_home`: without returns it is 1."""
    endings, n_returns = endings_of([(trial, trial.outings) for trial in trials], step_s)
    return (endings, "estimated") if n_returns else (endings._replace(return_home=1.0), "assumed")


def stream_of_tracks(trials: Sequence[TrackedTrial], roles: Sequence[str], step_s: float) -> Stream:
    """Every outing is a departure. The ants that every trial had from its start are kept apart."""
    moment_s = MOMENT_STEPS * step_s
    usual_s = float(np.median([min(trial.found_s, trial.end_s) for trial in trials]))
    ordered = [sorted(trial.outings, key=lambda outing: outing.time_s) for trial in trials]
    n_starters = min(
        sum(outing.time_s <= max(STARTING_SHARE * usual_s, moment_s) for outing in outings)
        for outings in ordered
    )
    starters = [(trial, outings[:n_starters]) for trial, outings in zip(trials, ordered, strict=True)]
    delays_s = [max(outing.time_s, 0) for _, outings in starters for outing in outings]
    pooled, source = endings_of_all(trials, step_s)
    endings, readings, at_zero = {"": endings_of(starters, step_s)[0]}, {}, {}
    grids = _grids([(trial.found_s, trial.end_s) for trial in trials])
    for role in roles:
        outings = [[x for x in each[n_starters:] if x.role == role or len(roles) == 1] for each in ordered]
        measured, n_returns = endings_of(list(zip(trials, outings, strict=True)), step_s)
        endings[role] = (
            measured if n_returns >= FEWEST_RETURNS else measured._replace(return_home=pooled.return_home)
        )
        times_s = [np.array([outing.time_s for outing in each]) for each in outings]
        at_zero[role] = float(np.mean([(times <= step_s / 2).sum() for times in times_s]))
        readings[role] = [
            _departures(times[times > step_s / 2], edges_s, trial.found_s)
            for trial, times, edges_s in zip(trials, times_s, grids, strict=True)
        ]
    rates = fit_rates(
        [dict(zip(roles, trial, strict=True)) for trial in zip(*readings.values(), strict=True)]
    )
    delay_s = float(np.median(delays_s)) if delays_s else 0.0
    return Stream(
        "tracks",
        len(trials),
        rates.before,
        rates.after,
        rates.rises,
        endings,
        source,
        at_zero,
        n_starters,
        delay_s,
    )


def stream_of_counts(
    series: Sequence[CountSeries],
    length: OutingLength,
    endings: Endings,
    return_home_source: str,
    first_ant: bool,
) -> Stream:
    """Counts show no roles, so their ants are scouts. With `first_ant`, one ant is out at time zero."""
    found_s = [math.inf if counts.found_s is None else counts.found_s for counts in series]
    grids = _grids([(found, counts.end_s) for found, counts in zip(found_s, series, strict=True)])
    at_zero = [
        max(math.floor(counts.n_ants[0]) if counts.time_s[0] <= 0 else 0, first_ant) for counts in series
    ]
    readings = (
        _mean_counts(counts, edges_s, found, n_ants, length)
        for counts, edges_s, found, n_ants in zip(series, grids, found_s, at_zero, strict=True)
    )
    rates, n_starters = fit_rates([{"scout": trial} for trial in readings]), int(min(at_zero))
    by_role, others = {"": endings, "scout": endings}, {"scout": float(np.mean(at_zero)) - n_starters}
    return Stream(
        "counts",
        len(series),
        rates.before,
        rates.after,
        rates.rises,
        by_role,
        return_home_source,
        others,
        n_starters,
    )


def _grids(trials: Sequence[tuple[float, float]]) -> list[FloatArray]:
    """The edges between the readings of each trial, from its (found_s, end_s)."""
    longest_before_s = max(min(found_s, end_s) for found_s, end_s in trials)
    longest_after_s = max(max(end_s - found_s, 0) for found_s, end_s in trials)
    return [reading_edges_s(min(found, end), end, longest_before_s, longest_after_s) for found, end in trials]


def _departures(times_s: FloatArray, edges_s: FloatArray, found_s: float) -> Readings:
    """The number of departures so far, at each edge."""
    so_far = np.searchsorted(times_s, edges_s[1:], "left").astype(float)
    n_before = int((edges_s[1:] <= found_s).sum())
    return Readings(edges_s[1:], so_far, n_before, found_s, 0, OutingLength.endless(edges_s[-1]))


def _mean_counts(
    counts: CountSeries, edges_s: FloatArray, found_s: float, n_at_zero: int, length: OutingLength
) -> Readings:
    """The mean count between each two edges, as a reading at their middle.

    Where rows come at a regular interval, the edges move back to rows, so that no row is read twice. Whole
    numbers in such rows were counted at the row's own time, and fractions are means over its interval.
    """
    rows_s, gaps_s, shift_s = np.append(counts.time_s, counts.end_s), np.diff(counts.time_s), 0.0
    if len(gaps_s) and np.isclose(gaps_s, np.median(gaps_s), rtol=0.2).mean() > 0.9:
        edges_s = np.unique(rows_s[np.maximum(np.searchsorted(rows_s, edges_s, "right") - 1, 0)])
        if (counts.n_ants == np.rint(counts.n_ants)).all():
            shift_s = float(np.median(gaps_s)) / 2
    edges_s = np.unique(np.maximum(edges_s, rows_s[0]))
    totals = np.interp(edges_s, rows_s, np.append(0, np.cumsum(counts.n_ants * np.diff(rows_s))))
    times_s, means = (edges_s[:-1] + edges_s[1:]) / 2 - shift_s, np.diff(totals) / np.diff(edges_s)
    kept = times_s > 0
    if not kept.any():
        times_s, kept = times_s + shift_s, ~kept
    n_before = int((edges_s[1:] - 2 * shift_s <= found_s)[kept].sum())
    return Readings(times_s[kept], means[kept], n_before, found_s, n_at_zero, length)
