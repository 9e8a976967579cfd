"""Finds the formats: every module in this folder whose name has no leading underscore."""

import pkgutil
from functools import cache
from importlib import import_module
from pathlib import Path
from types import ModuleType

from honeywalk.errors import InputError
from honeywalk.files.header import VisitColumns, explain_no_header
from honeywalk.files.names import column_name
from honeywalk.tracks.formats._base import PICKLE_ADVICE, Options, TrackSource


@cache
def formats() -> dict[str, ModuleType]:
    """The formats by name. The plain table comes last, as it asks the least of a file."""
    names = [m.name for m in pkgutil.iter_modules([str(Path(__file__).parent)]) if not m.name.startswith("_")]
    names.sort(key=lambda name: name == "table")
    return {name: import_module(f"honeywalk.tracks.formats.{name}") for name in names}


def knows_columns(module: ModuleType, options: Options) -> bool:
    """Whether `columns` only names what the format would read anyway."""
    given = {key: column_name(label) for key, label in options.labels.items()}
    return hasattr(module, "COLUMNS") and given.items() <= module.COLUMNS.items()


def choose(source: TrackSource, name: str, options: Options) -> str:
    """The name of the format in which to read a file."""
    if name not in ("auto", *formats()):
        raise InputError(f"format is {name!r}. Choose from auto, {', '.join(sorted(formats()))}.")
    if source.kind == "pickle" or (source.kind == "npy" and b"|O" in source.start[:256]):
        raise InputError(f"{source.path}: is a Python pickle. {PICKLE_ADVICE}")
    if name != "auto":
        return name
    if VisitColumns(options.labels).claims(source.grids):
        return "visits"
    if options.columns and source.grids:
        # The plain table would lose what such a format knows, such as ezTrack's first frame.
        knowing = (n for n, module in formats().items() if knows_columns(module, options))
        return next((n for n in knowing if formats()[n].recognises(source)), "table")
    for candidate, module in formats().items():
        if module.recognises(source):
            return candidate
    if not source.grids:
        raise InputError(f"{source.path}: this {source.kind} file is in no known format. Export it as .csv.")
    remedy = (
        f"Nor does the file look like {', '.join(n for n in formats() if n != 'table')}. Name its "
        "columns, as in `columns: {ant: id, frame: frame_no, x: pos_x, y: pos_y}`, or give its `format`. "
        "A table of visits needs ant and site."
    )
    raise explain_no_header(source, source.grids, ["ant", "time_s", "x", "y"], remedy)
