"""Writes and reads the tables and records that pass between steps."""

import csv
import json
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    import pandas as pd

TEXT_COLUMNS = ("experiment", "patch", "ant", "start", "target", "note")


def _cell(value: Any) -> Any:
    if isinstance(value, float):
        return "" if value != value else repr(float(value)).removesuffix(".0")
    if isinstance(value, str) and value.startswith(("=", "+", "-", "@", "\t", "\r")):
        return f"'{value}"  # A spreadsheet would run it as a formula.
    return value


def write_rows(
    path: str | Path, columns: Sequence[str], rows: Iterable[Iterable[Any]], **labels: Any
) -> None:
    """A CSV file. Each of `labels` becomes a last column with one value, such as data="simulated"."""
    with Path(path).open("w", newline="", encoding="utf-8") as stream:
        writer = csv.writer(stream, lineterminator="\n")
        writer.writerow([*columns, *labels])
        writer.writerows([*map(_cell, row), *labels.values()] for row in rows)


def write_records(path: str | Path, records: Sequence[Mapping[str, Any]], **labels: Any) -> None:
    columns = list(records[0])
    write_rows(path, columns, ([record[column] for column in columns] for record in records), **labels)


def write_table(path: str | Path, table: "pd.DataFrame", **labels: Any) -> None:
    cells = table.astype(object).where(table.notna(), None)
    write_rows(path, list(table.columns), cells.itertuples(index=False), **labels)


def read_records(path: str | Path) -> list[dict[str, Any]]:
    """A small table without the cost of importing pandas. Numbers are floats, and blanks None."""

    def value(column: str, text: str) -> str | float | None:
        try:
            return text if column in TEXT_COLUMNS else float(text) if text else None
        except ValueError:
            return text

    with Path(path).open(newline="", encoding="utf-8") as stream:
        return [
            {column: value(column, text) for column, text in row.items()} for row in csv.DictReader(stream)
        ]


def read_table(path: str | Path) -> "pd.DataFrame":
    """A result table with its ids kept as text: 01, 1 and NA are three experiments."""
    import pandas as pd

    text = dict.fromkeys(TEXT_COLUMNS, str)
    return pd.read_csv(path, dtype=text, keep_default_na=False, na_values=[""], float_precision="round_trip")


def write_json(path: str | Path, record: Any) -> None:
    Path(path).write_text(json.dumps(record, ensure_ascii=False, indent=1) + "\n", encoding="utf-8")


def read_json(path: str | Path) -> Any:
    return json.loads(Path(path).read_text(encoding="utf-8"))
