"""Recognises files that are successive parts of one video, and joins them.

`whole_video` decides whether the files are parts. `Splice` puts them on one clock, and `CutMatcher` finds
which tracks continue across each cut, within the limits set in linking.py.
"""

import math
import re
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import pairwise
from pathlib import Path
from typing import Any, Self

import numpy as np
import pandas as pd
import pyarrow as pa

from honeywalk.arrays import BoolArray, FloatArray, IntArray
from honeywalk.errors import InputError, warn
from honeywalk.files.header import POSITIONS
from honeywalk.files.ids import Ids
from honeywalk.study.maze import Maze
from honeywalk.study.types import Experiment, Settings
from honeywalk.tracks.formats._tidy import as_table
from honeywalk.tracks.linking import NEW_ID_GAP_STEPS, brief_gap_s, nest_radius_mm, reach_across_cut_mm
from honeywalk.tracks.qc.doubt import Doubt
from honeywalk.tracks.read import align_timestamps, check_files, combine, file_names, join_files, kind_of
from honeywalk.tracks.samples import Samples

STRIDE_SAMPLES = 20_000
# The tracker is taken to have kept its ids if at most this share of the matches needs another id.
MOST_OTHER_IDS = 0.1

RESTART, ONE_CLOCK = "clocks_restart", "one_clock"
_TREX_ANIMAL = re.compile(r"_(?:id|fish)\d+(?=\.[^/\\]*$)")

# These are p-values for tracks meeting at the cuts by chance. Under the first a doubt is raised, and under
# the second the parts may be joined by mending.
LIKELY, SURE = 0.1, 0.001
# Parts on one clock overlap by under this share of the shorter.
MOST_OVERLAP = 0.1


@dataclass(frozen=True)
class Cut:
    """The matches across one cut: track `earlier[i]` of one part continues as track `later[i]` of the next.

    `chances` has, for each track in view at the cut and away from the nest, the probability of so good a
    match by chance, or 1 if it has no match. `same_ids` says that the tracks keep their ids.
    """

    earlier: IntArray
    later: IntArray
    chances: FloatArray
    same_ids: bool


