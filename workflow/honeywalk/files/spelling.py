"""Finds files whose names look alike but are stored differently.

Unicode writes é either as one character (composed, as keyboards type it) or as e and an accent (decomposed,
as files from a Mac often have it). On Linux those are two names.
"""

import glob
import os
import re
import unicodedata
from contextlib import suppress
from fnmatch import fnmatchcase
from pathlib import Path


def composed(name: str) -> str:
    return unicodedata.normalize("NFC", name)


def decomposed(name: str) -> str:
    return unicodedata.normalize("NFD", name)


def on_disk(path: Path) -> Path:
    """The path with each of its parts spelt as the file system has it. A part that exists is left alone."""
    if str(path).isascii() or os.path.lexists(path):
        return path
    parent = on_disk(path.parent)
    if not os.path.lexists(parent / path.name):
        with suppress(OSError):
            for entry in sorted(parent.iterdir()):
                if composed(entry.name) == composed(path.name):
                    return entry
    return parent / path.name


def widened(pattern: str) -> str:
    """A glob that matches all spellings of this one, and perhaps other names too."""
    return re.sub(r"\**(?:(?:\[[^]/]*[^\0-\x7f][^]/]*\]|[^\0-\x7f])\**)+", "*", composed(pattern))


def matching(pattern: str) -> list[str]:
    """The paths that match a glob, however they or it are spelt."""
    found = set(glob.glob(pattern, recursive=True))  # noqa: PTH207
    names_a_file = [glob.escape(path) for path in found] == [pattern]
    if not pattern.isascii() and not names_a_file:
        wanted = composed(pattern).replace("**/", "*")
        others = glob.glob(widened(pattern), recursive=True)  # noqa: PTH207
        found.update(path for path in others if fnmatchcase(composed(path), wanted))
    return sorted(found)
