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
    """The paper's walker, which in each step turns right, turns left, goes back or stays.

    The four chances must sum to 1, within 0.0002, and are then rescaled to do so exactly. The walker needs
    junctions of at most three corridors, and bounces off the wall where one is missing. The paper's step is 1
    s.

    Parameters
    ----------
    r : float
        The chance per step of turning right.
    l : float
        The chance per step of turning left.
    b : float
        The chance per step of going back.
    c : float
        The chance per step of staying on the junction.

    Examples
    --------
    >>> scout = hw.Walker(r=0.1, l=0.1, b=0.04, c=0.76)
    >>> scout.c, scout.exits
    (0.76, (0.04, 0.1, 0.1))
    """

    r: float
    l: float
    b: float
    c: float

    def __post_init__(self) -> None:
        for name, chance in rescaled({"r": self.r, "l": self.l, "b": self.b, "c": self.c}).items():
            object.__setattr__(self, name, float(chance))

    @property
    def exits(self) -> tuple[float, ...]:
        """The chances (b, r, l) of leaving by each port, counter-clockwise from the way in."""
        return (self.b, self.r, self.l)


# Marris et al., section 2: Aphaenogaster senilis, in steps of 1 s.
PUBLISHED = {
    "scout": Walker(r=0.1039, l=0.1008, b=0.0358, c=0.7595),
    "recruit": Walker(r=0.0818, l=0.0821, b=0.0539, c=0.7822),
}


@dataclass(frozen=True)
class SquareWalker:
    """A walker on a `SquareLattice`, which can also go straight on.

    The five chances must sum to 1, within 0.0002.

    Parameters
    ----------
    f : float
        The chance per step of going forward.
    r : float
        The chance per step of turning right.
    l : float
        The chance per step of turning left.
    b : float
        The chance per step of going back.
    c : float
        The chance per step of staying on the junction.

    Examples
    --------
    >>> walker = hw.SquareWalker(f=0.75, r=0.1, l=0.1, b=0.05, c=0)
    >>> walker.persistence_length, walker.exits
    (4.0, (0.05, 0.1, 0.75, 0.1))
    """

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
        """Make a walker that moves in every direction alike.

        Parameters
        ----------
        q : float
            The chance per step of moving.

        Returns
        -------
        SquareWalker
            The walker with f = r = l = b = q / 4.

        Examples
        --------
        >>> hw.SquareWalker.diffusive(0.5)
        SquareWalker(f=0.125, r=0.125, l=0.125, b=0.125, c=0.5)
        """
        if not 0 <= q <= 1:
            raise InputError(f"q is {q}. Give a probability from 0 to 1.")
        return cls(q / 4, q / 4, q / 4, q / 4, 1 - q)

    @classmethod
    def persistent(cls, length: float, b: float, c: float = 0.0) -> Self:
        """Make a walker with r = l and a given persistence length.

        Parameters
        ----------
        length : float
            The persistence length 1 / (b + r + l), in steps.
        b : float
            The chance per step of going back.
        c : float, default 0
            The chance per step of staying.

        Returns
        -------
        SquareWalker
            The walker.

        Examples
        --------
        >>> hw.SquareWalker.persistent(length=4, b=0.05)
        SquareWalker(f=0.75, r=0.1, l=0.1, b=0.05, c=0.0)
        """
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
        """The chances (b, r, f, l) of leaving by each port, counter-clockwise from the way in."""
        return (self.b, self.r, self.f, self.l)
