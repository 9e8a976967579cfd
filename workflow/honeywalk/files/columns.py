"""Chosen columns of a long table, as arrays.

Text is read a block at a time by pyarrow. A block that pyarrow refuses, or in which it does not find one row
on each line, is read again cell by cell, which copes with untidy files and finds the line of a fault.
"""

import datetime as dt
import math
import re
import time
from collections import Counter
from collections.abc import Iterable, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from itertools import islice

import numpy as np
import pyarrow as pa
from pyarrow import csv

from honeywalk import limits
from honeywalk.arrays import FloatArray
from honeywalk.errors import InputError, log, warn
from honeywalk.files.cells import MISSING, ZERO_DAYS, BadCell, Dial, Numbers, Times, plain
from honeywalk.files.grid import Row, TextGrid, filled_width
from honeywalk.files.header import Header, check_not_totals, check_width
from honeywalk.files.ids import Ids, tidy_ids
from honeywalk.files.names import clean_id
from honeywalk.files.source import blocks, enough_memory, read_ahead, readable, skip_lines
from honeywalk.files.typed import TypedGrid, distinct_texts, is_number

BLOCK_BYTES = 2**23
_BATCH_ROWS = 50_000
_SPREADSHEET_ROWS = 2**20
_NULLS = sorted({form for text in MISSING for form in (text, text.upper(), text.title())})


@dataclass
class Columns:
    """The chosen columns of a table. `numbers` and `ids` are keyed by column index.

    A missing number is NaN. `lines` holds the rows' line numbers, a block at a time, and `dial` says how the
    times were written.
    """

    header: Header
    numbers: dict[int, FloatArray]
    ids: dict[int, Ids]
    lines: list[Sequence[int]]
    dial: Dial

    def __len__(self) -> int:
        return sum(map(len, self.lines))

    def line(self, row: int) -> str:
        """A row's place in the file, such as "line 12", for a message."""
        for part in self.lines:
            if row < len(part):
                return f"{'line' if self.header.grid.delimiter else 'row'} {part[row]}"
            row -= len(part)
        raise IndexError(row)


def read_columns(
    header: Header,
    numbers: Iterable[int | None],
    ids: Iterable[int | None] = (),
    clock: int | None = None,
    frame: int | None = None,
) -> Columns:
    """Read the rows below a header. None stands for an absent column.

    `clock` may hold times like 17:55, or date-time stamps, which become seconds from the earliest. `frame`
    holds numbers. Neither may be left empty, so a message does not offer that.
    """
    numeric = {i for i in (*numbers, clock, frame) if i is not None}
    with enough_memory(header.grid.source.path):
        if isinstance(header.grid, TypedGrid):
            return _read_typed(header, header.grid, numeric, {i for i in ids if i is not None}, clock, frame)
        return _read_untyped(header, _Reader(header, numeric, ids, clock, frame))


def _read_untyped(header: Header, reader: "_Reader") -> Columns:
    header.check_nothing_above(reader.numbers)
    if isinstance(header.grid, TextGrid):
        reader.read_text(header.grid)
    else:
        rows = (row for row in header.grid.rows() if row.line > header.line)
        while batch := list(islice(rows, _BATCH_ROWS)):
            reader.read_cells(batch)
    check_not_totals(header.grid, reader.last_rows)
    if reader.last_rows and reader.last_rows[-1].line == _SPREADSHEET_ROWS:
        warn(
            f"{header.grid.place}: ends at row {_SPREADSHEET_ROWS:,}, the most that a spreadsheet holds. "
            "If it was saved from one, the rest is lost: use the original file."
        )
    return reader.finish()


def _read_typed(
    header: Header, grid: TypedGrid, numbers: set[int], ids: set[int], clock: int | None, frame: int | None
) -> Columns:
    wanted = sorted(numbers | ids)
    table = Columns(header, {}, {}, [range(header.line + 1, grid.n_rows + 1)], Dial())
    with readable(grid.source.path, "a table"):
        for i, whole in zip(wanted, grid.columns(wanted, grid.n_rows), strict=True):
            column = whole[header.line :]
            if i in ids:
                table.ids[i] = typed_ids(column)
            if i in numbers:
                table.numbers[i], dial = typed_numbers(header, i, column, i == clock, i in (clock, frame))
                table.dial = dial if i == clock else table.dial
    if clock is not None and table.dial.start:
        table.dial = _count_from_start(table, table.numbers[clock], table.dial.start)
    return table


