"""What one experiment showed: which patch was captured first, when, and with how many ants out."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, Self

from honeywalk.results import read_entries
from honeywalk.study.groups import unit_of
from honeywalk.study.types import Patch, nearest_step, whole_steps

UNSCORED = "no capture time, and no duration_s to censor at"


@dataclass(frozen=True)
class Outcome:
    """`seen` is the step of a capture or an arrival or, if `censored`, the trial's last step, if known.

    With ρ = 1 the model captures one step after it arrives, so an arrival is scored with a `lag` of 1.
    """

    seen: int | None
    censored: bool
    lag: int

    @property
    def step(self) -> int | None:
        """The step of the model's capture that this outcome stands for."""
        return None if self.seen is None else self.seen + self.lag


@dataclass(frozen=True)
class Trial:
    """`patches` are in order of capture, and those never captured follow as listed.

    `duration_s` is the time at which a missing capture is censored, or None if it cannot be.
    Trials that share a `unit` are not independent. It reads "colony A", or by default "experiment <name>".
    With `in_moves`, its times count moves.
    """

    name: str
    patches: list[Patch]
    n_ants: int
    n_source: str
    start_s: float = 0.0
    duration_s: float | None = None
    warnings: list[str] = field(default_factory=list)
    nest: int | None = None
    unit: str = ""
    layout: str | None = None
    practice: float | None = None
    in_moves: bool = False

    def __post_init__(self) -> None:
        # A renamed copy of a trial with no colony is a unit of its own too.
        if not self.unit or self.unit.startswith(unit_of("", None)):
            object.__setattr__(self, "unit", unit_of(self.name, None))

    def observed_s(self, rank: int) -> float:
        """t₁ (rank 0) or t₂ (rank 1), from the start of the trial; NaN if there was no such capture."""
        capture_s = self.patches[rank].capture_s if rank < len(self.patches) else None
        return math.nan if capture_s is None else capture_s - self.start_s

    def has_capture(self, rank: int = 0) -> bool:
        return not math.isnan(self.observed_s(rank))

    def lag(self, rank: int = 0) -> int:
        """1 if the model's step for the capture is not seen, as in an arrival or a count of moves; else 0."""
        return int(self.in_moves or all(patch.by_arrival for patch in self.patches[rank:]))

    def outcome(self, rank: int, step_s: float) -> Outcome:
        """The first capture (rank 0) or the second, in steps of the model."""
        if not self.has_capture(rank):
            last = None if self.duration_s is None else whole_steps(self.duration_s, step_s)
            return Outcome(last, True, self.lag(rank))
        if self.in_moves or self.patches[rank].by_arrival:
            return Outcome(nearest_step(self.observed_s(rank), step_s), False, 1)
        return Outcome(whole_steps(self.observed_s(rank), step_s), False, 0)

    @property
    def counted(self) -> tuple[float | None, int | None]:
        """The time of the first capture, and N if the tracks gave it."""
        return self.patches[0].capture_s, self.n_ants if self.n_source == "estimated" else None

    def labels(self, rho_source: str, data: str) -> dict[str, Any]:
        """The last columns of this trial's tables: what their numbers rest on."""
        return {"n_ants": self.n_ants, "n_source": self.n_source, "rho_source": rho_source, "data": data}

    @classmethod
    def read(cls, path: str | Path) -> Self:
        (trial,) = cls.read_all([path])
        return trial

    @classmethod
    def read_all(cls, paths: Iterable[str | Path]) -> list[Self]:
        """The trials in these files, each of which holds one or a batch."""
        return [
            cls(**fields | {"patches": [Patch.from_dict(patch) for patch in fields["patches"]]})
            for fields in read_entries(paths)
        ]


def units_of(names: Iterable[str], trials: Sequence[Trial]) -> list[str]:
    """The unit of each named trial. If they are all of one colony, each trial is a unit of its own."""
    known = {trial.name: trial.unit for trial in trials}
    pairs = [(name, unit_of(name, None)) for name in names]
    units = [known.get(name, alone) for name, alone in pairs]
    return units if len(set(units)) > 1 else [alone for _, alone in pairs]


def lacking(trials: Sequence[Trial], n_captures: int) -> list[Trial]:
    """The trials that a summary leaves out if it needs the times of this many captures."""
    return [trial for trial in trials if not trial.has_capture(n_captures - 1)]


def rho_source_of(trials: Sequence[Trial], study_source: str) -> str:
    """The study's ρ plays no part where every patch is timed by arrival."""
    arrivals = [patch.by_arrival for trial in trials for patch in trial.patches]
    return "arrival" if arrivals and all(arrivals) else study_source
