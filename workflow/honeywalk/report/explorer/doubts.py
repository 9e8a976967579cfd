"""The rows of doubts.csv that the page lists."""

import math
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

from honeywalk.plots.sources import Sources
from honeywalk.report.explorer import packing
from honeywalk.results import FORMULA_SIGNS
from honeywalk.tracks.qc.doubt import KINDS, Doubt

MOST_DOUBTS = 5000


@dataclass(frozen=True)
class Located:
    """`experiment` is a place in the list of those with tracks."""

    experiment: int
    doubt: Doubt


def read_doubts(sources: Sources, experiments: Sequence[str]) -> list[Located]:
    places = {name: place for place, name in enumerate(experiments)}
    found = []
    for row in sources.records("doubts"):
        name = row["experiment"] if row["experiment"] in places else _as_typed(row["experiment"])
        start_s, end_s = (math.nan if row[key] is None else row[key] for key in ("start_s", "end_s"))
        words = row["kind"], row["sign"] or "", row["remedy"] or "", _as_typed(row["ant"])
        doubt = Doubt(*words, start_s, end_s, mended=row["mended"] == "True", n_cases=int(row["n_cases"]))
        found.append(Located(places[name], doubt))
    return found


def chosen(doubts: Sequence[Located], most_bytes: int) -> list[Located]:
    """Those that fit, in order of experiment and time. A common kind cannot crowd out a rare one."""
    seen: Counter[tuple[int, str]] = Counter()
    turns = []
    for own in doubts:
        seen[own.experiment, own.doubt.kind] += 1
        turns.append(seen[own.experiment, own.doubt.kind])
    kept = [doubts[row] for row in sorted(range(len(doubts)), key=turns.__getitem__)[:MOST_DOUBTS]]
    while kept and len(packing.as_json(listed(kept))) > most_bytes:
        kept = kept[: len(kept) // 2]
    return sorted(kept, key=lambda own: (own.experiment, _known(own.doubt.start_s, -math.inf)))


def listed(doubts: Sequence[Located]) -> packing.Plain:
    """Words are given once, and each row names them by their place."""
    words: dict[str, int] = {}
    rows = []
    for own in doubts:
        doubt = own.doubt
        said = KINDS.get(doubt.kind, doubt.kind), doubt.sign, doubt.remedy, doubt.ant
        places = [words.setdefault(text, len(words)) for text in said]
        times = _known(doubt.start_s, None), _known(doubt.end_s, None)
        rows.append([own.experiment, *places, *times, doubt.mended, doubt.n_cases])
    return {"words": list(words), "rows": rows}


def _known(time_s: float, otherwise: float | None) -> float | None:
    return time_s if math.isfinite(time_s) else otherwise


def _as_typed(text: str) -> str:
    """Without the mark that keeps a spreadsheet from running it."""
    return text[1:] if text.startswith("'") and text[1:].startswith(FORMULA_SIGNS) else text
