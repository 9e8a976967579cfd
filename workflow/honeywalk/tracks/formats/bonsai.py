"""Bonsai's CsvWriter: points such as `Value.Centroid.X` and `.Y`, and a column of date-time stamps."""

import re

from honeywalk.errors import InputError, warn
from honeywalk.files.columns import read_columns, stamp
from honeywalk.files.grid import Row, filled_width
from honeywalk.files.header import Header
from honeywalk.files.names import ID_NAMES, SECONDS_NAMES, clean_id, listed
from honeywalk.tracks.formats._base import Options, Samples, TrackSource
from honeywalk.tracks.formats._pose import choose_parts
from honeywalk.tracks.formats._wide import stack

OPTIONS = {"bodypart"}
# .NET's round-trip form, which Bonsai writes, has seven decimals.
_DOT_NET = re.compile(r"T\d\d:\d\d:\d\d[.,]\d{7}(?!\d)")
_MEMBER = re.compile(r"(^|_)(item\d+|value|centroid)_")
# Pictures and outlines that are written beside a point have corners with an X and a Y too.
_CORNER = re.compile(r"(^|_)(regionofinterest|rect|boundingrect|offset)(_|$)")


def _stems(names: list[str]) -> list[str]:
    """What stands before x and y in the names of each point. Centroids come before any other point."""
    stems = [name[:-1] for name in names if re.search(r"(^|_)x$", name) and f"{name[:-1]}y" in names]
    stems = [stem for stem in dict.fromkeys(stems) if not _CORNER.search(stem)]
    return [stem for stem in stems if stem.endswith("centroid_")] or stems


def _is_header(names: list[str]) -> bool:
    return bool(_stems(names)) and not {*ID_NAMES, *SECONDS_NAMES, "frame"} & set(names)


def _stamped(header: Header) -> list[int]:
    return [i for i in range(len(header.names)) if any(map(stamp, header.first_cells(i)[:5]))]


def _headless(source: TrackSource) -> Header | None:
    """Bonsai writes no header unless asked to. A stamp before or after two numbers is still clear."""
    for grid in source.grids:
        for line, cells in grid.head[:1]:
            stamps = [i for i, cell in enumerate(cells) if stamp(cell) and _DOT_NET.search(cell)]
            if filled_width(cells) == 3 and stamps in ([0], [2]):
                labels = ["X", "Y", "Timestamp"] if stamps[0] else ["Timestamp", "X", "Y"]
                return Header(grid, Row(line - 1, labels))
    return None


def recognises(source: TrackSource) -> bool:
    for header in source.headers(_is_header):
        named = any(map(_MEMBER.search, _stems(header.names)))
        if not header.below and named and any(name.endswith("timestamp") for name in header.names):
            return True
        if any(named or any(map(_DOT_NET.search, header.first_cells(i))) for i in _stamped(header)):
            return True
    return _headless(source) is not None


def read(source: TrackSource, options: Options) -> Samples:
    header = _headless(source) or source.header(_is_header, ["centroid_x", "centroid_y", "timestamp"])
    header.check_alignment()
    at = {stem: (header.index(f"{stem}x"), header.index(f"{stem}y")) for stem in _stems(header.names)}
    points = {clean_id(header.labels[x])[:-1].rstrip("._- ") or "1": (x, y) for x, y in at.values()}
    chosen = choose_parts(source.path, list(points), options)
    xs, ys = zip(*(points[name] for name in chosen), strict=True)
    clock = _clock(header, xs[0])
    table = read_columns(header, [*xs, *ys], clock=clock)
    x, y = ([table.numbers[i] for i in columns] for columns in (xs, ys))
    time_s = x[0] if clock is None else table.numbers[clock]
    samples = stack(chosen if len(chosen) > 1 else ["1"], x, y, table.line, time_s=time_s)
    # A workflow may have rescaled its points.
    samples.unit, samples.dial = None, table.dial
    used = [header.labels[i] for i in (clock, *xs, *ys) if i is not None]
    samples.notes.append(f"The columns read were {listed(used)}.")
    if len(chosen) > 1:
        samples.notes.append(f"The points {listed(chosen)} were read as {len(chosen)} animals.")
        warn(f"{source.path}: {samples.notes[-1]} If they are parts of one, choose one with `bodypart`.")
    return samples


def _clock(header: Header, x: int) -> int | None:
    """The stamp that belongs to a point shares the start of its name. A file with no rows has none."""
    stamped = _stamped(header)
    if header.below and not stamped:
        raise InputError(
            f"{header.grid.at(header.line)}: no column holds date-time stamps. Name the clock and the "
            "point with `columns`, and leave `format` out."
        )
    item = header.names[x].partition("_")[0]
    return max(stamped, key=lambda i: header.names[i].partition("_")[0] == item, default=None)
