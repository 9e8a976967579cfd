"""Links tracks into outings: the one record of which animal is out of the nest, and when.

A tracker's id is not an animal. One id may last through many returns to the nest, and one outing may be
broken among many ids. So `cut_into_stretches` cuts each track wherever its animal may have been in the nest,
and `link_outings` joins the stretches that one animal could have walked. N and ants.csv both come from the
result.

All limits of linking are below, including those by which video parts are joined and reused ids are found.
"""

import heapq
import math
from collections import deque
from typing import TYPE_CHECKING, NamedTuple

import numpy as np
import pandas as pd

from honeywalk.arrays import BoolArray, FloatArray, IntArray
from honeywalk.study.maze import Maze
from honeywalk.study.types import Settings
from honeywalk.tracks.roles import assign_roles, describe_tracks
from honeywalk.tracks.samples import Samples, cut_before, runs

if TYPE_CHECKING:
    from honeywalk.tracks.snapping import Steps

# The nest's radius, unless the setting nest_radius_mm gives it.
NEST_CORRIDORS = 1.5
# Away from the nest, an animal that is unseen for up to this many steps is still out. With steps under a
# second, this limit and that for one id at the nest are in seconds.
LONGEST_GAP_STEPS = 60
# At the nest it may have gone in, and another may have come out, so only a brief gap is bridged. The gap may
# be a little longer if the tracker kept the id, since that is evidence for one animal.
SAME_ID_GAP_STEPS, NEW_ID_GAP_STEPS = 4, 2
# Where frames are further apart than steps, a gap of this many frames is brief too.
BRIEF_GAP_FRAMES = 5
# An unseen animal covers at most a corridor in each step, plus this slack, and never more than the farthest.
SLACK_CORRIDORS, FARTHEST_CORRIDORS = 0.5, 5
# Only this many of the animals lost last can be found again, which bounds the time that linking takes.
MOST_LOST = 100
# A track that begins this near to where another was just lost is no sign of a false detection.
NEARBY_CORRIDORS, NEARBY_STEPS = 1.5, 5
# Across the cut between two parts of a video every animal is lost at once, so the reach is tighter. It is a
# slack plus a multiple of the longest stride for each frame, and those strides count up to the farthest.
CUT_SLACK_CORRIDORS, CUT_STRIDES, CUT_FARTHEST_CORRIDORS = 0.25, 1.3, 2.0

# What a stretch keeps of the description of a track.
MEASURES = [
    *("start_s", "end_s", "n_samples"),
    *("first_x_mm", "first_y_mm", "last_x_mm", "last_y_mm", "mean_distance_mm"),
]
# The columns of ants.csv that follow its labels.
LAST_COLUMNS = ["first_step", "last_step", "last_seen_at_nest", "n_nest_passes"]
PRESENCE_BINS = 400


def nest_radius_mm(maze: Maze, settings: Settings) -> float:
    """The distance from the nest within which an animal may go in or come out."""
    return settings["nest_radius_mm"] or NEST_CORRIDORS * maze.arena.corridor_mm


def brief_gap_s(n_steps: int, step_s: float, frame_s: float) -> float:
    """The length of a brief gap: `n_steps` steps, or a few frames if those last longer."""
    return max(n_steps * step_s, BRIEF_GAP_FRAMES * frame_s)


def reach_across_cut_mm(n_frames: FloatArray, stride_mm: float, corridor_mm: float) -> FloatArray:
    """How far an animal may move in the frames that are missing between two parts of a video."""
    walked_mm = np.minimum(stride_mm * n_frames, CUT_FARTHEST_CORRIDORS * corridor_mm)
    return CUT_SLACK_CORRIDORS * corridor_mm + CUT_STRIDES * np.maximum(walked_mm, stride_mm)


