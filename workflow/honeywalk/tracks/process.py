"""One experiment's tracks, from a reader's table to visits, snapped steps, turn counts and their quality."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property, partial
from typing import Any

import numpy as np
import pandas as pd

from honeywalk.lattice.locator import Locator
from honeywalk.names import COUNTS
from honeywalk.study.maze import Maze
from honeywalk.study.types import Calibration, Experiment, Settings
from honeywalk.tracks import quality, read
from honeywalk.tracks.doubts import overall
from honeywalk.tracks.doubts.doubt import Doubt
from honeywalk.tracks.doubts.summary import FALSE_ANIMALS, Screening
from honeywalk.tracks.following import HALF_WIDTH
from honeywalk.tracks.formats.visits import junctions_of
from honeywalk.tracks.linking import cut_into_stretches, link_outings, nest_radius_mm
from honeywalk.tracks.misplacement import chance_distance_mm
from honeywalk.tracks.placing import Placed, overlay, place, snapping_for  # noqa: F401 (also known by this path)
from honeywalk.tracks.roles import counts_by_role, describe_tracks
from honeywalk.tracks.sketch import path_lines, replay_samples
from honeywalk.tracks.turns import MOVES, count_turns, countable
from honeywalk.tracks.walked import by_scoring
from honeywalk.tracks.window import within_window

DISTANCE_SAMPLES = 50_000


@dataclass(frozen=True)
class Processed:
    """`steps` has a row per track and step, `tracks` one per track, and `visits` one per visit.

    `overlay` is a thinned sample, and `path` the lines to draw over it. `stretches` are the parts of the
    tracks during which an animal was out.
    """

    steps: pd.DataFrame
    tracks: pd.DataFrame
    overlay: pd.DataFrame
    measures: dict[str, Any]
    visits: pd.DataFrame
    path: pd.DataFrame
    stretches: pd.DataFrame
    screening: Screening
    replay: pd.DataFrame
    maze: Maze
    settings: Settings

    @cached_property
    def outings(self) -> pd.DataFrame:
        """Who was out and when, as in ants.csv. Linking many tracks is slow, so it waits until asked."""
        return link_outings(self.stretches, self.maze, self.settings)


def process_tracks(
    table: pd.DataFrame,
    maze: Maze,
    settings: Settings,
    files: list[dict[str, Any]],
    calibration: Calibration | None = None,
    experiment: Experiment | None = None,
    doubts: Sequence[Doubt] = (),
) -> Processed:
    """`files` are the readers' summaries of the files behind `table`, each with its `path`.

    `experiment` gives the window of the video and the trial's own start, and `doubts` are those about the
    files.
    """
    source = f"{files[0]['path']}{f' and {len(files) - 1} more' if len(files) > 1 else ''}"
    arena, step_s, n_given = maze.arena, settings["time_step_s"], len(table)
    if experiment:
        table, maze = within_window(table, experiment, source), maze.starting_at(experiment.nest)
    locator = Locator(arena, len(table))
    if "site" in table:
        timed = all(file["timed"] for file in files)
        walked = by_scoring(table, junctions_of(table, arena, files), arena, step_s, timed, source)
        skips = overall.skips(walked.move, step_s, 0, partial(quality.skips_among, walked.visits))
        placed = Placed(walked, overlay(walked.samples, locator, HALF_WIDTH), skips if timed else [])
        quality.warn_of_unjoined_visits(source, walked, arena)
    else:
        if not calibration:
            quality.warn_of_units(files, maze.coordinates.mm_per_unit)
        placed = place(table, maze, locator, settings, calibration, source)
    walked, steps = placed.walked, placed.walked.steps
    samples, track, move = walked.samples, steps.samples.track, walked.move

    counted = countable(arena, walked.junction, move, settings["turns_at"])
    tracks = describe_tracks(samples, arena.xy[maze.nest])
    tracks[COUNTS] = count_turns(track, move, counted, len(samples.ants))[tracks["track"]]
    if placed.snapping == "given":
        # A scored visit stands for all the time that it lasts.
        away_mm = (
            pd.Series(np.hypot(*(arena.xy - arena.xy[maze.nest]).T)[walked.junction]).groupby(track).mean()
        )
        tracks["mean_distance_mm"] = tracks["track"].map(away_mm).fillna(tracks["mean_distance_mm"])
    distance_mm = locator.corridor_distance(samples.thinned(DISTANCE_SAMPLES).xy)
    dropped = placed.dropped | {"outside_window": n_given - len(table)}
    measures = {
        **quality.sample_counts(files, dropped, len(samples)),
        "n_jumps_cut": placed.n_cuts,
        **quality.walk_measures(tracks, move),
        **quality.corridor_measures(distance_mm, chance_distance_mm(locator)),
        "n_landmarks": calibration.n_landmarks if calibration else 0,
        "calibration_residual_mm": calibration.residual_mm if calibration else np.nan,
        "snapping": placed.snapping,
        "n_visits": len(walked.visits),
        "n_filled": int(walked.visits.filled.sum()),
        "n_breaks": len(walked.breaks),
        "reach_mm": placed.reach_mm,
        "placement": placed.placement,
    }
    if placed.snapping != "given":
        quality.warn_of_missing_steps(source, measures, step_s)
    # The pieces of a track that was cut at a jump can each have a sample in one step, but they are one ant.
    repeated = np.zeros(len(track), dtype=bool)
    if placed.n_cuts:
        repeated[1:] = (np.diff(samples.ants.codes[track]) == 0) & (np.diff(steps.step) == 0)
    columns = {
        "track": track,
        "ant": samples.ants[track],
        "step": steps.step,
        "x_mm": steps.samples.x,
        "y_mm": steps.samples.y,
        "junction": walked.junction,
        "move": pd.Categorical.from_codes(move, MOVES, validate=False),
        "counted": counted,
        "repeated": repeated,
    }
    visits, path = walked.visits.table(samples.ants), path_lines(walked, arena)
    scored = placed.snapping == "given"
    stretches = cut_into_stretches(tracks, samples, steps, repeated, placed.unseen, maze, settings, scored)
    screening = _screening(placed, tracks, maze, settings, files, doubts)
    replay = replay_samples(table, screening.doubts, maze.coordinates, calibration)
    table = pd.DataFrame(columns, copy=False)
    return Processed(
        table, tracks, placed.shown, measures, visits, path, stretches, screening, replay, maze, settings
    )


def _screening(
    placed: Placed,
    tracks: pd.DataFrame,
    maze: Maze,
    settings: Settings,
    files: list[dict[str, Any]],
    known: Sequence[Doubt],
) -> Screening:
    samples, dropped = placed.walked.samples, Counter(placed.dropped)
    for file in files:
        dropped.update(file["dropped"])
    doubts = [*known, *placed.doubts]
    # What was no animal is no loss.
    dropped["mended"] -= sum(own.n_samples for own in doubts if own.mended and own.kind in FALSE_ANIMALS)
    for doubt in (doubt for file in files for doubt in file.get("doubts", [])):
        doubts.append(Doubt(**{key: value for key, value in doubt.items() if key != "warning"}))
    if placed.snapping == "given" or not len(samples):
        return Screening(doubts + overall.data_gone(dropped, len(samples), 0, read.DROP_REASONS))
    n_frames = ((tracks["end_s"] - tracks["start_s"]) / samples.interval_s + 1).sum()
    n_unseen = max(round(n_frames) - len(samples), 0)
    doubts += overall.data_gone(dropped, len(samples), n_unseen, read.DROP_REASONS)
    last_s, (nest_x, nest_y) = float(tracks["end_s"].max()), maze.arena.xy[maze.nest]
    latest = tracks[tracks["end_s"] >= last_s - 2 * max(settings["time_step_s"], samples.interval_s)]
    out = np.hypot(latest["last_x_mm"] - nest_x, latest["last_y_mm"] - nest_y) > nest_radius_mm(
        maze, settings
    )
    counts = counts_by_role(
        tracks[COUNTS].to_numpy(), tracks["mean_distance_mm"], settings["scout_distance_mm"]
    )
    effects = {kind: effect.tolist() for kind, effect in placed.effects.items()}
    return Screening(doubts, counts.tolist(), effects, last_s, int(out.sum()))
