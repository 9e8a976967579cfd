"""The moves through a junction, the facts known of each, and the effects of those facts on its chance."""

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

import numpy as np
from numpy.typing import ArrayLike

from honeywalk.arrays import FloatArray, IntArray
from honeywalk.lattice.arena import Arena
from honeywalk.lattice.ports import MIRROR, Lattice

# A turn's number also tells the kind of junction at which it was made. It is UNKNOWN where the animal was
# not seen to arrive.
TURN_NAMES = (
    *("unknown", "back from a dead end", "back from a bend", "straight through", "back", "right", "left"),
    *("back from a crossing", "sharp right", "square right", "straight on", "square left", "sharp left"),
    *("right round a bend", "left round a bend"),
)
UNKNOWN, DEAD_END, BEND_BACK, BEND_ON, FORK_BACK, _, _, CROSSING_BACK, SHARP_RIGHT = range(9)
BEND_RIGHT, BEND_LEFT = len(TURN_NAMES) - 2, len(TURN_NAMES) - 1
# The borders between the five turns at a crossing, in degrees counter-clockwise from the corridor of arrival.
ANGLE_EDGES = (67.0, 151.0, 209.0, 293.0)
TOWARDS, LEVEL, AWAY, NOT_YET = range(4)
MOST_RINGS = 63
LENGTH_CLASSES = 8
NO_MODE = 2
# The borders between classes of the share of a corridor's length that it adds to a straight-line distance.
BEARING_EDGES = (-0.85, -0.55, -0.2, 0.2, 0.55, 0.85)
# Those between classes of the distance along the corridors, as a multiple of the straight line.
DETOUR_EDGES = (1.45, 2.2)
# The classes of `nearness` at which coarser ones begin: about 1, 2, 3 to 4, and more corridors from the goal.
CLOSE_EDGES = (1, 2, 4, 6)
MOST_STAGES = 20


@dataclass(frozen=True)
class Situations:
    """An animal on `junction`, having come by the port `came_by` after the turns `earlier` and then `last`.

    At a start, `came_by` is the number of ports.
    """

    junction: IntArray
    came_by: IntArray
    last: IntArray
    earlier: IntArray

    def __len__(self) -> int:
        return len(self.junction)

    def take(self, rows: np.ndarray) -> "Situations":
        return Situations(*(values[rows] for values in vars(self).values()))

    def remembering(self, n_turns: int) -> "Situations":
        """The same situations with all but the last `n_turns` turns forgotten."""
        return Situations(
            self.junction, self.came_by, self.last * (n_turns > 0), self.earlier * (n_turns > 1)
        )

    def codes(self, arena: Lattice) -> IntArray:
        """One integer for each situation. `of_codes` turns them back."""
        return np.ravel_multi_index(tuple(vars(self).values()), self._shape(arena))

    @classmethod
    def of_codes(cls, codes: IntArray, arena: Lattice) -> Self:
        return cls(*np.unravel_index(codes, cls._shape(arena)))

    @classmethod
    def n_codes(cls, arena: Lattice) -> int:
        return math.prod(cls._shape(arena))

    @staticmethod
    def _shape(arena: Lattice) -> tuple[int, ...]:
        return arena.n_junctions, arena.n_ports + 1, len(TURN_NAMES), len(TURN_NAMES)


@dataclass(frozen=True)
class Options:
    """The real corridors out of some situations. Row i leaves situation `group[i]` by the port `exit[i]`."""

    group: IntArray
    exit: IntArray
    facts: dict[str, IntArray]

    def __len__(self) -> int:
        return len(self.group)

    @classmethod
    def joined(cls, parts: Sequence["Options"], first_groups: Iterable[int]) -> Self:
        """`first_groups` numbers the first situation of each part after the first."""
        group = np.concatenate([part.group + n for part, n in zip(parts, [0, *first_groups], strict=True)])
        facts: dict[str, IntArray] = {
            name: np.concatenate([part.facts[name] for part in parts], dtype=np.int32)
            for name in parts[0].facts
        }
        return cls(group, facts["exit"], facts)


