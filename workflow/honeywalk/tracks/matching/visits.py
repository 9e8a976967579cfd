"""The visits along a matched path, and `hw.visits`, which finds them with no study and no files.

A visit begins when the path comes within reach of a junction other than the last.
"""

import math
from dataclasses import dataclass
from numbers import Real

import numpy as np
import pandas as pd

from honeywalk.arrays import BoolArray, FloatArray, IntArray, changes
from honeywalk.errors import InputError, warn
from honeywalk.files.names import listed
from honeywalk.lattice.arena import Arena
from honeywalk.lattice.arms import Arms
from honeywalk.lattice.locator import Locator
from honeywalk.lattice.routes import Corridors
from honeywalk.study.maze import Coordinates, extent
from honeywalk.tracks.formats.visits import junction_named
from honeywalk.tracks.matching.path import Path, match_to_corridors
from honeywalk.tracks.matching.scales import LEAST_SPREAD
from honeywalk.tracks.samples import Samples
from honeywalk.tracks.visits import COLUMNS, DETAILS, Visits

# A sample lies on the maze if it is within this many median corridor lengths of a corridor's centre line.
HALF_WIDTH = 0.5
# A warning is given if more than this share of samples is lost, or of visits is broken.
MOST_LOST = 0.2

# A visit must take the path this many times the jitter beyond the middle of the corridor, or it is only
# noise. Jitter finer than a maze can be drawn is ignored.
FLICKER = 2.0
# An animal has left an arm once it is back within this share of the depth that counts as an entry.
LEFT_ARM = 2 / 3


@dataclass(frozen=True)
class Reach:
    """When a visit begins: within `mm` of a junction, or `arm_entry_mm` into an arm if that is given."""

    mm: float
    arm_entry_mm: float | None = None


def visits(
    tracks: pd.DataFrame,
    arena: Arena,
    reach_mm: float | None = None,
    details: bool = False,
    arm_entry_mm: float | None = None,
) -> pd.DataFrame:
    """Find the junctions that each animal visited, by following its track along the corridors.

    Parameters
    ----------
    tracks : pandas.DataFrame
        The columns `ant`, `time_s`, `x` and `y`, as from `read_tracks`, in the coordinates in which the
        arena's points were given. Scored visits have a column `site` and no positions. They only have their
        junctions' names resolved, and keep their other columns.
    arena : Arena
        The maze.
    reach_mm : float, optional
        The distance within which a junction counts as visited, in the same coordinates. By default it is half
        the shortest corridor.
    details : bool, default False
        Whether to add the columns `end_s` (when the visit ended), `follows` (false at a track's start and
        after a break) and `filled` (true if the junction was passed between two samples).
    arm_entry_mm : float, optional
        How far from its fork an animal must go into an arm, which leads to a dead end, to have visited it.
        It is in the same coordinates. By default an arm is treated as any other corridor.

    Returns
    -------
    pandas.DataFrame
        A row for each visit, with the columns `ant`, `time_s` (when it began, in seconds) and `junction`. The
        table's `attrs` count what was dropped, filled in and broken.

    Examples
    --------
    >>> import pandas as pd
    >>> line = hw.Arena.from_points([(0, 0), (50, 0), (100, 0)])
    >>> tracks = pd.DataFrame({"ant": "a", "time_s": range(11), "x": range(0, 101, 10), "y": 0})
    >>> hw.visits(tracks, line)
      ant  time_s  junction
    0   a     0.0         0
    1   a     3.0         1
    2   a     8.0         2
    """
    if {"site", "x"} & {*getattr(tracks, "columns", ())} == {"site"}:
        return _scored(tracks, arena)
    if arena.periodic:
        raise InputError("tracks cannot lie on a torus. Build the arena without periodic.")
    reach, coordinates = checked_reach(arena, reach_mm, arm_entry_mm), Coordinates(1.0, arena.y_axis)
    ordered, ids = _in_order(tracks)
    samples = Samples.from_tracks(ordered, coordinates, None)
    locator = Locator(arena, len(samples))
    path = match_to_corridors(samples.take(locator.on_maze(samples.x, samples.y, HALF_WIDTH)), locator)
    found = visits_along(path, reach)[0]
    counts = {
        "n_no_position": len(tracks) - len(samples),
        "n_off_maze": len(samples) - len(path.matched),
        "n_unmatched": len(path.matched) - len(path.track),
        "n_filled": int(found.filled.sum()),
        "n_breaks": len(path.breaks),
    }
    n_lost = len(samples) - len(path.track)
    if n_lost > MOST_LOST * len(samples) or counts["n_breaks"] > MOST_LOST * max(len(found), 25):
        warn(
            f"{n_lost:,} of {len(samples):,} samples lie on no path, and the paths break "
            f"{counts['n_breaks']:,} times in {len(found):,} visits. The tracks span "
            f"{extent(coordinates.from_mm(samples.xy))}, and the maze "
            f"{extent(coordinates.from_mm(arena.xy))}. Give both in the same coordinates, and check the "
            "corridors."
        )
    table = found.table(samples.ants)[COLUMNS + DETAILS if details else COLUMNS].astype(
        {"junction": np.int64}
    )
    table["ant"] = ids.take(table["ant"].cat.codes.to_numpy())
    table.attrs = counts
    return table


