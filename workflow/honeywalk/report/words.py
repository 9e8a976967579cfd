"""Numbers as a reader wants them."""

import math
from collections.abc import Iterable, Mapping
from typing import Any

from honeywalk.names import VARIANT, variant_name

MOST_LISTED = 8


def count(n: float, noun: str) -> str:
    return f"{n:,.0f} {noun}{'' if n == 1 else 's'}"


def listed(items: Iterable[str], word: str = "and") -> str:
    items = list(items)
    if len(items) > MOST_LISTED:
        items = [*items[: MOST_LISTED - 1], f"{len(items) - MOST_LISTED + 1} more"]
    return f" {word} ".join(filter(None, [", ".join(items[:-1]), *items[-1:]]))


def number(value: Any, spec: str = ".3g") -> str:
    if value is None or value != value:
        return "–"
    return {math.inf: "∞", -math.inf: "−∞"}.get(value) or format(value, spec).replace("-", "−")


def minutes(time_s: float | None) -> str:
    return number(None if time_s is None else time_s / 60, ",.1f" if (time_s or 0) >= 60 else ".2f")


def duration(time_s: float) -> str:
    if math.isinf(time_s):
        return "never"
    return f"{minutes(time_s)} min" if time_s >= 60 else f"{time_s:.3g} s"


def variant(row: Mapping[str, Any], side: str = "") -> str:
    return variant_name(*(row[f"{key}{side}"] for key in VARIANT))
