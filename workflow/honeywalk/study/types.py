"""What a checked study holds. Times are on the file's clock unless a name says otherwise."""

import math
from dataclasses import dataclass, field, replace
from typing import Any, Self

Settings = dict[str, Any]


@dataclass(frozen=True)
class Event:
    """One contact between an ant and a patch."""

    time_s: float
    collected: bool
    ant: str | None = None


@dataclass(frozen=True)
class Patch:
    name: str
    junctions: list[int]
    capture_s: float | None = None
    n_interactions: int = 0
    n_collected: int = 0
    events: list[Event] = field(default_factory=list)
    # True if the capture time (or its absence) comes from the first arrival of a track. Then ρ = 1 applies.
    by_arrival: bool = False

    @classmethod
    def from_dict(cls, fields: dict[str, Any]) -> Self:
        return replace(cls(**fields), events=[Event(**event) for event in fields["events"]])


@dataclass(frozen=True)
class Departure:
    """One ant leaving the nest. If `end_s` is None, it searches for ever."""

    role: str
    time_s: float
    end_s: float | None = None


@dataclass(frozen=True)
class Calibration:
    """The map from one experiment's tracks to the study's coordinates.

    It applies `lens` (a centre and a radial term), then `perspective` (a centre and a term each for x and y),
    and last the affine map (x, y, 1) @ `matrix`.
    """

    matrix: list[list[float]]
    n_landmarks: int
    residual_mm: float
    mirrored: bool
    perspective: list[float] | None = None
    lens: list[float] | None = None


@dataclass(frozen=True)
class Experiment:
    """One trial: its row of experiments.csv, with its patches, calibration and departures."""

    name: str
    track_pattern: str | None = None
    track_files: list[str] = field(default_factory=list)
    n_ants: int | None = None
    start_s: float = 0.0
    duration_s: float | None = None
    patches: list[Patch] = field(default_factory=list)
    calibration: Calibration | None = None
    departures: list[Departure] = field(default_factory=list)
    # Only this part of the video is used.
    tracks_from_s: float | None = None
    tracks_to_s: float | None = None
    # The trial's own starting junction; None is the study's nest.
    nest: int | None = None
    # The file and line of its row, for messages.
    place: str = field(default="", compare=False)
    # Whether the files are successive parts of one video: clocks_restart, one_clock, no, or None if unsaid.
    video_parts: str | None = None
    part_length_s: list[float] = field(default_factory=list)
    group: str | None = None
    # Trials of one colony are not independent.
    colony: str | None = None
    # When its own counts first show an ant. It is set only under `time_zero: first_ant`.
    first_count_s: float | None = None
    # The name of the trial's set of corridors, in a study with `arena.by`.
    layout: str | None = None
    # The animal's count of trials with this goal, from 1.
    practice: float | None = None

    @classmethod
    def from_dict(cls, fields: dict[str, Any]) -> Self:
        calibration = fields.get("calibration") and Calibration(**fields["calibration"])
        patches = [Patch.from_dict(patch) for patch in fields.get("patches", [])]
        departures = [Departure(**departure) for departure in fields.get("departures", [])]
        return replace(cls(**fields), patches=patches, calibration=calibration, departures=departures)


def nearest_step(time_s: float, step_s: float) -> int:
    """The whole step nearest to a time; the earlier of two."""
    return math.ceil(round(time_s / step_s, 6) - 0.5)


def whole_steps(time_s: float, step_s: float) -> int:
    """The steps completed by a time."""
    return math.floor(round(time_s / step_s, 6))
