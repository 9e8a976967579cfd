"""The paper's walkers: the chance of each turn at a three-way or a four-way junction."""

import math
from dataclasses import asdict, dataclass
from typing import Protocol, Self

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
    """Rescale chances that nearly sum to 1 so that they do exactly. A shortfall would count as capture."""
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


@dataclass(frozen=True)
class SquareWalker:
    """The chance per step of going forward (f), right (r), left (l) or back (b), or of staying (c)."""

    f: float
    r: float
    l: float
    b: float
    c: float

    def __post_init__(self) -> None:
        for name, chance in rescaled(asdict(self)).items():
            object.__setattr__(self, name, float(chance))

    @classmethod
    def diffusive(cls, q: float) -> Self:
        """Moves with chance q, in any direction alike."""
        if not 0 <= q <= 1:
            raise InputError(f"q is {q}. Give a probability from 0 to 1.")
        return cls(q / 4, q / 4, q / 4, q / 4, 1 - q)

    @classmethod
    def persistent(cls, length: float, b: float, c: float = 0.0) -> Self:
        """The walker with r = l whose persistence length, 1 / (b + r + l), is `length` steps."""
        if not (length > 0 and 0 <= b <= 1 / length <= 1 - c <= 1):
            raise InputError(
                f"no walker has a persistence length of {length} with b = {b} and c = {c}. "
                "Give probabilities b and c, and a length for which b ≤ 1 / length ≤ 1 − c."
            )
        turn = (1 / length - b) / 2
        return cls(1 - c - 1 / length, turn, turn, b, c)

    @property
    def persistence_length(self) -> float:
        """The mean number of steps between changes of direction."""
        turning = self.b + self.r + self.l
        return 1 / turning if turning else math.inf

    @property
    def exits(self) -> tuple[float, ...]:
        return (self.b, self.r, self.f, self.l)