def _scored(table: pd.DataFrame, arena: Arena) -> pd.DataFrame:
    code, sites = pd.factorize(table["site"], use_na_sentinel=False)
    junctions = [junction_named(arena, str(site)) for site in sites]
    if unknown := [str(site) for site, junction in zip(sites, junctions, strict=True) if junction is None]:
        raise InputError(
            f"tracks: no junction is named {listed(unknown, 5)}. The arena's are "
            f"{listed(list(arena.names), 5)}. "
            "Mend the sites, or give the arena its names."
        )
    return table.assign(junction=np.array(junctions, np.int64)[code]).drop(columns="site")


def checked_reach(arena: Arena, reach_mm: float | None, arm_entry_mm: float | None = None) -> Reach:
    """Checks the distances at which a visit begins, and warns wherever one cannot hold.

    The default reach is half the shortest corridor. No reach goes beyond the middle of a corridor.
    """
    for name, value in (("reach_mm", reach_mm), ("arm_entry_mm", arm_entry_mm)):
        if value is not None and (not isinstance(value, Real) or not 0 < value < math.inf):
            raise InputError(f"{name} is {value!r}. Give a distance above 0, or leave it out.")
    length_mm = Corridors(arena).length_mm
    if reach_mm is None and arm_entry_mm is None:
        return Reach(float(length_mm.min()) / 2)
    mouths = Arms.of(arena).is_mouth
    entered = mouths & (length_mm > (arm_entry_mm or math.inf))
    if arm_entry_mm and not mouths.any():
        warn("arm_entry_mm is not used, since no arm of this maze leads to a dead end. Leave it out.")
    elif arm_entry_mm and (short := mouths & ~entered).any():
        warn(
            f"arm_entry_mm is {arm_entry_mm:g}, which is past the first corridor of {short.sum():,} of "
            f"{mouths.sum():,} arms, so it is not used there. Give less than {length_mm[short].min():.4g}."
        )
    # Coordinates are rounded, so half the nominal length of a corridor may be a little past its middle.
    if reach_mm and (capped := ~entered & (reach_mm > 0.505 * length_mm)).any():
        remedy = f"Give at most {length_mm[capped].min() / 2:.4g}."
        if (arms := capped & mouths).any():
            depth_mm = max(length_mm[arms].min() - reach_mm, length_mm[arms].min() / 5)
            remedy += f" To count shallower entries to arms, set arm_entry_mm: {depth_mm:.3g} instead."
        warn(
            f"reach_mm is {reach_mm:g}, but no reach passes the middle of a corridor, so it ends there in "
            f"{capped.sum():,} of {len(capped):,} corridors. {remedy}"
        )
    return Reach(reach_mm or float(length_mm.min()) / 2, arm_entry_mm)


def _in_order(tracks: pd.DataFrame) -> tuple[pd.DataFrame, pd.Index]:
    """Sorts the rows that have a position by ant and time. Ants are numbered, and their ids are returned."""
    if missing := [
        name for name in ("ant", "time_s", "x", "y") if name not in getattr(tracks, "columns", ())
    ]:
        raise InputError(
            f"tracks has no column {missing[0]!r}. Give a DataFrame with ant, time_s, x and y, as from "
            "read_tracks."
        )
    columns = {}
    for name in ("time_s", "x", "y"):
        try:
            if tracks[name].dtype.kind in "mM":
                raise TypeError
            columns[name] = tracks[name].to_numpy(float, na_value=np.nan)
        except (TypeError, ValueError):
            raise InputError(f"tracks: {name} does not hold numbers. Give seconds and positions.") from None
    code, ids = pd.factorize(tracks["ant"])
    placed = np.isfinite(columns["x"]) & np.isfinite(columns["y"])
    if (faulty := placed & ((code < 0) | ~np.isfinite(columns["time_s"]))).any():
        raise InputError(
            f"tracks, row {tracks.index[faulty.argmax()]!r}: a position has no ant or no time. Fill it in, "
            "or remove the row."
        )
    columns["ant"] = code.astype(np.int32)
    if not placed.all():
        columns = {name: values[placed] for name, values in columns.items()}
    code, time_s = columns["ant"], columns["time_s"]
    if ((code[1:] < code[:-1]) | ((code[1:] == code[:-1]) & (time_s[1:] <= time_s[:-1]))).any():
        order = np.lexsort((time_s, code))
        columns = {name: values[order] for name, values in columns.items()}
        repeat = ~changes(columns["ant"]) & ~changes(columns["time_s"])
        if (clash := repeat & (changes(columns["x"]) | changes(columns["y"]))).any():
            row = clash.argmax()
            raise InputError(
                f"tracks: ant {ids[columns['ant'][row]]!r} is in two places at {columns['time_s'][row]:g} s. "
                "Give each animal, and each trial, its own id."
            )
        columns = {name: values[~repeat] for name, values in columns.items()}
    ant = pd.Categorical.from_codes(columns.pop("ant"), np.arange(len(ids)))
    return pd.DataFrame({"ant": ant, **columns}, copy=False), ids


