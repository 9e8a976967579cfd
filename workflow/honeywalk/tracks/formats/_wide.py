"""What tables with one row for each frame, and columns for each animal, share."""

from collections.abc import Callable, Sequence

import numpy as np

from honeywalk.arrays import FloatArray
from honeywalk.errors import InputError
from honeywalk.files.cells import MISSING, plain
from honeywalk.files.columns import Columns
from honeywalk.files.ids import Ids
from honeywalk.files.names import LIKE_A_CLOCK, listed_columns
from honeywalk.tracks.formats._base import Samples

FRAME_NAMES = ("frame", "frame_idx", "frame_index", "frame_id", "frame_number", "frame_num", "frame_no")


def stack(
    names: Sequence[str],
    x: Sequence[FloatArray],
    y: Sequence[FloatArray],
    where: Callable[[int], str],
    *,
    time_s: FloatArray | None = None,
    frame: FloatArray | None = None,
) -> Samples:
    """Samples from one x and one y series for each animal, all on one clock and in pixels."""
    n_rows = len(x[0])
    return Samples(
        Ids.repeated(names, n_rows),
        np.concatenate(x),
        np.concatenate(y),
        lambda i: where(i % n_rows),
        time_s=None if time_s is None else np.tile(time_s, len(names)),
        frame=None if frame is None else np.tile(frame, len(names)),
        unit="px",
    )


def rows_as_frames(table: Columns, notes: list[str], one_animal: bool = True) -> FloatArray:
    """Frames 0, 1, 2 and so on, for a table with no clock in which each row is a frame of its own."""
    header = table.header
    clocks = [
        label for label, name in zip(header.labels, header.names, strict=True) if LIKE_A_CLOCK.search(name)
    ]
    if clocks or not one_animal:
        label = clocks[0] if clocks else "its_name"
        raise InputError(
            f"{header.grid.at(header.line)}: no column is named 'time_s' or 'frame'. The columns are "
            f"{listed_columns(header.labels)}. Say which is the clock, with `time_s: {label}` or "
            f"`frame: {label}` under `columns`. If its times are not seconds, give their `time_unit` too."
        )
    for row in header.below[:1]:
        words = [cell.strip() for cell in row.cells if plain(cell).lstrip("+-") not in {*MISSING, "inf"}]
        if words and not any(character.isdigit() for word in words for character in word):
            raise InputError(
                f"{header.grid.at(row.line)}: the row has {words[0][:40]!r} and no number, so it may not be "
                "a "
                "frame, and the file has no times to tell. Remove the row, or fill it with nan."
            )
    # A spreadsheet may empty a row in which every animal is lost, and later frames would then come early.
    lines = np.concatenate([np.empty(0), *table.lines])
    if len(gaps := np.flatnonzero(np.diff(lines) != np.diff(lines).min(initial=2))):
        raise InputError(
            f"{header.grid.at(int(lines[gaps[0]]) + 1)}: an empty row may or may not be a frame, and "
            "the file has no times to tell. Remove the row, or fill it with nan."
        )
    notes.append("The file has no times, so its rows were taken as frames 0, 1, 2 and so on.")
    return np.arange(len(table), dtype=float)
