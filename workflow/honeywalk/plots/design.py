"""The map of capture times, and the power to tell the strategies apart."""

import numpy as np
import pandas as pd
from matplotlib.collections import PolyCollection
from matplotlib.colors import LogNorm, Normalize

from honeywalk.design.setting import POWER, Design
from honeywalk.plots.parts import Paths, draw_maze, maze_height, plain_log_ticks
from honeywalk.plots.style import BLUE, GREY, ORANGE, WIDTH, figure, say_empty
from honeywalk.study.maze import Maze

METHODS = {"likelihood": ("likelihood", BLUE), "wilcoxon": ("Wilcoxon on L2", ORANGE)}


def draw_map(table: pd.DataFrame, maze: Maze, design: Design, paths: Paths) -> None:
    roles = list(table["role"].unique())
    with figure(
        paths, len(roles) * (maze_height(maze, WIDTH / 2.1) + 0.2) + 0.8, footnote=design.caveats
    ) as page:
        if not roles:
            return say_empty(page, "The map needs a closed hexagon, and a role with turning probabilities.")
        corners = maze.arena.xy[maze.arena.hexagons]
        around = corners - corners.mean(axis=1, keepdims=True)
        corners = np.take_along_axis(
            corners, np.arctan2(around[..., 1], around[..., 0]).argsort()[..., None], axis=1
        )
        # On a torus, some hexagons wrap round the edge.
        whole = np.abs(around).max(axis=(1, 2)) < (
            2 * maze.arena.corridor_mm if maze.arena.periodic else np.inf
        )
        table = table.assign(mode=table["mode_s"].replace(np.inf, np.nan) / design.clock.per_long)
        modes = table["mode"].dropna().tolist() or [1]
        shown = (
            (
                "mode",
                f"Modal capture time ({design.clock.long})",
                LogNorm(min(modes), 1.001 * max(modes)),
                "viridis_r",
            ),
            (
                "p_found",
                "Chance of a find within the trial",
                Normalize(min(table["p_found"].min(), 0.99), 1),
                "cividis",
            ),
        )
        panels = page.subplots(len(roles), 2, squeeze=False)
        for column, (key, label, scale, colours) in zip(panels.T, shown, strict=True):
            for axes, role in zip(column, roles, strict=True):
                values = table.loc[table["role"] == role, key].to_numpy()[whole]
                cells = PolyCollection(list(corners[whole]), array=values, norm=scale, cmap=colours, zorder=0)
                axes.add_collection(cells)
                draw_maze(axes, maze, zorder=1)
                axes.set_title(f"{role.capitalize()}s")
            if table[key].notna().any():
                bar = page.colorbar(cells, ax=column, label=label, location="bottom", shrink=0.8)
                if key == "mode":
                    plain_log_ticks(bar.ax.xaxis)


def draw_power(table: pd.DataFrame, needed: pd.DataFrame, design: Design, paths: Paths) -> None:
    about = f"{design.n_studies:,} simulated studies for each point, with {'s then '.join(design.roles)}s."
    with figure(paths, 3.1, footnote=f"{about} {design.caveats}") as page:
        if table.empty:
            return say_empty(
                page, "This needs an experiment with two patches, and a walker for each role of the design."
            )
        panels = page.subplots(1, 2, sharey=True)
        for axes, (truth, of_truth) in zip(panels, table.groupby("true_strategy"), strict=True):
            verdicts = []
            for method, (name, colour) in METHODS.items():
                curve = of_truth[of_truth["method"] == method]
                axes.plot(curve["n_trials"], curve["power"], color=colour, label=f"{name}: picks the truth")
                axes.plot(
                    curve["n_trials"], curve["p_wrong"], ":", color=colour, label=f"{name}: picks the other"
                )
                n = needed.set_index(["true_strategy", "method"]).loc[(truth, method), "n_trials"]
                verdicts.append(
                    f"{name.split()[0]} {f'over {of_truth.n_trials.max()}' if np.isnan(n) else f'{n:.0f}'}"
                )
            axes.axhline(POWER, color=GREY, lw=0.6, ls="--")
            axes.set_title(
                f"Truth: {str(truth).replace('_', ' ')}\nTrials needed: {', '.join(verdicts)}",
                fontsize=8,
            )
            axes.set(xscale="log", xlabel="Trials", ylim=(-0.02, 1.02))
            plain_log_ticks(axes.xaxis)
        panels[0].set_ylabel("Share of simulated studies")
        page.legend(*axes.get_legend_handles_labels(), loc="outside upper center", ncols=2)
