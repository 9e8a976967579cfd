"""What a command reads: the project's configuration, and the track files named on the command line."""

import os
from argparse import Namespace
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path
from typing import Any

from honeywalk.errors import InputError
from honeywalk.files.frame_files import by_video
from honeywalk.files.spelling import matching, on_disk
from honeywalk.study.problems import Problems
from honeywalk.study.settings import project_settings
from honeywalk.tracks.read import TrackFile, read_file

CONFIG = Path("config", "config.yaml")


def config_here() -> Path | None:
    return CONFIG if CONFIG.is_file() else None


def config_for(study: Path) -> Path | None:
    """The configuration that snakemake would use for this study, wherever the command is run from."""
    folder = Path(os.path.normpath(study.absolute()))
    if here := config_here():
        with suppress(InputError):
            if Path(project_settings(here)["data_dir"]).resolve() == folder.parent.resolve():
                return here
    for project in folder.parents:
        runs = (project / "Snakefile").is_file() or (project / "workflow" / "Snakefile").is_file()
        if (project / CONFIG).is_file() and (runs or project == folder.parent.parent):
            return CONFIG if project == Path.cwd() else project / CONFIG
    return here


OPTIONS = ("format", "fps", "columns", "bodypart", "min_likelihood", "time_unit")
_ANY_FPS = 25.0


def given_options(arguments: Namespace) -> dict[str, Any]:
    return {name: value for name in OPTIONS if (value := getattr(arguments, name)) is not None}


def track_paths(names: Iterable[str]) -> list[Path]:
    """The files that these names and patterns match, each once. Not every shell expands patterns."""
    found: dict[Path, Path] = {}
    problems = Problems()
    paths: list[Path] = []
    for name in names:
        matches = [str(found_as)] if os.path.lexists(found_as := on_disk(Path(name))) else matching(name)
        paths += map(Path, matches or [name])
    for path in by_video(paths):
        if path.is_dir():
            problems.append(f"{path} is a folder. Name the track files in it, as in {path / '*.csv'}.")
        elif not path.is_file():
            problems.append(f"{path}: no such file. Check the name and the folder.")
        else:
            found.setdefault(path.resolve(), path)
    problems.raise_any()
    return list(found.values())


def read_positions(path: Path, options: dict[str, Any]) -> tuple[TrackFile, bool]:
    """Read a track file, and say whether its times are real.

    A file that lacks only a frame rate is read at an arbitrary one, so just the order of its times is right.
    """
    try:
        return read_file(path, **options), True
    except InputError:
        if options.get("fps"):
            raise
    options = options | {"fps": _ANY_FPS}
    return read_file(path, **options), False
