"""How far one experiment's tracks can be trusted."""

from collections import Counter
from typing import Any

import numpy as np
import pandas as pd

from honeywalk.arrays import FloatArray, IntArray
from honeywalk.errors import warn
from honeywalk.lattice.arena import Arena
from honeywalk.names import COUNTS
from honeywalk.tracks.turns import BACK, GAP, MOVES, SKIP, UNHEADED_MOVE
from honeywalk.tracks.visits import Visits, changes
from honeywalk.tracks.walked import Walked

MOST_BREAKS, FEWEST_BREAKS = 0.05, 5
MOST_UNMATCHED = 0.2
DROP_REASONS = (
    "no_position",
    "low_likelihood",
    "duplicate",
    "other",
    "off_maze",
    "short_track",
    "outside_window",
    "unmatched",
    "mended",
)
MM_PER = {"mm": 1.0, "cm": 10.0, "m": 1000.0}


def sample_counts(files: list[dict[str, Any]], on_the_way: dict[str, int], n_kept: int) -> dict[str, Any]:
    """Every sample read is either kept or dropped for one reason, by its reader or `on_the_way`."""
    dropped = Counter(on_the_way)
    for file in files:
        for reason, count in file["dropped"].items():
            dropped[reason if reason in DROP_REASONS else "other"] += count
    return {
        "n_files": len(files),
        "n_read": n_kept + dropped.total(),
        **{f"n_{reason}": dropped[reason] for reason in DROP_REASONS},
        "n_kept": n_kept,
    }


def skip_share(move: IntArray) -> float:
    tally = np.bincount(move, minlength=len(MOVES))
    n_moves = tally[: BACK + 1].sum() + tally[UNHEADED_MOVE] + tally[SKIP]
    return float(tally[SKIP] / n_moves) if n_moves else np.nan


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
        "skip_share": skip_share(move),
    }


def corridor_measures(distance_mm: FloatArray, chance_mm: float) -> dict[str, float]:
    median, high = np.percentile(distance_mm, [50, 95]) if len(distance_mm) else (np.nan, np.nan)
    return {
        "median_to_corridor_mm": float(median),
        "p95_to_corridor_mm": float(high),
        "chance_to_corridor_mm": chance_mm,
    }


def warn_of_units(files: list[dict[str, Any]], mm_per_unit: float) -> None:
    for file in files:
        declared = MM_PER.get(file["unit"])
        if declared and not np.isclose(declared, mm_per_unit):
            warn(
                f"{file['path']} says that its unit is {file['unit']}, but mm_per_unit is {mm_per_unit:g}. "
                f"If the file is right, set mm_per_unit to {declared:g} and give the maze in {file['unit']}."
            )


def skips_among(visits: Visits, step_s: float) -> float:
    """The share of skips that these visits would give at another time step."""
    rows = np.flatnonzero(visits.follows)
    starts = np.flatnonzero(changes(np.ceil(visits.time_s[rows] / step_s)) | changes(visits.track[rows]))
    return float(np.mean(np.diff(starts, append=len(rows)) > 1)) if len(rows) else np.nan


def warn_of_broken_paths(source: str, walked: Walked, arena: Arena) -> None:
    n_breaks, n_unmatched = len(walked.breaks), len(walked.unmatched)
    # Many breaks at one place are a fault of the maze, however few they are among all the visits.
    n_alike = _commonest_break(walked, arena)[0] if n_breaks >= FEWEST_BREAKS else 0
    if n_breaks >= max(FEWEST_BREAKS, MOST_BREAKS * len(walked.visits)) or n_alike >= max(
        FEWEST_BREAKS, n_breaks / 4
    ):
        warn(
            f"{source}: the path along the corridors breaks {n_breaks:,} times in {len(walked.visits):,} "
            f"visits, {_commonest_break(walked, arena)[1]}. Look at quality.png for a missing corridor or a "
            "wrong placement; otherwise the tracker loses or swaps animals."
        )
    elif n_unmatched > MOST_UNMATCHED * (n_unmatched + len(walked.samples)):
        warn(
            f"{source}: {n_unmatched:,} of {n_unmatched + len(walked.samples):,} samples lie on no path "
            "along the corridors, and are left out. Look at quality.png for a missing corridor or a wrong "
            "placement."
        )


def warn_of_unjoined_visits(source: str, walked: Walked, arena: Arena) -> None:
    if len(walked.breaks):
        warn(
            f"{source}: {len(walked.breaks):,} of {len(walked.visits):,} visits are not next to the one "
            f"before, {_commonest_break(walked, arena)[1]}. The track breaks there. Add the junctions "
            "between, or the corridor if one is missing."
        )


def _commonest_break(walked: Walked, arena: Arena) -> tuple[int, str]:
    """The junctions visited before and after it, and how often."""
    ends = np.sort(walked.visits.across_breaks, axis=1)
    if not len(ends):
        return 0, "each time between two sightings of one junction"
    pairs, counts = np.unique(ends, axis=0, return_counts=True)
    a, b = (arena.names[junction] for junction in pairs[counts.argmax()])
    return int(counts.max()), f"most often ({counts.max():,}) between junctions {a} and {b}"


def warn_of_missing_steps(source: str, measures: dict[str, Any], step_s: float) -> None:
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
