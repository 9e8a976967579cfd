"""First first-passage time curves, with their modes and means and the observed capture."""

import math
import warnings
from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from honeywalk.clock import Clock
from honeywalk.model.study_results import StudyResults
from honeywalk.model.trial import Trial
from honeywalk.plots.parts import Paths, shortened
from honeywalk.plots.style import GREY, ROLE_COLOURS, ROLE_LINES, figure
from honeywalk.results import read_dataclasses
from honeywalk.tables import LegTimes

MOST_PANELS = 12
MARKERS = {"mode": "o", "mean": "s"}
# A curve with a lasting rhythm would otherwise be too heavy to draw.
MOST_POINTS = 20_000


def draw(results: StudyResults, paths: Paths) -> None:
    trials = results.trials[:MOST_PANELS]
    columns = min(3, len(trials))
    n_rows = math.ceil(len(trials) / columns)
    footnote = _footnote(results)
    if len(trials) < len(results.trials):
        footnote += f" The first {len(trials)} of {len(results.trials)} experiments."
    with figure(paths, 0.7 + max(1.6 * n_rows, 2.2), footnote=footnote.strip()) as page:
        panels = zip(trials, results.paths["curves"], results.paths["legs"], strict=False)
        for place, (trial, curves, legs) in enumerate(panels, 1):
            first_legs = [leg for leg in read_dataclasses(legs, LegTimes) if leg.leg == "nest_to_first"]
            _panel(page.add_subplot(n_rows, columns, place), trial, curves, first_legs, results.clock)
        _finish(page, results)


def draw_one(results: StudyResults, paths: Paths) -> None:
    rows = [leg for leg in results.legs if leg.leg == "nest_to_first"]
    with figure(paths, 3.2, 5.2, _footnote(results), for_print=False) as page:
        _panel(page.subplots(), results.trials[0], results.paths["curves"][0], rows, results.clock)
        _finish(page, results)


def _footnote(results: StudyResults) -> str:
    footnote = results.caveats()
    if results.has_two_patches:
        footnote += " Each curve models only the patch that was found first."
    return footnote.strip()


def _panel(axes: Axes, trial: Trial, path: str, rows: Sequence[LegTimes], clock: Clock) -> None:
    with warnings.catch_warnings(action="ignore"):  # The file has no rows where no role has a walker.
        columns = [("role", "U8"), ("time_s", float), ("pmf", float)]
        curves = np.loadtxt(path, columns, delimiter=",", skiprows=1, usecols=(0, 1, 2), ndmin=1)
    observed_s = trial.observed_s(0)
    marks_s = [time_s for row in rows for time_s in (3 * row.mode_s, 1.8 * row.mean_s)]
    end_s = max(time for time in [*marks_s, 1.08 * observed_s, 1.0] if math.isfinite(time))
    for row in rows:
        curve, colour = curves[curves["role"] == row.role], ROLE_COLOURS[row.role]
        if len(curve) < 2:
            continue
        times, density = curve["time_s"] / clock.per_long, curve["pmf"] * clock.per_long / curve["time_s"][1]
        shown = np.flatnonzero(curve["time_s"] <= end_s)
        shown = shown[:: 1 + 2 * (len(shown) // (2 * MOST_POINTS))]
        axes.plot(times[shown], density[shown], ROLE_LINES[row.role], color=colour)
        for name, marker in MARKERS.items():
            if math.isfinite(at := getattr(row, f"{name}_s") / clock.per_long):
                axes.plot(at, np.interp(at, times, density), marker, color=colour, ms=4, clip_on=False)
    if math.isnan(observed_s) or not len(curves):
        words = "no capture" if len(curves) else "no turning probabilities"
        if len(curves) and trial.duration_s is not None:
            words += f" in {trial.duration_s / clock.per_long:.4g} {clock.long}"
        axes.text(0.98, 0.95, words, transform=axes.transAxes, ha="right", va="top", color=GREY)
    if not math.isnan(observed_s):
        axes.axvline(observed_s / clock.per_long, color="black", lw=1)
    axes.set(xlim=(0, end_s / clock.per_long), ylim=(0, None))
    axes.locator_params(nbins=4)
    axes.set_title(
        f"Experiment {shortened(trial.name, 14)}: N = {trial.n_ants} ({trial.n_source})", fontsize=8
    )


def _finish(page: Figure, results: StudyResults) -> None:
    clock, names = (
        results.clock,
        {role: "model" if results.one_role else f"{role}s" for role in results.roles},
    )
    keys = [
        Line2D([], [], color=ROLE_COLOURS[role], ls=ROLE_LINES[role], label=names[role]) for role in names
    ]
    keys += [
        Line2D([], [], color=GREY, marker=marker, ms=4, ls="", label=name) for name, marker in MARKERS.items()
    ]
    keys.append(Line2D([], [], color="black", marker="|", ms=10, ls="", label="observed"))
    page.legend(handles=keys, loc="outside upper center", ncols=5)
    for axes in page.axes:
        place: Any = axes.get_subplotspec()
        lowest = place.num1 + place.get_gridspec().ncols >= len(page.axes)
        axes.set_xlabel(f"Time ({clock.long})" if lowest else "")
        axes.set_ylabel(f"Chance per {clock.one_long}" if place.is_first_col() else "")
