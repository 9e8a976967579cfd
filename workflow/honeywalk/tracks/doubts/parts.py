"""A video in parts: telling its files from those of separate animals, and joining them."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import Any

import pandas as pd

from honeywalk.errors import InputError, warn
from honeywalk.files.visit_tables import POSITIONS
from honeywalk.study.maze import Maze
from honeywalk.study.types import Experiment, Settings
from honeywalk.tracks.doubts.cuts import Matcher, chance_of
from honeywalk.tracks.doubts.doubt import Doubt
from honeywalk.tracks.doubts.splicing import ONE_CLOCK, RESTART, Part, Splice, parts_of
from honeywalk.tracks.joining import check_files, join_files, kind_of
from honeywalk.tracks.linking import nest_radius_mm

# The chance that tracks meet at the cuts by luck: under these, a doubt is raised, and may be mended.
LIKELY, SURE = 0.1, 0.001
# Parts on one clock overlap by under this share of the shorter.
MOST_OVERLAP = 0.1


@dataclass(frozen=True)
class Video:
    """An experiment's tracks as one table. `files` are the readers' summaries, with what joining adds."""

    table: pd.DataFrame
    files: list[dict[str, Any]]
    doubts: list[Doubt]


def whole_video(
    files: list[dict[str, Any]],
    tables: Sequence[pd.DataFrame],
    maze: Maze,
    settings: Settings,
    experiment: Experiment,
) -> Video:
    """Parts are joined if the experiment declares them, or if `mend` is on and they are beyond doubt."""
    declared, place = experiment.video_parts, experiment.place or f"experiment {experiment.name!r}"
    if any(kind_of(file) != POSITIONS for file in files):
        if declared in (RESTART, ONE_CLOCK):
            warn(f"{place}: video_parts is not used, since visits have no positions. Put them in one file.")
        return Video(join_files(files, tables, warn_of_clocks=declared != "no"), files, [])
    check_files(files)
    parts = parts_of(files, tables, maze, experiment) if declared != "no" and len(files) > 1 else []
    seen, doubts = [part for part in parts if len(part.samples)], []
    if len(parts) > 1 and len(seen) > (declared != RESTART):
        maze = maze.starting_at(experiment.nest)
        nest = complex(*maze.arena.xy[maze.nest]), nest_radius_mm(maze, settings)
        matcher = Matcher.of(
            [p.samples for p in seen], settings["time_step_s"], maze.arena.corridor_mm, *nest
        )
        if declared:
            splice = _as_declared(parts, matcher, experiment, place)
            return Video(splice.table(), splice.noted(files), _of_unknown_lengths(splice))
        if found := _suspected(parts, matcher, experiment):
            splice, safe = found
            doubts = [_doubt(splice, mended=safe and settings["cleaning"]["mend"], safe=safe)]
            if doubts[0].mended:
                return Video(splice.table(), splice.noted(files), doubts)
    return Video(join_files(files, tables, warn_of_clocks=False), files, doubts)


def _in_turn(parts: Sequence[Part]) -> list[Part] | None:
    """The parts that show an animal, in order of time, if they follow one another."""
    ordered = sorted((part for part in parts if len(part.samples)), key=lambda part: part.start_s)
    for a, b in pairwise(ordered):
        if a.end_s - b.start_s > MOST_OVERLAP * min(a.end_s - a.start_s, b.end_s - b.start_s):
            return None
    return ordered


def _as_declared(parts: list[Part], matcher: Matcher, experiment: Experiment, place: str) -> Splice:
    one_clock = (ordered := _in_turn(parts)) and Splice.on_one_clock(ordered, matcher)
    if experiment.video_parts == ONE_CLOCK:
        if not one_clock:
            raise InputError(
                f"{place}: video_parts is {ONE_CLOCK}, but the files overlap in time. Set it to {RESTART} if "
                "each part starts from zero, or to no if they are not parts of one video."
            )
        return one_clock
    if one_clock and one_clock.n_carried:
        raise InputError(
            f"{place}: video_parts is {RESTART}, but the files already follow one another in time. Set it to "
            f"{ONE_CLOCK}."
        )
    return Splice.restarting(parts, matcher, experiment.part_length_s, place)


def _suspected(parts: list[Part], matcher: Matcher, experiment: Experiment) -> tuple[Splice, bool] | None:
    """The way in which the files are parts, if they seem to be, and whether it is safe to join them so."""
    crowded = [part for part in parts if len(part.samples.ants) > 1]
    if ordered := _in_turn(parts):
        splice = Splice.on_one_clock(ordered, matcher)
        out = any((cut.chances < 1).any() for cut in splice.cuts)
        if out or (splice.n_carried and crowded):
            return splice, True
    splice = Splice.restarting(parts, matcher, [], "")
    if (chance := chance_of(splice.cuts)) < LIKELY:
        return splice, chance < SURE and not splice.guessed
    shared = len(crowded) > 1 and not _in_turn(crowded) and Splice.share_ids(crowded)
    # A lone animal may be unseen, or at the nest, at every cut.
    lengths_s = [part.end_s for part in parts if len(part.samples)]
    fills = math.isclose(
        sum(lengths_s), experiment.start_s + (experiment.duration_s or math.nan), rel_tol=0.01
    )
    return (splice, False) if shared or (fills and max(lengths_s) < 0.8 * sum(lengths_s)) else None


def _doubt(splice: Splice, mended: bool, safe: bool) -> Doubt:
    n_parts, restarts = len(splice.parts), splice.clock == RESTART
    if splice.n_carried:
        clock = "whose clocks restart" if restarts else "on one clock"
        tracks = "a track ends" if splice.n_carried == 1 else f"{splice.n_carried:,} tracks end"
        ids = "continue" if splice.same_ids else "are new"
        sign = f"The files are {n_parts} parts {clock}, and their ids {ids}: {tracks} where others begin."
    else:
        sign = f"The files overlap in time, but look like {n_parts} parts whose clocks restart."
    if not mended:
        harm = (
            "the animals of all parts count as present together"
            if restarts
            else "each piece counts as an animal"
        )
        sign = f"{sign[:-1]}, so {harm}."
    remedy = f"Set the column video_parts of experiments.csv to {splice.clock}"
    remedy += ", and part_length_s to a part's length in seconds" * bool(splice.guessed)
    remedy += (
        ", or set cleaning: {mend: true} in study.yaml." if safe else ". If they are not parts, set it to no."
    )
    n_samples = sum(len(part.samples) for part in splice.parts[1:])
    return Doubt("video_parts", sign, remedy, n_samples=n_samples, weight=float(not safe), mended=mended)


def _of_unknown_lengths(splice: Splice) -> list[Doubt]:
    if not splice.guessed:
        return []
    first = splice.guessed[0]
    start_s, end_s = splice.offsets_s[first : first + 2]
    sign = (
        f"No track crosses the end of {splice.parts[first].name}, so its length is unknown, and the later "
        f"times may be wrong. It is taken to be that of the longest part, {end_s - start_s:g} s."
    )
    remedy = "Set the column part_length_s of experiments.csv to a part's length in seconds, or list each."
    return [Doubt("video_parts", sign, remedy, "", start_s, end_s)]
