"""AnimalTA's coordinates: wide (`Frame;Time;X_Arena0_Ind0;...`) or long (`Frame;Time;Arena;Ind;X;Y`)."""

import re

import pyarrow.compute as pc

from honeywalk.files.columns import read_columns
from honeywalk.files.header import Header
from honeywalk.files.ids import Ids
from honeywalk.files.names import clean_id
from honeywalk.tracks.formats._base import Options, Samples, TrackSource
from honeywalk.tracks.formats._long import read_long
from honeywalk.tracks.formats._wide import stack

_WIDE = re.compile(r"([xy])_(arena\d+_.+)")
_LONG = ["frame", "arena", "ind", "x", "y"]
_LOST = -1000


def _is_header(names: list[str]) -> bool:
    return set(_LONG) <= set(names) or ("frame" in names and any(map(_WIDE.fullmatch, names)))


def recognises(source: TrackSource) -> bool:
    return bool(source.headers(_is_header))


def read(source: TrackSource, options: Options) -> Samples:
    header = source.header(_is_header, _LONG)
    header.check_alignment()
    samples = _read_long(header, options) if "ind" in header.names else _read_wide(header)
    samples.rejected["no_position"] = (samples.x == _LOST) & (samples.y == _LOST)
    return samples


def _read_long(header: Header, options: Options) -> Samples:
    frame, arena, ant, x, y = map(header.index, _LONG)
    time = header.find("time", "time_s")
    samples, table = read_long(header, options, x=x, y=y, ant=ant, time=time, frame=frame, also=(arena,))
    # Each arena numbers its animals from 0, and correcting a track rewrites 0 as Ind0.
    own = Ids(
        samples.ants.codes,
        pc.replace_substring_regex(samples.ants.names, r"^(?:Ind)?(\d+)(?:[.,]0+)?$", r"Ind\1"),
    )
    samples.ants = own.within(Ids.of_numbers(table.numbers[arena]), "Arena{}_{}")
    samples.unit = "px"
    return samples


def _read_wide(header: Header) -> Samples:
    animals = list(dict.fromkeys(match[2] for match in map(_WIDE.fullmatch, header.names) if match))
    xs, ys = ([header.index(f"{axis}_{animal}") for animal in animals] for axis in "xy")
    frame, time = header.index("frame"), header.find("time", "time_s")
    table = read_columns(header, [frame, *xs, *ys], clock=time)
    values = table.numbers
    return stack(
        [_name(header.labels[i]) for i in xs],
        [values[i] for i in xs],
        [values[i] for i in ys],
        table.line,
        time_s=None if time is None else values[time],
        frame=values[frame],
    )


def _name(label: str) -> str:
    """`Arena0_Ind0` in any letter case, or the name that the user gave the animal."""
    name = re.sub(r"(?i)^x\W?_?arena(\d+)[\W_]", r"Arena\1_", clean_id(label))
    return re.sub(r"(?i)_(?:ind)+(\d+)$", r"_Ind\1", name)
