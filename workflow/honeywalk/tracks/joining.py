"""The tracks of several files, as one table."""

import datetime as dt
from collections.abc import Mapping, Sequence
from itertools import pairwise
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from honeywalk.errors import InputError, warn
from honeywalk.files.header import POSITIONS, TIMED, UNTIMED, check_one_kind
from honeywalk.files.ids import Ids
from honeywalk.tracks.formats._tidy import as_categorical, as_table


def kind_of(summary: Mapping[str, Any]) -> str:
    """Whether a file holds positions, or visits with or without times."""
    if summary.get("format") != "visits":
        return POSITIONS
    return TIMED if summary["timed"] else UNTIMED


def join_files(
    summaries: Sequence[Mapping[str, Any]], tables: Sequence[pd.DataFrame], warn_of_clocks: bool = True
) -> pd.DataFrame:
    """The tracks of files that belong together. Each summary also holds its file's `path`.

    Visits gain the column `file`, an index into `summaries`.
    """
    check_files(summaries)
    tables = by_their_stamps(summaries, tables)
    kinds = {kind_of(summary) for summary in summaries}
    if kinds - {POSITIONS}:
        tables = [table.assign(file=np.int32(i)) for i, table in enumerate(tables)]
    parts = dict(zip(file_names(summaries), tables, strict=True))
    return combine(parts, timed=warn_of_clocks and UNTIMED not in kinds)


def check_files(summaries: Sequence[Mapping[str, Any]]) -> None:
    check_one_kind({summary["path"]: kind_of(summary) for summary in summaries})
    units = {summary["unit"]: summary["path"] for summary in summaries if summary["unit"]}
    if len(units) > 1:
        found = " and ".join(f"{path} is in {unit}" for unit, path in units.items())
        raise InputError(f"{found}. Files that are read together must share one unit.")


def file_names(summaries: Sequence[Mapping[str, Any]]) -> list[str]:
    """Without their folders, if that tells them apart."""
    paths = [Path(summary["path"]) for summary in summaries]
    short = len({path.name for path in paths}) == len(paths)
    return [path.name if short else str(path) for path in paths]


def by_their_stamps(
    summaries: Sequence[Mapping[str, Any]], tables: Sequence[pd.DataFrame]
) -> Sequence[pd.DataFrame]:
    """Each file of date-time stamps counts from its own earliest. Together they count from that of all."""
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
                {file: part for (file, part), own in zip(filled.items(), names, strict=True) if len(own) > 1}
            )
        names = [pc.binary_join_element_wise(file, own, ":") for file, own in zip(filled, names, strict=True)]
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
