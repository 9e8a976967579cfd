"""Normalises column names and ids, so that case, spacing and invisible characters do not matter."""

import re
import unicodedata

_INVISIBLE = str.maketrans("\xa0\u202f", "  ", "\ufeff\u200b\u200e\u200f")
LENGTH_UNITS = {"mm": "mm", "cm": "cm", "m": "m", "μm": "µm", "um": "µm", "inch": "in"}
LENGTH_UNITS |= dict.fromkeys(["px", "pixel", "pixels"], "px")
ID_NAMES = {"ant", "id", "ant_id", "track", "track_id", "individual", "ind", "n_ind", "animal", "particle"}
SECONDS = {"s", "sec", "secs", "second", "seconds"}
# Each spelling of a unit of time, with the name that the setting time_unit gives that unit.
TIME_UNITS = {
    spelling: spellings.split()[0]
    for spellings in (
        "s sec seconds secs second",
        "ms msec millis millisecond milliseconds",
        "us μs usec microsecond microseconds",
        "ns nanoseconds",
        "min mins minute minutes",
        "h hr hrs hour hours",
        "days",
    )
    for spelling in spellings.split()
}
SECONDS_NAMES = ("time_s", "time_sec", "time_seconds")
# The names by which a clock is found, in order of preference. Each states its unit.
TIME_NAMES = tuple(f"{stem}_{unit}" for stem in ("time", "t", "timestamp") for unit in TIME_UNITS)
ANIMALS = {"ant", "animal", "mouse", "rat", "fish", "fly", "bee", "worm", "subject", "participant", "object"}
LIKE_AN_ID = re.compile(rf"(^|_)({'|'.join(sorted(ID_NAMES | ANIMALS))}|identity|trackid|tracklet)($|_)")
LIKE_A_CLOCK = re.compile(r"(^|_)(t|s|ms|secs?|seconds|time|timestamp|frames?)($|_)")
_LIKE_A_PLACE = re.compile(r"(^|_)(c?[xy](\d+|mm|c|min|max)?|site|zone|node|junction|behaviou?r)($|_)")
_MOST_COLUMNS = 40


def clean_id(text: str) -> str:
    return unicodedata.normalize("NFC", text.translate(_INVISIBLE).strip())


def column_name(text: str) -> str:
    """Lower case with underscores, so that ` Time (s)` is `time_s`."""
    return re.sub(r"[\W_]+", "_", unicodedata.normalize("NFKC", text).casefold()).strip("_")


def listed(names: list[str], most: int = 12) -> str:
    """Names for a message, cut short where there are many."""
    shown = ", ".join(repr(name[:40]) for name in names[:most])
    return shown + (f" and {len(names) - most} more" if len(names) > most else "")


def listed_columns(labels: list[str]) -> str:
    """A header for a message. Of a very wide one, the columns that may hold ids, times or places are kept."""

    def rank(i: int) -> tuple[int, int]:
        name = column_name(labels[i])
        likely = any(like.search(name) for like in (LIKE_AN_ID, LIKE_A_CLOCK, _LIKE_A_PLACE))
        # Measures derived from a column, such as speed_x_smoothed, have longer names than it has.
        return (0, name.count("_")) if likely else (1, 0)

    filled = [i for i, label in enumerate(labels) if label]
    shown = sorted(sorted(filled, key=rank)[:_MOST_COLUMNS])
    more = f" and {len(filled) - len(shown)} more" if len(filled) > len(shown) else ""
    return ", ".join(repr(labels[i][:100]) for i in shown) + more
