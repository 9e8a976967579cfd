"""The walks of a study: one for each role, and one for all its tracks together."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from honeywalk.arrays import BoolArray, IntArray
from honeywalk.errors import InputError
from honeywalk.estimate.kinds import drawn_scouts, terms_of_mixing
from honeywalk.estimate.selection import N_FOLDS, ModelSelection
from honeywalk.estimate.stays import Stays, step_for
from honeywalk.lattice.ports import MIRROR, Lattice
from honeywalk.names import ALL
from honeywalk.seeds import stream
from honeywalk.study.groups import unit_of
from honeywalk.study.maze import Maze
from honeywalk.tables import CorridorPreference
from honeywalk.tracks.visits import checked_visits
from honeywalk.walk.turns import Bearings, Situations

VISIT_COLUMNS = ["track", "time_s", "junction", "end_s", "follows"]


def study_visits(
    visits: Iterable[tuple[str, pd.DataFrame]], roles: pd.DataFrame, colonies: Mapping[str, str]
) -> pd.DataFrame:
    """Join every experiment's visits in one table for `fit_walk`, with a `role` and an `experiment`.

    `ant` numbers the tracks and `animal` the animals. The column `colony` holds the `held_out_units`.
    """
    tracks = roles[["experiment", "track", "role"]].assign(ant=np.arange(len(roles)))
    tracks["animal"] = roles.groupby(["experiment", "ant"], sort=False).ngroup()
    tracks["colony"] = held_out_units(tracks, colonies)
    tracks = tracks.astype({"role": "category", "experiment": "category"})
    kind = tracks["experiment"].dtype
    codes = {name: code for code, name in enumerate(tracks["experiment"].cat.categories)}
    tables = {codes[name]: table for name, table in visits if name in codes}
    if not tables:
        return pd.DataFrame(columns=[*VISIT_COLUMNS, *tracks.columns.drop("track")])
    code = np.repeat(list(tables), [len(table) for table in tables.values()])
    joined = pd.concat(tables.values(), ignore_index=True)[VISIT_COLUMNS]
    joined["experiment"] = pd.Categorical.from_codes(code, dtype=kind)
    return joined.merge(tracks, on=["experiment", "track"])


def with_trial_columns(
    visits: pd.DataFrame, experiments: Sequence[str], columns: Mapping[str, Sequence[Any]]
) -> pd.DataFrame:
    """Add each experiment's `goal` (a list of junctions), `practice` and `layout`, where `columns` has them.

    Once any animal has reached the food, others may follow it. That is no part of a first search, so later
    visits have no goal.
    """
    trial = pd.Index(experiments).get_indexer(visits["experiment"].astype(object))
    visits = visits.assign(**{name: pd.Series(values).to_numpy()[trial] for name, values in columns.items()})
    if "goal" not in columns or visits.empty:
        return visits
    food = [(number, junction) for number, goal in enumerate(columns["goal"]) for junction in goal]
    arrived = pd.MultiIndex.from_arrays([trial, visits["junction"]]).isin(food)
    found_s = visits["time_s"].where(arrived).groupby(trial).transform("min")
    code, goals = pd.factorize(pd.Series([(), *map(tuple, columns["goal"])]))
    return visits.assign(goal=goals.to_numpy()[code[(trial + 1) * ~(visits["time_s"] > found_s).to_numpy()]])


def held_out_units(table: pd.DataFrame, colonies: Mapping[str, str]) -> IntArray:
    """For each row, with its `experiment` and `animal`, the unit that cross-validation leaves out whole.

    That is an experiment's colony where `colonies` gives one, and otherwise the experiment. With under two
    colonies and too few experiments for the folds, it is the animal.
    """
    experiment, names = pd.factorize(table["experiment"])
    if len({*colonies.values()}) < 2 and len(names) < N_FOLDS:
        return pd.factorize(table["animal"])[0]
    units = pd.Series([unit_of(name, colonies.get(name)) for name in names], dtype=object)
    return pd.factorize(units)[0][experiment]


def selections_by_role(
    visits: pd.DataFrame,
    maze: Maze,
    roles: Sequence[str],
    wanted: Mapping[str, Any],
    timed: bool,
    seed: int = 0,
) -> dict[str, ModelSelection]:
    """Select a model for each role, and one for all tracks. `wanted` is the setting `fitted_walk`.

    All have the same step, so that their times can be added. A role is a kind of walker, as estimate/kinds.py
    draws them. Where the tracks show only one kind, each role that has a track gets the model of all.
    """
    visits, bearings = visits if timed else visits.drop(columns="time_s"), Bearings(maze.arena, maze.home)
    layouts = maze.layout_arenas if "layout" in visits else None
    whole = checked_visits(visits, maze.arena, layouts)
    step_s = (wanted["step_s"] or step_for(whole)) if whole.timed else None
    try:
        return _selections(visits, Stays.of(whole, bearings, step_s), layouts, roles, wanted["terms"], seed)
    except InputError as error:
        raise InputError(f"study.yaml, fitted_walk: {error}") from None


def _selections(
    visits: pd.DataFrame,
    stays: Stays,
    layouts: Mapping[str, Lattice] | None,
    roles: Sequence[str],
    terms: Sequence[str] | None,
    seed: int,
) -> dict[str, ModelSelection]:
    def selection(rows: BoolArray) -> ModelSelection:
        given = checked_visits(visits[rows], stays.bearings.arena, layouts)
        own = Stays.of(given, stays.bearings, stays.step_s if given.timed else None)
        return ModelSelection(replace(own, known_view=stays.view), terms if rows.any() else None)

    together = ModelSelection(stays, terms if len(visits) else None)
    members = {role: (visits["role"] == role).to_numpy() for role in roles}
    if sum(rows.any() for rows in members.values()) > 1 and together.enough:
        drawn = drawn_scouts(together.evidence, members["scout"][stays.given.row], stream(seed, "kinds"))
        if drawn is not None:
            ant = visits["ant"].to_numpy()
            scouts = np.isin(ant, ant[stays.given.row][drawn])
            kinds = {"scout": selection(scouts), "recruit": selection(~scouts)}
            together.barred = terms_of_mixing(together, list(kinds.values()))
            return kinds | {ALL: together}
    return {
        role: together if rows.any() or visits.empty else selection(rows) for role, rows in members.items()
    } | {ALL: together}


def preferences(role: str, selection: ModelSelection, names: Sequence[str]) -> list[CorridorPreference]:
    """Each corridor's chance and the wait before it, averaged over the ways of arriving with no memory."""
    walk, arena = selection.walk, selection.stays.bearings.arena
    junction, came_by = np.nonzero(arena.neighbours != MIRROR)
    options = walk.bearings.options(Situations(junction, came_by, *np.zeros((2, len(junction)), int)))
    port, chance = options.facts["junction"] * arena.n_ports + options.exit, walk.exit_chances(options)
    ports = junction * arena.n_ports + came_by
    taken, waited = (
        np.bincount(port, weights)[ports] for weights in (chance, chance * walk.waits.mean_steps(options))
    )
    n_visits = np.bincount(selection.stays.at.junction, minlength=arena.n_junctions)[junction]
    rows = zip(
        junction,
        arena.neighbours[junction, came_by],
        taken / arena.degree[junction],
        waited / taken * walk.step_s,
        n_visits,
        strict=True,
    )
    return [
        CorridorPreference(role, names[int(a)], names[int(b)], float(p), float(wait_s), int(n))
        for a, b, p, wait_s, n in rows
    ]
