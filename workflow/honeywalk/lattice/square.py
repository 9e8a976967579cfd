"""The periodic square lattice, on which the paper compares persistent and diffusive walkers."""

from dataclasses import dataclass
from numbers import Integral
from typing import Self

import numpy as np

from honeywalk.errors import InputError
from honeywalk.lattice.layouts import check_size
from honeywalk.lattice.ports import Lattice

# East, north, west and south: counter-clockwise, as ports must be.
_DIRECTIONS = ((1, 0), (0, 1), (-1, 0), (0, -1))


@dataclass(frozen=True, eq=False, repr=False)
class SquareLattice(Lattice):
    """Four-way junctions, for a SquareWalker. Build one with `torus`."""

    shape: tuple[int, int]

    @classmethod
    def torus(cls, n1: int, n2: int) -> Self:
        """N₁ × N₂ sites, with opposite edges joined."""
        if not all(isinstance(size, Integral) and size >= 1 for size in (n1, n2)):
            raise InputError(f"the lattice is {n1!r} × {n2!r}. Give two whole numbers of at least 1.")
        check_size(n1 * n2)
        j, i = np.divmod(np.arange(n1 * n2), n1)
        neighbours = np.column_stack([(j + dj) % n2 * n1 + (i + di) % n1 for di, dj in _DIRECTIONS])
        return cls(neighbours, np.tile([2, 3, 0, 1], (n1 * n2, 1)), (n1, n2))

    def site(self, n1: int, n2: int) -> int:
        """The junction of the paper's site (n₁, n₂), counted from 1."""
        size1, size2 = self.shape
        if n1 not in range(1, size1 + 1) or n2 not in range(1, size2 + 1):
            raise InputError(f"site {n1},{n2} is off the lattice. Give 1 to {size1} and 1 to {size2}.")
        return int((n2 - 1) * size1 + n1 - 1)