def stage_of(practice: ArrayLike) -> IntArray:
    """Stages of practice double in length: trial 1, 2, 3 to 4, 5 to 8 and so on. Unknown practice is 0."""
    stage = np.minimum(np.ceil(np.log2(np.maximum(practice, 1))) + 1, MOST_STAGES)
    return np.asarray(np.nan_to_num(stage)).astype(int)


@dataclass(frozen=True, eq=False)
class Bearings:
    """The geometry that a fitted walk can use: turns, corridor lengths, and the way to the nest and the goal.

    Without a `nest`, no corridor leads home or away. `layouts` are the arena with some of its ports walled
    up, and `layout` says which of them, counted from 1, `arena` is. `stage` is that of the animal's practice.
    """

    arena: Lattice
    nest: int | None
    goal: tuple[int, ...] = ()
    stage: int = 0
    layouts: tuple[Lattice, ...] = ()
    layout: int = 0

    def in_layout(self, layout: int) -> "Bearings":
        return replace(self, arena=self.layouts[layout - 1], layout=layout) if layout else self

    def within(self, arena: Lattice) -> "Bearings | None":
        """The bearings in a maze that has these junctions and some of these corridors; None in any other."""
        if arena is self.arena or np.array_equal(arena.neighbours, self.arena.neighbours):
            return self._as_layout(self.arena)
        walled = self.arena.keeping(arena)
        return None if walled is None else self._as_layout(walled)

    def _as_layout(self, arena: Lattice) -> "Bearings":
        for number, layout in enumerate(self.layouts, 1):
            if np.array_equal(layout.neighbours, arena.neighbours):
                return self.in_layout(number)
        return self if arena is self.arena else replace(self, arena=arena)

    def turn(self, junction: IntArray, came_by: IntArray, exit: IntArray) -> IntArray:
        """The turn from the port `came_by` to the port `exit`, as an index into TURN_NAMES."""
        arena, headed = self.arena, came_by < self.arena.n_ports
        degree, came_by = arena.degree[junction], came_by * headed
        turned = self._turned(junction, came_by, exit)
        at_crossing = np.where(exit == came_by, CROSSING_BACK, SHARP_RIGHT + np.digitize(turned, ANGLE_EDGES))
        side = np.array([BEND_RIGHT, BEND_ON, BEND_LEFT])[np.digitize(turned, ANGLE_EDGES[1:3])]
        at_bend = np.where(exit == came_by, BEND_BACK, side)
        at_fork = FORK_BACK + (self._rank[junction, exit] - self._rank[junction, came_by]) % 3
        kinds: list[ArrayLike] = [UNKNOWN, DEAD_END, at_bend, at_fork]
        return np.select([~headed, degree == 1, degree == 2, degree == 3], kinds, at_crossing)

    def _turned(self, junction: IntArray, came_by: IntArray, exit: IntArray) -> FloatArray:
        return np.asarray(np.degrees(self._angles[junction, exit] - self._angles[junction, came_by]) % 360)

    def options(self, at: Situations) -> Options:
        """Every corridor out of each situation, with the facts on which its chance may depend."""
        arena = self.arena
        group, exit = np.nonzero(arena.neighbours[at.junction] != MIRROR)
        at = at.take(group)
        junction, headed = at.junction, at.came_by < arena.n_ports
        entry, turn = at.came_by * headed, self.turn(junction, at.came_by, exit)
        facts = vars(at) | {
            "exit": exit,
            "to": arena.neighbours[junction, exit],
            "degree": arena.degree[junction],
            "turn": turn,
            "plain_turn": np.where(turn >= BEND_RIGHT, BEND_ON, turn),
            "back": np.where(headed, exit == entry, 2),
            "length": self._length_class[junction, exit],
            "length_before": np.where(headed, self._length_class[junction, entry], LENGTH_CLASSES),
            "way": self.way[junction, exit],
            "gain": np.clip(np.rint(2 * self._gains[junction, exit]), -15, 15).astype(int) + 15,
            "way_before": np.where(headed, AWAY - self.way[junction, entry], NOT_YET),
            "ring": self._ring[junction],
            "band": np.log2(self._ring[junction] + 1).astype(int),
            "angle": headed
            * (1 + (exit != entry) * (1 + np.digitize(self._turned(junction, entry, exit), ANGLE_EDGES))),
            "degree_ahead": np.minimum(arena.degree[arena.neighbours[junction, exit]], SMALL - 1),
            "nearness": self.nearness[junction],
            "close": np.digitize(self.nearness[junction], CLOSE_EDGES),
            **{name: values[junction, exit] for name, values in self._to_goal.items()},
            "layout": np.full(len(group), self.layout),
            "stage": np.full(len(group), self.stage),
            "mode": np.full(len(group), NO_MODE),
        }
        return Options(group, exit, facts)

    def after(self, options: Options) -> Situations:
        """The situation to which each option leads."""
        facts = options.facts
        came_by = self.arena.entry_ports[facts["junction"], options.exit]
        return Situations(facts["to"], came_by, facts["turn"], facts["last"])

    def along(self, junction: IntArray, follows: np.ndarray) -> tuple[Situations, IntArray]:
        """The situation at each visit of a track, and the port that it left by (−1 if that was not seen)."""
        arena, rows = self.arena, np.flatnonzero(follows)
        exit, came_by = np.full(len(junction), -1), np.full(len(junction), arena.n_ports)
        exit[rows - 1] = (arena.neighbours[junction[rows - 1]] == junction[rows, None]).argmax(axis=1)
        came_by[rows] = arena.entry_ports[junction[rows - 1], exit[rows - 1]]
        last, earlier = np.zeros((2, len(junction)), int)
        last[rows] = self.turn(junction[rows - 1], came_by[rows - 1], exit[rows - 1])
        earlier[rows] = last[rows - 1]
        return Situations(junction, came_by, last, earlier), exit

    @cached_property
    def way(self) -> IntArray:
        """Whether each port leads TOWARDS the nest, AWAY from it or neither, measured along the corridors."""
        return np.digitize(self._gains / self._lengths, [-0.5, 0.5])

    @cached_property
    def _gains(self) -> FloatArray:
        """What each port's corridor adds to the distance from the nest, in median corridors."""
        if self.nest is None:
            return np.zeros(self.arena.neighbours.shape)
        return self._added(self._along_corridors([self.nest]))

    def _along_corridors(self, junctions: Sequence[int]) -> FloatArray:
        """The distance from the nearest of these junctions, or 0 where there is no way."""
        from scipy.sparse.csgraph import dijkstra

        graph = self.arena.corridor_graph(self._lengths)
        return np.asarray(np.nan_to_num(dijkstra(graph, indices=junctions, min_only=True), posinf=0))

    def _added(self, distance: FloatArray) -> FloatArray:
        return distance[self.arena.neighbours] - distance[:, None]

    @cached_property
    def _goal_distance(self) -> FloatArray:
        return self._along_corridors(self.goal) if self.goal else np.zeros(self.arena.n_junctions)

    @cached_property
    def nearness(self) -> IntArray:
        """Each junction's class of distance from the goal, by factors of √2. It is 0 with no way to go."""
        distance = self._goal_distance
        return (distance > 0) * (1 + np.rint(2 * np.log2(np.maximum(distance, 1))).astype(int))

    @cached_property
    def _to_goal(self) -> dict[str, IntArray]:
        """How each port leads to the goal along the corridors (`aim`) and in a straight line (`bearing`).

        Classes count from 1, the most direct. They are 0 with no way to go.
        """
        arena, distance = self.arena, self._goal_distance
        line = distance
        if self.goal and isinstance(arena, Arena) and not arena.periodic:
            apart = arena.xy[:, None] - arena.xy[list(self.goal)]
            line = np.linalg.norm(apart, axis=2).min(axis=1) / arena.corridor_mm
        classes = {
            "aim": np.digitize(self._added(distance) / self._lengths, [-0.5, 0.5]),
            "bearing": np.digitize(self._added(line) / self._lengths, BEARING_EDGES),
            "detour": np.digitize(distance / np.maximum(line, 1e-9), DETOUR_EDGES)[:, None],
        }
        sought = np.broadcast_to(distance[:, None] > 0, arena.neighbours.shape)
        return {name: np.where(sought, 1 + values, 0) for name, values in classes.items()}

    @cached_property
    def _rank(self) -> IntArray:
        """Each port's place among its junction's real corridors."""
        return np.cumsum(self.arena.neighbours != MIRROR, axis=1)

    @cached_property
    def _ring(self) -> IntArray:
        hops = np.zeros(self.arena.n_junctions) if self.nest is None else self.arena.hops_from(self.nest)
        return np.minimum(hops, MOST_RINGS).astype(int)

    @cached_property
    def _corridors(self) -> FloatArray:
        """Each port's corridor as a complex number. A torus has corridors of one length, evenly spread."""
        arena = self.arena
        if not isinstance(arena, Arena) or arena.periodic:
            return np.tile(
                np.exp(2j * np.pi * np.arange(arena.n_ports) / arena.n_ports), (arena.n_junctions, 1)
            )
        place = arena.xy @ np.array([1, 1j]) / arena.corridor_mm
        return np.where(arena.neighbours == MIRROR, 1, place[arena.neighbours] - place[:, None])

    @cached_property
    def _angles(self) -> FloatArray:
        return np.angle(self._corridors)

    @cached_property
    def _lengths(self) -> FloatArray:
        return np.abs(self._corridors)

    @cached_property
    def _length_class(self) -> IntArray:
        """The class of length of each port's corridor. Each class is √2 times as long as the one before."""
        classes = np.clip(np.rint(2 * np.log2(self._lengths)), -LENGTH_CLASSES, LENGTH_CLASSES)
        return classes.astype(int) + LENGTH_CLASSES


