"""The maze as the page draws it."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from honeywalk.arrays import BoolArray, FloatArray, IntArray
from honeywalk.lattice.arena import Arena
from honeywalk.report.explorer import packing

POINTS_PER_CORRIDOR = 100
MOST_POINTS = 2**24


@dataclass(frozen=True)
class Frame:
    """The picture's coordinates, which are whole points from its top left corner."""

    corner_mm: FloatArray
    point_mm: float
    size: IntArray

    @classmethod
    def around(cls, arena: Arena) -> Self:
        extent_mm = np.ptp(arena.xy, axis=0)
        corridor_mm = min(arena.corridor_mm, extent_mm.max())
        margin_mm = max(0.6 * corridor_mm, 0.04 * extent_mm.max())
        point_mm = max(corridor_mm / POINTS_PER_CORRIDOR, extent_mm.max() / MOST_POINTS)
        corner_mm = np.array([arena.xy[:, 0].min() - margin_mm, arena.xy[:, 1].max() + margin_mm])
        return cls(corner_mm, float(point_mm), np.ceil((extent_mm + 2 * margin_mm) / point_mm).astype(int))

    def points(self, x_mm: FloatArray, y_mm: FloatArray) -> tuple[IntArray, IntArray, BoolArray]:
        """Convert positions in mm to points, and say which lay outside and were moved to the edge."""
        x, y = (x_mm - self.corner_mm[0]) / self.point_mm, (self.corner_mm[1] - y_mm) / self.point_mm
        held_x, held_y = np.clip(x, 0, self.size[0]), np.clip(y, 0, self.size[1])
        return np.rint(held_x).astype(int), np.rint(held_y).astype(int), (held_x != x) | (held_y != y)


def drawn_maze(arena: Arena, frame: Frame) -> packing.Plain:
    """Pack the maze for the page. On a torus, corridors and hexagons that wrap round are left out."""
    corridors, hexagons = arena.corridors, arena.hexagons
    # Sorting by angle puts each hexagon's corners in order.
    spokes = arena.xy[hexagons] - arena.xy[hexagons].mean(axis=1, keepdims=True)
    hexagons = np.take_along_axis(hexagons, np.argsort(np.arctan2(spokes[..., 1], spokes[..., 0])), axis=1)
    side_mm = arena.corridor_mm
    if arena.periodic:
        lengths_mm = np.linalg.norm(np.diff(arena.xy[corridors], axis=1)[:, 0], axis=1)
        side_mm = float(lengths_mm.min())
        corridors = corridors[lengths_mm < 1.5 * side_mm]
        hexagons = hexagons[(np.linalg.norm(spokes, axis=2) < 1.2 * side_mm).all(axis=1)]
    x, y, _ = frame.points(*arena.xy.T)
    return {
        "size": frame.size.tolist(),
        "pointMm": frame.point_mm,
        "corridor": side_mm / frame.point_mm,
        "periodic": arena.periodic,
        "names": packing.texts(arena.names),
        "x": packing.ints(x),
        "y": packing.ints(y),
        "corridors": packing.ints(corridors),
        "hexagons": packing.ints(hexagons),
    }
