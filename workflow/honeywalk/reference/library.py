"""The functions and classes that users are meant to call, for the manual's page on the library."""

import inspect
import pkgutil
import re
from collections.abc import Iterable
from importlib import import_module
from typing import Any

OTHER_PATHS = ("honeywalk.results.read_table", "honeywalk.tracks.read.read_file")


def path_of(member: Any) -> str:
    return f"{member.__module__}.{member.__qualname__}"


def public() -> dict[str, list[Any]]:
    """Every public function and class, by group. An exported function's group is its package."""
    groups: dict[str, list[Any]] = {}
    package = import_module("honeywalk")
    exports = [getattr(package, name) for name in package.__all__]
    for export in exports:
        group = "classes" if inspect.isclass(export) else export.__module__.split(".")[1]
        groups.setdefault(group, []).append(export)
    others = [pkgutil.resolve_name(path) for path in OTHER_PATHS]
    met = {kind for member in (*exports, *others) for kind in _classes_behind(member)} - {*exports}
    return groups | {"other": others, "returned": sorted(met, key=lambda kind: kind.__name__)}


def _classes_behind(member: Any) -> list[type]:
    """Our own classes that a function returns, or that a class inherits from."""
    if inspect.isclass(member):
        found = member.__mro__[1:]
    else:
        names = re.findall(r"\w+", str(inspect.signature(member).return_annotation))
        found = tuple(member.__globals__.get(name) for name in names)
    return [kind for kind in found if inspect.isclass(kind) and kind.__module__.startswith("honeywalk.")]


def directives(groups: Iterable[str]) -> str:
    """The lines that make mkdocstrings show these groups."""
    members = public()
    return "\n\n".join(f"::: {path_of(member)}" for group in groups for member in members[group])
