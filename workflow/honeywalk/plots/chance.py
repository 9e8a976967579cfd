"""The trials' moves against the shortest way and against the two walks that stand for chance."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import PercentFormatter

from honeywalk.model.study_results import StudyResults
from honeywalk.names import ARRIVAL_CURVES, NO_GOAL, UNIFORM
from honeywalk.plots.parts import Paths, plain_log_ticks, shortened
from honeywalk.plots.style import GREEN, GREY, ORANGE, SERIES, VERMILION, figure, say_empty
from honeywalk.stats.units import means_by_unit

LOOKS = {
    "shortest": (GREEN, ":"),
    "observed": ("black", "-"),
    NO_GOAL: (ORANGE, "--"),
    UNIFORM: (VERMILION, "-."),
}
SCATTER = 0.3


def draw(results: StudyResults, paths: Paths) -> None:
    with figure(paths, 3.2, footnote=results.caveats(about_n=False)) as page:
        if not results.arrival_shares:
            return say_empty(page, "No trial has a move that could lead to its goal.")
        curves, places = page.subplots(1, 2, width_ratios=(3, 2))
        rows = results.arrival_shares[1:]
        for column, label in ARRIVAL_CURVES.items():
            shares, (colour, dashes) = [getattr(row, column) for row in rows], LOOKS[column]
            curves.step([row.moves for row in rows], shares, dashes, where="post", color=colour, label=label)
        curves.set(xscale="log", ylim=(0, 1.02), xlabel="Moves", ylabel="Trials that have reached the goal")
        plain_log_ticks(curves.xaxis)
        _places(places, results)
        for axes in (curves, places):
            axes.yaxis.set_major_formatter(PercentFormatter(1))
            axes.legend(loc="lower center", bbox_to_anchor=(0.5, 1), ncols=2)


def _places(axes: Axes, results: StudyResults) -> None:
    scored = [row for row in results.trial_moves if row.is_scored]
    # As in the test, the trials of a lone unit stand for themselves.
    by_unit = 1 < len({row.unit for row in scored}) < len(scored)
    groups = sorted({row.group for row in scored})
    for number, group in enumerate(groups):
        rows = [row for row in scored if row.group == group]
        means = means_by_unit(
            [[row.place_uniform for row in rows], [row.place_no_goal for row in rows]],
            [row.unit if by_unit else row.experiment for row in rows],
        )
        within = (number + (np.arange(means.shape[1]) + 0.5) / means.shape[1]) / len(groups)
        across = np.arange(2)[:, None] + SCATTER * (2 * within - 1)
        each = f"one {results.words.unit if by_unit else 'trial'}"
        label = shortened(group, 16) or (each if len(groups) == 1 else "no group")
        axes.plot(across.ravel(), means.ravel(), "o", color=(*SERIES, GREY)[number % 8], ms=3, label=label)
    axes.axhline(0.5, color=GREY, lw=0.8)
    axes.set_xticks([0, 1], ["Uniform walk", "Walk with no goal"])
    axes.set(xlim=(-0.5, 1.5), ylim=(0, 1.02), ylabel="Percentile (walks with more moves)")
