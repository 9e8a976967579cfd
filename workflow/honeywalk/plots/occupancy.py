"""Where the animals were in each phase: in all trials together, and in the first few alone."""

from collections import defaultdict

import numpy as np
from matplotlib.cm import ScalarMappable
from matplotlib.colors import LogNorm

from honeywalk.arrays import FloatArray
from honeywalk.model.study_results import StudyResults
from honeywalk.names import PHASES, UNSPLIT
from honeywalk.plots.parts import Paths, draw_maze, maze_height, plain_log_ticks, shortened
from honeywalk.plots.style import VERMILION, WIDTH, figure, say_empty

MOST_ALONE = 2
# The colours span this ratio of shares at most.
WIDEST_RATIO = 1000


def draw(results: StudyResults, paths: Paths) -> None:
    maze, arena = results.maze, results.maze.arena
    rows, numbers = results.occupancy, {name: i for i, name in enumerate(arena.names)}
    names = list(dict.fromkeys(row.experiment for row in rows))
    food = {t.name: [j for patch in t.patches for j in patch.junctions] for t in results.trials}
    # None stands for all trials together. Without food, single trials would add little to it.
    alone = [name for name in names if name in food][:MOST_ALONE]
    shown: list[str | None] = [*names] if len(names) == 1 else [None, *alone]
    spent: dict[tuple[str | None, str], FloatArray] = defaultdict(lambda: np.zeros(arena.n_junctions))
    for row in rows:
        for name in {None, row.experiment}.intersection(shown):
            spent[name, row.phase][numbers[row.junction]] += row.ant_s
    phases = [phase for phase in (*PHASES, UNSPLIT) if any(key[1] == phase for key in spent)]
    notes = [results.caveats(about_n=False), f"Rings mark {results.words.the_food}." if alone else ""]
    if 0 < len(alone) < len(names):
        notes.append(f"{len(alone)} of {len(names):,} trials are shown alone; occupancy.csv has all.")
    width = WIDTH if len(phases) > 1 else 4.2
    across = (width - 0.9) / max(len(phases), 1)
    height = len(shown) * (maze_height(maze, across) + 0.3)
    with figure(paths, height, width, " ".join(filter(None, notes))) as page:
        if not rows:
            return say_empty(page, "No animal was tracked within a trial.")
        shares = {key: 100 * time_s / time_s.sum() for key, time_s in spent.items()}
        every = np.concatenate([share[share > 0] for share in shares.values()])
        scale = LogNorm(np.clip(every.min(), every.max() / WIDEST_RATIO, every.max() / 10), every.max())
        dot = min(72 * across * arena.corridor_mm / np.ptp(arena.xy, axis=0).max(), 9) ** 2
        panels = page.subplots(len(shown), len(phases), squeeze=False)
        for name, line in zip(shown, panels, strict=True):
            for phase, axes in zip(phases, line, strict=True):
                draw_maze(axes, maze, nests=results.nests, nest=results.words.nest)
                whose = f"All {len(names):,} trials" if name is None else shortened(name, 16)
                axes.set_title(f"{whose}: {phase if (name, phase) in shares else f'no {phase}'}")
                share = shares.get((name, phase), np.zeros(arena.n_junctions))
                axes.scatter(
                    *arena.xy[share > 0].T, dot, share[share > 0], norm=scale, cmap="viridis_r", lw=0
                )
                rings = arena.xy[food.get(name or "", [])].T
                axes.scatter(*rings, 1.8 * dot, facecolors="none", edgecolors=VERMILION, lw=0.7)
        label = f"Share of the phase's {'visits' if results.clock.in_moves else 'time'} (%)"
        bar = page.colorbar(
            ScalarMappable(scale, "viridis_r"), ax=panels, label=label, shrink=0.8 / len(shown) ** 0.5
        )
        plain_log_ticks(bar.ax.yaxis)
