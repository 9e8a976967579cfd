"""Optional cleaning. The paper does none of it, so all of it is off by default."""

from dataclasses import replace

import numpy as np

from honeywalk.arrays import BoolArray, FloatArray, IntArray
from honeywalk.lattice.locator import Locator
from honeywalk.tracks.samples import Samples


def split_at_jumps(samples: Samples, max_speed_mm_s: float) -> tuple[Samples, int]:
    """Starts a new track after each move that is too fast to be real. Also gives the number of cuts."""
    if not len(samples):
        return samples, 0
    other_track = np.diff(samples.track) != 0
    too_fast = np.hypot(np.diff(samples.x), np.diff(samples.y)) > max_speed_mm_s * np.diff(samples.time_s)
    starts = np.append(True, other_track | too_fast)
    split = replace(
        samples, ants=samples.ants[samples.track[starts]], track=np.cumsum(starts, dtype=np.int32) - 1
    )
    return split, int((too_fast & ~other_track).sum())


def drop_short_tracks(samples: Samples, min_track_s: float) -> Samples:
    first, last = samples.bounds
    long_enough = samples.time_s[last] - samples.time_s[first] >= min_track_s - 1e-9
    return samples.take(np.repeat(long_enough, last - first + 1))


def hold_junctions(locator: Locator, xy: FloatArray, follows: BoolArray, margin_mm: float) -> IntArray:
    """The junction of each point, changing only when another is nearer by `margin_mm`.

    `follows` marks the points that continue the one before. A point whose nearest junction leads by the
    margin is settled whatever came before, so only the runs between such points are walked, all at once.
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
