"""MOTChallenge text: `frame, id, left, top, width, height, confidence, ...`, usually with no header."""

import numpy as np

from honeywalk.errors import InputError
from honeywalk.files.columns import read_columns
from honeywalk.files.header import Header
from honeywalk.files.ids import Ids
from honeywalk.tracks.formats._base import Options, Samples, TrackSource
from honeywalk.tracks.formats._headless import headless, whole

OPTIONS = {"min_likelihood"}
_LABELS = ["frame", "id", "bb_left", "bb_top", "bb_width", "bb_height", "conf"]


def _is_header(names: list[str]) -> bool:
    return set(_LABELS[:6]) <= set(names)


def recognises(source: TrackSource) -> bool:
    if source.headers(_is_header):
        return True
    found = headless(source, _LABELS, 7)
    if found is None:
        return False
    rows = found[1]
    plausible = rows.shape[1] in (9, 10) or (rows.shape[1] < 9 and not (np.abs(rows[:, 6]) > 1).any())
    return plausible and whole(rows[:, :2]) and bool(np.mean(rows[:, 4:6] > 0) > 0.5)


def _header(source: TrackSource) -> Header:
    if not source.headers(_is_header) and (found := headless(source, _LABELS, 6)):
        return found[0]
    return source.header(_is_header, _LABELS[:6])


def read(source: TrackSource, options: Options) -> Samples:
    if source.kind == "text" and not source.start.strip():
        empty = np.empty(0)
        return Samples(Ids.repeated([], 0), empty, empty, str, frame=empty, notes=["The file is empty."])
    header = _header(source)
    at = [header.index(name) for name in _LABELS[:6]]
    conf = header.find("conf", "confidence")
    table = read_columns(header, [*at, conf])
    frame, ids, left, top, width, height = (table.numbers.pop(i) for i in at)
    if len(ids) and (ids == -1).all():
        raise InputError(
            f"{source.path}: every id is -1, so these are detections, not tracks. Use the tracker's output."
        )
    with np.errstate(invalid="ignore", over="ignore"):
        x, y = left + width / 2, top + height / 2
    samples = Samples(Ids.of_numbers(ids), x, y, table.line, frame=frame, unit="px")
    samples.notes.append("Positions are the centres of the boxes.")
    samples.rejected["no_position"] = (width < 0) | (height < 0)
    samples.rejected["no_identity"] = ids == -1
    if conf is not None:
        scores = table.numbers.pop(conf)
        # In ground truth this column is a flag, and 0 means "ignore". Some trackers write 0 throughout.
        if (scores == 1).any() and np.isin(scores, (0, 1)).all():
            samples.rejected["ignored"] = scores == 0
        if options.min_likelihood is not None:
            samples.rejected["low_likelihood"] = (scores < options.min_likelihood) & (scores != -1)
    return samples
