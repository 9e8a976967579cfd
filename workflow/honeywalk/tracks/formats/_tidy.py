"""Turns a file's samples into the table of tracks: valid rows only, in order, with each drop counted.

Times come from the file's own clock, or from its frames and a rate, and are checked for clocks that restart.
"""

from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import asdict
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from honeywalk import limits
from honeywalk.arrays import BoolArray, FloatArray, IntArray
from honeywalk.errors import InputError, warn
from honeywalk.files.cells import Dial
from honeywalk.files.ids import Ids
from honeywalk.tracks.formats._base import Options, Samples
from honeywalk.tracks.qc.doubt import Doubt

# Seconds since 1970 lie well below this, and milliseconds since 1970 well above.
_LARGEST_TIME_S = 1e11
# Trackers round their times, some to hundredths.
_ROUNDING_S = 0.011
# The years 2000 to 2099, as a spreadsheet numbers their days.
_SERIAL_DAYS = (36526, 73051)

_HOUR_S, _DAY_S = 3600, 86400
# A plain number is taken for a clock that wrapped only if it falls by a whole hour or day, to within this.
_NEARLY_S = 10


def tidy(
    path: Path, samples: Samples, options: Options
) -> tuple[pd.DataFrame, dict[str, int], list[dict[str, Any]]]:
    """The tracks, the number of samples dropped for each reason, and the doubts.

    Uses up `samples`, to save memory.
    """
    keep, dropped = _valid(samples)
    if (nameless := keep & samples.ants.among("")).any():
        raise InputError(
            f"{path}, {samples.where(int(nameless.argmax()))}: a position has no ant. "
            "Fill in its id, or remove the row."
        )
    times = sample_times(path, samples, options.fps, keep)
    doubts = doubt_guesses(path, samples, times, keep, options.mend)
    has_both = samples.frame is not None and times is samples.time_s
    samples.time_s = samples.frame = None

    codes, names = samples.ants.sorted()
    rows, codes, times = _in_order(codes, times, keep)
    x, y = samples.x, samples.y
    samples.x = samples.y = np.empty(0)
    if rows is not None:
        with ThreadPoolExecutor(1) as pool:
            taking = pool.submit(x.take, rows)
            y, x = y[rows], taking.result()

    repeats = np.flatnonzero((codes[1:] == codes[:-1]) & (times[1:] == times[:-1])) + 1
    clashes = repeats[(x[repeats] != x[repeats - 1]) | (y[repeats] != y[repeats - 1])]
    if len(clashes):
        i = clashes[0]
        first, second = (samples.where(int(j if rows is None else rows[j])) for j in (i - 1, i))
        raise InputError(
            f"{path}, {first} and {second}: ant {names[codes[i]].as_py()!r} is in two places at one time, "
            f"{times[i]:.12g} s: ({x[i - 1]:g}, {y[i - 1]:g}) and ({x[i]:g}, {y[i]:g}). Give each "
            "animal its own id and each trial its own file."
            + (" If times were rounded, give fps." if has_both else "")
        )
    if len(repeats):
        dropped["duplicate"] = len(repeats)
        codes = np.delete(codes, repeats)
        times, x, y = (np.delete(values, repeats) for values in (times, x, y))
    return as_table(Ids(codes, names), times, x, y), dropped, doubts


def _valid(samples: Samples) -> tuple[NDArray[np.bool_], dict[str, int]]:
    """Which samples to keep. Each of the others is counted once, under the first reason that applies."""
    placed = np.isfinite(samples.x) & np.isfinite(samples.y)
    # A pose whose parts were all too unlikely has no position either, but that is not why it is dropped.
    keep = placed | samples.rejected.get("low_likelihood", False)
    dropped = {"no_position": samples.n_empty + int((~keep).sum()), "low_likelihood": 0, "duplicate": 0}
    for reason, rejected in samples.rejected.items():
        dropped[reason] = dropped.get(reason, 0) + int((keep & rejected).sum())
        keep &= ~rejected
    return keep, dropped


def _in_order(
    codes: NDArray[np.int32], times: FloatArray, keep: NDArray[np.bool_]
) -> tuple[NDArray[np.int64] | None, NDArray[np.int32], FloatArray]:
    """The rows to keep, by ant and then time, with their codes and times. None means all, as they stand."""
    rows = None if keep.all() else np.flatnonzero(keep)
    if rows is not None:
        codes = codes[rows]
    if (codes[1:] < codes[:-1]).any():
        # Sorting the code and the row as one integer is stable, and several times faster than argsort.
        keys = codes.astype(np.int64)
        keys <<= 32
        keys |= np.arange(len(codes), dtype=np.uint32) if rows is None else rows
        keys.sort()
        codes = np.right_shift(keys, 32, out=np.empty_like(codes), casting="unsafe")
        rows = np.bitwise_and(keys, 2**32 - 1, out=keys)
    if rows is not None:
        times = times[rows]
    if ((times[1:] < times[:-1]) & (codes[1:] == codes[:-1])).any():
        order = np.lexsort((times, codes))
        rows, times = order if rows is None else rows[order], times[order]
    return rows, codes, times


