"""What groups are compared in: each quantity as one number for every unit in every group."""

import math
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace

import numpy as np
import pandas as pd

from honeywalk.clock import Clock
from honeywalk.compare.observed import common_horizon_s, first_capture_times, is_scored
from honeywalk.estimate.evidence import Evidence
from honeywalk.estimate.stays import Stays
from honeywalk.estimate.unit_walks import UnitWalk
from honeywalk.lattice.ports import Lattice
from honeywalk.model.trial import Trial
from honeywalk.names import ALL, COUNTS, EFFORTS, TURNS
from honeywalk.passage.single import first_passage
from honeywalk.stats.survival import pseudo_values
from honeywalk.study.maze import Maze
from honeywalk.study.types import Patch
from honeywalk.tables import Effort
from honeywalk.tracks.visits import checked_visits
from honeywalk.walk.fitted import FittedWalk

MOST_TARGETS = 4
# A group and a unit: a colony, or else an experiment.
Member = tuple[str, str]
Members = Mapping[str, Member]


@dataclass(frozen=True)
class Measure:
    """`values` lacks the members with too little data. `note` says what else they rest on.

    `noise` is the variance that each value has from its own trials alone, where that is known. Times that are
    cut off have a `horizon`.
    """

    role: str
    quantity: str
    values: Mapping[Member, float]
    note: str = ""
    noise: Mapping[Member, float] = field(default_factory=dict)
    horizon: float | None = None


@dataclass(frozen=True)
class Targets:
    """Sets of junctions, each searched for alone, and how to name them."""

    junctions: list[list[int]]
    name: str


def turning_measures(tracks: pd.DataFrame, members: Members, role: str) -> Iterator[Measure]:
    """`tracks` has every track's experiment, role and counts, and `members` gives each experiment's."""
    totals: dict[Member, np.ndarray] = defaultdict(lambda: np.zeros(len(TURNS)))
    counted = tracks[tracks["role"] == role].groupby("experiment", observed=True)[COUNTS].sum()
    for name, counts in zip(counted.index, counted.to_numpy(float), strict=True):
        if name in members and counts.any():
            totals[members[name]] += counts
    for i, turn in enumerate(TURNS):
        yield Measure(role, turn, {member: float(total[i] / total.sum()) for member, total in totals.items()})


