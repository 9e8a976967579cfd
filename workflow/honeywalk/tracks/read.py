"""Reads track files of any known format into one table: ant, time_s, and x, y or a site.

`read_file` chooses a reader from formats/, and tidies what it returns. `join_files` makes one table of the
files that belong together.
"""

import datetime as dt
import glob
import os
import pkgutil
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cache
from importlib import import_module
from itertools import pairwise
from pathlib import Path
from types import ModuleType
from typing import Any, TypeAlias

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from honeywalk.errors import InputError, log, warn
from honeywalk.files.frame_files import by_video
from honeywalk.files.header import POSITIONS, TIMED, UNTIMED, VisitColumns, check_one_kind, explain_no_header
from honeywalk.files.ids import Ids
from honeywalk.files.names import ID_NAMES, column_name, listed
from honeywalk.files.source import enough_memory
from honeywalk.tracks.formats import wide
from honeywalk.tracks.formats._base import (
    PICKLE_ADVICE,
    FrameSource,
    Options,
    TrackSource,
    Visits,
    pass_over,
)
from honeywalk.tracks.formats._tidy import as_categorical, as_table, tidy

LONG_FROM_BYTES = 50 * 2**20
# These are layouts and no one tracker's, so they ask the least of a file and are tried last.
GENERAL_FORMATS = ("boxes", "wide", "table")

PathLike = str | os.PathLike[str]
Tracks: TypeAlias = PathLike | pd.DataFrame


