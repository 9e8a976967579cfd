"""Study tables (experiments, patches, food events, nodes, edges) from .csv, .tsv or .xlsx."""

import math
import os
import re
from collections import defaultdict
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cache, partial
from pathlib import Path
from typing import Any

from honeywalk import limits
from honeywalk.errors import InputError, warn
from honeywalk.files.cells import MISSING, OR_EMPTY, BadCell, Numbers, Times, plain
from honeywalk.files.grid import Grid, Row, filled_width
from honeywalk.files.header import Header, check_not_totals, check_width, explain_no_header
from honeywalk.files.names import LENGTH_UNITS, SECONDS, clean_id, column_name
from honeywalk.files.source import Source
from honeywalk.files.workbook import UNSAVED_FORMULA, SheetGrid, grids
from honeywalk.words import listed

# With the words that spreadsheets write for TRUE and FALSE in western European languages.
_YES = "yes y true t 1 1.0 1,0 sí si sim oui ja verdadero verdadeiro cert vrai wahr vero waar"
_NO = "no n false f 0 0.0 0,0 não non nein nee falso fals faux falsch onwaar"
_FLAGS = dict.fromkeys(_YES.split(), True) | dict.fromkeys(_NO.split(), False)
_NUMERIC = ("number", "integer", "time")
TO_SECONDS = "Multiply those times by 60, or write them as minutes:seconds, such as 3:00."


@dataclass
class Sheet:
    """A study table as it was read.

    `rows` leave out blank cells, and `lines` gives each row's line. A row with a fault is described in
    `problems`, and is not in `rows`.
    """

    path: Path
    columns: list[str]
    other_columns: list[str]
    rows: list[dict[str, Any]] = field(default_factory=list)
    lines: list[int] = field(default_factory=list)
    problems: list[str] = field(default_factory=list)

    @staticmethod
    def likewise(lines: Sequence[int]) -> str:
        """Names the further lines that have a fault, for the message about its first."""
        if not lines:
            return ""
        return f" (likewise on {'lines' if len(lines) > 1 else 'line'} {listed(map(str, lines))})"


def read_sheet(
    path: str | os.PathLike[str],
    kinds: Mapping[str, str],
    required: Sequence[str],
    each_kind_once: bool = False,
) -> Sheet:
    """Read a table whose known columns are of the kinds text, number, integer, time (in seconds) or flag.

    A column of the kind label is text that can raise no problem: given twice it is not read, and a cell that
    cannot be read is blank. A `required` column must be present, and filled in every row. Faults of the whole
    file raise InputError. `each_kind_once` gives one problem for each kind of fault, as suits a long table.
    """
    header = _find_header(Source(Path(path), limits.MAX_SHEET_BYTES), kinds, required)
    header.check_alignment()
    grid = header.grid
    kinds = {name: kind for name, kind in kinds.items() if kind != "label" or header.names.count(name) == 1}
    where = {name: header.index(name) for name in header.names if name in kinds}
    sheet = Sheet(Path(path), list(where), [name for name in header.names if name and name not in kinds])
    header.check_nothing_above([i for name, i in where.items() if kinds[name] in _NUMERIC])
    body = [row for row in grid.rows() if row.line > header.line]
    check_not_totals(grid, body)
    if body and _holds_units(body[0], where, kinds):
        del body[0]

    numbers = Numbers(grid.delimiter)
    times = {name: Times(numbers) for name in where if kinds[name] == "time"}
    for name, i in where.items():
        cells = {row.cells[i] for row in body if i < len(row.cells)}
        if kinds[name] in _NUMERIC:
            numbers.learn(cells)
        if name in times:
            times[name].learn(cells)
    parsers: dict[str, Callable[[str], Any]] = {
        name: cache(partial(_value, kinds[name], times.get(name, numbers).parse)) for name in where
    }

    faults: dict[object, dict[int, str]] = defaultdict(dict)
    for row in body:
        values, problems = _read_row(header, row, where, parsers, required)
        for kind, message in problems:
            faults[kind if each_kind_once else len(faults)].setdefault(row.line, message)
        if not problems:
            sheet.rows.append(values)
            sheet.lines.append(row.line)
    for messages in faults.values():
        first, *others = messages
        sheet.problems.append(f"{messages[first].removesuffix('.')}{sheet.likewise(others)}.")

    texts = (value for row in sheet.rows for value in row.values() if isinstance(value, str))
    if accented := next((text for text in texts if not text.isascii()), None):
        grid.decode.warn_of_guess(grid.place, accented)
    for name, column in times.items():
        if column.doubtful and not sheet.problems:
            warn(
                f"{grid.place}: {name} {column.doubtful!r} was read as hours:minutes:seconds. If a "
                "spreadsheet made it from minutes:seconds, write the column in seconds."
            )
        _warn_of_days(grid.place, name, [row[name] for row in sheet.rows if row.get(name)])
    return sheet


