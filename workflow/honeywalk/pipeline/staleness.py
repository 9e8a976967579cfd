"""Whether a report is out of date, for a run that did not ask Snakemake about it."""

import json
import time
from contextlib import suppress
from functools import cache
from pathlib import Path

from honeywalk.pipeline.fingerprints import code_fingerprint, digest
from honeywalk.pipeline.plan import NOTES
from honeywalk.pipeline.products import Products
from honeywalk.project import LIBRARY, ROOT, SCRIPTS


def mark_current(products: Products) -> None:
    """Note the dates of the report and its sources, the study's plan and the code."""
    # Without the note, a later run only says that the report may be out of date.
    with suppress(OSError):
        _note(products).write_text(_state(products), encoding="utf-8")


def is_stale(products: Products) -> bool:
    """True unless the report was marked as current and nothing that was noted then has changed."""
    try:
        return _note(products).read_text(encoding="utf-8") != _state(products)
    except OSError:
        return True


def modified_ns(path: str) -> int | None:
    try:
        return Path(path).stat().st_mtime_ns
    except OSError:
        return None


def is_in_the_future(path: str) -> bool:
    """Whether a file, or a link to it, is dated after now, as one from a camera with another clock may be."""
    try:
        return max(Path(path).stat().st_mtime, Path(path).lstat().st_mtime) > time.time()
    except OSError:
        return False


def _note(products: Products) -> Path:
    return NOTES / f"report_{digest(products.folder.encode())}.txt"


def _state(products: Products) -> str:
    """Raises OSError if the report or its summary is missing."""
    written = [Path(path).stat().st_mtime_ns for path in (products.report, products.summary)]
    sources = products.report_inputs() | products.files(["steps", "roles"])
    paths = [path for entry in sources.values() for path in ([entry] if isinstance(entry, str) else entry)]
    dates = {path: modified_ns(path) for path in sorted(paths)}
    return digest(json.dumps([written, dates, products.plan, _all_code()]).encode())


@cache
def _all_code() -> str:
    rules = (ROOT / "workflow" / "rules").glob("*.smk")
    return code_fingerprint(*rules, *SCRIPTS.glob("*.py"), *(LIBRARY / "plots").rglob("*.py"))
