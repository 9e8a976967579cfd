"""What one experiment showed: which patch fell first, when, and to how many ants."""

import math
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import TYPE_CHECKING, Self

from honeywalk.errors import warn
from honeywalk.results import read_json
from honeywalk.study.types import Experiment, Patch, nearest_step

if TYPE_CHECKING:
    from honeywalk.arrays import IntArray


@dataclass(frozen=True)
class Trial:
    """`patches` are in order of capture, and those never captured follow as listed."""

    name: str
    patches: list[Patch]
    n_ants: int
    n_source: str
    start_s: float = 0.0
    duration_s: float | None = None
    warnings: list[str] = field(default_factory=list)

    def observed_s(self, rank: int) -> float:
        """t₁ (rank 0) or t₂ (rank 1), from the start of the trial; NaN if there was no such capture."""
        capture_s = self.patches[rank].capture_s if rank < len(self.patches) else None
        return math.nan if capture_s is None else capture_s - self.start_s

    @classmethod
    def read(cls, path: str | Path) -> Self:
        fields = read_json(path)
        return cls(**fields | {"patches": [Patch.from_dict(patch) for patch in fields["patches"]]})


def observe(experiment: Experiment, present: "IntArray | None", step_s: float, assumed_ants: int) -> Trial:
    """`present` holds a step for every track present in it, or is None where there are no tracks."""
    patches = sorted(experiment.patches, key=lambda p: math.inf if p.capture_s is None else p.capture_s)
    patches = [replace(patch, events=[]) for patch in patches]
    n_ants, n_source = experiment.n_ants, "given"
    if n_ants is None and present is not None:
        capture_s = patches[0].capture_s
        if capture_s is not None:
            n_ants, n_source = int((present == nearest_step(capture_s, step_s)).sum()), "estimated"
        if not n_ants:
            cause = (
                "has no capture"
                if capture_s is None
                else f"has no track at its first capture ({capture_s:g} s)"
            )
            warn(
                f"experiment {experiment.name!r} {cause}, so N = {assumed_ants} is assumed. Give n_ants if "
                "you know it."
            )
    if not n_ants:
        n_ants, n_source = assumed_ants, "assumed"
    return Trial(experiment.name, patches, n_ants, n_source, experiment.start_s, experiment.duration_s)
