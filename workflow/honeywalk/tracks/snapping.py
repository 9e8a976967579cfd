"""Snaps tracks to one junction for each whole step.

`snap_to_nearest` is the paper's method. `snap_along_corridors` serves irregular mazes, and
`snap_scored_visits` tables of visits. All three return `SnappedTracks`.
"""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import pandas as pd

from honeywalk.arrays import BoolArray, FloatArray, IntArray, changes
from honeywalk.errors import InputError
from honeywalk.lattice.arena import Arena
from honeywalk.lattice.locator import Locator
from honeywalk.tracks.cleaning import hold_junctions, steady_junctions
from honeywalk.tracks.matching.path import match_to_corridors
from honeywalk.tracks.matching.visits import Reach, nearer_ends, visits_along
from honeywalk.tracks.samples import Samples
from honeywalk.tracks.scored import ScoredVisits
from honeywalk.tracks.turns import SKIP, classify_moves
from honeywalk.tracks.visits import Visits

# Offsets are compared in millionths of a step, so that 8.9 / 0.2 is exactly between two steps.
TICKS = 1_000_000

# When snapping to the nearest junction, a visit continues through this many missing steps.
MISSING_STEPS = 2
MOST_SCORED_STEPS = 50_000_000


@dataclass(frozen=True)
class Steps:
    """The samples that stand for whole steps. `step` counts from zero on the file's clock."""

    samples: Samples
    step: IntArray
    # The row of each step's sample among all the samples.
    rows: IntArray

    @cached_property
    def follows(self) -> BoolArray:
        """Whether a row is the very next step of the row before."""
        follows = np.zeros(len(self.step), dtype=bool)
        follows[1:] = (np.diff(self.samples.track) == 0) & (np.diff(self.step) == 1)
        return follows


@dataclass(frozen=True)
class SnappedTracks:
    """Tracks on the junctions: `junction` and `move` have a row for each of `steps`.

    `samples` are those that were used, and `unmatched` has a row x, y for each that lies on no path. `breaks`
    has a row x, y, x, y for each place where a track continues by an unknown route.
    """

    samples: Samples
    steps: Steps
    junction: IntArray
    move: IntArray
    visits: Visits
    breaks: FloatArray
    unmatched: FloatArray


def snap_to_nearest(
    samples: Samples, locator: Locator, step_s: float, hysteresis: float, steady: bool = False
) -> SnappedTracks:
    """Snaps each step to the nearest junction, as in the paper.

    A visit is a run of steps on one junction.
    """
    arena, steps = locator.arena, resample(samples, step_s)
    track, junction = steps.samples.track, nearest_junctions(steps, locator, hysteresis, steady)
    move = classify_moves(arena, track, steps.follows, junction)
    visits = Visits.of_runs(arena, track, steps.step, junction, MISSING_STEPS + 1)
    visits = replace(visits, time_s=_seconds(visits.time_s, step_s), end_s=_seconds(visits.end_s, step_s))
    return SnappedTracks(samples, steps, junction, move, visits, _breaks(visits, arena), np.empty((0, 2)))


