"""One experiment's samples and path on the maze, and its ants over time."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection

from honeywalk.model.study_results import StudyResults
from honeywalk.names import count
from honeywalk.plots.parts import MINUTE, Paths, draw_maze, maze_height, shortened
from honeywalk.plots.style import BLUE, GREY, ORANGE, PURPLE, VERMILION, figure
from honeywalk.results import read_column
from honeywalk.tracks.display import BREAK, ENDS, UNMATCHED, WALKED


def draw(results: StudyResults, paths: Paths, ants_out: dict[str, list[float]]) -> None:
    maze, (quality,) = results.maze.starting_at(results.settings.get("nest")), results.jsons("qualities")
    measures = quality["measures"]
    x, y, on_maze = (
        read_column(results.paths["overlays"][0], column) for column in ("x_mm", "y_mm", "on_maze")
    )
    # One wild sample must not shrink the maze to a dot, so far ones are drawn at the edge.
    margin = 0.25 * np.ptp(maze.arena.xy, axis=0).max() + maze.arena.corridor_mm
    xy = np.clip(
        np.column_stack([x, y]), maze.arena.xy.min(axis=0) - margin, maze.arena.xy.max(axis=0) + margin
    )
    with figure(
        paths, min(maze_height(maze, 4.6), 4.4) + 0.8, footnote=results.caveats(), for_print=False
    ) as page:
        overlay, presence = page.subplots(1, 2, width_ratios=[2.3, 1])
        draw_maze(overlay, maze, GREY, zorder=1, nest="start" if results.one_role else "nest")
        overlay.plot(*xy[on_maze > 0].T, ".", color=BLUE, ms=1.5, mew=0, alpha=0.6, rasterized=True, zorder=2)
        overlay.plot([], [], ".", color=BLUE, label="samples")
        _draw_path(overlay, results.paths["paths"][0], measures)
        if off := measures["n_off_maze"]:
            label = f"off the maze ({off:,})"
            overlay.plot(*xy[on_maze == 0].T, "x", color="black", ms=3, rasterized=True, label=label)
        overlay.set_title(f"Experiment {shortened(quality['experiment'])}")
        page.legend(
            *overlay.get_legend_handles_labels(), loc="outside upper center", ncols=6, columnspacing=1
        )
        presence.set_box_aspect(0.9)
        if ants_out["ants"]:
            presence.stairs(ants_out["ants"], np.array(ants_out["edges_s"]) / MINUTE, fill=True)
        else:
            presence.text(0.5, 0.5, f"no {results.animal}", ha="center", color=GREY)
        presence.set(xlabel="Time in the video (min)", ylabel=f"{results.animal.capitalize()}s present")
        presence.locator_params(axis="x", nbins=4)


def _draw_path(axes: Axes, file: str, measures: dict[str, int]) -> None:
    """Draw the path along the corridors, wider where it was walked more often."""
    *ends, kind, n = (read_column(file, name) for name in (*ENDS, "kind", "n"))
    lines, walked = np.column_stack(ends).astype(float).reshape(-1, 2, 2), kind == WALKED
    widths = 1.5 + 2.5 * np.sqrt(n[walked] / n.max(initial=1))
    axes.add_collection(
        LineCollection(list(lines[walked]), colors=ORANGE, linewidths=widths, capstyle="round", zorder=1.5)
    )
    axes.plot([], [], color=ORANGE, lw=2.5, label=f"path ({count(measures['n_visits'], 'visit')})")
    broken = np.pad(lines[kind == BREAK], ((0, 0), (0, 1), (0, 0)), constant_values=np.nan).reshape(-1, 2)
    label = f"breaks ({measures['n_breaks']:,})"
    axes.plot(*broken.T, "o-", color=VERMILION, lw=0.9, ms=3.5, mfc="none", zorder=4, label=label)
    if measures["n_unmatched"]:
        label = f"unmatched ({measures['n_unmatched']:,})"
        axes.plot(*lines[kind == UNMATCHED, 0].T, "+", color=PURPLE, ms=3, zorder=3, label=label)
