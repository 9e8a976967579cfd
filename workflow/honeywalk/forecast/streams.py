"""From what trials showed of their ants, as tracks or as counts, to a stream."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from honeywalk.arrays import FloatArray
from honeywalk.estimate.departure_rate import OutingFate, Readings, fit_rates, reading_edges_s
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
    grids_s = _grids([(trial.found_s, trial.end_s) for trial in trials])
    for role in roles:
        outings = [[x for x in each[n_starters:] if x.role == role or len(roles) == 1] for each in ordered]
        measured, n_returns = endings_of(list(zip(trials, outings, strict=True)), step_s)
        endings[role] = (
            measured if n_returns >= FEWEST_RETURNS else measured._replace(return_home=pooled.return_home)
        )
        times_s = [np.array([outing.time_s for outing in each]) for each in outings]
        at_zero[role] = float(np.mean([(times <= step_s / 2).sum() for times in times_s]))
        readings[role] = [
            _departures(times[times > step_s / 2], trial, *grids_s)
            for trial, times in zip(trials, times_s, strict=True)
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
    fates: Sequence[OutingFate],
    endings: Endings,
    return_home_source: str,
    first_ant: bool,
) -> Stream:
    """Counts show no roles, so their ants are scouts. With `first_ant`, one ant is out at time zero."""
    grids_s = _grids([(_found_s(counts), counts.end_s) for counts in series])
    at_zero = [
        max(math.floor(counts.n_ants[0]) if counts.time_s[0] <= 0 else 0, first_ant) for counts in series
    ]
    # Whole numbers were counted at an instant, unless that leaves nothing to be known after time zero.
    instant = all((x.n_ants == np.rint(x.n_ants)).all() for x in series)
    instant &= any(x.time_s[-1] > 0 for x in series)
    readings = [
        replace(_mean_counts(counts, *grids_s, instant), n_at_zero=n_ants, fate=fate)
        for counts, n_ants, fate in zip(series, at_zero, fates, strict=True)
    ]
    rates = fit_rates([{"scout": trial} for trial in readings if len(trial.values)])
    n_starters = int(min(at_zero))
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


def finds_per_ant_s(series: Sequence[CountSeries]) -> float:
    """The first finds that these counts show, over the time that ants were out until then."""
    n_found = sum(x.time_s[0] < _found_s(x) <= x.end_s + _interval_s(x) for x in series)
    effort_s = sum(float(x.ant_seconds(np.array(min(_found_s(x), x.end_s)))) for x in series)
    return float(n_found / effort_s) if effort_s else 0.0


def _found_s(counts: CountSeries) -> float:
    return math.inf if counts.found_s is None else counts.found_s


def _interval_s(counts: CountSeries) -> float:
    """The time between rows, or 0 if it is not regular."""
    gaps_s = np.diff(counts.time_s) if len(counts.time_s) > 1 else np.array([counts.span_s])
    usual_s = float(np.median(gaps_s))
    return usual_s if np.isclose(gaps_s, usual_s, rtol=0.2).mean() > 0.9 else 0.0


def _grids(trials: Sequence[tuple[float, float]]) -> tuple[FloatArray, FloatArray]:
    """The edges between readings before the find and after it, from each trial's (found_s, end_s)."""
    longest_before_s = max(min(found_s, end_s) for found_s, end_s in trials)
    longest_after_s = max(max(end_s - found_s, 0) for found_s, end_s in trials)
    return reading_edges_s(longest_before_s), reading_edges_s(longest_after_s)


def _departures(
    times_s: FloatArray, trial: TrackedTrial, before_s: FloatArray, after_s: FloatArray
) -> Readings:
    """The number of departures so far, at each edge."""
    edges_s = np.append(before_s[before_s < trial.found_s], trial.found_s + after_s)
    edges_s = np.union1d(edges_s[(edges_s > 0) & (edges_s < trial.end_s)], trial.end_s)
    so_far = np.searchsorted(times_s, edges_s, "left").astype(float)
    return Readings(edges_s, so_far, edges_s[edges_s <= trial.found_s], trial.found_s)


def _mean_counts(counts: CountSeries, before_s: FloatArray, after_s: FloatArray, instant: bool) -> Readings:
    """The mean count between each two edges, as a reading at their middle.

    Where rows come at a regular interval, the edges move back to rows, so that no row is read twice. Such
    rows were counted at their own time if `instant`, and are otherwise means over their interval. A reading
    that the find cuts short would be sure to hold the finder, so it is not one of those before the find.
    """
    found_s, interval_s = _found_s(counts), _interval_s(counts)
    rows_s, early_s = np.append(counts.time_s, counts.end_s), interval_s * instant

    def on_rows(edges_s: FloatArray) -> FloatArray:
        edges_s = np.maximum(edges_s[edges_s <= counts.end_s + interval_s * (1 - 1e-9)], rows_s[0])
        return rows_s[np.searchsorted(rows_s, edges_s, "right") - 1] if interval_s else edges_s

    whole_s = on_rows(before_s)
    if found_s > counts.end_s + interval_s:
        whole_s = np.append(whole_s, counts.end_s)
    whole_s = np.union1d(rows_s[0], whole_s[whole_s - early_s < found_s])
    later_s = np.append(on_rows(found_s + after_s), counts.end_s)
    edges_s = np.union1d(whole_s, later_s[later_s > whole_s[-1]])
    times_s = (edges_s[:-1] + edges_s[1:] - early_s) / 2
    means, kept = np.diff(counts.ant_seconds(edges_s)) / np.diff(edges_s), times_s > 0
    return Readings(times_s[kept], means[kept], (whole_s[1:] - early_s)[kept[: len(whole_s) - 1]], found_s)
