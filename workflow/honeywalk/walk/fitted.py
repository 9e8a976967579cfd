"""A walk fitted to the animals: it waits at a junction, then takes one of the real corridors."""

import json
import math
from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from itertools import pairwise
from numbers import Integral, Real
from pathlib import Path
from typing import Any
from weakref import WeakKeyDictionary

import numpy as np
from numpy.typing import ArrayLike
from scipy import sparse

from honeywalk.arrays import FloatArray, IntArray
from honeywalk.errors import InputError
from honeywalk.lattice.arena import Arena
from honeywalk.lattice.ports import MIRROR, Lattice
from honeywalk.names import PLAIN
from honeywalk.walk.modes import foreseen, in_mode, switch_chances, transitions
from honeywalk.walk.placed import Placed, corridor_rank
from honeywalk.walk.turns import (
    AWAY,
    NO_MODE,
    TOWARDS,
    Bearings,
    Effect,
    Options,
    Situations,
    chances,
    keys_of,
    stage_of,
)
from honeywalk.walk.waits import Waits

TERMS = ("waits", "memory", "home", "place", "goal", "modes", "practice")

# The mode is inferred from this many of a path's last visits. Answers are remembered for short paths, which
# recur.
MODE_HISTORY, LONGEST_KEPT_PATH = 500, 8


