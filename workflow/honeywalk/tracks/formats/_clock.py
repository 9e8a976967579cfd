"""The time of each sample, from the file's own times or from its frames and a rate."""

from collections.abc import Callable
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from honeywalk import limits
from honeywalk.arrays import FloatArray
from honeywalk.errors import InputError, warn
from honeywalk.files.cells import Dial
from honeywalk.tracks.formats._base import Samples
from honeywalk.tracks.formats._resets import check_against_frames, check_wrapping

# Seconds since 1970 lie well below this, and milliseconds since 1970 well above.
_LARGEST_TIME_S = 1e11
# Trackers round their times, some to hundredths.
_ROUNDING_S = 0.011
# The years 2000 to 2099, as a spreadsheet numbers their days.
_SERIAL_DAYS = (36526, 73051)


def sample_times(
    path: Path, samples: Samples, fps: float | None, keep: NDArray[np.bool_], what: str = "position"
) -> FloatArray:
    """Seconds for every sample. Only those to `keep` are checked."""
    frame, own = samples.frame, samples.time_s
    if own is not None and (fps is None or frame is None):
        unused = "" if fps is None else " It has no frames, so fps was not used."
        start = samples.dial.start
        origin = f" from its earliest stamp, {start.isoformat(' ')}" if start else ""
        samples.notes.append(f"Times are the file's own, in seconds{origin}.{unused}")
        times = own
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
    if times is own:
        _check_not_days(path, times, keep, last_s)
        check_against_frames(path, samples, times, keep)
        check_wrapping(path, samples, times, keep, last_s)
    if fps is not None and frame is not None:
        _compare_clocks(path, samples, frame, fps, keep)
    return times


def _check_span(path: Path, times: FloatArray, keep: NDArray[np.bool_], where: Callable[[int], str]) -> float:
    """The last time, unless the times are out of range."""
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
        f"{limits.MAX_TIME_SPAN_S / 86400:g} days. Remove the stray timestamp, or give times in seconds."
    )


def _check_not_days(path: Path, times: FloatArray, keep: NDArray[np.bool_], last: float) -> None:
    """As seconds, a spreadsheet's dates would be a few moments, ten hours in, filmed at thousands of fps."""
    brief = _SERIAL_DAYS[0] < last < _SERIAL_DAYS[1] and last - times.min(where=keep, initial=last) < 7
    if brief and np.diff(np.unique(times[keep])).min(initial=1) < 1e-3:
        raise InputError(
            f"{path}: times such as {last:.12g} look like a spreadsheet's dates, which count days. Show "
            "them as 2025-03-01 09:00:00.000 before saving, or give seconds since the start."
        )


def _compare_clocks(
    path: Path, samples: Samples, frame: FloatArray, fps: float, keep: NDArray[np.bool_]
) -> None:
    own, finding = samples.time_s, None
    if own is not None and (both := keep & np.isfinite(own)).any():
        own, frame = own[both], frame[both]
        gap = np.abs(own - frame / fps).max()
        elapsed, n_frames = np.ptp(own), np.ptp(frame)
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