@dataclass(frozen=True)
class TrackFile:
    """One file's tracks and what was understood of it, as `read_file` gives them.

    Attributes
    ----------
    tracks : pandas.DataFrame
        The table that `read_tracks` gives. A file of visits has the columns `ant`, `time_s`, `site` and
        `line`.
    summary : dict
        Plain values that JSON can hold: the `format`, the `unit` of length, `notes` on what was assumed, the
        number of samples read (`n_read`), those `dropped` for each reason, and `doubts`. Each doubt has the
        fields of a `Doubt`, and the `warning` that was given for it. Where the file has date-time stamps,
        `start` is the one at 0 s. For a file of visits, `timed` says whether it has times.

    Examples
    --------
    >>> from honeywalk.tracks.read import read_file
    >>> with open("tracks.csv", "w") as file:
    ...     print("ant,time_s,x,y", file=file)
    ...     print("a,0,10.5,20", file=file)
    >>> read_file("tracks.csv").summary["n_read"]
    1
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
    time_unit: str | None = None,
    untracked_ids: Sequence[str | int] | None = None,
    boxes: str | None = None,
    picture_px: Sequence[float] | None = None,
) -> pd.DataFrame:
    """Read a tracker's files into one table of positions.

    The manual's page on formats (docs/formats.md) lists the trackers, and says more about each option.

    Parameters
    ----------
    path : str, Path, pandas.DataFrame, or a list of these
        A file, a pattern such as "tracks/*.csv", or a table that is already in memory.
    format : str, default "auto"
        The name of the format. By default it is recognised from the file's content.
    fps : float, optional
        The frames per second. It is needed where a file has frames, but neither times nor a rate. It
        overrides the file's own clock, with a warning if they disagree.
    columns : dict of str to str, optional
        The file's own names for any of `ant`, `time_s`, `frame`, `x`, `y` and `site`, as in `{"ant": "id"}`.
        For a box, add `x2` and `y2`, or `width` and `height`.
    bodypart : str, optional
        The body part to follow. By default a pose tracker's parts are averaged.
    min_likelihood : float, optional
        From 0 to 1. Body parts or boxes that the tracker scored lower are left out.
    time_unit : str, optional
        The unit of the file's times, in place of the one in its header: "s", "ms", "us", "ns", "min", "h" or
        "days".
    untracked_ids : list of str or int, optional
        The ids that mark no animal. An empty list keeps every id.
    boxes : str, optional
        What the four numbers of a bounding box are: "corners", "corner_size" (the top left corner, the width
        and the height) or "centre_size".
    picture_px : pair of float, optional
        The picture's width and height in pixels, which turn the fractions in YOLO's files into pixels.

    Returns
    -------
    pandas.DataFrame
        The columns `ant`, `time_s` (in seconds), `x` and `y`, sorted by ant and then by time. Positions stay
        in the file's own units and axes. Samples with no position are left out, so they show as gaps in time.
        A table of scored visits gives `ant`, `site` and, if it has times, `time_s`.

    Examples
    --------
    >>> with open("tracks.csv", "w") as file:
    ...     print("ant,frame,x,y", file=file)
    ...     print("a,0,10.5,20", file=file)
    ...     print("a,15,12.5,21", file=file)
    >>> hw.read_tracks("tracks.csv", fps=30)
      ant  time_s     x     y
    0   a     0.0  10.5  20.0
    1   a     0.5  12.5  21.0
    """
    options = Options(
        fps,
        columns or None,
        bodypart,
        min_likelihood,
        format=format,
        time_unit=time_unit,
        untracked_ids=untracked_ids,
        boxes=boxes,
        picture_px=picture_px,
    )
    files, summaries = [], []
    for source in _sources(
        [path] if isinstance(path, str | os.PathLike | pd.DataFrame) else list(path), options
    ):
        files.append(_read(source))
        summaries.append(files[-1].summary | {"path": str(source.path)})
    tracks = join_files(summaries, [file.tracks for file in files])
    if (kind := kind_of(summaries[0])) == POSITIONS:
        return tracks
    return tracks[["ant", "time_s", "site"] if kind == TIMED else ["ant", "site"]]


def read_file(path: PathLike, *, file: str | None = None, **options: Any) -> TrackFile:
    """Read one file as `read_tracks` does, and say what was understood and what was dropped.

    Parameters
    ----------
    path : str or Path
        The file. One of YOLO's label files stands for all those of its video.
    file : str, optional
        A study's setting `tracks.file`. With it, the table holds many trials, which `TrialTable` takes apart.
    **options
        The options of `read_tracks`. With `mend` and no `min_likelihood`, body parts that the tracker itself
        would hide are left out.

    Returns
    -------
    TrackFile
        The `tracks`, and a `summary` of the reading.

    Examples
    --------
    >>> from honeywalk.tracks.read import read_file
    >>> with open("tracks.csv", "w") as file:
    ...     print("ant,time_s,x,y", file=file)
    ...     print("a,0,10.5,20", file=file)
    >>> read_file("tracks.csv").summary["format"]
    'table'
    """
    options["columns"] = options.get("columns") or None
    return _read(TrackSource(Path(path), Options(**options, by_experiment=file is not None)))


def _read(source: TrackSource) -> TrackFile:
    with enough_memory(source.path):
        return _read_as(choose(source), source)


def _read_as(name: str, source: TrackSource) -> TrackFile:
    path, options = source.path, source.options
    module = formats()[name]
    progress = log.info if source.size > LONG_FROM_BYTES else log.debug
    progress("%s: reading as %s", path, name)
    samples = module.read(source, options)
    used = getattr(module, "OPTIONS", set()) | ({"columns"} if knows_columns(module, options) else set())
    for option in ("columns", "bodypart", "min_likelihood", "boxes", "picture_px"):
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


def _sources(given: Sequence[Tracks], options: Options) -> Iterator[TrackSource]:
    if not given:
        raise InputError("The list of track files is empty. Name at least one.")
    paths = _expand([item for item in given if not isinstance(item, pd.DataFrame)])
    for path, frame_files in by_video(paths).items():
        yield TrackSource(path, options, frame_files)
    for i, item in enumerate(given, 1):
        if isinstance(item, pd.DataFrame):
            yield FrameSource(item, f"DataFrame {i}" if len(given) > 1 else "The DataFrame", options)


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


@cache
def formats() -> dict[str, ModuleType]:
    """The readers by name: every module in formats/ whose name has no leading underscore."""
    names = [
        m.name
        for m in pkgutil.iter_modules([str(Path(__file__).parent / "formats")])
        if not m.name.startswith("_")
    ]
    # YOLO's rows of six or seven numbers could pass for other trackers', but for the names of their files.
    names = ["yolo", *(name for name in names if name not in ("yolo", *GENERAL_FORMATS)), *GENERAL_FORMATS]
    return {name: import_module(f"honeywalk.tracks.formats.{name}") for name in names}


def knows_columns(module: ModuleType, options: Options) -> bool:
    """Whether `columns` only names what the format would read anyway."""
    given = {key: column_name(label) for key, label in options.labels.items()}
    return hasattr(module, "COLUMNS") and given.items() <= module.COLUMNS.items()


def choose(source: TrackSource) -> str:
    """The name of the format in which to read a file."""
    name, options = source.options.format, source.options
    if name not in ("auto", *formats()):
        raise InputError(f"format is {name!r}. Choose from auto, {', '.join(sorted(formats()))}.")
    if source.kind == "pickle" or (source.kind == "npy" and b"|O" in source.start[:256]):
        raise InputError(f"{source.path}: is a Python pickle. {PICKLE_ADVICE}")
    if options.by_experiment and name not in ("auto", "visits", "table"):
        raise InputError(f"{source.path}: tracks.file must be a table, not {name}. Remove tracks.format.")
    if name != "auto":
        return name
    if options.by_experiment:
        return "visits" if VisitColumns(options.labels, by_experiment=True).claims(source.grids) else "table"
    if VisitColumns(options.labels).claims(source.grids):
        return "visits"
    if options.columns and source.grids:
        # The plain table would lose what such a format knows, such as ezTrack's first frame.
        knowing = [n for n, module in formats().items() if knows_columns(module, options)]
        return next((n for n in (*knowing, "boxes", "wide") if formats()[n].recognises(source)), "table")
    for candidate, module in formats().items():
        if module.recognises(source):
            return candidate
    if not source.grids:
        raise InputError(f"{source.path}: this {source.kind} file is in no known format. Export it as .csv.")
    remedy = (
        f"Nor does the file look like {', '.join(sorted(set(formats()) - {'table'}))}. Name its "
        "columns, as in `columns: {ant: id, frame: frame_no, x: pos_x, y: pos_y}`, or give its `format`. "
        "A table of visits needs a site."
    )
    for header in source.headers(lambda names: len(wide.points(names)) > 1 and not ID_NAMES & set(names))[:1]:
        remedy += f" If each of {listed(list(wide.points(header.names)))} is an animal, give `format: wide`."
    raise explain_no_header(source, source.grids, ["ant", "time_s", "x", "y"], remedy)


def kind_of(summary: Mapping[str, Any]) -> str:
    """Whether a file holds positions, or visits with or without times."""
    if summary.get("format") != "visits":
        return POSITIONS
    return TIMED if summary["timed"] else UNTIMED


def join_files(
    summaries: Sequence[Mapping[str, Any]], tables: Sequence[pd.DataFrame], warn_of_clocks: bool = True
) -> pd.DataFrame:
    """Joins the tracks of files that belong together. Each summary must also hold its file's `path`.

    Tables of visits gain the column `file`, an index into `summaries`.
    """
    check_files(summaries)
    tables = align_timestamps(summaries, tables)
    kinds = {kind_of(summary) for summary in summaries}
    if kinds - {POSITIONS}:
        tables = [table.assign(file=np.int32(i)) for i, table in enumerate(tables)]
    parts = dict(zip(file_names(summaries), tables, strict=True))
    with enough_memory(f"{summaries[0]['path']} with the files beside it"):
        return combine(parts, timed=warn_of_clocks and UNTIMED not in kinds)


def check_files(summaries: Sequence[Mapping[str, Any]]) -> None:
    """Refuses files that mix positions with visits, or one unit of length with another."""
    check_one_kind({summary["path"]: kind_of(summary) for summary in summaries})
    units = {summary["unit"]: summary["path"] for summary in summaries if summary["unit"]}
    if len(units) > 1:
        found = " and ".join(f"{path} is in {unit}" for unit, path in units.items())
        raise InputError(f"{found}. Files that are read together must share one unit.")


def file_names(summaries: Sequence[Mapping[str, Any]]) -> list[str]:
    """The files' names, without their folders unless those are needed to tell them apart."""
    paths = [Path(summary["path"]) for summary in summaries]
    short = len({path.name for path in paths}) == len(paths)
    return [path.name if short else str(path) for path in paths]


