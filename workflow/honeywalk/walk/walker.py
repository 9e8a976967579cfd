"""A walker's chances at a junction."""

import math
from dataclasses import dataclass
from typing import Protocol

from honeywalk.errors import InputError

ROUNDING = 2e-4


class StepRule(Protocol):
    """What the matrix builder and the simulator need of a walker, on a lattice with any number of ports."""

    @property
    def c(self) -> float:
        """The chance of staying."""

    @property
    def exits(self) -> tuple[float, ...]:
        """The chance of leaving by each port, counted counter-clockwise from the one it came in by."""


def rescaled(chances: dict[str, float]) -> dict[str, float]:
    """Chances that sum to 1 within rounding, made to sum to 1: a shortfall would count as capture."""
    for name, chance in chances.items():
        if not 0 <= chance <= 1 + ROUNDING:
            raise InputError(f"{name} is {chance}. Give a probability from 0 to 1.")
    total = math.fsum(chances.values())
    if abs(total - 1) > ROUNDING + 1e-12:
        raise InputError(
            f"{' + '.join(chances)} = {total:.6g}. Make these probabilities sum to 1 (within {ROUNDING:g})."
        )
    return {name: chance / total for name, chance in chances.items()}


@dataclass(frozen=True)
class Walker:
    """The chance per step of turning right (r) or left (l), going back (b) or staying (c)."""

    r: float
    l: float
    b: float
    c: float

    def __post_init__(self) -> None:
        for name, chance in rescaled({"r": self.r, "l": self.l, "b": self.b, "c": self.c}).items():
            object.__setattr__(self, name, float(chance))

    @property
    def exits(self) -> tuple[float, ...]:
        return (self.b, self.r, self.l)


# Marris et al., section 2: Aphaenogaster senilis, in steps of 1 s.
PUBLISHED = {
    "scout": Walker(r=0.1039, l=0.1008, b=0.0358, c=0.7595),
    "recruit": Walker(r=0.0818, l=0.0821, b=0.0539, c=0.7822),
}
