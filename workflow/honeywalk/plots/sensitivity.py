"""The ranking of the variants, and mode against mean, as N, time zero and the threshold vary."""

from matplotlib.axes import Axes

from honeywalk.model.study_results import StudyResults
from honeywalk.names import SWEEPS, variants_of
from honeywalk.plots.parts import STRATEGY_LINES, VARIANT_COLOURS, VARIANT_LABELS, Paths, left_out
from honeywalk.plots.style import GREY, figure, say_empty
from honeywalk.tables import Sensitivity


def draw(results: StudyResults, paths: Paths) -> None:
    """Draw a column for each sweep. The upper row ranks the variants, so it needs a second patch."""
    nearer, clock, ranked = results.mode_or_mean, results.clock, results.has_two_patches
    scales = {
        "n_ants": ("Number searching, N, assumed for all", 1),
        "time_zero_s": (f"Time zero, later by ({clock.long})", clock.per_long),
        "scout_distance_mm": ("Scout threshold (cm)", 10),
    }
    sweeps = [sweep for sweep in SWEEPS if sum(row.sweep == sweep for row in nearer) > 1]
    latest_s = max((row.value for row in nearer if row.sweep == "time_zero_s"), default=0)
    n_left = sum(trial.observed_s(0) >= latest_s for trial in results.trials)
    footnote = (
        f"{results.caveats()} A capture before time zero leaves its experiment out: the latest time zero "
        f"keeps {n_left} of {len(results.trials)}."
    ).strip()
    footnote += left_out(results, 1) + (left_out(results, 2, " of L2") if ranked else "")
    with figure(paths, (4.8 if ranked else 2) if sweeps else 1, footnote=footnote) as page:
        if not sweeps:
            return say_empty(page, "No experiment has both a capture and a prediction for it.")
        heights = [2, 1] if ranked else [1]
        panels = page.subplots(
            len(heights), len(sweeps), sharex="col", sharey="row", squeeze=False, height_ratios=heights
        )
        for column, sweep in zip(panels.T, sweeps, strict=True):
            (label, unit), lower = scales[sweep], column[-1]
            if ranked:
                _ranking(column[0], results, sweep, unit)
            of_sweep = [row for row in nearer if row.sweep == sweep]
            shares = [100 * row.n_mean_nearer / row.n for row in of_sweep]
            lower.plot(
                [row.value / unit for row in of_sweep], shares, "o-", color="black", ms=3, clip_on=False
            )
            lower.axhline(50, color=GREY, lw=0.6, ls=":")
            lower.set(xlabel=label, ylim=(0, 100))
        panels[-1, 0].set_ylabel("Mean nearer than\nmode (% of cases)")
        if ranked:
            panels[0, 0].set_ylabel(f"Median L2 ({clock.long}); dots mark the lowest")
            page.legend(*panels[0, -1].get_legend_handles_labels(), loc="outside upper center", ncols=2)


def _ranking(axes: Axes, results: StudyResults, sweep: str, unit: float) -> None:
    rows, per_long = results.rows(SWEEPS[sweep], Sensitivity), results.clock.per_long
    for variant in variants_of(results.roles):
        of_variant = [row for row in rows if row.variant == variant and row.n]
        x, y = [row.value / unit for row in of_variant], [row.median_l2_s / per_long for row in of_variant]
        axes.plot(
            x, y, STRATEGY_LINES[variant[0]], color=VARIANT_COLOURS[variant], label=VARIANT_LABELS[variant]
        )
    best = [row for row in rows if row.rank == 1]
    x, y = [row.value / unit for row in best], [row.median_l2_s / per_long for row in best]
    colours = [VARIANT_COLOURS[row.variant] for row in best]
    axes.scatter(x, y, 16, colours, edgecolors="black", lw=0.5, zorder=3)
    if not best:
        axes.text(0.5, 0.5, "no L2", transform=axes.transAxes, ha="center", color=GREY)