def passage_targets(maze: Maze, trials: Sequence[Trial], visited: np.ndarray) -> Targets:
    """The food or, without any, junctions in the farther half of those visited. Groups play no part."""
    hops = maze.hops_from_nest
    places = {tuple(sorted(patch.junctions)) for trial in trials for patch in trial.patches}
    food = sorted((hops[list(place)].min(), place) for place in places)
    if food := [place for place in food if 0 < place[0] < math.inf]:
        chosen = [list(food[i][1]) for i in _spread(len(food))]
        some = f"{len(chosen)} of " if len(chosen) < len(food) else ""
        return Targets(chosen, "the food" if len(food) == 1 else f"{some}the {len(food)} places of the food")
    reached = sorted((hops[j], j) for j in np.unique(visited).tolist() if 0 < hops[j] < math.inf)
    far = reached[len(reached) // 2 :]
    chosen = [[far[i][1]] for i in _spread(len(far))]
    names = ", ".join(maze.arena.names[target[0]] for target in chosen)
    return Targets(chosen, f"{'junctions' if len(chosen) > 1 else 'junction'} {names}")


def _spread(n: int) -> list[int]:
    parts = min(n, MOST_TARGETS)
    return [(2 * i + 1) * n // (2 * parts) for i in range(parts)]


def walk_measures(
    visits: pd.DataFrame,
    members: Members,
    role: str,
    pooled: FittedWalk,
    targets: Targets,
    layouts: Mapping[str, Lattice] | None = None,
) -> Iterator[Measure]:
    """`visits` are as from `study_visits`, and `pooled` is the role's walk, fitted to all groups together.

    With `layouts`, the visits have a column `layout`, so that a wall is not taken for a preference.
    """
    visits = visits[(visits["role"] == role) & visits["experiment"].isin(list(members))]
    if visits.empty:
        return
    known = sorted(set(members.values()))
    number = {name: known.index(member) for name, member in members.items()}
    unit, present = pd.factorize(visits["experiment"].map(number).to_numpy(int))
    visits = visits.assign(colony=unit).drop(columns=[] if pooled.timed else "time_s")
    evidence = Evidence(
        Stays.of(checked_visits(visits, pooled.bearings.arena, layouts), pooled.bearings, pooled.step_s)
    )
    walks = {known[place]: UnitWalk(evidence, pooled, i) for i, place in enumerate(present)}
    values: dict[str, dict[Member, float]] = defaultdict(dict)
    for member, unit_walk in walks.items():
        for quantity, value in _walk_values(unit_walk, targets) if unit_walk.enough else ():
            values[quantity] |= {member: value} if math.isfinite(value) else {}
    notes = {"log_passage_time": f"one animal's mean time from the nest to {targets.name}"}
    yield from (Measure(role, quantity, units, notes.get(quantity, "")) for quantity, units in values.items())


def _walk_values(unit_walk: UnitWalk, targets: Targets) -> Iterator[tuple[str, float]]:
    if unit_walk.pooled.timed:
        yield "log_mean_wait", math.log(unit_walk.mean_wait_s)
        yield "wait_spread", unit_walk.wait_spread
    yield "alternation", unit_walk.alternation
    bearings = unit_walk.pooled.bearings
    if bearings.nest is not None:
        yield "home_pull", unit_walk.home_pull
    yield "place_preference", unit_walk.place_preference
    # The corridors of all layouts together are no maze that an animal was in.
    if targets.junctions and bearings.nest is not None and not bearings.layouts:
        steps = [
            first_passage(bearings.arena, unit_walk.walk, bearings.nest, to).mean for to in targets.junctions
        ]
        yield (
            "log_passage_time",
            float(np.log(steps).mean() + math.log(unit_walk.slowness * unit_walk.pooled.step_s)),
        )


def effort_measures(efforts: Sequence[Effort], members: Members) -> Iterator[Measure]:
    """The restricted mean effort until the first item and, unless it is always that one, until the last."""
    efforts = [row for row in efforts if row.experiment in members]
    for until, quantity in EFFORTS.items():
        rows = [row for row in efforts if row.until == until]
        if not rows or (until == "last_item" and all(row.n_items < 2 for row in rows)):
            continue
        trials = [_timed_by_effort(row) for row in rows if row.known]
        measure = capture_measure(trials, members, Clock(short="ant-seconds"))
        n_unknown = len(rows) - len(trials)
        unknown = f"left out: {n_unknown} of {len(rows)} trials of unknown effort" if n_unknown else ""
        yield replace(measure, quantity=quantity, note="; ".join(filter(None, [measure.note, unknown])))


def _timed_by_effort(row: Effort) -> Trial:
    """The trial on a clock that counts ant-seconds, with this item as its capture."""
    patch = Patch(row.until, [], None if row.censored else row.effort_ant_s)
    return Trial(
        row.experiment, [patch], 1, "", duration_s=row.effort_ant_s if row.censored else row.total_ant_s
    )


def capture_measure(trials: Sequence[Trial], members: Members, clock: Clock) -> Measure:
    """The restricted mean time of the first capture, on any patch."""
    trials = [trial for trial in trials if trial.name in members]
    groups: dict[str, list[Trial]] = defaultdict(list)
    for trial in filter(is_scored, trials):
        groups[members[trial.name][0]].append(trial)
    horizon_s, times_s = common_horizon_s(groups.values()), defaultdict(list)
    for group in groups.values():
        for trial, time_s in zip(group, pseudo_values(*first_capture_times(group), horizon_s), strict=True):
            times_s[members[trial.name]].append(time_s)
    scored = [trial for group in groups.values() for trial in group]
    n_censored = sum(not trial.observed_s(0) <= horizon_s for trial in scored)
    notes = []
    if scored:
        censored = f"with {n_censored} of {len(scored)} trials censored"
        notes.append(f"mean up to a horizon of {horizon_s:g} {clock.short}, {censored}")
    if n_unknown := len(trials) - len(scored):
        notes.append(
            f"left out, though likely slow: {n_unknown} of {len(trials)} trials with no capture and no "
            "duration"
        )
    means_s = {member: float(np.mean(times)) for member, times in times_s.items()}
    # Times are skewed, so a few lone trials that are all early also agree closely, and would seem too sure.
    squares = sum(len(times) * float(np.var(times)) for times in times_s.values())
    within = squares / max(len(scored) - len(times_s), 1)
    noise = {member: within / len(times) for member, times in times_s.items()}
    return Measure(ALL, "capture_time", means_s, "; ".join(notes), noise, horizon_s)
