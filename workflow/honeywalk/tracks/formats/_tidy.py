"""Turns a file's samples into the table of tracks: valid rows only, in order, with each drop counted."""

from concurrent.futures import ThreadPoolExecutor
from dataclasses import asdict
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from honeywalk.arrays import BoolArray, FloatArray
from honeywalk.errors import InputError, warn
from honeywalk.files.ids import Ids
from honeywalk.tracks.formats._base import Options, Samples
from honeywalk.tracks.formats._clock import sample_times
from honeywalk.tracks.formats._untracked import untracked_rows
from honeywalk.tracks.qc.doubt import Doubt


def tidy(
    path: Path, samples: Samples, options: Options
) -> tuple[pd.DataFrame, dict[str, int], list[dict[str, Any]]]:
    """The tracks, the number of samples dropped for each reason, and the doubts.

    Uses up `samples`, to save memory.
    """
    keep, dropped = _valid(samples)
    if (untracked := untracked_rows(path, samples.ants, keep, options, samples.notes)).any():
        dropped["no_identity"] = dropped.get("no_identity", 0) + int(untracked.sum())
        keep &= ~untracked
    if (nameless := keep & samples.ants.among("")).any():
        raise InputError(
            f"{path}, {samples.where(int(nameless.argmax()))}: a position has no ant. "
            "Fill in its id, or remove the row. To leave out all such rows, give `untracked_ids: ['']`."
        )
    times = sample_times(path, samples, options, keep)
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
