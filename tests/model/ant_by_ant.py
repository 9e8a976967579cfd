"""Simulated colonies, walked ant by ant and step by step. Nothing here comes from the library.

A step is 1 s. An ant that leaves at step k stands on the nest at k, with a random heading. One that stands on
food at t takes it with chance rho, and that capture is dated t + 1. An ant is out from its departure until
the step before its end, which is the date of its capture or the step at which it moves onto the nest.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any, Literal

import numpy as np
import pandas as pd
import yaml
from numpy.typing import ArrayLike, NDArray

NEVER = -1
# The paper's r, l, b, c.
WALKERS = {"scout": (0.1039, 0.1008, 0.0358, 0.7595), "recruit": (0.0818, 0.0821, 0.0539, 0.7822)}
# What an ant is after. Only the first two kinds end their outing by `return_home`.
ANY_FOOD, NOTHING, OTHER_FOOD, NEST = range(4)


@dataclass(frozen=True)
class Setup:
    """`neighbours[j]` has the three ports of junction j counter-clockwise, with −1 for a wall.

    A layout is a list of patches, and a patch a list of junctions. Trials take the layouts in turn.
    """

    neighbours: NDArray
    xy: NDArray
    nest: int
    layouts: Sequence[Sequence[Sequence[int]]]
    rho: float = 0.82
    walkers: Mapping[str, Sequence[float]] = field(default_factory=WALKERS.copy)

    def patches(self, trial: int) -> Sequence[Sequence[int]]:
        return self.layouts[trial % len(self.layouts)]


@dataclass(frozen=True)
class Departures:
    """`n_ants` leave at step 0, one more at each of `steps`, and a Poisson number at every step.

    The Poisson mean is `rate[step]`, whose last value holds for ever, times the trial's `factor`.
    """

    n_ants: int = 0
    steps: Sequence[int] = ()
    rate: ArrayLike = 0.0
    factor: ArrayLike = 1.0
    return_home: float = 0.0
    role: str = "scout"


@dataclass(frozen=True)
class Strategy:
    """What happens from the date of the first capture on.

    `added_rate[k]` more ants leave k steps later, times the trial's factor; its last value holds for ever.
    With `start`, a party of `n_ants` (by default as many as were out) sets off from there after a pause. It
    ignores the found patch and never gives up. From "patch" it is spread over that patch, and from "finder"
    it keeps the finder's place and heading. With `via_nest` it first seeks the nest, and a step after any of
    it arrives the whole party leaves the nest afresh.

    The pause has mean `pause` and a gamma's `pause_shape`: 1 is exponential, and infinity fixed. `role` is
    that of the added ants and of the last leg. `others` are the colony's other ants, out or yet to leave.
    """

    name: str
    added_rate: ArrayLike = 0.0
    start: Literal["patch", "finder", "nest"] | None = None
    via_nest: bool = False
    n_ants: int | None = None
    pause: float = 0.0
    pause_shape: float = np.inf
    role: str | None = None
    others: Literal["search", "ignore_food", "vanish"] = "vanish"

    def paused(self, mean: float, shape: float = np.inf) -> "Strategy":
        return replace(self, name=f"{self.name}_after_pause", pause=mean, pause_shape=shape)


KEEP_SEARCHING = Strategy("keep_searching", others="search")
NEST_TO_PATCH = Strategy("nest_to_patch", start="patch", via_nest=True)
PATCH_TO_PATCH = Strategy("patch_to_patch", start="patch")
FINDER_ALONE = Strategy("finder_alone", start="patch", n_ants=1)
FINDER_VIA_NEST = Strategy("finder_via_nest", start="patch", via_nest=True, n_ants=1)
RESTART_FROM_NEST = Strategy("restart_from_nest", start="nest")


def recruitment(added_rate: ArrayLike) -> Strategy:
    return replace(KEEP_SEARCHING, name="recruitment", added_rate=added_rate)


def some_go_on(n_ants: int) -> Strategy:
    return replace(PATCH_TO_PATCH, name=f"{n_ants}_go_on", n_ants=n_ants)


@dataclass(frozen=True)
class Trials:
    """Arrays have a row for each trial, and NEVER for what did not happen while it was followed.

    `captures` has each patch's first capture. A tie for the first goes to either patch with equal chance, and
    the second then has the same step. `n_at_first` counts the finder too. `ants` has `trial, role, departure,
    end`, and `party` for those that a strategy set off.
    """

    setup: Setup
    n_steps: int
    captures: NDArray
    first_step: NDArray
    first_patch: NDArray
    second_step: NDArray
    second_patch: NDArray
    n_at_first: NDArray
    strategy: NDArray
    followed_to: NDArray
    ants: pd.DataFrame

    def n_out(self, rows: Sequence[int] | None = None) -> NDArray:
        """The ants out in these trials at steps 0 to n_steps − 1, and NaN once a trial was not followed."""
        chosen = np.arange(len(self.captures)) if rows is None else np.asarray(rows)
        ants = self.ants[self.ants["trial"].isin(chosen)]
        row = pd.Index(chosen).get_indexer(ants["trial"])
        change = np.zeros((len(chosen), self.n_steps + 1))
        np.add.at(change, (row, ants["departure"]), 1)
        np.add.at(change, (row, np.where(ants["end"] == NEVER, self.n_steps, ants["end"])), -1)
        followed = np.arange(self.n_steps) < self.followed_to[chosen, None]
        return np.where(followed, change.cumsum(axis=1)[:, :-1], np.nan)


def simulate(
    setup: Setup,
    departures: Departures,
    after: Strategy | Sequence[Strategy] = KEEP_SEARCHING,
    *,
    n_trials: int,
    n_steps: int,
    rng: np.random.Generator,
    weights: Sequence[float] | None = None,
    until: Literal["first", "second", "end"] = "end",
) -> Trials:
    """Of several strategies, each trial draws one by `weights`. Stopping at a capture saves time."""
    strategies = [after] if isinstance(after, Strategy) else list(after)
    chosen = rng.choice(len(strategies), n_trials, p=weights)
    colonies = _Colonies(setup, departures, strategies, chosen, n_steps, rng)
    stops = {"first": colonies.first_step, "second": colonies.second_step, "end": None}[until]
    for step in range(n_steps):
        colonies.leave(step)
        captured = colonies.walk(step)
        if captured and stops is not None:
            colonies.stop_following(stops == step + 1, step + 1)
            if (stops != NEVER).all():
                break
    return colonies.trials()


def _onward_states(neighbours: NDArray) -> NDArray:
    """State 3 j + p is junction j, entered by port p. Columns are the states after right, left and back."""
    onward = np.empty((neighbours.size, 3), int)
    for here, ports in enumerate(neighbours.tolist()):
        for port in range(3):
            for turn, out in enumerate([(port + 1) % 3, (port + 2) % 3, port]):
                there = ports[out]
                bounce = 3 * here + out
                entered = bounce if there < 0 else 3 * there + neighbours[there].tolist().index(here)
                onward[3 * here + port, turn] = entered
    return onward


def _held(values: ArrayLike, n_steps: int) -> NDArray:
    given = np.atleast_1d(np.asarray(values, float))
    return given[np.minimum(np.arange(n_steps), len(given) - 1)]


class _Colonies:
    """All trials at once. `out` has a column for each ant: its number, trial, state, role and goal."""

    def __init__(
        self,
        setup: Setup,
        departures: Departures,
        strategies: list[Strategy],
        chosen: NDArray,
        n_steps: int,
        rng: np.random.Generator,
    ) -> None:
        self.setup, self.departures, self.n_steps, self.rng = setup, departures, n_steps, rng
        self.strategies, self.chosen, n_trials = strategies, chosen, len(chosen)
        self.onward, roles = _onward_states(setup.neighbours), list(setup.walkers)
        chances = np.array(list(setup.walkers.values()))
        self.right, self.turns, self.moves = (chances.cumsum(axis=1) / chances.sum(axis=1)[:, None]).T[:3]
        self.first_role = roles.index(departures.role)
        self.last_role = np.array([roles.index(s.role or departures.role) for s in strategies])[chosen]
        self.food = np.full((len(setup.layouts), len(setup.neighbours)), NEVER)
        for food, patches in zip(self.food, setup.layouts, strict=True):
            for number, patch in enumerate(patches):
                food[list(patch)] = number
        self.ever_food = np.repeat((self.food != NEVER).any(axis=0), 3)

        self.listed = np.bincount([0] * departures.n_ants + list(departures.steps), minlength=n_steps)
        self.rate, self.factor = _held(departures.rate, n_steps), np.broadcast_to(departures.factor, n_trials)
        self.added = np.array([_held(strategy.added_rate, n_steps) for strategy in strategies])
        self.recruits = self.added.any(axis=1)[chosen]
        self.leaving, self.goal = np.ones(n_trials, bool), np.full(n_trials, ANY_FOOD)
        self.parties: dict[int, list[tuple[int, NDArray, int]]] = {}

        self.captures = np.full((n_trials, max(map(len, setup.layouts))), NEVER)
        self.first_step, self.first_patch, self.second_step, self.second_patch, self.n_at_first = np.full(
            (5, n_trials), NEVER
        )
        self.followed_to = np.full(n_trials, n_steps)
        self.out, self.n_ants = np.zeros((5, 0), int), 0
        self.began, self.ended = [np.zeros((4, 0), int)], []

    def leave(self, step: int) -> None:
        leavers = self.listed[step] * self.leaving
        if self.rate[step]:
            leavers = leavers + self.rng.poisson(self.rate[step] * self.factor * self.leaving)
        trials = np.repeat(np.arange(len(leavers)), leavers)
        self._add(
            step, trials, self._spread([self.setup.nest], len(trials)), self.first_role, self.goal[trials]
        )
        trials = np.flatnonzero(self.recruits & (self.first_step != NEVER) & (self.followed_to > step))
        if trials.size:
            rates = self.added[self.chosen[trials], step - self.first_step[trials]] * self.factor[trials]
            trials = np.repeat(trials, self.rng.poisson(rates))
            states = self._spread([self.setup.nest], len(trials))
            self._add(step, trials, states, self.last_role[trials], self.goal[trials])
        for trial, states, goal in self.parties.pop(step, []):
            if self.followed_to[trial] > step:
                role = self.first_role if goal == NEST else self.last_role[trial]
                self._add(step, np.full(len(states), trial), states, role, goal)

    def walk(self, step: int) -> bool:
        """From `step` to the next. Says whether any patch was found."""
        _, trial, state, role, goal = self.out
        near = np.flatnonzero(self.ever_food[state])
        patch = self.food[trial[near] % len(self.food), state[near] // 3]
        wanted = (goal[near] == ANY_FOOD) | (goal[near] == OTHER_FOOD) & (
            patch != self.first_patch[trial[near]]
        )
        lucky = (patch != NEVER) & wanted & (self.rng.random(len(near)) < self.setup.rho)
        takers, patch = near[lucky], patch[lucky]
        homing = np.flatnonzero(goal == NEST)
        arrived = np.unique(trial[homing[state[homing] // 3 == self.setup.nest]]) if homing.size else ()

        draw = self.rng.random(len(state))
        movers = np.flatnonzero(draw < self.moves[role])
        draw, role, before = draw[movers], role[movers], state[movers]
        after = self.onward[before, (draw >= self.right[role]).astype(int) + (draw >= self.turns[role])]
        state[movers] = after
        home = movers[(after // 3 == self.setup.nest) & (before // 3 != self.setup.nest)]
        home = home[(goal[home] <= NOTHING) & (self.rng.random(len(home)) < self.departures.return_home)]

        ending = [takers, home]
        for number in arrived:
            ending.append(homing[trial[homing] == number])
            self._set_off(step + 1, number, self._spread([self.setup.nest], len(ending[-1])), OTHER_FOOD)
        new = self.captures[trial[takers], patch] == NEVER
        for number in set(trial[takers[new]].tolist()):
            ours = new & (trial[takers] == number)
            ending.append(self._found(step + 1, number, takers[ours], patch[ours]))
        self._end(step + 1, np.concatenate(ending))
        return bool(new.any())

    def stop_following(self, trials: NDArray, step: int) -> None:
        self.followed_to[trials], self.leaving[trials] = step, False
        self.out = self.out.compress(~trials[self.out[1]], axis=1)

    def trials(self) -> Trials:
        trial, role, departure, goal = np.concatenate(self.began, axis=1)
        end = np.full(self.n_ants, NEVER)
        for step, ants in self.ended:
            end[ants] = step
        role = pd.Categorical.from_codes(role, list(self.setup.walkers))
        ants = pd.DataFrame({"trial": trial, "role": role, "departure": departure, "end": end})
        names = np.array([strategy.name for strategy in self.strategies])[self.chosen]
        both = self.first_step, self.first_patch, self.second_step, self.second_patch
        rest = self.n_at_first, names, self.followed_to, ants.assign(party=goal >= OTHER_FOOD)
        return Trials(self.setup, self.n_steps, self.captures, *both, *rest)

    def _found(self, step: int, trial: int, takers: NDArray, patches: NDArray) -> NDArray:
        """Record these patches' first captures. Gives the ants that vanish."""
        self.captures[trial, patches] = step
        order, vanishing = self.rng.permutation(np.unique(patches)).tolist(), takers
        if self.first_step[trial] == NEVER:
            self.first_step[trial], self.first_patch[trial] = step, order.pop()
            vanishing = self._change_course(
                trial, self.rng.choice(takers[patches == self.first_patch[trial]])
            )
        if order and self.second_step[trial] == NEVER:
            self.second_step[trial], self.second_patch[trial] = step, order.pop()
        return vanishing

    def _change_course(self, trial: int, finder: int) -> NDArray:
        strategy, ants = self.strategies[self.chosen[trial]], np.flatnonzero(self.out[1] == trial)
        self.n_at_first[trial] = len(ants)
        if strategy.start:
            n_ants, pause = strategy.n_ants or len(ants), strategy.pause
            if strategy.pause_shape < np.inf:
                pause = self.rng.gamma(strategy.pause_shape, pause / strategy.pause_shape)
            if strategy.start == "finder":
                states = np.full(n_ants, self.out[2, finder])
            else:
                patch = self.setup.patches(trial)[self.first_patch[trial]]
                states = self._spread({"patch": patch, "nest": [self.setup.nest]}[strategy.start], n_ants)
            goal = NEST if strategy.via_nest else OTHER_FOOD
            self._set_off(self.first_step[trial] + round(pause), trial, states, goal)
        if strategy.others == "vanish":
            self.leaving[trial] = False
            return ants
        self.out[4, ants] = self.goal[trial] = {"search": ANY_FOOD, "ignore_food": NOTHING}[strategy.others]
        return ants[:0]

    def _set_off(self, step: int, trial: int, states: NDArray, goal: int) -> None:
        self.parties.setdefault(step, []).append((trial, states, goal))

    def _spread(self, junctions: Sequence[int], n_ants: int) -> NDArray:
        which, port = np.divmod(self.rng.integers(3 * len(junctions), size=n_ants), 3)
        return 3 * np.asarray(junctions)[which] + port

    def _add(self, step: int, trials: NDArray, states: NDArray, role: ArrayLike, goal: ArrayLike) -> None:
        if len(trials):
            numbers = self.n_ants + np.arange(len(trials))
            self.out = np.hstack([self.out, np.broadcast_arrays(numbers, trials, states, role, goal)])
            self.began.append(np.array(np.broadcast_arrays(trials, role, step, goal)))
            self.n_ants += len(trials)

    def _end(self, step: int, ants: NDArray) -> None:
        """The last columns fill the gaps, which is quicker than copying all the others."""
        if len(ants):
            ants = np.unique(ants)
            self.ended.append((step, self.out[0, ants]))
            n_left = self.out.shape[1] - len(ants)
            stays = np.ones(len(ants), bool)
            stays[ants[ants >= n_left] - n_left] = False
            self.out[:, ants[ants < n_left]] = self.out[:, n_left:][:, stays]
            self.out = self.out[:, :n_left]


