"""Any table with a row for each frame, and an x and a y for each animal: anTraX's `BB_X, BB_Y, GP_X, ...`."""

import re

from honeywalk.files.columns import read_columns
from honeywalk.files.header import Header
from honeywalk.files.names import (
    ANIMALS,
    ID_NAMES,
    LENGTH_UNITS,
    TIME_NAMES,
    clean_id,
    column_name,
    listed,
)
from honeywalk.tracks.formats._base import Options, Samples, TrackSource
from honeywalk.tracks.formats._long import check_each_once, check_one_animal, find_clock, read_units
from honeywalk.tracks.formats._wide import FRAME_NAMES, rows_as_frames, stack

OPTIONS = {"columns"}
_UNIT = rf"(?:_(?:{'|'.join(LENGTH_UNITS)}))?"
_X_LAST, _X_FIRST = re.compile(rf"(.+)_x({_UNIT})"), re.compile(rf"x_(.+?)({_UNIT})")
# Kinovea names a point "Trajectory 1/0".
_NUMBERED_ANIMAL = re.compile(rf"({'|'.join(sorted(ANIMALS | ID_NAMES))}|trajectory)_?\d+(_0)?")


def points(names: list[str]) -> dict[str, tuple[str, str]]:
    """The names of each point's x and y, by the name of the point."""
    found = {}
    for name in names:
        if match := _X_LAST.fullmatch(name):
            found[match[1]] = name, f"{match[1]}_y{match[2]}"
        elif (match := _X_FIRST.fullmatch(name)) and match[1] not in LENGTH_UNITS:
            found[match[1]] = name, f"y{name[1:]}"
    return {point: pair for point, pair in found.items() if pair[1] in names}


def _named_point(options: Options) -> tuple[str, str] | None:
    given = options.labels
    return (
        (column_name(given.get("x", "x")), column_name(given.get("y", "y")))
        if given.keys() & {"x", "y"}
        else None
    )


def recognises(source: TrackSource) -> bool:
    """Points may as well be one animal's body parts, so their names must show them to be animals.

    One point that the user names is read here too, if the table has no clock to make it a plain table.
    """
    given, named = source.options.labels, _named_point(source.options)

    def is_header(names: list[str]) -> bool:
        if named:
            return set(named) <= set(names) and not {*TIME_NAMES, "frame"} & set(names)
        found = points(names)
        # anTraX gives each animal an orientation.
        are_animals = all(f"{point}_or" in names or _NUMBERED_ANIMAL.fullmatch(point) for point in found)
        return bool(found) and are_animals and not {"x", *ID_NAMES} & set(names)

    if "ant" in given or (named and given.keys() & {"time_s", "frame"}):
        return False
    return bool(source.headers(is_header))


def read(source: TrackSource, options: Options) -> Samples:
    if named := _named_point(options):
        header = source.header(lambda names: set(named) <= set(names), list(named))
        header.check_alignment()
        at = {"1": tuple(header.labelled(options.labels.get(axis, axis)) for axis in "xy")}
    else:
        header = source.header(lambda names: bool(points(names)), ["ant1_x", "ant1_y"])
        header.check_alignment()
        at = {
            _as_written(header, x, point): (header.index(x), header.index(y))
            for point, (x, y) in points(header.names).items()
        }
    check_one_animal(header, [i for i, name in enumerate(header.names) if name in ID_NAMES])
    xs, ys = zip(*at.values(), strict=True)
    time, frame = find_clock(header, options, FRAME_NAMES)
    check_each_once(header, options, [time, frame, *xs, *ys])
    unit, time_unit = read_units(header, xs[0], ys[0], time)
    table = read_columns(header, [*xs, *ys], clock=time, frame=frame)
    notes = [] if named else [f"Each of {listed(list(at))} was read as an animal."]
    time_s, frames = (None if i is None else table.numbers[i] for i in (time, frame))
    if time is None and frame is None:
        frames = rows_as_frames(table, notes)
    x, y = ([table.numbers.pop(i) for i in columns] for columns in (xs, ys))
    samples = stack(list(at), x, y, table.line, time_s=time_s, frame=frames)
    samples.unit, samples.time_unit, samples.dial, samples.notes = unit, time_unit, table.dial, notes
    return samples


def _as_written(header: Header, x: str, point: str) -> str:
    """A point's name with the letter case and the punctuation of the file."""
    pattern = r"[\W_]+".join(map(re.escape, point.split("_")))
    label = clean_id(header.labels[header.index(x)])
    found = re.search(pattern, label[1:] if x.startswith(f"x_{point}") else label, re.IGNORECASE)
    return found[0] if found else point
