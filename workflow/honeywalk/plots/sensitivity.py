"""The ranking of the variants, and mode against mean, as N, time zero and the threshold vary."""

from honeywalk.names import SWEEPS, VARIANT, VARIANTS
from honeywalk.plots.parts import MINUTE, STRATEGY_LINES, VARIANT_COLOURS, VARIANT_LABELS, Paths
from honeywalk.plots.style import GREY, figure, say_empty
from honeywalk.sources import Sources

AXES = {
    "n_ants": ("Colony size N, assumed for all", 1),
    "time_zero_s": ("Time zero, later by (min)", MINUTE),
    "scout_distance_mm": ("Scout threshold (cm)", 10),
}


def draw(sources: Sources, paths: Paths) -> None:
    nearer = sources.records("mode_or_mean")
    sweeps = [sweep for sweep in SWEEPS if any(row["sweep"] == sweep for row in nearer)]
    footnote = f"{sources.caveats()} A capture before time zero leaves its experiment out.".strip()
    with figure(paths, 4.8 if sweeps else 1, footnote=footnote) as page:
        if not sweeps:
            return say_empty(page, "No experiment has both a capture and a prediction for it.")
        panels = page.subplots(
            2, len(sweeps), sharex="col", sharey="row", squeeze=False, height_ratios=[2, 1]
        )
        for (upper, lower), sweep in zip(panels.T, sweeps, strict=True):
            (label, unit), rows = AXES[sweep], sources.records(SWEEPS[sweep])
            for variant in VARIANTS:
                own = [row for row in rows if tuple(row[key] for key in VARIANT) == variant and row["n"]]
                x, y = [row[sweep] / unit for row in own], [row["median_l2_s"] / MINUTE for row in own]
                upper.plot(
                    x,
                    y,
                    STRATEGY_LINES[variant[0]],
                    color=VARIANT_COLOURS[variant],
                    label=VARIANT_LABELS[variant],
                )
            best = [row for row in rows if row["rank"] == 1]
            x, y = [row[sweep] / unit for row in best], [row["median_l2_s"] / MINUTE for row in best]
            upper.scatter(
                x,
                y,
                16,
                [VARIANT_COLOURS[tuple(row[key] for key in VARIANT)] for row in best],
                edgecolors="black",
                lw=0.5,
                zorder=3,
            )
            if not best:
                upper.text(0.5, 0.5, "no L2", transform=upper.transAxes, ha="center", color=GREY)
            own = [row for row in nearer if row["sweep"] == sweep]
            shares = [100 * row["n_mean_nearer"] / row["n"] for row in own]
            lower.plot([row["value"] / unit for row in own], shares, "o-", color="black", ms=3, clip_on=False)
            lower.axhline(50, color=GREY, lw=0.6, ls=":")
            lower.set(xlabel=label, ylim=(0, 100))
        panels[0, 0].set_ylabel("Median L2 (min); dots mark the lowest")
        panels[1, 0].set_ylabel("Mean nearer than\nmode (% of cases)")
        page.legend(*upper.get_legend_handles_labels(), loc="outside upper center", ncols=2)
