"""Junctions scored by eye or by another program: `ant, site`, with or without `time_s`."""

import re
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd

from honeywalk.arrays import BoolArray, IntArray
from honeywalk.errors import InputError, warn
from honeywalk.files.columns import read_columns
from honeywalk.files.header import Header, VisitColumns
from honeywalk.files.ids import Ids
from honeywalk.files.names import LIKE_A_CLOCK, LIKE_AN_ID, column_name, listed
from honeywalk.lattice.arena import Arena
from honeywalk.tracks.formats._base import Options, Samples, TrackSource, Visits
from honeywalk.tracks.formats._clock import sample_times
from honeywalk.tracks.formats._long import check_each_once, check_one_animal, ids_of, read_units
from honeywalk.tracks.formats._tidy import as_categorical
from honeywalk.tracks.formats._untracked import untracked_rows

OPTIONS = {"columns"}
_STARTS = {"start", "begin", "onset", "enter", "entered", "entry"}
_STOPS = {"stop", "end", "offset", "exit", "exited", "leave"}


def recognises(source: TrackSource) -> bool:
    return VisitColumns({}).claims(source.grids)


def read(source: TrackSource, options: Options) -> Visits:
    columns = VisitColumns(options.labels, options.fps, options.by_experiment)
    if columns.given.keys() & {"x", "y"}:
        raise InputError(
            f"{source.path}: visits have a site and no x or y. Remove one or the other from columns."
        )
    header = source.only(
        columns.headers(source.grids), [(columns.names(k) or [k])[0] for k in ("ant", "site")]
    )
    header.check_alignment()
    ant, site = columns.find(header, "ant"), columns.find(header, "site")
    time, frame = columns.clock(header)
    assert site is not None
    trial = header.index("experiment") if options.by_experiment else None
    used = [i for i in (trial, ant, site, time, frame) if i is not None]
    check_each_once(header, options, used)
    notes: list[str] = []
    time_unit = read_units(header, None, None, time)[1]
    unused = [i for i, name in enumerate(header.names) if name and i not in used]
    status = _status_column(header, unused)
    if ant is None and trial is None:
        _check_alone(header, [i for i in unused if i != status], site, options)
        notes.append("No column names the ant, so all rows were read as one animal.")
    table = read_columns(header, [], [trial, ant, site, status], clock=time, frame=frame)
    lines = np.concatenate([np.empty(0, np.int64), *map(np.asarray, table.lines)]).astype(np.int64)
    ants, sites = ids_of(header, table, ant, trial).sorted(), table.ids[site].sorted()
    keep = ~untracked_rows(source.path, ants, np.ones(len(table), bool), options, notes)
    for ids, what in ((ants, "ant"), (sites, "site")):
        if (blank := keep & ids.among("")).any():
            place = header.grid.at(lines[blank.argmax()])
            raise InputError(f"{place}: a visit has no {what}. Fill it in, or remove the row.")
    dial = table.dial
    if timed := time is not None or frame is not None:
        time_s, frames = (None if i is None else table.numbers[i] for i in (time, frame))
        clock = Samples(ants, np.empty(0), np.empty(0), table.line, time_s, frames, dial=dial, notes=notes)
        clock.time_unit = time_unit
        times = sample_times(source.path, clock, options, keep, "visit")
        dial = clock.dial
    else:
        _warn_of_unread_clock(header, unused, options)
        notes.append("The visits have no times, so a step is one move.")
        times = np.zeros(len(lines))
    rows = np.lexsort((times, ants.codes))
    rows = rows[keep[rows]]
    dropped = {} if keep.all() else {"no_identity": int((~keep).sum())}
    if status is not None:
        late = _late_stops(table.ids[status], ants, sites, rows)
        rows, dropped["late_stop"] = rows[~late], int(late.sum())
        notes.append(
            f"{header.labels[status]!r} starts and stops each stay. Where two overlap, the later start "
            "counts."
        )
    same = np.all([np.diff(values[rows]) == 0 for values in (ants.codes, sites.codes, times)], axis=0)
    kept = np.delete(np.arange(len(rows)), np.flatnonzero(same) + 1)
    rows, n_rows = rows[kept], np.diff(kept, append=len(rows))
    dropped["duplicate" if timed else "repeated_site"] = int(same.sum())
    codes = ants.codes[rows]
    visits = {
        "ant": as_categorical(ants._replace(codes=codes)),
        "time_s": times[rows] if timed else np.arange(len(rows), dtype=float) - np.searchsorted(codes, codes),
        "site": as_categorical(sites._replace(codes=sites.codes[rows])),
        "line": lines[rows],
    }
    if not timed:
        # Where only entries to arms are scored, a repeat is a new entry. Only the maze can tell.
        visits["n_rows"] = n_rows
    return Visits(pd.DataFrame(visits), dropped, timed, notes, dial)


