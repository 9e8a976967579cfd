"""The sheets of an .xlsx workbook as grids of text, so that they follow the same rules as .csv."""

import warnings
from collections import defaultdict
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from honeywalk.files.grid import Grid, Row, cell_text, text_grids
from honeywalk.files.merged import Merged, merged_ranges
from honeywalk.files.source import Source, readable

UNSAVED_FORMULA = "#FORMULA-WITH-NO-SAVED-VALUE"


def grids(source: Source) -> list[Grid]:
    """Every way to see the file as a table: one for each sheet, or for each likely delimiter."""
    if source.kind == "text":
        return text_grids(source)
    if source.kind == "parquet":
        from honeywalk.files.typed import ParquetGrid

        return [ParquetGrid(source)]
    if source.kind != "xlsx":
        return []
    with _workbook(source, values=True) as book:
        titles = [sheet.title for sheet in book.worksheets]
    return [SheetGrid(source, title, merged_ranges(source, title)) for title in titles]


class SheetGrid(Grid):
    """One sheet, in which each cell of a `merged` range has the range's value."""

    def __init__(self, source: Source, title: str, merged: list[Merged]) -> None:
        super().__init__(source)
        self.title, self.merged = title, merged
        self.place = f"{source.path}, sheet {title!r}"

    def rows(self) -> Iterator[Row]:
        starting: dict[int, list[Merged]] = defaultdict(list)
        for merged in self.merged:
            starting[merged.lines.start].append(merged)
        values: dict[Merged, str] = {}
        width = 0
        for row in self._stored_rows():
            line, cells = row
            width = max(width, len(cells))
            values = {merged: value for merged, value in values.items() if line in merged.lines}
            # A title that is merged across the table would pass for a header if it filled its row.
            is_title = not values and sum(bool(cell.strip()) for cell in cells) == 1
            for merged in starting.get(line, ()):
                if merged.columns.start < len(cells) and not (is_title and len(merged.lines) == 1):
                    values[merged] = cells[merged.columns.start]
            for merged, value in values.items():
                columns = range(merged.columns.start, min(merged.columns.stop, width))
                cells += [""] * (columns.stop - len(cells))
                cells[columns.start : columns.stop] = [value] * len(columns)
            yield row

    def headed_by(self, row: Row) -> tuple[Grid, Row]:
        """A name that is merged over several cells names one column, and is no value in the row below."""
        crossing = [merged for merged in self.merged if row.line in merged.lines]
        if not crossing:
            return self, row
        copies = {
            i
            for _, columns in crossing
            for i in range(columns.start + 1, min(columns.stop, len(row.cells)))
            if row.cells[i] == row.cells[columns.start]
        }
        others = [merged for merged in self.merged if row.line not in merged.lines]
        names = ["" if i in copies else cell for i, cell in enumerate(row.cells)]
        return SheetGrid(self.source, self.title, others), Row(row.line, names)

    def _stored_rows(self) -> Iterator[Row]:
        # A formula that was never calculated has no value, and would pass for a blank cell.
        saved = enumerate(self._cells(values=True), 1)
        for line, row in enumerate(self._cells(values=False), 1):
            cells = [cell_text(cell.value) for cell in row]
            if formulas := [i for i, cell in enumerate(row) if cell.data_type == "f"]:
                results = next(found for number, found in saved if number == line)
                for i in formulas:
                    unsaved = results[i].value is None and results[i].data_type == "n"
                    cells[i] = UNSAVED_FORMULA if unsaved else cell_text(results[i].value)
            if any(map(str.strip, cells)):
                yield Row(line, cells)

    def _cells(self, values: bool) -> Iterator[Any]:
        with _workbook(self.source, values) as book:
            sheet = book[self.title]
            # Some programs state the wrong extent, which would hide rows.
            sheet.reset_dimensions()
            yield from sheet.iter_rows()


@contextmanager
def _workbook(source: Source, values: bool) -> Iterator[Any]:
    import openpyxl

    with readable(source.path, "an Excel workbook"), source.seekable() as stream:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # of styles and extensions, which do not bear on values
            book = openpyxl.load_workbook(stream, read_only=True, data_only=values, keep_links=False)
        yield book
