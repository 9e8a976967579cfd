"""Helpers for tables with one row for each sample: units, the usual columns, and tables with no header."""

import re
from collections import Counter
from collections.abc import Sequence

import numpy as np

from honeywalk.arrays import FloatArray
from honeywalk.errors import InputError
from honeywalk.files.cells import BadCell, Numbers
from honeywalk.files.columns import Columns, read_columns
from honeywalk.files.grid import Row, filled_width
from honeywalk.files.header import Header
from honeywalk.files.ids import Ids
from honeywalk.files.names import (
    LENGTH_UNITS,
    LIKE_AN_ID,
    SECONDS_NAMES,
    TIME_NAMES,
    TIME_UNITS,
    column_name,
    listed_columns,
)
from honeywalk.tracks.formats._base import Options, Samples, TrackSource


def read_units(header: Header, x: int | None, y: int | None, time: int | None) -> tuple[str | None, str]:
    """The units of length and of time, from the names or from a row of units below them.

    Such a row is then passed over. A clock that states no unit is in seconds.
    """
    units = {i: header.names[i].rpartition("_")[2] for i in (x, y, time) if i is not None}
    if below := header.below:
        cells = {i: column_name(cell) for i, cell in enumerate(below[0].cells) if i in units}
        stated = any(cell in (TIME_UNITS if i == time else LENGTH_UNITS) for i, cell in cells.items())
        if stated and not re.search(r"\d", "".join(cells.values())):
            units = {i: cells.get(i) or unit for i, unit in units.items()}
            header.line = below[0].line
    x_unit, y_unit = (None if i is None else LENGTH_UNITS.get(units[i]) for i in (x, y))
    if x_unit and y_unit and x_unit != y_unit:
        raise InputError(f"{header.grid.at(header.line)}: x is in {x_unit} and y in {y_unit}. Use one unit.")
    return x_unit or y_unit, "s" if time is None else TIME_UNITS.get(units[time], "s")


def find_column(header: Header, options: Options, key: str, names: Sequence[str]) -> int | None:
    """The column that the user named for `key`, or else the first of these names that has no other use."""
    if key in options.labels:
        return header.labelled(options.labels[key])
    taken = set(map(column_name, options.labels.values()))
    return header.find(*(name for name in names if name not in taken))


def find_clock(header: Header, options: Options, frames: Sequence[str]) -> tuple[int | None, int | None]:
    """The columns of times and of frames. Where `fps` times the frames, only seconds are held against it."""
    frame = find_column(header, options, "frame", frames)
    by_frames = frame is not None and options.fps is not None
    return find_column(header, options, "time_s", SECONDS_NAMES if by_frames else TIME_NAMES), frame


def check_each_once(header: Header, options: Options, columns: Sequence[int | None]) -> None:
    used = [i for i in columns if i is not None]
    if len(set(used)) < len(used):
        path = header.grid.source.path
        raise InputError(f"{path}: columns names one column twice ({options.labels}). Give each its own.")


def check_one_animal(header: Header, suspects: Sequence[int], one: str = "") -> None:
    """Refuses a table with no `ant` if one of the `suspects` may hold ids. `one` would confirm one animal."""
    if suspects:
        likeliest = min(suspects, key=lambda i: not LIKE_AN_ID.search(header.names[i]))
        label = header.labels[likeliest] if LIKE_AN_ID.search(header.names[likeliest]) else "its_name"
        raise InputError(
            f"{header.grid.at(header.line)}: no column is named 'ant'. The columns are "
            f"{listed_columns(header.labels)}. Say which holds the id, with `ant: {label}` under `columns`"
            + (f", or give `columns: {{{one}}}` for one animal." if one else ".")
        )


def holds_numbers(header: Header, column: int) -> bool:
    """Whether the first rows of a column hold nothing but numbers and blanks."""
    numbers, cells = Numbers(header.grid.delimiter), header.first_cells(column)
    numbers.learn(cells)
    try:
        for cell in cells:
            numbers.parse(cell)
    except BadCell:
        return False
    return True


