"""Ultralytics YOLO's label files: one for each frame, with rows `class x y width height [score] [id]`."""

from array import array
from collections.abc import Sequence
from pathlib import Path

import numpy as np

from honeywalk.arrays import FloatArray, IntArray
from honeywalk.errors import InputError, warn
from honeywalk.files.frame_files import holds_labels, video_and_frame, whole_video
from honeywalk.files.ids import Ids
from honeywalk.files.source import readable
from honeywalk.tracks.formats._base import Options, Samples, TrackSource, pass_over
from honeywalk.tracks.formats._long import whole

OPTIONS = {"min_likelihood", "picture_px"}
_BOX_FIELDS, _MOST_FIELDS = 5, 7


def recognises(source: TrackSource) -> bool:
    return source.kind == "text" and holds_labels(source.start)


def read(source: TrackSource, options: Options) -> Samples:
    files = source.frame_files or whole_video(source.path)
    named = [found for found in map(video_and_frame, files) if found]
    if len(named) < len(files):
        raise InputError(
            f"{source.path}: a label file's name must end in its frame, as in video_17.txt. Use the folder "
            "labels as YOLO wrote it."
        )
    rows, file, line = _read_rows(source, files)
    frame = np.array([number for _, number in named], float)[file]
    ids, scores = _ids_and_scores(source, rows, frame)
    width, height = options.picture_px or (1, 1)
    samples = Samples(
        Ids.of_numbers(ids),
        rows[:, 1] * width,
        rows[:, 2] * height,
        lambda i: f"{files[file[i]].name} line {line[i]}",
        frame=frame,
        unit="px" if options.picture_px else None,
        rejected={"no_identity": np.isnan(ids)},
    )
    samples.notes.append(
        f"The label files from {files[0].name} to {files[-1].name} were read as one video. Positions are the "
        "centres of the boxes."
    )
    if not options.picture_px:
        samples.notes.append("Positions are fractions of the picture's width and of its height.")
        warn(
            f"{source.path}: {samples.notes[-1]} Unless the picture is square, x and y then differ in scale. "
            "To get pixels, give its size, as in `picture_px: [1920, 1080]` (in a study, under `tracks:`)."
        )
    if len(classes := np.unique(rows[:, 0])) > 1:
        samples.notes.append(f"The boxes are of {len(classes)} classes, and all were read as animals.")
        warn(f"{source.path}: {samples.notes[-1]} If some are not, track again with YOLO's `classes`.")
    if options.min_likelihood and scores is None:
        pass_over(source.path, samples.notes, "min_likelihood", "labels with no scores")
    elif options.min_likelihood and scores is not None:
        samples.rejected["low_likelihood"] = scores < options.min_likelihood
    return samples


def _read_rows(source: TrackSource, files: Sequence[Path]) -> tuple[FloatArray, IntArray, IntArray]:
    """Every row, padded with NaN, with its file's place among `files` and its line."""
    values, places, n_bytes = array("d"), array("q"), 0
    padding = [np.nan] * (_MOST_FIELDS - _BOX_FIELDS)
    for i, path in enumerate(files):
        with readable(path, "a file"):
            source.check_size(n_bytes := n_bytes + path.stat().st_size, " with the other frames")
            lines = path.read_bytes().removeprefix(b"\xef\xbb\xbf").splitlines()
        for number, line in enumerate(lines, 1):
            if not (fields := line.split()):
                continue
            try:
                if not _BOX_FIELDS <= len(fields) <= _MOST_FIELDS:
                    raise ValueError
                values.extend([*map(float, fields), *padding][:_MOST_FIELDS])
            except ValueError:
                raise InputError(
                    f"{path}, line {number}: is not a box, which has {_BOX_FIELDS} to {_MOST_FIELDS} "
                    "numbers: "
                    "class, x, y, width, height, and perhaps a score and an id. Mend the line. Outlines, "
                    "poses and turned boxes are not read: save their centres as a table frame, ant, x, y."
                ) from None
            places.extend((i, number))
    file, line_numbers = np.array(places, np.int64).reshape(-1, 2).T
    return np.array(values, float).reshape(-1, _MOST_FIELDS), file, line_numbers


def _ids_and_scores(
    source: TrackSource, rows: FloatArray, frame: FloatArray
) -> tuple[FloatArray, FloatArray | None]:
    """The score is saved for every box or for none. An id follows it, unless the box has no track."""
    sixth, seventh = rows[:, 5], rows[:, 6]
    scored = np.isfinite(seventh).any() or not whole(sixth)
    ids = seventh if scored else sixth
    if np.isnan(ids).all():
        if len(np.unique(frame)) < len(frame):
            raise InputError(
                f"{source.path}: no box has an id, and some frames have several, so these are detections, "
                "not tracks. Run YOLO's `track` in place of `predict`."
            )
        ids = np.ones(len(rows))
    return ids, sixth if scored else None
