"""A trial's course: ants out, items taken, the phases between them, and the effort that they cost."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from honeywalk.model.colony import n_out
from honeywalk.model.trial import UNSCORED, Trial
from honeywalk.names import EFFORTS, PHASES, UNSPLIT
from honeywalk.study.activity import CountSeries
from honeywalk.study.types import Experiment
from honeywalk.tables import AntsOut, Effort, ExpectedAnts, FoodEvent, Item, Occupancy, Outing

N_BINS = 200
# An item taken this long after the last ant was seen shows that the tracks stop early.
UNSEEN_S = 60.0
# An effort is unknown if ants were already out when the record began, later than this share of the wait.
MOST_MISSED = 0.1


def items_taken(experiment: Experiment, trial: Trial, simulated: Sequence[FoodEvent] = ()) -> list[Item]:
    """Each patch's collections among the food events or, if it has none, its capture. In order of time."""
    listed = {patch.name: patch.events for patch in experiment.patches}
    taken = []
    for patch in trial.patches:
        events = [event for event in simulated if event.patch == patch.name] or listed[patch.name]
        if times_s := [event.time_s for event in events if event.collected]:
            taken += [(time_s, patch.name, "events") for time_s in times_s]
        elif patch.capture_s is not None:
            taken.append((patch.capture_s, patch.name, "arrivals" if patch.by_arrival else "captures"))
    return [
        Item(trial.name, patch, round(time_s - trial.start_s, 6), n, source)
        for n, (time_s, patch, source) in enumerate(sorted(taken), 1)
    ]


@dataclass(frozen=True)
class Course:
    """`experiment.start_s` is time zero, from which all times here run. `trial` is None without food."""

    experiment: Experiment
    trial: Trial | None
    items: Sequence[Item]

    @cached_property
    def splits_s(self) -> list[float]:
        return [self.items[0].time_s, self.items[-1].time_s] if self.items else []

    @cached_property
    def untimed_items(self) -> bool:
        """Whether food was taken from some patch at no known time."""
        return any(p.capture_s is None and p.n_collected for p in (self.trial.patches if self.trial else ()))

    @property
    def phases(self) -> tuple[str, ...]:
        return (UNSPLIT,) if self.untimed_items and not self.items else PHASES

    def phase_at(self, times_s: ArrayLike) -> np.ndarray:
        """Indices into `phases`. The moment of an item belongs to the phase that it ends."""
        return np.asarray(np.searchsorted(self.splits_s, np.round(np.asarray(times_s), 6)))

    def tracked_ants(self, outings: Sequence[Outing], step_s: float) -> CountSeries | None:
        """The tracks' outings as counts, each step holding for half a step to either side."""
        row = self.experiment
        spans = [(o.first_step, o.last_step) for o in outings]
        steps = np.unique([(a, b + 1) for a, b in spans if a is not None and b is not None and a <= b])
        from_s = max(row.start_s, row.start_s if row.tracks_from_s is None else row.tracks_from_s)
        changes_s = (steps - 0.5) * step_s
        seen_s, item_s = changes_s.max(initial=from_s), row.start_s + max(self.splits_s, default=0)
        end_s = row.start_s + row.duration_s if row.duration_s else max(seen_s, item_s)
        if self.items and item_s > seen_s + UNSEEN_S:
            end_s = seen_s
        end_s = min(end_s, math.inf if row.tracks_to_s is None else row.tracks_to_s)
        counts = np.append(0.0, n_out(outings, steps))
        n_before = int((changes_s <= from_s).sum())
        series = CountSeries(
            row.name, np.append(from_s, changes_s[n_before:]), counts[n_before:], end_s, None
        )
        return series.since(row.start_s)

    def ants_out(
        self, ants: CountSeries, source: str, expected: Sequence[ExpectedAnts] = ()
    ) -> list[AntsOut]:
        """Mean counts in even bins, which are cut again where a phase ends."""
        first_s = float(ants.time_s[0])
        inner_s = [time_s for time_s in self.splits_s if first_s < time_s < ants.end_s]
        edges_s = np.unique(np.append(np.linspace(first_s, ants.end_s, N_BINS + 1), inner_s).round(6))
        means, middles_s = (
            np.diff(ants.ant_seconds(edges_s)) / np.diff(edges_s),
            edges_s[:-1] + np.diff(edges_s) / 2,
        )
        grid_s, values = np.array(sorted((row.time_s, row.n_ants) for row in expected) or [(0, math.nan)]).T
        modelled = np.interp(middles_s, grid_s, values, left=math.nan, right=math.nan)
        bins = zip(edges_s[:-1], edges_s[1:], self.phase_at(middles_s), means.round(6), modelled, strict=True)
        return [AntsOut(ants.name, a, b, self.phases[i], n, model, source) for a, b, i, n, model in bins]

    def efforts(self, ants: CountSeries, source: str) -> Iterator[Effort]:
        """Until the first item and the last. One that is not seen within the record is censored."""
        if self.trial is None:
            return
        first_s, total = float(ants.time_s[0]), round(float(ants.ant_seconds(np.array([ants.end_s]))[0]), 6)
        for until, item_s in zip(EFFORTS, self.splits_s or [math.inf] * 2, strict=True):
            time_s, note = min(item_s, ants.end_s, self.trial.duration_s or math.inf), ""
            known = False
            if self.untimed_items and (until == "last_item" or not self.items):
                note = "food was taken at an unknown time"
            elif not self.items and self.trial.duration_s is None:
                note = UNSCORED
            elif first_s > time_s or (first_s > MOST_MISSED * time_s and ants.n_ants[0]):
                note = f"the {source} begin too late"
            else:
                known = True
                if item_s > time_s:
                    note = f"the {source} end before this item" if self.items else "no item was taken"
                elif first_s:
                    note = f"from {first_s:g} s, when the {source} begin"
            effort = round(float(ants.ant_seconds(np.array([time_s]))[0]), 6)
            numbers = (time_s, effort) if known else (math.nan, math.nan)
            censored = known and item_s > time_s
            yield Effort(ants.name, until, *numbers, censored, total, len(self.items), source, note)

    def occupancy(self, steps: pd.DataFrame, step_s: float, names: Sequence[str]) -> Iterator[Occupancy]:
        """The time spent on each junction in each phase, from steps.parquet."""
        row, time_s = self.experiment, steps["step"].to_numpy() * step_s - self.experiment.start_s
        during = (time_s.round(6) >= 0) & (time_s.round(6) <= (row.duration_s or math.inf))
        during &= ~steps["repeated"].to_numpy()
        counts = np.bincount(
            self.phase_at(time_s[during]) * len(names) + steps["junction"].to_numpy()[during]
        )
        for cell in np.flatnonzero(counts).tolist():
            phase, junction = divmod(cell, len(names))
            yield Occupancy(row.name, self.phases[phase], names[junction], round(counts[cell] * step_s, 6))
