"""AnimalTA's coordinates, wide (`Frame;Time;X_Arena0_Ind0;...`) or long (`Frame;Time;Arena;Ind;X;Y`), and its
detailed data (`Time;X;Y;Distance;Speed;Moving`), which have a file for each animal."""

import re
from collections import Counter

import numpy as np
import pyarrow.compute as pc

from honeywalk.errors import InputError
from honeywalk.files.columns import read_columns
from honeywalk.files.header import Header
from honeywalk.files.ids import Ids
from honeywalk.files.names import ID_NAMES, clean_id
from honeywalk.tracks.formats._base import Options, Samples, TrackSource, pass_over
from honeywalk.tracks.formats._long import read_long
from honeywalk.tracks.formats._pose import Part, choose_parts, describe, position
from honeywalk.tracks.formats._wide import stack

OPTIONS = {"bodypart"}
_WIDE = re.compile(r"([xy])_(arena\d+_.+)")
_PART = re.compile(r"(arena\d+_.+)_(head|tail|part\d+)")
_LONG = ["frame", "arena", "ind", "x", "y"]
_DETAILED = {"time", "x", "y", "moving"}
_LOST = -1000


def _is_header(names: list[str]) -> bool:
    wide = "frame" in names and any(map(_WIDE.fullmatch, names))
    return wide or set(names) >= set(_LONG) or (set(names) >= _DETAILED and not ID_NAMES & set(names))


def recognises(source: TrackSource) -> bool:
    return bool(source.headers(_is_header))


def read(source: TrackSource, options: Options) -> Samples:
    header = source.header(_is_header, _LONG)
    header.check_alignment()
    if "x" not in header.names:
        return _read_wide(source, header, options)
    samples = (
        _read_long(header, options) if "ind" in header.names else _read_detailed(source, header, options)
    )
    samples.rejected["no_position"] = (samples.x == _LOST) & (samples.y == _LOST)
    if options.bodypart is not None:
        pass_over(source.path, samples.notes, "bodypart", "a file with no body parts")
    return samples


def _read_long(header: Header, options: Options) -> Samples:
    frame, arena, ant, x, y = map(header.index, _LONG)
    time = header.find("time", "time_s")
    samples, table = read_long(header, options, x=x, y=y, ant=ant, time=time, frame=frame, also=(arena,))
    # Each arena numbers its animals from 0, and correcting a track rewrites 0 as Ind0.
    animal_ids = Ids(
        samples.ants.codes,
        pc.replace_substring_regex(samples.ants.names, r"^(?:Ind)?(\d+)(?:[.,]0+)?$", r"Ind\1"),
    )
    samples.ants = animal_ids.within(Ids.of_numbers(table.numbers[arena]), "Arena{}_{}")
    samples.unit = "px"
    return samples


def _read_detailed(source: TrackSource, header: Header, options: Options) -> Samples:
    x, y, time = map(header.index, ("x", "y", "time"))
    samples, table = read_long(header, options, x=x, y=y, time=time, frame=header.find("frame"))
    if named := re.search(r"Arena_?(\d+)_?(Ind\d+)\.", source.path.name):
        samples.ants = Ids.repeated([f"Arena{named[1]}_{named[2]}"], len(table))
    samples.notes.append("Detailed data are of one animal, and do not state their unit of length.")
    return samples


def _read_wide(source: TrackSource, header: Header, options: Options) -> Samples:
    animals = _points(header)
    parts = [part for animal in animals.values() for part in animal if part]
    chosen = choose_parts(source.path, parts, options) if parts else []
    # Only an animal alone in its arena gets a head and a tail. The others keep their one point.
    wanted = [
        [point for part, point in animal.items() if part in ("", *chosen)] for animal in animals.values()
    ]
    if not all(wanted):
        raise InputError(f"{source.path}: not every animal has the bodypart {chosen[0]!r}. Leave it out.")
    at = {point: [header.index(f"{axis}_{point}") for axis in "xy"] for animal in wanted for point in animal}
    frame, time = header.index("frame"), header.find("time", "time_s")
    table = read_columns(header, [i for pair in at.values() for i in pair], clock=time, frame=frame)
    values = table.numbers

    def part(point: str) -> Part:
        x, y = (values.pop(i) for i in at[point])
        return np.where((x == _LOST) & (y == _LOST), np.nan, x), y, None

    found = [position(map(part, animal), options) for animal in wanted]
    samples = stack(
        [_name(header, animal) for animal in animals.values()],
        [pose.x for pose in found],
        [pose.y for pose in found],
        table.line,
        time_s=None if time is None else values[time],
        frame=values[frame],
    )
    samples.dial = table.dial
    if chosen:
        samples.notes.append(describe(chosen))
    elif options.bodypart is not None:
        pass_over(source.path, samples.notes, "bodypart", "a file with no body parts")
    return samples


def _points(header: Header) -> dict[str, dict[str, str]]:
    """Each animal's points by body part, which is blank for a whole animal."""
    points = list(dict.fromkeys(match[2] for match in map(_WIDE.fullmatch, header.names) if match))
    matches = [_PART.fullmatch(point) for point in points]
    # One Big_Head with no Big_Tail is a name that the user gave.
    n_parts = Counter(match[1] for match in matches if match)
    animals: dict[str, dict[str, str]] = {}
    for point, match in zip(points, matches, strict=True):
        animal, part = match.groups() if match and n_parts[match[1]] > 1 else (point, "")
        animals.setdefault(animal, {})[part] = point
    return animals


def _name(header: Header, points: dict[str, str]) -> str:
    """`Arena0_Ind0` in any letter case, or the name that the user gave the animal."""
    part, point = next(iter(points.items()))
    label = clean_id(header.labels[header.index(f"x_{point}")])
    name = re.sub(r"(?i)^x\W?_?arena(\d+)[\W_]", r"Arena\1_", label)
    name = re.sub(rf"(?i)[\W_]+{part}$", "", name) if part else name
    return re.sub(r"(?i)_(?:ind)+(\d+)$", r"_Ind\1", name)
