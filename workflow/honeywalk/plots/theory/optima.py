"""Search times over the chance of going back, and over the chance of returning home."""

from typing import Any

from matplotlib.ticker import LogLocator

from honeywalk.names import ROLES
from honeywalk.plots import style
from honeywalk.plots.theory.common import Paths, Tables, distinct, key, pick

ARENA = "Exact capture times in the paper's 23 × 14 cells, from the nest (12, 1, p), with ρ = 0.82."
ROLE_MARKERS = {"scout": "o", "recruit": "s"}
BEST: Any = {"linestyle": "none", "marker": "*", "markersize": 7, "markeredgewidth": 0, "clip_on": False}
COLOURS = (style.PURPLE, style.GREEN, style.VERMILION, "black")
LARGEST_RATIO = 1.5


def draw_persistence(paths: Paths, tables: Tables) -> None:
    curves, bests = tables["persistence"], tables["best_persistence"]
    note = (
        f"{ARENA} The food is at ({bests[0]['site'].replace(',', ', ')}), as in experiment 1. Along a line, "
        "c and the ratio of r to l stay at the role's published values."
    )
    colonies = dict(zip(distinct(bests, "n_ants"), COLOURS, strict=True))
    marks: Any = {
        role: {"marker": marker, "markersize": 4, "markerfacecolor": "white"}
        for role, marker in ROLE_MARKERS.items()
    }
    with style.figure(paths, 3.3, footnote=note) as page:
        panels = zip(page.subplots(1, 2), ("mean", "mode"), ("best_b", "best_b_for_mode"), "ab", strict=True)
        for axes, measure, best_b, letter in panels:
            for n_ants, colour in colonies.items():
                for role in ROLES:
                    where = {"role": role, "n_ants": n_ants}
                    for rows, b_column, column, look in (
                        (curves, "b", measure, {"linestyle": style.ROLE_LINES[role], "linewidth": 1}),
                        (bests, "b", measure, marks[role] | {"zorder": 3}),
                        (bests, best_b, f"best_{measure}", BEST),
                    ):
                        b, seconds = pick(rows, b_column, column, **where)
                        axes.plot(b, seconds / 60, color=colour, **look)
            axes.set(xlabel="Chance of going back, b", ylabel="Time to first capture (min)", yscale="log")
            axes.yaxis.set_major_locator(LogLocator(subs=(1, 2, 5)))
            axes.yaxis.set_major_formatter("{x:g}")
            axes.yaxis.set_minor_formatter("")
            axes.set_title(f"({letter}) {measure.capitalize()}", loc="left")
        keys = [key(f"N = {n_ants:g}", colour, linewidth=4) for n_ants, colour in colonies.items()]
        keys += [
            key(f"{role}s, own b marked", linestyle=style.ROLE_LINES[role], **marks[role]) for role in ROLES
        ]
        page.legend(
            handles=[*keys, key("best b", **BEST)],
            loc="outside upper center",
            ncols=7,
            columnspacing=1.2,
            handletextpad=0.5,
        )


def draw_resetting(paths: Paths, tables: Tables) -> None:
    curves, bests = tables["resetting"], tables["best_resetting"]
    note = (
        f"{ARENA} A published scout or recruit is put back on the nest with the given chance in each step of "
        "1 s. A curve without a star is best with no resetting at all."
    )
    sites = dict(zip(distinct(bests, "site"), COLOURS, strict=False))
    with style.figure(paths, 3.3, footnote=note) as page:
        panels = page.subplots(1, 2, sharey=True)
        for axes, n_ants, letter in zip(panels, distinct(bests, "n_ants"), "ab", strict=True):
            axes.axhline(1, color=style.PALE, linewidth=0.8)
            for best in (row for row in bests if row["n_ants"] == n_ants):
                where, colour = {name: best[name] for name in ("role", "site", "n_ants")}, sites[best["site"]]
                resets, means = (column[1:] for column in pick(curves, "reset", "mean", **where))
                axes.plot(resets, means / best["mean"], style.ROLE_LINES[best["role"]], color=colour)
                if best["best_reset"] > 0:
                    axes.plot(best["best_reset"], best["best_mean"] / best["mean"], color=colour, **BEST)
            axes.set(xlabel="Chance per step of returning to the nest", xscale="log", ylim=(0, LARGEST_RATIO))
            axes.xaxis.set_major_formatter(lambda reset, _: f"{reset:f}".rstrip("0"))
            axes.set_title(f"({letter}) N = {n_ants:g}", loc="left")
        panels[0].set_ylabel("Mean time, relative to no resetting")
        corridors = {row["site"]: row["corridors"] for row in bests}
        keys = [
            key(f"({site.replace(',', ', ')}), {corridors[site]:g} corridors away", colour, linewidth=4)
            for site, colour in sites.items()
        ]
        keys += [key(f"{role}s", linestyle=style.ROLE_LINES[role]) for role in ROLES]
        panels[1].legend(handles=[*keys, key("best chance", **BEST)], loc="lower left")
