"""Optional cleaning, and the window of the video that an experiment uses.

The paper does no cleaning, so all of it is off by default.
"""

import math

import numpy as np
import pandas as pd

from honeywalk.arrays import BoolArray, FloatArray, IntArray
from honeywalk.errors import InputError, warn
from honeywalk.lattice.locator import Locator
from honeywalk.study.types import Experiment
from honeywalk.tracks.samples import Samples, cut_before

# Two stays count as different if their means differ by this share of the margin, scaled to one sample.
CHANGE = 0.5

# A warning is given if more than this share of the samples lies outside the trial.
MOST_OUTSIDE = 0.05


def split_at_jumps(samples: Samples, max_speed_mm_s: float) -> tuple[Samples, int]:
    """Starts a new track after each move that is too fast to be real, and counts those cuts."""
    if not len(samples):
        return samples, 0
    other_track = np.diff(samples.track) != 0
    too_fast = np.hypot(np.diff(samples.x), np.diff(samples.y)) > max_speed_mm_s * np.diff(samples.time_s)
    rows = np.flatnonzero(too_fast & ~other_track) + 1
    return cut_before(samples, rows), len(rows)


def drop_short_tracks(samples: Samples, min_track_s: float) -> Samples:
    first, last = samples.bounds
    long_enough = samples.time_s[last] - samples.time_s[first] >= min_track_s - 1e-9
    return samples.take(np.repeat(long_enough, last - first + 1))


def hold_junctions(locator: Locator, xy: FloatArray, follows: BoolArray, margin_mm: float) -> IntArray:
    """Snaps with hysteresis: a track changes junction only when another is nearer by `margin_mm`.

    `follows` marks the points that continue the one before. A point whose nearest junction leads by the
    margin is settled whatever came before, so only the runs between such points are worked through, all at
    once.
    """
    distance, nearest = locator.tree.query(xy, k=2)
    junction = nearest[:, 0].astype(np.int32)
    open_point = np.append(follows & (distance[:, 1] - distance[:, 0] <= margin_mm), False)
    rows = np.flatnonzero(open_point[1:] & ~open_point[:-1]) + 1
    while rows.size:
        held = junction[rows - 1]
        lead = np.hypot(*(xy[rows] - locator.arena.xy[held]).T) - distance[rows, 0]
        junction[rows] = np.where(lead > margin_mm, junction[rows], held)
        rows = rows[open_point[rows + 1]] + 1
    return junction


def steady_junctions(locator: Locator, xy: FloatArray, follows: BoolArray, margin_mm: float) -> IntArray:
    """Snaps each point, giving one junction to a whole stay within `margin_mm` of a tie between two.

    The junction chosen is the one that joins the points before and after the stay, or else the nearer on
    average. Holding the last junction instead would turn the moves of an animal that rests just past a
    corridor's middle into skips.
    """
    distance, nearest = locator.tree.query(xy, k=2)
    junction, lead_mm = nearest[:, 0].astype(np.int32), distance[:, 1] - distance[:, 0]
    rows = np.flatnonzero(lead_mm <= margin_mm)
    if not len(rows):
        return junction
    pair = np.sort(nearest[rows], axis=1)
    goes_on = (np.diff(rows) == 1) & follows[rows[1:]] & (pair[1:] == pair[:-1]).all(axis=1)
    towards_higher_mm = np.where(junction[rows] == pair[:, 1], 1, -1) * lead_mm[rows]
    opens = np.flatnonzero(np.append(True, ~goes_on))
    for _ in range(2):
        opens = np.union1d(opens, _changes_of_level(towards_higher_mm, opens, CHANGE * margin_mm))
    counts = np.diff(opens, append=len(rows))
    first, last = rows[opens], rows[opens + counts - 1]
    to_higher = np.add.reduceat(towards_higher_mm, opens) > 0
    side, other = np.where(to_higher[:, None], pair[opens, ::-1], pair[opens]).T
    after = np.minimum(last + 1, len(junction) - 1)

    def skips(candidate: IntArray, beside: IntArray, linked: BoolArray) -> IntArray:
        near = junction[beside]
        return (
            linked & (candidate != near) & (locator.arena.neighbours[candidate] != near[:, None]).all(axis=1)
        ) * 1

    ends = (first - 1, follows[first]), (after, follows[after] & (after > last))
    junction[rows] = np.repeat(side, counts)
    (into, out_of), (other_into, other_out_of) = (
        [skips(candidate, *end) for end in ends] for candidate in (side, other)
    )
    junction[rows] = np.repeat(np.where(other_into + other_out_of < into + out_of, other, side), counts)
    # A stay that is entered at one end of the corridor and left at the other holds both.
    through = (counts > 1) & (into != out_of) & (into != other_into) & (out_of != other_out_of)
    junction[np.where(into, first, last)[through]] = other[through]
    return junction


def _changes_of_level(values: FloatArray, opens: IntArray, least: float) -> IntArray:
    """Finds the first row after the clearest change of mean in each run of values, if it exceeds `least`."""
    counts = np.diff(opens, append=len(values))
    n_all, n_before = np.repeat(counts, counts), np.arange(len(values)) - np.repeat(opens, counts)
    centred = values - np.repeat(np.add.reduceat(values, opens) / counts, counts)
    size = np.abs(np.cumsum(centred) - centred) * np.sqrt(
        n_all / np.maximum(n_before * (n_all - n_before), 1)
    )
    return np.flatnonzero((size > least) & (size == np.repeat(np.maximum.reduceat(size, opens), counts)))


def within_window(table: pd.DataFrame, experiment: Experiment, source: str) -> pd.DataFrame:
    """The rows from tracks_from_s to just before tracks_to_s, so that adjoining windows share none."""
    time_s, place = table["time_s"].to_numpy(), experiment.place or f"experiment {experiment.name!r}"
    first_s, last_s = experiment.tracks_from_s, experiment.tracks_to_s
    if not len(table):
        return table
    if first_s is not None or last_s is not None:
        first_s, last_s = -math.inf if first_s is None else first_s, math.inf if last_s is None else last_s
        inside = (time_s >= first_s) & (time_s < last_s)
        if not inside.any():
            raise InputError(
                f"{place}: no sample lies in the window of tracks_from_s and tracks_to_s. Those of {source} "
                f"run from {time_s.min():g} to {time_s.max():g} s. Give the window on that clock, or leave "
                "this trial's tracks out."
            )
        table, time_s = table[inside], time_s[inside]
    # There is no warning about a side on which the user has set the window.
    end_s = experiment.start_s + (experiment.duration_s or math.inf)
    outside = {
        f"tracks_from_s to {experiment.start_s:g}": experiment.tracks_from_s is None
        and np.count_nonzero(time_s < experiment.start_s),
        f"tracks_to_s to {end_s:g}": experiment.tracks_to_s is None and np.count_nonzero(time_s > end_s),
    }
    if (share := sum(outside.values()) / len(table)) > MOST_OUTSIDE:
        warn(
            f"{place}: {share:.0%} of the samples lie outside start_s and duration_s (they run from "
            f"{time_s.min():g} to {time_s.max():g} s), and all count towards the roles, visits and r, l, b, "
            "c. To use only the trial, set the column "
            f"{' and '.join(key for key, n in outside.items() if n)}."
        )
    return table
