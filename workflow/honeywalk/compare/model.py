"""A study's fitted model, and the legs that the two strategies are made of."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any, Self

import numpy as np

from honeywalk.compare.rows import LegTimes
from honeywalk.errors import warn
from honeywalk.estimate.rows import Chances, Rho, walkers_of
from honeywalk.estimate.trial import Trial
from honeywalk.limits import MAX_CURVE_STEPS
from honeywalk.names import ROLES
from honeywalk.passage.colony import first_of
from honeywalk.passage.distribution import Distribution
from honeywalk.passage.single import OneWalker
from honeywalk.results import read_dataclasses, read_json
from honeywalk.study.maze import Maze
from honeywalk.study.types import Patch
from honeywalk.walk.placed import AnyWalker

CURVE_SURVIVAL = 1e-3
STATISTICS = ("mode", "median", "mean")


@dataclass(frozen=True)
class Leg:
    """A search with one target. `start` and `target` name a patch, or are empty for the nest."""

    name: str
    start: str
    target: str


@dataclass(frozen=True)
class Model:
    """`walkers` lacks those of the study's `roles` that have none. Each search is solved once."""

    maze: Maze
    walkers: Mapping[str, AnyWalker]
    rho: float
    step_s: float
    rho_source: str = "given"
    roles: tuple[str, ...] = ROLES
    _solved: dict[object, OneWalker] = field(default_factory=dict, init=False, compare=False, repr=False)

    @classmethod
    def read(cls, maze: str | Path, turning: str | Path, rho: str | Path, step_s: float) -> Self:
        """From a study's maze.json, turning.csv and rho.csv."""
        rows, (row,) = read_dataclasses(turning, Chances), read_dataclasses(rho, Rho)
        roles = tuple(own.role for own in rows)
        return cls(Maze.read(maze), dict(walkers_of(rows)), row.rho, step_s, row.source, roles)

    def fitted(self, walks: str | Path | None, roles: Sequence[str] = ()) -> Self:
        """With the walks of a study's fitted_walks.json, if one is given, in place of the paper's."""
        from honeywalk.walk.fitted import FittedWalk

        if walks is None:
            return self
        roles, saved = tuple(roles or self.roles), read_json(walks)
        walkers = {role: FittedWalk.from_dict(saved[role]) for role in roles if role in saved}
        step_s = next((walk.step_s for walk in walkers.values()), self.step_s)
        return replace(self, walkers=walkers, step_s=step_s, roles=roles)

    def nest_of(self, trial: Trial) -> list[int]:
        return [self.maze.starting_at(trial.nest).nest]

    def search(
        self, role: str, start: list[int], rivals: Sequence[Iterable[int]], patches: Sequence[Patch]
    ) -> OneWalker:
        """One walker among rival sets of the junctions of `patches`, with ρ = 1 on those timed by arrival."""
        certain = {junction for patch in patches if patch.by_arrival for junction in patch.junctions}
        return self._solve(role, start, rivals, certain)

    def first_search(self, role: str, trial: Trial) -> OneWalker:
        """One walker from the nest, with all the patches racing."""
        return self.search(role, self.nest_of(trial), list(rivals_of(trial.patches).values()), trial.patches)

    def one_walker(self, role: str, trial: Trial, leg: Leg) -> Distribution:
        """Reaching the nest never fails, and nor does an arrival, so those legs have ρ = 1."""
        places = {"": self.nest_of(trial)} | {patch.name: patch.junctions for patch in trial.patches}
        may_fail = any(p.name == leg.target and not p.by_arrival for p in trial.patches)
        return self._solve(
            role, places[leg.start], [places[leg.target]], set(() if may_fail else places[leg.target])
        )

    def _solve(
        self, role: str, start: list[int], rivals: Sequence[Iterable[int]], certain: set[int]
    ) -> OneWalker:
        arena, targets = self.maze.arena, tuple(tuple(sorted(rival)) for rival in rivals)
        sure = tuple(junction for target in targets for junction in target if junction in certain)
        if (key := (role, tuple(start), targets, sure)) not in self._solved:
            patches = [arena.junctions(target, "patch") for target in targets]
            self._solved[key] = OneWalker(arena, self.walkers[role], start, patches, self.rho, 0.0, sure)
        return self._solved[key]


def rivals_of(patches: Sequence[Patch]) -> dict[float, set[int]]:
    """The junctions of these patches, by the share of a capture there that goes to the first patch."""
    own = set(patches[0].junctions)
    others = {junction for patch in patches[1:] for junction in patch.junctions}
    parts = {1.0: own - others, 0.5: own & others, 0.0: others - own}
    return {share: junctions for share, junctions in parts.items() if junctions}


def rho_source_of(trials: Sequence[Trial], study_source: str) -> str:
    """The study's ρ plays no part where every patch is timed by arrival."""
    arrivals = [patch.by_arrival for trial in trials for patch in trial.patches]
    return "arrival" if arrivals and all(arrivals) else study_source


def colony_of(one: Distribution, n_ants: int) -> Distribution:
    return first_of([(one, n_ants)])


def legs_of(trial: Trial) -> list[Leg]:
    first, *later = (patch.name for patch in trial.patches)
    legs = [Leg("nest_to_first", "", first)]
    if later:
        legs += [Leg("first_to_nest", first, ""), Leg("nest_to_second", "", later[0])]
        legs += [Leg("first_to_second", first, later[0])]
    return legs + [Leg("nest_to_later", "", name) for name in later[1:]]


def solve_legs(model: Model, trial: Trial) -> dict[tuple[str, Leg], Distribution]:
    """The whole colony's time for every leg in every role."""
    return {
        (role, leg): colony_of(model.one_walker(role, trial, leg), trial.n_ants)
        for role in model.walkers
        for leg in legs_of(trial)
    }


def leg_records(
    colonies: Mapping[tuple[str, Leg], Distribution],
    trial: Trial,
    step_s: float,
    roles: Sequence[str] = ROLES,
) -> list[LegTimes]:
    records = []
    for role in roles:
        for leg in legs_of(trial):
            colony = colonies.get((role, leg))
            mode_s, median_s, mean_s = (
                in_seconds(getattr(colony, name), step_s) if colony else np.nan for name in STATISTICS
            )
            note = "this role has no turning probabilities" if colony is None else ""
            if colony and colony.never > 0:
                note = f"the target is never reached with chance {colony.never:.3g}"
            records.append(LegTimes(role, leg.name, leg.start, leg.target, mode_s, median_s, mean_s, note))
    return records


def in_seconds(steps: Any, step_s: float) -> Any:
    """Rounded so that 3 steps of 0.2 s are 0.6 s."""
    return np.round(steps * step_s, 9)


def curve_rows(role: str, colony: Distribution, trial: Trial, step_s: float) -> list[tuple[Any, ...]]:
    """Every step until survival is under 1e-3 (above its floor, if it has one) and the capture is past."""
    last = colony.time_below(min(colony.never + CURVE_SURVIVAL, 1.0))
    last = np.fmax(last, np.ceil(trial.observed_s(0) / step_s)) + 1
    if last > MAX_CURVE_STEPS:
        warn(
            f"experiment {trial.name!r}: the {role}s' curve is cut at {MAX_CURVE_STEPS:,} steps. "
            "Its mode, median and mean are not."
        )
    steps = np.arange(int(min(last, MAX_CURVE_STEPS)) + 1)
    columns = (in_seconds(steps, step_s), colony.pmf(steps), colony.survival(steps))
    return [(role, *row) for row in zip(*(column.tolist() for column in columns), strict=True)]