def align_timestamps(
    summaries: Sequence[Mapping[str, Any]], tables: Sequence[pd.DataFrame]
) -> Sequence[pd.DataFrame]:
    """Puts files with date-time stamps on one clock, which starts at the earliest stamp of them all."""
    starts = {i: dt.datetime.fromisoformat(s["start"]) for i, s in enumerate(summaries) if "start" in s}
    if len(starts) < 2:
        return tables
    zoned = {start.tzinfo is not None: summaries[i]["path"] for i, start in starts.items()}
    if len(zoned) > 1:
        raise InputError(
            f"{zoned[True]} has stamps with a time zone, and {zoned[False]} has stamps with none. "
            "Give every stamp one, or none."
        )
    late_s = {i: (start - min(starts.values())).total_seconds() for i, start in starts.items()}
    return [t.assign(time_s=t["time_s"] + late_s[i]) if late_s.get(i) else t for i, t in enumerate(tables)]


def combine(parts: Mapping[str, pd.DataFrame], timed: bool = True) -> pd.DataFrame:
    """Join several files' tracks, keyed by file name. If two files share an id, all become `file:id`."""
    filled = {name: part for name, part in parts.items() if len(part)}
    if not filled:
        if visits := [part for part in parts.values() if "site" in part]:
            return visits[0]
        return as_table(Ids.repeated([], 0), np.empty(0), np.empty(0), np.empty(0))
    if len(filled) == 1:
        return next(iter(filled.values()))
    _warn_of_copies(filled)
    ants = [part["ant"].astype("category").cat for part in filled.values()]
    names = [_texts(ant.categories) for ant in ants]
    if len(pa.concat_arrays(names).unique()) < sum(map(len, names)):
        if timed:
            _warn_of_restarted_clocks(
                {
                    file: part
                    for (file, part), file_ids in zip(filled.items(), names, strict=True)
                    if len(file_ids) > 1
                }
            )
        names = [
            pc.binary_join_element_wise(file, file_ids, ":")
            for file, file_ids in zip(filled, names, strict=True)
        ]
    offsets = np.cumsum([0, *map(len, names[:-1])])
    codes = np.concatenate([a.codes.to_numpy(np.int32) + int(o) for a, o in zip(ants, offsets, strict=True)])
    ids = Ids(codes, pa.concat_arrays(names)).sorted()
    order = np.argsort(ids.codes, kind="stable")
    if "site" in next(iter(filled.values())):
        joined = pd.concat([part.drop(columns="ant") for part in filled.values()]).iloc[order]
        joined.insert(0, "ant", as_categorical(Ids(ids.codes[order], ids.names)))
        return joined.astype({"site": "str"}).astype({"site": "category"}).reset_index(drop=True)
    time_s, x, y = (
        np.concatenate([part[column].to_numpy(float) for part in filled.values()])[order]
        for column in ("time_s", "x", "y")
    )
    return as_table(Ids(ids.codes[order], ids.names), time_s, x, y)


