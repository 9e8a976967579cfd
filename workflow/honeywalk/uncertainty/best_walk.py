"""The walk that predicts held-out animals best, for the whole study and without each fold of its trials.

model/forecast_walk.py reads what is saved here.
"""

import warnings
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd

from honeywalk.errors import HoneywalkWarning
from honeywalk.estimate.selection import N_FOLDS, ModelSelection
from honeywalk.estimate.study_walks import held_out_units, selections_by_role
from honeywalk.model.study_results import StudyResults
from honeywalk.names import ALL
from honeywalk.study.groups import unit_of
from honeywalk.uncertainty.walk_scores import WalkScorer

# A group with this many trials and units can be forecast from its own tracks alone.
FEWEST_GROUP_TRIALS, FEWEST_GROUP_UNITS = 200, 3


def best_walks(results: StudyResults, visits: pd.DataFrame, whole: ModelSelection) -> dict[str, Any]:
    """The content of best_walk.json. `whole` is the selection on all of `visits`, from `study_visits`.

    Each fold chooses its own step, terms and kind of walk. One that leaves no choice of corridor is omitted.
    """
    settings, folds = results.settings, []
    tracked, colonies = settings["experiments"], settings["colonies"]
    pools = trial_pools(tracked, colonies, settings.get("groups", {})) if settings["holds_out_trials"] else []
    pairs = [(pool, fold) for pool in pools for fold in trial_folds(pool, colonies)]
    for pool, without in pairs:
        without = without if len(pools) == 1 else [name for name in pool if name in without]
        others = visits[visits["experiment"].isin(set(pool).difference(without))]
        others = others.assign(colony=held_out_units(others, colonies))
        # The fit to all the visits has already said what is wrong with them.
        with warnings.catch_warnings(action="ignore", category=HoneywalkWarning):
            selections = selections_by_role(
                others, results.maze, (), settings["fitted_walk"], not results.clock.in_moves
            )
        if best := best_walk(results, selections[ALL]):
            folds.append({"without": without} | best)
    return {"tracked": tracked, "whole": best_walk(results, whole), "folds": folds}


def trial_pools(
    tracked: Sequence[str], colonies: Mapping[str, str], groups: Mapping[str, str]
) -> list[list[str]]:
    """The sets of trials that forecast one another: each group if all are large enough, or else the study.

    One walk for groups that differ would be too slow for one and too fast for another.
    """
    pools: dict[str, list[str]] = {}
    for name in tracked:
        pools.setdefault(groups.get(name, ""), []).append(name)

    def is_large(pool: list[str]) -> bool:
        n_units = len(set(_units(pool, colonies).values()))
        return len(pool) >= FEWEST_GROUP_TRIALS and n_units >= FEWEST_GROUP_UNITS

    return list(pools.values()) if all(map(is_large, pools.values())) else [list(tracked)]


def trial_folds(tracked: Sequence[str], colonies: Mapping[str, str]) -> list[list[str]]:
    """The experiments of each fold: whole units or, in a single unit, experiments. One alone has no fold.

    They are dealt in the order listed, because dealing by size would let a track choose its own fold.
    """
    units = _units(tracked, colonies) | dict(colonies)
    if len({units[name] for name in tracked}) < 2:
        units = {name: name for name in tracked}
    order = list(dict.fromkeys(units[name] for name in tracked))
    folds = [set(order[first::N_FOLDS]) for first in range(min(len(order), N_FOLDS))]
    return [[name for name in units if units[name] in fold] for fold in folds] if len(folds) > 1 else []


def _units(names: Sequence[str], colonies: Mapping[str, str]) -> dict[str, str]:
    return {name: colonies.get(name, unit_of(name, None)) for name in names}


def best_walk(results: StudyResults, selection: ModelSelection) -> dict[str, Any] | None:
    """The walk with the highest held-out log-likelihood or, with too few data, the first that suits."""
    if not selection.n_choices:
        return None
    stays, scorer = selection.stays, WalkScorer(selection, results.settings["seed"])
    forms = {
        walk.kind: form
        for walk in results.walks_in_order
        if (stays.timed or not walk.bounces) and (form := walk.main_estimator(selection))
    }
    compete = selection.enough and len(forms) > 1
    kind = max(forms, key=lambda kind: scorer.log_likelihood(forms[kind]) if compete else 0)
    return {
        "kind": kind,
        "step_s": stays.step_s,
        "reach": scorer.reach,
        "visited": np.unique(stays.at.junction).tolist(),
        "has_edge": stays.view.has_edge,
        "walker": forms[kind].to_dict(forms[kind].estimate(selection)),
    }
