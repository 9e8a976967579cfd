"""Two biases of the fitted walk, on simulated studies: the edge of a view, and roles by distance.

Name parts to run only those. `forecast RESULTS...` compares runs of the study `simulated` with their truth.
"""

import os

os.environ["OMP_NUM_THREADS"] = os.environ["OPENBLAS_NUM_THREADS"] = "1"

import json
import sys
from collections import Counter, defaultdict
from dataclasses import astuple, replace
from importlib import import_module
from pathlib import Path

import numpy as np
import pandas as pd

import honeywalk as hw
from honeywalk.estimate.selection import ModelSelection, checked_stays
from honeywalk.estimate.stays import Stays
from honeywalk.estimate.study_walks import selections_by_role
from honeywalk.estimate.view import View
from honeywalk.model.searches import Model
from honeywalk.model.trial import Trial
from honeywalk.model.walks.fitted import FittedEstimator
from honeywalk.names import ALL, ROLES
from honeywalk.study.maze import Maze
from honeywalk.study.types import Patch
from honeywalk.tables import Rho
from honeywalk.uncertainty.first_capture import ParameterError, time_intervals
from honeywalk.walk.placed import AnyWalker
from honeywalk.walk.walker import PUBLISHED

sys.path.insert(0, str(Path(__file__).resolve().parent.parent / "tests"))
made, selected = import_module("made"), import_module("selected")
ARENA, NEST, FOOD = selected.ARENA, selected.NEST, selected.FOOD


def median_s(walker: AnyWalker, step_s: float = 1) -> float:
    """Of the first of five animals to reach the food."""
    return hw.first_of([(hw.first_passage(ARENA, walker, NEST, [FOOD]), 5)]).median * step_s


def stays_of(visits: pd.DataFrame) -> Stays:
    return checked_stays(visits, ARENA, NEST, 1, None)


def edges(n_studies: int = 6) -> None:
    whole, true_s = View(ARENA, ~selected.EVERYWHERE), median_s(PUBLISHED["scout"])
    for name, view in selected.VIEWS.items():
        found, ratios = Counter[str](), []
        for seed in range(n_studies):
            # In every other study, animals come back into the picture, and the tracker also loses some.
            rng, returns = np.random.default_rng(seed), bool(seed % 2)
            walks = selected.paths(60 if returns else 150, 600, rng)
            stays = stays_of(
                selected.visits(walks, selected.in_view(walks, view, returns), returns / 200, rng)
            )
            walk, biased = (ModelSelection(x).walk for x in (stays, replace(stays, known_view=whole)))
            found.update(edge=stays.view.has_edge, false_term=bool({"home", "place"} & {*walk.terms}))
            ratios.append([median_s(walk) / true_s, median_s(biased) / true_s])
        low, high = np.min(ratios, axis=0).round(2), np.max(ratios, axis=0).round(2)
        print(f"{name}, {n_studies} studies: {dict(found)}; median over truth {low[0]} to {high[0]}")
        print(f"  and {low[1]} to {high[1]} if the edge is ignored")
    n_found = 0
    for seed in range(n_studies):
        walks = selected.homing_paths(150, 300, np.random.default_rng(seed), pull=0.2)
        stays = stays_of(selected.visits(walks, selected.in_view(walks, selected.VIEWS["disc"])))
        n_found += stays.view.has_edge and "home" in ModelSelection(stays).spec.terms
    print(f"A true pull home is found, with the edge, in {n_found} of {n_studies}")


def false_edges(n_studies: int = 100) -> None:
    found = Counter[str]()
    for seed in range(n_studies):
        rng = np.random.default_rng(seed)
        walks = selected.paths(rng.choice([10, 40, 200]), rng.choice([20, 60, 300]), rng)
        came_home = (walks == NEST) & np.maximum.accumulate(walks != NEST, axis=1)
        food = int(rng.choice(np.flatnonzero(selected.HOPS == 5)))
        studies = {
            "trials of one length": selected.visits(walks),
            "loss by chance": selected.visits(walks, selected.until_first(rng.random(walks.shape) < 0.03)),
            "broken ids": selected.visits(walks, None, 0.05, rng),
            "ends at the nest": selected.visits(walks, selected.until_first(came_home)),
            "ends on food": selected.visits(walks, selected.until_first(walks == food)).assign(goal=food),
        }
        found.update({name: int(stays_of(visits).view.has_edge) for name, visits in studies.items()})
    print(f"False edges in {n_studies} studies of each kind: {dict(found)}")


