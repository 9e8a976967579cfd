"""One position from an animal's body parts."""

from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import NamedTuple

import numpy as np

from honeywalk.arrays import BoolArray, FloatArray
from honeywalk.errors import InputError
from honeywalk.files.names import clean_id, column_name, listed
from honeywalk.tracks.formats._base import Guesses, Options, Samples, Tracker

Part = tuple[FloatArray, FloatArray, FloatArray | None]
# The defaults of DeepLabCut's pcutoff and of SLEAP's peak_threshold.
DEEPLABCUT = Tracker("DeepLabCut", 0.6)
SLEAP = Tracker("SLEAP", 0.2)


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
        raise InputError(f"{path}: has no bodypart {wanted!r}. Choose from {listed(parts, 40)}.")
    return found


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
