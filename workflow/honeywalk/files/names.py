"""Column names and ids, with the differences that nobody means removed."""

import re
import unicodedata

_INVISIBLE = dict.fromkeys(map(ord, "\ufeff\u200b\u200e\u200f"))


def clean_id(text: str) -> str:
    return unicodedata.normalize("NFC", text.translate(_INVISIBLE).strip())


def column_name(text: str) -> str:
    """Lower case with underscores, so that ` Time (s)` is `time_s`."""
    return re.sub(r"[\W_]+", "_", unicodedata.normalize("NFKC", text).casefold()).strip("_")


def listed(names: list[str], most: int = 12) -> str:
    """Names for a message, cut short where there are many."""
    shown = ", ".join(repr(name[:40]) for name in names[:most])
    return shown + (f" and {len(names) - most} more" if len(names) > most else "")
