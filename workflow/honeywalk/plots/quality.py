"""One experiment's samples on the maze, and its ants over time."""

import numpy as np

from honeywalk.plots.parts import MINUTE, Paths, draw_maze, maze_height, shortened
from honeywalk.plots.style import BLUE, GREY, VERMILION, figure
from honeywalk.results import read_column
from honeywalk.sources import Sources


def draw(sources: Sources, paths: Paths) -> None:
    maze, (quality,) = sources.maze, sources.jsons("qualities")
    x, y, on_maze = (
        read_column(sources.paths["overlays"][0], column) for column in ("x_mm", "y_mm", "on_maze")
    )
    # One wild sample must not shrink the maze to a dot, so far ones are drawn at the edge.
    margin = 0.25 * np.ptp(maze.arena.xy, axis=0).max() + maze.arena.corridor_mm
    xy = np.clip(
        np.column_stack([x, y]), maze.arena.xy.min(axis=0) - margin, maze.arena.xy.max(axis=0) + margin
    )
    with figure(paths, min(maze_height(maze, 4.4), 3.2) + 0.4, footnote=sources.caveats()) as page:
        overlay, presence = page.subplots(1, 2, width_ratios=[2, 1])
        draw_maze(overlay, maze, GREY, zorder=1)
        overlay.plot(*xy[on_maze > 0].T, ".", color=BLUE, ms=1.5, mew=0, alpha=0.6, rasterized=True, zorder=2)
        overlay.plot(*xy[on_maze == 0].T, "x", color=VERMILION, ms=3, rasterized=True)
        off = quality["measures"]["n_off_maze"]
        overlay.set_title(f"Experiment {shortened(quality['experiment'])}: {off:,} samples off the maze (×)")
        if quality["presence"]["ants"]:
            presence.stairs(
                quality["presence"]["ants"], np.array(quality["presence"]["edges_s"]) / MINUTE, fill=True
            )
        else:
            presence.text(0.5, 0.5, "no ant", ha="center", color=GREY)
        presence.set(xlabel="Time in the video (min)", ylabel="Ants present")
        presence.locator_params(axis="x", nbins=4)
