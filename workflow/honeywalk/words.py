"""Numbers, times and lists as a reader wants them, for reports and messages."""

import math
from collections.abc import Iterable
from typing import Any

from honeywalk.clock import SECONDS, Clock

MOST_LISTED = 8


def listed(items: Iterable[str], word: str = "and") -> str:
    """As in "a, b and c". A long list ends with the number of items that it leaves out."""
    items = list(items)
    if len(items) > MOST_LISTED:
        items = [*items[: MOST_LISTED - 1], f"{len(items) - MOST_LISTED + 1} more"]
    return f" {word} ".join(filter(None, [", ".join(items[:-1]), *items[-1:]]))


def paragraphs(*parts: Iterable[str]) -> list[str]:
    """Each part's sentences as one paragraph. A part with none is left out."""
    return list(filter(None, (" ".join(part) for part in parts)))


def experiments_named(names: list[str]) -> str:
    return f"{'experiments' if len(names) > 1 else 'experiment'} {listed(names)}"


def is_missing(value: Any) -> bool:
    return value is None or value != value


def number(value: Any, spec: str = ".3g") -> str:
    if is_missing(value):
        return "–"
    return {math.inf: "∞", -math.inf: "−∞"}.get(value) or format(value, spec).replace("-", "−")


def minutes(time_s: float | None) -> str:
    return number(None if time_s is None else time_s / 60, ",.1f" if (time_s or 0) >= 60 else ".2f")


def moves(n: float | None) -> str:
    return number(n, ",.1f").removesuffix(".0")


def duration(time_s: float, clock: Clock = SECONDS) -> str:
    if math.isinf(time_s):
        return "never"
    if clock.in_moves:
        return f"{moves(time_s)} {'move' if time_s == 1 else 'moves'}"
    return f"{minutes(time_s)} min" if time_s >= 60 else f"{time_s:.3g} s"


def p_is(p: float) -> str:
    return "p < 0.0001" if p < 1e-4 else f"p = {p:.2g}"


def span(values: Iterable[float]) -> str:
    """As in "3 to 7", or "3" if all the values are equal."""
    low, *_, high = sorted([*values] * 2)
    return f"{low:g} to {high:g}" if high > low else f"{low:g}"


def colony_sizes(sizes: Iterable[float]) -> str:
    """As in "N = 1 to 3 or 7"."""
    runs: list[list[int]] = []
    for size in sorted(set(map(int, sizes))):
        if not runs or runs[-1][-1] != size - 1:
            runs.append([])
        runs[-1].append(size)
    parts = ([f"{run[0]} to {run[-1]}"] if len(run) > 2 else map(str, run) for run in runs)
    return "N = " + listed((size for part in parts for size in part), "or")


def capital(text: str) -> str:
    return text[:1].upper() + text[1:]


def sentence(text: str) -> str:
    return f"{capital(text)}."
