"""Box plots of L2 for each variant."""

import math
from typing import Any

import numpy as np

from honeywalk.model.study_results import StudyResults
from honeywalk.names import variants_of
from honeywalk.plots.parts import VARIANT_COLOURS, VARIANT_LABELS, Paths, left_out, plain_log_ticks
from honeywalk.plots.strategies import NO_L2
from honeywalk.plots.style import figure, say_empty


def draw(results: StudyResults, paths: Paths) -> None:
    rows = [row for row in results.strategies if not math.isnan(row.l2_s)]
    with figure(paths, 3 if rows else 1, footnote=(results.caveats() + left_out(results, 2)).strip()) as page:
        if not rows:
            return say_empty(page, NO_L2)
        axes, variants, clock = page.subplots(), variants_of(results.roles), results.clock
        for place, variant in enumerate(variants):
            l2_s = [row.l2_s for row in rows if row.variant == variant]
            # A logarithmic axis has no zero.
            l2 = np.maximum(l2_s, results.settings["time_step_s"] / 2) / clock.per_long
            look: Any = {
                "boxprops": {"facecolor": VARIANT_COLOURS[variant], "lw": 0.6},
                "medianprops": {"color": "black", "lw": 1.5},
            }
            axes.boxplot(
                [l2],
                positions=[place],
                widths=0.6,
                orientation="horizontal",
                showfliers=False,
                patch_artist=True,
                **look,
            )
            axes.scatter(
                l2,
                place + np.linspace(-0.15, 0.15, len(l2)),
                8,
                "white",
                edgecolors="black",
                lw=0.5,
                zorder=3,
            )
        axes.set_yticks(range(len(variants)), [VARIANT_LABELS[variant] for variant in variants])
        axes.set(
            xscale="log",
            xlabel=f"L2 distance between modelled and observed (t₁, t₂) ({clock.long})",
            ylim=(len(variants) - 0.4, -0.6),
        )
        plain_log_ticks(axes.xaxis)
