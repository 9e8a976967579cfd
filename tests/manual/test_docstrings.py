"""Everything public in the library is documented, and its examples are true."""

import dataclasses
import doctest
import inspect
import pkgutil
import pydoc
import re
from functools import cached_property

import pytest
from matplotlib import pyplot

import honeywalk as hw
from honeywalk.reference.docstrings import described, entries, sections
from honeywalk.reference.library import public
from honeywalk.reference.pages import MARK
from pages import spans, text_of

pytestmark = pytest.mark.xdist_group("docstrings")
PUBLIC = [member for members in public().values() for member in members]
CLASSES = [member for member in PUBLIC if inspect.isclass(member)]


def own_members(kind):
    """A method that overrides another needs no docstring, because `help` shows the inherited one."""
    inherited = {name for base in kind.__mro__[1:] for name in vars(base)}
    return {name: value for name, value in vars(kind).items() if name[0] != "_" and name not in inherited}


METHODS = [
    getattr(kind, name) for kind in CLASSES for name in own_members(kind) if callable(getattr(kind, name))
]
FUNCTIONS = [member for member in PUBLIC if member not in CLASSES] + METHODS


def name_of(member):
    return member.__qualname__


def parameters(function):
    stars = {inspect.Parameter.VAR_POSITIONAL: "*", inspect.Parameter.VAR_KEYWORD: "**"}
    found = inspect.signature(function).parameters.values()
    return [stars.get(each.kind, "") + each.name for each in found if each.name != "self"]


def test_the_exports_are_covered_with_their_methods_and_results():
    names = {*map(name_of, PUBLIC + METHODS)}
    assert {*hw.__all__, "Arena.cells", "Lattice.hops_from", "Race.pmf", "StreamSplitting"} <= names


@pytest.mark.parametrize("function", FUNCTIONS, ids=name_of)
def test_a_function_describes_its_parameters_and_its_result(function):
    assert sections(function)[""]
    assert described(function, "Parameters") == parameters(function)
    assert bool(entries(function, "Returns")) == (inspect.signature(function).return_annotation is not None)


@pytest.mark.parametrize("kind", CLASSES, ids=name_of)
def test_a_class_describes_its_attributes_and_shows_its_properties(kind):
    assert sections(kind)[""]
    listed = described(kind, "Parameters") + described(kind, "Attributes")
    if dataclasses.is_dataclass(kind):
        assert set(listed) <= {field.name for field in dataclasses.fields(kind)}
    if kind.__name__ in hw.__all__:
        assert set(listed) == {name for name in inspect.get_annotations(kind) if name[0] != "_"}
    for name, member in own_members(kind).items():
        if isinstance(member, property | cached_property):
            assert member.__doc__, name
            assert re.search(rf"\.{name}\b", sections(kind)["Examples"]), name


@pytest.mark.parametrize("member", PUBLIC + METHODS, ids=name_of)
def test_the_example_is_true(member, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    text, report = sections(member).get("Examples", ""), []
    example = doctest.DocTestParser().get_doctest(text, {"hw": hw}, name_of(member), None, 0)
    outcome = doctest.DocTestRunner(verbose=False).run(example, out=report.append)
    pyplot.close("all")
    assert outcome.attempted
    assert not outcome.failed, "".join(report)


def test_help_shows_the_docstring():
    shown = pydoc.render_doc(hw.capture, renderer=pydoc.plaintext)
    assert "rho : float" in shown and ">>> one = hw.capture(" in shown


def test_the_page_shows_every_group_once():
    marks = MARK.findall(text_of("docs/library.md"))
    assert sorted(group for _, groups in marks for group in groups.split()) == sorted(public())


def test_the_names_on_the_page_exist():
    prose = " ".join(spans(text_of("docs/library.md")))
    paths = re.findall(r"\b(?:hw|honeywalk)\.([\w.]+)", prose)
    assert len(paths) > 10
    assert all(pkgutil.resolve_name(f"honeywalk.{path}") for path in paths)
