"""Seconds for a file's samples, from its own clock or from its frames and a rate.

The times are checked for clocks that restart, and for days that pass for seconds.
"""

import datetime as dt
from collections.abc import Callable
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from honeywalk import limits
from honeywalk.arrays import BoolArray, FloatArray, IntArray
from honeywalk.errors import InputError, warn
from honeywalk.files.cells import Dial
from honeywalk.tracks.formats._base import Options, Samples, pass_over

# Seconds since 1970 lie well below this, and milliseconds since 1970 well above.
_LARGEST_TIME_S = 1e11
# Trackers round their times, some to hundredths.
_ROUNDING_S = 0.011
# The years 2000 to 2099, as a spreadsheet numbers their days.
_SERIAL_DAYS = (36526, 73051)

_HOUR_S, _DAY_S = 3600, 86400
# A plain number is taken for a clock that wrapped only if it falls by a whole hour or day, to within this.
_NEARLY_S = 10
_SPREADSHEET_ZERO = dt.datetime(1899, 12, 30)
# Seconds in each unit, as a fraction: dividing by 1000 is exact where multiplying by 0.001 is not.
_SECONDS_IN = {
    "ms": (1, 10**3),
    "us": (1, 10**6),
    "ns": (1, 10**9),
    "min": (60, 1),
    "h": (_HOUR_S, 1),
    "days": (_DAY_S, 1),
}
# No animal is filmed in a maze, or goes from junction to junction, at shorter intervals than these.
_SHORTEST_INTERVAL_S = {"position": 5e-4, "visit": 0.02}


def sample_times(
    path: Path, samples: Samples, options: Options, keep: NDArray[np.bool_], what: str = "position"
) -> FloatArray:
    """Seconds for every sample. Only those to `keep` are checked."""
    _to_seconds(path, samples, options)
    frame, file_times, fps = samples.frame, samples.time_s, options.fps
    if file_times is not None and (fps is None or frame is None):
        unused = "" if fps is None else " It has no frames, so fps was not used."
        start = samples.dial.start
        origin = f" from its earliest stamp, {start.isoformat(' ')}" if start else ""
        samples.notes.append(f"Times are the file's own, in seconds{origin}.{unused}")
        times = file_times
    else:
        assert frame is not None
        rate = fps or samples.fps
        if rate is None:
            if not len(frame):
                return frame
            raise InputError(
                f"{path}: has frames but no times or frame rate. Give the video's frames per second as fps, "
                "as in `tracks: {fps: 25}`."
            )
        if (broken := keep & np.isfinite(frame) & (frame != np.floor(frame))).any():
            i = int(broken.argmax())
            raise InputError(
                f"{path}, {samples.where(i)}: frame {frame[i]:g} is not a whole number. "
                "If the column holds seconds, read it as time_s."
            )
        samples.notes.append(f"Time is frame / {rate:g} fps, {'as given' if fps else 'as the file states'}.")
        samples.dial = Dial()
        with np.errstate(over="ignore"):
            times = frame / rate
    if (untimed := keep & ~np.isfinite(times)).any():
        raise InputError(
            f"{path}, {samples.where(int(untimed.argmax()))}: a {what} has no time or frame. "
            "Fill it in, or remove the row."
        )
    last_s = _check_span(path, times, keep, samples.where)
    if times is file_times:
        if samples.dial.bare and options.time_unit is None:
            _check_not_days(path, times, keep, last_s, what)
        check_against_frames(path, samples, times, keep)
        check_wrapping(path, samples, times, keep, last_s)
    if fps is not None and frame is not None:
        _compare_clocks(path, samples, frame, fps, keep)
    return times


def _to_seconds(path: Path, samples: Samples, options: Options) -> None:
    """Converts the file's times from the unit that the user gives, or else the one that the file states."""
    unit, times, dial = options.time_unit or samples.time_unit, samples.time_s, samples.dial
    if unit == "s":
        return
    if times is None or dial.start or dial.with_hours:
        if options.time_unit:
            pass_over(path, samples.notes, "time_unit", "frames, dates or times such as 00:17:55")
        return
    if not dial.bare:
        raise InputError(
            f"{path}: the clock is said to be in {unit}, but it holds times such as 17:55. If those are "
            "minutes and seconds, and any plain numbers are seconds, set time_unit to s."
        )
    known = np.isfinite(times)
    if (
        unit == "days"
        and _SERIAL_DAYS[0] < (first := times.min(where=known, initial=np.inf)) < _SERIAL_DAYS[1]
    ):
        start = _SPREADSHEET_ZERO + dt.timedelta(seconds=round(first * _DAY_S, 3))
        times, samples.dial = times - first, Dial(start=start, bare=False)
    above, below = _SECONDS_IN[unit]
    with np.errstate(over="ignore"):
        # A spreadsheet keeps milliseconds, and 4.99997 s would fall into the step before 5 s.
        samples.time_s = times / below if below > 1 else np.round(times * above, 3)
    samples.notes.append(f"Times were converted to seconds from {unit}.")


def _check_span(path: Path, times: FloatArray, keep: NDArray[np.bool_], where: Callable[[int], str]) -> float:
    """Refuses times that are out of range, and returns the last time."""
    if not keep.any():
        return 0.0
    first, last = float(times.min(where=keep, initial=np.inf)), float(times.max(where=keep, initial=-np.inf))
    if last - first <= limits.MAX_TIME_SPAN_S and max(-first, last) < _LARGEST_TIME_S:
        return last
    middle = float(np.quantile(times[keep], 0.5, method="lower"))
    stray = last if last - middle >= middle - first else first
    raise InputError(
        f"{path}, {where(int((keep & (times == stray)).argmax()))}: the time {stray:.12g} s is out of range. "
        f"The file's times run from {first:.12g} to {last:.12g} s, and may span at most "
        f"{limits.MAX_TIME_SPAN_S / 86400:g} days. Remove the stray timestamp, or check the unit "
        "(`time_unit`) of the times."
    )


