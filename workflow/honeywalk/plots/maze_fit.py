"""A fitted honeycomb over the tracks, in the tracks' own coordinates."""

from pathlib import Path

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection

from honeywalk.lattice.honeycomb import FittedMaze, Points
from honeywalk.plots.style import BLUE, VERMILION, figure

MOST_SAMPLES = 60_000
MOST_NAMED = 1500


def draw(path: Path, points: Points, maze: FittedMaze | None, title: str, y_down: bool) -> None:
    """Draw the maze over the tracks.

    Without a `maze`, only the tracks are drawn, on axes from which to read a corridor's length.
    """
    points = points[:: 1 + len(points) // MOST_SAMPLES]
    xy = np.column_stack([points.real, points.imag])
    # One wild sample must not shrink the rest to a dot.
    low, high = np.quantile(xy, [0.002, 0.998], axis=0)
    if maze:
        junctions = np.column_stack([maze.points.real, maze.points.imag])
        low, high = np.minimum(low, junctions.min(axis=0)), np.maximum(high, junctions.max(axis=0))
    pad = 0.05 * (high - low).max() or 1.0
    low, high = low - pad, high + pad
    width = 14.0 if maze and len(maze.points) > 200 else 9.0
    height = np.clip(width * (high - low)[1] / (high - low)[0], 2, 1.2 * width) + 0.9
    with figure([path], height, width) as page:
        axes = page.subplots()
        axes.plot(*xy.T, ".", color=BLUE, ms=2, mew=0, alpha=0.5, zorder=1)
        if maze:
            _draw_maze(axes, maze, junctions)
            page.legend(loc="outside lower center", ncols=2)
        else:
            axes.locator_params(nbins=20)
            axes.grid(lw=0.3)
        axes.set(xlim=(low[0], high[0]), ylim=(low[1], high[1]), title=title, aspect="equal")
        axes.set(xlabel="x, in the tracks' unit", ylabel=f"y, drawn {'down' if y_down else 'up'}")
        axes.yaxis.set_inverted(y_down)


def _draw_maze(axes: Axes, maze: FittedMaze, junctions: np.ndarray) -> None:
    axes.add_collection(LineCollection(list(junctions[maze.corridors]), colors="black", linewidths=0.6))
    for rows, face, label in ((maze.walked, VERMILION, "walked"), (~maze.walked, "white", "never walked")):
        if rows.any():
            axes.plot(*junctions[rows].T, "o", ms=4, mec=VERMILION, mfc=face, label=f"junction, {label}")
    box = {"boxstyle": "square,pad=0.1", "fc": "white", "ec": "none", "alpha": 0.8}
    size = 8 if len(junctions) <= 200 else 5
    for name, point in enumerate(junctions if len(junctions) <= MOST_NAMED else [], start=1):
        text = axes.annotate(str(name), point, (4, 3), textcoords="offset points", fontsize=size, bbox=box)
        text.set_in_layout(False)
