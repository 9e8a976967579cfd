"""A walk fitted to the animals: it waits at a junction, then takes one of the real corridors."""

import json
from collections.abc import Iterable
from dataclasses import dataclass, field
from functools import cached_property
from itertools import pairwise
from numbers import Integral
from pathlib import Path
from typing import Any

import numpy as np
from scipy import sparse

from honeywalk.arrays import FloatArray, IntArray
from honeywalk.errors import InputError
from honeywalk.lattice.arena import Arena
from honeywalk.lattice.ports import Lattice
from honeywalk.names import PLAIN
from honeywalk.walk.placed import Placed, corridor_rank
from honeywalk.walk.turns import AWAY, TOWARDS, Bearings, Effect, Options, Situations, chances, keys_of
from honeywalk.walk.waits import Waits

TERMS = ("waits", "memory", "home", "place")


@dataclass(frozen=True, eq=False, repr=False)
class FittedWalk:
    """A walk fitted to visits. Make one with `fit_walk`, or with `load`.

    Unless it is `timed`, a step is one move and `step_s` is 1. `memory` is the number of turns remembered,
    and `note` says if the data were too few to choose terms.
    """

    bearings: Bearings
    terms: list[str]
    step_s: float
    timed: bool
    memory: int
    turning: tuple[Effect, ...]
    waits: Waits
    n_parameters: int = 0
    note: str = ""
    _known: dict[tuple[int, ...], dict[int, float]] = field(default_factory=dict, init=False)

    def __repr__(self) -> str:
        step = f"{self.step_s:g} s" if self.timed else "one move"
        return f"<FittedWalk with {', '.join(self.terms) or 'no terms'}, in steps of {step}>"

    @property
    def name(self) -> str:
        return "+".join(self.terms) or PLAIN

    @property
    def home_pull(self) -> float:
        """The log of how much likelier a corridor is if it leads towards the nest than away from it.

        It is 0 for a walk without the term `home`.
        """
        ways = {"way": np.array([TOWARDS, AWAY])}
        return float(sum(-np.diff(effect.at(ways))[0] for effect in self.turning if effect.facts == ("way",)))

    def exit_chances(self, options: Options) -> FloatArray:
        return chances(self.turning, options.facts, options.group)

    def next_chances(self, path: Iterable[int]) -> dict[int, float]:
        """The chances of the next move, as {junction: chance}. `path` ends at the present junction.

        Where two successive junctions are not adjacent, all before them is forgotten, as after a break in a
        track.
        """
        if not np.iterable(path) or isinstance(path, set | frozenset):
            raise InputError(f"path is {path!r}. Give a list of junctions in order, the present one last.")
        recent: list[int] = []
        for junction in reversed(path if isinstance(path, list | tuple | np.ndarray) else list(path)):
            if not isinstance(junction, Integral) or not 0 <= int(junction) < self.bearings.arena.n_junctions:
                raise InputError(f"path: {junction!r} is not in this arena. Give junctions by their rows.")
            if junction not in recent[-1:]:
                recent.append(int(junction))
            if len(recent) == self.memory + 2:
                break
        if not recent:
            raise InputError("path: none given. Give at least the present junction.")
        if (key := tuple(recent[::-1])) not in self._known:
            follows = [False, *(b in self.bearings.arena.neighbours[a] for a, b in pairwise(key))]
            at = self.bearings.along(np.array(key), np.array(follows))[0].take(np.array([-1]))
            options = self.bearings.options(at.remembering(self.memory))
            ahead = zip(options.facts["to"].tolist(), self.exit_chances(options).tolist(), strict=True)
            self._known[key] = dict(ahead)
        return dict(self._known[key])

    def place(self, arena: Lattice) -> Placed:
        fitted_in = self.bearings.arena
        if arena is fitted_in or np.array_equal(arena.neighbours, fitted_in.neighbours):
            return self._placed
        if bound := [term for term in self.terms if term in ("home", "place")]:
            raise InputError(
                f"this walk's {bound[0]} term belongs to the maze that it was fitted in. Use that arena, or "
                "fit with terms=['waits', 'memory'] for a walk that can be put in any maze."
            )
        return self._chain(Bearings(arena, None))

    @cached_property
    def _placed(self) -> Placed:
        return self._chain(self.bearings)

    def _chain(self, bearings: Bearings) -> Placed:
        """The walk as a Markov chain on this maze.

        The corridor is picked on arriving, so that the wait can depend on it. A state is therefore a phase of
        the wait, together with the situation that will follow the wait.
        """
        arena, n_phases = bearings.arena, self.waits.n_phases
        ahead = _situations_ahead(bearings, self.memory)
        codes, n = ahead.codes(arena), len(ahead)
        by_code = np.argsort(codes)
        # Earlier phases lead only to the next one, so eliminating them first fills in nothing.
        phases = n * np.arange(n_phases)
        advance = np.ones((n_phases, n))

        def entering(at: Situations) -> tuple[FloatArray, IntArray, IntArray]:
            options = bearings.options(at)
            following = bearings.after(options).remembering(self.memory).codes(arena)
            to = by_code[np.searchsorted(codes[by_code], following)]
            entry, option_advance = self.waits.law(options)
            advance[:, to] = option_advance.T
            weights = entry * self.exit_chances(options)[:, None]
            return weights.ravel(), (to[:, None] + phases).ravel(), options.group.repeat(n_phases)

        start, start_state, start_junction = entering(_starts(arena))
        onward, onward_state, source = entering(ahead)
        states, passing = np.arange(n * n_phases), advance.ravel()
        # A junction with no corridor keeps its animal for ever.
        alone = np.flatnonzero(arena.degree == 0)
        lone_states, size = len(states) + np.arange(len(alone)), len(states) + len(alone)
        matrix = _sparse(
            [1 - passing, passing[: phases[-1]], onward * advance[-1, source], np.ones(len(alone))],
            [states, states[n:], onward_state, lone_states],
            [states, states[: phases[-1]], phases[-1] + source, lone_states],
            (size, size),
        )
        starts = _sparse(
            [start, np.ones(len(alone))],
            [start_state, lone_states],
            [start_junction, alone],
            (size, arena.n_junctions),
        )
        junction = np.append(np.tile(arena.neighbours[ahead.junction, ahead.came_by], n_phases), alone)
        return Placed(matrix, junction, starts.tocsc(), once_a_visit=True)

    def to_dict(self) -> dict[str, Any]:
        """The walk and its maze as lists, numbers and text, which JSON can hold and which contain no code."""
        return _to_dict(self)

    @staticmethod
    def from_dict(saved: dict[str, Any]) -> "FittedWalk":
        return _from_dict(saved, "the saved walk")

    def save(self, path: str | Path) -> None:
        Path(path).write_text(json.dumps(self.to_dict()) + "\n", encoding="utf-8")

    @staticmethod
    def load(path: str | Path) -> "FittedWalk":
        path = Path(path)
        try:
            saved = json.loads(path.read_text(encoding="utf-8"))
        except (OSError, ValueError) as error:
            raise _not_a_walk(str(path), error) from None
        return _from_dict(saved, str(path))


