"""The ants out against time in each trial, observed and expected, over its phases."""

import math
from itertools import groupby

import numpy as np
from matplotlib.artist import Artist
from matplotlib.ticker import MaxNLocator

from honeywalk.model.study_results import StudyResults
from honeywalk.plots.parts import MINUTE, Paths, shortened
from honeywalk.plots.style import PHASE_COLOURS, VERMILION, WIDTH, figure, say_empty

MOST_PANELS, N_COLUMNS = 12, 3


def draw(results: StudyResults, paths: Paths) -> None:
    trials = [list(bins) for _, bins in groupby(results.ants_out, lambda row: row.experiment)]
    shown, notes = trials[:MOST_PANELS], [results.caveats(about_n=False)]
    if len(shown) < len(trials):
        notes.append(f"The first {len(shown)} of {len(trials):,} trials; ants_out.csv has all.")
    n_columns = 2 if len(shown) == 4 else min(len(shown), N_COLUMNS) or 1
    n_rows = math.ceil(len(shown) / n_columns) or 1
    with figure(paths, 1.45 * n_rows + 0.7, WIDTH if n_columns > 1 else 5.2, " ".join(notes).strip()) as page:
        if not shown:
            return say_empty(page, f"No {results.animal} was tracked or counted within a trial.")
        handles: dict[str, Artist] = {}
        for place, bins in enumerate(shown, 1):
            axes = page.add_subplot(n_rows, n_columns, place)
            edges = np.array([bins[0].time_s, *(row.end_s for row in bins)]) / MINUTE
            handles["observed"] = axes.stairs(
                [row.n_ants for row in bins], edges, baseline=None, color="black", lw=0.8
            )
            if not np.isnan(expected := [row.n_expected for row in bins]).all():
                (handles["expected"],) = axes.plot((edges[1:] + edges[:-1]) / 2, expected, color=VERMILION)
            for phase, rows in groupby(bins, lambda row: row.phase):
                first, *_, last = [*rows] * 2
                if phase in PHASE_COLOURS:
                    span = first.time_s / MINUTE, last.end_s / MINUTE
                    handles[phase] = axes.axvspan(
                        *span, color=PHASE_COLOURS[phase], alpha=0.2, lw=0, zorder=0
                    )
            axes.set(xlim=(0, edges[-1]), ylim=(0, max(axes.get_ylim()[1], 1.05)))
            axes.set_title(f"{shortened(bins[0].experiment)} (from {bins[0].source})")
            axes.yaxis.set_major_locator(MaxNLocator(4, integer=True))
            axes.set_xlabel("Time (min)" if place > len(shown) - n_columns else "")
            axes.set_ylabel("" if (place - 1) % n_columns else "Number out")
        names = [name for name in ("observed", "expected", *PHASE_COLOURS) if name in handles]
        page.legend([handles[name] for name in names], names, loc="outside upper center", ncols=len(names))
