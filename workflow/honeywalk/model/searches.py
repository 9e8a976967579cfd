"""A study's walkers in its maze with its ρ, and the searches that they make. Each search is solved once."""

import math
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from honeywalk.arrays import FloatArray
from honeywalk.model.trial import Trial
from honeywalk.names import ROLES
from honeywalk.passage.all_starts import AllStarts, FromOneStart
from honeywalk.passage.colony import first_of
from honeywalk.passage.distribution import Delayed, Distribution
from honeywalk.passage.single import OneWalker, still_out
from honeywalk.passage.splitting import Race
from honeywalk.study.maze import Maze
from honeywalk.study.types import Patch
from honeywalk.walk.placed import AnyWalker, Placeable, given

STATISTICS = ("mode", "median", "mean")


class Endings(NamedTuple):
    """How an outing ends without food: by chance on each return to the nest, or anywhere at this rate."""

    return_home: float = 0.0
    stop_per_s: float = 0.0


# The paper's ants search for ever.
ENDLESS = Endings()


@dataclass(frozen=True)
class Leg:
    """A search with one target. `start` and `target` name a patch, or are empty for the nest."""

    name: str
    start: str
    target: str


def legs_of(trial: Trial) -> list[Leg]:
    """The legs that the paper's two strategies are made of. The first is from the nest to the first patch."""
    first, *later = (patch.name for patch in trial.patches)
    legs = [Leg("nest_to_first", "", first)]
    if later:
        legs += [Leg("first_to_nest", first, ""), Leg("nest_to_second", "", later[0])]
        legs += [Leg("first_to_second", first, later[0])]
    return legs + [Leg("nest_to_later", "", name) for name in later[1:]]


@dataclass(frozen=True)
class Model:
    """The walkers that one walk model gives, ready to search. `walkers` lacks the `roles` that have none.

    With `many_starts`, searches that differ only in their start share their early steps.
    """

    maze: Maze
    walkers: Mapping[str, AnyWalker]
    rho: float
    step_s: float
    rho_source: str = "given"
    roles: tuple[str, ...] = ROLES
    many_starts: bool = False
    _shared: dict[object, AllStarts] = field(default_factory=dict, init=False, compare=False, repr=False)
    _solved: dict[object, OneWalker] = field(default_factory=dict, init=False, compare=False, repr=False)
    cumulative: dict[OneWalker, FloatArray] = field(
        default_factory=dict, init=False, compare=False, repr=False
    )
    _for_trials: dict[object, "Model"] = field(default_factory=dict, init=False, compare=False, repr=False)

    def for_trial(self, trial: Trial, seeking: bool = True) -> "Model":
        """The model in this trial's layout, with its practice and, if `seeking`, all its food as the goal.

        A walker leans only until it first reaches food, so later legs are not `seeking`.
        """
        goal = [junction for patch in trial.patches for junction in patch.junctions] if seeking else []
        walkers = {role: given(walker, goal, trial.practice) for role, walker in self.walkers.items()}
        maze = self.maze.in_layout(trial.layout)
        if maze.arena is self.maze.arena and all(walkers[role] is self.walkers[role] for role in walkers):
            return self
        if (key := (trial.layout, *map(id, walkers.values()))) not in self._for_trials:
            self._for_trials[key] = replace(self, maze=maze, walkers=walkers)
        return self._for_trials[key]

    def nest_of(self, trial: Trial) -> list[int]:
        return [self.maze.starting_at(trial.nest).nest]

    def first_search(self, trial: Trial) -> "Search":
        """From the nest, with all the trial's patches racing."""
        return Search(self.for_trial(trial), self.nest_of(trial), trial.patches)

    def one_walker(self, role: str, trial: Trial, leg: Leg) -> Distribution:
        """One walker's time for a leg. Reaching the nest never fails, nor does an arrival, so there ρ = 1."""
        places = {"": self.nest_of(trial)} | {patch.name: patch.junctions for patch in trial.patches}
        may_fail = any(patch.name == leg.target and not patch.by_arrival for patch in trial.patches)
        certain = set() if may_fail else set(places[leg.target])
        model = self.for_trial(trial, seeking=leg.name == legs_of(trial)[0].name)
        return model.solve(role, places[leg.start], [places[leg.target]], certain)

    def ffpt(self, role: str, trial: Trial, leg: Leg, n_ants: int = 0) -> Distribution:
        """The paper's first first-passage time: that of the first of the trial's N walkers to end a leg."""
        return self.as_counted(first_of([(self.one_walker(role, trial, leg), n_ants or trial.n_ants)]), trial)

    def as_counted(self, capture: Distribution, trial: Trial) -> Distribution:
        """In a count of moves, a capture takes no step. The paper's walk keeps that and its bounces."""
        real_moves = trial.in_moves and all(isinstance(x, Placeable) for x in self.walkers.values())
        return Delayed(capture, -1) if real_moves else capture

    def solve(
        self,
        role: str,
        start: list[int],
        rivals: Iterable[Iterable[int]],
        certain: set[int],
        endings: Endings = ENDLESS,
    ) -> OneWalker:
        """One walker among rival sets of junctions, with ρ = 1 on those that are `certain`."""
        arena, targets = self.maze.arena, tuple(tuple(sorted(rival)) for rival in rivals)
        sure = tuple(junction for target in targets for junction in target if junction in certain)
        role = self.walker_role(role)
        if (key := (role, tuple(start), targets, sure, endings)) not in self._solved:
            patches = [arena.junctions(target, "patch") for target in targets]
            if self.many_starts and endings == ENDLESS:
                if (search := (role, targets, sure)) not in self._shared:
                    self._shared[search] = AllStarts(arena, self.walkers[role], patches, self.rho, sure)
                self._solved[key] = FromOneStart(self._shared[search], start)
            else:
                self._solved[key] = OneWalker(
                    arena, self.walkers[role], start, patches, self.rho, 0.0, sure, *self.per_step(endings)
                )
        return self._solved[key]

    def forget_searches(self) -> None:
        """Free their memory. Any that is asked for again is solved again."""
        for kept in (self._solved, self._shared, self.cumulative):
            kept.clear()

    def still_out(
        self, role: str, nest: list[int], endings: Endings, n_steps: int, food: Sequence[int] = ()
    ) -> FloatArray:
        """The chance that an outing still goes on, at each step. Taking food on these junctions ends it."""
        if endings == ENDLESS and not food:
            return np.ones(n_steps)
        walker = self.walkers[role]
        return still_out(self.maze.arena, walker, nest, *self.per_step(endings), n_steps, food, self.rho)

    def walker_role(self, role: str) -> str:
        """The first role that has this one's walker."""
        return next(other for other, walker in self.walkers.items() if walker is self.walkers[role])

    def per_step(self, endings: Endings) -> tuple[float, float]:
        """The chances of going home on a return to the nest, and of stopping in one step."""
        return endings.return_home, -math.expm1(-endings.stop_per_s * self.step_s)

    def seconds(self, steps: Any) -> Any:
        """Rounded so that 3 steps of 0.2 s are 0.6 s."""
        return np.round(steps * self.step_s, 9)


