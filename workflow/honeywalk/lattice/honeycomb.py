"""An unbounded regular honeycomb, placed in the plane. Points are complex numbers, x + iy."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from honeywalk.arrays import FloatArray

Points = NDArray[np.complex128]

# In the honeycomb's own frame, corridors have length 1 and one hexagon is centred on 0, with a corner at 1.
APOTHEM = np.sqrt(3) / 2
CORNERS = np.exp(1j * np.pi / 3 * np.arange(6))
NORMALS = CORNERS * np.exp(1j * np.pi / 6)
# The median distance to a corridor of points strewn evenly: half a hexagon lies in its scaled copy.
CHANCE_DISTANCE = APOTHEM * (1 - np.sqrt(0.5))


class Nearest(NamedTuple):
    """In the honeycomb's own frame. `normal` points from each point to its nearest corridor."""

    distance: FloatArray
    normal: Points
    junction: Points


@dataclass(frozen=True)
class Honeycomb:
    """`centre` is the centre of one hexagon, and `arm` leads from there to one of its junctions."""

    centre: complex
    arm: complex

    @property
    def corridor(self) -> float:
        return abs(self.arm)

    @property
    def rotation_deg(self) -> float:
        """From the x axis to the nearest direction of a corridor, positive towards the y axis."""
        return float((np.angle(self.arm, deg=True) + 30) % 60 - 30)

    def to_own(self, points: Points) -> Points:
        return (points - self.centre) / self.arm

    def from_own(self, points: Points) -> Points:
        return self.centre + points * self.arm


def nearest(own: Points) -> Nearest:
    # The centres form two rectangular grids, one shifted by half a cell.
    first, second = (
        shift
        + 3 * np.round((own - shift).real / 3)
        + 2j * APOTHEM * np.round((own - shift).imag / (2 * APOTHEM))
        for shift in (0, 1.5 + 1j * APOTHEM)
    )
    centre = np.where(np.abs(own - first) <= np.abs(own - second), first, second)
    sixths = np.angle(own - centre) * (3 / np.pi)
    normal = NORMALS[np.floor(sixths).astype(int)]
    distance = APOTHEM - ((own - centre) * normal.conj()).real
    return Nearest(distance, normal, centre + CORNERS[np.round(sixths).astype(int)])


def junctions_between(low: complex, high: complex) -> Points:
    """Every junction in a box of the honeycomb's own frame, and some just outside it."""
    columns = np.arange(np.floor(low.real / 1.5) - 1, np.ceil(high.real / 1.5) + 2)[:, None]
    rows = np.arange(np.floor(low.imag / (2 * APOTHEM)) - 1, np.ceil(high.imag / (2 * APOTHEM)) + 2)
    centres = (1.5 * columns + 1j * APOTHEM * (2 * rows + columns % 2)).ravel()
    return np.concatenate([centres - 1, centres + 1])


def exact(junctions: Points) -> Points:
    """Junctions as whole numbers, so that two ways to the same one compare equal."""
    return np.round(2 * junctions.real) + 1j * np.round(junctions.imag / APOTHEM)
