"""ToxTrac: Tracking_RealSpace_1.txt in seconds and mm, and Tracking_0.txt in frames and pixels."""

import numpy as np

from honeywalk.arrays import BoolArray
from honeywalk.errors import InputError
from honeywalk.files.header import Header
from honeywalk.files.ids import Ids
from honeywalk.tracks.formats._base import Options, Samples, TrackSource
from honeywalk.tracks.formats._long import headless, read_long, whole

_COLUMNS = ["frame", "arena", "track", "pos_x", "pos_y", "label"]
_LABELS = {0: "predicted", 2: "occluded", 3: "mirror"}
_DIGITS = 6
_LONGEST_FRAME_S = 0.1


def _starting(names: list[str], *starts: str) -> int | None:
    return next((i for i, name in enumerate(names) if name.startswith(starts)), None)


def _layout(names: list[str]) -> list[int | None]:
    starts = [("arena",), ("track",), ("pos_x", "x_pos"), ("pos_y", "y_pos"), ("time", "frame")]
    return [_starting(names, *start) for start in starts]


def _is_header(names: list[str]) -> bool:
    return None not in _layout(names)


def recognises(source: TrackSource) -> bool:
    if source.headers(_is_header):
        return True
    found = headless(source, _COLUMNS, 6)
    if found is None or found[1].shape[1] != 6:
        return False
    return whole(found[1][:, 1:3]) and bool(np.isin(found[1][:, 5], (0, 1, 2, 3)).all())


def _header(source: TrackSource) -> Header:
    if source.headers(_is_header) or not (found := headless(source, _COLUMNS, 5)):
        return source.header(_is_header, ["time_sec", "arena", "track", "pos_x_mm", "pos_y_mm"])
    header, rows = found
    if rows.shape[1] > 6:
        raise InputError(
            f"{source.path}: has no header and {rows.shape[1]} columns, where ToxTrac's file for one arena "
            "has 6. Use Tracking_RealSpace_1.txt or Tracking_0.txt from the video's own folder."
        )
    if not whole(rows[:, 0]) or "realspace" in source.path.name.lower():
        header.names[0] = "time"
    else:
        header.names[3:5] = "pos_x_px", "pos_y_px"
    return header


def read(source: TrackSource, options: Options) -> Samples:
    header = _header(source)
    arena, track, x, y, clock = (i for i in _layout(header.names) if i is not None)
    label, video = header.find("label"), _starting(header.names, "video", "seq")
    time, frame = (clock, None) if header.names[clock].startswith("time") else (None, clock)
    samples, table = read_long(
        header, options, x=x, y=y, time=time, frame=frame, also=(arena, track, label, video)
    )
    values = table.numbers
    if video is not None and len(np.unique(values[video])) > 1:
        raise InputError(
            f"{source.path}: holds several video sequences, each with its own clock. "
            "Use the Tracking_RealSpace files in each sequence's folder."
        )
    samples.ants = Ids.of_numbers(values[track]).within(Ids.of_numbers(values[arena]), "Arena{}_Track{}")
    samples.rejected["repeated_time"] = _repeated_times(samples)
    for code, meaning in _LABELS.items():
        if label is not None and (count := np.count_nonzero(values[label] == code)):
            samples.notes.append(f"ToxTrac labels {count} positions as {meaning}. They were kept.")
    return samples


def _repeated_times(samples: Samples) -> BoolArray:
    """ToxTrac may give successive frames one time, since it writes only six digits.

    The first is kept. Where six digits could tell the frames apart, the others must lie within an ordinary
    step of each other, or else they stay a clash.
    """
    repeated = np.zeros(len(samples.x), bool)
    if samples.time_s is None:
        return repeated
    rows = np.flatnonzero(np.isfinite(samples.x) & np.isfinite(samples.y))
    rows = rows[np.lexsort((samples.time_s[rows], samples.ants.codes[rows]))]
    time_s, same = samples.time_s[rows], np.diff(samples.ants.codes[rows]) == 0
    with np.errstate(invalid="ignore", over="ignore", divide="ignore"):
        step, wait = np.hypot(np.diff(samples.x[rows]), np.diff(samples.y[rows])), np.diff(time_s)
        last_digit_s = 10 ** (np.floor(np.log10(time_s[1:])) + 1 - _DIGITS)
    moves_on = same & (wait > 0)
    too_coarse = 1.5 * last_digit_s > wait.min(where=moves_on, initial=_LONGEST_FRAME_S)
    ordinary = (step > 0) & (step <= step.max(where=moves_on, initial=0))
    repeated[rows[1:]] = same & (wait == 0) & (too_coarse | ordinary)
    return repeated
