"""Mixed colonies on the square and honeycomb tori."""

from collections.abc import Mapping
from typing import Any

import matplotlib as mpl
import numpy as np
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.colors import BoundaryNorm, ListedColormap

from honeywalk.plots import style
from honeywalk.plots.theory.common import DOT, Paths, Rows, Tables, distinct, inset, key, pick, runs

TARGET_LINES = {"near": "-", "far": "--"}
SQUARE_MIXES = {0: style.ORANGE, 1: style.GREEN, 8: style.BLUE}
SQUARE_LAST_STEP, HONEYCOMB_LAST_STEP = 60, 400
NON_MONOTONIC_LENGTH = 28.57
MARKERS = "osD^v"


def draw_square(paths: Paths, tables: Tables) -> None:
    first = tables["square_mean"][0]
    note = (
        f"Eight walkers on a square torus, the diffusive ones with q = 0.95. Lines are exact; dots are "
        f"simulated ({runs(tables['square_mean_simulated'])} colonies each; bars in the inset of (b) are two "
        "standard errors). (a) 20 × 20 sites, from (10, 10) to (7, 7) or (1, 9), persistence length 20. "
        f"(b) 14 × 14 sites, from (7, 7) to (14, 14). Assumed: b = {first['assumed_b']:g} and c = "
        f"{first['assumed_c']:g} for persistent walkers, and the lengths in (b) other than "
        f"{NON_MONOTONIC_LENGTH}."
    )
    with style.figure(paths, 4.0, footnote=note) as page:
        grid = page.add_gridspec(2, 2, width_ratios=(1.15, 1))
        near = page.add_subplot(grid[0, 0])
        far = page.add_subplot(grid[1, 0], sharex=near)
        for axes, target in ((near, "near"), (far, "far")):
            for count, colour in SQUARE_MIXES.items():
                where = {"n_persistent": count}
                _curve(axes, tables, "square_splitting", target, where, SQUARE_LAST_STEP, colour, slice(None))
            axes.set(ylabel=f"{target.capitalize()} target, per step", ylim=(0, None))
        near.set_title("(a) The chance that each target is found first", loc="left")
        near.tick_params(labelbottom=False)
        near.set_ylim(top=1.25 * near.get_ylim()[1])
        far.set(xlabel="Time (steps)", xlim=(0, SQUARE_LAST_STEP))
        keys = [key(f"{count} of 8 persistent", colour) for count, colour in SQUARE_MIXES.items()]
        far.legend(handles=[*keys, key("simulated", **DOT)], loc="upper right")
        _totals(
            inset(near, (0.55, 0.55, 0.36, 0.43)),
            tables,
            "square_splitting",
            "n_persistent",
            "Persistent walkers",
        )
        _means(page.add_subplot(grid[:, 1]), tables["square_mean"], tables["square_mean_simulated"])


def draw_honeycomb(paths: Paths, tables: Tables) -> None:
    name = "honeycomb_splitting"
    dots, counts = tables[f"{name}_curves_simulated"], distinct(tables[name], "n_scouts")
    note = (
        "Ten published scouts and recruits on a torus of 12 × 12 cells, from (6, 6, p) to (9, 9, n), near, "
        f"or (11, 12, p), far. Lines are exact; dots are simulated ({runs(dots)} colonies each). On the "
        f"curves, dots are means over {dots[0]['bin_steps']:g} steps, shown for no scouts and for ten."
    )
    colours = mpl.colormaps["viridis"](np.linspace(0.85, 0, len(counts)))
    with style.figure(paths, 3.1, footnote=note) as page:
        split, either = page.subplots(1, 2, sharey=True)
        for count, colour in zip(counts, colours, strict=True):
            dotted = slice(None, None, 2) if count in (counts[0], counts[-1]) else slice(0)
            for axes, column in ((split, "near"), (split, "far"), (either, "pmf")):
                _curve(
                    axes, tables, name, column, {"n_scouts": count}, HONEYCOMB_LAST_STEP, colour, dotted, 60
                )
        for axes, title in ((split, "(a) Each target found first"), (either, "(b) Either target")):
            axes.set(xlabel="Time (min)", xlim=(0, HONEYCOMB_LAST_STEP / 60))
            axes.set_title(title, loc="left")
        split.set(ylabel="Chance per second", ylim=(0, None))
        for target, offset in (("near", (10, 6)), ("far", (-22, 7))):
            times, chances = pick(tables[f"{name}_curves"], "time", target, n_scouts=counts[-1])
            at = HONEYCOMB_LAST_STEP // 4
            split.annotate(
                f"{target} target", (times[at] / 60, chances[at]), offset, textcoords="offset points"
            )
        either.legend(handles=[key("exact"), key("simulated", **DOT)], loc="upper right")
        _totals(inset(split, (0.56, 0.62, 0.34, 0.36)), tables, name, "n_scouts", "Scouts")
        steps = BoundaryNorm(np.arange(len(counts) + 1) - 0.5, len(counts))
        scale = ScalarMappable(steps, ListedColormap(colours))
        page.colorbar(scale, ax=either, ticks=counts, label="Scouts among the ten").minorticks_off()