def _texts(categories: pd.Index) -> pa.Array:
    return pa.array(categories.astype("str").to_numpy(object), pa.string())


def _warn_of_restarted_clocks(parts: Mapping[str, pd.DataFrame]) -> None:
    """Files of several animals each are usually parts of one video, which should follow one another."""
    spans = sorted((part["time_s"].min(), part["time_s"].max(), name) for name, part in parts.items())
    for (_, end, earlier), (start, _, later) in pairwise(spans):
        if start < end:
            return warn(
                f"{earlier} and {later} overlap in time, so their ants count as present together. If they "
                "are successive videos, put them on one clock or in separate experiments."
            )


def _warn_of_copies(parts: Mapping[str, pd.DataFrame]) -> None:
    """A glob that catches two exports of one recording would count every ant twice."""
    seen: dict[tuple[float, ...], str] = {}
    for name, part in parts.items():
        if "site" in part:
            rows = pd.util.hash_pandas_object(part[["ant", "time_s", "site"]], index=False)
            first = seen.setdefault((len(part), int(rows.sum())), name)
        else:
            # Exports round differently, so compare a coarse outline.
            ends = part[["time_s", "x", "y"]].iloc[[0, len(part) // 2, -1]].to_numpy().round(1)
            first = seen.setdefault((len(part), *ends.ravel()), name)
        if first != name and ("site" in part or np.allclose(parts[first]["x"], part["x"], rtol=0, atol=0.01)):
            warn(f"{first} and {name} hold the same tracks, which now count twice. Leave one of them out.")
