"""From what trials showed of their ants, as tracks or as counts, to the stream that each trial's forecast uses."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace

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
MOST_FOLDS = 10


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
        sum(outing.time_s <= max(STARTING_SHARE * usual_s, moment_s) for outing in outings) for outings in ordered
    )
    starters = [(trial, outings[:n_starters]) for trial, outings in zip(trials, ordered, strict=True)]
    delays_s = [max(outing.time_s, 0) for _, outings in starters for outing in outings]
    pooled, source = endings_of_all(trials, step_s)
    endings, readings, at_zero = {"": endings_of(starters, step_s)[0]}, {}, {}
    grids = _grids([(trial.found_s, trial.end_s) for trial in trials])
    for role in roles:
        outings = [[x for x in each[n_starters:] if x.role == role or len(roles) == 1] for each in ordered]
        measured, n_returns = endings_of(list(zip(trials, outings, strict=True)), step_s)
        endings[role] = measured if n_returns >= FEWEST_RETURNS else measured._replace(return_home=pooled.return_home)
        times_s = [np.array([outing.time_s for outing in each]) for each in outings]
        at_zero[role] = float(np.mean([(times <= step_s / 2).sum() for times in times_s]))
        readings[role] = [
            _departures(times[times > step_s / 2], edges_s, trial.found_s)
            for trial, times, edges_s in zip(trials, times_s, grids, strict=True)
        ]
    rates = fit_rates([dict(zip(roles, trial, strict=True)) for trial in zip(*readings.values(), strict=True)])
    delay_s = float(np.median(delays_s)) if delays_s else 0.0
    return Stream(
        "tracks", len(trials), rates.before, rates.after, rates.rises, endings, source, at_zero, n_starters, delay_s
    )


def stream_of_counts(
    series: Sequence[CountSeries], length: OutingLength, endings: Endings, return_home_source: str, first_ant: bool
) -> Stream:
    """Counts show no roles, so their ants are scouts. With `first_ant`, one ant is out at time zero."""
    found_s = [math.inf if counts.found_s is None else counts.found_s for counts in series]
    grids = _grids([(found, counts.end_s) for found, counts in zip(found_s, series, strict=True)])
    at_zero = [max(math.floor(counts.n_ants[0]) if counts.time_s[0] <= 0 else 0, first_ant) for counts in series]
    readings = (
        _mean_counts(counts, edges_s, found, n_ants, length)
        for counts, edges_s, found, n_ants in zip(series, grids, found_s, at_zero, strict=True)
    )
    rates, n_starters = fit_rates([{"scout": trial} for trial in readings]), int(min(at_zero))
    by_role, others = {"": endings, "scout": endings}, {"scout": float(np.mean(at_zero)) - n_starters}
    return Stream(
        "counts", len(series), rates.before, rates.after, rates.rises, by_role, return_home_source, others, n_starters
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


@dataclass
class StudyStreams:
    """A study's streams. `of_trial` gives the place in `streams` of the one that each trial's forecast uses.

    `of_study` is the one from all trials, and `by_found_factor` those from the reference trials with their
    `found_s` multiplied by each factor. `endings` are those of all the study's tracks.
    """

    streams: list[Stream] = field(default_factory=list)
    of_trial: dict[str, int] = field(default_factory=dict)
    of_study: int | None = None
    by_found_factor: dict[str, int] = field(default_factory=dict)
    endings: Endings = field(default_factory=Endings)

    def add(self, stream: Stream) -> int:
        self.streams.append(stream)
        return len(self.streams) - 1

    def add_without_each(self, known: Sequence[str], wanted: Sequence[str], fit: Callable[[list[str]], Stream]) -> None:
        """Give each `wanted` trial that has no stream yet one from the `known` trials, but not from itself."""
        if not known:
            return
        whole = self.add(fit(list(known)))
        self.of_study = whole if self.of_study is None else self.of_study
        fold_of = {name: number % MOST_FOLDS for number, name in enumerate(known)}
        without: dict[int, int] = {}
        for name in (name for name in wanted if name not in self.of_trial):
            if name not in fold_of:
                self.of_trial[name] = whole
            elif len(known) > 1:
                if (fold := fold_of[name]) not in without:
                    without[fold] = self.add(fit([other for other in known if fold_of[other] != fold]))
                self.of_trial[name] = without[fold]

    @classmethod
    def from_dict(cls, saved: Mapping[str, object]) -> "StudyStreams":
        streams = cls(**saved)  # type: ignore[arg-type]
        return replace(
            streams,
            streams=[Stream.from_dict(stream) for stream in streams.streams],  # type: ignore[arg-type]
            endings=Endings(*streams.endings),
        )


FOUND_FACTORS = (0.6, 0.8, 1.0, 1.2, 1.4)


def fit_streams(
    wanted: Sequence[str],
    tracked: Mapping[str, TrackedTrial],
    counted: Mapping[str, CountSeries],
    reference: Mapping[str, CountSeries],
    outing_length: Callable[[Endings, float], OutingLength],
    settings: Mapping[str, object],
) -> StudyStreams:
    """The stream for each `wanted` trial: from the other trials' tracks or counts, or else from the reference
    trials, or else from its own counts. `outing_length` gives how long outings last, up to a time.
    """
    step_s, roles = float(settings["time_step_s"]), list(settings["roles"])  # type: ignore[arg-type, call-overload]
    endings, source = endings_of_all(list(tracked.values()), step_s)
    found = StudyStreams(endings=endings if source == "estimated" else endings._replace(return_home=0.0))
    found.add_without_each(
        list(tracked), wanted, lambda names: stream_of_tracks([tracked[name] for name in names], roles, step_s)
    )
    if not (every := [*counted.values(), *reference.values()]):
        return found
    length = outing_length(endings, max(counts.end_s for counts in every))

    def of_counts(series: Sequence[CountSeries], label: str) -> Stream:
        stream = stream_of_counts(series, length, endings, source, settings["time_zero"] == "first_ant")
        return replace(stream, source=label)

    found.add_without_each(list(counted), wanted, lambda names: of_counts([counted[name] for name in names], "counts"))
    lacking = [name for name in wanted if name not in found.of_trial]
    if reference and (lacking or found.of_study is None):
        has_found = any(counts.found_s is not None for counts in reference.values())
        for factor in FOUND_FACTORS if has_found else (1.0,):
            series = [replace(x, found_s=x.found_s and x.found_s * factor) for x in reference.values()]
            found.by_found_factor[f"{factor:g}"] = found.add(of_counts(series, "reference"))
        found.of_study = found.by_found_factor["1"]
        found.of_trial |= dict.fromkeys(lacking, found.of_study)
    for name in (name for name in wanted if name in counted and name not in found.of_trial):
        # The trial's own capture must play no part, so its counts are not split there.
        found.of_trial[name] = found.add(of_counts([replace(counted[name], found_s=None)], "own_counts"))
    return found
