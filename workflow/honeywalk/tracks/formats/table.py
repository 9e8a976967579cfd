"""Any table with a row for each sample: `ant, time_s or frame, x, y`, or other names through `columns`."""

from honeywalk.files.names import ID_NAMES, LENGTH_UNITS, TIME_NAMES, column_name
from honeywalk.tracks.formats._base import Options, Samples, TrackSource
from honeywalk.tracks.formats._long import (
    check_each_once,
    check_one_animal,
    find_clock,
    find_column,
    read_long,
)

OPTIONS = {"columns"}
_NAMES = {
    "ant": ["ant"],
    "time_s": list(TIME_NAMES),
    "frame": ["frame"],
    **{axis: [axis, *(f"{axis}_{unit}" for unit in LENGTH_UNITS)] for axis in "xy"},
}


def _has(names: list[str], choices: dict[str, list[str]], key: str) -> bool:
    return any(name in names for name in choices[key])


def _is_header(names: list[str], choices: dict[str, list[str]] = _NAMES) -> bool:
    x, y, time, frame = (_has(names, choices, key) for key in ("x", "y", "time_s", "frame"))
    return x and y and (time or frame)


def recognises(source: TrackSource) -> bool:
    return bool(source.headers(_is_header))


def read(source: TrackSource, options: Options) -> Samples:
    given = options.labels
    taken = set(map(column_name, given.values()))
    choices = {
        key: [column_name(given[key])] if key in given else [n for n in _NAMES[key] if n not in taken]
        for key in _NAMES
    }
    wanted = [(choices[k] or [k])[0] for k in ("ant", "frame" if "frame" in given else "time_s", "x", "y")]
    header = source.header(lambda names: _is_header(names, choices), wanted)
    header.check_alignment()
    at = {key: find_column(header, options, key, _NAMES[key]) for key in ("ant", "x", "y")}
    at["time_s"], at["frame"] = find_clock(header, options, _NAMES["frame"])
    check_each_once(header, options, list(at.values()))
    if at["ant"] is None:
        unused = [i for i, name in enumerate(header.names) if name and i not in at.values()]
        if given or options.by_experiment:
            check_one_animal(header, [i for i in unused if header.names[i] in ID_NAMES])
        else:
            check_one_animal(header, unused, f"x: {header.labels[at['x'] or 0]}")
    assert at["x"] is not None and at["y"] is not None
    samples, _ = read_long(
        header, options, x=at["x"], y=at["y"], ant=at["ant"], time=at["time_s"], frame=at["frame"]
    )
    if at["ant"] is None and not options.by_experiment:
        samples.notes.append("No column names the ant, so all rows were read as one animal.")
    return samples
