"""A study's arena and nest, and the way from its coordinates to mm with y up."""

import json
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import Path
from typing import Any, Protocol, Self

import numpy as np
from numpy.typing import ArrayLike

from honeywalk.arrays import FloatArray
from honeywalk.lattice.arena import Arena


@dataclass(frozen=True)
class Coordinates:
    mm_per_unit: float = 1.0
    y_axis: str = "up"

    @property
    def scale(self) -> FloatArray:
        return self.mm_per_unit * np.array([1.0, -1.0 if self.y_axis == "down" else 1.0])

    def to_mm(self, xy: ArrayLike) -> FloatArray:
        return np.asarray(xy, dtype=float) * self.scale

    def from_mm(self, xy_mm: ArrayLike) -> FloatArray:
        return np.asarray(xy_mm, dtype=float) / self.scale


class InMaze(Protocol):
    """An experiment or a trial."""

    @property
    def nest(self) -> int | None: ...

    @property
    def layout(self) -> str | None: ...


@dataclass(frozen=True)
class Maze:
    """With layouts, `arena` has the corridors of them all, and `layout_arenas` those of each.

    Unless it `has_nest`, every trial has its own start, and `nest` is only some junction to begin from.
    """

    arena: Arena
    nest: int
    coordinates: Coordinates
    layout_arenas: Mapping[str, Arena] = field(default_factory=dict, compare=False)
    has_nest: bool = True
    # Thousands of trials share a few starts and layouts, and so what has been worked out for each.
    _derived: dict[object, Self] = field(default_factory=dict, init=False, compare=False, repr=False)

    @property
    def home(self) -> int | None:
        """The nest that animals may be drawn back to, if there is one."""
        return self.nest if self.has_nest else None

    @property
    def layouts(self) -> list[str]:
        return list(self.layout_arenas)

    def in_layout(self, name: str | None) -> Self:
        """The same junctions with one layout's corridors. None keeps the maze as it is."""
        if name is not None and name not in self._derived:
            self._derived[name] = replace(self, arena=self.layout_arenas[name])
        return self if name is None else self._derived[name]

    def of_trial(self, trial: InMaze) -> Self:
        """The maze in a trial's layout, with its start as the nest."""
        return self.in_layout(trial.layout).starting_at(trial.nest)

    @cached_property
    def hops_from_nest(self) -> FloatArray:
        return self.arena.hops_from(self.nest)

    def starting_at(self, nest: int | None) -> Self:
        """The same maze with a trial's starting junction as its nest. None keeps the study's nest."""
        if nest is None or nest == self.nest:
            return self
        if nest not in self._derived:
            self._derived[nest] = replace(self, nest=nest)
        return self._derived[nest]

    def to_dict(self) -> dict[str, Any]:
        arena = self.arena
        layouts = {name: layout.corridors.tolist() for name, layout in self.layout_arenas.items()}
        return (
            {
                "nest": self.nest,
                "coordinates": vars(self.coordinates),
                "cell_shape": arena.cell_shape,
                "periodic": arena.periodic,
                "names": list(arena.names),
                "xy_mm": arena.xy.tolist(),
                "neighbours": arena.neighbours.tolist(),
                "entry_ports": arena.entry_ports.tolist(),
            }
            | ({"layouts": layouts} if layouts else {})
            | ({} if self.has_nest else {"has_nest": False})
        )

    @classmethod
    def read(cls, path: str | Path) -> Self:
        """Read a study's maze.json."""
        saved = json.loads(Path(path).read_text(encoding="utf-8"))
        neighbours, entry_ports, xy = (np.array(saved[key]) for key in ("neighbours", "entry_ports", "xy_mm"))
        shape = saved["cell_shape"] and tuple(saved["cell_shape"])
        arena = Arena(neighbours, entry_ports, xy, saved["names"], shape, saved["periodic"])
        layouts = {
            name: Arena.from_points(xy, corridors, names=arena.names)
            for name, corridors in saved.get("layouts", {}).items()
        }
        return cls(
            arena, saved["nest"], Coordinates(**saved["coordinates"]), layouts, saved.get("has_nest", True)
        )


def extent(xy: FloatArray) -> str:
    low, high = xy.min(axis=0) + 0.0, xy.max(axis=0) + 0.0
    return f"x {low[0]:.5g} to {high[0]:.5g}, y {low[1]:.5g} to {high[1]:.5g}"