def _check_not_days(path: Path, times: FloatArray, keep: BoolArray, last: float, what: str) -> None:
    """Refuses a spreadsheet's times and dates, which count days.

    Read as seconds, they would be a few moments, filmed at thousands of frames a second.
    """
    dated = _SERIAL_DAYS[0] < last < _SERIAL_DAYS[1]
    if not (dated or 0 < last < 7) or last - times.min(where=keep, initial=last) >= 7:
        return
    intervals = np.diff(np.unique(times[keep]))
    if not len(intervals):
        return
    if np.median(intervals) < _SHORTEST_INTERVAL_S[what] or (dated and intervals.min() < 1e-3):
        kind = "dates, which count days" if dated else "times, which are fractions of a day"
        raise InputError(
            f"{path}: times such as {last:.12g} look like a spreadsheet's {kind}. As seconds, all the "
            f"{what}s "
            f"would lie within {intervals.sum():.2g} s, and as days within {_DAY_S * intervals.sum():,.0f} "
            "s. "
            "Say which with `time_unit: days` or `time_unit: s` (in a study, under `tracks:`)."
        )


def _compare_clocks(
    path: Path, samples: Samples, frame: FloatArray, fps: float, keep: NDArray[np.bool_]
) -> None:
    file_times, finding = samples.time_s, None
    if file_times is not None and (both := keep & np.isfinite(file_times)).any():
        file_times, frame = file_times[both], frame[both]
        gap = np.abs(file_times - frame / fps).max()
        elapsed, n_frames = np.ptp(file_times), np.ptp(frame)
        # One frame of offset only means that the file counts frames from 1.
        if gap > 1 / fps + _ROUNDING_S or abs(elapsed - n_frames / fps) > 0.5 / fps + _ROUNDING_S:
            implied = f", which imply {n_frames / elapsed:.5g} fps" if elapsed else ""
            finding = f"own times{implied} (the clocks differ by up to {gap:.3g} s)"
    elif samples.fps is not None and not np.isclose(samples.fps, fps, rtol=1e-4):
        finding = f"own rate of {samples.fps:g} fps"
    if finding:
        message = f"fps {fps:g} disagrees with the file's {finding}. The given fps was used"
        samples.notes.append(f"The given {message}.")
        warn(f"{path}: {message}; leave it out to use the file's clock.")


def check_against_frames(path: Path, samples: Samples, times: FloatArray, keep: BoolArray) -> None:
    """Refuses a clock that was reset, since sorting by it would shuffle the path.

    Times may not fall while frames rise. Frames may restart while times go on, as they do in a new video.
    """
    frame = samples.frame
    if frame is None or ((times[1:] >= times[:-1]) | (frame[1:] <= frame[:-1])).all():
        return

    def first_fall(rows: IntArray, among: BoolArray | bool) -> str | None:
        falls = among & (np.diff(times[rows]) < 0) & (np.diff(frame[rows]) > 0)
        if not falls.any():
            return None
        i, j = rows[falls.argmax() :][:2]
        return (
            f"{path}, {samples.where(i)} and {samples.where(j)}: the time falls from {times[i]:.12g} to "
            f"{times[j]:.12g} s while the frame rises from {frame[i]:.12g} to {frame[j]:.12g}"
        )

    rows, codes = np.flatnonzero(keep), samples.ants.sorted().codes
    by_ant = rows[np.argsort(codes[rows], kind="stable")]
    remedy = "Give fps to go by the frames, or put the times on one clock."
    if fall := first_fall(by_ant, np.diff(codes[by_ant]) == 0):
        raise InputError(f"{fall}, so the clock was reset. {remedy}")
    if fall := first_fall(rows, True):
        warn(f"{fall}, so these animals may not share a clock. {remedy}")


def check_wrapping(path: Path, samples: Samples, times: FloatArray, keep: BoolArray, last_s: float) -> None:
    """Detects a clock that starts again at midnight or on the hour.

    Such times lie at both ends of the day or the hour, with a long gap between them.
    """
    period_s = _HOUR_S if last_s < _HOUR_S else _DAY_S
    certain = samples.dial.with_hours and period_s == _DAY_S
    if samples.dial.start or not (period_s / 2 if certain else period_s - _NEARLY_S) < last_s < period_s:
        return
    rows = np.flatnonzero(keep)
    kept = times[rows]
    if not certain and np.diff(kept).min(initial=0) > _NEARLY_S - period_s:
        return
    if np.diff(np.sort(kept)).max(initial=0) <= max(period_s - np.ptp(kept), period_s / 24):
        return
    places = " and ".join(samples.where(int(rows[i])) for i in sorted((kept.argmax(), kept.argmin())))
    when = "midnight" if period_s == _DAY_S else "the hour"
    seen = f"{path}, {places}: the times seem to start again at {when}"
    remedy = "Write seconds since the start, or each time with its date, as in 2025-03-01 23:59:58."
    if certain:
        raise InputError(f"{seen}, so their order is unknown. {remedy}")
    warn(f"{seen}. If so, the later part of the path now comes first. {remedy}")
