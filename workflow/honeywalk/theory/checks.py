"""Checks on what users give to the theory's functions."""

import math
from numbers import Real
from typing import Any

from numpy.typing import ArrayLike

from honeywalk.arrays import IntArray
from honeywalk.errors import InputError
from honeywalk.passage.checks import whole_number, whole_times
from honeywalk.walk.walker import Walker


def times_up_to(times: ArrayLike, limit: int) -> IntArray:
    steps = whole_times(times)
    outside = steps[(steps < 0) | (steps > limit)]
    if outside.size:
        raise InputError(f"time {outside[0]} is out of range. Give whole times from 0 to {limit:,} steps.")
    return steps


def honeycomb_walker(walker: Any) -> Walker:
    if not isinstance(walker, Walker):
        raise InputError(f"{walker!r} does not walk on the honeycomb. Give hw.Walker(r=, l=, b=, c=).")
    return walker


def corridor_length(corridor_mm: Any) -> float:
    if not isinstance(corridor_mm, Real) or not 0 < float(corridor_mm) < math.inf:
        raise InputError(f"corridor_mm is {corridor_mm!r}. Give a length above 0.")
    return float(corridor_mm)


def at_least(least: int, value: Any, what: str) -> int:
    if not isinstance(value, Real) or value < least:
        raise InputError(f"{what} is {value!r}. Give a whole number of at least {least}.")
    return whole_number(value, what)
