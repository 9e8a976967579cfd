"""The track files named on a command line."""

import glob
import os
from argparse import Namespace
from collections.abc import Iterable
from pathlib import Path
from typing import Any

from honeywalk.errors import InputError
from honeywalk.study.problems import Problems
from honeywalk.tracks.read import TrackFile, read_file

OPTIONS = ("format", "fps", "columns", "bodypart", "min_likelihood")
_ANY_FPS = 25.0


def given_options(arguments: Namespace) -> dict[str, Any]:
    return {name: value for name in OPTIONS if (value := getattr(arguments, name)) is not None}


def track_paths(names: Iterable[str]) -> list[Path]:
    """Each file once. Patterns are expanded here too, since not every shell does it."""
    found: dict[Path, Path] = {}
    problems = Problems()
    for name in names:
        matches = [name] if os.path.lexists(name) else sorted(glob.glob(name, recursive=True))  # noqa: PTH207
        for path in map(Path, matches or [name]):
            if path.is_dir():
                problems.append(f"{path} is a folder. Name the track files in it, as in {path / '*.csv'}.")
            elif not path.is_file():
                problems.append(f"{path}: no such file. Check the name and the folder.")
            else:
                found.setdefault(path.resolve(), path)
    problems.raise_any()
    return list(found.values())


def read_positions(path: Path, options: dict[str, Any]) -> tuple[TrackFile, bool]:
    """A file, and whether its times are true. Where only the frame rate is lacking, just their order is."""
    try:
        return read_file(path, **options), True
    except InputError:
        if options.get("fps"):
            raise
    options = options | {"fps": _ANY_FPS}
    return read_file(path, **options), False
