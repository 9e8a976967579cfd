"""Compares two folders of results, to show that a change of code has moved no number.

Usage: python benchmarks/compare_results.py OLD NEW

Every table, Parquet file and JSON file of OLD must be in NEW, with the same rows and the same first columns.
Numbers must agree to a relative 1e-8. Figures and pages only have to exist. The exit status is 1 otherwise.
"""

import json
import math
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import pandas as pd

from honeywalk.results import read_table

RELATIVE, ABSOLUTE = 1e-8, 1e-14


def content(path: Path) -> Any:
    if path.suffix == ".json":
        return json.loads(path.read_bytes())
    table = read_table(path) if path.suffix == ".csv" else pd.read_parquet(path)
    return {"columns": list(table), "cells": table.astype(object).where(table.notna(), None).to_dict("list")}


def differences(old: Any, new: Any, place: str) -> Iterator[str]:
    if isinstance(old, dict) and isinstance(new, dict):
        for key, value in old.items():
            if key not in new:
                yield f"{place}: {key} is missing"
            else:
                # Columns may be added at the end.
                today = new[key][: len(value)] if key == "columns" else new[key]
                yield from differences(value, today, f"{place} {key}")
    elif isinstance(old, list) and isinstance(new, list):
        if len(old) != len(new):
            yield f"{place}: {len(old)} entries became {len(new)}"
        elif old != new:
            for index, pair in enumerate(zip(old, new, strict=True)):
                yield from differences(*pair, f"{place} [{index}]")
    elif isinstance(old, int | float) and isinstance(new, int | float):
        if not (math.isclose(old, new, rel_tol=RELATIVE, abs_tol=ABSOLUTE) or (old != old and new != new)):
            yield f"{place}: {old!r} became {new!r}"
    elif old != new:
        yield f"{place}: {old!r} became {new!r}"


def main(old: Path, new: Path) -> int:
    paths = [path.relative_to(old) for path in sorted(old.rglob("*.*")) if path.suffix != ".log"]
    n_changed = 0
    for path in paths:
        found = [] if (new / path).exists() else [f"{path} is missing"]
        if not found and path.suffix in (".csv", ".json", ".parquet"):
            found = list(differences(content(old / path), content(new / path), str(path)))
        if found:
            n_changed += 1
            print(f"{found[0][:300]} ({len(found)} in this file)")
    print(f"{len(paths) - n_changed} of {len(paths)} files agree.")
    return int(n_changed > 0)


if __name__ == "__main__":
    sys.exit(main(*map(Path, sys.argv[1:3])))
