"""Mazes, tracks and studies made for tests."""

from pathlib import Path

import numpy as np
import pandas as pd

from honeywalk.lattice.arena import Arena
from honeywalk.model.searches import Model
from honeywalk.study.maze import Coordinates, Maze
from honeywalk.study.settings import project_settings
from honeywalk.tracks.process import process_tracks
from honeywalk.walk.walker import PUBLISHED

ROOT = Path(__file__).resolve().parents[1]
SMALL = "arena: {kind: rectangle, columns: 6, rows: 4}\nnest: [303, 0]\n"
GIVEN = """walkers:
  scout: {r: 0.1039, l: 0.1008, b: 0.0358, c: 0.7595}
  recruit: {r: 0.0818, l: 0.0821, b: 0.0539, c: 0.7822}
"""


def small_maze(columns=6, rows=4):
    arena = Arena.rectangle(columns, rows)
    return Maze(arena, arena.nearest((303, 0)), Coordinates())


def small_model(rho=0.82, **walkers):
    return Model(small_maze(), PUBLISHED | walkers, rho, 1.0)


def geometric_walks(arena, chances, n_walks, n_steps, rng, start=None):
    """Junctions visited, a row per walk. Right and left come from cross products, not from port numbers."""
    ends, heading = np.full((arena.n_junctions, 3), -1), np.zeros((arena.n_junctions, 3, 2))
    for junction in range(arena.n_junctions):
        near = [b if a == junction else a for a, b in arena.corridors if junction in (a, b)]
        first = np.arctan2(*(arena.xy[near[0]] - arena.xy[junction])[::-1])
        for way, angle in enumerate(first + rng.permutation(3) * 2 * np.pi / 3):
            heading[junction, way] = np.cos(angle), np.sin(angle)
            for other in near:
                if np.dot(arena.xy[other] - arena.xy[junction], heading[junction, way]) > 0:
                    ends[junction, way] = other
    here = rng.integers(arena.n_junctions, size=n_walks) if start is None else np.full(n_walks, start)
    facing, path = -heading[here, rng.integers(3, size=n_walks)], [here]
    for _ in range(n_steps):
        move = rng.choice(4, n_walks, p=chances)
        leftward = facing[:, None, 0] * heading[here, :, 1] - facing[:, None, 1] * heading[here, :, 0]
        way = np.choose(
            np.minimum(move, 2), [leftward.argmin(1), leftward.argmax(1), abs(leftward).argmin(1)]
        )
        wall, stays = ends[here, way] < 0, move == 3
        facing = np.where(stays[:, None], facing, heading[here, way] * np.where(wall, -1, 1)[:, None])
        here = np.where(stays | wall, here, ends[here, way])
        path.append(here)
    return np.column_stack(path)


def filmed(arena, walks, rng=None, noise_mm=0.0):
    """A plain track table with a sample each second."""
    n_walks, n_times = np.shape(walks)
    xy = arena.xy[np.ravel(walks)]
    xy = xy + rng.normal(0, noise_mm, xy.shape) if noise_mm else xy
    ant, time_s = np.repeat(np.arange(n_walks), n_times), np.tile(np.arange(n_times, dtype=float), n_walks)
    return pd.DataFrame({"ant": ant, "time_s": time_s, "x": xy[:, 0], "y": xy[:, 1]})


def processed(table, maze, calibration=None, **settings):
    files = [{"path": "made.csv", "dropped": {}, "unit": None}]
    return process_tracks(table, maze, project_settings(settings), files, calibration)


def write_study(folder, settings=SMALL + GIVEN, **tables):
    folder.mkdir(parents=True, exist_ok=True)
    (folder / "study.yaml").write_text(settings, encoding="utf-8")
    for name, text in ({"experiments": "experiment\n1\n"} | tables).items():
        (folder / f"{name}.csv").write_text(text, encoding="utf-8")
    return folder
