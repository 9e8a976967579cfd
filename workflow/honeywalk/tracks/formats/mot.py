"""MOTChallenge text: `frame, id, left, top, width, height, confidence, ...`, usually with no header."""

import numpy as np

from honeywalk.arrays import FloatArray
from honeywalk.errors import InputError, warn
from honeywalk.files.columns import read_columns
from honeywalk.files.header import Header
from honeywalk.files.ids import Ids
from honeywalk.tracks.formats._base import Options, Samples, TrackSource, pass_over
from honeywalk.tracks.formats._boxes import Box, centres, describe, size_is_corner
from honeywalk.tracks.formats._long import headless, holds_numbers, whole

OPTIONS = {"min_likelihood", "boxes"}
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
    # Nine columns end in a class and a visibility (ground truth), or a class and a score (some of BoxMOT's).
    tail = [7, 8] if conf == 6 and len(header.names) == 9 else []
    tail = tail if all(holds_numbers(header, i) for i in tail) else []
    table = read_columns(header, [*at, conf, *tail], frame=at[0])
    frame, ids, left, top, width, height = (table.numbers.pop(i) for i in at)
    if len(ids) and options.untracked_ids is None and (ids == -1).all():
        raise InputError(
            f"{source.path}: every id is -1, so these are detections, not tracks. Use the tracker's output."
        )
    box = left, top, width, height
    layout = options.boxes or _layout(source, box)
    x, y, lost = centres(box, layout)
    samples = Samples(Ids.of_numbers(ids), x, y, table.line, frame=frame, unit="px")
    samples.notes.append(describe(layout))
    samples.rejected["no_position"] = lost
    samples.rejected["no_identity"] = (ids == -1) & (options.untracked_ids is None)
    scores = None if conf is None else table.numbers[conf]
    if scores is not None and len(scores) and np.isin(scores, (0, 1)).all():
        classes, ninth = (table.numbers[i] for i in tail) if tail else (None, None)
        ninth = ninth if ninth is not None and not ((ninth < 0) | (ninth > 1)).any() else None
        labelled = ninth is not None and classes is not None and bool((classes >= 1).all())
        _read_flags(source, samples, scores, labelled)
        scores = None if ninth is None or whole(ninth) else ninth
        if scores is not None and options.min_likelihood is not None:
            samples.notes.append("min_likelihood was applied to column 9, since column 7 holds no scores.")
    if options.min_likelihood and len(ids):
        if scores is None or (scores == -1).all():
            pass_over(source.path, samples.notes, "min_likelihood", "a file with no scores between 0 and 1")
        else:
            samples.rejected["low_likelihood"] = (scores < options.min_likelihood) & (scores != -1)
    return samples


def _layout(source: TrackSource, box: Box) -> str:
    """Scripts that write a detector's boxes in MOT's order often leave them as corners."""
    if not size_is_corner(box):
        return "corner_size"
    warn(
        f"{source.path}: the boxes hold two corners (x1, y1, x2, y2), where MOT has a corner, a width and a "
        "height: the second pair always lies just beyond the first. They were read as corners. Confirm that "
        "with `boxes: corners`, or give `boxes: corner_size` (in a study, under `tracks:`)."
    )
    return "corners"


def _read_flags(source: TrackSource, samples: Samples, flags: FloatArray, labelled: bool) -> None:
    """In ground truth 0 means "ignore". But a score that was saved as a whole number is 0 or 1 too.

    Ground truth shows in three ways, of which two must hold: it has classes and visibilities (`labelled`),
    it flags whole tracks, and it keeps at least half of its rows.
    """
    zero = flags == 0
    if zero.all() or not zero.any():
        return
    codes = samples.ants.codes
    whole_tracks = not np.isin(codes[~zero], codes[zero]).any()
    if sum((labelled, whole_tracks, bool(zero.mean() <= 0.5))) >= 2:
        samples.rejected["ignored"] = zero
    else:
        samples.notes.append(
            f"Column 7 is 0 in {zero.sum():,} of {len(zero):,} rows and 1 in the rest, like a score saved as "
            "a whole number. All were kept."
        )
        warn(f"{source.path}: {samples.notes[-1]} If 0 marks rows to ignore, remove them from the file.")
