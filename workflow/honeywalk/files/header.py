"""The row that names a table's columns: finding it, lining up the rows below, and recognising visits."""

import re
from collections import Counter
from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass
from itertools import islice

from honeywalk.errors import InputError
from honeywalk.files.grid import Grid, Row, TextGrid, filled_width
from honeywalk.files.names import TIME_NAMES, column_name, listed, listed_columns
from honeywalk.files.source import Source

_NUMBER_LIKE = re.compile(r"\s*-?\d[\d.,:]*\s*")
_TOTALS = {"total", "totals", "grand_total", "totale", "sum", "suma", "summe", "mean", "average"}


class Header:
    """A table's header row. `labels` are the names as written, and `names` are normalised.

    The data start after `line`.
    """

    def __init__(self, grid: Grid, row: Row) -> None:
        self.grid, row = grid.headed_by(row)
        self.line = row.line
        self.labels = [cell.strip() for cell in row.cells]
        self.names = [column_name(cell) for cell in row.cells]

    @property
    def below(self) -> list[Row]:
        """The first rows of data."""
        return [row for row in self.grid.head if row.line > self.line]

    def first_cells(self, column: int) -> list[str]:
        return [row.cells[column] for row in self.below if column < len(row.cells)]

    def find(self, *names: str) -> int | None:
        """The column with the first of these names that is present."""
        return next((self.index(name) for name in names if name in self.names), None)

    def index(self, name: str) -> int:
        if self.names.count(name) == 1:
            return self.names.index(name)
        fault = "more than one column is" if name in self.names else "no column is"
        raise InputError(
            f"{self.grid.at(self.line)}: {fault} named {name!r}. The columns are "
            f"{listed_columns(self.labels)}. "
            "Give that name to exactly one."
        )

    def labelled(self, label: str) -> int:
        """The column that a user named. The exact spelling comes first, to tell `x` from `X`."""
        return self.labels.index(label) if self.labels.count(label) == 1 else self.index(column_name(label))

    def check_alignment(self, row_names: bool = False) -> bool:
        """Say whether R wrote a row name before each row and none in the header, and allow for it if so.

        `row_names` says that the layout is known to come that way. Otherwise only R's quotes prove it.
        """
        named, widths = filled_width(self.labels), Counter(len(row.cells) for row in self.below)
        if not widths or not self.labels[0] or (usual := widths.most_common(1)[0][0]) <= named:
            return False
        below = [row for row in self.below if len(row.cells) == usual]
        first = [row.cells[0].strip() for row in below]
        # Rows that were copied whole repeat their name.
        distinct = len(set(first)) == len({tuple(row.cells) for row in below})
        overhang = sum(filled_width(row.cells) == named + 1 for row in below)
        longer = usual > len(self.labels)
        numbered = distinct and all(map(str.isdigit, first))
        if row_names:
            # A spreadsheet pads the header to the width of the rows.
            certain = distinct and overhang > (0 if longer else len(below) / 2)
            possible = overhang == len(below) or (distinct and (longer or overhang > 0))
        else:
            certain = numbered and overhang > 0 and longer and self._starts_with_quote(below[0].line)
            possible = numbered and overhang == len(below)
        if certain:
            self.labels, self.names = ["", *self.labels][:usual], ["", *self.names][:usual]
        elif possible and len(below) > 1:
            raise InputError(
                f"{self.grid.at(below[0].line)}: the rows have one field more than the header has names, so "
                "the first may or may not be a row name. Add a name for the extra column, first or last."
            )
        return certain

    def check_nothing_above(self, numeric: Collection[int]) -> None:
        """Refuse data above the header, as after sorting the whole file: they would pass for a title."""
        named = sum(map(bool, self.labels))
        for row in self.grid.head:
            if row.line < self.line and numeric and sum(map(bool, row.cells)) >= named > 2:
                cells = dict(enumerate(row.cells))
                if all(_NUMBER_LIKE.fullmatch(cells.get(i, "")) for i in numeric):
                    raise InputError(
                        f"{self.grid.at(row.line)}: a row of data stands above the header, which is at "
                        f"{self.line}. Move the header to the top."
                    )

    def _starts_with_quote(self, line: int) -> bool:
        grid = self.grid
        return isinstance(grid, TextGrid) and next(islice(grid.lines(), line - 1, None)).startswith(b'"')


def find_headers(grids: Sequence[Grid], matches: Callable[[list[str]], bool]) -> list[Header]:
    """The first row whose normalised names match: one in a text file, or one on each sheet of a workbook."""
    found = []
    for grid in grids:
        if row := next((row for row, names in grid.worded if matches(names)), None):
            found.append(Header(grid, row))
            if grid.delimiter:
                break
    return found


def check_width(grid: Grid, row: Row, least: int, most: int) -> list[str]:
    """The row's cells, padded or cut to `most`.

    A workbook omits empty cells at the end of a row. In text, a row of under `least` cells is an error.
    """
    cells = row.cells
    if len(cells) < least and grid.delimiter:
        raise InputError(
            f"{grid.at(row.line)}: the row is cut short, with {len(cells)} of {least} fields. "
            "Complete it, with a separator for each empty cell, or remove it."
        )
    if len(cells) > most and filled_width(cells) > most:
        if grid.delimiter:
            raise InputError(
                f"{grid.at(row.line)}: the row has {filled_width(cells)} fields where {most} are expected. "
                "Look for a separator inside a name or a number, or two rows run together."
            )
        return cells[:most]
    return cells + [""] * (most - len(cells))


