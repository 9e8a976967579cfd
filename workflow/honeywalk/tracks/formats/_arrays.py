"""HDF5 and npz files, opened without unpickling and without trusting the sizes that they state."""

import math
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import numpy as np

from honeywalk.arrays import FloatArray
from honeywalk.errors import InputError
from honeywalk.files.names import clean_id
from honeywalk.files.source import readable
from honeywalk.tracks.formats._base import PICKLE_ADVICE, TrackSource


@contextmanager
def hdf5(source: TrackSource) -> Iterator[Any]:
    import h5py

    with readable(source.path, "HDF5"), source.seekable() as stream, h5py.File(stream, "r") as file:
        yield file


def hdf5_names(source: TrackSource) -> set[str]:
    """The names at the top of an HDF5 file, and none for any other kind."""
    if source.kind != "hdf5":
        return set()
    with hdf5(source) as file:
        return set(file)


def dataset(source: TrackSource, file: Any, name: str) -> Any:
    """A dataset that lies in this file and is within the size limit. Nothing is read yet."""
    import h5py

    found = file[name] if isinstance(file.get(name, getlink=True), h5py.HardLink) else None
    if not isinstance(found, h5py.Dataset) or found.is_virtual or found.external:
        raise InputError(f"{source.path}: holds no array named {name!r}. Check `format`, or export it again.")
    source.check_size(math.prod(found.shape) * max(found.dtype.itemsize, 8))
    # The HDF5 library can crash on such an array if it is damaged.
    if found.dtype.hasobject and not h5py.check_string_dtype(found.dtype):
        raise InputError(
            f"{source.path}: {name!r} holds neither numbers nor text. It is damaged, or a pickle, which "
            "could run code and is not opened. Export the tracks again, as .csv if need be."
        )
    storage = found.id.get_create_plist()
    if not all(h5py.h5z.filter_avail(storage.get_filter(i)[0]) for i in range(storage.get_nfilters())):
        raise InputError(
            f"{source.path}: {name!r} is compressed by a plug-in, such as blosc. Save the file again with "
            "zlib or no compression."
        )
    return found


def groups(file: Any) -> dict[str, Any]:
    """The groups at the top of a file, but no link, which could lead to another file."""
    import h5py

    members = {name: file[name] for name in file if isinstance(file.get(name, getlink=True), h5py.HardLink)}
    return {name: found for name, found in members.items() if isinstance(found, h5py.Group)}


def text(value: Any) -> str:
    """A stored name or attribute, which may be bytes, text or a number."""
    return clean_id(value.decode(errors="replace") if isinstance(value, bytes) else str(value))


def npz_names(source: TrackSource) -> list[str]:
    if source.kind != "npz":
        return []
    with readable(source.path, "npz"), source.seekable() as stream, zipfile.ZipFile(stream) as archive:
        return [name.removesuffix(".npy") for name in archive.namelist()]


def npz_series(source: TrackSource, names: list[str]) -> dict[str, FloatArray]:
    """The named arrays of an npz file, each flattened."""
    series = {}
    with readable(source.path, "npz"), source.seekable() as stream, zipfile.ZipFile(stream) as archive:
        for name in names:
            with archive.open(f"{name}.npy") as member:
                old = np.lib.format.read_magic(member) == (1, 0)
                read_header = (
                    np.lib.format.read_array_header_1_0 if old else np.lib.format.read_array_header_2_0
                )
                shape, _, dtype = read_header(member)
                if dtype.hasobject:
                    raise InputError(f"{source.path}: its array {name!r} is a Python pickle. {PICKLE_ADVICE}")
                source.check_size(math.prod(shape) * max(dtype.itemsize, 8))
                member.seek(0)
                series[name] = np.lib.format.read_array(member, allow_pickle=False).astype(float).ravel()
    return series


def stated_rate(value: Any) -> float | None:
    """A frame rate from a file's metadata, if it is a usable one."""
    try:
        rate = float(np.ravel(value)[0])
    except (TypeError, ValueError, IndexError, OverflowError):
        return None
    return rate if 0 < rate < math.inf else None
