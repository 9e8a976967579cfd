"""The columns of the result tables, from the docstrings in the package `tables`."""

import inspect
from collections.abc import Iterable
from importlib import import_module

from honeywalk.reference.docstrings import Entry, entries, sections
from honeywalk.reference.markdown import code_list, table


def files_of(row: type) -> list[str]:
    """Paths from a study's folder of results, or else in `theory/`. A * stands for any one name."""
    return sections(row).get("Files", "").split()


def rows_in(module: str) -> list[type]:
    """The classes that describe a table, in one module of the package `tables`."""
    found = import_module(f"honeywalk.tables.{module}")
    classes = (member for member in vars(found).values() if inspect.isclass(member))
    return [row for row in classes if row.__module__ == found.__name__ and files_of(row)]


def columns_of(row: type) -> list[Entry]:
    return [entry for kind in reversed(row.__mro__) for entry in entries(kind, "Columns")]


def shared_columns() -> list[Entry]:
    return columns_of(import_module("honeywalk.tables.shared").SharedColumns)


def describe_shared_columns(_: Iterable[str]) -> str:
    return _as_table(shared_columns())


def describe_tables(modules: Iterable[str]) -> str:
    parts = []
    for row in (row for module in modules for row in rows_in(module)):
        first, *others = files_of(row)
        also = f" These columns are also those of {code_list(others)}." if others else ""
        parts += [f"### `{first}`", " ".join(sections(row)[""].split()) + also, _as_table(columns_of(row))]
    return "\n\n".join(parts)


def _as_table(columns: Iterable[Entry]) -> str:
    return table(["Column", "Meaning"], ([code_list(entry.names), entry.description] for entry in columns))