@dataclass(frozen=True, eq=False, repr=False)
class FittedWalk:
    """A walk fitted to visits: the animal waits at a junction, and then takes one of the real corridors.

    Make one with `fit_walk`, or with `load`. If it has the term `home` or `place`, it belongs to the maze in
    which it was fitted.

    Attributes
    ----------
    terms : list of str
        The terms that it has, such as "waits" and "memory".
    step_s : float
        The length of a step, in seconds. It is 1 if the walk is not `timed`.
    timed : bool
        Whether the visits had times. If they had none, a step is one move.
    memory : int
        The number of turns that it remembers.
    n_parameters : int
        The effective number of parameters.
    note : str
        A warning if the data were too few to choose the terms. It is empty otherwise.
    bearings, turning, waits, switching : object
        The parts that the fitting works on: the maze with its nest and goal, the effects on the choice of
        corridor, the law of the waits, and the effects on switching between modes. The last is empty unless
        the walk has modes.

    Examples
    --------
    >>> arena, scout = hw.Arena.cells(6, 4), hw.Walker(r=0.1, l=0.1, b=0.04, c=0.76)
    >>> visits = hw.simulate_visits(arena, scout, start=0, n_ants=5, n_steps=400, seed=1)
    >>> walk = hw.fit_walk(visits, arena, nest=0, terms=[])
    >>> walk.name, walk.step_s, walk.home_pull
    ('plain', 1.0, 0.0)
    >>> round(hw.first_passage(arena, walk, start=0, targets=20).median * walk.step_s / 60)  # minutes
    5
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
    switching: tuple[Effect, ...] = ()
    _given: dict[object, "FittedWalk"] = field(default_factory=dict, init=False)
    _placed: WeakKeyDictionary[Lattice, Placed] = field(default_factory=WeakKeyDictionary, init=False)
    _known: dict[tuple[int, ...], dict[int, float]] = field(default_factory=dict, init=False)

    def __repr__(self) -> str:
        step = f"{self.step_s:g} s" if self.timed else "one move"
        return f"<FittedWalk with {', '.join(self.terms) or 'no terms'}, in steps of {step}>"

    @property
    def name(self) -> str:
        """The terms as one text, such as "waits+memory"."""
        return "+".join(self.terms) or PLAIN

    @property
    def home_pull(self) -> float:
        """The log of how much likelier a corridor is if it leads towards the nest than away from it.

        It is 0 for a walk without the term `home`.
        """
        ways = {"way": np.array([TOWARDS, AWAY])}
        return float(sum(-np.diff(effect.at(ways))[0] for effect in self.turning if effect.facts == ("way",)))

    def given(self, goal: ArrayLike | None = None, practice: float | None = None) -> "FittedWalk":
        """Give the walk of an animal that has a certain goal and a certain amount of practice.

        Whatever the walk has no term for is ignored.

        Parameters
        ----------
        goal : int or list of int, optional
            The junction or junctions of the goal. Without a goal the walk leans towards none.
        practice : float, optional
            The trial's number with this goal, from 1. More practice than was seen counts as the most that was
            seen. Without it, the walk is the average over the practice that was seen.

        Returns
        -------
        FittedWalk
            The walk in such a trial.

        Examples
        --------
        >>> arena, scout = hw.Arena.cells(6, 4), hw.Walker(r=0.1, l=0.1, b=0.04, c=0.76)
        >>> visits = hw.simulate_visits(arena, scout, start=0, n_ants=5, n_steps=400, seed=1)
        >>> walk = hw.fit_walk(visits.assign(goal=20), arena, terms=["goal"])
        >>> sorted(walk.given(goal=20).next_chances([2, 3]))
        [2, 4]
        """
        junctions = () if goal is None else tuple(self.bearings.arena.junctions(goal, "goal").tolist())
        if practice is not None and (not isinstance(practice, Real) or practice < 0 or practice == math.inf):
            raise InputError(f"practice is {practice!r}. Give the trial's number with this goal, from 1.")
        stage = 0
        if practice is not None and "practice" in self.terms:
            staged = (effect for effect in (*self.turning, *self.switching) if "stage" in effect.facts)
            seen = np.concatenate([[0], *(effect.columns["stage"] for effect in staged)])
            stage = int(min(stage_of(practice), seen.max()))
        key = junctions if "goal" in self.terms else (), stage
        if key == (self.bearings.goal, self.bearings.stage):
            return self
        if key not in self._given:
            self._given[key] = replace(self, bearings=replace(self.bearings, goal=key[0], stage=stage))
        return self._given[key]

    def __getstate__(self) -> dict[str, Any]:
        """Placed chains are left out of a pickle."""
        return {name: value for name, value in vars(self).items() if name != "_placed"}

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(state, _placed=WeakKeyDictionary())

    def exit_chances(self, options: Options) -> FloatArray:
        """Give the chance of each way out of some situations. The fitting uses this.

        To ask about a path of your own, use `next_chances`.

        Parameters
        ----------
        options : Options
            The ways out, grouped by situation, as `bearings.options` lists them.

        Returns
        -------
        ndarray of float
            The chance of each way. Those of one situation sum to 1.

        Examples
        --------
        >>> import numpy as np
        >>> arena, scout = hw.Arena.cells(6, 4), hw.Walker(r=0.1, l=0.1, b=0.04, c=0.76)
        >>> visits = hw.simulate_visits(arena, scout, start=0, n_ants=5, n_steps=400, seed=1)
        >>> walk = hw.fit_walk(visits, arena, nest=0, terms=[])
        >>> situations, _ = walk.bearings.along(np.array([2, 3]), np.array([False, True]))
        >>> float(walk.exit_chances(walk.bearings.options(situations)).sum().round(6))
        2.0
        """
        return chances(self.turning, options.facts, options.group)

    def next_chances(self, path: Iterable[int]) -> dict[int, float]:
        """Give the chances of an animal's next move.

        Parameters
        ----------
        path : list of int
            The junctions visited so far, ending with the present one. Where two successive junctions are not
            adjacent, all before them is forgotten, as after a break in a track. With modes, the path's last
            500 visits say which mode is likelier.

        Returns
        -------
        dict of int to float
            The chance of moving next to each neighbouring junction.

        Examples
        --------
        >>> arena, scout = hw.Arena.cells(6, 4), hw.Walker(r=0.1, l=0.1, b=0.04, c=0.76)
        >>> visits = hw.simulate_visits(arena, scout, start=0, n_ants=5, n_steps=400, seed=1)
        >>> walk = hw.fit_walk(visits, arena, nest=0, terms=[])
        >>> {junction: round(chance, 1) for junction, chance in walk.next_chances([15, 16]).items()}
        {17: 0.4, 29: 0.4, 15: 0.1}
        """
        if not np.iterable(path) or isinstance(path, set | frozenset):
            raise InputError(f"path is {path!r}. Give a list of junctions in order, the present one last.")
        recent: list[int] = []
        for junction in reversed(path if isinstance(path, list | tuple | np.ndarray) else list(path)):
            if not isinstance(junction, Integral) or not 0 <= int(junction) < self.bearings.arena.n_junctions:
                raise InputError(f"path: {junction!r} is not in this arena. Give junctions by their rows.")
            if junction not in recent[-1:]:
                recent.append(int(junction))
            if len(recent) == (MODE_HISTORY if self.switching else self.memory + 2):
                break
        if not recent:
            raise InputError("path: none given. Give at least the present junction.")
        if (key := tuple(recent[::-1])) not in self._known:
            follows = [False, *(b in self.bearings.arena.neighbours[a] for a, b in pairwise(key))]
            at, exit = self.bearings.along(np.array(key), np.array(follows))
            if self.switching:
                ahead_of_path = self._next_in_modes(at, exit)
                if len(key) <= LONGEST_KEPT_PATH:
                    self._known[key] = dict(ahead_of_path)
                return ahead_of_path
            at = at.take(np.array([-1]))
            options = self.bearings.options(at.remembering(self.memory))
            ahead = zip(options.facts["to"].tolist(), self.exit_chances(options).tolist(), strict=True)
            self._known[key] = dict(ahead)
        return dict(self._known[key])

    def _next_in_modes(self, at: Situations, exit: IntArray) -> dict[int, float]:
        options = self.bearings.options(at.remembering(self.memory))
        by_mode = np.array([self.exit_chances(in_mode(options, mode)) for mode in (0, 1)])
        seen, taken = np.ones((2, len(at))), options.exit == exit[options.group]
        seen[:, options.group[taken]] = by_mode[:, taken]
        opens, last = at.came_by == self.bearings.arena.n_ports, options.group == len(at) - 1
        shares = foreseen(transitions(self._switches(self.bearings), at.junction, opens), seen)[:, -1]
        return dict(
            zip(options.facts["to"][last].tolist(), (shares @ by_mode[:, last]).tolist(), strict=True)
        )

    def _switches(self, bearings: Bearings) -> FloatArray:
        """The chance of each mode on arriving, indexed [junction, mode before or NO_MODE, mode]."""
        n = bearings.arena.n_junctions
        if not self.switching:
            return np.ones((n, NO_MODE + 1, 1))
        facts = {"stage": np.full(n, bearings.stage), "nearness": bearings.nearness}
        return switch_chances(self.switching, facts)

    def place(self, arena: Lattice) -> Placed:
        """Put the walk on a maze.

        Parameters
        ----------
        arena : Arena or SquareLattice
            The maze. A walk with the term `home` or `place` needs the one in which it was fitted, or one of
            its layouts.

        Returns
        -------
        Placed
            The walk as a Markov chain.

        Examples
        --------
        >>> arena, scout = hw.Arena.cells(6, 4), hw.Walker(r=0.1, l=0.1, b=0.04, c=0.76)
        >>> visits = hw.simulate_visits(arena, scout, start=0, n_ants=5, n_steps=400, seed=1)
        >>> walk = hw.fit_walk(visits, arena, nest=0, terms=[])
        >>> walk.place(arena).once_a_visit
        True
        """
        if arena not in self._placed:
            self._placed[arena] = self._chain(self._bearings_in(arena))
        return self._placed[arena]

    def _bearings_in(self, arena: Lattice) -> Bearings:
        if bearings := self.bearings.within(arena):
            return bearings
        if bound := [term for term in self.terms if term in ("home", "place")]:
            raise InputError(
                f"this walk's {bound[0]} term belongs to the maze that it was fitted in. Use that arena, or "
                "fit with terms=['waits', 'memory'] for a walk that can be put in any maze."
            )
        if self.bearings.goal:
            arena.junctions(self.bearings.goal, "goal")
        return Bearings(arena, None, self.bearings.goal, self.bearings.stage)

    def _chain(self, bearings: Bearings) -> Placed:
        """The walk as a Markov chain on this maze.

        The mode and the corridor are picked on arriving, so that the wait can depend on them. A state is
        therefore a phase of the wait and a mode, together with the situation that will follow the wait.
        """
        arena, n_phases, switches = bearings.arena, self.waits.n_phases, self._switches(bearings)
        ahead, n_modes = _situations_ahead(bearings, self.memory), switches.shape[2]
        codes, n = ahead.codes(arena), len(ahead) * n_modes
        by_code = np.argsort(codes)
        # Earlier phases lead only to the next one, so eliminating them first fills in nothing.
        phases = n * np.arange(n_phases)
        advance = np.ones((n_phases, n))

        def entering(at: Situations, modes_before: list[int]) -> tuple[FloatArray, IntArray, IntArray]:
            options, parts = bearings.options(at), []
            following = bearings.after(options).remembering(self.memory).codes(arena)
            situation = by_code[np.searchsorted(codes[by_code], following)]
            of_modes = [effect for effect in self.turning if "mode" in effect.facts]
            shared = chances((x for x in self.turning if "mode" not in x.facts), options.facts, options.group)
            for mode in range(n_modes):
                moving, to = in_mode(options, mode), situation * n_modes + mode
                entry, option_advance = self.waits.law(moving)
                advance[:, to] = option_advance.T
                weights = entry * chances(of_modes, moving.facts, options.group, shared)[:, None]
                for row, before in enumerate(modes_before):
                    switched = weights * switches[options.facts["junction"], before, mode, None]
                    source = (options.group * len(modes_before) + row).repeat(n_phases)
                    parts.append((switched.ravel(), (to[:, None] + phases).ravel(), source))
            chance, state, source = map(np.concatenate, zip(*parts, strict=True))
            return chance, state, source

        start, start_state, start_junction = entering(_starts(arena), [NO_MODE])
        onward, onward_state, source = entering(ahead, list(range(n_modes)))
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
        standing = arena.neighbours[ahead.junction, ahead.came_by].repeat(n_modes)
        return Placed(
            matrix, np.append(np.tile(standing, n_phases), alone), starts.tocsc(), once_a_visit=True
        )

    def to_dict(self) -> dict[str, Any]:
        """Give the walk and its maze as plain values.

        Returns
        -------
        dict
            Lists, numbers and text, which JSON can hold and which contain no code.

        Examples
        --------
        >>> arena, scout = hw.Arena.cells(6, 4), hw.Walker(r=0.1, l=0.1, b=0.04, c=0.76)
        >>> visits = hw.simulate_visits(arena, scout, start=0, n_ants=5, n_steps=400, seed=1)
        >>> walk = hw.fit_walk(visits, arena, nest=0, terms=[])
        >>> walk.to_dict()["step_s"]
        1.0
        """
        return _to_dict(self)

    @staticmethod
    def from_dict(saved: dict[str, Any]) -> "FittedWalk":
        """Rebuild a walk from plain values.

        Parameters
        ----------
        saved : dict
            What `to_dict` gave, or one role's entry in a study's `fitted_walks.json`.

        Returns
        -------
        FittedWalk
            The walk, with its maze.

        Examples
        --------
        >>> arena, scout = hw.Arena.cells(6, 4), hw.Walker(r=0.1, l=0.1, b=0.04, c=0.76)
        >>> visits = hw.simulate_visits(arena, scout, start=0, n_ants=5, n_steps=400, seed=1)
        >>> walk = hw.fit_walk(visits, arena, nest=0, terms=[])
        >>> hw.FittedWalk.from_dict(walk.to_dict())
        <FittedWalk with no terms, in steps of 1 s>
        """
        return _from_dict(saved, "the saved walk")

    def save(self, path: str | Path) -> None:
        """Write the walk and its maze to a JSON file.

        Parameters
        ----------
        path : str or Path
            The file. If it exists, it is replaced.

        Examples
        --------
        >>> arena, scout = hw.Arena.cells(6, 4), hw.Walker(r=0.1, l=0.1, b=0.04, c=0.76)
        >>> visits = hw.simulate_visits(arena, scout, start=0, n_ants=5, n_steps=400, seed=1)
        >>> walk = hw.fit_walk(visits, arena, nest=0, terms=[])
        >>> walk.save("walk.json")
        """
        Path(path).write_text(json.dumps(self.to_dict()) + "\n", encoding="utf-8")

    @staticmethod
    def load(path: str | Path) -> "FittedWalk":
        """Read a walk from a JSON file.

        Parameters
        ----------
        path : str or Path
            A file that `save` wrote.

        Returns
        -------
        FittedWalk
            The walk, with its maze.

        Examples
        --------
        >>> arena, scout = hw.Arena.cells(6, 4), hw.Walker(r=0.1, l=0.1, b=0.04, c=0.76)
        >>> visits = hw.simulate_visits(arena, scout, start=0, n_ants=5, n_steps=400, seed=1)
        >>> walk = hw.fit_walk(visits, arena, nest=0, terms=[])
        >>> walk.save("walk.json")
        >>> hw.FittedWalk.load("walk.json")
        <FittedWalk with no terms, in steps of 1 s>
        """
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


# A walk that needs nothing from the second format is saved in the first, which earlier releases can read.
FORMATS = ("honeywalk fitted walk 1", "honeywalk fitted walk 2")
PLAIN_FIELDS = ("terms", "step_s", "timed", "memory", "n_parameters", "note")


def _to_dict(walk: FittedWalk) -> dict[str, Any]:
    arena = walk.bearings.arena
    maze = {"neighbours": arena.neighbours.tolist(), "entry_ports": arena.entry_ports.tolist()}
    if isinstance(arena, Arena) and not arena.periodic:
        maze["xy"] = arena.xy.tolist()
    bearings = walk.bearings
    later = {
        "goal": list(bearings.goal),
        "stage": bearings.stage,
        "switching": [_effect_to_dict(effect) for effect in walk.switching],
        "walls": [np.flatnonzero(x.neighbours != arena.neighbours).tolist() for x in bearings.layouts],
    }
    is_later = any(later.values()) or any({"aim", "angle", "degree_ahead"} & {*x.facts} for x in walk.turning)
    return (later if is_later else {}) | {
        "format": FORMATS[is_later],
        **{name: getattr(walk, name) for name in PLAIN_FIELDS},
        "nest": walk.bearings.nest,
        "phases": list(walk.waits.advance),
        "turning": [_effect_to_dict(effect) for effect in walk.turning],
        "waits": [_effect_to_dict(effect) for effect in walk.waits.effects],
        "maze": maze,
    }


def _from_dict(saved: dict[str, Any], source: str) -> FittedWalk:
    try:
        if saved["format"] not in FORMATS:
            raise ValueError(f"its format is {saved['format']!r}")
        maze = saved["maze"]
        arena = Lattice(np.array(maze["neighbours"], int), np.array(maze["entry_ports"], int))
        if "xy" in maze:
            names = [str(row) for row in range(arena.n_junctions)]
            arena = Arena(arena.neighbours, arena.entry_ports, np.array(maze["xy"], float), names)
        if not all(0 < chance <= 1 for chance in saved["phases"]):
            raise ValueError("a phase is not a chance")
        ports = np.arange(arena.n_states).reshape(arena.neighbours.shape)
        layouts = tuple(
            replace(arena, neighbours=np.where(np.isin(ports, walls), MIRROR, arena.neighbours))
            for walls in saved.get("walls", [])
        )
        return FittedWalk(
            bearings=Bearings(
                arena, saved["nest"], tuple(saved.get("goal", ())), saved.get("stage", 0), layouts
            ),
            switching=tuple(map(_effect_from_dict, saved.get("switching", []))),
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