def _curve(
    axes: Axes,
    tables: Tables,
    name: str,
    column: str,
    where: Mapping[str, Any],
    last: int,
    colour: Any,
    dotted: slice,
    steps_per_unit: int = 1,
) -> None:
    times, chances = pick(tables[f"{name}_curves"], "time", column, **where)
    axes.plot(times[times <= last] / steps_per_unit, chances[times <= last], color=colour, linewidth=0.8)
    times, chances = (
        each[dotted] for each in pick(tables[f"{name}_curves_simulated"], "time", column, **where)
    )
    axes.plot(times[times <= last] / steps_per_unit, chances[times <= last], color=colour, **DOT)


def _totals(axes: Axes, tables: Tables, name: str, count: str, label: str) -> None:
    ends = {}
    for outcome, line in (TARGET_LINES | {"tie": ":"}).items():
        counts, chances = pick(tables[name], count, f"p_{outcome}")
        axes.plot(counts, chances, line, color="black", linewidth=0.8)
        axes.plot(*pick(tables[f"{name}_simulated"], count, f"p_{outcome}"), color="black", **DOT)
        ends[outcome] = chances[-1]
    # The two targets may end almost level, so their names are nudged apart.
    nudge = {"near": 3.5, "far": -3.5} if 0 <= ends["near"] - ends["far"] < 0.15 else {}
    for outcome, end in ends.items():
        offset = 4, nudge.get(outcome, 0)
        axes.annotate(outcome, (counts[-1], end), offset, textcoords="offset points", size=6.5, va="center")
    axes.set(xlabel=label, ylabel="Total chance", ylim=(-0.06, 1), xticks=counts[::2])


def _means(axes: Axes, exact: Rows, dots: Rows) -> None:
    small, keys = inset(axes, (0.15, 0.68, 0.42, 0.3)), []
    for length, colour, marker in zip(
        distinct(exact, "persistence_length"), style.SERIES, MARKERS, strict=False
    ):
        look = DOT | {"marker": marker, "markersize": 3.4}
        curve = pick(exact, "n_persistent", "mean", persistence_length=length)
        counts, means, errors = pick(dots, "n_persistent", "mean", "mean_se", persistence_length=length)
        axes.plot(*curve, color=colour)
        axes.plot(counts, means, color=colour, **look)
        keys.append(key(f"{length:g}", colour, **look | {"linestyle": "-"}))
        if length == NON_MONOTONIC_LENGTH:
            small.plot(*curve, color=colour)
            small.errorbar(counts, means, 2 * errors, color=colour, elinewidth=0.6, **look)
            small.set(xticks=counts[::2], xlabel="Persistent walkers", ylabel="Mean (steps)")
    axes.set(
        xlabel="Persistent walkers among the eight",
        ylabel="Mean first first-passage time (steps)",
        ylim=(0, None),
    )
    axes.set_title("(b) Mean time to one target", loc="left")
    axes.legend(
        handles=keys, title="Persistence length", loc="lower left", ncols=3, columnspacing=1, alignment="left"
    )
