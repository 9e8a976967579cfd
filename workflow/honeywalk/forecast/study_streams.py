"""Which trials each trial's stream is fitted to: never to itself, if there is anything else."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, Self

import numpy as np

from honeywalk.estimate.departure_rate import OutingFate
from honeywalk.forecast.streams import (
    TrackedTrial,
    endings_of_all,
    finds_per_ant_s,
    stream_of_counts,
    stream_of_tracks,
)
from honeywalk.model.searches import Endings, Model, Search
from honeywalk.model.stream import Stream
from honeywalk.study.activity import CountSeries
from honeywalk.study.time_zero import counts_from_first_ant
from honeywalk.study.types import Experiment
from honeywalk.tables import Outing

MOST_FOLDS = 10
# The reference trials' found_s is often a guess, so the forecast is repeated with these multiples of it.
FOUND_FACTORS = (0.6, 0.8, 1.0, 1.2, 1.4)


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

    @classmethod
    def from_dict(cls, saved: Mapping[str, Any]) -> Self:
        found = cls(**saved)
        found.streams = [Stream.from_dict(stream) for stream in saved.get("streams", [])]
        found.endings = Endings(*found.endings)
        return found

    def stream_of(self, name: str) -> Stream | None:
        return self.streams[self.of_trial[name]] if name in self.of_trial else None

    @property
    def whole(self) -> Stream | None:
        return None if self.of_study is None else self.streams[self.of_study]

    def with_found_factor(self, factor: str) -> "StudyStreams":
        """The same, with the reference trials' found_s multiplied by one of `by_found_factor`."""
        usual, other = self.by_found_factor["1"], self.by_found_factor[factor]
        return replace(self, of_trial={name: other if n == usual else n for name, n in self.of_trial.items()})

    def add(self, stream: Stream) -> int:
        self.streams.append(stream)
        return len(self.streams) - 1

    def add_without_each(
        self, known: Sequence[str], wanted: Sequence[str], fit: Callable[[list[str]], Stream]
    ) -> None:
        """Give each `wanted` trial that lacks a stream one from the `known` trials other than itself."""
        if not known:
            return
        whole = self.add(fit(list(known)))
        self.of_study = whole if self.of_study is None else self.of_study
        fold_of = {name: number % MOST_FOLDS for number, name in enumerate(known)}
        without: dict[int, int] = {}
        for name in [name for name in wanted if name not in self.of_trial]:
            if name not in fold_of:
                self.of_trial[name] = whole
            elif len(known) > 1:
                if (fold := fold_of[name]) not in without:
                    without[fold] = self.add(fit([other for other in known if fold_of[other] != fold]))
                self.of_trial[name] = without[fold]


def tracked_trial(
    experiment: Experiment, outings: Sequence[Outing], found_s: float, step_s: float
) -> TrackedTrial | None:
    """None if the outings cannot show when ants left, since the tracks begin after the trial does.

    The record ends with the trial, or sooner if the last ant in it was still away from the nest.
    """
    start_s = experiment.start_s
    if not outings or (not experiment.departures and (experiment.tracks_from_s or 0) > start_s + step_s):
        return None
    shifted = [
        replace(x, time_s=x.time_s - start_s, end_s=None if x.end_s is None else x.end_s - start_s)
        for x in outings
        if not x.counted_elsewhere(step_s) and (x.end_s is None or x.end_s >= start_s)
    ]
    if not shifted:
        return None
    last = max(shifted, key=lambda x: x.time_s if x.end_s is None else x.end_s)
    last_s = max(last.time_s, last.end_s or 0)
    end_s = min(experiment.duration_s or math.inf, (experiment.tracks_to_s or math.inf) - start_s)
    if math.isinf(end_s):
        end_s = max(last_s, found_s if math.isfinite(found_s) else 0)
    elif not experiment.departures and not last.last_seen_at_nest:
        end_s = min(end_s, last_s)
    end_s = max(end_s, step_s)
    return TrackedTrial([x for x in shifted if x.time_s <= end_s], end_s, found_s)


def fit_streams(
    wanted: Sequence[str],
    tracked: Mapping[str, TrackedTrial],
    counted: Mapping[str, CountSeries],
    reference: Mapping[str, CountSeries],
    model: Model,
    settings: Mapping[str, Any],
    searches: Mapping[str, Search] | None = None,
) -> StudyStreams:
    """The stream for each `wanted` trial: from the other trials' tracks or counts, or else from the reference
    trials, or else from its own counts. The `model`'s scouts say how long the counted outings last.

    `searches` has the nest and food of the counted trials, where they are known.
    """
    step_s, roles = settings["time_step_s"], settings["roles"]
    # The endings of a lone tracked trial serve its own forecast, so its capture must play no part in them.
    seen = [trial if len(tracked) > 1 else replace(trial, found_s=math.inf) for trial in tracked.values()]
    endings, source = endings_of_all(seen, step_s)
    found = StudyStreams(endings=endings if source == "estimated" else endings._replace(return_home=0.0))
    found.add_without_each(
        list(tracked),
        wanted,
        lambda names: stream_of_tracks([tracked[name] for name in names], roles, step_s),
    )
    if not (every := [*counted.values(), *reference.values()]):
        return found
    n_steps = int(max(counts.end_s for counts in every) / model.step_s) + 2
    without_food = model.still_out("scout", [model.maze.nest], endings, n_steps)
    placed = _fates({name: x for name, x in (searches or {}).items() if name in counted}, endings, n_steps)

    def of_counts(series: Sequence[CountSeries], label: str) -> Stream:
        unplaced = OutingFate.finding_at_random(without_food, finds_per_ant_s(series), model.step_s)
        fates = [placed.get(x.name, unplaced) if label == "counts" else unplaced for x in series]
        stream = stream_of_counts(series, fates, endings, source, counts_from_first_ant(settings))
        return replace(stream, source=label)

    found.add_without_each(
        list(counted), wanted, lambda names: of_counts([counted[name] for name in names], "counts")
    )
    lacking = [name for name in wanted if name not in found.of_trial]
    if reference and (lacking or found.of_study is None):
        has_found = any(counts.found_s is not None for counts in reference.values())
        for factor in FOUND_FACTORS if has_found else (1.0,):
            series = [replace(x, found_s=x.found_s and x.found_s * factor) for x in reference.values()]
            found.by_found_factor[f"{factor:g}"] = found.add(of_counts(series, "reference"))
        found.of_study = found.by_found_factor["1"]
        found.of_trial |= dict.fromkeys(lacking, found.of_study)
    for name in [name for name in wanted if name in counted and name not in found.of_trial]:
        # The trial's own capture must play no part, so its counts are not split there.
        found.of_trial[name] = found.add(of_counts([replace(counted[name], found_s=None)], "own_counts"))
    return found


def _fates(searches: Mapping[str, Search], endings: Endings, n_steps: int) -> dict[str, OutingFate]:
    """What becomes of a scout's outing in each of these searches. Each layout is solved once."""
    fates, by_layout = {}, {}
    for name, search in searches.items():
        if (key := (tuple(search.start), tuple(search.food))) not in by_layout:
            model, food, taken = search.model, search.food, np.zeros(n_steps)
            still_out = search.still_out("scout", endings, n_steps)
            if food:
                taken = 1 - model.solve("scout", search.start, [food], set(), endings).survival(
                    np.arange(n_steps)
                )
            by_layout[key] = OutingFate.of(still_out, taken, model.step_s)
        fates[name] = by_layout[key]
    return fates
