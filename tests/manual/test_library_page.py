import dataclasses
import inspect
import pkgutil
import re

import pytest

import honeywalk as hw
from pages import spans, table_rows, text_of

FUNCTIONS, *SECTIONS = re.split(r"^### `(\w+)`$", text_of("docs/library.md"), flags=re.M)
CLASSES = dict(zip(SECTIONS[::2], SECTIONS[1::2], strict=True))


def listed(text):
    """Each name in the first column of a table, with its arguments if it is called."""
    calls = (span for row in table_rows(text.split("\n## Other")[0]) for span in spans(row[0]))
    return {call.split("(")[0]: re.findall(r"\w+", call)[1:] if "(" in call else None for call in calls}


def arguments(function):
    if not callable(function):
        return None
    found = inspect.signature(function).parameters.values()
    return [arg.name for arg in found if arg.name != "self" and arg.kind != arg.VAR_KEYWORD]


def members(kind):
    fields = [field.name for field in dataclasses.fields(kind)] if dataclasses.is_dataclass(kind) else []
    names = {*dir(kind), *fields, *inspect.get_annotations(kind)} - set(dir(Exception))
    return {name: arguments(getattr(kind, name, None)) for name in names if not name.startswith("_")}


def test_every_export_is_there_with_its_arguments():
    exports = {name: getattr(hw, name) for name in hw.__all__}
    assert set(CLASSES) == {name for name, export in exports.items() if inspect.isclass(export)}
    assert listed(FUNCTIONS) == {
        name: arguments(export) for name, export in exports.items() if name not in CLASSES
    }


@pytest.mark.parametrize("name", CLASSES)
def test_every_member_is_there_with_its_arguments(name):
    shared = CLASSES["Arena"].split("It shares these")[1] if name == "SquareLattice" else ""
    assert listed(shared + CLASSES[name]) == members(getattr(hw, name))


def test_the_other_import_paths_work():
    paths = [span for span in spans(SECTIONS[-1]) if span.startswith("honeywalk.")]
    assert len(paths) == 3
    assert all(map(pkgutil.resolve_name, paths))
