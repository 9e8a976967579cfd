"""Tables of numbers with no header, which only their shape identifies."""

import re
from collections import Counter

import numpy as np

from honeywalk.arrays import FloatArray
from honeywalk.files.cells import BadCell, Numbers
from honeywalk.files.grid import Row, filled_width
from honeywalk.files.header import Header
from honeywalk.tracks.formats._base import TrackSource


def headless(source: TrackSource, labels: list[str], least: int) -> tuple[Header, FloatArray] | None:
    """A header made from `labels`, and the first rows, if these are at least `least` numbers wide.

    A title may stand above them, but not a row as wide as a header: its names would say something else.
    """
    for grid in source.grids:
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
