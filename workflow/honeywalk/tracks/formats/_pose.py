"""One position from an animal's body parts."""

from collections.abc import Iterable, Sequence
from pathlib import Path

import numpy as np

from honeywalk.arrays import BoolArray, FloatArray
from honeywalk.errors import InputError
from honeywalk.files.names import clean_id, column_name, listed
from honeywalk.tracks.formats._base import Options

Part = tuple[FloatArray, FloatArray, FloatArray | None]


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


def position(parts: Iterable[Part], options: Options) -> tuple[FloatArray, FloatArray, BoolArray]:
    """The mean x and y of the parts, each an x, a y and a likelihood, and where all were too unlikely.

    A part with no likelihood was placed by a person, and passes any cut-off.
    """
    sum_x = sum_y = n_used = n_seen = np.zeros(1)
    with np.errstate(invalid="ignore", over="ignore"):
        for x, y, likelihood in parts:
            seen = used = np.isfinite(x) & np.isfinite(y)
            if likelihood is not None and options.min_likelihood is not None:
                used = seen & ~(likelihood < options.min_likelihood)
            sum_x, sum_y = sum_x + np.where(used, x, 0), sum_y + np.where(used, y, 0)
            n_used, n_seen = n_used + used, n_seen + seen
        return sum_x / n_used, sum_y / n_used, (n_seen > 0) & (n_used == 0)


def describe(parts: Sequence[str]) -> str:
    if len(parts) == 1:
        return f"Positions are those of the body part {parts[0]!r}."
    return f"Each position is the mean of the body parts present, out of {listed(list(parts))}."


def require_likelihoods(path: Path, present: bool, options: Options) -> None:
    if options.min_likelihood and not present:
        raise InputError(f"{path}: has no likelihoods, so min_likelihood cannot apply. Leave it out.")
