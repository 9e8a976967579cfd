"""Modelled against observed passage times, for each of a study's walks."""

import numpy as np
from matplotlib.axes import Axes

from honeywalk.model.study_results import StudyResults
from honeywalk.names import ALL
from honeywalk.plots.parts import Paths, plain_log_ticks
from honeywalk.plots.style import BLUE, GREEN, GREY, VERMILION, WIDTH, figure, say_empty
from honeywalk.tables import PassagePoint

LOOKS = ((VERMILION, "x"), (BLUE, "o"), (GREEN, "^"))
CHECKS = {
    "from the nest": "from the nest to one junction",
    "corridors away": "to get a given number of corridors away",
    "to the goal": "to the goal from the starts at one distance",
}


def role_title(role: str) -> str:
    return "All tracks" if role == ALL else f"{role.capitalize()}s"


def draw(results: StudyResults, paths: Paths) -> None:
    points = results.walk_passages
    roles = [role for role in results.scored_roles if any(point.role == role for point in points)]
    kinds = " or ".join(dict.fromkeys(results.words.reworded(CHECKS[point.check]) for point in points))
    note = (
        f" Each point is a median time {kinds}, in half the tracks; the walks were fitted to the other half."
    )
    width = min(WIDTH, 4.4 * max(len(roles), 1))
    with figure(
        paths, 4.2 if len(roles) < 3 else 3.1, width, (results.caveats() + (note if roles else "")).strip()
    ) as page:
        if not roles:
            say_empty(page, "The tracks are too few or too short to measure travel times.")
        for place, role in enumerate(roles, 1):
            _panel(
                page.add_subplot(1, len(roles), place),
                results,
                role,
                [p for p in points if p.role == role],
            )


def _panel(axes: Axes, results: StudyResults, role: str, points: list[PassagePoint]) -> None:
    scores = [(walk.score(role), walk.name.removesuffix(" walk")) for walk in results.walks_in_order]
    shown = [
        (score, *look, name)
        for (score, name), look in zip(scores, LOOKS, strict=False)
        if score and not np.isnan(score.passage_factor)
    ]
    every = []
    for row, colour, marker, name in shown:
        times = np.array([(p.observed_s, p.modelled_s) for p in points if p.terms == row.terms])
        label = f"{name}: out by ×{row.passage_factor:.2f}"
        axes.plot(*times.T, marker, color=colour, ms=3.5, mew=0.8, mfc="none", label=label)
        every.append(times)
    ends = np.concatenate(every).min() / 1.3, np.concatenate(every).max() * 1.3
    axes.plot(ends, ends, color=GREY, lw=0.8, zorder=0)
    unit = results.clock.short
    axes.set(xscale="log", yscale="log", xlim=ends, ylim=ends, title=role_title(role), box_aspect=1)
    axes.set(xlabel=f"Observed ({unit})", ylabel=f"Modelled ({unit})")
    plain_log_ticks(axes.xaxis, few=True)
    plain_log_ticks(axes.yaxis)
    axes.legend(loc="upper center", bbox_to_anchor=(0.5, -0.2), handletextpad=0.2, borderaxespad=0.4)
