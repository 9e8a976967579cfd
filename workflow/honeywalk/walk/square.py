"""A walker's chances at a four-way junction."""

import math
from dataclasses import asdict, dataclass
from typing import Self

from honeywalk.errors import InputError
from honeywalk.walk.walker import rescaled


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
