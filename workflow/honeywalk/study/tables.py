"""A study's tables, each row checked against its schema."""

import difflib
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from honeywalk.errors import InputError, warn
from honeywalk.files.sheets import Sheet, check_not_in_minutes, read_sheet
from honeywalk.study.problems import Problems
from honeywalk.study.schemas import faults, load_schema

SUFFIXES = (".csv", ".tsv", ".xlsx", ".csv.gz", ".tsv.gz")
TABLES = ("experiments", "patches", "food_events", "calibration", "departures")
# Studies may have columns of their own with names like these, so a near miss is only a warning.
_LENIENT = {
    "tracks_from_s",
    "tracks_to_s",
    "nest",
    "video_parts",
    "part_length_s",
    "group",
    "treatment",
    "colony",
}
# To ignore one of these because it was given in minutes would change what the table means.
_NEVER_IN_MINUTES = ("found_s",)
_KINDS = {"string": "text", "number": "number", "integer": "integer", "boolean": "flag"}


@dataclass(frozen=True)
class Row:
    """One row of a table. `place` names the file and line. Blank cells are absent from `cells`."""

    place: str
    cells: dict[str, Any]
    line: int = 0


def find_table(folder: Path, name: str) -> Path | None:
    found = [path for path in sorted(folder.iterdir()) if path.name.lower() in {name + s for s in SUFFIXES}]
    if len(found) > 1:
        raise InputError(f"{folder}: both {found[0].name} and {found[1].name} exist. Keep one of them.")
    return found[0] if found else None


def warn_of_misnamed_tables(folder: Path, used: set[Path]) -> None:
    """Warn of a file whose name is nearly that of an optional table, as it would be ignored silently."""
    for path in sorted(set(folder.iterdir()) - used):
        close = difflib.get_close_matches(path.name.lower().split(".")[0], TABLES, n=1, cutoff=0.7)
        if close and path.is_file() and not path.name.startswith("~") and not find_table(folder, close[0]):
            warn(f"{path} is not read. If it is the table of {close[0]}, save it as {close[0]}.csv.")


def read_named_sheet(
    path: Path, schema_name: str, problems: Problems, each_kind_once: bool = False, own: Iterable[str] = ()
) -> Sheet:
    """A table with the columns and types of its schema. The bounds on its values are not yet checked.

    `own` are further columns, named by the user, which are read as labels.
    """
    schema = load_schema(schema_name)
    columns = schema["properties"]
    kinds = {name: column.get("format") or _KINDS[column["type"]] for name, column in columns.items()}
    sheet = read_sheet(path, dict.fromkeys(own, "label") | kinds, schema["required"], each_kind_once)
    problems += sheet.problems
    _check_other_columns(path, sheet.other_columns, [c for c in columns if c not in sheet.columns], problems)
    return sheet


def read_rows(path: Path, schema_name: str, problems: Problems, own: Iterable[str] = ()) -> list[Row]:
    """The sound rows of a table. The others are added to `problems`."""
    sheet, schema = read_named_sheet(path, schema_name, problems, own=own), load_schema(schema_name)
    columns = schema["properties"]
    rows = []
    for line, cells in zip(sheet.lines, sheet.rows, strict=True):
        cells = {
            name: value.lower() if "enum" in columns.get(name, ()) else value for name, value in cells.items()
        }
        row = Row(f"{path}, line {line}", cells, line)
        messages = [f"{row.place}: {message}" for _, message in faults(cells, schema)]
        problems += messages
        if not messages:
            rows.append(row)
    return rows


def _check_other_columns(path: Path, others: list[str], absent: list[str], problems: Problems) -> None:
    check_not_in_minutes(f"{path}, header", others, [name for name in absent if name in _NEVER_IN_MINUTES])
    ignored = []
    for name in others:
        if close := difflib.get_close_matches(name, set(absent) - _LENIENT, n=1, cutoff=0.8):
            problems.append(
                f"{path}, header: unknown column {name!r}. Did you mean {close[0]!r}? If it is a column "
                "of your own, give it a name less like ours."
            )
        elif name in absent:
            ignored.append(f"{name!r} (give that name to one column only)")
        elif close := difflib.get_close_matches(name, set(absent) & _LENIENT, n=1, cutoff=0.8):
            ignored.append(f"{name!r} (did you mean {close[0]!r}?)")
        else:
            ignored.append(repr(name))
    if ignored:
        warn(f"{path}: these columns are not used: {', '.join(dict.fromkeys(ignored))}.")
