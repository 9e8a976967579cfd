"""Checks on the times, counts and chances that users give."""

import reprlib
from collections.abc import Iterable
from numbers import Real
from typing import Any, TypeVar

import numpy as np
from numpy.typing import ArrayLike

from honeywalk.arrays import FloatArray, IntArray
from honeywalk.errors import InputError

# Leaves room in 64 bits to subtract a delay.
END_OF_TIME = 2**62
MAX_COUNT = 10**15

Member = TypeVar("Member")


def whole_times(times: ArrayLike) -> IntArray:
    """Times as integers. Those past END_OF_TIME are moved to it."""
    try:
        given = np.asarray(times)
        if given.dtype.kind == "O":
            given = np.asarray(np.clip(given, -END_OF_TIME, END_OF_TIME), dtype=object)
            given = np.array(given.tolist())
        numeric = given.dtype.kind in "iuf"
    except (TypeError, ValueError):
        numeric = False
    if not numeric:
        raise InputError("times must be numbers. Give whole numbers of steps, such as [0, 60, 600].")
    if given.dtype.kind == "f":
        broken = given[~np.isfinite(given) | (given != np.floor(given))]
        if broken.size:
            raise InputError(f"time {broken[0]} is not a whole number of steps. Give whole, finite times.")
    widest = given.astype({"i": np.int64, "u": np.uint64, "f": np.float64}[given.dtype.kind])
    return np.asarray(np.clip(widest, -END_OF_TIME, END_OF_TIME), dtype=np.int64)


def too_long() -> InputError:
    return InputError(
        f"the answer lies beyond {END_OF_TIME:.1e} steps, where time ends here. "
        "Ask about earlier times, raise rho or lower reset."
    )


def whole_number(value: Any, what: str) -> int:
    if (
        isinstance(value, bool)
        or not isinstance(value, Real)
        or not 0 <= float(value) <= MAX_COUNT
        or value % 1
    ):
        raise InputError(f"{what} is {value!r}. Give a whole number from 0 to {MAX_COUNT:.0e}.")
    return int(float(value))


def chance(value: Any, what: str) -> float:
    if not isinstance(value, Real) or not 0 <= float(value) <= 1:
        raise InputError(f"{what} is {value!r}. Give a probability from 0 to 1.")
    return float(value)


def rates(given: Any) -> FloatArray:
    """The mean number of departures at each step, as a new array."""
    remedy = (
        "Give the mean number of ants that leave in a step: one number, or a list with one for each step."
    )
    try:
        values = np.asarray(given)
        if values.dtype.kind == "O" and all(isinstance(value, Real) for value in values.flat):
            values = values.astype(float)
    except (TypeError, ValueError, OverflowError):
        raise InputError(f"rate is not a plain list of numbers. {remedy}") from None
    if values.size == 0:
        raise InputError(f"rate is empty. {remedy}")
    if values.dtype.kind not in "iuf":
        raise InputError(f"rate is {reprlib.repr(given)}, which is not made of numbers. {remedy}")
    if values.ndim > 1:
        raise InputError(f"rate has {values.ndim} dimensions, with shape {values.shape}. {remedy}")
    bad = np.flatnonzero(~((values >= 0) & (values <= np.float64(MAX_COUNT))))
    if bad.size:
        where = f"rate[{bad[0]}]" if values.ndim else "rate"
        raise InputError(
            f"{where} is {values.flat[bad[0]]}. Give a mean number of ants from 0 to {MAX_COUNT:.0e}."
        )
    return np.array(values, dtype=float, ndmin=1)


def groups_of(kind: type[Member], groups: Iterable[Any], made_by: str) -> list[tuple[Member, int]]:
    """The (member, count) pairs that hold at least one walker."""
    pairs = list(groups) if isinstance(groups, Iterable) else [groups]
    for pair in pairs:
        if not isinstance(pair, tuple | list) or len(pair) != 2 or not isinstance(pair[0], kind):
            raise InputError(f"{pair!r} is not a group. Give a list of pairs, such as [({made_by}(...), 5)].")
    counted = [(member, whole_number(count, "a group's count")) for member, count in pairs]
    if not any(count for _, count in counted):
        raise InputError("the colony has no walkers. Give at least one group a count of 1 or more.")
    return [(member, count) for member, count in counted if count]