def cut_into_stretches(
    tracks: pd.DataFrame,
    samples: Samples,
    steps: "Steps",
    junction: IntArray,
    repeated: BoolArray,
    unseen: FloatArray,
    maze: Maze,
    settings: Settings,
    scored: bool = False,
) -> pd.DataFrame:
    """A row for each stretch of a track during which its animal was out, in order of track and time.

    `tracks` describes the whole tracks of `samples`. `repeated` marks the steps that the previous piece of a
    track cut at a jump has counted already. `unseen` has a row x, y, time for each gap in which the animal is
    known to have been out. `scored` says that the samples are visits, each of which stands for all its steps.
    A stretch that holds no step has first_step > last_step.
    """
    nest_xy = maze.arena.xy[maze.nest]
    returns = _steps_after_absences(steps, unseen, maze, settings)
    stretches, first_rows = tracks, samples.bounds[0]
    if len(returns):
        cuts = _samples_after_absences(samples, steps, returns, settings["time_step_s"])
        stretches, first_rows = _cut_tracks(tracks, samples, cuts, nest_xy)
    edges = np.append(np.searchsorted(steps.rows, first_rows), len(steps.rows))
    has_steps = np.diff(edges) > 0
    first, last = edges[:-1][has_steps], edges[1:][has_steps] - 1
    first_step, last_step = np.zeros(len(stretches), np.int64), np.full(len(stretches), -1)
    first_step[has_steps], last_step[has_steps] = steps.step[first] + repeated[first], steps.step[last]
    if scored and len(returns):
        summed_mm = np.add.reduceat(np.hypot(*(steps.samples.xy - nest_xy).T), first)
        stretches.loc[has_steps, "mean_distance_mm"] = summed_mm / (last - first + 1)
    track = samples.track[first_rows]
    # Linking only compares ids, and their codes are much faster to store than their names.
    ant = samples.ants.codes[track]
    n_nest_passes = np.zeros(len(stretches), np.int64)
    n_nest_passes[has_steps] = _nest_passes(junction == maze.nest, first, last)
    columns = {"first_step": first_step, "last_step": last_step, "n_nest_passes": n_nest_passes}
    measures = {name: stretches[name].to_numpy() for name in MEASURES}
    return pd.DataFrame(measures | {"track": track, "ant": ant} | columns)


def _nest_passes(on_nest: BoolArray, first: IntArray, last: IntArray) -> IntArray:
    """How often each run of steps moves onto the nest and then off it again."""
    entries = np.flatnonzero(on_nest[1:] & ~on_nest[:-1]) + 1
    n_entries = np.searchsorted(entries, last, "right") - np.searchsorted(entries, first, "right")
    return np.asarray(np.maximum(n_entries - on_nest[last], 0))


def _cut_tracks(
    tracks: pd.DataFrame, samples: Samples, cuts: IntArray, nest_xy: FloatArray
) -> tuple[pd.DataFrame, IntArray]:
    """Describes the stretches that `cuts` make, and gives the first sample of each.

    Only the tracks that are cut are measured again, since they are usually few.
    """
    first, last = samples.bounds
    is_cut = np.isin(samples.track[first], samples.track[cuts])
    rows = runs(first[is_cut], last[is_cut])
    pieces = cut_before(samples.take(rows), np.searchsorted(rows, cuts))
    first_rows = np.append(first[~is_cut], rows[pieces.bounds[0]])
    order = np.argsort(first_rows, kind="stable")
    stretches = pd.concat([tracks.loc[~is_cut, MEASURES], describe_tracks(pieces, nest_xy)[MEASURES]])
    return stretches.iloc[order].reset_index(drop=True), first_rows[order]


