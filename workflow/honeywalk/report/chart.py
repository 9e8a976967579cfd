"""The report's opening picture, as shapes for inline SVG: its words stay readable at any width."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from honeywalk.assessment.study import Assessment
from honeywalk.compare.observed import first_capture_times
from honeywalk.model.study_results import StudyResults
from honeywalk.model.trial import Trial
from honeywalk.names import ARRIVAL_CURVES, count
from honeywalk.report.opening import name_of
from honeywalk.stats.survival import kaplan_meier
from honeywalk.words import capital

LEFT, RIGHT, TOP, BOTTOM = 44, 338, 26, 196
TIMES_S = {0.1: "0.1 s", 1: "1 s", 10: "10 s", 60: "1 min", 600: "10 min", 3600: "1 h", 36_000: "10 h"}
TIMES_S |= {3600 * 10**power: f"{10**power:,} h" for power in range(2, 13)}
MOVES: dict[float, str] = {10**power: f"{10**power:,}" for power in range(16)}
MOST_TICKS, N_POINTS = 6, 120


@dataclass(frozen=True)
class Line:
    """`look` is a class in the page's style."""

    label: str
    look: str
    points: str


@dataclass(frozen=True)
class Chart:
    lines: list[Line]
    x_ticks: list[tuple[float, str]]
    y_ticks: list[tuple[float, str]]
    x_label: str
    title: str
    left: float = LEFT
    right: float = RIGHT
    top: float = TOP
    bottom: float = BOTTOM


@dataclass(frozen=True)
class _Axis:
    """A logarithmic axis from `first` to `last`. `ticks` labels the values that may be marked."""

    first: float
    last: float
    ticks: dict[float, str]

    def x(self, values: ArrayLike) -> np.ndarray:
        logs = np.log(np.clip(values, self.first, self.last) / self.first)
        return np.asarray(LEFT + (RIGHT - LEFT) * logs / math.log(self.last / self.first))

    def line(self, label: str, look: str, values: ArrayLike, shares: ArrayLike) -> Line:
        places = zip(self.x(values), BOTTOM + (TOP - BOTTOM) * np.asarray(shares), strict=True)
        return Line(label, look, " ".join(f"{across:.1f},{up:.1f}" for across, up in places))

    def chart(self, lines: list[Line], label: str, results: StudyResults) -> Chart:
        shown = [value for value in self.ticks if self.first <= value <= self.last]
        shown = shown[:: math.ceil(len(shown) / MOST_TICKS)]
        return Chart(
            lines,
            [(round(float(self.x(value)), 1), self.ticks[value]) for value in shown],
            [(BOTTOM + (TOP - BOTTOM) * share, f"{share:.0%}") for share in (0, 0.5, 1)],
            label,
            f"Share of trials in which {results.words.food} has been {results.words.found}",
        )


def chart(assessment: Assessment) -> Chart | None:
    """The share of trials with a capture against time, which is logarithmic; None with nothing to draw."""
    predictions, clock = assessment.predictions, assessment.results.clock
    seen_s, found = observed_shares(assessment.results.trials)
    marks_s = [
        *seen_s,
        *(prediction.race.time_s(share) for prediction in predictions for share in (0.05, 0.9)),
    ]
    if not (marks_s := [time for time in marks_s if 0 < time < math.inf]):
        return None
    ticks = MOVES if clock.in_moves else TIMES_S
    first = max((time for time in ticks if time < min(marks_s)), default=min(ticks))
    last = max(1.5 * max(marks_s), min((time for time in ticks if time > first), default=0))

    axis = _Axis(first, last, ticks)
    line, lines, grid = axis.line, [], np.geomspace(first, last, N_POINTS)
    for prediction in predictions:
        label = capital(name_of(assessment, prediction))
        look = "rejected" if prediction.rejected else "trusted"
        lines.append(
            line(
                f"{label}: rejected" if prediction.rejected else label,
                look,
                grid,
                prediction.race.found_by(grid),
            )
        )
    if len(seen_s):
        corners = np.repeat([0, *seen_s, last if found[-1] == 1 else seen_s[-1]], 2)[1:-1]
        lines.append(
            line(
                f"Observed, in {count(len(seen_s), 'trial')}", "observed", corners, np.repeat([0, *found], 2)
            )
        )
    results = assessment.results
    return axis.chart(lines, f"{'Moves' if clock.in_moves else 'Time'} since {results.time_zero}", results)


def chance_chart(results: StudyResults) -> Chart | None:
    """The share of trials that have arrived against their moves, beside the shortest way and chance."""
    if not (rows := results.arrival_shares):
        return None
    axis, lines = _Axis(1, rows[-1].moves, MOVES), []
    for column, label in ARRIVAL_CURVES.items():
        moves, shares = np.transpose([(row.moves, getattr(row, column)) for row in rows])
        known = ~np.isnan(shares)
        lines.append(axis.line(label, column, moves[known].repeat(2)[1:], shares[known].repeat(2)[:-1]))
    return axis.chart(lines, f"Moves since {results.time_zero}", results)


def observed_shares(trials: Sequence[Trial]) -> tuple[np.ndarray, np.ndarray]:
    """Each trial's capture or end, in order, and the Kaplan–Meier share of trials with a capture by then."""
    times_s, survival = kaplan_meier(*first_capture_times(trials))
    return times_s, 1 - survival
