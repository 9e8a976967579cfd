"""Packs long arrays into short text, which assets/unpack.js reads."""

import base64
import json
import zlib
from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

Packed = dict[str, str]
# What goes into the page as JSON.
Plain = dict[str, Any]


def ints(values: ArrayLike) -> Packed:
    """Compress whole numbers as their successive differences, in zigzag encoding.

    The lowest bytes of all numbers come first, then the next, so that the higher bytes form runs of zeros.
    """
    steps = np.diff(np.ravel(values).astype(np.int64), prepend=0).astype(np.int32)
    planes = ((steps << 1) ^ (steps >> 31)).astype("<i4").view(np.uint8).reshape(-1, 4).T
    return {"ints": _deflated(planes.tobytes(), zlib.Z_RLE)}


def floats(values: ArrayLike) -> Packed:
    return {"floats": _deflated(np.asarray(values, "<f8").tobytes())}


def texts(values: Sequence[str]) -> Packed:
    return {"texts": _deflated(json.dumps(list(values)).encode())}


def as_json(content: Any) -> str:
    """Write JSON that can stand inside the page.

    It is ASCII, so its length is its size in bytes. It has no "<", so no text can end its HTML element.
    """
    return json.dumps(content, separators=(",", ":"), allow_nan=False).replace("<", "\\u003c")


def _deflated(content: bytes, strategy: int = zlib.Z_DEFAULT_STRATEGY) -> str:
    deflater = zlib.compressobj(strategy=strategy)
    return base64.b64encode(deflater.compress(content) + deflater.flush()).decode()
