"""TrackMate's table of spots. From version 7, rows of names and a row of units follow the header."""

import re

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from honeywalk.errors import InputError, warn
from honeywalk.files.columns import read_columns
from honeywalk.files.header import Header
from honeywalk.files.ids import Ids
from honeywalk.files.names import LENGTH_UNITS, SECONDS, column_name
from honeywalk.tracks.formats._base import Options, Samples, TrackSource

COLUMNS = {"ant": "track_id", "x": "position_x", "y": "position_y", "time_s": "position_t", "frame": "frame"}
_REQUIRED = ["track_id", "position_x", "position_y"]
_LENGTHS = LENGTH_UNITS | {"micron": "µm", "microns": "µm"}
_SECONDS_PER = dict.fromkeys(SECONDS, 1.0) | {
    "ms": 1e-3,
    "msec": 1e-3,
    "min": 60.0,
    "h": 3600.0,
    "hr": 3600.0,
}
# A spot with no track has None before version 7, and since then a blank or ø, which encodings garble.
_NO_TRACK = r"^(?i:none|null|nan?|n/a|-|-1|\?|[^[:ascii:]]+)$"


def _is_header(names: list[str]) -> bool:
    return set(_REQUIRED) <= set(names) and ("position_t" in names or {"frame", "quality"} <= set(names))


def recognises(source: TrackSource) -> bool:
    return bool(source.headers(_is_header))


def read(source: TrackSource, options: Options) -> Samples:
    header = source.header(_is_header, [*_REQUIRED, "position_t"])
    track, x, y = map(header.index, _REQUIRED)
    time, frame, visible = map(header.find, ("position_t", "frame", "track_visible"))
    units = _read_units(header, x, y)
    header.check_alignment()
    table = read_columns(header, [x, y, time, visible], [track], frame=frame)
    values, ids = table.numbers, table.ids[track]
    names = pc.replace_substring_regex(pc.replace_substring_regex(ids.names, _NO_TRACK, ""), r"[.,]0+$", "")
    samples = Samples(Ids(ids.codes, names.cast(pa.string())), values[x], values[y], table.line)
    samples.unit = _LENGTHS.get(units.get(x, ""))
    samples.frame = None if frame is None else values[frame]
    # A track that TrackMate's own filters removed is exported only on request, and marked so.
    samples.rejected["no_identity"] = samples.ants.among("") | (visible is not None and values[visible] == 0)
    if time is not None:
        samples.time_s = values[time]
        _settle_clock(source, samples, units.get(time, ""), options)
    _check_no_branches(source, samples)
    return samples


def _read_units(header: Header, x: int, y: int) -> dict[int, str]:
    """Pass over up to three more rows of header, and return each column's unit."""
    units: dict[int, str] = {}
    for row in header.below[:3]:
        both = [row.cells[i].strip() for i in (x, y) if i < len(row.cells)]
        if not both or not all(re.search(r"[^\W\d]", c) and not re.search(r"(?i)\d|^nan?$", c) for c in both):
            break
        header.line = row.line
        if both[0].startswith("(") or column_name(both[0]) in _LENGTHS:
            units = dict(enumerate(map(column_name, row.cells)))
    return units


def _settle_clock(source: TrackSource, samples: Samples, unit: str, options: Options) -> None:
    """POSITION_T is the frame times the interval set in ImageJ, which is 1 if nobody set it."""
    time, frame = samples.time_s, samples.frame
    assert time is not None
    if options.time_unit:
        return
    if unit in ("frame", "frames") or (unit and unit not in _SECONDS_PER and frame is not None):
        samples.time_s, samples.frame = None, time if frame is None else frame
        return
    if unit and unit not in _SECONDS_PER:
        raise InputError(f"{source.path}: POSITION_T is in {unit!r}. Export FRAME too, and give fps.")
    samples.time_s = time * _SECONDS_PER.get(unit, 1.0)
    unset = frame is not None and np.array_equal(samples.time_s, frame, equal_nan=True)
    if (unit and not unset) or not len(time) or ("time_s" in options.labels and not options.fps):
        return
    if options.fps and frame is not None:
        samples.time_s = None
        return
    doubt = "equals FRAME, as when no frame interval was set in ImageJ" if unset else "has no unit"
    samples.notes.append(f"POSITION_T {doubt}. It was read as seconds.")
    remedy = "Give the video's frames per second as fps"
    if frame is None:
        remedy = "Export FRAME too" if options.fps else "Export FRAME too, and give fps"
    warn(
        f"{source.path}: {samples.notes[-1]} {remedy}, or confirm it with `columns: {{time_s: POSITION_T}}`."
    )


def _check_no_branches(source: TrackSource, samples: Samples) -> None:
    """TrackMate gives one id to all the branches of a track that splits or merges."""
    clock = samples.frame if samples.frame is not None else samples.time_s
    assert clock is not None
    rows, (codes, names) = np.flatnonzero(~samples.rejected["no_identity"]), samples.ants.sorted()
    rows = rows[np.lexsort((clock[rows], codes[rows]))]
    with np.errstate(invalid="ignore"):
        apart = np.hypot(np.diff(samples.x[rows]), np.diff(samples.y[rows])) > 0
        branches = apart & (np.diff(codes[rows]) == 0) & (np.diff(clock[rows]) == 0)
    if branches.any():
        i, j = rows[branches.argmax() :][:2]
        raise InputError(
            f"{source.path}, {samples.where(i)} and {samples.where(j)}: track {names[codes[i]].as_py()!r} is "
            "in two places in one frame. Track again with splitting and merging turned off, and give each "
            "video its own file."
        )
