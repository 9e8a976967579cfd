"""Holds the tables that a run wrote against the columns that the manual describes."""

import csv
import pkgutil
from fnmatch import fnmatch

from honeywalk import tables
from honeywalk.reference.columns import columns_of, files_of, rows_in, shared_columns

MODULES = [module.name for module in pkgutil.iter_modules(tables.__path__)]
ROWS = [row for module in MODULES for row in rows_in(module)]


def names(columns):
    return {name for entry in columns for name in entry.names}


def headers(results):
    """The columns of each table under a folder of results, by its path as the docstrings give it."""
    found = {}
    for path in results.rglob("*.csv"):
        study, *parts = path.relative_to(results).parts
        with path.open(encoding="utf-8", newline="") as stream:
            name = "/".join([study, *parts] if study == "theory" else parts)
            found.setdefault(name, set()).update(next(csv.reader(stream)))
    return found


def row_of(name):
    return next((row for row in ROWS if any(fnmatch(name, pattern) for pattern in files_of(row))), None)


def undescribed(results):
    """Each table's columns that the manual lacks. A table that it lacks altogether has only such columns."""
    lacking, found = {}, headers(results)
    assert found
    for name, columns in found.items():
        known = names([*columns_of(row), *shared_columns()]) if (row := row_of(name)) else set()
        if columns - known:
            lacking[name] = sorted(columns - known)
    return lacking


def unwritten(results):
    """The columns that the manual describes for these tables, but that none of them has."""
    written = {}
    for name, columns in headers(results).items():
        written.setdefault(row_of(name), set()).update(columns)
    return {f"{row.__name__}.{name}" for row in written for name in names(columns_of(row)) - written[row]}
