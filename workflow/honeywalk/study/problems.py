"""Gathers a study's faults, so that the user sees them all at once."""

import difflib
import unicodedata
from collections.abc import Iterable, Iterator
from contextlib import contextmanager

from honeywalk.errors import InputError

MOST_SHOWN = 50
LONGEST_ID_BYTES = 120


class Problems(list[str]):
    @contextmanager
    def catch(self, place: object = None) -> Iterator[None]:
        """Note an InputError, after `place` if one is given, and carry on."""
        try:
            yield
        except InputError as error:
            self.append(f"{place}: {error}" if place else str(error))

    def raise_any(self) -> None:
        if self:
            more = [f"... and {len(self) - MOST_SHOWN} more."] if len(self) > MOST_SHOWN else []
            raise InputError("\n".join(self[:MOST_SHOWN] + more))


def suggest(name: str, known: Iterable[str]) -> str:
    """The remedy for a name that is not among `known`."""
    known = list(known)
    spellings = {other.lower(): other for other in known}
    if close := difflib.get_close_matches(name.lower(), spellings, n=1, cutoff=0.7):
        return f"Did you mean {spellings[close[0]]!r}?"
    return f"Use one of: {', '.join(known[:30])}{', ...' if len(known) > 30 else ''}."


def check_id(name: str) -> None:
    """Refuse a name that could act as more than text in a path, a command, a page or a spreadsheet."""
    plain = all(unicodedata.category(char)[0] in "LMN" or char in " _-+.()" for char in name)
    ends_well = (name[0].isalnum() or name[0] == "_") and name[-1] not in " ."
    if not plain or not ends_well or len(name.encode()) > LONGEST_ID_BYTES:
        raise InputError(
            f"{name!r} cannot be used as a name. Start with a letter or digit, use only letters, digits, "
            f"spaces and _ - + . ( ), do not end in a dot, and keep it under {LONGEST_ID_BYTES} bytes."
        )