@dataclass(frozen=True)
class CutMatcher:
    """Matches the tracks that end at a cut to those that begin there.

    Positions are complex numbers, in mm. `places` is a sample of the positions in all the parts. A track may
    be unseen at a cut for `moment_s`, and `stride_mm` is about the longest move in one frame.
    """

    interval_s: float
    moment_s: float
    stride_mm: float
    corridor_mm: float
    nest: complex
    nest_radius_mm: float
    places: np.ndarray

    @classmethod
    def of(
        cls, parts: Sequence[Samples], step_s: float, corridor_mm: float, nest: complex, radius_mm: float
    ) -> Self:
        excerpts = [part.stretches(max(STRIDE_SAMPLES // len(parts), 200), 4) for part in parts]
        places = [excerpt.x + 1j * excerpt.y for excerpt in excerpts]
        strides = np.concatenate(
            [
                np.abs(np.diff(place))[np.diff(excerpt.track) == 0]
                for excerpt, place in zip(excerpts, places, strict=True)
            ]
        )
        interval_s = max(parts, key=len).interval_s
        moment_s = brief_gap_s(NEW_ID_GAP_STEPS, step_s, interval_s)
        stride_mm = float(np.quantile(strides, 0.995)) if len(strides) else corridor_mm
        return cls(interval_s, moment_s, stride_mm, corridor_mm, nest, radius_mm, np.concatenate(places))

    def across(self, earlier: Samples, later: Samples, cut_s: float, offset_s: float) -> Cut:
        """Matches the tracks of two successive parts.

        `cut_s` is the time of the earlier part's last frame, and `offset_s` puts the later part on the
        earlier one's clock.
        """
        from scipy.optimize import linear_sum_assignment

        ends, starts = earlier.bounds[1], later.bounds[0]
        ends = ends[earlier.time_s[ends] >= cut_s - self.moment_s]
        starts = starts[later.time_s[starts] + offset_s <= cut_s + self.moment_s]
        lost, found = earlier.x[ends] + 1j * earlier.y[ends], later.x[starts] + 1j * later.y[starts]
        apart_mm = np.abs(lost[:, None] - found)
        frames = (later.time_s[starts] + offset_s - earlier.time_s[ends, None]) / self.interval_s
        reach_mm = reach_across_cut_mm(frames, self.stride_mm, self.corridor_mm)
        # At the nest, one animal may go in just before another comes out.
        unbroken, out = frames < 1.5, self._out(found)
        possible = (apart_mm <= reach_mm) & (unbroken | out)
        gain = np.where(possible, np.where(unbroken, 10, 1) * (2 - (apart_mm / reach_mm) ** 2), 0)
        i, j = linear_sum_assignment(gain, maximize=True)
        i, j = i[possible[i, j]], j[possible[i, j]]
        ids = [np.asarray(part.ants[part.track[rows]]) for part, rows in ((earlier, ends), (later, starts))]
        kept = np.nonzero((ids[0][:, None] == ids[1]) & (apart_mm <= reach_mm))
        if same_ids := len(kept[0]) >= (1 - MOST_OTHER_IDS) * len(i):
            i, j = kept
        chances = np.ones(len(starts))
        for start, away_mm in zip(j, apart_mm[i, j], strict=True):
            n_as_near = np.count_nonzero(np.abs(self.places - found[start]) <= away_mm)
            chances[start] = -np.expm1(-len(ends) * (n_as_near + 1) / len(self.places))
        n_unmatched_ends = max(self._out(lost).sum() - out.sum(), 0)
        chances = np.append(chances[out], np.ones(n_unmatched_ends))
        return Cut(earlier.track[ends[i]], later.track[starts[j]], chances, same_ids)

    def _out(self, places: np.ndarray) -> BoolArray:
        return np.abs(places - self.nest) > self.nest_radius_mm


def p_value_of(cuts: Sequence[Cut]) -> float:
    """The p-value of the matches, by Fisher's method; 1 unless half the tracks in view are matched."""
    from scipy.special import gammaincc

    chances = np.concatenate([cut.chances for cut in cuts])
    if not len(chances) or np.mean(chances < 1) < 0.5:
        return 1.0
    return float(gammaincc(len(chances), -np.log(chances).sum()))


@dataclass(frozen=True)
class Part:
    """One part of a video. `table` is as read, `samples` are its rows in mm, and `file` is its first file."""

    name: str
    file: int
    table: pd.DataFrame
    samples: Samples
    n_overlapping: int = 0

    @cached_property
    def start_s(self) -> float:
        return float(self.samples.time_s.min(initial=np.inf))

    @cached_property
    def end_s(self) -> float:
        return float(self.samples.time_s.max(initial=-np.inf))

    @property
    def ids(self) -> pd.Index:
        return self.samples.ants.categories.astype("str")

    def after(self, time_s: float) -> Self:
        if self.start_s > time_s:
            return self
        keep = self.samples.time_s > time_s
        n_dropped = int((~keep).sum())
        return replace(self, table=self.table[keep], samples=self.samples.take(keep), n_overlapping=n_dropped)


def parts_of(
    files: Sequence[dict[str, Any]], tables: Sequence[pd.DataFrame], maze: Maze, experiment: Experiment
) -> list[Part]:
    """Groups the files into parts, by name with 2 before 10. TRex's files of one video are one part."""
    names, groups = file_names(files), defaultdict(list)
    for i, (file, name) in enumerate(zip(files, names, strict=True)):
        groups[_TREX_ANIMAL.sub("", name) if file.get("format") == "trex" else name].append(i)
    if len(groups) < 2:
        return []
    parts, tables = [], align_timestamps(files, tables)
    for name in Ids.repeated(list(groups), 1).sorted().names.to_pylist():
        table = combine({Path(names[i]).name: tables[i] for i in groups[name]}, timed=False)
        samples = Samples.from_tracks(table, maze.coordinates, experiment.calibration)
        parts.append(Part(name, groups[name][0], table, samples))
    return parts


@dataclass(frozen=True)
class Splice:
    """The parts of a video, put on one clock, with each animal's id carried across the cuts.

    `offsets_s` put each part on the first one's clock. `guessed` lists the parts whose length is unknown.
    """

    clock: str
    parts: list[Part]
    offsets_s: list[float]
    cuts: list[Cut]
    guessed: list[int] = field(default_factory=list)

    @classmethod
    def on_one_clock(cls, parts: list[Part], matcher: CutMatcher) -> Self:
        """Joins parts that already share a clock.

        Frames that two parts share are taken from the earlier, and tracks are matched in the last such frame.
        """
        half_s = matcher.interval_s / 2
        cuts = [
            matcher.across(a.samples, b.after(a.end_s - half_s).samples, a.end_s, 0)
            for a, b in pairwise(parts)
        ]
        parts = [parts[0], *(b.after(a.end_s + half_s) for a, b in pairwise(parts))]
        return cls(ONE_CLOCK, parts, [0.0] * len(parts), cuts)

    @classmethod
    def restarting(cls, parts: list[Part], matcher: CutMatcher, given_s: Sequence[float], place: str) -> Self:
        """Joins parts whose clocks each start from zero.

        A part with no given length ends at its last sample, if a track continues from there.
        """
        frame_s, first_s = matcher.interval_s, min(part.start_s for part in parts)
        # Some trackers count frames from 1.
        zero_s = first_s if 0 <= first_s < 1.5 * frame_s else 0.0
        seen_s = [max(part.end_s + frame_s - zero_s, 0) for part in parts]
        if len(given_s) not in (0, 1, len(parts) - 1, len(parts)):
            raise InputError(
                f"{place}: part_length_s lists {len(given_s)} lengths for {len(parts)} parts. Give one for "
                "all, or one for each."
            )
        lengths_s = [given_s[0]] * len(parts) if len(given_s) == 1 else list(given_s or seen_s)
        cuts, guessed = [], []
        for i, (a, b) in enumerate(pairwise(parts)):
            if a.end_s >= min(b.start_s, zero_s + frame_s) + lengths_s[i]:
                raise InputError(
                    f"{place}: part_length_s gives {a.name} {lengths_s[i]:g} s, but its tracks run to "
                    f"{a.end_s:g} s. Give at least {seen_s[i]:g}, or check the frame rate."
                )
            cuts.append(matcher.across(a.samples, b.samples, zero_s + lengths_s[i] - frame_s, lengths_s[i]))
            if not given_s and not len(cuts[-1].later):
                lengths_s[i] = max(seen_s)
                guessed.append(i)
        offsets_s = np.cumsum([0, *lengths_s[: len(cuts)]]).round(9).tolist()
        return cls(RESTART, parts, offsets_s, cuts, guessed)

    @staticmethod
    def share_ids(parts: Sequence[Part]) -> bool:
        return not parts[0].ids.append([part.ids for part in parts[1:]]).is_unique

    @property
    def n_carried(self) -> int:
        return sum(len(cut.later) for cut in self.cuts)

    @property
    def same_ids(self) -> bool:
        return all(cut.same_ids for cut in self.cuts)

    def table(self) -> pd.DataFrame:
        parts, names = self.parts, self._names()
        firsts = np.cumsum([0, *map(len, names[:-1])])
        codes = np.concatenate(
            [part.samples.track + first for part, first in zip(parts, firsts, strict=True)]
        )
        ids = Ids(codes, pa.array(np.concatenate(names), pa.string())).sorted()
        order = np.argsort(ids.codes, kind="stable")
        times_s = [
            part.samples.time_s + offset_s for part, offset_s in zip(parts, self.offsets_s, strict=True)
        ]
        x, y = (np.concatenate([part.table[axis].to_numpy(float) for part in parts])[order] for axis in "xy")
        return as_table(Ids(ids.codes[order], ids.names), np.concatenate(times_s)[order], x, y)

    def _names(self) -> list[np.ndarray]:
        """For each part, the name of the animal that each of its tracks follows."""
        names = [part.ids.to_numpy(object, copy=True) for part in self.parts]
        n_repeats = sum(map(len, names)) - len(set().union(*names))
        # A tracker that numbers each part afresh repeats ids too, but most of those cross no cut.
        if self.same_ids and (n_repeats <= 2 * self.n_carried or max(map(len, names)) == 1):
            return names
        if n_repeats:
            names = [f"{part.name}:" + ids for part, ids in zip(self.parts, names, strict=True)]
        for cut, (earlier, later) in zip(self.cuts, pairwise(names), strict=True):
            later[cut.later] = earlier[cut.earlier]
        return names

    def noted(self, files: Sequence[dict[str, Any]]) -> list[dict[str, Any]]:
        """The files' summaries, with each part's place in the video and the samples that it lost."""
        noted = list(files)
        for i, (part, offset_s) in enumerate(zip(self.parts, self.offsets_s, strict=True)):
            file, note = files[part.file], f"Part {i + 1} of {len(self.parts)}"
            if self.clock == RESTART:
                note += f", from {offset_s:g} s"
            note += f"; tracks carried over: {len(self.cuts[i - 1].later):,}." if i else "."
            n_twice = file["dropped"].get("duplicate", 0) + part.n_overlapping
            dropped = file["dropped"] | {"duplicate": n_twice}
            noted[part.file] = file | {"notes": [*file.get("notes", []), note], "dropped": dropped}
        return noted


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
    """Joins an experiment's files into one table of tracks.

    The files are treated as successive parts of a video if the experiment says so, or if `mend` is on and the
    evidence is certain. Otherwise they are separate animals on one clock.
    """
    declared, place = experiment.video_parts, experiment.place or f"experiment {experiment.name!r}"
    if any(kind_of(file) != POSITIONS for file in files):
        if declared in (RESTART, ONE_CLOCK):
            warn(f"{place}: video_parts is not used, since visits have no positions. Put them in one file.")
        return Video(join_files(files, tables, warn_of_clocks=declared != "no"), files, [])
    check_files(files)
    parts = parts_of(files, tables, maze, experiment) if declared != "no" and len(files) > 1 else []
    seen, doubts = [part for part in parts if len(part.samples)], []
    if len(parts) > 1 and len(seen) >= (1 if declared == RESTART else 2):
        maze = maze.starting_at(experiment.nest)
        nest = complex(*maze.arena.xy[maze.nest]), nest_radius_mm(maze, settings)
        matcher = CutMatcher.of(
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
    """The parts that show an animal, in order of time, or None if they do not follow one another."""
    ordered = sorted((part for part in parts if len(part.samples)), key=lambda part: part.start_s)
    for a, b in pairwise(ordered):
        if a.end_s - b.start_s > MOST_OVERLAP * min(a.end_s - a.start_s, b.end_s - b.start_s):
            return None
    return ordered


def _as_declared(parts: list[Part], matcher: CutMatcher, experiment: Experiment, place: str) -> Splice:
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


def _suspected(parts: list[Part], matcher: CutMatcher, experiment: Experiment) -> tuple[Splice, bool] | None:
    """How the files would join if they seem to be parts of a video, and whether joining them is safe."""
    crowded = [part for part in parts if len(part.samples.ants) > 1]
    if ordered := _in_turn(parts):
        splice = Splice.on_one_clock(ordered, matcher)
        out = any((cut.chances < 1).any() for cut in splice.cuts)
        if out or (splice.n_carried and crowded):
            return splice, True
    splice = Splice.restarting(parts, matcher, [], "")
    if (chance := p_value_of(splice.cuts)) < LIKELY:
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
    if splice.guessed:
        remedy += ", and part_length_s to a part's length in seconds"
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
