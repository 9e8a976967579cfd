"""Reads the text of a cell as a number or a time, however people write it.

Numbers may have decimal commas, thousands marks, or a sign for a missing value. Times may be seconds,
`minutes:seconds` or `hours:minutes:seconds`.
"""

import datetime as dt
import math
import re
import unicodedata
from collections.abc import Iterable
from dataclasses import dataclass

MISSING = frozenset(["", "na", "n/a", "#n/a", "<na>", "nan", "-nan", "null", "none", "-", "--", "–", "—"])
_INFINITE = re.compile(r"[+-]?(inf|infinity|∞)")
_PLAIN = re.compile(r"[+-]?(?:\d+(?:([.,])\d*)?|([.,])\d+)(?:e[+-]?\d+)?", re.ASCII)
_EITHER = re.compile(r"[+-]?[1-9]\d{0,2}([.,])\d{3}", re.ASCII)
_FRACTION = re.compile(r"\s*-?0[.,]\d+\s*", re.ASCII)
_GROUPED = re.compile(r"[+-]?[1-9]\d{0,2}([., '’])\d{3}(?:\1\d{3})*(?:(?!\1)([.,])\d+)?", re.ASCII)
OR_EMPTY = "or leave the cell empty"


class BadCell(ValueError):
    """Says what is wrong with a cell and how to mend it, in words that follow the cell's text."""

    def told(self, needed: bool) -> str:
        """The words for a column in which a value is `needed`, so that an empty cell would be no remedy."""
        return str(self).replace(OR_EMPTY, "or remove the row") if needed else str(self)


def plain(text: str) -> str:
    """A cell's text trimmed and in lower case, with Unicode digits and minus signs made plain."""
    if not text.isascii():
        # Not NFKC throughout, which would turn 10² into 102.
        text = "".join(
            c if unicodedata.category(c) == "No" else unicodedata.normalize("NFKC", c) for c in text
        )
    return text.replace("−", "-").strip().lower()


class Numbers:
    """Reads one file's numbers. Whether `1,234` is about one or about a thousand depends on the others."""

    def __init__(self, delimiter: str) -> None:
        self._customary = "," if delimiter == ";" else "."
        self._decimal: set[str] = set()
        self._thousands: set[str] = set()

    def learn(self, cells: Iterable[str]) -> None:
        """Learn the decimal and thousands marks from those cells that can be read in only one way."""
        for text in map(plain, cells):
            if _EITHER.fullmatch(text):
                continue
            if match := _PLAIN.fullmatch(text):
                self._decimal.update(match[1] or match[2] or "")
            elif (match := _GROUPED.fullmatch(text)) and match[2]:
                self._thousands.add(match[1])
                self._decimal.add(match[2])

    def learn_from_others(self, cells: Iterable[str]) -> None:
        """If the wanted columns show no decimal mark, learn it from a fraction such as 0.25 in another."""
        if not self._decimal:
            self.learn(cell for cell in cells if _FRACTION.fullmatch(cell))

    @property
    def mark(self) -> str | None:
        """The decimal mark, or None if the file uses both."""
        return None if len(self._decimal) > 1 else next(iter(self._decimal), self._customary)

    def parse(self, cell: str) -> float:
        """The cell's value, which is NaN if it is missing and may be infinite."""
        text = plain(cell)
        if text in MISSING:
            return math.nan
        if (match := _EITHER.fullmatch(text)) and match[1] != self.mark:
            whole = text.replace(match[1], "")
            if self.mark and match[1] in self._thousands:
                return float(whole)
            raise BadCell(
                f"is ambiguous: its mark may be a decimal mark or separate thousands ({whole}). "
                "Save the file with one decimal mark throughout, no thousands marks, and commas between "
                "columns if the decimal mark is a point"
            )
        if _PLAIN.fullmatch(text):
            return float(text.replace(",", "."))
        if _INFINITE.fullmatch(text):
            return math.inf
        if match := _GROUPED.fullmatch(text):
            if match[2] or match[1] not in ".,":
                return float(text.replace(match[1], "").replace(",", "."))
            raise BadCell(
                "has several marks, as when a spreadsheet takes a decimal mark for a thousands mark. "
                "Use the original file, or write the number with no thousands marks"
            )
        raise BadCell(f"is not a number. Write digits alone, with no unit, {OR_EMPTY}")


_CLOCK = re.compile(r"(?:(\d{1,6}):(?=[0-5]?\d:))?(\d{1,6}):([0-5]\d(?:[.,]\d+)?)", re.ASCII)
# A time with no date gets one of these from Excel, LibreOffice, old Excel for Mac, or R.
ZERO_DAYS = ("1899-12-31", "1899-12-30", "1904-01-01", "1970-01-01")
_ON_ZERO_DAY = re.compile(rf"(?:{'|'.join(ZERO_DAYS)})(?:[t ](\d\d:\d\d:[\d.,]+) ?(?:z|utc|\+00:00)?)?")


@dataclass(frozen=True)
class Dial:
    """How a column's times were written: `with_hours` as in 23:59:58, or as stamps counted from `start`.

    Unless they were `bare` numbers, they needed no unit.
    """

    with_hours: bool = False
    start: dt.datetime | None = None
    bare: bool = True


def _parts(cell: str) -> tuple[int | None, int, float] | None:
    if cell.count("-") == 2 and (dated := _ON_ZERO_DAY.fullmatch(plain(cell))):
        # R leaves out the time at midnight.
        cell = dated[1] or "00:00:00"
    match = _CLOCK.fullmatch(plain(cell)) if ":" in cell or "：" in cell else None
    if match is None:
        return None
    return int(match[1]) if match[1] else None, int(match[2]), float(match[3].replace(",", "."))


class Times:
    """Reads one column of times.

    A spreadsheet takes a typed 17:55 for hours and minutes, and saves 17:55:00. So a time with hours and
    no seconds is believed only if another in the column, which does have seconds, is nearly as late.
    """

    def __init__(self, numbers: Numbers, stamps_too: bool = False) -> None:
        self._numbers, self._stamps_too = numbers, stamps_too
        self._proven_hours = -1
        self.doubtful: str | None = None
        self.dial = Dial()

    def learn(self, cells: Iterable[str]) -> None:
        for parts in map(_parts, cells):
            if parts and parts[0] is not None and parts[2]:
                self._proven_hours = max(self._proven_hours, parts[0])

    def parse(self, cell: str) -> float:
        parts = _parts(cell)
        if parts is None:
            if ":" in cell:
                dates = (
                    ", or a date in every row, year first: 2025-03-01 09:17:55" if self._stamps_too else ""
                )
                raise BadCell(
                    f"is not a time since the start. Write seconds (1075), 17:55 or 00:17:55{dates}"
                )
            return self._numbers.parse(cell)
        hours, minutes, seconds = parts
        if self.dial.bare or (hours is not None and not self.dial.with_hours):
            self.dial = Dial(with_hours=hours is not None, bare=False)
        if hours is not None and not seconds:
            if hours > self._proven_hours + 1:
                raise BadCell(
                    f"is ambiguous: a spreadsheet turns {hours}:{minutes:02} (minutes and seconds) into "
                    f"hours like this. Write it in seconds: {60 * hours + minutes}, or "
                    f"{3600 * hours + 60 * minutes} if hours are meant"
                )
            if minutes and self._proven_hours < 0:
                self.doubtful = cell.strip()
        return 3600 * (hours or 0) + 60 * minutes + seconds