def nearer_ends(path: Path) -> tuple[IntArray, FloatArray]:
    """For each sample the nearer junction of its corridor, and the distance to it along that."""
    rest_mm = path.corridors.length_mm.astype(np.float32)[path.corridor] - path.along_mm
    second = rest_mm < path.along_mm
    return path.corridors.tail.astype(np.int32)[2 * path.corridor + second], np.minimum(
        rest_mm, path.along_mm
    )


def visits_along(path: Path, reach: Reach, margin_mm: float = 0.0) -> tuple[Visits, IntArray]:
    """The visits, and for each the first sample from which it holds.

    `margin_mm` is how much nearer than the corridor's other end a junction must come, at the least.
    """
    passes, time_s, reach_mm = path.passes, path.time_s, reach.mm
    junction, away_mm = nearer_ends(path)
    piece = np.cumsum(~path.joined, dtype=np.int32) - 1
    piece_end_s = np.append(time_s[np.flatnonzero(~path.joined)[1:] - 1], time_s[-1:])
    within = away_mm <= reach_mm * (1 + 1e-6)
    if (noise_mm := FLICKER * path.scales.jitter_mm) > LEAST_SPREAD * path.scales.corridor_mm:
        margin_mm = max(margin_mm, 2 * noise_mm)
    length_mm = path.corridors.length_mm
    sure = away_mm <= np.maximum((length_mm - margin_mm) / 2, length_mm / 4).astype(np.float32)[path.corridor]
    if entry_mm := reach.arm_entry_mm:
        arms = Arms.of(path.corridors.arena)
        rows = np.flatnonzero((arms.is_mouth & (length_mm > entry_mm))[path.corridor])
        mouth, along_mm = path.corridor[rows], path.along_mm[rows]
        outwards = path.corridors.ends[mouth, 0] == arms.fork[mouth]
        depth_mm = np.where(outwards, along_mm, length_mm[mouth] - along_mm)
        left_mm = min(reach_mm, LEFT_ARM * entry_mm, max(entry_mm - margin_mm, entry_mm / 4))
        junction[rows] = np.where(depth_mm >= entry_mm, arms.inner[mouth], arms.fork[mouth])
        within[rows] = sure[rows] = (depth_mm >= entry_mm) | (depth_mm <= left_mm)
    # Of successive samples that agree, only the first is needed.
    news = changes(junction) | changes(within) | changes(sure) | ~path.joined
    news[passes.row] = True
    rows = np.flatnonzero(news & within)
    del news, away_mm

    share = np.clip((passes.after_mm - reach_mm) / np.maximum(passes.route_mm, 1e-9), 0, 1)
    passed_s = time_s[passes.row - 1] + share * (time_s[passes.row] - time_s[passes.row - 1])
    order = np.argsort(np.append(passes.row, rows), kind="stable")
    passed = order < len(passes.row)
    row = np.append(passes.row, rows)[order]
    site, when_s = np.append(passes.junction, junction[rows])[order], np.append(passed_s, time_s[rows])[order]
    sure = passed | sure[row]

    # A run of sightings of one junction is a visit if any of them is sure. It begins with its first sample.
    run = np.flatnonzero(changes(site) | changes(piece[row]))
    if len(run):
        run = run[np.logical_or.reduceat(sure, run)]
    begins = np.minimum(run + 1, len(row) - 1)
    seen: BoolArray = passed[run] & ~passed[begins] & (row[begins] == row[run]) & (site[begins] == site[run])
    run = np.where(seen, begins, run)
    run = run[changes(path.track[row[run]]) | changes(site[run])]
    row = row[run]
    return Visits.of(path.track[row], when_s[run], site[run], piece[row], piece_end_s, passed[run]), row