class _Reader:
    """Gathers the chosen columns of a text file or a sheet, one block of rows at a time."""

    def __init__(
        self,
        header: Header,
        numbers: set[int],
        ids: Iterable[int | None],
        clock: int | None,
        frame: int | None,
    ) -> None:
        self.header, self.grid, self.clock = header, header.grid, clock
        self.needed = {clock, frame}
        self.numbers: dict[int, list[pa.Array]] = {i: [] for i in numbers}
        self.ids: dict[int, list[pa.Array]] = {i: [] for i in ids if i is not None}
        self.lines: list[Sequence[int]] = []
        self.last_rows: list[Row] = []
        self.least, self.most = filled_width(header.labels), len(header.labels)
        below = header.below
        self.usual = Counter(len(row.cells) for row in below).most_common(1)[0][0] if below else self.most
        self.style = Numbers(self.grid.delimiter)
        self.style.learn(cell for row in below for i, cell in enumerate(row.cells) if i in numbers)
        self.style.learn_from_others(cell for row in below for cell in row.cells)
        self.times = Times(self.style, stamps_too=True)
        origin = None if clock is None else next(filter(None, map(stamp, header.first_cells(clock))), None)
        self.stamps = Stamps(origin) if origin else None

    def read_text(self, grid: TextGrid) -> None:
        below = self.header.below
        if not below:
            self.read_cells([row for row in grid.rows() if row.line > self.header.line])
            return
        line, reported = below[0].line, time.monotonic()
        for block in read_ahead(skip_lines(blocks(grid.source, BLOCK_BYTES), line - 1)):
            n_lines = self._read_quickly(block, line)
            if n_lines is None:
                lines = block.splitlines()
                self.read_cells(list(grid.split(lines, line)))
                n_lines = len(lines)
            else:
                tail = block[-(2**16) :].splitlines()[-2:]
                self.last_rows = list(grid.split(tail, line + n_lines - len(tail)))
            line += n_lines
            if time.monotonic() > reported + 2:
                log.info("%s: read %s lines", grid.place, f"{line - 1:,}")
                reported = time.monotonic()

    def _read_quickly(self, block: bytes, first_line: int) -> int | None:
        """Read a tidy block and return its number of lines, or else None."""
        if self.usual < self.least or self.style.mark is None:
            return None
        # Surplus columns are read as nulls, so that pyarrow refuses any value in them.
        types = dict.fromkeys(range(self.most, self.usual), pa.null())
        types |= dict.fromkeys(self.numbers, pa.float64()) | dict.fromkeys(self.ids, pa.binary())
        if self.stamps and self.clock is not None:
            types[self.clock] = self.stamps.arrow_type
        try:
            table = csv.read_csv(
                pa.BufferReader(block),
                csv.ReadOptions(column_names=[str(i) for i in range(self.usual)]),
                csv.ParseOptions(delimiter=self.grid.delimiter),
                csv.ConvertOptions(
                    column_types={str(i): kind for i, kind in types.items()},
                    include_columns=[str(i) for i in types],
                    null_values=_NULLS,
                    decimal_point=self.style.mark,
                ),
            )
        except pa.ArrowInvalid:
            return None
        n_lines = np.count_nonzero(np.frombuffer(block, np.uint8)[:-1] == ord("\n")) + 1
        if table.num_rows != n_lines or _may_hide_faults(table, self.numbers, self.ids):
            return None
        for i, chunks in (*self.numbers.items(), *self.ids.items()):
            column = table[str(i)]
            chunks.extend([self.stamps.seconds(column)] if self.stamps and i == self.clock else column.chunks)
        self.lines.append(range(first_line, first_line + n_lines))
        return int(n_lines)

    def read_cells(self, rows: list[Row]) -> None:
        """Read rows cell by cell, which is slow but copes with untidy files and names the line of a fault."""
        least, most = self.least, self.most
        self.last_rows = (self.last_rows + rows[-2:])[-2:]
        table = [r.cells if len(r.cells) == most else check_width(self.grid, r, least, most) for r in rows]
        # Positions repeat often enough that it pays to read each distinct cell once.
        distinct = {i: dict.fromkeys(cells[i] for cells in table) for i in self.numbers}
        for cells in distinct.values():
            self.style.learn(cells)
        if self.clock is not None:
            self.times.learn(distinct[self.clock])
        for i, parts in self.numbers.items():
            parse = (self.stamps or self.times).parse if i == self.clock else self.style.parse
            values = {}
            for cell in distinct[i]:
                try:
                    values[cell] = parse(cell)
                except BadCell as error:
                    line = next(row.line for row, cells in zip(rows, table, strict=True) if cells[i] == cell)
                    raise InputError(
                        f"{self.grid.at(line)}: {self.header.labels[i]} {cell.strip()[:40]!r} "
                        f"{error.told(i in self.needed)}."
                    ) from None
            parts.append(pa.array([values[cells[i]] for cells in table], pa.float64()))
        for i, chunks in self.ids.items():
            chunks.append(pa.array([cells[i].encode() for cells in table], pa.binary()))
        self.lines.append(np.array([row.line for row in rows]))  # type: ignore[arg-type]

    def _joined_numbers(self) -> dict[int, FloatArray]:
        numbers = {}
        for i in list(self.numbers):
            # Formats change these in place, and pyarrow gives a lone chunk as a read-only view.
            numbers[i] = np.require(pa.chunked_array(self.numbers.pop(i), pa.float64()), requirements="W")
            pa.default_memory_pool().release_unused()
        return numbers

    def finish(self) -> Columns:
        with ThreadPoolExecutor(1) as pool:
            joining = pool.submit(self._joined_numbers)
            ids = {
                i: tidy_ids(pa.chunked_array(self.ids.pop(i), pa.binary()), self.grid) for i in list(self.ids)
            }
            numbers = joining.result()
        pa.default_memory_pool().release_unused()
        table = Columns(self.header, numbers, ids, self.lines, self.times.dial)
        if self.stamps and self.clock is not None:
            table.dial = _count_from_start(table, numbers[self.clock], self.stamps.origin)
        return table


