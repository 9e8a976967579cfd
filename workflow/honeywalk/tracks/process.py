"""One experiment's tracks, from a reader's table to snapped steps, turn counts and their quality."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from honeywalk.arrays import IntArray
from honeywalk.errors import InputError
from honeywalk.lattice.locator import Locator
from honeywalk.logs import log
from honeywalk.names import COUNTS
from honeywalk.study.maze import Maze
from honeywalk.study.types import Calibration, Settings
from honeywalk.tracks import quality
from honeywalk.tracks.cleaning import drop_short_tracks, split_at_jumps
from honeywalk.tracks.misplacement import chance_distance_mm, off_maze_message
from honeywalk.tracks.samples import Samples
from honeywalk.tracks.snapping import resample, snap
from honeywalk.tracks.turns import MOVES, classify_moves, count_turns, countable

OVERLAY_SAMPLES = 20_000
DISTANCE_SAMPLES = 50_000
LONG_FROM_SAMPLES = 1_000_000


@dataclass(frozen=True)
class Processed:
    """`steps` has a row per track and step, `tracks` one per track, and `overlay` a thinned sample."""

    steps: pd.DataFrame
    tracks: pd.DataFrame
    overlay: pd.DataFrame
    measures: dict[str, Any]
    presence: dict[str, list[float]]


def process_tracks(
    table: pd.DataFrame,
    maze: Maze,
    settings: Settings,
    files: list[dict[str, Any]],
    calibration: Calibration | None = None,
) -> Processed:
    """`files` are the readers' summaries of the files behind `table`, each with its `path`."""
    source = f"{files[0]['path']}{f' and {len(files) - 1} more' if len(files) > 1 else ''}"
    progress = log.info if len(table) >= LONG_FROM_SAMPLES else log.debug
    arena, step_s, cleaning = maze.arena, settings["time_step_s"], settings["cleaning"]
    if not calibration:
        quality.warn_of_units(files, maze.coordinates.mm_per_unit)

    progress("%s: placing %s samples on the maze", source, f"{len(table):,}")
    samples = Samples.from_tracks(table, maze.coordinates, calibration)
    locator = Locator(arena, len(samples))
    shown = samples.thinned(OVERLAY_SAMPLES)
    overlay = pd.DataFrame({"x_mm": shown.x, "y_mm": shown.y, "on_maze": locator.on_maze(shown.x, shown.y)})
    on_maze = locator.on_maze(samples.x, samples.y)
    n_off_maze = int((~on_maze).sum())
    if n_off_maze > settings["max_off_maze"] * len(samples):
        message = off_maze_message(shown.xy, n_off_maze / len(samples), maze, locator, bool(calibration))
        raise InputError(f"{source}: {message}")
    samples, n_cuts = samples.take(on_maze), 0
    if cleaning["max_speed_mm_s"]:
        samples, n_cuts = split_at_jumps(samples, cleaning["max_speed_mm_s"])
    if cleaning["min_track_s"]:
        samples = drop_short_tracks(samples, cleaning["min_track_s"])

    progress("%s: snapping to junctions", source)
    steps = resample(samples, step_s)
    track, junction = steps.samples.track, snap(steps, locator, cleaning["hysteresis"])

    progress("%s: counting turns in %s steps", source, f"{len(track):,}")
    move = classify_moves(arena, track, steps.follows, junction)
    counted = countable(arena, junction, move, settings["turns_at"])
    tracks = _track_table(samples, maze, count_turns(track, move, counted, len(samples.ants)))
    distance_mm = locator.corridor_distance(samples.thinned(DISTANCE_SAMPLES).xy)
    measures = {
        **quality.sample_counts(files, n_off_maze, len(table) - n_off_maze - len(samples), len(samples)),
        "n_jumps_cut": n_cuts,
        **quality.walk_measures(tracks, move),
        **quality.corridor_measures(distance_mm, chance_distance_mm(locator)),
        "n_landmarks": calibration.n_landmarks if calibration else 0,
        "calibration_residual_mm": calibration.residual_mm if calibration else np.nan,
    }
    quality.warn_of_doubts(source, measures, step_s)
    # The pieces of a track that was cut at a jump can each have a sample in one step, but they are one ant.
    repeated = np.zeros(len(track), dtype=bool)
    if n_cuts:
        repeated[1:] = (np.diff(samples.ants.codes[track]) == 0) & (np.diff(steps.step) == 0)
    columns = {
        "track": track,
        "ant": samples.ants[track],
        "step": steps.step,
        "x_mm": steps.samples.x,
        "y_mm": steps.samples.y,
        "junction": junction,
        "move": pd.Categorical.from_codes(move, MOVES, validate=False),
        "counted": counted,
        "repeated": repeated,
    }
    presence = quality.presence(steps.step[~repeated] if n_cuts else steps.step, step_s)
    return Processed(pd.DataFrame(columns, copy=False), tracks, overlay, measures, presence)


def _track_table(samples: Samples, maze: Maze, counts: IntArray) -> pd.DataFrame:
    first, last = samples.bounds
    track, (nest_x, nest_y) = samples.track[first], maze.arena.xy[maze.nest]
    distance_mm = np.empty(len(samples))
    for rows in samples.pieces():
        distance_mm[rows] = np.sqrt((samples.x[rows] - nest_x) ** 2 + (samples.y[rows] - nest_y) ** 2)
    return pd.DataFrame(
        {
            "track": track,
            "ant": samples.ants[track],
            "start_s": samples.time_s[first],
            "end_s": samples.time_s[last],
            "n_samples": last - first + 1,
            "first_x_mm": samples.x[first],
            "first_y_mm": samples.y[first],
            "last_x_mm": samples.x[last],
            "last_y_mm": samples.y[last],
            "mean_distance_mm": np.add.reduceat(distance_mm, first) / (last - first + 1),
            **dict(zip(COUNTS, counts[track].T, strict=True)),
        }
    )
