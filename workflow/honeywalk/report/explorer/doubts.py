"""The rows of doubts.csv that the page lists."""

import math
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

from honeywalk.model.study_results import StudyResults
from honeywalk.report.explorer import packing
from honeywalk.tracks.qc.doubt import KINDS, Doubt

MOST_DOUBTS = 5000


@dataclass(frozen=True)
class Located:
    """A doubt, with the index of its experiment among those that have tracks."""

    experiment: int
    doubt: Doubt


def read_doubts(results: StudyResults, experiments: Sequence[str]) -> list[Located]:
    places = {name: place for place, name in enumerate(experiments)}
    found = []
    for row in results.doubts:
        words = row.kind, row.sign, row.remedy, row.ant
        doubt = Doubt(*words, row.start_s, row.end_s, mended=row.mended, n_cases=row.n_cases)
        found.append(Located(places[row.experiment], doubt))
    return found


def chosen(doubts: Sequence[Located], most_bytes: int) -> list[Located]:
    """Choose the doubts that fit in `most_bytes`, and sort them by experiment and time.

    The kinds take turns, so that a common kind cannot crowd out a rare one.
    """
    seen: Counter[tuple[int, str]] = Counter()
    turns = []
    for located in doubts:
        seen[located.experiment, located.doubt.kind] += 1
        turns.append(seen[located.experiment, located.doubt.kind])
    kept = [doubts[row] for row in sorted(range(len(doubts)), key=turns.__getitem__)[:MOST_DOUBTS]]
    while kept and len(packing.as_json(listed(kept))) > most_bytes:
        kept = kept[: len(kept) // 2]
    return sorted(kept, key=lambda located: (located.experiment, _known(located.doubt.start_s, -math.inf)))


def listed(doubts: Sequence[Located]) -> packing.Plain:
    """Pack the doubts for the page. Each text is stored once, and rows refer to it by its index."""
    words: dict[str, int] = {}
    rows = []
    for located in doubts:
        doubt = located.doubt
        said = KINDS.get(doubt.kind, doubt.kind), doubt.sign, doubt.remedy, doubt.ant
        places = [words.setdefault(text, len(words)) for text in said]
        times = _known(doubt.start_s, None), _known(doubt.end_s, None)
        rows.append([located.experiment, *places, *times, doubt.mended, doubt.n_cases])
    return {"words": list(words), "rows": rows}


def _known(time_s: float, otherwise: float | None) -> float | None:
    return time_s if math.isfinite(time_s) else otherwise
