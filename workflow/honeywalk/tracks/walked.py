"""Where the tracks were at each step and which junctions they visited, by each kind of snapping."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from honeywalk.arrays import BoolArray, FloatArray, IntArray
from honeywalk.errors import InputError
from honeywalk.lattice.arena import Arena
from honeywalk.lattice.locator import Locator
from honeywalk.tracks.matching.path import follow
from honeywalk.tracks.matching.reach import nearer_ends, visits_along
from honeywalk.tracks.samples import Samples
from honeywalk.tracks.snapping import Steps, resample, snap
from honeywalk.tracks.turns import SKIP, classify_moves
from honeywalk.tracks.visits import Visits, changes

# Under nearest, a visit outlasts this many missing steps.
MISSING_STEPS = 2
MOST_SCORED_STEPS = 50_000_000


@dataclass(frozen=True)
class Walked:
    """`junction` and `move` have a row for each of `steps`. `samples` are those that were used.

    `breaks` has a row x, y, x, y for each place where a track goes on by an unknown way.
    """

    samples: Samples
    steps: Steps
    junction: IntArray
    move: IntArray
    visits: Visits
    breaks: FloatArray
    unmatched: FloatArray


def by_nearest(
    samples: Samples, locator: Locator, step_s: float, hysteresis: float, steady: bool = False
) -> Walked:
    """The paper's way. A visit is a run of steps on one junction."""
    arena, steps = locator.arena, resample(samples, step_s)
    track, junction = steps.samples.track, snap(steps, locator, hysteresis, steady)
    move = classify_moves(arena, track, steps.follows, junction)
    visits = Visits.of_runs(arena, track, steps.step, junction, MISSING_STEPS + 1)
    visits = replace(visits, time_s=_seconds(visits.time_s, step_s), end_s=_seconds(visits.end_s, step_s))
    return Walked(samples, steps, junction, move, visits, _breaks(visits, arena), np.empty((0, 2)))


def by_corridors(
    samples: Samples, locator: Locator, step_s: float, hysteresis: float, reach_mm: float
) -> Walked:
    """A step takes the junction last visited; before any, the nearer end of its corridor."""
    arena, path = locator.arena, follow(samples, locator)
    visits, first_row = visits_along(path, reach_mm, hysteresis * arena.corridor_mm)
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
    return Walked(used, steps, junction, move, visits, np.hstack(ends), samples.take(~path.matched).xy)


def by_scoring(
    table: pd.DataFrame, junction: IntArray, arena: Arena, step_s: float, timed: bool, source: str
) -> Walked:
    """From visits scored by eye or by another program. An animal stays on a junction until its next visit."""
    ant = table["ant"].astype("category").cat
    ants = pd.Categorical.from_codes(np.arange(len(ant.categories)), ant.categories)
    track, time_s = ant.codes.to_numpy(np.int32), table["time_s"].to_numpy(float)
    samples = Samples(ants, track, time_s, *arena.xy[junction].T)
    visits = Visits.of_runs(arena, track, time_s, junction, np.inf)
    steps, at, move = steps_of(visits, arena, step_s, timed, source, ants)
    # Each step points to the first of the rows that make its visit.
    steps = replace(steps, rows=np.flatnonzero(changes(track) | changes(junction))[steps.rows])
    return Walked(samples, steps, at, move, visits, _breaks(visits, arena), np.empty((0, 2)))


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
    """A break is a gap, and two moves in one step are a skip wherever they lead."""
    follows: BoolArray = steps.follows & (np.diff(piece, prepend=-1) == 0)
    skips = follows & (np.diff(n_moves, prepend=0) > 1)
    move = classify_moves(arena, steps.samples.track, follows & ~skips, junction)
    move[np.flatnonzero(skips) - 1] = SKIP
    return move


def _breaks(visits: Visits, arena: Arena) -> FloatArray:
    return arena.xy[visits.across_breaks].reshape(-1, 4)


def _seconds(steps: FloatArray, step_s: float) -> FloatArray:
    return np.round(steps * float(step_s), 9)
