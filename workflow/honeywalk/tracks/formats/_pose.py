"""One position from an animal's body parts."""

from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import NamedTuple

import numpy as np

from honeywalk.arrays import BoolArray, FloatArray, IntArray
from honeywalk.errors import InputError, warn
from honeywalk.files.names import clean_id, column_name, listed
from honeywalk.tracks.formats._base import Guesses, Options, Samples, Tracker

Part = tuple[FloatArray, FloatArray, FloatArray | None]
# The defaults of DeepLabCut's pcutoff and of SLEAP's peak_threshold.
DEEPLABCUT = Tracker("DeepLabCut", 0.6)
SLEAP = Tracker("SLEAP", 0.2)
# Landmarks are sought in about this many rows, and in no fewer than the second.
_JUDGED_ROWS, _FEWEST_ROWS = 5000, 20
# A landmark strays less than this share of the distance that the animal covers.
_STILL = 0.05


class Pose(NamedTuple):
    """Positions. `unlikely` marks those of which the cut-off left no part."""

    x: FloatArray
    y: FloatArray
    unlikely: BoolArray
    partly_guessed: BoolArray
    wholly_guessed: BoolArray


def choose_parts(path: Path, parts: Sequence[str], options: Options) -> list[str]:
    """All the parts, or the one asked for. Letter case matters only where nothing else differs."""
    parts = list(dict.fromkeys(parts))
    if not parts:
        raise InputError(f"{path}: no body part has both an x and a y. Export the file again.")
    if options.bodypart is None:
        return parts
    wanted = clean_id(str(options.bodypart))
    found = [wanted] if wanted in parts else [p for p in parts if column_name(p) == column_name(wanted)]
    if len(found) != 1:
        raise InputError(f"{path}: has no bodypart {wanted!r}. Choose from {listed(parts, 200)}.")
    return found


def thinned_rows(n_rows: int) -> IntArray:
    """Rows at even intervals, which are enough to tell whether a part moves."""
    return np.arange(0, n_rows, n_rows // _JUDGED_ROWS + 1)


def thinned(part: Part) -> Part:
    x, y, likelihood = part
    rows = thinned_rows(len(x))
    return x[rows], y[rows], None if likelihood is None else likelihood[rows]


def moving_parts(path: Path, parts: Mapping[str, Iterable[Part]], tracker: Tracker | None) -> list[str]:
    """The parts without those that stay put while the animal moves, which a warning names.

    People label a maze's corners as body parts, and those would drag the mean towards the maze's middle.
    Each part comes with its `thinned` rows for each animal.
    """
    if len(parts) < 2:
        return list(parts)
    strays = {name: _strays(series, tracker) for name, series in parts.items()}
    most_rows = max(map(len, strays.values()))
    strays = {name: rows for name, rows in strays.items() if len(rows) >= max(_FEWEST_ROWS, most_rows / 10)}
    still: set[str] = set()
    largest = 0.0
    # The first share allows for an animal that rests long, the second for a landmark that is often misplaced.
    for share in (0.98, 0.8):
        reach = {name: float(np.quantile(rows, share)) for name, rows in strays.items()}
        farthest = max(reach.values(), default=0)
        if farthest < _STILL * (largest := max(largest, farthest)):
            break
        moving = [name for name in reach if reach[name] > farthest / 2]
        if len(moving) > 1 or (moving and _travels(strays[moving[0]], farthest)):
            still |= {name for name in reach if reach[name] < _STILL * farthest}
    if not still or still >= strays.keys():
        return list(parts)
    warn(
        f"{path}: the body parts {listed([name for name in parts if name in still], 40)} never move while "
        "the "
        "others do, so they were taken for landmarks and left out of the animal's position. To follow one "
        "part alone, name it as `bodypart`."
    )
    return [name for name in parts if name not in still]


def _strays(series: Iterable[Part], tracker: Tracker | None) -> FloatArray:
    """How far a part is from its usual place, in each row in which the tracker is sure of it."""
    distances = [np.empty(0)]
    for x, y, likelihood in series:
        sure = (np.abs(x) < 1e9) & (np.abs(y) < 1e9)
        if likelihood is not None and tracker is not None:
            sure &= ~(likelihood < tracker.hides_below)
        if sure.any():
            distances.append(np.hypot(x[sure] - np.median(x[sure]), y[sure] - np.median(y[sure])))
    return np.concatenate(distances)


def _travels(strays: FloatArray, reach: float) -> bool:
    """An animal is also seen on its way, whereas a misplaced part of a resting animal leaps."""
    away = strays[strays > reach / 4]
    return bool(np.mean(away < 3 * reach / 4) > 0.1)


def position(parts: Iterable[Part], options: Options, tracker: Tracker | None = None) -> Pose:
    """The mean of the parts, each an x, a y and a likelihood.

    A part with no likelihood was placed by a person, and passes any cut-off. A cut-off that the user chose
    leaves no doubt; without one, the tracker's default marks the guesses, and mending applies it.
    """
    cut_off, doubted = options.min_likelihood, None
    if cut_off is None and tracker is not None:
        doubted = tracker.hides_below
        cut_off = doubted if options.mend else None
    sum_x = sum_y = n_used = n_seen = n_guessed = np.zeros(1)
    with np.errstate(invalid="ignore", over="ignore"):
        for x, y, likelihood in parts:
            seen = used = np.isfinite(x) & np.isfinite(y)
            if likelihood is not None and cut_off is not None:
                used = seen & ~(likelihood < cut_off)
            if likelihood is not None and doubted is not None:
                n_guessed = n_guessed + (seen & (likelihood < doubted))
            sum_x, sum_y = sum_x + np.where(used, x, 0), sum_y + np.where(used, y, 0)
            n_used, n_seen = n_used + used, n_seen + seen
        any_seen = n_seen > 0
        return Pose(
            sum_x / n_used,
            sum_y / n_used,
            any_seen & (n_used == 0),
            any_seen & (n_guessed > 0),
            any_seen & (n_guessed == n_seen),
        )


def unpadded(part: Part) -> Part:
    """DeepLabCut's PyTorch engine fills what it did not find with -1. Filtering keeps the old likelihood."""
    x, y, likelihood = part
    padding = (x == -1) & (y == -1)
    return np.where(padding if likelihood is None else padding | (likelihood < 0), np.nan, x), y, likelihood


def end_to_end(poses: Iterable[Pose]) -> Pose:
    return Pose(*map(np.concatenate, zip(*poses, strict=True)))


def with_pose(samples: Samples, pose: Pose, parts: Sequence[str], tracker: Tracker | None) -> Samples:
    """Marks which of the samples were unlikely or guessed, and notes the body parts used."""
    samples.rejected["low_likelihood"] = pose.unlikely
    samples.notes.insert(0, describe(parts))
    if tracker is not None and pose.partly_guessed.any():
        samples.guesses = Guesses(tracker, pose.partly_guessed, pose.wholly_guessed)
    return samples


def describe(parts: Sequence[str]) -> str:
    if len(parts) == 1:
        return f"Positions are those of the body part {parts[0]!r}."
    return f"Each position is the mean of the body parts present, out of {listed(list(parts))}."


def require_likelihoods(path: Path, present: bool, options: Options) -> None:
    if options.min_likelihood and not present:
        raise InputError(f"{path}: has no likelihoods, so min_likelihood cannot apply. Leave it out.")
