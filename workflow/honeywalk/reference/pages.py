"""Fills in the generated parts of a page of the manual, for the website and for `honeywalk init`.

A page marks such a part with a line such as `<!-- generated: tables forecasts -->`. The paragraph under that
line tells a reader of the bare file where to look, and is replaced as well.
"""

import re
from collections.abc import Callable, Iterable, Mapping

from honeywalk.reference.columns import describe_shared_columns, describe_tables
from honeywalk.reference.settings import describe_inputs, describe_settings

MARK = re.compile(r"^<!-- generated: (\w+) ?(.*) -->\n(?:.+\n)*", re.M)

# A function for each kind of mark, which is given the mark's other words.
Writers = Mapping[str, Callable[[Iterable[str]], str]]
# Only the website can show the library, so its marks have no writer here.
WRITERS: Writers = {
    "inputs": describe_inputs,
    "settings": describe_settings,
    "shared_columns": describe_shared_columns,
    "tables": describe_tables,
}


def filled(page: str, writers: Writers = WRITERS) -> str:
    def part(mark: re.Match[str]) -> str:
        return writers[mark[1]](mark[2].split()) + "\n" if mark[1] in writers else mark[0]

    return MARK.sub(part, page)
