"""Reads the lists of names in a numpydoc docstring, so that no tool for the website is needed."""

import inspect
import re
from dataclasses import dataclass

HEADING = re.compile(r"^(\w[\w ]*)\n-{3,}\n", re.M)
ENTRY = re.compile(r"^(\S.*)\n((?: .*\n)+)", re.M)


@dataclass(frozen=True)
class Entry:
    """One or more names that share a description."""

    names: tuple[str, ...]
    description: str


def sections(documented: object) -> dict[str, str]:
    """The text under each heading of an object's own docstring. The opening text has the key ""."""
    opening, *rest = HEADING.split(inspect.cleandoc(documented.__doc__ or "") + "\n")
    return {"": opening.strip(), **dict(zip(rest[::2], rest[1::2], strict=True))}


def entries(documented: object, heading: str) -> list[Entry]:
    """The entries under a heading such as Parameters or Attributes. A name with no description is none."""
    return [
        Entry(tuple(line.partition(" : ")[0].split(", ")), " ".join(description.split()))
        for line, description in ENTRY.findall(sections(documented).get(heading, ""))
    ]


def described(documented: object, heading: str) -> list[str]:
    return [name for entry in entries(documented, heading) for name in entry.names]
