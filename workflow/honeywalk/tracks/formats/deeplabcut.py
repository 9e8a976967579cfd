"""DeepLabCut's .h5 and .csv, with columns named by scorer, individual (if several), body part and coords."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from honeywalk.arrays import FloatArray
from honeywalk.errors import InputError
from honeywalk.files.columns import read_columns
from honeywalk.files.header import Header
from honeywalk.files.names import clean_id, listed
from honeywalk.files.plain_pickle import NotPlain, plain_value
from honeywalk.files.source import readable
from honeywalk.tracks.formats._arrays import dataset, groups, hdf5, hdf5_names, text
from honeywalk.tracks.formats._base import Options, Samples, TrackSource
from honeywalk.tracks.formats._pose import (
    DEEPLABCUT,
    Part,
    choose_parts,
    end_to_end,
    moving_parts,
    position,
    require_likelihoods,
    thinned,
    unpadded,
    with_pose,
)
from honeywalk.tracks.formats._wide import stack

OPTIONS = {"bodypart", "min_likelihood"}
# DeepLabCut files its unique body parts, which are landmarks, under an individual of this name.
_LANDMARKS = "single"
_NOT_TRACKS = "holds training labels, or has rows that are not frames. Use the file of an analysed video"

_DEEPLABCUT_KEY = "df_with_missing"


@dataclass(frozen=True)
class _Choice:
    """For each animal, the columns of x, y and likelihood of each of its chosen `parts`."""

    animals: dict[str, dict[str, dict[str, int]]]
    parts: list[str]
    notes: list[str]

    @property
    def columns(self) -> list[int]:
        return [i for animal in self.animals.values() for at in animal.values() for i in at.values()]


def _is_header(names: list[str]) -> bool:
    return {"coords", "x", "y"} <= set(names)


def recognises(source: TrackSource) -> bool:
    if not (names := hdf5_names(source)):
        return bool(source.headers(_is_header))
    with hdf5(source) as file:
        return "df_with_missing" in names or "PYTABLES_FORMAT_VERSION" in file.attrs


def read(source: TrackSource, options: Options) -> Samples:
    if source.kind == "hdf5":
        return _read_hdf5(source, options)
    header = source.header(_is_header, ["coords", "x", "y"])
    frame = header.index("coords")
    choice = _choose(source.path, _layout(header.grid.at(header.line), _labels(header)), options)
    if header.below and header.below[0].cells[frame].startswith("labeled-data"):
        raise InputError(f"{source.path}: {_NOT_TRACKS}.")
    table = read_columns(header, choice.columns, frame=frame)
    return _samples(source.path, choice, table.numbers, table.numbers[frame], table.line, options)


def _read_hdf5(source: TrackSource, options: Options) -> Samples:
    stored = read_stored(source)
    if not any(len(label) > 1 and label[-1] == "x" for label in stored.labels):
        raise InputError(
            f"{source.path}: the table {stored.key!r} lacks DeepLabCut's columns of body parts and coords. "
            "Save any other table as Parquet or .csv."
        )
    if (frame := stored.index) is None:
        raise InputError(f"{source.path}: {_NOT_TRACKS}.")
    with readable(source.path, "DeepLabCut's table"):
        several = "individuals" in stored.levels or len(stored.labels[0]) > 3
        labels = [(label[-3] if several else "1", label[-2], label[-1]) for label in stored.labels]
        choice = _choose(source.path, _layout(str(source.path), labels), options)
        values = {i: stored.columns[i].astype(float) for i in choice.columns}
    choice.notes.append(f"The table read was {stored.key!r}.")
    return _samples(source.path, choice, values, frame, lambda i: f"row {i + 1}", options)


def _labels(header: Header) -> Iterable[tuple[str, str, str]]:
    grid, first = header.grid, header.index("coords")
    above = {
        names[first]: row.cells for row, names in grid.worded if row.line < header.line and names[first:]
    }
    individuals = above.get("individuals", ["1"] * len(header.names))
    if min(len(above.get("bodyparts", [])), len(individuals)) < len(header.labels) - header.labels.count(""):
        raise InputError(
            f"{grid.at(header.line)}: the rows above it that name the body parts and individuals are missing "
            "or cut short. Use the file as DeepLabCut wrote it."
        )
    return zip(individuals, above["bodyparts"], header.names, strict=False)


def _layout(place: str, labels: Iterable[tuple[str, str, str]]) -> dict[str, dict[str, dict[str, int]]]:
    """The column of each animal's each part's x, y and likelihood."""
    animals: dict[str, dict[str, dict[str, int]]] = {}
    for i, (animal, part, name) in enumerate(labels):
        if name in ("x", "y", "likelihood", "z"):
            at = animals.setdefault(clean_id(animal), {}).setdefault(clean_id(part), {})
            if name in at or name == "z":
                cause = "is three-dimensional" if name == "z" else f"has {name} twice"
                raise InputError(f"{place}: {part!r} {cause}. Use the file of one video.")
            at[name] = i
    for part, at in (pair for animal in animals.values() for pair in animal.items()):
        if not {"x", "y"} <= set(at):
            raise InputError(f"{place}: {part!r} lacks x or y. Export the file again.")
    return animals


def _choose(path: Path, animals: dict[str, dict[str, dict[str, int]]], options: Options) -> _Choice:
    notes = []
    if len(animals) > 1 and _LANDMARKS in animals:
        del animals[_LANDMARKS]
        notes.append(f"The unique body parts, under {_LANDMARKS!r}, are no animal and were passed over.")
    parts = choose_parts(path, [part for animal in animals.values() for part in animal], options)
    wanted = {
        name: {part: animal[part] for part in parts if part in animal} for name, animal in animals.items()
    }
    if lacking := [name for name, animal in wanted.items() if not animal]:
        raise InputError(f"{path}: {lacking[0]!r} has no bodypart {parts[0]!r}. Choose another.")
    require_likelihoods(
        path, all("likelihood" in at for animal in wanted.values() for at in animal.values()), options
    )
    return _Choice(wanted, parts, notes)


def _samples(
    path: Path,
    choice: _Choice,
    values: Mapping[int, FloatArray],
    frame: FloatArray,
    where: Callable[[int], str],
    options: Options,
) -> Samples:
    def part(at: dict[str, int]) -> Part:
        return values[at["x"]], values[at["y"]], values.get(at.get("likelihood", -1))

    animals = choice.animals.values()
    some = {
        name: [unpadded(thinned(part(at[name]))) for at in animals if name in at] for name in choice.parts
    }
    parts = moving_parts(path, some, DEEPLABCUT)
    # An individual that has only landmarks keeps them, and is doubted later as an animal that is stuck.
    used = ([at[name] for name in parts if name in at] or list(at.values()) for at in animals)
    found = [position((unpadded(part(at)) for at in animal), options, DEEPLABCUT) for animal in used]
    x, y = [pose.x for pose in found], [pose.y for pose in found]
    samples = stack(list(choice.animals), x, y, where, frame=frame)
    samples.notes += choice.notes
    return with_pose(samples, end_to_end(found), parts, DEEPLABCUT)


@dataclass(frozen=True)
class Stored:
    """Each label has an entry for each of the `levels`. `index` is None unless it is of numbers."""

    key: str
    levels: list[str]
    labels: list[tuple[str, ...]]
    columns: list[Any]
    index: FloatArray | None


def read_stored(source: TrackSource) -> Stored:
    """Reads a DataFrame of numbers that pandas saved in HDF5, as `table` or `fixed`, with h5py alone."""
    with hdf5(source) as file:
        tables = {key: group for key, group in groups(file).items() if "pandas_type" in group.attrs}
        key = _DEEPLABCUT_KEY if _DEEPLABCUT_KEY in tables else next(iter(tables), "")
        if not key or (len(tables) > 1 and key != _DEEPLABCUT_KEY):
            found = f"the tables {listed(list(tables))}" if tables else "no table of pandas"
            raise InputError(
                f"{source.path}: holds {found}. Use the file that DeepLabCut wrote for one video."
            )
        layout = _read_table if "table" in tables[key] else _read_fixed
        stored = layout(source, key, tables[key])
        if len({len(column) for column in (*stored.columns, stored.index) if column is not None}) > 1:
            raise ValueError("its columns differ in length")
        return stored


def _read_table(source: TrackSource, key: str, group: Any) -> Stored:
    table = dataset(source, group, "table")
    # The first is not needed, but a file that names code among its columns is refused wherever it does so.
    _, info, blocks = (_plain(source, group, name) for name in ("non_index_axes", "info", "values_cols"))
    labels = [[_label(label) for label in _plain(source, table, f"{block}_kind")] for block in blocks]
    rows = table[()]
    columns = [
        column
        for block, block_labels in zip(blocks, labels, strict=True)
        for column in _columns(rows[block], len(block_labels))
    ]
    levels = _label(tuple((info or {}).get(1, {}).get("names", ())))
    index = _numbers(rows["index"], table.attrs.get("index_kind"))
    # pandas numbers the rows afresh when their own index has several levels, as training labels have.
    several = text(group.attrs.get("table_type", "")) == "appendable_multiframe"
    every = [label for block_labels in labels for label in block_labels]
    return Stored(key, list(levels), every, columns, None if several else index)


def _read_fixed(source: TrackSource, key: str, group: Any) -> Stored:
    levels: list[str] = []
    labels: list[tuple[str, ...]] = []
    columns = []
    for block in range(int(group.attrs["nblocks"])):
        items = f"block{block}_items"
        if f"{items}_nlevels" not in group.attrs:
            return Stored(key, [], [], [], None)
        levels, entries = [], []
        for level in range(int(group.attrs[f"{items}_nlevels"])):
            names = dataset(source, group, f"{items}_level{level}")
            levels.append(text(names.attrs.get("name", "")))
            entries.append(names[()][dataset(source, group, f"{items}_label{level}")[()]])
        labels += [tuple(map(text, label)) for label in zip(*entries, strict=True)]
        stored = dataset(source, group, f"block{block}_values")
        # pandas saves an empty array as one cell, with the true shape beside it.
        values = np.empty(0) if "shape" in stored.attrs else stored[()]
        columns += _columns(values if stored.attrs.get("transposed") else values.T, len(entries[0]))
    if "axis1" not in group:
        return Stored(key, levels, labels, columns, None)
    axis = dataset(source, group, "axis1")
    index = np.empty(0) if "shape" in axis.attrs else _numbers(axis[()], axis.attrs.get("kind"))
    return Stored(key, levels, labels, columns, index)


def _plain(source: TrackSource, owner: Any, name: str) -> Any:
    pickled = owner.attrs.get(name, b"N.")
    try:
        return plain_value(
            pickled.encode(errors="surrogateescape") if isinstance(pickled, str) else bytes(pickled)
        )
    except NotPlain:
        raise InputError(
            f"{source.path}: {name!r} is a pickle that holds more than names and numbers, so it could run "
            "code and is not opened. If you trust the file, save it as text with pandas: "
            "read_hdf(file).to_csv('tracks.csv')."
        ) from None


def _label(label: Any) -> tuple[str, ...]:
    entries = label if isinstance(label, tuple) else (label,)
    if not all(isinstance(entry, str | int | float | None) for entry in entries):
        raise ValueError("a column's name is neither text nor a number")
    return tuple(map(text, entries))


def _columns(values: Any, count: int) -> list[Any]:
    return list(values.reshape(len(values), count).T)


def _numbers(index: Any, kind: Any) -> FloatArray | None:
    return index.astype(float) if index.dtype.kind in "iuf" and text(kind) in ("integer", "float") else None
