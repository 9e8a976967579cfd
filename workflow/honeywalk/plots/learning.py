"""The trials' moves against practice, as they were and with their starts allowed for."""

import numpy as np
from matplotlib.ticker import PercentFormatter

from honeywalk.model.study_results import StudyResults
from honeywalk.plots.parts import Paths, shortened
from honeywalk.plots.style import GREY, SERIES, figure, say_empty
from honeywalk.walk.turns import stage_of

# How far apart the groups' points are drawn at one stage, so that their intervals do not hide each other.
DODGE = 0.08


def draw(results: StudyResults, paths: Paths) -> None:
    rows = results.learning
    footnote = results.caveats(about_n=False)
    if any(np.isnan(row.median_moves) for row in rows):
        footnote += " A median is missing where fewer than half of the trials are known to arrive."
    with figure(paths, 3.1, footnote=footnote.strip()) as page:
        if not rows:
            return say_empty(page, "No trial has both a move and a number for its practice.")
        moves, places = page.subplots(1, 2, sharex=True)
        groups = sorted({row.group for row in rows} - {""}) or [""]
        for number, (group, colour) in enumerate(zip(groups, (*SERIES, GREY), strict=False)):
            stages = [row for row in rows if row.group == group]
            x = stage_of([row.practice_to for row in stages]) + DODGE * (number - (len(groups) - 1) / 2)
            label = shortened(group) or "observed"
            moves.plot(x, [row.median_moves for row in stages], "o-", color=colour, ms=3.5, label=label)
            moves.plot(x, [row.median_shortest for row in stages], ":", color=colour)
            place, low, high = np.transpose([(row.place, row.place_low, row.place_high) for row in stages])
            places.errorbar(x, place, [place - low, high - place], fmt="o-", color=colour, ms=3.5, lw=1)
        moves.plot([], [], ":", color=GREY, label="shortest path")
        moves.set(ylim=(0, None), ylabel="Median moves to the goal", title="As observed")
        places.axhline(0.5, color=GREY, lw=0.8, zorder=0)
        places.set(
            ylabel="Percentile (walks with more moves)", title="Against the fitted walk with no learning"
        )
        places.yaxis.set_major_formatter(PercentFormatter(1, decimals=0))
        whole = [row for row in rows if not row.group]
        labels = [
            "–".join(dict.fromkeys(f"{x:g}" for x in (row.practice_from, row.practice_to))) for row in whole
        ]
        for axes in (moves, places):
            axes.set_xticks(
                stage_of([row.practice_to for row in whole]), labels, rotation=45 * (len(whole) > 6)
            )
            axes.set_xlabel("Practice (trial number)")
        page.legend(loc="outside upper center", ncols=min(len(groups) + 1, 5))