def _count_from_start(table: Columns, seconds: FloatArray, origin: dt.datetime) -> Dial:
    """Shift seconds from `origin` in place, so that they count from the earliest of them.

    A date that a program made up for times which had none is no date, and such times count from midnight.
    """
    first, last = int(np.nanargmin(seconds)), int(np.nanargmax(seconds))
    if seconds[last] - (least := float(seconds[first])) > limits.MAX_TIME_SPAN_S:
        raise InputError(
            f"{table.header.grid.place}, {table.line(first)} and {table.line(last)}: the dates are over "
            f"{limits.MAX_TIME_SPAN_S / 86400:g} days apart. Remove the stray one."
        )
    start = origin + dt.timedelta(seconds=least)
    # pandas makes up the first day of 1900.
    if start.date().isoformat() not in (*ZERO_DAYS, "1900-01-01"):
        np.round(seconds - least, 6, out=seconds)
        return Dial(start=start, bare=False)
    midnight = start.replace(hour=0, minute=0, second=0, microsecond=0)
    np.round(seconds + (origin - midnight).total_seconds(), 6, out=seconds)
    if seconds[last] >= 3600 and not (seconds % 60 > 0).any():
        hours, minutes = divmod(int(seconds[last]) // 60, 60)
        raise InputError(
            f"{table.header.grid.place}, {table.line(last)}: the time {hours}:{minutes:02}:00 is ambiguous, "
            f"since no time has seconds: a spreadsheet turns {hours}:{minutes:02} (minutes and seconds) into "
            "hours like this. Write the column in seconds."
        )
    return Dial(with_hours=True, bare=False)


def _may_hide_faults(table: pa.Table, numbers: Iterable[int], ids: Iterable[int]) -> bool:
    """Whether a row may be bare separators, or an id has quotes that a space kept pyarrow from removing."""
    columns = [table[str(i)] for i in numbers]
    if all(column.null_count for column in columns):
        filled = np.zeros(table.num_rows, bool)
        for column in columns:
            filled |= column.is_valid().to_numpy()
        if not filled.all():
            return True
    texts = (chunk.buffers()[2] for i in ids for chunk in table[str(i)].chunks)
    return any(b'"' in text.to_pybytes() for text in texts if text)


_TICKS_PER_S = {"s": 1, "ms": 1e3, "us": 1e6, "ns": 1e9}


def typed_ids(column: pa.ChunkedArray) -> Ids:
    texts, codes = distinct_texts(column)
    return Ids(codes.astype(np.int32), pa.array(map(clean_id, texts), pa.string()))


def typed_numbers(
    header: Header, i: int, column: pa.ChunkedArray, is_clock: bool, needed: bool
) -> tuple[FloatArray, Dial]:
    """A copy of a typed column as numbers. A column of text follows the rules of .csv.

    Date-time stamps count from the dial's `start`, which is not yet the earliest of them.
    """
    if is_number(column.type):
        return _floats(column), Dial()
    if is_clock and pa.types.is_duration(column.type):
        return _floats(column.cast(pa.int64())) / _TICKS_PER_S[column.type.unit], Dial(bare=False)
    if is_clock and pa.types.is_timestamp(column.type) and column.null_count < len(column):
        first = column.drop_null()[:1].cast(pa.timestamp("us"), safe=False)[0].as_py()
        origin = first.replace(tzinfo=dt.UTC) if column.type.tz else first
        return _floats(Stamps(origin).seconds(column)), Dial(start=origin)
    texts, codes = distinct_texts(column)
    used = np.unique(codes)
    style = Numbers("")
    style.learn(texts[code] for code in used)
    times = Times(style, stamps_too=True)
    times.learn(texts[code] for code in used)
    origin = next(filter(None, (stamp(texts[code]) for code in used)), None) if is_clock else None
    parse = Stamps(origin).parse if origin else times.parse if is_clock else style.parse
    values = np.empty(len(texts))
    for code in used:
        try:
            values[code] = parse(texts[code])
        except BadCell as error:
            place = header.grid.at(header.line + 1 + int((codes == code).argmax()))
            fault = f"{header.labels[i]} {texts[code].strip()[:40]!r} {error.told(needed)}"
            raise InputError(f"{place}: {fault}.") from None
    return values[codes], Dial(start=origin) if origin else times.dial


def _floats(column: pa.ChunkedArray | pa.Array) -> FloatArray:
    return np.array(column.cast(pa.float64(), safe=False), float)


_STAMP = re.compile(r"\d{4}[-/]\d\d[-/]\d\d[T ]\d\d:\d\d[\d:.,]* ?(Z|[+-][\d:]+)?", re.ASCII)
_MICROSECOND = dt.timedelta(microseconds=1)


def stamp(cell: str) -> dt.datetime | None:
    """The moment that a cell names, to the microsecond, if it is a stamp."""
    # R leaves out the time at midnight.
    if not _STAMP.fullmatch(text := cell.strip().upper()) and text not in ZERO_DAYS:
        return None
    try:
        return dt.datetime.fromisoformat(text.replace("/", "-"))
    except ValueError:
        return None


class Stamps:
    """Reads one column of ISO 8601 stamps, such as 2025-03-01T09:00:00.1+01:00, as seconds from `origin`.

    Seconds from 1970 would lose digits.
    """

    def __init__(self, origin: dt.datetime) -> None:
        self.origin = origin
        self.arrow_type = pa.timestamp("ns", "UTC" if origin.tzinfo else None)

    def parse(self, cell: str) -> float:
        if (moment := stamp(cell)) is None:
            if plain(cell) in MISSING:
                return math.nan
            raise BadCell("is not a date and time like the first. Write it as in 2025-03-01 09:00:00.5")
        if (moment.tzinfo is None) != (self.origin.tzinfo is None):
            raise BadCell(
                "differs from the first in having a time zone or not. Give every stamp one, or none"
            )
        return (moment - self.origin).total_seconds()

    def seconds(self, stamps: pa.ChunkedArray) -> pa.Array:
        """The seconds from `origin`, for a column that pyarrow holds as timestamps."""
        epoch = dt.datetime(1970, 1, 1, tzinfo=dt.UTC if self.origin.tzinfo else None)
        ticks = stamps.cast(pa.timestamp("us", stamps.type.tz), safe=False).cast(pa.int64())
        elapsed = ticks.fill_null(0).to_numpy() - (self.origin - epoch) // _MICROSECOND
        return pa.array(np.where(ticks.is_null().to_numpy(), np.nan, elapsed / 1e6))