@dataclass(frozen=True)
class Search:
    """A search from `start` in which all these `patches` race. The first of them is the one of interest."""

    model: Model
    start: list[int]
    patches: Sequence[Patch]

    @cached_property
    def food(self) -> list[int]:
        return sorted({junction for patch in self.patches for junction in patch.junctions})

    @cached_property
    def rivals(self) -> dict[float, set[int]]:
        """The patches' junctions, by the share of a capture there that goes to the first patch."""
        first = set(self.patches[0].junctions)
        others = {junction for patch in self.patches[1:] for junction in patch.junctions}
        parts = {1.0: first - others, 0.5: first & others, 0.0: others - first}
        return {share: junctions for share, junctions in parts.items() if junctions}

    @cached_property
    def rivals_in_turn(self) -> dict[tuple[float, ...], set[int]]:
        """The junctions, by the shares of a capture there for the first patch, the second and the others."""
        first, second, *later = (set(patch.junctions) for patch in self.patches)
        groups, rivals = [first, second, set().union(*later)], defaultdict(set)
        for junction in (junction for patch in self.patches for junction in patch.junctions):
            owners = [junction in group for group in groups]
            rivals[tuple(owns / sum(owners) for owns in owners)].add(junction)
        return dict(sorted(rivals.items(), reverse=True))

    @cached_property
    def turn_shares(self) -> FloatArray:
        """Those shares as a matrix, with a column for each rival."""
        return np.transpose(list(self.rivals_in_turn))

    @property
    def layout(self) -> object:
        """Equal for searches that have the same model and start, and the same patches in the same order."""
        return (
            id(self.model),
            tuple(self.start),
            *((patch.by_arrival, *patch.junctions) for patch in self.patches),
        )

    def still_out(self, role: str, endings: Endings, n_steps: int) -> FloatArray:
        """The chance that an outing has neither ended nor taken food, at each step."""
        return self.model.still_out(role, self.start, endings, n_steps, self.food)

    def taken_by(self, race: Race, steps: np.ndarray) -> FloatArray:
        """One walker's chance of having taken each rival (first axis) by these steps."""
        known = self.model.cumulative.get(race.walker, np.zeros((race.walker.n_patches, 1)))
        if (last := int(steps.max())) >= known.shape[1]:
            later = np.cumsum(race.pmf(np.arange(known.shape[1], last + 1)), axis=1)
            known = self.model.cumulative[race.walker] = np.hstack([known, known[:, -1:] + later])
        return np.asarray(known[:, np.maximum(steps, 0).astype(int)])

    def race(self, role: str, endings: Endings = ENDLESS, in_turn: bool = False) -> Race:
        """One walker among the rivals or, if `in_turn`, among those that also tell the second patch apart."""
        certain = {junction for patch in self.patches if patch.by_arrival for junction in patch.junctions}
        rivals = self.rivals_in_turn.values() if in_turn else self.rivals.values()
        return Race(self.model.solve(role, self.start, rivals, certain, endings))
