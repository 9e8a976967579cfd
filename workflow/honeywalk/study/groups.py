"""The columns of experiments.csv that name a trial's group and colony.

A study may have had such columns for its own use, so nothing in them is ever an error.
"""

import re
import unicodedata
from collections import defaultdict
from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING

from honeywalk.errors import warn
from honeywalk.files.names import listed

if TYPE_CHECKING:
    from honeywalk.study.tables import Row

MOST_GROUPS = 8
# What programs write in an empty cell. "none" and "-" may well name a control, but not a colony.
_NO_GROUP = {"NA", "N/A", "n/a", "#N/A", "<NA>", "NaN", "nan"}
_NO_COLONY = _NO_GROUP | {"-", "?", "–", "—", "none", "None", "unknown", "Unknown"}
_MARK = r"""[.,;:!?_'"`‘’“”()]"""
_SLIPS = re.compile(rf"(?<!\d){_MARK}(?!\d)|{_MARK}+$|(?<=[^\W\d])[-_.](?=\w)")


def compared(groups: Iterable[str | None]) -> list[str]:
    """The names of the groups to compare, sorted. Empty if there are too few or too many."""
    names = sorted({group for group in groups if group})
    return names if 2 <= len(names) <= MOST_GROUPS else []


def unit_of(experiment: str, colony: str | None, word: str = "colony") -> str:
    """The independent unit that a trial belongs to: its colony if it has one, or else the trial itself.

    `word` is the setting `unit`.
    """
    return f"{word} {colony}" if colony else f"experiment {experiment}"


def read_groups(rows: "list[Row]") -> dict[int, str]:
    """Each row's group, by line, from the column `group` or else `treatment`."""
    group, treatment = (_labels(rows, column, _NO_GROUP) for column in ("group", "treatment"))
    column, labels = ("group", group) if group else ("treatment", treatment)
    if group and treatment and group != treatment:
        warn(
            f"{rows[0].place}: there are both group and treatment, and only group is used. To compare the "
            "treatments, rename the column group; to cross the two, write both names in it."
        )
    names = sorted(set(labels.values()))
    if len(names) == 1:
        warn(
            f"{rows[0].place}: the column {column} names only {listed(names)}, so nothing is compared. Name "
            "the other trials' group, or rename the column."
        )
    elif len(names) > MOST_GROUPS:
        warn(
            f"{rows[0].place}: the column {column} names {len(names)} groups, and {MOST_GROUPS} at most are "
            "compared, so none is. Merge some, or rename the column if it is your own."
        )
    elif names:
        _warn_of_blanks_and_typos(rows, column, labels, "are left out of the comparison of groups")
    return labels


def read_colonies(rows: "list[Row]", column: str = "colony") -> dict[int, str]:
    """Each row's colony, or whatever else the setting `unit` names, by line."""
    labels = _labels(rows, column, _NO_COLONY)
    if len(labels) == len(rows) > 1 and len(set(labels.values())) == 1:
        warn(
            f"{rows[0].place}: all trials are of one {column}, so intervals describe that {column} alone, "
            f"and groups cannot be tested. If the trials are independent, rename the column {column}."
        )
    elif labels:
        _warn_of_blanks_and_typos(rows, column, labels, f"each count as a {column} of their own")
    return labels


def _labels(rows: "list[Row]", column: str, blanks: set[str]) -> dict[int, str]:
    return {
        row.line: str(row.cells[column]) for row in rows if row.cells.get(column, "") not in {"", *blanks}
    }


def _warn_of_blanks_and_typos(rows: "list[Row]", column: str, labels: Mapping[int, str], fate: str) -> None:
    if blank := [row for row in rows if row.line not in labels]:
        names = listed([row.cells["experiment"] for row in blank])
        warn(f"{blank[0].place}: experiments with no {column} ({names}) {fate}. Fill in their {column}.")
    spellings: dict[str, dict[str, Row]] = defaultdict(dict)
    for row in rows:
        if label := labels.get(row.line):
            spellings[_bare(label)].setdefault(label, row)
    for alike in spellings.values():
        if len(alike) > 1:
            warn(
                f"{list(alike.values())[1].place}: in the column {column}, {listed(list(alike))} differ only "
                "in case, spaces, accents or punctuation, and are kept apart. If they are one, spell them "
                "alike."
            )


def _bare(label: str) -> str:
    """A label without what a slip of the hand adds.

    Marks that carry meaning stay: those between digits, as in 1.5 and 15, and signs, as in food+ and food-.
    """
    letters = unicodedata.normalize("NFKD", label.casefold())
    letters = "".join(char for char in letters if not "\u0300" <= char <= "\u036f" and not char.isspace())
    return _SLIPS.sub("", letters.replace("\u200b", "")) or label
