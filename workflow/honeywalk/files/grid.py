"""Rows of text cells, from delimited text or from a sheet of a workbook."""

import csv
import datetime as dt
import math
import re
from collections.abc import Iterable, Iterator
from functools import cached_property
from itertools import islice
from typing import NamedTuple

from honeywalk.errors import InputError
from honeywalk.files.names import column_name
from honeywalk.files.source import Decoder, Source, blocks

HEAD_ROWS = 300
_DELIMITERS = ",;\t| "
_WORD = re.compile(r"[^\W\d]")


class Row(NamedTuple):
    line: int
    cells: list[str]


def filled_width(cells: list[str]) -> int:
    """The number of cells up to the last that holds anything."""
    return next((i for i in range(len(cells), 0, -1) if cells[i - 1].strip()), 0)


def cell_text(value: object) -> str:
    """A value from a workbook or a typed table, as it would stand in text."""
    if value is None or (isinstance(value, float) and math.isnan(value)):
        return ""
    if isinstance(value, bytes):
        return value.decode(errors="replace")
    if isinstance(value, float) and value.is_integer():
        return str(int(value))
    if isinstance(value, dt.timedelta) and value.days >= 0:
        minutes, seconds = divmod(round(value.total_seconds(), 3), 60)
        return f"{minutes // 60:02.0f}:{minutes % 60:02.0f}:{seconds:06.3f}".removesuffix(".000")
    return str(value)


class Grid:
    """One reading of a file as a table, such as one sheet, or text split at one delimiter.

    `place` names it in messages.
    """

    delimiter = ""

    def __init__(self, source: Source) -> None:
        self.source = source
        self.place = str(source.path)
        self.decode = Decoder()

    def rows(self) -> Iterator[Row]:
        """Every row that is not empty."""
        raise NotImplementedError

    @cached_property
    def head(self) -> list[Row]:
        """The first rows, in which to look for a header."""
        return list(islice(self.rows(), HEAD_ROWS))

    @cached_property
    def worded(self) -> list[tuple[Row, list[str]]]:
        """The first rows that hold words, each with its cells as column names."""
        rows = (row for row in self.head if any(_WORD.search(cell) for cell in row.cells))
        return [(row, [column_name(cell) for cell in row.cells]) for row in rows]

    def headed_by(self, row: Row) -> "tuple[Grid, Row]":
        """The grid and the row as they are to be read, once that row is known to be the header."""
        return self, row

    def at(self, line: int) -> str:
        return f"{self.place}, {'line' if self.delimiter else 'row'} {line}"


class TextGrid(Grid):
    def __init__(self, source: Source, delimiter: str) -> None:
        super().__init__(source)
        self.delimiter = delimiter
        self.fault: InputError | None = None

    def lines(self) -> Iterator[bytes]:
        for block in blocks(self.source, 2**16):
            yield from block.splitlines()

    def rows(self) -> Iterator[Row]:
        return self.split(self.lines(), 1)

    @cached_property
    def head(self) -> list[Row]:
        # Under the wrong delimiter quotes look broken, so faults wait until the rows are really read.
        rows: list[Row] = []
        try:
            rows.extend(islice(self.split(self.lines(), 1), HEAD_ROWS))
        except QuoteError as error:
            self.fault = error
        return rows

    def split(self, lines: Iterable[bytes], first_line: int) -> Iterator[Row]:
        """The rows of some lines, the first of which has the given number."""
        ended = False

        def texts() -> Iterator[str]:
            nonlocal ended
            for line in lines:
                yield self.decode(line).rstrip(" \x1a") + "\n"
            ended = True

        reader = csv.reader(texts(), delimiter=self.delimiter, skipinitialspace=True)
        line = first_line
        try:
            for cells in reader:
                following = first_line + reader.line_num
                if ended or (following > line + 1 and self._swallows_rows(cells)):
                    raise csv.Error
                if any(map(str.strip, cells)):
                    yield Row(line, cells)
                line = following
        except csv.Error:
            raise QuoteError(
                f"{self.at(line)}: a quotation mark is not closed, or a cell is far too long. "
                "Mend the line, or export the file again."
            ) from None

    def _swallows_rows(self, cells: list[str]) -> bool:
        """A note may run over several lines, but one that holds whole rows comes from a stray quote."""
        inner = (part for cell in cells for part in cell.split("\n")[1:])
        return any(part.count(self.delimiter) >= len(cells) - 1 for part in inner)


class QuoteError(InputError):
    """Quotation marks that do not pair up."""


def text_grids(source: Source) -> list[Grid]:
    """A grid for each delimiter that the file may have, the likeliest first."""
    lines = list(islice(TextGrid(source, ",").lines(), HEAD_ROWS))
    if lines and (declared := re.match(rb'"?sep=([,;\t|])', lines[0], re.IGNORECASE)):
        return [TextGrid(source, declared[1].decode())]
    n_lines = {mark: sum(mark.encode() in line for line in lines) for mark in _DELIMITERS}
    marks = sorted((m for m in _DELIMITERS[:-1] if n_lines[m] or m == ","), key=lambda m: -n_lines[m])
    # Spaces also stand inside names, so they come last, and only where nothing else runs through the file.
    if n_lines[" "] > 2 * n_lines[marks[0]]:
        marks.append(" ")
    return [TextGrid(source, mark) for mark in marks]
