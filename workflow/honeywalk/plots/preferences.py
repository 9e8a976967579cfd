"""A map of the fitted walk: which way animals lean at each junction, and how long they stay."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import LogNorm

from honeywalk.model.study_results import StudyResults
from honeywalk.names import ALL
from honeywalk.plots.parts import Paths, draw_maze, maze_height, plain_log_ticks
from honeywalk.plots.style import VERMILION, WIDTH, figure, say_empty
from honeywalk.tables import CorridorPreference

# A corridor gets an arrow if its chance is this far above an even share.
LEAST_LEAN = 0.01


def draw(results: StudyResults, paths: Paths) -> None:
    rows = [row for row in results.walk_preferences if row.role == ALL]
    terms = [row.terms for row in results.walk_scores if row.role == ALL and row.chosen]
    note = (
        f" The walk of all tracks ({terms[0].replace('+', ', ')}), averaged over the ways of arriving. A "
        "hollow "
        "junction was never visited, so it has only what the walk says of junctions like it."
    )
    height = min(maze_height(results.maze, WIDTH - 1), 5.6) + 0.5
    with figure(paths, height, footnote=(results.caveats() + (note if rows else "")).strip()) as page:
        if rows:
            _map(page.subplots(), results, rows)
        else:
            say_empty(page, "No move was seen, so there is no fitted walk.")


def _map(axes: Axes, results: StudyResults, rows: list[CorridorPreference]) -> None:
    arena = results.maze.arena
    # The rows are in the order of the maze's ports.
    here, port = np.nonzero(arena.neighbours >= 0)
    chance, wait_s, n_visits = np.array([(row.chance, row.mean_wait_s, row.n_visits) for row in rows]).T
    draw_maze(axes, results.maze, nest=results.words.nest)
    lean, along = chance - 1 / arena.degree[here], arena.xy[arena.neighbours[here, port]] - arena.xy[here]
    size = float(np.clip(4000 / arena.n_junctions, 5, 36))
    if (shown := lean > LEAST_LEAN).any():
        lengths = np.hypot(*along[shown].T)
        reach = np.minimum(lengths, arena.corridor_mm) * (0.25 + 0.6 * lean[shown] / lean.max())
        arrows = along[shown] * (reach / lengths)[:, None]
        style = {"angles": "xy", "scale_units": "xy", "scale": 1, "width": 0.0007 * size**0.5, "zorder": 2}
        axes.quiver(
            *arena.xy[here[shown]].T,
            *arrows.T,
            color=VERMILION,
            headwidth=3.5,
            headlength=3.5,
            headaxislength=3,
            **style,
        )
        axes.plot(
            [],
            [],
            ">",
            color=VERMILION,
            label=f"preferred way (longest: {lean.max():.0%} more of the choices than an even share)",
        )
    junctions, first = np.unique(here, return_index=True)
    x, y = arena.xy[junctions].T
    seen, mean_s = n_visits[first] > 0, np.bincount(here, chance * wait_s)[junctions]
    axes.scatter(x[~seen], y[~seen], size, "white", edgecolors="#999999", linewidths=0.4, zorder=3)
    if results.clock.in_moves:
        axes.scatter(x[seen], y[seen], size, "#444444", linewidths=0, zorder=3)
    else:
        scale = LogNorm(mean_s[seen].min() / 1.1, mean_s[seen].max() * 1.1)
        dots = axes.scatter(x[seen], y[seen], size, mean_s[seen], norm=scale, linewidths=0, zorder=3)
        plain_log_ticks(axes.figure.colorbar(dots, label="Mean length of a visit (s)", shrink=0.6).ax.yaxis)
    axes.figure.legend(loc="outside upper center", ncols=2)
