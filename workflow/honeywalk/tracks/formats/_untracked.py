"""Ids that stand for no animal, which trackers give to whatever they could not link into a track."""

from pathlib import Path

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from honeywalk.arrays import BoolArray
from honeywalk.errors import warn
from honeywalk.files.ids import Ids
from honeywalk.files.names import listed
from honeywalk.tracks.formats._base import Options

USUAL = ("-1", "None", "nan", "null", "<NA>")


def untracked_rows(path: Path, ids: Ids, keep: BoolArray, options: Options, notes: list[str]) -> BoolArray:
    """Which of the rows to `keep` belong to no animal. A warning names their ids, unless the user did."""
    names = pc.replace_substring_regex(ids.names, "^[^/]*/", "") if options.by_experiment else ids.names
    given = options.untracked_ids
    wanted = pa.array([str(name) for name in (USUAL if given is None else given)], pa.string())
    marked = pc.is_in(_plain(names), _plain(wanted)).to_numpy(zero_copy_only=False)
    if given is None:
        _warn_of_na(path, names, ids, keep)
    if not marked.any() or not (rows := keep & marked[ids.codes]).any():
        return np.zeros(len(keep), bool)
    found = listed(names.take(np.unique(ids.codes[rows])).unique().to_pylist())
    if given is None and marked.all():
        warn(
            f"{path}: the only id is {found}, which trackers give to what they could not track. Its rows "
            "were "
            "read as one animal. Confirm that with `untracked_ids: []`, or leave the file out."
        )
        return np.zeros(len(keep), bool)
    notes.append(f"{rows.sum():,} of {keep.sum():,} rows were dropped, since the id {found} marks no animal.")
    if given is None:
        warn(
            f"{path}: {notes[-1]} Trackers give it to what they could not track. If it is an animal, keep it "
            "with `untracked_ids: []` (in a study, under `tracks:`)."
        )
    return rows


def _plain(names: pa.Array) -> pa.Array:
    """A column of whole numbers that has gaps is often saved as -1.0, 1.0 and so on."""
    lower = pc.replace_substring(pc.utf8_lower(names), "−", "-")
    return pc.replace_substring_regex(lower, r"^(-?\d+)[.,]0+$", r"\1")


def _warn_of_na(path: Path, names: pa.Array, ids: Ids, keep: BoolArray) -> None:
    """NA may be an animal's initials, but among plain numbers it is more likely R's missing value."""
    is_na = pc.equal(names, "NA")
    if pc.any(is_na).as_py() and (keep & is_na.to_numpy(zero_copy_only=False)[ids.codes]).any():
        others = _plain(names.filter(pc.invert(is_na)))
        if len(others) and pc.all(pc.match_substring_regex(others, r"^(0|-?[1-9]\d*)$")).as_py():
            warn(
                f"{path}: the id 'NA' was read as an animal, though the other ids are numbers. If it marks "
                "rows with no track, give `untracked_ids: [NA]`, and otherwise `untracked_ids: []`."
            )
