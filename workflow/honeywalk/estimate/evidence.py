"""The visits, arranged once for all the fits that will be made of them, and their chances under a walk."""

from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from honeywalk.arrays import BoolArray, FloatArray, IntArray
from honeywalk.estimate.shrinkage import Design
from honeywalk.estimate.stays import Stays
from honeywalk.walk.fitted import FittedWalk
from honeywalk.walk.modes import foreseen, in_mode, switch_chances, transitions
from honeywalk.walk.turns import SMALL, Options, Situations, normalised
from honeywalk.walk.waits import Waits, by_phase


@dataclass(frozen=True, eq=False)
class Ways:
    """The ways out of each scored visit: the one taken or, where the track ends there, each that it had.

    Way i is the row `option[i]` of `options`, and stands for `share[i]` of the visit `visit[i]`.
    """

    options: Options
    visit: IntArray
    option: IntArray
    share: FloatArray
    _designs: dict[tuple[int, bool], Design] = field(default_factory=dict)

    @classmethod
    def of(cls, stays: Stays, memory: int, goal: bool = False, practice: bool = False) -> "Ways":
        """Visits share a situation if they differ only in what the walk ignores."""
        arena, rows = stays.bearings.arena, np.flatnonzero(stays.scored)
        scenes, scene = stays.scenes(goal)
        n_codes = Situations.n_codes(arena)
        setting = scene[rows] * SMALL + stays.stage[rows] * practice
        codes = setting * n_codes + stays.at.take(rows).remembering(memory).codes(arena)
        codes, situation = np.unique(codes, return_inverse=True)
        setting, codes = np.divmod(codes, n_codes)
        edges = np.searchsorted(setting // SMALL, np.arange(1, len(scenes)))
        parts = zip(scenes, np.split(codes, edges), strict=True)
        options = Options.joined([at.options(Situations.of_codes(part, arena)) for at, part in parts], edges)
        options.facts["stage"] = (setting % SMALL)[options.group]
        option = np.full((len(codes), arena.n_ports), -1)
        option[options.group, options.exit] = np.arange(len(options))
        exit = stays.exit[rows, None]
        visit, port = np.nonzero((option[situation] >= 0) & ((exit < 0) | (exit == np.arange(arena.n_ports))))
        return cls(options, rows[visit], option[situation[visit], port], 1 / np.bincount(visit)[visit])

    def chances(self, walk: FittedWalk, mode: int | None = None) -> FloatArray:
        """The walk's `exit_chances` of the options."""
        logs = self.design().logs(effect for effect in walk.turning if "mode" not in effect.facts)
        if mode is not None:
            of_modes = self.design(0, True).logs(effect for effect in walk.turning if "mode" in effect.facts)
            logs += of_modes.reshape(2, -1)[mode]
        return normalised(np.exp(logs), self.options.group)

    def design(self, n_phases: int = 0, modes: bool = False) -> Design:
        """The design for the choice of corridor or, given `n_phases`, for the phase entered before each.

        With `modes`, all its rows come once for each mode.
        """
        if (key := (n_phases, modes)) not in self._designs:
            options = self.options
            if modes:
                options = Options.joined([in_mode(options, m) for m in (0, 1)], [options.group.max() + 1])
            self._designs[key] = Design(
                *by_phase(options, n_phases) if n_phases else (options.facts, options.group)
            )
        return self._designs[key]


class Evidence:
    """The rows of `Ways` are the same for every walk, so any of them can be asked for by those rows."""

    def __init__(self, stays: Stays) -> None:
        self.stays, self._ways = stays, dict[tuple[int, bool, bool], Ways]()

    def ways(self, memory: int, goal: bool = False, practice: bool = False) -> Ways:
        if (key := (memory, goal, goal and practice)) not in self._ways:
            self._ways[key] = Ways.of(self.stays, *key)
        return self._ways[key]

    def ways_of(self, walk: FittedWalk) -> Ways:
        return self.ways(walk.memory, "goal" in walk.terms, "practice" in walk.terms)

    @cached_property
    def wait_kinds(self) -> tuple[IntArray, BoolArray, IntArray]:
        """The distinct waits, whether each is censored, and which of them each way has."""
        stays, visit = self.stays, self.ways(0).visit
        kinds, kind = np.unique(2 * stays.wait[visit] + (stays.exit[visit] < 0), return_inverse=True)
        return kinds // 2, kinds % 2 == 1, kind

    def switch_kinds(self, goal: bool, practice: bool) -> tuple[dict[str, IntArray], IntArray]:
        """The distinct facts on which a switch of mode may depend, and which of them each visit has."""
        stays = self.stays
        kinds, kind = np.unique(stays.stage * practice * SMALL + stays.nearness * goal, return_inverse=True)
        return {"stage": kinds // SMALL, "nearness": kinds % SMALL}, kind

    def exit_chances(self, walk: FittedWalk, rows: IntArray, mode: int | None = None) -> FloatArray:
        """The chance of the corridor in these `rows` of `Ways`."""
        ways = self.ways_of(walk)
        return ways.chances(walk, mode)[ways.option[rows]]

    def wait_chances(
        self, waits: Waits, rows: IntArray, beyond: bool = False, mode: int | None = None
    ) -> FloatArray:
        """The chance of the wait in these `rows` of `Ways` or, with `beyond`, of any longer wait."""
        stays, ways = self.stays, self.ways(0)
        visit = ways.visit[rows]
        return waits.chance_of(
            in_mode(ways.options, mode),
            ways.option[rows],
            stays.wait[visit],
            beyond | (stays.exit[visit] < 0),
        )

    def chances(self, walk: FittedWalk, rows: IntArray) -> tuple[FloatArray, ...]:
        """The chance of the corridor, of all that was seen, and of that corridor after a longer wait.

        Modes are weighted by what the track's earlier visits say of them.
        """
        if not walk.switching:
            return tuple(self._in_mode(walk, rows, None))
        shares = foreseen(*self.hidden_chain(walk))[:, self.ways(0).visit[rows]]
        return tuple(shares[0] * self._in_mode(walk, rows, 0) + shares[1] * self._in_mode(walk, rows, 1))

    def hidden_chain(self, walk: FittedWalk) -> tuple[FloatArray, FloatArray]:
        """The chances of [mode before, mode, visit], and each mode's chance of what each visit showed."""
        stays, visit = self.stays, self.ways(0).visit
        rows = np.arange(len(visit))
        by_way = (
            self.exit_chances(walk, rows, m) * self.wait_chances(walk.waits, rows, mode=m) for m in (0, 1)
        )
        seen = np.array([np.bincount(visit, chance, len(stays)) for chance in by_way]) + ~stays.scored
        facts, kind = self.switch_kinds("goal" in walk.terms, "practice" in walk.terms)
        return transitions(switch_chances(walk.switching, facts), kind, stays.opens), seen

    def _in_mode(self, walk: FittedWalk, rows: IntArray, mode: int | None) -> FloatArray:
        corridor = self.exit_chances(walk, rows, mode)
        seen, longer = (self.wait_chances(walk.waits, rows, beyond, mode) for beyond in (False, True))
        return np.array([corridor, corridor * seen, corridor * longer])
