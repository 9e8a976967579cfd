"""Fills in the junctions that a table of scored visits leaves out, such as the centre of a Y-maze."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from honeywalk.arrays import BoolArray, FloatArray, IntArray, changes
from honeywalk.errors import warn
from honeywalk.files.names import listed
from honeywalk.lattice.arena import Arena
from honeywalk.lattice.arms import only_route, way_out
from honeywalk.tracks.samples import Samples

# Junctions were left out on purpose if at least this share of the moves need some.
LEAST_OMITTING = 0.25
# If fewer stays than this share have a single row, the rows are sightings and not entries.
LEAST_SINGLE = 1 / 3
# A table with more distinct gaps than this belongs to another maze.
MOST_GAPS = 2000


@dataclass(frozen=True)
class ScoredVisits:
    """Sightings on junctions, of which those marked `filled` were not in the table.

    `n_restored` counts the rows that the reader dropped as repeats, and that proved to be entries.
    """

    samples: Samples
    junction: IntArray
    filled: BoolArray
    n_restored: int


def complete_visits(
    table: pd.DataFrame, junction: IntArray, arena: Arena, timed: bool, source: str
) -> ScoredVisits:
    """Joins successive visits wherever there is only one way between them, and warns of what was added."""
    ant = table["ant"].astype("category").cat
    ants = pd.Categorical.from_codes(np.arange(len(ant.categories)), ant.categories)
    track, time_s = ant.codes.to_numpy(np.int32), table["time_s"].to_numpy(float)
    unscored = np.bincount(junction, minlength=arena.n_junctions) == 0
    routes = _routes_across_gaps(arena, track, junction, unscored)
    n_rows = table["n_rows"].to_numpy() if "n_rows" in table else np.ones(len(table), int)
    rows_in_stay = np.bincount(np.cumsum(changes(track) | changes(junction)) - 1, n_rows)
    if routes and np.mean(rows_in_stay == 1) >= LEAST_SINGLE:
        returns = _returns_to_arms(arena, junction, unscored)
        routes |= returns
        rows = np.repeat(
            np.arange(len(table)), np.where(np.isin(junction, [end for end, _ in returns]), n_rows, 1)
        )
        track, time_s, junction = track[rows], time_s[rows], junction[rows]
    n_restored, filled = len(track) - len(table), np.zeros(len(track), dtype=bool)
    if routes:
        track, time_s, junction, filled, n_returns = _filled_in(track, time_s, junction, routes, timed)
        _warn_of_filling(source, arena, junction[filled], int((~filled).sum()), n_returns, timed)
        if n_returns == 0 and (rows_in_stay > 1).mean() > 1 - LEAST_SINGLE:
            warn(
                f"{source}: most junctions fill several rows in a row, which are taken as one visit. So a "
                "return "
                "to the same arm is not counted. To count it, score the junction between, or give each "
                "entry one row."
            )
    return ScoredVisits(Samples(ants, track, time_s, *arena.xy[junction].T), junction, filled, n_restored)


Routes = dict[tuple[int, int], list[int]]


def _routes_across_gaps(arena: Arena, track: IntArray, junction: IntArray, unscored: BoolArray) -> Routes:
    """The junctions between each pair of successive visits that are not adjacent, where those are certain.

    A long way through junctions that are scored at other times is not filled in. There the animal was more
    likely lost from view, or carried back to its start.
    """
    rows = np.flatnonzero(changes(junction) & ~changes(track))
    gaps = rows[~(arena.neighbours[junction[rows]] == junction[rows - 1, None]).any(axis=1)]
    pairs = dict.fromkeys(zip(junction[gaps - 1].tolist(), junction[gaps].tolist(), strict=True))
    on_purpose, routes = len(gaps) > 1 and len(gaps) >= LEAST_OMITTING * len(rows), {}
    for start, end in pairs if len(pairs) <= MOST_GAPS else ():
        route = only_route(arena, start, end, unscored) if on_purpose else []
        if not route and np.intersect1d(arena.neighbours[start], arena.neighbours[end]).max(initial=-1) >= 0:
            route = only_route(arena, start, end, np.ones_like(unscored))
            route = route if len(route) == 1 else []
        if route:
            routes[start, end] = route
    return routes


def _returns_to_arms(arena: Arena, junction: IntArray, unscored: BoolArray) -> Routes:
    """Where only entries to arms are scored, the same arm twice is a walk to its fork and back."""
    ways = (way_out(arena, end) for end in np.unique(junction).tolist() if arena.degree[end] == 1)
    return {(way[0], way[0]): way[1:] + way[-2:0:-1] for way in ways if way and unscored[way[1:]].all()}


def _filled_in(
    track: IntArray, time_s: FloatArray, junction: IntArray, routes: Routes, timed: bool
) -> tuple[IntArray, FloatArray, IntArray, BoolArray, int]:
    """The three columns with the routes inserted, which rows are new, and the number of returns to an arm."""
    before, first = np.roll(junction, 1), changes(track)
    # With times, a repeat in a track's last row says until when the animal was watched.
    closing = np.roll(first, -1) & (before == junction) & timed
    between = [
        [] if skip else routes.get((start, end), [])
        for skip, start, end in zip(first | closing, before.tolist(), junction.tolist(), strict=True)
    ]
    n_between = np.array([len(route) for route in between])
    row = np.repeat(np.arange(len(track)), n_between + 1)
    # How many places before its own row each junction is inserted.
    ahead = (np.cumsum(n_between + 1) - 1)[row] - np.arange(len(row))
    sites = junction[row]
    sites[ahead > 0] = [site for route in between for site in route]
    if timed:
        time_s = time_s[row] - ahead / (n_between[row] + 1) * (time_s[row] - time_s[row - 1])
    else:
        time_s = np.arange(len(row), dtype=float) - np.searchsorted(track[row], track[row])
    return track[row], time_s, sites, ahead > 0, int(np.count_nonzero(n_between[before == junction]))


def _warn_of_filling(
    source: str, arena: Arena, added: IntArray, n_scored: int, n_returns: int, timed: bool
) -> None:
    names = listed([arena.names[junction] for junction in np.unique(added)], 3)
    sentences = [
        f"{source}: {len(added):,} visits were filled in (to {names}), where there is only one way between "
        f"two of the {n_scored:,} that were scored."
    ]
    if n_returns:
        sentences.append(f"The same arm twice in a row counts as leaving it and going back ({n_returns:,}).")
    if timed:
        sentences.append(
            "Their times are spread evenly between those scored, and c rests on that assumption."
        )
    warn(" ".join([*sentences, "If that is wrong, score those junctions too, or add a missing corridor."]))
