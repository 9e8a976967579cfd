"""Any table with a row for each box, as detectors write: `frame, id, x1, y1, x2, y2`, and the like."""

import re

from honeywalk.files.columns import read_columns
from honeywalk.files.header import Header
from honeywalk.files.names import LIKE_AN_ID, column_name
from honeywalk.tracks.formats._base import Options, Samples, TrackSource, pass_over
from honeywalk.tracks.formats._boxes import centres, describe
from honeywalk.tracks.formats._long import (
    check_each_once,
    check_one_animal,
    find_clock,
    find_column,
    ids_of,
    read_units,
)
from honeywalk.tracks.formats._wide import FRAME_NAMES, rows_as_frames

OPTIONS = {"columns", "boxes", "min_likelihood"}
_LAYOUTS = {
    ("x1", "y1", "x2", "y2"): "corners",
    ("xmin", "ymin", "xmax", "ymax"): "corners",
    ("xtl", "ytl", "xbr", "ybr"): "corners",
    ("left", "top", "right", "bottom"): "corners",
    **{
        (*point, *size): layout
        for layout, points in {
            "corner_size": [("left", "top"), ("xmin", "ymin"), ("x1", "y1")],
            "centre_size": [("cx", "cy"), ("xc", "yc"), ("xcenter", "ycenter"), ("centerx", "centery")],
        }.items()
        for point in points
        for size in (("width", "height"), ("w", "h"))
    },
}
_IDS = ("ant", "track_id", "tracker_id", "trackid", "track", "object_id", "obj_id", "id")
_SCORES = ("conf", "confidence", "score")


def _short(name: str) -> str:
    """The name without a prefix, a unit or underscores, so that bbox_x_min_px is xmin."""
    return re.sub(r"^(bbox|box|bb)_|_(px|mm|cm)$|_", "", name).replace("centre", "center")


def _box(names: list[str], options: Options) -> tuple[list[str], str] | None:
    """The names of the box's four columns, and what they hold."""
    given = {key: column_name(label) for key, label in options.labels.items()}
    for keys, layout in ((("x", "y", "x2", "y2"), "corners"), (("x", "y", "width", "height"), "corner_size")):
        if given.keys() & keys[2:]:
            box = [given.get(key, key) for key in keys]
            return (box, layout) if set(box) <= set(names) else None
    short = {_short(name): name for name in names}
    layouts = _LAYOUTS
    if options.boxes:
        # An x and a y beside a size may be a corner or the centre, so only the user can say.
        layouts = layouts | {("x", "y", *size): options.boxes for size in (("width", "height"), ("w", "h"))}
    return next(
        (([short[n] for n in box], how) for box, how in layouts.items() if set(box) <= set(short)), None
    )


def recognises(source: TrackSource) -> bool:
    """A table that has a point of its own, such as a centroid, or a third corner, is not read for its box."""
    given = source.options.labels.keys()
    if given & {"x2", "y2", "width", "height"}:
        return True

    def is_header(names: list[str]) -> bool:
        if (found := _box(names, source.options)) is None:
            return False
        points = [name for name in names if re.search(r"(^|_)x3?($|_)", name) and name not in found[0]]
        return not [name for name in points if "center" not in _short(name)]

    return not given & {"x", "y"} and bool(source.headers(is_header))


def read(source: TrackSource, options: Options) -> Samples:
    header, box, layout = _find_box(source, options)
    ant = find_column(header, options, "ant", _IDS)
    time, frame = find_clock(header, options, FRAME_NAMES)
    check_each_once(header, options, [ant, time, frame, *box])
    if ant is None:
        check_one_animal(header, [i for i, name in enumerate(header.names) if LIKE_AN_ID.search(name)])
    score = header.find(*_SCORES) if options.min_likelihood else None
    unit, time_unit = read_units(header, box[0], box[1], time)
    table = read_columns(header, [*box, score], [ant], clock=time, frame=frame)
    first, second, third, fourth = (table.numbers.pop(i) for i in box)
    x, y, lost = centres((first, second, third, fourth), layout)
    samples = Samples(ids_of(header, table, ant, None), x, y, table.line, unit=unit, notes=[describe(layout)])
    samples.time_s, samples.frame = (None if i is None else table.numbers[i] for i in (time, frame))
    samples.dial, samples.time_unit, samples.rejected["no_position"] = table.dial, time_unit, lost
    if time is None and frame is None:
        samples.frame = rows_as_frames(table, samples.notes, one_animal=ant is None)
    if score is not None and options.min_likelihood:
        samples.rejected["low_likelihood"] = table.numbers[score] < options.min_likelihood
    elif options.min_likelihood:
        pass_over(source.path, samples.notes, "min_likelihood", "boxes with no scores")
    return samples


def _find_box(source: TrackSource, options: Options) -> tuple[Header, list[int], str]:
    """The header, the box's four columns, and what they hold."""
    given = options.labels
    keys = ("x", "y", "width", "height") if given.keys() & {"width", "height"} else ("x", "y", "x2", "y2")
    wanted = (
        [column_name(given.get(key, key)) for key in keys]
        if given.keys() & keys
        else ["x1", "y1", "x2", "y2"]
    )
    header = source.header(lambda names: _box(names, options) is not None, wanted)
    header.check_alignment()
    found = _box(header.names, options)
    assert found is not None
    return header, list(map(header.index, found[0])), options.boxes or found[1]
