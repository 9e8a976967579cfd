"""t₁ against t₂ for each variant, on logarithmic axes so that one late capture does not crowd the rest."""

import math

import numpy as np
from matplotlib.collections import LineCollection

from honeywalk.model.study_results import StudyResults
from honeywalk.names import variants_of
from honeywalk.plots.parts import VARIANT_LABELS, Paths, left_out, plain_log_ticks, shortened
from honeywalk.plots.style import BLUE, GREY, PALE, figure, say_empty

NO_L2 = "No experiment has both captures and a prediction for them."
TIMES = ["t1_observed_s", "t2_observed_s", "t1_model_s", "t2_model_s"]


def draw(results: StudyResults, paths: Paths) -> None:
    rows = [row for row in results.strategies if not math.isnan(row.l2_s)]
    with figure(
        paths, 4.3 if rows else 1, footnote=(results.caveats() + left_out(results, 2)).strip()
    ) as page:
        if not rows:
            return say_empty(page, NO_L2)
        variants, clock = variants_of(results.roles), results.clock
        shape = (1, 2) if results.one_role else (2, 4)
        panels = page.subplots(*shape, sharex=True, sharey=True, squeeze=False)
        latest = max(rows, key=lambda row: row.t2_observed_s)
        for axes, variant in zip(panels.flat, variants, strict=True):
            times_s = [[getattr(row, key) for key in TIMES] for row in rows if row.variant == variant]
            # A logarithmic axis has no zero.
            pairs = (
                np.maximum(np.reshape(times_s, (-1, 2, 2)), results.settings["time_step_s"]) / clock.per_long
            )
            axes.add_collection(LineCollection(list(pairs), colors=PALE, lw=0.6, zorder=1))
            axes.plot(*pairs[:, 0].T, "x", color="black", ms=4, label="observed")
            axes.plot(*pairs[:, 1].T, "o", color=BLUE, ms=3.5, label="model")
            if not times_s:
                axes.text(0.5, 0.5, "no prediction", transform=axes.transAxes, ha="center", color=GREY)
            axes.set_title(VARIANT_LABELS[variant].replace(", ", "\n"), fontsize=8)
        place = (latest.t1_observed_s / clock.per_long, latest.t2_observed_s / clock.per_long)
        label = f"experiment {shortened(latest.experiment, 10)}"
        panels.flat[variants.index(latest.variant)].annotate(
            label, place, (0, 4), textcoords="offset points", ha="right", fontsize=6.5
        )
        axes.set(xscale="log", yscale="log")
        axes.margins(0.08, 0.12)
        plain_log_ticks(axes.xaxis)
        plain_log_ticks(axes.yaxis)
        for axes in panels[-1]:
            axes.set_xlabel(f"First capture, t₁ ({clock.long})")
        for axes in panels[:, 0]:
            axes.set_ylabel(f"Second capture, t₂ ({clock.long})")
        page.legend(*axes.get_legend_handles_labels(), loc="outside upper center", ncols=2)
