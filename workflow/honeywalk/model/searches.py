"""A study's walkers in its maze with its ρ, and the searches that they make. Each search is solved once."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np

from honeywalk.model.trial import Trial
from honeywalk.names import ROLES
from honeywalk.passage.colony import first_of
from honeywalk.passage.distribution import Distribution
from honeywalk.passage.single import OneWalker
from honeywalk.passage.splitting import Race
from honeywalk.study.maze import Maze
from honeywalk.study.types import Patch
from honeywalk.walk.placed import AnyWalker

STATISTICS = ("mode", "median", "mean")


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
    """`walkers` lacks those of the `roles` that have no walker."""

    maze: Maze
    walkers: Mapping[str, AnyWalker]
    rho: float
    step_s: float
    rho_source: str = "given"
    roles: tuple[str, ...] = ROLES
    _solved: dict[object, OneWalker] = field(default_factory=dict, init=False, compare=False, repr=False)

    def nest_of(self, trial: Trial) -> list[int]:
        return [self.maze.starting_at(trial.nest).nest]

    def first_search(self, trial: Trial) -> "Search":
        """From the nest, with all the trial's patches racing."""
        return Search(self, self.nest_of(trial), trial.patches)

    def one_walker(self, role: str, trial: Trial, leg: Leg) -> Distribution:
        """One walker's time for a leg. Reaching the nest never fails, nor does an arrival, so there ρ = 1."""
        places = {"": self.nest_of(trial)} | {patch.name: patch.junctions for patch in trial.patches}
        may_fail = any(patch.name == leg.target and not patch.by_arrival for patch in trial.patches)
        certain = set() if may_fail else set(places[leg.target])
        return self.solve(role, places[leg.start], [places[leg.target]], certain)

    def ffpt(self, role: str, trial: Trial, leg: Leg) -> Distribution:
        """The paper's first first-passage time: that of the first of the trial's N walkers to end a leg."""
        return first_of([(self.one_walker(role, trial, leg), trial.n_ants)])

    def solve(
        self, role: str, start: list[int], rivals: Iterable[Iterable[int]], certain: set[int]
    ) -> OneWalker:
        """One walker among rival sets of junctions, with ρ = 1 on those that are `certain`."""
        arena, targets = self.maze.arena, tuple(tuple(sorted(rival)) for rival in rivals)
        sure = tuple(junction for target in targets for junction in target if junction in certain)
        if (key := (role, tuple(start), targets, sure)) not in self._solved:
            patches = [arena.junctions(target, "patch") for target in targets]
            self._solved[key] = OneWalker(arena, self.walkers[role], start, patches, self.rho, 0.0, sure)
        return self._solved[key]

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
    def rivals(self) -> dict[float, set[int]]:
        """The patches' junctions, by the share of a capture there that goes to the first patch."""
        first = set(self.patches[0].junctions)
        others = {junction for patch in self.patches[1:] for junction in patch.junctions}
        parts = {1.0: first - others, 0.5: first & others, 0.0: others - first}
        return {share: junctions for share, junctions in parts.items() if junctions}

    def race(self, role: str) -> Race:
        """One walker among the rivals."""
        certain = {junction for patch in self.patches if patch.by_arrival for junction in patch.junctions}
        return Race(self.model.solve(role, self.start, self.rivals.values(), certain))
