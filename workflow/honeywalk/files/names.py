"""Normalises column names and ids, so that case, spacing and invisible characters do not matter."""

import re
import unicodedata

_INVISIBLE = str.maketrans("\xa0\u202f", "  ", "\ufeff\u200b\u200e\u200f")
LENGTH_UNITS = {"mm": "mm", "cm": "cm", "m": "m", "μm": "µm", "um": "µm", "inch": "in"}
LENGTH_UNITS |= dict.fromkeys(["px", "pixel", "pixels"], "px")
TIME_NAMES = ("time_s", "time_sec", "time_seconds")
ID_NAMES = {"ant", "id", "ant_id", "track", "track_id", "individual", "ind", "n_ind", "animal", "particle"}
SECONDS = {"s", "sec", "secs", "second", "seconds"}


def clean_id(text: str) -> str:
    return unicodedata.normalize("NFC", text.translate(_INVISIBLE).strip())


def column_name(text: str) -> str:
    """Lower case with underscores, so that ` Time (s)` is `time_s`."""
    return re.sub(r"[\W_]+", "_", unicodedata.normalize("NFKC", text).casefold()).strip("_")


def listed(names: list[str], most: int = 12) -> str:
    """Names for a message, cut short where there are many."""
    shown = ", ".join(repr(name[:40]) for name in names[:most])
    return shown + (f" and {len(names) - most} more" if len(names) > most else "")