def as_table(ants: Ids, time_s: FloatArray, x: FloatArray, y: FloatArray) -> pd.DataFrame:
    """The table of tracks, from rows already in order."""
    return pd.DataFrame({"ant": as_categorical(ants), "time_s": time_s, "x": x, "y": y}, copy=False)


def as_categorical(ids: Ids) -> pd.Categorical:
    """Names with no row are left out of the categories."""
    used = np.zeros(len(ids.names), bool)
    used[ids.codes] = True
    codes = ids.codes if used.all() else (np.cumsum(used, dtype=np.int32) - 1)[ids.codes]
    names = pd.Index(pd.array(ids.names.filter(used), dtype="str"))
    return pd.Categorical.from_codes(codes, dtype=pd.CategoricalDtype(names), validate=False)


def doubt_guesses(
    path: Path, samples: Samples, times: FloatArray, keep: BoolArray, mend: bool
) -> list[dict[str, Any]]:
    """Warns of samples to `keep` that rest on body parts which the tracker itself would hide.

    Returns the fields of the `Doubt`, with that `warning`.
    """
    if (guesses := samples.guesses) is None:
        return []
    if mend:
        # What the cut-off removed would have been kept without it, unless another reason applies.
        others = [rows for reason, rows in samples.rejected.items() if reason != "low_likelihood"]
        keep = keep | (guesses.wholly & np.isfinite(times) & ~np.any(others, axis=0))
    if not len(affected := times[keep & guesses.partly]):
        return []
    n_all, n_wholly = int(keep.sum()), int((keep & guesses.wholly).sum())
    tracker, cut_off = guesses.tracker.name, guesses.tracker.hides_below
    sign = (
        f"{len(affected):,} of {n_all:,} positions rest on a body part with a likelihood under {cut_off:g}, "
        f"which {tracker} itself would hide as a guess, and {n_wholly:,} on no better part"
        f"{': the video may show no animal' if n_wholly == n_all else ''}."
    )
    if mend:
        remedy = f"Those parts were left out, as by `min_likelihood: {cut_off:g}`."
    else:
        remedy = f"Leave such parts out with `min_likelihood: {cut_off:g}` (in a study, under `tracks:`)."
    warn(warning := f"{path}: {sign} {remedy}")
    doubt = Doubt(
        "guessed_parts",
        sign,
        remedy,
        start_s=float(affected.min()),
        end_s=float(affected.max()),
        n_samples=len(affected),
        # In a study of several trackers, only the highest cut-off serves them all.
        weight=cut_off + len(affected) / n_all / 10,
        mended=mend,
    )
    return [asdict(doubt) | {"warning": warning}]


def sample_times(
    path: Path, samples: Samples, fps: float | None, keep: NDArray[np.bool_], what: str = "position"
) -> FloatArray:
    """Seconds for every sample. Only those to `keep` are checked."""
    frame, file_times = samples.frame, samples.time_s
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
        _check_not_days(path, times, keep, last_s)
        check_against_frames(path, samples, times, keep)
        check_wrapping(path, samples, times, keep, last_s)
    if fps is not None and frame is not None:
        _compare_clocks(path, samples, frame, fps, keep)
    return times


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
        f"{limits.MAX_TIME_SPAN_S / 86400:g} days. Remove the stray timestamp, or give times in seconds."
    )


def _check_not_days(path: Path, times: FloatArray, keep: NDArray[np.bool_], last: float) -> None:
    """Refuses a spreadsheet's dates, which count days.

    Read as seconds, they would be a few moments, ten hours in, filmed at thousands of frames a second.
    """
    brief = _SERIAL_DAYS[0] < last < _SERIAL_DAYS[1] and last - times.min(where=keep, initial=last) < 7
    if brief and np.diff(np.unique(times[keep])).min(initial=1) < 1e-3:
        raise InputError(
            f"{path}: times such as {last:.12g} look like a spreadsheet's dates, which count days. Show "
            "them as 2025-03-01 09:00:00.000 before saving, or give seconds since the start."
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
