"""How far one experiment's tracks can be trusted."""

from collections import Counter
from typing import Any

import numpy as np
import pandas as pd

from honeywalk.arrays import FloatArray, IntArray
from honeywalk.errors import warn
from honeywalk.names import COUNTS
from honeywalk.tracks.misplacement import LIKE_CHANCE
from honeywalk.tracks.turns import GAP, MOVES, SKIP

MOST_SKIPS = 0.05
PRESENCE_BINS = 400
DROP_REASONS = ("no_position", "low_likelihood", "duplicate", "other", "off_maze", "short_track")
MM_PER = {"mm": 1.0, "cm": 10.0, "m": 1000.0}


def sample_counts(files: list[dict[str, Any]], n_off_maze: int, n_short: int, n_kept: int) -> dict[str, Any]:
    """Every sample read is either kept or dropped for one reason."""
    dropped = Counter(off_maze=n_off_maze, short_track=n_short)
    for file in files:
        for reason, count in file["dropped"].items():
            dropped[reason if reason in DROP_REASONS else "other"] += count
    return {
        "n_files": len(files),
        "n_read": n_kept + dropped.total(),
        **{f"n_{reason}": dropped[reason] for reason in DROP_REASONS},
        "n_kept": n_kept,
    }


def walk_measures(tracks: pd.DataFrame, move: IntArray) -> dict[str, Any]:
    tally = dict(zip(MOVES, np.bincount(move, minlength=len(MOVES)).tolist(), strict=True))
    n_moves = sum(tally[name] for name in ("r", "l", "b", "unheaded_move", "skip"))
    length_s = tracks["end_s"] - tracks["start_s"]
    return {
        "n_tracks": len(tracks),
        "shortest_track_s": float(length_s.min()),
        "median_track_s": float(length_s.median()),
        "longest_track_s": float(length_s.max()),
        "n_steps": len(move),
        "n_counted": int(tracks[COUNTS].to_numpy().sum()),
        "n_gaps": tally[MOVES[GAP]],
        "n_moves": n_moves,
        "n_skips": tally[MOVES[SKIP]],
        "skip_share": tally[MOVES[SKIP]] / n_moves if n_moves else np.nan,
    }


def corridor_measures(distance_mm: FloatArray, chance_mm: float) -> dict[str, float]:
    median, high = np.percentile(distance_mm, [50, 95]) if len(distance_mm) else (np.nan, np.nan)
    return {
        "median_to_corridor_mm": float(median),
        "p95_to_corridor_mm": float(high),
        "chance_to_corridor_mm": chance_mm,
    }


def presence(step: IntArray, step_s: float) -> dict[str, list[float]]:
    """The mean number of ants present, in a bounded number of spans however long the trial."""
    if not len(step):
        return {"edges_s": [], "ants": []}
    first, n_steps = int(step.min()), int(step.max() - step.min()) + 1
    width = -(-n_steps // PRESENCE_BINS)
    present = np.bincount((step - first) // width)
    edges = np.minimum(np.arange(len(present) + 1) * width, n_steps)
    return {"edges_s": ((first + edges - 0.5) * step_s).tolist(), "ants": (present / np.diff(edges)).tolist()}


def warn_of_units(files: list[dict[str, Any]], mm_per_unit: float) -> None:
    for file in files:
        declared = MM_PER.get(file["unit"])
        if declared and not np.isclose(declared, mm_per_unit):
            warn(
                f"{file['path']} says that its unit is {file['unit']}, but mm_per_unit is {mm_per_unit:g}. "
                f"If the file is right, set mm_per_unit to {declared:g} and give the maze in {file['unit']}."
            )


def warn_of_doubts(source: str, measures: dict[str, Any], step_s: float) -> None:
    if measures["skip_share"] > MOST_SKIPS:
        warn(
            f"{source}: {measures['skip_share']:.1%} of moves skip a junction, so a time step of {step_s:g} "
            "s is too long for these animals. Lower time_step_s."
        )
    if measures["median_to_corridor_mm"] > LIKE_CHANCE * measures["chance_to_corridor_mm"]:
        warn(
            f"{source}: the median distance to the nearest corridor is "
            f"{measures['median_to_corridor_mm']:.1f} mm, which looks like chance "
            f"({measures['chance_to_corridor_mm']:.1f} mm). Check the overlay for a wrong scale, offset or "
            "flip."
        )
    if (
        measures["n_kept"] > measures["n_tracks"]
        and measures["n_gaps"] + measures["n_tracks"] > 0.9 * measures["n_steps"]
    ):
        warn(
            f"{source}: hardly any track has samples at two successive steps of {step_s:g} s. Check fps and "
            "the unit of time, or raise time_step_s to the time between samples."
        )
    if measures["n_read"] and not measures["n_kept"]:
        warn(f"{source}: all {measures['n_read']:,} samples were dropped. The table of quality says why.")
