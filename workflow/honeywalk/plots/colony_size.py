"""The likelihood of each explanation of the first captures, against its parameter."""

import math

from matplotlib.axes import Axes
from matplotlib.ticker import LogLocator, MaxNLocator, NullFormatter, StrMethodFormatter

from honeywalk.model.study_results import StudyResults
from honeywalk.names import EXPLANATIONS
from honeywalk.plots.parts import Paths
from honeywalk.plots.style import GREY, ROLE_COLOURS, ROLE_LINES, figure, say_empty

TITLES = {"few_ants": "Few ants", "late_ants": "Late ants", "homing": "Homing"}
# How far below the best log-likelihood the panels reach: to the assumed N, within these bounds.
LEAST_DEPTH, MOST_DEPTH = 10, 40


def draw(results: StudyResults, paths: Paths) -> None:
    fits = [row for row in results.n_explanations if math.isfinite(row.log_likelihood)]
    footnote = (
        f"{results.caveats()} Bars are 95% profile intervals. p is the calibration after fitting, by "
        "parametric bootstrap: under 0.05, the explanation does not fit."
    )
    if results.unit_noun != "trial":
        footnote += " Both allow for differences between colonies."
    with figure(paths, 2.9 if fits else 1, footnote=footnote.strip() if fits else results.caveats()) as page:
        if not fits:
            return say_empty(page, "No assumed N could be fitted to the first captures.")
        n_ants = results.assumed_trials[0].n_ants
        best = max(row.log_likelihood for row in fits)
        assumed = [row.log_likelihood for row in results.n_fit if row.n_ants == n_ants and row.n]
        depth = min(max(best - min(assumed) + 2, LEAST_DEPTH), MOST_DEPTH)
        panels = dict(zip(EXPLANATIONS, page.subplots(1, len(EXPLANATIONS), sharey=True), strict=True))
        for name, axes in panels.items():
            _panel(axes, results, name, best - depth, depth)
            axes.axhline(best, color=GREY, lw=0.6, ls=":")
        few, late, homing = panels.values()
        few.set(xlabel="Colony size N", ylabel="Log-likelihood of the first captures")
        few.set_ylim(best - 1.15 * depth, best + 0.3 * depth)
        few.axvline(n_ants, ymax=0.78, color=GREY, lw=0.6)
        few.annotate(" assumed", (n_ants, 0.55), xycoords=("data", "axes fraction"), color=GREY, fontsize=7)
        few.xaxis.set_major_locator(MaxNLocator(6, integer=True))
        late.set(xscale="log", xlabel=f"Mean time between departures ({results.clock.long})")
        low, high = late.get_xlim()
        late.xaxis.set_major_locator(LogLocator(subs=(1, 2, 5) if high < 200 * low else (1,)))
        late.xaxis.set_major_formatter(StrMethodFormatter("{x:g}"))
        if high > 4 * low:
            late.xaxis.set_minor_formatter(NullFormatter())
        homing.set_xlabel(f"Pull to the nest, with N = {n_ants}")


def _panel(axes: Axes, results: StudyResults, name: str, floor: float, depth: float) -> None:
    unit = results.clock.per_long if name == "late_ants" else 1
    points = [row for row in results.n_profiles if row.explanation == name]
    fits = [row for row in results.n_explanations if row.explanation == name]
    shown = [row.value for row in points if row.log_likelihood >= floor]
    if name == "few_ants" and shown:
        points = [row for row in points if min(shown) - 1 <= row.value <= max(shown) + 1]
    for place, fit in enumerate(fits):
        profile, colour = [row for row in points if row.role == fit.role], ROLE_COLOURS[fit.role]
        x, y = [row.value / unit for row in profile], [row.log_likelihood for row in profile]
        label = "all tracks" if results.one_role else f"{fit.role}s"
        label += "" if math.isnan(fit.calibration_p) else f", p = {fit.calibration_p:.2g}"
        marker = "o" if name == "few_ants" else ""
        axes.plot(x, y, ROLE_LINES[fit.role], color=colour, marker=marker, ms=3, label=label)
        if not math.isnan(fit.estimate):
            ends = [
                edge if math.isnan(bound) else bound / unit
                for bound, edge in ((fit.low, x[0]), (fit.high, x[-1]))
            ]
            level = floor - (0.05 + 0.05 * place) * depth
            axes.plot(ends, [level] * 2, color=colour, lw=2.5, solid_capstyle="butt")
            axes.plot(fit.estimate / unit, level, "D", color=colour, ms=4, mec="white", mew=0.5)
    axes.set_title(TITLES[name])
    axes.legend(loc="upper left", borderaxespad=0.2)
