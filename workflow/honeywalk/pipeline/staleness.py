"""Whether a report is out of date, for a run that did not ask Snakemake about it."""

import json
from contextlib import suppress
from functools import cache
from pathlib import Path

from honeywalk.pipeline.fingerprints import code_fingerprint, digest
from honeywalk.pipeline.plan import NOTES
from honeywalk.pipeline.products import Products
from honeywalk.project import LIBRARY, ROOT, SCRIPTS


def mark_current(products: Products) -> None:
    """Note the study's plan and the code, which the report is known to agree with."""
    # Without the note, a later run only says that the report may be out of date.
    with suppress(OSError):
        _note(products).write_text(_state(products), encoding="utf-8")


def is_stale(products: Products) -> bool:
    """True if the report is missing, is older than its sources, or was noted under another plan or code."""
    sources = products.report_inputs() | products.files(["steps", "roles"])
    paths = [path for entry in sources.values() for path in ([entry] if isinstance(entry, str) else entry)]
    try:
        written = min(Path(path).stat().st_mtime_ns for path in (products.report, products.summary))
        if any(Path(path).stat().st_mtime_ns > written for path in paths):
            return True
        return _note(products).read_text(encoding="utf-8") != _state(products)
    except OSError:
        return True


def _note(products: Products) -> Path:
    return NOTES / f"report_{digest(products.folder.encode())}.txt"


def _state(products: Products) -> str:
    written = Path(products.report).stat().st_mtime_ns
    return digest(json.dumps([written, products.plan, _all_code()]).encode())


@cache
def _all_code() -> str:
    rules = (ROOT / "workflow" / "rules").glob("*.smk")
    return code_fingerprint(*rules, *SCRIPTS.glob("*.py"), *(LIBRARY / "plots").rglob("*.py"))
