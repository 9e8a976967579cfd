"""Junctions scored by eye or by another program: `ant, site`, with or without `time_s`."""

import re
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd

from honeywalk.arrays import IntArray
from honeywalk.errors import InputError, warn
from honeywalk.files.columns import read_columns
from honeywalk.files.header import Header, VisitColumns
from honeywalk.files.names import SECONDS, column_name, listed
from honeywalk.lattice.arena import Arena
from honeywalk.tracks.formats._base import Options, Samples, TrackSource, Visits
from honeywalk.tracks.formats._long import check_seconds, ids_of
from honeywalk.tracks.formats._tidy import as_categorical, sample_times

OPTIONS = {"columns"}
_LIKE_A_CLOCK = re.compile(r"(^|_)(t|s|secs?|seconds|time|timestamp|frames?)($|_)")


def recognises(source: TrackSource) -> bool:
    return VisitColumns({}).claims(source.grids)


def read(source: TrackSource, options: Options) -> Visits:
    columns = VisitColumns(options.labels, options.fps, options.by_experiment)
    if columns.given.keys() & {"x", "y"}:
        raise InputError(
            f"{source.path}: visits have a site and no x or y. Remove one or the other from columns."
        )
    header = source.header(columns.is_header, [(columns.names(key) or [key])[0] for key in ("ant", "site")])
    header.check_alignment()
    ant, site, (time, frame) = (
        columns.find(header, "ant"),
        columns.find(header, "site"),
        columns.clock(header),
    )
    assert site is not None
    trial = header.index("experiment") if options.by_experiment else None
    used = [i for i in (trial, ant, site, time, frame) if i is not None]
    if len(set(used)) < len(used):
        raise InputError(
            f"{source.path}: columns names one column twice ({columns.given}). Give each its own."
        )
    if time is not None:
        _pass_over_units(header, time)
    table = read_columns(header, [frame], [trial, ant, site], clock=time)
    lines = np.concatenate([np.empty(0, np.int64), *map(np.asarray, table.lines)]).astype(np.int64)
    for i, what in ((ant, "ant"), (site, "site")):
        if i is not None and (blank := table.ids[i].among("")).any():
            place = header.grid.at(lines[blank.argmax()])
            raise InputError(f"{place}: a visit has no {what}. Fill it in, or remove the row.")
    ants, sites = ids_of(header, table, ant, trial).sorted(), table.ids[site].sorted()
    notes: list[str] = []
    dial = table.dial
    if timed := time is not None or frame is not None:
        time_s, frames = (None if i is None else table.numbers[i] for i in (time, frame))
        clock = Samples(ants, np.empty(0), np.empty(0), table.line, time_s, frames, dial=dial, notes=notes)
        times = sample_times(source.path, clock, options.fps, np.ones(len(table), bool), "visit")
        dial = clock.dial
    else:
        _warn_of_unread_clock(header, used)
        notes.append("The visits have no times, so a step is one move.")
        times = np.zeros(len(lines))
    rows = np.lexsort((times, ants.codes))
    same = np.all([np.diff(values[rows]) == 0 for values in (ants.codes, sites.codes, times)], axis=0)
    kept = np.delete(np.arange(len(rows)), np.flatnonzero(same) + 1)
    rows, n_rows = rows[kept], np.diff(kept, append=len(rows))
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
    return Visits(
        pd.DataFrame(visits), {"duplicate" if timed else "repeated_site": int(same.sum())}, timed, notes, dial
    )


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


def _pass_over_units(header: Header, time: int) -> None:
    for row in header.below[:1]:
        if time < len(row.cells) and column_name(row.cells[time]) in SECONDS:
            header.line = row.line
    check_seconds(header, time, header.names[time].rpartition("_")[2])


def _warn_of_unread_clock(header: Header, used: list[int]) -> None:
    for i, name in enumerate(header.names):
        if i not in used and _LIKE_A_CLOCK.search(name):
            label = header.labels[i]
            return warn(
                f"{header.grid.at(header.line)}: the visits are read without times, so a step is one move. "
                f"If {label!r} is their clock, give `columns: {{time_s: {label}}}` for seconds, or "
                f"`columns: {{frame: {label}}}` and fps for frames."
            )
