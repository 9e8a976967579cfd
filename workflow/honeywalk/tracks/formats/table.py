"""Any table with a row for each sample: `ant, time_s or frame, x, y`, or other names through `columns`."""

from honeywalk.errors import InputError
from honeywalk.files.header import Header
from honeywalk.files.names import LENGTH_UNITS, column_name
from honeywalk.tracks.formats._base import COLUMN_KEYS, Options, Samples, TrackSource
from honeywalk.tracks.formats._long import read_long

OPTIONS = {"columns"}
_ID_NAMES = {"id", "ant_id", "track", "track_id", "individual", "ind", "n_ind", "animal", "particle"}
_NAMES = {
    "ant": ["ant"],
    "time_s": ["time_s", "time_sec", "time_seconds"],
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
    given = {key: str(label) for key, label in (options.columns or {}).items() if label is not None}
    taken = set(map(column_name, given.values()))
    choices = {
        key: [column_name(given[key])] if key in given else [n for n in _NAMES[key] if n not in taken]
        for key in COLUMN_KEYS
    }
    wanted = [(choices[k] or [k])[0] for k in ("ant", "frame" if "frame" in given else "time_s", "x", "y")]
    header = source.header(lambda names: _is_header(names, choices), wanted)
    header.check_alignment()
    at = {key: _mapped(header, given[key]) if key in given else header.find(*choices[key]) for key in choices}
    used = [i for i in at.values() if i is not None]
    if len(set(used)) < len(used):
        raise InputError(f"{source.path}: columns names one column twice ({given}). Give each its own.")
    unused = {name for i, name in enumerate(header.names) if name and i not in used}
    if at["ant"] is None and (unused & _ID_NAMES if given else unused):
        raise InputError(
            f"{header.grid.at(header.line)}: no column is named 'ant'. Say which holds the id, as in "
            f"`columns: {{ant: id}}`, or give `columns: {{x: {header.labels[used[-2]]}}}` for one animal."
        )
    assert at["x"] is not None and at["y"] is not None
    samples, _ = read_long(
        header, options, x=at["x"], y=at["y"], ant=at["ant"], time=at["time_s"], frame=at["frame"]
    )
    if at["ant"] is None:
        samples.notes.append("No column names the ant, so all rows were read as one animal.")
    return samples


def _mapped(header: Header, label: str) -> int:
    """The exact spelling comes first, so that `x` and `X` can be told apart."""
    return header.labels.index(label) if header.labels.count(label) == 1 else header.index(column_name(label))
