"""What a camera and a tracker make of simulated walks: noise, lost frames and broken identities."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa
from pyarrow import csv

from honeywalk.simulate.foraging import Walk
from honeywalk.study.maze import Maze

FRAMES_PER_STEP = 2
LABORATORY_COLUMNS = ["N_ind", "Frame", "Xmm", "Ymm", "Crossings", "Time_sec", "node"]


def film(
    walks: Sequence[Walk],
    maze: Maze,
    truth: dict[str, Any],
    first_step: int,
    step_s: float,
    rng: np.random.Generator,
) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Rows in the laboratory's layout, in the study's coordinates, and the true role of each id."""
    frame_s, parts = step_s / FRAMES_PER_STEP, []
    roles: list[str] = []
    for walk in walks:
        n_frames = FRAMES_PER_STEP * (len(walk.junctions) - 1) + 1
        step = np.arange(n_frames) / FRAMES_PER_STEP
        xy = np.column_stack(
            [
                np.interp(step, np.arange(len(walk.junctions)), axis)
                for axis in maze.arena.xy[walk.junctions].T
            ]
        )
        xy = maze.coordinates.from_mm(xy + rng.normal(0, truth["noise_mm"], xy.shape))
        xy[rng.random(n_frames) < truth["lost_frames"]] = np.nan
        fragment = np.cumsum(rng.random(n_frames) < frame_s / truth["mean_fragment_s"])
        fragment -= fragment[0]
        frame = FRAMES_PER_STEP * (first_step + walk.first_step) + np.arange(n_frames)
        node = walk.junctions[step.astype(int)]
        parts.append(
            np.column_stack([len(roles) + 1 + fragment, frame, xy, 0 * frame, frame * frame_s, node])
        )
        roles += [walk.role] * (fragment[-1] + 1)
    decimals = max(0, 2 + round(np.log10(maze.coordinates.mm_per_unit)))
    rows = pd.DataFrame(
        np.vstack([np.empty((0, len(LABORATORY_COLUMNS))), *parts]), columns=LABORATORY_COLUMNS
    )
    rows = rows.round({"Xmm": decimals, "Ymm": decimals, "Time_sec": 6})
    rows = rows.astype(dict.fromkeys(["N_ind", "Frame", "Crossings", "node"], int)).sort_values(
        ["Frame", "N_ind"]
    )
    return rows, pd.DataFrame({"ant": np.arange(1, len(roles) + 1), "true_role": roles})


def write_laboratory_file(path: str | Path, rows: pd.DataFrame) -> None:
    """As R writes it: a row name, which the header lacks, before every row."""
    table = pa.Table.from_pandas(rows, preserve_index=False).add_column(0, "", [np.arange(1, len(rows) + 1)])
    with Path(path).open("wb") as stream:
        stream.write(",".join(f'"{name}"' for name in rows.columns).encode() + b"\n")
        csv.write_csv(table, stream, csv.WriteOptions(include_header=False))