def covers(selection: ModelSelection, true_s: float, rng: np.random.Generator) -> bool:
    model = Model(selected.MAZE, {ALL: selection.walk}, 1.0, 1)
    trial = Trial("1", [Patch("a", [FOOD], by_arrival=True)], 5, "given")
    replicates = FittedEstimator(selection.spec).replicates(selection, 12, rng)
    bounds = time_intervals(model, trial, ALL, ParameterError(replicates, Rho(1.0, None, None, "given")), rng)
    return bool(bounds.median_low_s <= true_s <= bounds.median_high_s)


def roles(n_studies: int = 10) -> None:
    for near_role in ("recruit", "scout"):
        true_s = {"scout": median_s(PUBLISHED["scout"]), "recruit": median_s(PUBLISHED[near_role])}
        found, ratios = Counter[str](), defaultdict(list)
        for seed in range(n_studies):
            rng = np.random.default_rng(seed)
            visits = selected.two_roles(rng, selected.paths(400, 300, rng, near_role))
            fits = selections_by_role(visits, selected.MAZE, ROLES, {"step_s": 1, "terms": None}, True, seed)
            for role in ROLES:
                found[f"{role}s covered"] += covers(fits[role], true_s[role], rng)
                by_distance = ModelSelection(stays_of(visits[visits["role"] == role]))
                ratios[role].append([median_s(x.walk) / true_s[role] for x in (fits[role], by_distance)])
            found.update(
                f"false term for {x}" for x, fit in fits.items() if {"home", "place"} & {*fit.spec.terms}
            )
        print(f"Short outings by the {near_role}s' walk, {n_studies} studies: {dict(found)}")
        for role, values in ratios.items():
            corrected, biased = np.quantile(values, [0, 0.5, 1], axis=0).round(2).T
            print(f"  {role}s' median over truth (least, median, most): {corrected}; by distance {biased}")


def forecast(*folders: str, n_trials: int = 4000, n_steps: int = 3000) -> None:
    """The truth is that of config.yaml: five scouts that leave after 300 s on average, and ρ = 0.82."""
    for folder in map(Path, folders):
        maze, rng = Maze.read(folder / "maze.json"), np.random.default_rng(0)
        walks = made.geometric_walks(
            maze.arena, astuple(PUBLISHED["scout"]), n_trials, n_steps, rng, maze.nest
        )
        rows = pd.read_csv(folder / "forecasts.csv").query("capture == 'first'")
        ratios, chances = [], []
        for row in rows.itertuples():
            trial = json.loads((folder / "experiments" / str(row.experiment) / "trial.json").read_text())
            food = [junction for patch in trial["patches"] for junction in patch["junctions"]]
            takes = np.isin(walks, food) & (rng.random(walks.shape) < 0.82)
            alone_s = np.where(takes.any(axis=1), takes.argmax(axis=1) + 1, np.inf)
            true_s = (rng.choice(alone_s, (20_000, 5)) + rng.exponential(300, (20_000, 5))).min(axis=1)
            times_s = np.array([row.q10_s, row.median_s, row.q90_s])
            ratios.append(times_s / np.quantile(true_s, [0.1, 0.5, 0.9], method="lower"))
            chances.append((true_s[:, None] <= times_s).mean(axis=0))
        print(f"{folder}: q10, median and q90 over the truth's")
        print(f"  are {np.min(ratios, axis=0).round(2)} to {np.max(ratios, axis=0).round(2)}")
        print(f"  and the true chances of a capture by then average {np.mean(chances, axis=0).round(2)}")


if __name__ == "__main__":
    if sys.argv[1:2] == ["forecast"]:
        forecast(*sys.argv[2:])
    else:
        for part in (edges, false_edges, roles):
            if part.__name__ in (sys.argv[1:] or [part.__name__]):
                part()