def check_not_totals(grid: Grid, last_rows: Sequence[Row]) -> None:
    """Refuse a last row that sums up the others, which would otherwise count as data."""
    labels = [column_name(next(cell for cell in row.cells if cell.strip())) for row in last_rows]
    if len(labels) > 1 and labels[-1] in _TOTALS and labels[-1] not in labels[:-1]:
        raise InputError(
            f"{grid.at(last_rows[-1].line)}: the row {labels[-1]!r} looks like a summary of those above. "
            "Remove it, or rename it if it is data."
        )


def explain_no_header(source: Source, grids: Sequence[Grid], wanted: list[str], remedy: str) -> InputError:
    """The error for a file in which no row has the wanted names. It shows the row that came nearest."""
    if grids and isinstance(grids[0], TextGrid) and len(grids[0].head) < 2 and grids[0].fault:
        return grids[0].fault
    rows = [(grid, row) for grid in grids for row in grid.head]
    if not rows:
        return InputError(
            f"{source.path}: the file is empty. It needs at least a header: {', '.join(wanted)}."
        )

    n_rows_with = Counter((grid, name) for grid in grids for _, names in grid.worded for name in set(names))

    def nearness(pair: tuple[Grid, Row]) -> tuple[int, int]:
        grid, (_, cells) = pair
        # A wanted name among numbers, or in row after row, is a value, such as the label "ant".
        n_numbers = sum(bool(_NUMBER_LIKE.fullmatch(cell)) for cell in cells)
        named = [name for name in set(wanted) & set(map(column_name, cells)) if n_rows_with[grid, name] < 3]
        return 0 if 3 * n_numbers >= len(cells) else len(named), sum(cell[:1].isalpha() for cell in cells)

    grid, row = max(rows, key=nearness)
    missing = [name for name in wanted if name not in map(column_name, row.cells)]
    return InputError(
        f"{grid.at(row.line)}: no column is named {listed(missing or wanted)}. "
        f"Found {listed_columns([cell.strip() for cell in row.cells])}; "
        f"expected {', '.join(wanted)}. {remedy}"
    )


POSITIONS, TIMED, UNTIMED = "positions", "visits with times", "visits without times"

_NAMES = {"ant": ("ant",), "site": ("site",), "time_s": TIME_NAMES, "frame": ("frame",)}
_POSITION = re.compile(r"(^|_)x(mm|\d+)?($|_)|^bb_left$")


def _names_a_point(names: list[str]) -> bool:
    return any(_POSITION.search(name) and name.replace("x", "y", 1) in names for name in names)


@dataclass(frozen=True)
class VisitColumns:
    """Recognises a table of visits, and whether it has times, from the header alone.

    `given` holds the user's names for columns. A table `by_experiment` holds many trials.
    """

    given: Mapping[str, str]
    fps: float | None = None
    by_experiment: bool = False

    def names(self, key: str) -> Sequence[str]:
        if key in self.given:
            return [column_name(self.given[key])]
        taken = set(map(column_name, self.given.values()))
        return [name for name in _NAMES[key] if name not in taken]

    def headers(self, grids: Sequence[Grid]) -> list[Header]:
        """The header of each table of visits. With no `ant`, a table is of one animal in each trial."""

        def naming(*keys: str) -> list[Header]:
            return find_headers(grids, lambda names: all(set(self.names(k)) & set(names) for k in keys))

        # A title may hold the word site too, so a row with more of the names comes first.
        return naming("ant", "site") or naming("time_s", "site") or naming("site")

    def claims(self, grids: Sequence[Grid]) -> bool:
        """Whether `format: auto` should read this file as visits.

        A file that also has positions is read for those, unless the user names a `site` column.
        """
        if "site" in self.given or self.given.keys() & {"x", "y"}:
            return "site" in self.given
        headers = self.headers(grids)
        if not headers or any(map(_POSITION.search, headers[0].names)):
            return False
        # Among the facts above a table of positions, a site is where the trial was made.
        return "ant" in headers[0].names or not find_headers(grids, _names_a_point)

    def find(self, header: Header, key: str) -> int | None:
        return header.labelled(self.given[key]) if key in self.given else header.find(*self.names(key))

    def clock(self, header: Header) -> tuple[int | None, int | None]:
        """The columns of seconds and of frames. Frames count only if the user names them or gives `fps`."""
        frame = self.find(header, "frame") if self.fps or "frame" in self.given else None
        return self.find(header, "time_s"), frame


def check_one_kind(kinds: Mapping[str, str]) -> None:
    """Refuse files of mixed kinds. `kinds` gives POSITIONS, TIMED or UNTIMED for each file."""
    examples = {kind: path for path, kind in reversed(list(kinds.items()))}
    if len(examples) > 1:
        found = ", but ".join(f"{path} holds {kind}" for kind, path in sorted(examples.items()))
        raise InputError(f"{found}. These cannot be analysed together. Give each kind a study of its own.")