Facts = Mapping[str, IntArray]
# How many values each fact can have. A fact that is not listed has at most SMALL.
SIZES = {"junction": 2**18, "to": 2**18, "came_by": 2**13, "exit": 2**13, "degree": 2**13, "layout": 2**16}
SMALL = 64


@dataclass(frozen=True, eq=False)
class Effect:
    """One factor in a product of chances, looked up by a few facts about the move.

    `logs` holds the log of the factor for each combination of `facts` that was seen. Any other combination
    has the factor 1. `prior` is the number of pseudo-counts that shrank each factor towards 1.
    """

    facts: tuple[str, ...]
    keys: IntArray
    logs: FloatArray
    prior: float

    def at(self, facts: Facts) -> FloatArray:
        """The log of the factor for each row of `facts`."""
        return self.at_keys(keys_of(self.facts, facts))

    def at_keys(self, wanted: IntArray) -> FloatArray:
        if not len(self.keys):
            return np.zeros(len(wanted))
        rows = np.minimum(np.searchsorted(self.keys, wanted), len(self.keys) - 1)
        return np.where(self.keys[rows] == wanted, self.logs[rows], 0)

    @property
    def columns(self) -> dict[str, IntArray]:
        return dict(zip(self.facts, np.unravel_index(self.keys, _shape(self.facts)), strict=True))


def keys_of(names: tuple[str, ...], facts: Facts) -> IntArray:
    """One integer for each row's combination of the named facts."""
    return np.ravel_multi_index(tuple(facts[name] for name in names), _shape(names))


def _shape(names: tuple[str, ...]) -> tuple[int, ...]:
    return tuple(SIZES.get(name, SMALL) for name in names)


def chances(
    effects: Iterable[Effect], facts: Facts, group: IntArray, base: FloatArray | float = 1.0
) -> FloatArray:
    """The product of the effects and the chances `base`, made to sum to 1 within each group of rows."""
    logs = sum((effect.at(facts) for effect in effects), np.zeros(len(group)))
    return normalised(base * np.exp(logs), group)


def normalised(weights: FloatArray, group: IntArray) -> FloatArray:
    return weights / np.bincount(group, weights)[group]
