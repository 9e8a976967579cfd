"""idtracker.ai: trajectories.h5, trajectories.csv (`time, x1, y1, x2, ...`) and trajectories_tidy.csv.

The first idTracker's trajectories.txt (`X1, Y1, ProbId1, X2, ...`) is read here too.
"""

import json
import re
from pathlib import Path

import numpy as np

from honeywalk.arrays import FloatArray
from honeywalk.errors import InputError, warn
from honeywalk.files.columns import read_columns
from honeywalk.files.header import Header
from honeywalk.files.names import ID_NAMES
from honeywalk.tracks.formats._arrays import dataset, hdf5, hdf5_names, stated_rate
from honeywalk.tracks.formats._base import Options, Samples, TrackSource
from honeywalk.tracks.formats._boxes import centres, describe, pair_is_box
from honeywalk.tracks.formats._long import read_long
from honeywalk.tracks.formats._wide import rows_as_frames, stack

_TIDY = {"frame", "time", "individual", "x", "y", "probability"}
_CLOCKS = ("time", "seconds")
# Version 5 names a lone animal's x and y like this.
_ALONE = ["trajectories1", "trajectories2"]


def _is_header(names: list[str]) -> bool:
    # With an id or a frame beside them, x1, y1, x2 and y2 are more likely the corners of a box.
    boxes = {"x1", "y1", "x2", "y2"} <= set(names) and "x3" not in names
    others = {
        name for name in names if name and name not in _CLOCKS and not re.fullmatch(r"([xy]|probid)\d+", name)
    }
    wide = {"x1", "y1"} <= set(names) and not (others and (boxes or not set(_CLOCKS) & set(names)))
    return (wide and not others & {"x", *ID_NAMES}) or set(names) >= _TIDY or others == set(_ALONE)


def recognises(source: TrackSource) -> bool:
    return "trajectories" in hdf5_names(source) or bool(source.headers(_is_header))


def read(source: TrackSource, options: Options) -> Samples:
    if source.kind == "hdf5":
        return _read_hdf5(source)
    # A user who names the format settles that x1, y1, x2 and y2 are no box.
    header = source.header(lambda names: _is_header(names) or {"x1", "y1"} <= set(names), ["x1", "y1"])
    if "individual" not in header.names:
        return _read_wide(source, header, options)
    x, y, ant, time, frame = map(header.index, ("x", "y", "individual", "time", "frame"))
    samples, _ = read_long(header, options, x=x, y=y, ant=ant, time=time, frame=frame)
    samples.unit = "px"
    return samples


def _read_hdf5(source: TrackSource) -> Samples:
    with hdf5(source) as file:
        stored = dataset(source, file, "trajectories")
        if stored.ndim != 3 or stored.shape[2] != 2 or not stored.shape[1]:
            raise InputError(
                f"{source.path}: trajectories has the shape {stored.shape}, not frames × animals × 2. "
                "Export the session again."
            )
        xy = np.asarray(stored[()], float).T
        fps = stated_rate(file.attrs.get("frames_per_second"))
    names = [str(i + 1) for i in range(xy.shape[1])]
    samples = stack(names, xy[0], xy[1], "frame {}".format, frame=np.arange(xy.shape[2], dtype=float))
    samples.fps = fps
    return samples


def _read_wide(source: TrackSource, header: Header, options: Options) -> Samples:
    header.check_alignment()
    names = list(dict.fromkeys(name[1:] for name in header.names if re.fullmatch(r"[xy]\d+", name)))
    labels = [(f"x{name}", f"y{name}") for name in names] or [(_ALONE[0], _ALONE[1])]
    xs, ys = ([header.index(pair[axis]) for pair in labels] for axis in (0, 1))
    clock = header.find(*_CLOCKS)
    at_frame = header.find("frame") if clock is None else None
    table = read_columns(header, [*xs, *ys], clock=clock, frame=at_frame)
    x, y = ([table.numbers[i] for i in columns] for columns in (xs, ys))
    notes = []
    if len(x) == 2 and options.format == "auto" and pair_is_box(box := (x[0], y[0], x[1], y[1])):
        centre_x, centre_y, _ = centres(box, "corners")
        names, x, y, notes = [], [centre_x], [centre_y], [describe("corners")]
        warn(
            f"{source.path}: x2, y2 moves with x1, y1 and always lies beyond it, so they were read as the "
            "corners of one animal's box. If they are two animals, give `format: idtrackerai`."
        )
    if clock is not None:
        time_s = table.numbers[clock]
        frame = None if options.fps is None else _frames_from(time_s)
        samples = stack(names or ["1"], x, y, table.line, time_s=time_s, frame=frame)
        samples.dial, samples.notes = table.dial, notes
        return samples
    frame = rows_as_frames(table, notes) if at_frame is None else table.numbers[at_frame]
    samples = stack(names or ["1"], x, y, table.line, frame=frame)
    samples.fps, samples.notes = _rate_beside(source.path), notes
    if samples.fps and options.fps is None:
        samples.notes.append("The frame rate comes from attributes.json, beside the file.")
    return samples


def _frames_from(time_s: FloatArray) -> FloatArray:
    """Frame numbers from rounded times, which still holds where rows were sorted, repeated or removed."""
    timed = np.isfinite(time_s)
    distinct, index = np.unique(time_s[timed], return_inverse=True)
    frame = np.full(len(time_s), np.nan)
    if len(distinct) < 2:
        return np.where(time_s == 0, 0.0, frame)
    steps = np.diff(distinct)
    step = steps[steps < 1.5 * np.quantile(steps, 0.5, method="lower")].mean()
    frame[timed] = np.cumsum(np.round(np.diff(distinct, prepend=0) / step))[index]
    return frame


def _rate_beside(path: Path) -> float | None:
    try:
        return stated_rate(json.loads(path.with_name("attributes.json").read_bytes())["frames_per_second"])
    except (OSError, ValueError, KeyError, TypeError):
        return None