def write_study(
    folder: Path,
    trials: Trials,
    rows: Sequence[int] | None = None,
    *,
    n_ants: ArrayLike | None = None,
    departures: bool = False,
    activity: bool = False,
    reference: Trials | None = None,
    every: int = 1,
    means: bool = False,
    colonies: Sequence[str] | None = None,
    **settings: Any,
) -> Path:
    """These `rows` of the trials as a user's study, censored at `n_steps`. Trial i is experiment `t<i>`.

    Counts are taken `every` so many steps, at that instant or as `means` until the next. `departures` lists
    all but the parties. `settings` go into study.yaml. A patch is one junction, or the six of a hexagon.
    """
    setup, chosen = trials.setup, np.arange(len(trials.captures)) if rows is None else np.asarray(rows)
    patches = pd.DataFrame(
        (f"t{i}", f"p{k}", *setup.xy[list(patch)].mean(axis=0), len(patch), trials.captures[i, k], i)
        for i in chosen
        for k, patch in enumerate(setup.patches(i))
    ).set_axis(["experiment", "patch", "x", "y", "shape", "capture_s", "trial"], axis=1)
    unknown = (patches["capture_s"] == NEVER) | departures
    if (unknown & (trials.followed_to[patches.pop("trial")] < trials.n_steps)).any():
        raise ValueError("these trials stopped before all that is to be written. Simulate until='end'.")
    patches["shape"] = [{1: "junction", 6: "hexagon"}[size] for size in patches["shape"]]
    patches["capture_s"] = _blank_if_never(patches["capture_s"])
    columns = {"experiment": [f"t{i}" for i in chosen], "duration_s": trials.n_steps}
    given = {key: value for key, value in {"n_ants": n_ants, "colony": colonies}.items() if value is not None}
    corridors = [(f"j{a}", f"j{b}") for a, ports in enumerate(setup.neighbours) for b in ports if b > a]
    nodes = [(f"j{j}", x, y) for j, (x, y) in enumerate(setup.xy)]
    tables = {
        "experiments": pd.DataFrame(columns | given),
        "patches": patches,
        "nodes": pd.DataFrame(nodes, columns=["node", "x", "y"]),
        "edges": pd.DataFrame(corridors, columns=["a", "b"]),
    }
    if departures:
        ants = trials.ants[trials.ants["trial"].isin(chosen) & ~trials.ants["party"]]
        ants = ants.sort_values(["trial", "departure"])
        names = [f"t{i}" for i in ants["trial"]]
        tables["departures"] = pd.DataFrame(
            {"experiment": names, "time_s": ants["departure"], "role": ants["role"]}
        )
    if activity:
        counts = _counts(trials, chosen, every, means).drop(columns="found_s")
        tables["activity"] = counts.rename(columns={"trial": "experiment"})
    if reference:
        tables["reference_activity"] = _counts(reference, np.arange(len(reference.captures)), every, means)
    study = {
        "title": "Simulated colonies",
        "coordinates": {"mm_per_unit": 1, "y_axis": "up"},
        "arena": {"kind": "nodes", "file": "nodes.csv", "edges": "edges.csv"},
        "nest": f"j{setup.nest}",
        "walkers": {role: dict(zip("rlbc", map(float, p), strict=True)) for role, p in setup.walkers.items()},
        "rho": float(setup.rho),
    } | {name: f"{name}.csv" for name in tables if name.endswith("activity")}
    folder.mkdir(parents=True)
    (folder / "study.yaml").write_text(yaml.safe_dump(study | settings, sort_keys=False), encoding="utf-8")
    for name, table in tables.items():
        table.to_csv(folder / f"{name}.csv", index=False)
    return folder


def _blank_if_never(steps: ArrayLike) -> pd.Series:
    return pd.Series(steps, dtype="Int64").replace(NEVER, pd.NA)


def _counts(trials: Trials, rows: NDArray, every: int, means: bool) -> pd.DataFrame:
    out, time_s = trials.n_out(list(rows)), np.arange(0, trials.n_steps, every)
    if np.isnan(out).any():
        raise ValueError("these trials stopped before their counts were complete. Simulate until='end'.")
    lengths = np.diff(time_s, append=trials.n_steps)
    n_ants = (
        (np.add.reduceat(out, time_s, axis=1) / lengths).round(4) if means else out[:, time_s].astype(int)
    )
    return pd.DataFrame(
        {
            "trial": np.repeat([f"t{i}" for i in rows], len(time_s)),
            "time_s": np.tile(time_s, len(rows)),
            "n_ants": n_ants.ravel(),
            "found_s": _blank_if_never(np.repeat(trials.first_step[rows], len(time_s))),
        }
    )