def _starts(arena: Lattice) -> Situations:
    none = np.zeros(arena.n_junctions, int)
    return Situations(np.arange(arena.n_junctions), none + arena.n_ports, none, none)


def _situations_ahead(bearings: Bearings, memory: int) -> Situations:
    """Every situation that can be reached from some start, ordered by `corridor_rank`."""
    arena, at, found = bearings.arena, _starts(bearings.arena), []
    for _ in range(memory + 1):
        found.append(np.unique(bearings.after(bearings.options(at)).remembering(memory).codes(arena)))
        at = Situations.of_codes(found[-1], arena)
    at = Situations.of_codes(np.unique(np.concatenate(found)), arena)
    return at.take(np.argsort(corridor_rank(arena)[at.junction * arena.n_ports + at.came_by], kind="stable"))


def _sparse(
    values: list[FloatArray], rows: list[IntArray], columns: list[IntArray], shape: tuple[int, int]
) -> sparse.csr_array:
    places = tuple(np.concatenate(parts).astype(np.int32) for parts in (rows, columns))
    matrix = sparse.csr_array((np.concatenate(values), places), shape=shape)
    matrix.eliminate_zeros()
    return matrix


FORMAT = "honeywalk fitted walk 1"
PLAIN_FIELDS = ("terms", "step_s", "timed", "memory", "n_parameters", "note")


def _to_dict(walk: FittedWalk) -> dict[str, Any]:
    arena = walk.bearings.arena
    maze = {"neighbours": arena.neighbours.tolist(), "entry_ports": arena.entry_ports.tolist()}
    if isinstance(arena, Arena) and not arena.periodic:
        maze["xy"] = arena.xy.tolist()
    return {
        "format": FORMAT,
        **{name: getattr(walk, name) for name in PLAIN_FIELDS},
        "nest": walk.bearings.nest,
        "phases": list(walk.waits.advance),
        "turning": [_effect_to_dict(effect) for effect in walk.turning],
        "waits": [_effect_to_dict(effect) for effect in walk.waits.effects],
        "maze": maze,
    }


def _from_dict(saved: dict[str, Any], source: str) -> FittedWalk:
    try:
        if saved["format"] != FORMAT:
            raise ValueError(f"its format is {saved['format']!r}")
        maze = saved["maze"]
        arena = Lattice(np.array(maze["neighbours"], int), np.array(maze["entry_ports"], int))
        if "xy" in maze:
            names = [str(row) for row in range(arena.n_junctions)]
            arena = Arena(arena.neighbours, arena.entry_ports, np.array(maze["xy"], float), names)
        if not all(0 < chance <= 1 for chance in saved["phases"]):
            raise ValueError("a phase is not a chance")
        return FittedWalk(
            bearings=Bearings(arena, saved["nest"]),
            turning=tuple(map(_effect_from_dict, saved["turning"])),
            waits=Waits(tuple(saved["phases"]), tuple(map(_effect_from_dict, saved["waits"]))),
            **{name: saved[name] for name in PLAIN_FIELDS},
        )
    except (KeyError, TypeError, ValueError) as error:
        cause = f"it has no {error}" if isinstance(error, KeyError) else error
        raise _not_a_walk(source, cause) from None


def _not_a_walk(source: str, cause: object) -> InputError:
    return InputError(
        f"{source}: no fitted walk can be read ({cause}). Give what a walk's save or to_dict made."
    )


def _effect_to_dict(effect: Effect) -> dict[str, Any]:
    where = {name: values.tolist() for name, values in effect.columns.items()}
    return {"facts": list(effect.facts), "where": where, "logs": effect.logs.tolist(), "prior": effect.prior}


def _effect_from_dict(saved: dict[str, Any]) -> Effect:
    facts, logs = tuple(saved["facts"]), np.array(saved["logs"], float)
    keys = keys_of(facts, {name: np.array(values, int) for name, values in saved["where"].items()})
    if keys.shape != logs.shape or not np.isfinite(logs).all():
        raise ValueError("an effect lacks a number")
    order = np.argsort(keys)
    return Effect(facts, keys[order], logs[order], saved["prior"])
