"""The measures in quality.csv, and the warnings and doubts that concern a whole experiment.

Cutting or dropping samples cannot mend these.
"""

import math
from collections import Counter
from collections.abc import Callable, Mapping
from typing import Any

import numpy as np
import pandas as pd

from honeywalk.arrays import FloatArray, IntArray, changes
from honeywalk.errors import warn
from honeywalk.lattice.arena import Arena
from honeywalk.names import COUNTS
from honeywalk.tracks.qc.context import Context
from honeywalk.tracks.qc.doubt import Doubt
from honeywalk.tracks.snapping import SnappedTracks
from honeywalk.tracks.turns import BACK, GAP, MOVES, SKIP, UNHEADED_MOVE
from honeywalk.tracks.visits import Visits

MOST_BREAKS, FEWEST_BREAKS = 0.05, 5
MOST_UNMATCHED = 0.2
COUNTED_REASONS = (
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

# A doubt is raised above these shares of dropped positions, and of moves that skip a junction.
MOST_DROPPED = 0.2
MOST_SKIPS = 0.05
# The time step is divided by each of these in turn, to find one that avoids skips.
SHORTER = (2, 5, 10, 20, 50)
# No animal in a maze keeps up more corridors a second than this.
FASTEST_CORRIDORS_S = 20
FEWEST_STARTS, FARTHEST_NEST_CORRIDORS = 8, 4
# These reasons for dropping a sample lose no animal's position, or were the user's choice.
HARMLESS = ("duplicate", "corrected", "repeated_site", "repeated_time", "late_stop", "outside_window")
LATER_DROP_REASONS = {
    "no_position": ("are lost within tracks", "Improve the tracking, or follow another bodypart."),
    "off_maze": ("lie off the maze", "Check quality.png, and extend the maze to where the animals go."),
    "short_track": ("are in tracks under min_track_s", "Lower cleaning.min_track_s."),
    "unmatched": ("lie on no path along the corridors", "Check quality.png for a missing corridor."),
    "mended": ("were removed by mending", "Mend the causes that doubts.csv lists in the tracker."),
}


def sample_counts(files: list[dict[str, Any]], dropped_later: dict[str, int], n_kept: int) -> dict[str, Any]:
    """Counts the samples read, kept and dropped. Each drop has one reason, from a reader or a later step."""
    dropped = Counter(dropped_later)
    for file in files:
        for reason, count in file["dropped"].items():
            dropped[reason if reason in COUNTED_REASONS else "other"] += count
    return {
        "n_files": len(files),
        "n_read": n_kept + dropped.total(),
        **{f"n_{reason}": dropped[reason] for reason in COUNTED_REASONS},
        "n_kept": n_kept,
    }


def skip_share(move: IntArray) -> float:
    """The share of moves that skip a junction, or NaN if there are no moves."""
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


def warn_of_broken_paths(source: str, snapped: SnappedTracks, arena: Arena) -> None:
    n_breaks, n_unmatched = len(snapped.breaks), len(snapped.unmatched)
    # Many breaks at one place are a fault of the maze, however few they are among all the visits.
    n_alike = _commonest_break(snapped, arena)[0] if n_breaks >= FEWEST_BREAKS else 0
    if n_breaks >= max(FEWEST_BREAKS, MOST_BREAKS * len(snapped.visits)) or n_alike >= max(
        FEWEST_BREAKS, n_breaks / 4
    ):
        warn(
            f"{source}: the path along the corridors breaks {n_breaks:,} times in {len(snapped.visits):,} "
            f"visits, {_commonest_break(snapped, arena)[1]}. Look at quality.png for a missing corridor or a "
            "wrong placement; otherwise the tracker loses or swaps animals."
        )
    elif n_unmatched > MOST_UNMATCHED * (n_unmatched + len(snapped.samples)):
        warn(
            f"{source}: {n_unmatched:,} of {n_unmatched + len(snapped.samples):,} samples lie on no path "
            "along the corridors, and are left out. Look at quality.png for a missing corridor or a wrong "
            "placement."
        )


def warn_of_unjoined_visits(source: str, snapped: SnappedTracks, arena: Arena) -> None:
    if len(snapped.breaks):
        warn(
            f"{source}: {len(snapped.breaks):,} of {len(snapped.visits):,} visits are not next to the one "
            f"before, {_commonest_break(snapped, arena)[1]}. The track breaks there. Add the junctions "
            "between, or the corridor if one is missing."
        )


def _commonest_break(snapped: SnappedTracks, arena: Arena) -> tuple[int, str]:
    """Counts the breaks between the pair of junctions that has the most, and describes that pair."""
    ends = np.sort(snapped.visits.across_breaks, axis=1)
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


def dropped_data_doubts(
    dropped: Counter[str], n_kept: int, n_unseen: int, reasons: Mapping[str, tuple[str, str]]
) -> list[Doubt]:
    """Raises a doubt if too many positions were dropped, and names the commonest reason.

    A file has no position for an animal in the nest, so missing positions count only up to `n_unseen`, the
    number of frames missing within tracks.
    """
    lost = Counter({reason: n for reason, n in dropped.items() if reason not in HARMLESS})
    lost["no_position"] = min(lost["no_position"], n_unseen)
    if lost.total() <= MOST_DROPPED * (lost.total() + n_kept):
        return []
    (reason, n), n_all = lost.most_common(1)[0], lost.total() + n_kept
    phrase, remedy = ({**reasons, **LATER_DROP_REASONS}).get(
        reason, (f"are marked {reason}", "Check the tracker's export.")
    )
    sign = f"{lost.total() / n_all:.0%} of the positions are dropped: {n:,} of {n_all:,} {phrase}."
    return [Doubt("data_gone", sign, remedy, n_samples=lost.total(), weight=lost.total() / n_all)]


def frame_rate_doubts(context: Context) -> list[Doubt]:
    """Raises a doubt about the frame rate if the animals would be impossibly fast."""
    motion = context.motion
    speed = motion.top_mm_s / motion.corridor_mm
    if speed <= FASTEST_CORRIDORS_S or not motion.measured:
        return []
    sign = (
        f"The animals would cross {speed:.0f} corridors a second ({motion.top_mm_s / 1000:.2g} m/s), at "
        f"{1 / motion.interval_s:.4g} samples a second."
    )
    remedy = "Set tracks.fps to the rate at which the video was filmed, or give times in seconds."
    return [Doubt("frame_rate", sign, remedy, n_samples=len(context.samples), weight=speed)]


def skip_doubts(
    move: IntArray, step_s: float, interval_s: float, skips_at: Callable[[float], float]
) -> list[Doubt]:
    """Raises a doubt if too many moves skip a junction.

    A shorter time step is advised only if `skips_at` shows that it helps, and never one shorter than a frame.
    """
    share = skip_share(move)
    if not share > MOST_SKIPS:
        return []
    tried: dict[float, float] = {}
    for shorter_s in (step_s / n for n in SHORTER if step_s / n >= max(0.999 * interval_s, 0.001)):
        tried[shorter_s] = skips_at(shorter_s)
        if tried[shorter_s] <= MOST_SKIPS:
            break
    best = min(
        (shorter_s for shorter_s in tried if tried[shorter_s] < share / 2), key=tried.__getitem__, default=0.0
    )
    sign = f"{share:.1%} of moves skip a junction in a step of {step_s:g} s, and r, l, b, c leave those out."
    if best:
        remedy = f"With time_step_s: {best:g} it is {tried[best]:.1%}."
    else:
        remedy = "A shorter time step would not help: check the scale, the frame rate and the corridors."
    return [
        Doubt("skips", sign, remedy, n_samples=int((move == SKIP).sum()), weight=1 / best if best else 0.0)
    ]


def nest_radius_doubts(context: Context) -> list[Doubt]:
    """Raises a doubt if new tracks gather round the nest, but many begin outside its radius."""
    first = context.samples.bounds[0]
    tracks = np.arange(len(first))[:: 1 + len(first) // 5000]
    away_mm = context.from_nest_mm(first[tracks[context.are_new(tracks)]])
    near_mm = away_mm[
        away_mm <= context.nest_radius_mm + FARTHEST_NEST_CORRIDORS * context.motion.corridor_mm / 2
    ]
    outside = near_mm > context.nest_radius_mm
    if outside.sum() < max(FEWEST_STARTS, len(near_mm) / 3) or len(near_mm) < 0.7 * len(away_mm):
        return []
    # Tracks that begin anywhere on a small maze lie that near the nest too.
    junction_mm = np.hypot(*(context.locator.arena.xy - context.locator.arena.xy[context.nest]).T)
    if np.mean(junction_mm <= near_mm.max()) > 0.4:
        return []
    better_mm = 5 * math.ceil(np.quantile(near_mm, 0.98, method="higher") / 5 + 1e-9)
    sign = (
        f"{outside.mean():.0%} of the new tracks near the nest begin over {context.nest_radius_mm:.3g} "
        "mm from it, "
        "so a new animal may be taken for one that was lost."
    )
    return [
        Doubt(
            "nest_radius",
            sign,
            f"Set nest_radius_mm: {better_mm}.",
            n_samples=int(outside.sum()),
            weight=better_mm,
        )
    ]
