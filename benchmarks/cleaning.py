"""What each kind of cleaning does to b and c, on simulated tracks with each kind of noise."""

import warnings

import numpy as np
import pandas as pd

from honeywalk.lattice.arena import Arena
from honeywalk.names import COUNTS
from honeywalk.study.maze import Coordinates, Maze
from honeywalk.study.settings import project_settings
from honeywalk.tracks.process import process_tracks
from honeywalk.walk.sampling import random_path
from honeywalk.walk.walker import PUBLISHED

ARENA = Arena.rectangle(22, 12)
N_STEPS, FPS = 600, 2
CLEANINGS = {
    "none": {},
    "hysteresis: 0.2": {"hysteresis": 0.2},
    "min_track_s: 10": {"min_track_s": 10},
    "max_speed_mm_s: 100": {"max_speed_mm_s": 100},
}


def gliding(ant: int, rng: np.random.Generator) -> pd.DataFrame:
    """A scout that spends its waits walking slowly, and so passes each corridor's middle just as it moves."""
    path = random_path(ARENA, PUBLISHED["scout"], rng.integers(ARENA.n_junctions), N_STEPS, rng)
    moves = np.flatnonzero(np.diff(path))
    crossings = np.concatenate([[0], moves + 0.5, [N_STEPS]])
    times = np.concatenate([moves + 0.5, (crossings[1:] + crossings[:-1]) / 2])
    places = np.vstack(
        [(ARENA.xy[path[moves]] + ARENA.xy[path[moves + 1]]) / 2, ARENA.xy[path[[*moves, -1]]]]
    )
    order, time_s = np.argsort(times), np.arange(FPS * N_STEPS + 1) / FPS
    x, y = (np.interp(time_s, times[order], axis[order]) for axis in places.T)
    return pd.DataFrame({"ant": ant, "time_s": time_s, "x": x, "y": y})


def noisy_tracks(rng: np.random.Generator, n_tracks: int = 1000) -> dict[str, pd.DataFrame]:
    clean = pd.concat([gliding(ant, rng) for ant in range(n_tracks)], ignore_index=True)
    n, n_false, n_frames = len(clean), 30 * n_tracks, 8 * FPS

    def moved(table: pd.DataFrame, by: np.ndarray) -> pd.DataFrame:
        return table.assign(x=table["x"] + by[:, 0], y=table["y"] + by[:, 1])

    angle = rng.uniform(0, 2 * np.pi, n)
    glitches = 80 * (rng.random((n, 1)) < 0.02) * np.column_stack([np.cos(angle), np.sin(angle)])
    x, y = np.repeat(
        rng.uniform(ARENA.xy.min(axis=0), ARENA.xy.max(axis=0), (n_false, 2)), n_frames, axis=0
    ).T
    ant, frame = np.divmod(np.arange(len(x)), n_frames)
    specks = pd.DataFrame({"ant": n_tracks + ant, "time_s": frame / FPS, "x": x, "y": y})
    return {
        "none": clean,
        "5 mm of jitter": moved(clean, rng.normal(0, 5, (n, 2))),
        "false tracks of 8 s": pd.concat([clean, moved(specks, rng.normal(0, 8, (len(x), 2)))]),
        "80 mm glitches in 2% of frames": moved(clean, glitches),
    }


def main() -> None:
    maze = Maze(ARENA, 0, Coordinates())
    files: list[dict[str, object]] = [{"path": "simulated", "dropped": {}, "unit": None}]
    print(f"b / c. The truth is {PUBLISHED['scout'].b:.4f} / {PUBLISHED['scout'].c:.4f}.")
    print(f"{'noise':32}", *(f"{name:21}" for name in CLEANINGS))
    for noise, table in noisy_tracks(np.random.default_rng(1)).items():
        cells = []
        for cleaning in CLEANINGS.values():
            with warnings.catch_warnings(action="ignore"):
                tracks = process_tracks(table, maze, project_settings({"cleaning": cleaning}), files).tracks
            _, _, b, c = tracks[COUNTS].sum() / tracks[COUNTS].to_numpy().sum()
            cells.append(f"{b:.4f} / {c:.4f}".ljust(21))
        print(f"{noise:32}", *cells)


if __name__ == "__main__":
    main()
