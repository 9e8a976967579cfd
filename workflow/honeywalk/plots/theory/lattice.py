"""The honeycomb itself: its cells, ports and states, and where a walker is likely to be on it."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.lines import Line2D
from matplotlib.patches import Polygon
from numpy.typing import ArrayLike

from honeywalk.lattice.arena import Arena
from honeywalk.plots import style
from honeywalk.plots.theory.common import Paths, Tables, key, pick
from honeywalk.theory.structure import CELL_MOVES, CORRIDOR_MOVES

SITES: Any = {
    "p": {"marker": "o", "color": style.BLUE, "linestyle": "none", "markersize": 6},
    "n": {"marker": "s", "color": style.ORANGE, "linestyle": "none", "markersize": 5.5},
}
CENTRED: Any = {"ha": "center", "va": "center"}


def draw_cells(paths: Paths) -> None:
    note = (
        "A state is a site and the port that the walker came in by. Ports run counter-clockwise. At a wall, "
        "a port is a mirror: a walker that leaves by it stays on its site, as if it had come in by that port."
    )
    with style.figure(paths, 2.7, footnote=note) as page:
        panels = page.subplots(1, 3, width_ratios=(1.35, 1.3, 0.85))
        titles = "(a) 3 × 3 cells (n₁, n₂)", "(b) The six states of a cell", "(c) One step from state 3"
        for axes, draw, title in zip(panels, (_cells, _states, _turns), titles, strict=True):
            draw(axes)
            axes.set_aspect("equal", adjustable="datalim")
            axes.set_axis_off()
            axes.set_title(title, loc="left")
        keys = [
            Line2D([], [], label=label, **SITES[kind])
            for kind, label in (("p", "positive site, p"), ("n", "negative site, n"))
        ]
        page.legend(
            handles=[*keys, key("mirror", style.GREY, linestyle=":")], loc="outside upper center", ncols=3
        )


def draw_propagator(paths: Paths, tables: Tables) -> None:
    rows = tables["propagator"]
    note = (
        f"The exact chance that a published scout stands on each site after {rows[0]['time']:g} steps of 1 "
        "s, from the positive site at the origin, with corridors of 50 mm. Panel (a) shows part of the "
        "lattice."
    )
    highest = max(row["probability"] for row in rows)
    with style.figure(paths, 2.6, footnote=note) as page:
        panels = page.subplots(1, 2, sharex=True, sharey=True)
        titles = {"unbounded": "(a) Unbounded", "periodic": "(b) A torus of 12 × 12 cells"}
        for axes, (lattice, title) in zip(panels, titles.items(), strict=True):
            x, y, chances = pick(rows, "x_mm", "y_mm", "probability", lattice=lattice)
            dots = axes.scatter(x, y, 22, chances, vmin=0, vmax=highest, cmap="cividis_r", linewidths=0)
            axes.set(xlabel="x (mm)", aspect="equal", xlim=(-850, 850), ylim=(-570, 570))
            axes.set_title(title, loc="left")
        panels[0].set_ylabel("y (mm)")
        page.colorbar(dots, ax=panels, label="Probability", shrink=0.8)


def _cells(axes: Axes) -> None:
    arena = Arena.cells(3, 3, corridor_mm=1)
    axes.add_collection(LineCollection(list(arena.xy[arena.corridors]), colors="black", linewidths=1))
    junctions, ports = np.nonzero(arena.neighbours < 0)
    walls = arena.xy[junctions] - 0.5 * CORRIDOR_MOVES[junctions % 2 * 3 + ports]
    stubs = list(np.stack([arena.xy[junctions], walls], axis=1))
    axes.add_collection(LineCollection(stubs, colors=style.GREY, linestyles=":", linewidths=1))
    along, across = CORRIDOR_MOVES[3], CORRIDOR_MOVES[3][::-1] * (-1, 1)
    for number, middle in enumerate(arena.xy.reshape(-1, 2, 2).mean(axis=1)):
        corners = [
            middle + 0.72 * a * along + 0.22 * b * across for a, b in ((1, 1), (1, -1), (-1, -1), (-1, 1))
        ]
        axes.add_patch(Polygon(corners, color=style.PALE, linewidth=0, alpha=0.7))
        axes.annotate(f"{number % 3 + 1},{number // 3 + 1}", tuple(middle + 0.52 * across), size=7, **CENTRED)
    for offset, kind in enumerate("pn"):
        axes.plot(*arena.xy[offset::2].T, **SITES[kind])


def _states(axes: Axes) -> None:
    places = {"p": np.zeros(2), "n": 1.6 * CORRIDOR_MOVES[3]}
    axes.plot(*np.transpose(list(places.values())), color=style.PALE, linewidth=5)
    for state, (move, cells) in enumerate(zip(CORRIDOR_MOVES, CELL_MOVES, strict=True)):
        kind = "pn"[state // 3]
        site, colour = places[kind], SITES[kind]["color"]
        _arrow(axes, site - 0.68 * move, site - 0.1 * move, colour)
        axes.annotate(
            str(state + 1), tuple(site - 0.45 * move + 0.2 * move[::-1] * (-1, 1)), weight="bold", **CENTRED
        )
        if cells.any():
            axes.plot(*np.transpose([site, site - move]), color=style.PALE, linewidth=5, zorder=1)
            source = ", ".join(
                f"n{index}{('', ' + 1', ' − 1')[-step]}" for index, step in zip("₁₂", cells, strict=True)
            )
            axes.annotate(
                f"from ({source})", tuple(site - move + (0, -0.25 * np.sign(move[1]))), size=7, **CENTRED
            )
    for kind, place in places.items():
        axes.plot(*place, **SITES[kind])
    axes.update_datalim([(-1.55, -2.1), (2.95, 1.3)])


def _turns(axes: Axes) -> None:
    for port, label in enumerate(("right, r", "left, l", "back, b")):
        way = -CORRIDOR_MOVES[port]
        axes.plot(*np.transpose([(0, 0), way]), color=style.PALE, linewidth=5, zorder=1)
        _arrow(axes, 0.15 * way, 0.95 * way, "black")
        axes.text(way[0], way[1] + 0.25 * np.sign(way[1]), label, **CENTRED)
    beside = np.array([-0.12, 0.21])
    _arrow(axes, beside - 0.9 * CORRIDOR_MOVES[2], beside - 0.2 * CORRIDOR_MOVES[2], style.BLUE)
    axes.text(-0.8, 0.17, "came in", color=style.BLUE, rotation=30, **CENTRED)
    axes.text(0.2, 0.12, "stay, c")
    axes.plot(0, 0, **SITES["p"])
    axes.update_datalim([(-1.35, -1), (1.35, 1.4)])


def _arrow(axes: Axes, tail: ArrayLike, head: ArrayLike, colour: str) -> None:
    look = {"arrowstyle": "-|>", "color": colour, "shrinkA": 0, "shrinkB": 0, "linewidth": 1.2}
    axes.annotate("", tuple(np.ravel(head)), tuple(np.ravel(tail)), arrowprops=look)
