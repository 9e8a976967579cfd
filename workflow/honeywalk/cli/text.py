"""What the commands print."""

import re
import shlex
import textwrap
from collections.abc import Iterable, Sequence
from typing import TextIO

from honeywalk.errors import NO_MEMORY, InputError, is_out_of_memory

WIDTH = 110
_CONTROL = re.compile(r"[\x00-\x09\x0b-\x1f\x7f-\x9f]")


def say(text: str = "", file: TextIO | None = None) -> None:
    """Print, with control characters spelt out so that a name cannot steer the terminal."""
    print(_CONTROL.sub(lambda match: repr(match[0])[1:-1], text), file=file)


def say_list(heading: str, items: Iterable[str]) -> None:
    """Print a list with each item on one line, so that it can be searched for and its paths copied."""
    if items := list(items):
        say(f"\n{heading}")
        for item in items:
            say(f"  - {item}")


def say_paragraph(text: str) -> None:
    say("\n" + textwrap.fill(text, WIDTH, break_on_hyphens=False, break_long_words=False))


def say_table(rows: Sequence[Sequence[str]]) -> None:
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    for row in rows:
        say("  " + "  ".join(cell.ljust(width) for cell, width in zip(row, widths, strict=True)).rstrip())


def command(*words: object) -> str:
    """A command that is safe to paste, whatever the names in it."""
    return shlex.join(map(str, words))


def explain(error: Exception) -> str:
    """The message to print for an error, in place of a traceback."""
    if isinstance(error, InputError):
        return str(error)
    if is_out_of_memory(error):
        return f"honeywalk {NO_MEMORY}"
    if isinstance(error, OSError) and error.strerror:
        place = f"{error.filename}: " if error.filename else ""
        return f"{place}{error.strerror}. Check the path, its permissions and the free space."
    return (
        f"honeywalk itself failed ({type(error).__name__}: {error}). Please report this, with the output "
        "of the same command under HONEYWALK_DEBUG=1."
    )
