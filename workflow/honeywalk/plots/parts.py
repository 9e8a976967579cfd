"""Pieces that several figures share: the maze itself, and axes in minutes."""

import math
from collections.abc import Iterable, Sequence
from pathlib import Path

import numpy as np
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.collections import LineCollection
from matplotlib.ticker import FuncFormatter, LogLocator, NullLocator

from honeywalk.model.study_results import StudyResults
from honeywalk.model.trial import lacking
from honeywalk.names import VARIANTS, count, variant_name
from honeywalk.plots.style import BLUE, ORANGE, PALE, SKY, VERMILION
from honeywalk.study.maze import Maze

Paths = Iterable[str | Path]
MINUTE = 60.0
# A variant's colour tells its roles, and its line its strategy.
_PAIR_COLOURS = (BLUE, SKY, VERMILION, ORANGE)
VARIANT_COLOURS = dict(zip(VARIANTS, _PAIR_COLOURS * 2, strict=True))
VARIANT_LABELS = {variant: variant_name(*variant) for variant in VARIANTS}
STRATEGY_LINES = {"nest_to_patch": "-", "patch_to_patch": "--"}


def left_out(results: StudyResults, n_captures: int, of: str = "") -> str:
    """Say how many experiments a figure leaves out because they have fewer than `n_captures`.

    The sentence is for a footnote, and begins with a space. It is empty if none is left out.
    """
    n = len(lacking(results.trials, n_captures))
    if not n:
        return ""
    which = "no capture" if n_captures == 1 else "no second capture"
    return f" Left out{of}: {n} of {count(len(results.trials), 'experiment')}, with {which}."


def maze_height(maze: Maze, width: float) -> float:
    """The height in inches that suits the maze at this width."""
    across, up = np.ptp(maze.arena.xy, axis=0) + 3 * maze.arena.corridor_mm
    return float(np.clip(width * up / across, 1.5, 1.1 * width))


def draw_maze(
    axes: Axes,
    maze: Maze,
    colour: str = PALE,
    zorder: float = 0,
    nests: Sequence[int] = (),
    nest: str = "nest",
) -> None:
    """Draw the corridors, the nest or `nests`, and a scale bar, with y up as seen from above.

    `nest` is the study's word for it.
    """
    arena = maze.arena
    ends = arena.xy[arena.corridors]
    if arena.periodic:
        ends = ends[np.hypot(*(ends[:, 0] - ends[:, 1]).T) < 1.5 * arena.corridor_mm]
    axes.add_collection(LineCollection(list(ends), colors=colour, linewidths=0.8, zorder=zorder))
    starts, label = arena.xy[list(nests) or [maze.nest]], "the trials' starts" if len(nests) > 1 else nest
    if nests or maze.has_nest:
        axes.plot(*starts.T, "*", color="black", mec="white", mew=0.5, ms=11, label=label, zorder=5)
    (left, bottom), across = arena.xy.min(axis=0), max(np.ptp(arena.xy[:, 0]), arena.corridor_mm)
    power = 10 ** math.floor(math.log10(across / 5))
    bar_mm = max(step * power for step in (1, 2, 5) if step * power <= across / 4.9)
    bottom -= max(arena.corridor_mm / 2, across / 40)
    axes.plot([left, left + bar_mm], [bottom, bottom], color="black", lw=1.5, solid_capstyle="butt")
    axes.annotate(
        f"{bar_mm / 10:g} cm",
        (left + bar_mm / 2, bottom),
        (0, -3),
        textcoords="offset points",
        ha="center",
        va="top",
        fontsize=7,
    )
    axes.margins(0.03, 0.06)
    axes.set_aspect("equal")
    axes.set_axis_off()


def plain_log_ticks(axis: Axis, few: bool = False) -> None:
    """Label a logarithmic axis 1, 2, 5, 10 and so on, with fewer ticks if it is long or `few` is set."""
    low, high = axis.get_view_interval()
    if few:
        high *= high / low
    subs = (
        (1, 2, 3, 5, 7)
        if high < 8 * low
        else (1, 2, 5)
        if high < 60 * low
        else (1, 3)
        if high < 2000 * low
        else (1,)
    )
    axis.set_major_locator(LogLocator(subs=subs, numticks=12))
    axis.set_major_formatter(FuncFormatter(lambda value, _: f"{value:g}"))
    axis.set_minor_locator(NullLocator())


def shortened(name: str, most: int = 24) -> str:
    return name if len(name) <= most else f"{name[: most // 2 - 1]}…{name[-most // 2 :]}"