def _steps_after_absences(steps: "Steps", unseen: FloatArray, maze: Maze, settings: Settings) -> IntArray:
    """The rows of `steps` that end a gap in which the animal does not count as out."""
    samples, step_s = steps.samples, settings["time_step_s"]
    rows = np.flatnonzero(~steps.follows[1:] & (samples.track[1:] == samples.track[:-1])) + 1
    n_missing = steps.step[rows] - steps.step[rows - 1] - 1
    from_nest_mm = np.hypot(*(samples.take(rows).xy - maze.arena.xy[maze.nest]).T)
    longest = np.where(from_nest_mm <= nest_radius_mm(maze, settings), SAME_ID_GAP_STEPS, LONGEST_GAP_STEPS)
    rows = rows[n_missing > longest * max(1, 1 / step_s)]
    if len(unseen) and len(rows):
        nearby_mm, lost = NEARBY_CORRIDORS * maze.arena.corridor_mm, samples.take(rows - 1)
        scale = np.array([nearby_mm, nearby_mm, 3 * step_s])
        from scipy.spatial import KDTree

        apart = KDTree(unseen / scale).query(np.column_stack([lost.xy, lost.time_s]) / scale, p=np.inf)[0]
        rows = rows[apart > 1]
    return rows


def _samples_after_absences(samples: Samples, steps: "Steps", returns: IntArray, step_s: float) -> IntArray:
    """The sample that ends each absence: the one after the longest pause between the two steps."""
    first, last = steps.rows[returns - 1] + 1, steps.rows[returns]
    counts = last - first + 1
    rows, absence = runs(first, last), np.repeat(np.arange(len(returns)), counts)
    last_seen_s = (steps.step[returns - 1] * step_s)[absence]
    pause_s = samples.time_s[rows] - np.maximum(samples.time_s[rows - 1], last_seen_s)
    return rows[np.lexsort((pause_s, absence))[np.cumsum(counts) - 1]]


def link_outings(stretches: pd.DataFrame, maze: Maze, settings: Settings) -> pd.DataFrame:
    """A row for each outing, from the table that `cut_into_stretches` gives.

    The animal is out from `time_s` to `end_s`, and counts towards N from `first_step` to `last_step`. An
    outing that holds no step has first_step > last_step. Its role comes from all its samples.
    """
    # A study may have thousands of short trials, and pandas would take longer over each than all else.
    given = {name: stretches[name].to_numpy() for name in stretches.columns}
    (nest_x, nest_y), radius_mm = maze.arena.xy[maze.nest], nest_radius_mm(maze, settings)
    given["at_nest"], lost_at_nest = (
        np.hypot(given[f"{end}_x_mm"] - nest_x, given[f"{end}_y_mm"] - nest_y) <= radius_mm
        for end in ("first", "last")
    )
    given["row"] = np.arange(len(stretches))
    order = np.lexsort((given["track"], given["start_s"]))
    in_turn, counted_twice = _assign_outings(given, order, maze.arena.corridor_mm, settings["time_step_s"])
    outing = in_turn[np.argsort(order)]
    _, first, n_tracks = np.unique(in_turn, return_index=True, return_counts=True)
    first, last = order[first], order[::-1][np.unique(in_turn[::-1], return_index=True)[1]]

    def total(values: np.ndarray) -> FloatArray:
        return np.bincount(outing, values, len(first)).astype(float)

    counted = (given["first_step"] <= given["last_step"]) & ~np.isin(given["row"], counted_twice)
    has_steps, most = total(counted) > 0, np.iinfo(np.int64).max
    first_step, last_step = np.where(has_steps, most, 0), np.where(has_steps, -most, -1)
    np.minimum.at(first_step, outing[counted], given["first_step"][counted])
    np.maximum.at(last_step, outing[counted], given["last_step"][counted])
    mean_distance_mm = total(given["n_samples"] * given["mean_distance_mm"]) / total(given["n_samples"])
    return pd.DataFrame(
        {
            "role": assign_roles(mean_distance_mm, settings["scout_distance_mm"]),
            "time_s": given["start_s"][first],
            "end_s": given["end_s"][last],
            "n_tracks": n_tracks,
            "first_seen_at_nest": given["at_nest"][first],
            "first_step": first_step,
            "last_step": last_step,
            "last_seen_at_nest": lost_at_nest[last],
            "n_nest_passes": total(given["n_nest_passes"]).astype(np.int64),
        }
    )


