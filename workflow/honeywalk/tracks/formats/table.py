"""Any table with a row for each sample: `ant, time_s or frame, x, y`, or other names through `columns`."""

from honeywalk.errors import InputError
from honeywalk.files.names import ID_NAMES, LENGTH_UNITS, TIME_NAMES, column_name
from honeywalk.tracks.formats._base import Options, Samples, TrackSource
from honeywalk.tracks.formats._long import read_long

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
    at = {key: header.labelled(given[key]) if key in given else header.find(*choices[key]) for key in choices}
    used = [i for i in at.values() if i is not None]
    if len(set(used)) < len(used):
        raise InputError(f"{source.path}: columns names one column twice ({given}). Give each its own.")
    unused = {name for i, name in enumerate(header.names) if name and i not in used}
    if at["ant"] is None and (
        unused & ID_NAMES - {"experiment"} if given or options.by_experiment else unused
    ):
        raise InputError(
            f"{header.grid.at(header.line)}: no column is named 'ant'. Say which holds the id, as in "
            f"`columns: {{ant: id}}`, or give `columns: {{x: {header.labels[used[-2]]}}}` for one animal."
        )
    assert at["x"] is not None and at["y"] is not None
    samples, _ = read_long(
        header, options, x=at["x"], y=at["y"], ant=at["ant"], time=at["time_s"], frame=at["frame"]
    )
    if at["ant"] is None and not options.by_experiment:
        samples.notes.append("No column names the ant, so all rows were read as one animal.")
    return samples
