"""The netCDF that the library movement saves: `position` by time, space, keypoint and individual."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from honeywalk.arrays import FloatArray
from honeywalk.errors import InputError
from honeywalk.files.names import LENGTH_UNITS, listed
from honeywalk.files.source import readable
from honeywalk.tracks.formats._arrays import dataset, hdf5, hdf5_names, stated_rate, text
from honeywalk.tracks.formats._base import Options, Samples, TrackSource
from honeywalk.tracks.formats._pose import (
    DEEPLABCUT,
    SLEAP,
    Part,
    choose_parts,
    end_to_end,
    moving_parts,
    position,
    require_likelihoods,
    thinned,
    unpadded,
    with_pose,
)
from honeywalk.tracks.formats._wide import stack

OPTIONS = {"bodypart", "min_likelihood"}
_AXES = ["individual", "keypoint", "space", "time"]
_NAMES = ["position", "confidence", *_AXES, "individuals", "keypoints"]


@dataclass(frozen=True)
class Variable:
    axes: list[str]
    values: Any
    facts: Mapping[str, Any]

    def numbers(self) -> FloatArray:
        """The values, unpacked if they were stored as scaled integers, with NaN for those missing."""
        numbers = np.array(self.values, float)
        for mark in ("_FillValue", "missing_value"):
            numbers[np.isin(self.values, self.facts.get(mark, []))] = np.nan
        numbers *= np.ravel(self.facts.get("scale_factor", 1))[0]
        numbers += np.ravel(self.facts.get("add_offset", 0))[0]
        return numbers

    def texts(self) -> list[str]:
        values = np.atleast_1d(self.values)
        # Version 3 has no text, so it gives the letters an axis of their own.
        if self.axes and self.axes[-1].startswith("string"):
            return [text(b"".join(row)) for row in values.reshape(-1, values.shape[-1])]
        return list(map(text, values))


def recognises(source: TrackSource) -> bool:
    return source.kind == "netcdf" or hdf5_names(source) >= {"position", "time", "space"}


def read(source: TrackSource, options: Options) -> Samples:
    stored, facts = read_variables(source, _NAMES) if source.kind in ("netcdf", "hdf5") else ({}, {})
    found = {_singular(name): replace(v, axes=list(map(_singular, v.axes))) for name, v in stored.items()}
    axes = set(found["position"].axes) if "position" in found else set()
    if not {"time", "space"} <= axes <= set(_AXES) or not {"time", "space"} <= set(found):
        raise InputError(
            f"{source.path}: has no `position` by time and space, with at most keypoints and individuals "
            "beside them. Check `format`, or save one video's dataset from movement with ds.to_netcdf."
        )
    with readable(source.path, "a dataset of movement"):
        return _samples(source, found, {**found["position"].facts, **facts}, options)


def _samples(
    source: TrackSource, found: dict[str, Variable], facts: dict[str, Any], options: Options
) -> Samples:
    space = found["space"].texts()
    if sorted(space) != ["x", "y"]:
        raise InputError(
            f"{source.path}: space has the axes {listed(space)}. Save ds.sel(space=['x', 'y']) instead."
        )
    xy = _ordered(found["position"])
    animals, keypoints = (
        _names(found, axis, count) for axis, count in zip(_AXES[:2], xy.shape, strict=False)
    )
    scores = None
    if "confidence" in found:
        scores = np.broadcast_to(_ordered(found["confidence"]), (*xy.shape[:2], 1, xy.shape[3]))
    require_likelihoods(source.path, scores is not None and bool(np.isfinite(scores).any()), options)
    parts = choose_parts(source.path, keypoints, options)
    tracker = {t.name: t for t in (DEEPLABCUT, SLEAP)}.get(text(facts.get("source_software")))

    def part(animal: int, name: str) -> Part:
        i = keypoints.index(name)
        x, y = (xy[animal, i, space.index(axis)] for axis in "xy")
        point = x, y, None if scores is None else scores[animal, i, 0]
        return unpadded(point) if tracker is DEEPLABCUT else point

    # DeepLabCut's landmarks come through as an individual of this name.
    kept = [
        i for i, name in enumerate(animals) if (name, tracker) != ("single", DEEPLABCUT) or len(animals) == 1
    ]
    parts = moving_parts(
        source.path, {name: [thinned(part(i, name)) for i in kept] for name in parts}, tracker
    )
    poses = [position((part(i, name) for name in parts), options, tracker) for i in kept]
    time_s, frame = _clock(source, found["time"], facts)
    if len(found["time"].values) != xy.shape[3]:
        raise ValueError("time and position differ in length")
    x, y = [pose.x for pose in poses], [pose.y for pose in poses]
    samples = stack([animals[i] for i in kept], x, y, "time index {}".format, time_s=time_s, frame=frame)
    samples.fps = stated_rate(facts.get("fps"))
    # Its loaders state no unit, and most trackers' is the pixel, but not every one's.
    samples.unit = LENGTH_UNITS.get(text(facts.get("space_unit")))
    if len(kept) < len(animals):
        samples.notes.append("The unique body parts, under 'single', are no animal and were passed over.")
    return with_pose(samples, end_to_end(poses), parts, tracker)


def _singular(name: str) -> str:
    return name.removesuffix("s") if name in ("individuals", "keypoints") else name


def _ordered(variable: Variable) -> FloatArray:
    """The numbers on all four axes, of which those that the variable lacks have length 1."""
    axes = variable.axes + [axis for axis in _AXES if axis not in variable.axes]
    numbers = variable.numbers()
    return numbers.reshape(numbers.shape + (1,) * (len(axes) - numbers.ndim)).transpose(
        list(map(axes.index, _AXES))
    )


def _names(found: dict[str, Variable], axis: str, count: int) -> list[str]:
    names = found[axis].texts() if axis in found else []
    if len(set(names)) == len(names) == count:
        return names
    return ["centre"] if (axis, count) == ("keypoint", 1) else [str(i + 1) for i in range(count)]


def _clock(
    source: TrackSource, time: Variable, facts: dict[str, Any]
) -> tuple[FloatArray | None, FloatArray | None]:
    """Seconds and frames. Frames are recovered from seconds too, so that fps can correct a wrong rate."""
    values, rate = time.numbers(), stated_rate(facts.get("fps"))
    # Many of xarray's operations lose the attributes. movement's frames are integers and its seconds are not.
    by_type = "frames" if time.values.dtype.kind in "iu" else "seconds"
    unit = text(time.facts.get("units", facts.get("time_unit", by_type)))
    if unit == "frames":
        return None, values
    if unit != "seconds":
        raise InputError(
            f"{source.path}: time is in {unit!r}. Save it in seconds or frames, as movement gives it."
        )
    frame = values * (rate or np.nan)
    return values, np.round(frame) if np.allclose(frame, np.round(frame), rtol=0, atol=0.01) else None


def read_variables(source: TrackSource, names: Sequence[str]) -> tuple[dict[str, Variable], dict[str, Any]]:
    """Reads those named variables that a netCDF file (version 3 or 4) has, and the file's attributes."""
    if source.kind == "hdf5":
        with hdf5(source) as file:
            stored = {name: dataset(source, file, name) for name in names if name in file}
            # An axis with no values of its own is stored as an array of zeros that says so in its NAME.
            real = {
                n: s for n, s in stored.items() if "not a netCDF variable" not in text(s.attrs.get("NAME"))
            }
            return {n: Variable(_axes(n, s), s[()], dict(s.attrs)) for n, s in real.items()}, dict(file.attrs)
    from scipy.io import netcdf_file

    with (
        readable(source.path, "netCDF"),
        source.seekable() as stream,
        netcdf_file(stream, mmap=False) as file,
    ):
        found = {name: file.variables[name] for name in names if name in file.variables}
        variables = {n: Variable(list(v.dimensions), v.data, v._attributes) for n, v in found.items()}
        return variables, dict(file._attributes)


def _axes(name: str, stored: Any) -> list[str]:
    return [axis[0].name.rpartition("/")[2] if len(axis) else name for axis in stored.dims]
