"""TRex's export, one .npz or .csv for each animal."""

import re
from collections.abc import Iterable

import numpy as np

from honeywalk.arrays import FloatArray
from honeywalk.errors import InputError
from honeywalk.files.ids import Ids
from honeywalk.files.names import column_name
from honeywalk.tracks.formats._arrays import npz_names, npz_series, stated_rate
from honeywalk.tracks.formats._base import Options, Samples, TrackSource
from honeywalk.tracks.formats._long import read_long

# The centre of the body comes first. A bare X is the head, which swings about.
_POINTS = {"_wcentroid": "weighted centroid", "_centroid": "centroid", "_pcentroid": "posture centroid"}
_POINTS |= {"_head": "head", "": "head"}


def _point(names: Iterable[str]) -> tuple[str, str, str] | None:
    """The names of the best x and y, and what they are."""
    present = set(names)
    for suffix, meaning in _POINTS.items():
        for unit in ("_cm", "", "_px"):
            if {f"x{suffix}{unit}", f"y{suffix}{unit}"} <= present:
                return f"x{suffix}{unit}", f"y{suffix}{unit}", meaning
    return None


def _is_header(names: list[str]) -> bool:
    has_trex_names = any(re.search(r"_[wp]centroid|^midline_", name) for name in names) or {
        "missing",
        "x_cm",
    } <= set(names)
    return has_trex_names and "frame" in names and "ant" not in names and _point(names) is not None


def recognises(source: TrackSource) -> bool:
    return _point(map(column_name, npz_names(source))) is not None or bool(source.headers(_is_header))


def read(source: TrackSource, options: Options) -> Samples:
    reader = _read_npz if source.kind == "npz" else _read_table
    samples, missing = reader(source, options)
    if missing is not None:
        # With output_interpolate_positions, a frame in which the animal was missed still has numbers.
        samples.rejected["no_position"] = missing == 1
    samples.unit = samples.unit or "cm"
    if samples.unit == "cm":
        samples.notes.append("TRex's centimetres are right only if its cm_per_pixel was set.")
    return samples


def _id_from_name(source: TrackSource) -> str:
    found = re.search(r"_(?:id|fish)(\d+)\.", source.path.name)
    return found[1] if found else "0"


def _read_table(source: TrackSource, options: Options) -> tuple[Samples, FloatArray | None]:
    header = source.header(_is_header, ["frame", "x_wcentroid", "y_wcentroid"])
    point = _point(header.names)
    assert point is not None
    missing = header.find("missing")
    samples, table = read_long(
        header,
        options,
        x=header.index(point[0]),
        y=header.index(point[1]),
        time=header.find("time", "time_s"),
        frame=header.names.index("frame"),  # older versions write it twice
        also=(missing,),
    )
    samples.ants = Ids.repeated([_id_from_name(source)], len(table))
    samples.notes.append(f"Positions are those of the {point[2]}.")
    return samples, None if missing is None else table.numbers[missing]


def _read_npz(source: TrackSource, options: Options) -> tuple[Samples, FloatArray | None]:
    stored = {column_name(name): name for name in npz_names(source)}
    point = _point(stored)
    if point is None or not {"frame", "time"} & set(stored):
        raise InputError(
            f"{source.path}: lacks X and Y, or both frame and time. Use the files named like video_id0.npz, "
            "exported with those among TRex's output_fields."
        )
    per_frame = [name for name in (*point[:2], "frame", "time", "missing") if name in stored]
    wanted = per_frame + [name for name in ("id", "frame_rate", "cm_per_pixel") if name in stored]
    series = dict(zip(wanted, npz_series(source, [stored[name] for name in wanted]).values(), strict=True))
    if len({len(series[name]) for name in per_frame}) > 1:
        raise InputError(f"{source.path}: {', '.join(per_frame)} differ in length. Export the file again.")
    ids = np.unique(series.get("id", []))
    samples = Samples(
        Ids.repeated([f"{ids[0]:.0f}" if len(ids) == 1 else _id_from_name(source)], len(series[point[0]])),
        series[point[0]],
        series[point[1]],
        "sample {}".format,
        time_s=series.get("time"),
        frame=series.get("frame"),
        fps=stated_rate(series.get("frame_rate")),
        notes=[f"Positions are those of the {point[2]}."],
    )
    if stated_rate(series.get("cm_per_pixel")) == 1:
        samples.unit = "px"
        samples.notes.append("TRex's cm_per_pixel is 1, so its positions are pixels.")
    return samples, series.get("missing")
