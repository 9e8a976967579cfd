"""Fills in the generated parts of a page of the manual.

A page marks such a part with a line such as `<!-- generated: library theory -->`. The paragraph under that
line tells a reader of the bare file where to look, and is replaced as well.
"""

import re
from collections.abc import Callable, Mapping

MARK = re.compile(r"^<!-- generated: (\w+) ?(.*) -->\n(?:.+\n)*", re.M)

Writers = Mapping[str, Callable[[list[str]], str]]


def filled(page: str, writers: Writers) -> str:
    """`writers` has a function for each kind of mark, which is given the mark's other words."""

    def part(mark: re.Match[str]) -> str:
        return writers[mark[1]](mark[2].split()) + "\n" if mark[1] in writers else mark[0]

    return MARK.sub(part, page)
