"""Each role's tracks on the maze, coloured by time."""

import numpy as np
import pandas as pd
from matplotlib.collections import LineCollection
from matplotlib.colors import Normalize
from matplotlib.patches import Circle

from honeywalk.arrays import FloatArray
from honeywalk.model.study_results import StudyResults
from honeywalk.names import count
from honeywalk.plots.parts import Paths, draw_maze, maze_height
from honeywalk.plots.style import VERMILION, WIDTH, figure
from honeywalk.results import parts_of, read_parquet

MOST_EXPERIMENTS = 9
MOST_SAMPLES = 40_000
# Lines between the steps of an ant that stands still cost time and show nothing.
LEAST_CORRIDORS = 0.1


def draw(results: StudyResults, paths: Paths) -> None:
    maze, roles = results.maze, read_parquet(results.paths["roles"][0])
    files = dict(
        zip(
            results.settings["experiments"][:MOST_EXPERIMENTS], parts_of(results.paths["steps"]), strict=False
        )
    )
    clock = results.clock
    per_step = results.settings["time_step_s"] / clock.per_long
    chosen = _choose(roles[roles["experiment"].isin(files)])
    parts: dict[str, list[FloatArray]] = {role: [np.empty((0, 2, 3))] for role in results.roles}
    for name, tracks in chosen.groupby("experiment"):
        steps = files[name].frame(["track", "step", "x_mm", "y_mm"])
        for role, of_role in tracks.groupby("role"):
            lines = _lines(steps[steps["track"].isin(of_role["track"])], per_step)
            lengths = np.hypot(*(lines[:, 1, :2] - lines[:, 0, :2]).T)
            parts[role].append(lines[lengths > LEAST_CORRIDORS * maze.arena.corridor_mm][:MOST_SAMPLES])
    segments = {role: np.concatenate(pieces) for role, pieces in parts.items()}
    times = np.concatenate([moves[:, 0, 2] for moves in segments.values()])
    scale = Normalize(*((times.min(), times.max()) if len(times) else (0, 1)))
    radius_mm = results.settings["scout_distance_mm"]
    footnote = results.caveats()
    if radius_mm:
        circle = (
            "The circle lies {:g} cm from the nest."
            if len(results.nests) == 1
            else "Circles lie {:g} cm from each start."
        )
        footnote += f" {circle.format(radius_mm / 10)}"
    if len(chosen) < len(roles):
        footnote += " Tracks are drawn at random, up to a limit."
    present = [role for role in results.roles if (roles["role"] == role).any()] or results.roles[:1]
    width, across = (5.2, 4.2) if len(present) == 1 else (WIDTH, WIDTH / 2.3)
    with figure(paths, maze_height(maze, across) + 0.5, width, footnote.strip()) as page:
        (panels,) = page.subplots(1, len(present), sharex=True, sharey=True, squeeze=False)
        for axes, role in zip(panels, present, strict=True):
            draw_maze(axes, maze, nests=results.nests, nest=results.words.nest)
            moves = segments[role][np.argsort(segments[role][:, 0, 2])]
            lines_drawn = LineCollection(
                list(moves[..., :2]),
                array=moves[:, 0, 2],
                norm=scale,
                cmap="viridis",
                lw=0.6,
                rasterized=True,
            )
            axes.add_collection(lines_drawn)
            for centre in maze.arena.xy[results.nests] if radius_mm else ():
                axes.add_artist(Circle(centre, radius_mm, fill=False, color=VERMILION, ls="--", zorder=4))
            shown, total = ((table["role"] == role).sum() for table in (chosen, roles))
            some = f"{shown:,} of " if shown < total else ""
            whose = "" if results.one_role else f"{role.capitalize()}s: "
            axes.set_title(f"{whose}{some}{count(total, 'track')}")
        label = "Moves made" if clock.in_moves else "Time in the video (min)"
        page.colorbar(lines_drawn, ax=panels, label=label, shrink=0.8)


def _choose(tracks: pd.DataFrame) -> pd.DataFrame:
    """Choose whole tracks at random, with a fixed seed, until each role has enough samples."""
    tracks = tracks.sample(frac=1, random_state=0)
    before = tracks.groupby("role")["n_samples"].cumsum() - tracks["n_samples"]
    return tracks[before < MOST_SAMPLES]


def _lines(steps: pd.DataFrame, per_step: float) -> FloatArray:
    """Give x, y and time at both ends of each move between successive steps."""
    points = np.column_stack([steps["x_mm"], steps["y_mm"], steps["step"] * per_step])
    joined = (np.diff(steps["track"]) == 0) & (np.diff(steps["step"]) == 1)
    return np.stack([points[:-1], points[1:]], axis=1)[joined]