def _check_alone(header: Header, unused: list[int], site: int, options: Options) -> None:
    """Any other filled column may hold ids. Once the user has named the site, only one named so may."""
    filled = [i for i in unused if any(map(str.strip, header.first_cells(i)))]
    if "site" in options.labels:
        # BORIS has an "Observation id" in every row.
        suspects = [i for i in filled if LIKE_AN_ID.search(header.names[i])]
        check_one_animal(header, [i for i in suspects if header.names[i] != "observation_id"])
    else:
        suspects = [i for i in filled if not LIKE_A_CLOCK.search(header.names[i])]
        named = any(LIKE_AN_ID.search(header.names[i]) for i in suspects)
        check_one_animal(header, suspects, "" if named else f"site: {header.labels[site]}")


def _status_column(header: Header, unused: list[int]) -> int | None:
    """The column that says whether a row starts or stops a stay, as BORIS's Status or Behavior type does."""
    for i in unused:
        words = set(map(column_name, header.first_cells(i))) - {""}
        if header.names[i] in ("status", "behavior_type") and "stop" in words:
            return i
        if words <= _STARTS | _STOPS | {"point"} and words & _STOPS:
            # Each stay has both rows, whereas "start" and "end" as phases of a trial follow each other once.
            stops = [column_name(cell) in _STOPS for cell in header.first_cells(i)]
            if words & {"stop", "exit"} or np.count_nonzero(np.diff(stops)) > len(stops) / 3:
                return i
    return None


def _late_stops(status: Ids, ants: Ids, sites: Ids, rows: IntArray) -> BoolArray:
    """Which of these ordered rows stop a stay at a site that the animal has already left for another.

    Such a row is no return to that site. Any other stop says how long the animal stayed, and is kept.
    """
    stops = np.array([column_name(word) in _STOPS for word in status.names.to_pylist()])[status.codes[rows]]
    latest_start = rows[np.maximum.accumulate(np.where(stops, 0, np.arange(len(rows))))]
    moved_on = (ants.codes[latest_start] == ants.codes[rows]) & (
        sites.codes[latest_start] != sites.codes[rows]
    )
    return stops & moved_on


def junctions_of(table: pd.DataFrame, arena: Arena, files: Sequence[Mapping[str, Any]]) -> IntArray:
    """The junction of each row of visits. `files` are the summaries that `join_files` was given."""
    site = table["site"].astype("category").cat
    known = np.array([junction_named(arena, str(name)) for name in site.categories], dtype=float)
    junction = known[site.codes.to_numpy()]
    if np.isnan(junction).any():
        unknown = table[np.isnan(junction)]
        unknown = unknown.sort_values([column for column in ("file", "line") if column in unknown])
        first, names = unknown.iloc[0], list(map(str, unknown["site"].unique()))
        count = (
            f" {len(unknown):,} visits name unknown junctions: {listed(names, 5)}."
            if len(unknown) > 1
            else ""
        )
        raise InputError(
            f"{files[first.get('file', 0)]['path']}, line {first['line']}: no junction is named "
            f"{names[0][:40]!r}.{count} The maze's are {listed(list(arena.names), 5)}. Mend the site, or add "
            "the junction to the maze."
        )
    return junction.astype(np.int64)


def junction_named(arena: Arena, site: str) -> int | None:
    """Programs that hold junctions as numbers may write 12 as 12.0."""
    junction = arena.find(site)
    return arena.find(re.sub(r"^(\d+)\.0+$", r"\1", site)) if junction is None else junction


def _warn_of_unread_clock(header: Header, unused: list[int], options: Options) -> None:
    for i in unused:
        if LIKE_A_CLOCK.search(header.names[i]):
            label = header.labels[i]
            return warn(
                f"{header.grid.at(header.line)}: the visits are read without times, so a step is one move. "
                f"If {label!r} is their clock, give `columns: {{time_s: {label}}}` for seconds, or "
                f"`columns: {{frame: {label}}}`{'' if options.fps else ' and fps'} for frames."
            )