def _warn_of_days(place: str, name: str, times: list[float]) -> None:
    """Nobody notes a time in a trial to five decimals of a second, with none as long as one second."""
    if all(0 < time < 1 for time in times) and any(time != round(time, 4) for time in times):
        warn(
            f"{place}: every {name} is under 1 s, like the fractions of a day in which a spreadsheet keeps "
            f"times. They were read as seconds. If {max(times):.6g} means {86400 * max(times):.0f} s, "
            "multiply the column by 86400."
        )


def _holds_units(row: Row, where: Mapping[str, int], kinds: Mapping[str, str]) -> bool:
    """Whether a row holds nothing but units. A row that says minutes does not count, so it is reported."""
    allowed = {"time": SECONDS, "number": SECONDS | set(LENGTH_UNITS)}
    cells = [(column_name(row.cells[i]), kinds[name]) for name, i in where.items() if i < len(row.cells)]
    filled = [cell in allowed.get(kind, ()) for cell, kind in cells if cell and kind != "label"]
    return bool(filled) and all(filled)


def _read_row(
    header: Header,
    row: Row,
    where: Mapping[str, int],
    parsers: Mapping[str, Callable[[str], Any]],
    required: Sequence[str],
) -> tuple[dict[str, Any], list[tuple[str, str]]]:
    """The row's values, and the kind and the message of each of its faults."""
    try:
        cells = check_width(header.grid, row, filled_width(header.labels), len(header.labels))
    except InputError as error:
        return {}, [("width", str(error))]
    values, problems = {}, []
    for name, i in where.items():
        try:
            value = parsers[name](cells[i])
        except BadCell as error:
            fault = f"{name} {cells[i].strip()[:40]!r} {error.told(name in required)}"
            problems.append((name, f"{header.grid.at(row.line)}: {fault}."))
            continue
        if value is not None:
            values[name] = value
        elif name in required:
            problems.append(
                ("blank", f"{header.grid.at(row.line)}: {name} is empty. Fill it in, or remove the row.")
            )
    return values, problems


def _value(kind: str, parse: Callable[[str], float], cell: str) -> str | float | None:
    if kind == "label":
        return None if cell == UNSAVED_FORMULA else clean_id(cell) or None
    if cell == UNSAVED_FORMULA:
        raise BadCell("stands for a formula that was never calculated. Open the workbook and save it again")
    if kind == "text":
        return clean_id(cell) or None
    if plain(cell) in MISSING:
        return None
    if kind == "flag":
        if plain(cell) not in _FLAGS:
            raise BadCell("is neither yes nor no. Write yes or no, TRUE or FALSE, or 1 or 0")
        return _FLAGS[plain(cell)]
    number = parse(cell)
    if not math.isfinite(number):
        raise BadCell(f"is not a finite number. Correct it, {OR_EMPTY}")
    if kind == "integer" and not number.is_integer():
        raise BadCell("is not a whole number. Correct it")
    return int(number) if kind == "integer" else number


def check_not_in_minutes(place: str, names: Sequence[str], wanted: Sequence[str]) -> None:
    """Refuse a column in minutes that stands in for one of the `wanted` columns in seconds."""
    for column in (column for column in wanted if column not in names):
        stem = "((time|t)_)?" if column == "time_s" else column.removesuffix("s")
        if name := next((name for name in names if re.fullmatch(f"{stem}(in_)?min(ute)?s?", name)), None):
            raise InputError(
                f"{place}: the column {name!r} is in minutes. {TO_SECONDS} Then name it {column}."
            )


def _find_header(source: Source, kinds: Mapping[str, str], required: Sequence[str]) -> Header:
    """The first row with the most known names, so that a title which holds one of them is passed over."""
    if source.kind not in ("text", "xlsx"):
        raise InputError(f"{source.path}: is a binary file, not a table. Save it as .csv or .xlsx.")

    def known(row: Row) -> int:
        names = set(map(column_name, row.cells))
        return len(names & set(kinds)) if names >= set(required) else 0

    candidates: list[Grid] = grids(source)
    best = [(grid, max(grid.head, key=known)) for grid in candidates if grid.head]
    found = [(grid, row) for grid, row in best if known(row)]
    if not found:
        times = [name for name in required if kinds[name] == "time"]
        for grid in candidates:
            for row, names in grid.worded:
                check_not_in_minutes(grid.at(row.line), names, times)
        raise explain_no_header(source, candidates, list(required) or list(kinds), "Name the columns so.")
    if source.kind == "xlsx" and len(found) > 1:
        stem = column_name(source.path.name.split(".")[0])
        titles = [grid.title for grid, _ in found if isinstance(grid, SheetGrid)]
        found = [pair for pair, title in zip(found, titles, strict=True) if column_name(title) == stem]
        if len(found) != 1:
            raise InputError(
                f"{source.path}: the sheets {', '.join(map(repr, titles))} could each be the table. "
                f"Name the right one {stem!r}, or remove the others."
            )
    return Header(*max(found, key=lambda pair: known(pair[1])))