def read_long(
    header: Header,
    options: Options,
    *,
    x: int,
    y: int,
    ant: int | None = None,
    time: int | None = None,
    frame: int | None = None,
    also: tuple[int | None, ...] = (),
) -> tuple[Samples, Columns]:
    """Read the columns at these indices, and `also` some more numbers. With no `ant`, all are animal 1."""
    unit, time_unit = read_units(header, x, y, time)
    # Beside times, frames are only a check on them, so a column of picture names is no fault.
    if time is not None and frame is not None and options.fps is None and not holds_numbers(header, frame):
        frame = None
    trial = header.index("experiment") if options.by_experiment else None
    table = read_columns(header, (x, y, *also), [ant, trial], clock=time, frame=frame)
    take = table.numbers.pop
    samples = Samples(
        ids_of(header, table, ant, trial),
        take(x),
        take(y),
        table.line,
        time_s=None if time is None else take(time),
        frame=None if frame is None else take(frame),
        unit=unit,
        dial=table.dial,
        time_unit=time_unit,
    )
    return samples, table


def ids_of(header: Header, table: Columns, ant: int | None, trial: int | None) -> Ids:
    """Each row's animal, which is 1 with no column `ant`. With a column `trial`, it is trial/animal."""
    ants = Ids.repeated(["1"], len(table)) if ant is None else table.ids.pop(ant)
    if trial is None:
        return ants
    if (blank := table.ids[trial].among("")).any():
        place = f"{header.grid.place}, {table.line(int(blank.argmax()))}"
        raise InputError(f"{place}: this row has no experiment. Fill it in, or remove the row.")
    return ants.within(table.ids.pop(trial), "{}/{}")


def headless(source: TrackSource, labels: list[str], least: int) -> tuple[Header, FloatArray] | None:
    """Finds a table of numbers with no header, at least `least` columns wide.

    Returns a header made from `labels`, and the first rows. A title may stand above them, but not a row as
    wide as a header, since its names would mean another format.
    """
    for grid in source.grids:
        if all(len(row.cells) < least for row in grid.head):
            continue
        numbers = Numbers(grid.delimiter)
        numbers.learn(cell for row in grid.head for cell in row.cells[: len(labels)])
        rows = [(row, _values(row, numbers)) for row in grid.head]
        start = next((i for i, (row, _) in enumerate(rows) if not _is_title(row, least)), None)
        if start is None or len(rows[start][1]) < least:
            continue
        width = Counter(len(values) for _, values in rows[start:] if len(values) >= least).most_common(1)[0][
            0
        ]
        names = [*labels, *(f"column {i + 1}" for i in range(len(labels), width))][:width]
        header = Header(grid, Row(rows[start][0].line - 1, names))
        return header, np.array([values for _, values in rows[start:] if len(values) == width])
    return None


def _is_title(row: Row, least: int) -> bool:
    """Words above the table, or the column numbers that pandas writes for want of names."""
    filled = [cell.strip() for cell in row.cells if cell.strip()]
    if len(filled) >= least and filled == [str(i) for i in range(len(filled))]:
        return True
    return len(filled) < least - 2 and bool(re.search(r"[^\d\s.,;|+-]", filled[0]))


def _values(row: Row, numbers: Numbers) -> list[float]:
    """The row's numbers, or none if it is mostly words. Bad cells wait for the reader, which names them."""
    values, n_words = [], 0
    for cell in row.cells[: filled_width(row.cells)]:
        try:
            values.append(numbers.parse(cell))
        except BadCell:
            values.append(np.nan)
            n_words += bool(re.search(r"[^\d.,()+-]", cell.strip()))
    return values if n_words <= 1 else []


def whole(values: FloatArray) -> bool:
    return bool((values == np.floor(values))[np.isfinite(values)].all())