def labelled(outings: pd.DataFrame, labels: dict[str, str]) -> pd.DataFrame:
    """The outings with the columns of ants.csv, in their order."""
    return outings.assign(**labels)[[*outings.columns.drop(LAST_COLUMNS), *labels, *LAST_COLUMNS]]


class _Stretch(NamedTuple):
    row: int
    track: int
    ant: int
    start_s: float
    end_s: float
    first_x_mm: float
    first_y_mm: float
    last_x_mm: float
    last_y_mm: float
    at_nest: bool


def _assign_outings(
    stretches: dict[str, np.ndarray], order: IntArray, corridor_mm: float, step_s: float
) -> tuple[IntArray, list[int]]:
    """The outing of each stretch, in `order` of time, and the stretches whose steps another outing counts.

    Animals come only from the nest. So a stretch that begins elsewhere continues the nearest lost animal that
    could have got there, and one that begins at the nest does so only if that animal was lost a moment ago.
    A stretch that continues no animal begins a new outing.
    """
    latest: dict[int, _Stretch] = {}
    in_view: list[tuple[float, int]] = []
    lost: deque[int] = deque(maxlen=MOST_LOST)
    outings, counted_twice, longest_gap = [], [], LONGEST_GAP_STEPS * max(1, 1 / step_s)
    ant, start_s, end_s = (stretches[name] for name in ("ant", "start_s", "end_s"))
    for stretch in map(_Stretch, *(stretches[name][order].tolist() for name in _Stretch._fields)):
        while in_view and in_view[0][0] < stretch.start_s:
            lost.append(heapq.heappop(in_view)[1])
        longest, costs = NEW_ID_GAP_STEPS if stretch.at_nest else longest_gap, {}
        for outing in reversed(lost):
            before = latest[outing]
            if (gap := (stretch.start_s - before.end_s) / step_s) > longest:
                break
            moved_mm = math.hypot(
                stretch.first_x_mm - before.last_x_mm, stretch.first_y_mm - before.last_y_mm
            )
            way = moved_mm / corridor_mm
            # A gap within one track has been judged already, when the track was cut there.
            if way <= min(gap + SLACK_CORRIDORS, FARTHEST_CORRIDORS) and before.track != stretch.track:
                costs[outing] = gap + way
        # Of two equally good animals, the one that was lost first is continued.
        outing = min(reversed(costs), key=costs.__getitem__, default=len(latest))
        if costs:
            lost.remove(outing)
            before = latest[outing]
            # When a track jumps away and back, the pieces in between are this same animal.
            if before.ant == stretch.ant:
                counted_twice += [
                    row
                    for row in range(before.row + 1, stretch.row)
                    if ant[row] == stretch.ant
                    and before.end_s < start_s[row]
                    and end_s[row] < stretch.start_s
                ]
        latest[outing] = stretch
        outings.append(outing)
        heapq.heappush(in_view, (stretch.end_s, outing))
    return np.array(outings, dtype=np.int64), counted_twice


def presence(outings: pd.DataFrame, step_s: float) -> dict[str, list[float]]:
    """The mean number of animals out over time, in a bounded number of bins however long the trial is."""
    outings = outings[outings["first_step"] <= outings["last_step"]]
    if outings.empty:
        return {"edges_s": [], "ants": []}
    first, after = outings["first_step"].to_numpy(), outings["last_step"].to_numpy() + 1
    width = -(-(after.max() - first.min()) // PRESENCE_BINS)
    edges = np.append(np.arange(first.min(), after.max(), width), after.max())
    steps_out = [(np.clip(edge, first, after) - first).sum() for edge in edges]
    return {
        "edges_s": ((edges - 0.5) * step_s).tolist(),
        "ants": (np.diff(steps_out) / np.diff(edges)).tolist(),
    }
