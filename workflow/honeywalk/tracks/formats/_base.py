"""What a format is given, and what it hands back."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from numbers import Real
from pathlib import Path

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from honeywalk import limits
from honeywalk.arrays import FloatArray
from honeywalk.errors import InputError, warn
from honeywalk.files.cells import Dial
from honeywalk.files.grid import Grid
from honeywalk.files.header import Header, explain_no_header, find_headers
from honeywalk.files.ids import Ids
from honeywalk.files.names import TIME_UNITS
from honeywalk.files.source import Source
from honeywalk.files.typed import FrameGrid
from honeywalk.files.workbook import grids

COLUMN_KEYS = ("ant", "time_s", "frame", "x", "y", "site", "x2", "y2", "width", "height")
# What a box's four numbers are: two opposite corners, or the top left corner or the centre, and then a size.
BOX_LAYOUTS = ("corners", "corner_size", "centre_size")
PICKLE_ADVICE = (
    "Pickles can run code, so they are never opened. Use the tracker's other export: trajectories.csv or .h5 "
    "from idtracker.ai, the .h5 or .csv from DeepLabCut, or the .csv from TRex."
)

# Every reason for which a reader drops a sample, with a phrase that completes "N of M positions ...", and a
# remedy.
DROP_REASONS: dict[str, tuple[str, str]] = {
    "no_position": (
        "are empty, or marked by the tracker as lost",
        "That is harmless where the animals were out of view. If they were in view, track the video again "
        "with settings that find them.",
    ),
    "low_likelihood": (
        "have a likelihood under the cut-off",
        "If the animals were in view then, set a lower min_likelihood under `tracks:`, or train the tracker "
        "further.",
    ),
    "duplicate": (
        "repeat another row exactly",
        "Nothing is lost. To be rid of the repeats, export the file again.",
    ),
    "repeated_site": (
        "name the same junction as the animal's row before",
        "No move is lost. To keep the stays as well, add a column time_s.",
    ),
    "late_stop": (
        "end a stay after the animal's next stay has begun",
        "No move is lost: each visit begins at the row that starts it.",
    ),
    "no_identity": (
        "have no track, so they belong to no animal",
        "Have the tracker link the whole video into tracks (in SLEAP, run tracking on every frame; in "
        "TrackMate, allow longer links), and export again.",
    ),
    "ignored": (
        "have 0 in MOT's seventh column, which marks a row to ignore",
        "To keep them, write 1 in that column.",
    ),
    "repeated_time": (
        "have the same time as the row before, since ToxTrac rounds its times to six digits",
        "To keep every frame, read ToxTrac's Tracking_0.txt, which has frames and pixels, and give fps.",
    ),
    "corrected": (
        "are predictions that a person corrected in SLEAP",
        "Nothing is lost: the corrections were read in their place.",
    ),
}


@dataclass(frozen=True)
class Options:
    fps: float | None = None
    columns: Mapping[str, str] | None = None
    bodypart: str | None = None
    min_likelihood: float | None = None
    mend: bool = False
    # The table holds many trials, and its ids are to be read as experiment/ant.
    by_experiment: bool = False
    format: str = "auto"
    time_unit: str | None = None
    untracked_ids: Sequence[str | int] | None = None
    boxes: str | None = None
    picture_px: Sequence[float] | None = None

    def __post_init__(self) -> None:
        if self.fps is not None and not (_is_number(self.fps) and self.fps > 0):
            raise InputError(f"fps is {self.fps!r}. Give the frames per second as a number above 0.")
        if self.min_likelihood is not None and not (
            _is_number(self.min_likelihood) and 0 <= self.min_likelihood <= 1
        ):
            raise InputError(f"min_likelihood is {self.min_likelihood!r}. Give a number from 0 to 1.")
        if self.columns is not None and not (
            isinstance(self.columns, Mapping) and set(self.columns) <= set(COLUMN_KEYS)
        ):
            raise InputError(
                f"columns is {self.columns!r}. Map any of {', '.join(COLUMN_KEYS)} to the file's own names, "
                "as in {ant: id, x: pos_x}."
            )
        for option, choices in (("time_unit", [*dict.fromkeys(TIME_UNITS.values())]), ("boxes", BOX_LAYOUTS)):
            if (value := getattr(self, option)) not in (None, *choices):
                raise InputError(f"{option} is {value!r}. Choose from {', '.join(choices)}.")
        if not isinstance(self.untracked_ids, list | tuple | None):
            raise InputError(f"untracked_ids is {self.untracked_ids!r}. Give a list, such as [-1] or [].")
        if (size := self.picture_px) is not None and not (
            isinstance(size, list | tuple) and len(size) == 2 and all(_is_number(n) and n > 0 for n in size)
        ):
            raise InputError(f"picture_px is {size!r}. Give the width and the height, as in [1920, 1080].")

    @property
    def labels(self) -> dict[str, str]:
        """The columns that were given a name."""
        return {key: str(label) for key, label in (self.columns or {}).items() if label is not None}

    @property
    def header_remedy(self) -> str:
        """What to do if no header is found. It offers no option that was given already."""
        if self.format in ("auto", "table", "visits", "boxes", "wide"):
            if self.labels:
                return "Under `columns`, give each of these its name in the file."
            return "Name the file's columns, as in `columns: {ant: id, frame: frame_no, x: pos_x, y: pos_y}`."
        then = "" if self.labels else ", and name the file's columns with `columns` if need be"
        return f"If the file is not in the {self.format} format, leave out `format`{then}."


def pass_over(path: Path, notes: list[str], option: str, what: str) -> None:
    """Notes and warns that an option was given but does not apply."""
    notes.append(f"{option} does not apply to {what}, and was not used.")
    warn(f"{path}: {notes[-1]}")


def _is_number(value: object) -> bool:
    return isinstance(value, Real) and not isinstance(value, bool) and math.isfinite(value)


class TrackSource(Source):
    """A track file, with the first rows kept so that each format can look at them cheaply."""

    # The files that are read with this one, if it is one frame's. None means all of its video's.
    frame_files: Sequence[Path] | None = None

    def __init__(self, path: Path, options: Options, frame_files: Sequence[Path] | None = None) -> None:
        super().__init__(path, limits.MAX_TRACK_FILE_BYTES)
        self.options, self.frame_files = options, frame_files

    @cached_property
    def grids(self) -> list[Grid]:
        return grids(self)

    def headers(self, matches: Callable[[list[str]], bool]) -> list[Header]:
        return find_headers(self.grids, matches)

    def header(self, matches: Callable[[list[str]], bool], wanted: list[str]) -> Header:
        """The one header that matches. `wanted` are the names to show if there is none."""
        return self.only(self.headers(matches), wanted)

    def only(self, found: list[Header], wanted: list[str]) -> Header:
        """The one header among those `found`."""
        if not found:
            raise explain_no_header(self, self.grids, wanted, self.options.header_remedy)
        if len(found) > 1:
            raise InputError(f"{self.path}: {len(found)} sheets hold tracks. Save each as a file of its own.")
        return found[0]


class FrameSource(TrackSource):
    """A DataFrame in the place of a file. `path` only names it in messages."""

    def __init__(self, frame: pd.DataFrame, name: str, options: Options) -> None:
        self.options = options
        self.path, self.kind, self.size, self.start = Path(name), "DataFrame", 0, b""
        self.grids = [FrameGrid(self, frame)]


@dataclass(frozen=True)
class Tracker:
    """A pose tracker, and the likelihood under which it does not show a point by default."""

    name: str
    hides_below: float


@dataclass(frozen=True)
class Guesses:
    """The samples that rest `partly` or `wholly` on points that the tracker would hide."""

    tracker: Tracker
    partly: NDArray[np.bool_]
    wholly: NDArray[np.bool_]


@dataclass
class Samples:
    """Every sample of a file, valid or not, in any order. A lost position is NaN or infinite.

    The clock is `time_s`, `frame` or both; `fps` is the rate that the file states. If it states another
    `time_unit` than seconds, `time_s` is still in that unit. `where` names the place of a sample, such as
    "line 7". `rejected` marks samples to drop, by reason. `n_empty` counts lost samples that a reader left
    out of the arrays to save memory.
    """

    ants: Ids
    x: FloatArray
    y: FloatArray
    where: Callable[[int], str]
    time_s: FloatArray | None = None
    frame: FloatArray | None = None
    fps: float | None = None
    unit: str | None = None
    rejected: dict[str, NDArray[np.bool_]] = field(default_factory=dict)
    n_empty: int = 0
    guesses: Guesses | None = None
    dial: Dial = field(default_factory=Dial)
    notes: list[str] = field(default_factory=list)
    time_unit: str = "s"


@dataclass(frozen=True)
class Visits:
    """A finished table `ant, time_s, site, line`. Unless `timed`, time_s counts each ant's moves."""

    table: pd.DataFrame
    dropped: dict[str, int]
    timed: bool
    notes: list[str]
    dial: Dial = field(default_factory=Dial)