def resample(samples: Samples, step_s: float) -> Steps:
    """Picks a track's nearest sample to each step (the earlier of two), if under half a step away."""
    ticks = np.empty(len(samples), np.int32)
    for piece in samples.pieces():
        in_steps = samples.time_s[piece] / step_s
        ticks[piece] = np.abs(np.rint((in_steps - np.rint(in_steps)) * TICKS))
    rows = np.flatnonzero(ticks < TICKS // 2)
    step = np.rint(samples.time_s[rows] / step_s).astype(np.int64)
    ticks, track = ticks[rows], samples.track[rows]
    opens = np.ones(len(rows), dtype=bool)
    opens[1:] = (step[1:] != step[:-1]) | (track[1:] != track[:-1])
    if not opens.all():
        group = np.cumsum(opens) - 1
        best = np.flatnonzero(ticks == np.minimum.reduceat(ticks, np.flatnonzero(opens))[group])
        best = best[np.append(True, np.diff(group[best]) > 0)]
        rows, step = rows[best], step[best]
    return Steps(samples.take(rows), step, rows)


def nearest_junctions(
    steps: Steps, locator: Locator, hysteresis: float = 0.0, steady: bool = False
) -> IntArray:
    """The nearest junction at each step.

    `hysteresis`, in corridors, keeps noise from changing the junction. With `steady`, the choice also takes
    the following steps into account.
    """
    if hysteresis and len(steps.step):
        choose = steady_junctions if steady else hold_junctions
        return choose(locator, steps.samples.xy, steps.follows, hysteresis * locator.arena.corridor_mm)
    return locator.nearest(steps.samples.x, steps.samples.y)


def snap_along_corridors(
    samples: Samples, locator: Locator, step_s: float, hysteresis: float, reach: Reach
) -> SnappedTracks:
    """Snaps by following the corridors, for mazes in which the nearest junction may lie behind a wall.

    A step takes the junction last visited. Before any visit, it takes the nearer end of its corridor.
    """
    arena, path = locator.arena, match_to_corridors(samples, locator)
    visits, first_row = visits_along(path, reach, hysteresis * arena.corridor_mm)
    used = samples.take(path.matched)
    steps = resample(used, step_s)
    piece = np.cumsum(~path.joined, dtype=np.int32)
    last = np.searchsorted(first_row, steps.rows, "right") - 1
    visited = np.append(piece[first_row], 0)[last] == piece[steps.rows]
    junction = np.where(visited, np.append(visits.junction, 0)[last], nearer_ends(path)[0][steps.rows])
    junction = junction.astype(np.int32)
    # A track's first visit is no move.
    n_moves = np.append(np.cumsum(visits.follows), 0)[last]
    move = _moves(arena, steps, junction, n_moves, piece[steps.rows])
    ends = [np.column_stack([used.x[rows], used.y[rows]]) for rows in (path.breaks - 1, path.breaks)]
    return SnappedTracks(used, steps, junction, move, visits, np.hstack(ends), samples.take(~path.matched).xy)


def snap_scored_visits(
    scored: ScoredVisits, arena: Arena, step_s: float, timed: bool, source: str
) -> SnappedTracks:
    """Makes steps from visits scored by eye or by another program.

    An animal stays on a junction until its next visit.
    """
    samples, junction = scored.samples, scored.junction
    first_rows = np.flatnonzero(changes(samples.track) | changes(junction))
    visits = Visits.of_runs(arena, samples.track, samples.time_s, junction, np.inf)
    visits = replace(visits, filled=scored.filled[first_rows])
    steps, at, move = steps_of(visits, arena, step_s, timed, source, samples.ants)
    # Each step points to the first of the rows that make its visit.
    steps = replace(steps, rows=first_rows[steps.rows])
    return SnappedTracks(samples, steps, at, move, visits, _breaks(visits, arena), np.empty((0, 2)))


def steps_of(
    visits: Visits, arena: Arena, step_s: float, timed: bool, source: str, ants: pd.Categorical | None = None
) -> tuple[Steps, IntArray, IntArray]:
    """The steps that these visits span, with the junction and the move of each."""
    ants = pd.Categorical(np.arange(visits.track.max(initial=-1) + 1)) if ants is None else ants
    # A visit holds the steps from its own time to just before the next one's, or to its last sighting.
    begin, end = (np.round(times / step_s, 6) for times in (visits.time_s, visits.end_s))
    first = np.ceil(begin).astype(np.int64)
    goes_on = np.append(visits.follows[1:], False)[: len(visits)]
    counts = np.where(goes_on, np.ceil(end), np.floor(end) + 1).astype(np.int64) - first
    if counts.sum() > MOST_SCORED_STEPS:
        raise InputError(
            f"{source}: these visits last {counts.sum():,} steps, over the limit of {MOST_SCORED_STEPS:,}. "
            "Give their times in seconds, or raise time_step_s."
        )
    last = np.repeat(np.arange(len(visits)), counts)
    step = first[last] + np.arange(len(last)) - (np.cumsum(counts) - counts)[last]
    at = visits.junction[last]
    steps = Steps(Samples(ants, visits.track[last], step * step_s, *arena.xy[at].T), step, last)
    piece = np.cumsum(~visits.follows, dtype=np.int32)[last] if timed else visits.track[last]
    return steps, at, _moves(arena, steps, at, last, piece)


def _moves(arena: Arena, steps: Steps, junction: IntArray, n_moves: IntArray, piece: IntArray) -> IntArray:
    """Classifies the moves. A break is a gap, and two moves in one step are a skip wherever they lead."""
    follows: BoolArray = steps.follows & (np.diff(piece, prepend=-1) == 0)
    skips = follows & (np.diff(n_moves, prepend=0) > 1)
    move = classify_moves(arena, steps.samples.track, follows & ~skips, junction)
    move[np.flatnonzero(skips) - 1] = SKIP
    return move


def _breaks(visits: Visits, arena: Arena) -> FloatArray:
    return arena.xy[visits.across_breaks].reshape(-1, 4)


def _seconds(steps: FloatArray, step_s: float) -> FloatArray:
    return np.round(steps * float(step_s), 9)
