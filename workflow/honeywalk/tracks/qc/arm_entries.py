"""Finds entries to a maze's arms that turn round too early to count as visits."""

import math
from dataclasses import dataclass

import numpy as np

from honeywalk.arrays import FloatArray, changes
from honeywalk.lattice.arms import Arms
from honeywalk.lattice.routes import Corridors
from honeywalk.tracks.matching.visits import LEFT_ARM
from honeywalk.tracks.qc.context import Context
from honeywalk.tracks.qc.doubt import Doubt

EXAMINED_SAMPLES = 40_000
# Arms are examined if this share of all corridors open one. The stubs at the rim of a honeycomb are fewer.
LEAST_ARM_SHARE = 0.2
# An entry goes at least this share of the way along the arm's first corridor, and this many spreads.
LEAST_DEPTH, LEAST_SPREADS = 0.12, 4.0
# Shallow entries are reported from this number on, if they are also this share of all entries.
FEWEST_SHALLOW, LEAST_SHALLOW_SHARE = 3, 0.05
# The advised depth is this share of the shallowest entry's, so that the animal stays beyond it for a while.
ADVISED = 0.7


@dataclass(frozen=True)
class _Entries:
    """For each entry, when it began, how deep it went, and the length of the arm's first corridor."""

    time_s: FloatArray
    depth_mm: FloatArray
    length_mm: FloatArray


def find_shallow_entries(context: Context, reach_mm: float) -> tuple[list[Doubt], float]:
    """The doubt, if there is one, and the `arm_entry_mm` that would count those entries.

    `reach_mm` is NaN when snapping to the nearest junction.
    """
    arms, corridors = Arms.of(context.locator.arena), Corridors(context.locator.arena)
    if arms.is_mouth.mean() < LEAST_ARM_SHARE:
        return [], math.nan
    least_mm = max(
        LEAST_DEPTH * corridors.length_mm[arms.is_mouth].min(), LEAST_SPREADS * context.motion.spread_mm
    )
    entries = _entries(context, arms, corridors, least_mm)
    shallow = entries.depth_mm < entries.length_mm - np.fmin(reach_mm, entries.length_mm / 2)
    shallow &= entries.depth_mm >= LEAST_DEPTH * entries.length_mm
    if shallow.sum() < max(FEWEST_SHALLOW, LEAST_SHALLOW_SHARE * len(shallow)):
        return [], math.nan
    depth_mm, time_s = entries.depth_mm[shallow], entries.time_s[shallow]
    entry_mm = float(f"{max(ADVISED * depth_mm.min(), 0.9 * least_mm):.2g}")
    sign = (
        f"In {shallow.sum():,} of {len(shallow):,} entries to an arm the animal turns round after "
        f"{depth_mm.min():.0f} to {depth_mm.max():.0f} mm, too early for a visit, so its choice is not "
        "counted."
    )
    remedy = (
        f"To count them, set arm_entry_mm: {entry_mm:g} in study.yaml, or the depth that your protocol asks."
    )
    span_s = float(time_s.min()), float(time_s.max())
    return [Doubt("shallow", sign, remedy, "", *span_s, 0, 1 / entry_mm, n_cases=len(time_s))], entry_mm


def _entries(context: Context, arms: Arms, corridors: Corridors, least_mm: float) -> _Entries:
    """The runs of samples in an arm's first corridor that come from its fork and go `least_mm` deep.

    A run that leads on round a bend has the depth of the whole corridor.
    """
    samples = context.samples.stretches(EXAMINED_SAMPLES)
    corridor = context.locator.nearest_corridors(samples.xy, 1)[:, 0]
    along_mm, length_mm = corridors.project(corridor, samples.x, samples.y)[0], corridors.length_mm[corridor]
    fork = arms.fork[corridor]
    depth_mm = np.where(corridors.ends[corridor, 0] == fork, along_mm, length_mm - along_mm) * (fork >= 0)
    arm = np.where(depth_mm > LEFT_ARM * least_mm, corridor, -1)
    first = np.flatnonzero(changes(arm) | changes(samples.track))
    # The median keeps one false position from making an entry.
    from scipy.ndimage import median_filter

    deepest_mm = np.maximum.reduceat(np.minimum(median_filter(depth_mm, 3), depth_mm), first)
    first, after, deepest_mm = first[1:-1], first[2:], deepest_mm[1:-1]
    from_fork, to_fork = (
        (corridors.ends[corridor[rows]] == fork[first, None]).any(axis=1) for rows in (first - 1, after)
    )
    whole = samples.track[first - 1] == samples.track[after]
    kept = (arm[first] >= 0) & whole & from_fork & (deepest_mm >= least_mm) & (after - first > 1)
    deepest_mm = np.where(to_fork, deepest_mm, length_mm[first])
    return _Entries(samples.time_s[first[kept]], deepest_mm[kept], length_mm[first[kept]])
