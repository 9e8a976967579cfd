"""Each trial's forecast against the capture that was seen."""

import math
from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes

from honeywalk.model.study_results import StudyResults
from honeywalk.names import FIXED_COLONIES
from honeywalk.plots.parts import Paths, plain_log_ticks, shortened
from honeywalk.plots.style import BLUE, GREY, SKY, figure, say_empty
from honeywalk.tables import Forecast
from honeywalk.words import capital

MOST_NAMED = 30


def draw(results: StudyResults, paths: Paths) -> None:
    rows = results.forecasts
    names = list(dict.fromkeys(row.experiment for row in rows))
    footnote = results.caveats(any(row.colony in FIXED_COLONIES for row in rows), about_walk=False)
    if any(0 in (row.q10_s, row.observed_s) for row in rows):
        footnote = f"{footnote} A time of zero is drawn at the left edge.".strip()
    with figure(paths, min(1.3 + 0.17 * len(names), 5.5) if rows else 1, footnote=footnote) as page:
        if not rows:
            return say_empty(page, "This study has no walk to forecast from.")
        captures = list(dict.fromkeys(row.capture for row in rows))
        panels = page.subplots(1, len(captures), sharex=True, sharey=True, squeeze=False)[0]
        ends_s = {trial.name: trial.duration_s or math.nan for trial in results.trials}
        times = (
            np.array([(x.q10_s, x.median_s, x.q90_s, x.observed_s) for x in rows]) / results.clock.per_long
        )
        unseen = [
            ends_s[row.experiment] / results.clock.per_long for row in rows if math.isnan(row.observed_s)
        ]
        shown = [time for time in (*times.flat, *unseen) if 0 < time < math.inf] or [1]
        limits = min(shown) / 1.3, max(shown) * 1.3
        for axes, capture in zip(panels, captures, strict=True):
            _panel(axes, [row for row in rows if row.capture == capture], names, ends_s, results, limits)
            first, second = (
                capital(results.words.first_capture),
                f"Second {results.words.capture}, given the first",
            )
            axes.set_title(first if capture == "first" else second)
        if len(names) <= MOST_NAMED:
            panels[0].set_yticks(range(1, len(names) + 1), map(shortened, names))
        label = "Experiment" if len(names) <= MOST_NAMED else "Experiments, numbered in the order listed"
        panels[0].set(ylim=(len(names) + 0.7, 0.3), ylabel=label)
        keys = {
            label: mark
            for axes in panels
            for mark, label in zip(*axes.get_legend_handles_labels(), strict=True)
        }
        page.legend(keys.values(), keys.keys(), loc="outside upper center", ncols=len(keys))


def _panel(
    axes: Axes,
    rows: Sequence[Forecast],
    names: Sequence[str],
    ends_s: dict[str, float],
    results: StudyResults,
    limits: tuple[float, float],
) -> None:
    """A range with no end runs to the edge."""
    place, size = np.array([names.index(row.experiment) + 1 for row in rows]), min(5, 200 / len(names))
    times_s = [(x.q10_s, x.median_s, x.q90_s, x.observed_s, ends_s[x.experiment]) for x in rows]
    low, middle, high, seen, end = np.transpose(times_s) / results.clock.per_long
    axes.hlines(
        place, low.clip(*limits), high.clip(*limits), SKY, lw=size, label=f"8 {results.words.capture}s in 10"
    )
    axes.plot(middle.clip(limits[0]), place, "|", color=BLUE, ms=max(1.8 * size, 2), mew=1.5, label="median")
    axes.plot(seen.clip(*limits), place, "o", color="black", ms=max(0.8 * size, 1.5), label="observed")
    if (unseen := np.isnan(seen) & ~np.isnan(end)).any():
        axes.plot(
            end[unseen], place[unseen], ">", color=GREY, ms=max(size, 2), label="none by the trial's end"
        )
    if (endless := np.isinf(high)).any():
        edge = high[endless].clip(*limits)
        axes.plot(edge, place[endless], "x", color=BLUE, ms=max(size, 2), label="may never come")
    for line in axes.lines:
        line.set_clip_on(False)
    axes.set(xscale="log", xlim=limits, xlabel=f"Time since {results.time_zero} ({results.clock.long})")
    plain_log_ticks(axes.xaxis)
