"""Track files of any known format, read into one table: ant, time_s, and x, y or a site."""

import glob
import os
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any, TypeAlias

import pandas as pd

from honeywalk.errors import InputError, log, warn
from honeywalk.files.header import POSITIONS, TIMED
from honeywalk.tracks.formats._base import FrameSource, Options, TrackSource, Visits, pass_over
from honeywalk.tracks.formats._reasons import DROP_REASONS  # noqa: F401 (for those who report on drops)
from honeywalk.tracks.formats._registry import choose, formats, knows_columns
from honeywalk.tracks.formats._tidy import tidy
from honeywalk.tracks.joining import combine, join_files, kind_of  # noqa: F401 (also known by this path)

LONG_FROM_BYTES = 50 * 2**20

PathLike = str | os.PathLike[str]
Tracks: TypeAlias = PathLike | pd.DataFrame


@dataclass(frozen=True)
class TrackFile:
    """One file's tracks, and a summary for JSON: format, n_read, dropped (by reason), unit, notes, doubts.

    Each doubt has the fields of a `Doubt`, and the `warning` that was given for it.
    Where the file has date-time stamps, `start` is the one at 0 s.
    A file of visits has the columns ant, time_s, site and line, and its summary says whether it is `timed`.
    """

    tracks: pd.DataFrame
    summary: dict[str, Any]


def read_tracks(
    path: Tracks | Sequence[Tracks],
    *,
    format: str = "auto",
    fps: float | None = None,
    columns: Mapping[str, str] | None = None,
    bodypart: str | None = None,
    min_likelihood: float | None = None,
) -> pd.DataFrame:
    """Read a file, a glob, a DataFrame or a list of these into the columns ant, time_s, x and y.

    Positions stay in the file's own units and axes. Samples with no position are left out, so they show as
    gaps in time. Rows are sorted by ant, then time. docs/formats.md describes the formats and options.
    A table of visits gives ant, time_s (if it has times) and site.
    """
    options = Options(fps, columns or None, bodypart, min_likelihood)
    files, summaries = [], []
    for source in _sources([path] if isinstance(path, str | os.PathLike | pd.DataFrame) else list(path)):
        files.append(_read(source, format, options))
        summaries.append(files[-1].summary | {"path": str(source.path)})
    tracks = join_files(summaries, [file.tracks for file in files])
    if (kind := kind_of(summaries[0])) == POSITIONS:
        return tracks
    return tracks[["ant", "time_s", "site"] if kind == TIMED else ["ant", "site"]]


def read_file(
    path: PathLike,
    *,
    format: str = "auto",
    fps: float | None = None,
    columns: Mapping[str, str] | None = None,
    bodypart: str | None = None,
    min_likelihood: float | None = None,
    mend: bool = False,
) -> TrackFile:
    """Read one file as `read_tracks` does, and say what was understood and what was dropped.

    With `mend` and no `min_likelihood`, body parts that the tracker itself would hide are left out.
    """
    options = Options(fps, columns or None, bodypart, min_likelihood, mend)
    return _read(TrackSource(Path(path)), format, options)


def _read(source: TrackSource, format: str, options: Options) -> TrackFile:
    path = source.path
    name = choose(source, format, options)
    module = formats()[name]
    progress = log.info if source.size > LONG_FROM_BYTES else log.debug
    progress("%s: reading as %s", path, name)
    samples = module.read(source, options)
    used = getattr(module, "OPTIONS", set()) | ({"columns"} if knows_columns(module, options) else set())
    for option in ("columns", "bodypart", "min_likelihood"):
        if getattr(options, option) is not None and option not in used:
            pass_over(source.path, samples.notes, option, f"the {name} format")
    facts: dict[str, Any]
    doubts: list[dict[str, Any]] = []
    if isinstance(samples, Visits):
        tracks, dropped, facts = samples.table, samples.dropped, {"unit": None, "timed": samples.timed}
        n_read = len(tracks) + sum(dropped.values())
    else:
        n_read, facts = len(samples.x) + samples.n_empty, {"unit": samples.unit}
        tracks, dropped, doubts = tidy(source.path, samples, options)
    if samples.dial.start:
        facts["start"] = samples.dial.start.isoformat()
    progress("%s: kept %s of %s samples", path, f"{len(tracks):,}", f"{n_read:,}")
    if n_read and tracks.empty:
        reasons = ", ".join(f"{count} {reason}" for reason, count in dropped.items() if count)
        warn(f"{path}: every sample was dropped ({reasons}), so the file counts as one with no ant.")
    summary = {
        "format": name,
        "n_read": n_read,
        "dropped": dropped,
        **facts,
        "notes": samples.notes,
        "doubts": doubts,
    }
    return TrackFile(tracks, summary)


def _sources(given: Sequence[Tracks]) -> Iterator[TrackSource]:
    if not given:
        raise InputError("The list of track files is empty. Name at least one.")
    yield from map(TrackSource, _expand([item for item in given if not isinstance(item, pd.DataFrame)]))
    for i, item in enumerate(given, 1):
        if isinstance(item, pd.DataFrame):
            yield FrameSource(item, f"DataFrame {i}" if len(given) > 1 else "The DataFrame")


def _expand(patterns: Sequence[PathLike]) -> list[Path]:
    """The files meant, each once. A file whose own name looks like a pattern is taken literally."""
    found: dict[str, Path] = {}
    for pattern in (os.fspath(path) for path in patterns):
        matches = [pattern]
        if glob.has_magic(pattern) and not os.path.lexists(pattern):
            matches = sorted(glob.glob(pattern, recursive=True))  # noqa: PTH207 (patterns may be absolute)
            if not matches:
                raise InputError(f"{pattern}: no file matches. Check the pattern and the folder.")
        for match in matches:
            found.setdefault(os.path.realpath(match), Path(match))
    return list(found.values())
