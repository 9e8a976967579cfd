"""The fitted walk: how well it predicts, how often it invents a term, and its cost. Times are CPU time.

The real files are read from HONEYWALK_SAMPLES, if that is set. Name parts to run only those.
"""

import os

os.environ["OMP_NUM_THREADS"] = os.environ["OPENBLAS_NUM_THREADS"] = "1"

import resource
import sys
import time
from collections import Counter
from importlib import import_module
from itertools import combinations
from pathlib import Path

import numpy as np
import pandas as pd
from solver import PAPER, SCOUT, SITES, cpu_s, side_by_side

import honeywalk as hw
from honeywalk.estimate.selection import ModelSelection
from honeywalk.estimate.stays import Stays
from honeywalk.model.searches import STATISTICS, Model
from honeywalk.model.trial import Trial
from honeywalk.model.walks.fitted import FittedEstimator
from honeywalk.study.load import load_study
from honeywalk.study.maze import Maze
from honeywalk.study.types import Patch
from honeywalk.tables import Rho
from honeywalk.tracks.visits import checked_visits
from honeywalk.uncertainty.first_capture import ParameterError, time_intervals
from honeywalk.uncertainty.passage_check import from_the_nest, passage_factor
from honeywalk.walk.turns import Bearings

ROOT = Path(__file__).resolve().parent.parent
sys.path.insert(0, str(ROOT / "tests"))
restless = import_module("restless")


def maze_of(folder: Path) -> Maze:
    maze = load_study(folder).maze
    assert maze is not None
    return maze


MAZE = maze_of(ROOT / "data" / "maze")
ARENA, NEST = MAZE.arena, MAZE.nest
HOPS = (5, 15, 28)
TARGETS = [int(np.flatnonzero(MAZE.hops_from_nest == hops)[0]) for hops in HOPS]


def cost() -> None:
    cells = hw.Arena.cells(*PAPER)
    plain_s = side_by_side(cells, SCOUT, cells.site(12, 1, "p"), cells.site(*SITES[0]))[1]
    few, many = (restless.Restless().visits(ARENA, NEST, n_ants, 3000, seed=1) for n_ants in (10, 100))
    hw.fit_walk(few.head(3000), ARENA, NEST)
    few_s, many_s = (
        cpu_s(lambda: hw.fit_walk(few, ARENA, NEST)),
        cpu_s(lambda: hw.fit_walk(many, ARENA, NEST)),
    )
    peak_mb = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024
    print(f"Choosing and fitting on 300,000 visits: {many_s:.1f} s, {many_s / plain_s:.1f} plain solves")
    print(f"  {many_s / few_s:.1f} times the time for 30,000; the process peaked at {peak_mb:.0f} MB")
    saved = hw.fit_walk(many, ARENA, NEST, terms=["waits", "memory", "home", "place"]).to_dict()
    for hops, food in zip(HOPS, TARGETS, strict=True):
        walk, began = hw.FittedWalk.from_dict(saved), time.process_time()
        one = hw.first_passage(ARENA, walk, NEST, [food])
        figures, ours_s = [getattr(one, name) for name in STATISTICS], time.process_time() - began
        placed, began = hw.place(ARENA, walk), time.process_time()
        matrix = placed.matrix.multiply((placed.junction != food)[:, None]).tocsr()
        mass, left = placed.start_on(np.array([NEST])), [1.0]
        while left[-1] >= 1e-9:
            left.append((mass := matrix @ mass).sum())
        plain_s, error = time.process_time() - began, np.abs(one.survival(np.arange(len(left))) - left).max()
        print(
            f"All four terms, {len(mass):,} states, food at {hops} corridors (median {figures[1]} steps): "
            f"{ours_s:.2f} s, {plain_s / ours_s:.0f} times faster than iteration; S differs by {error:.0e}"
        )


def truth(n_seeds: int = 3) -> None:
    animal, times_s = restless.Restless(), np.geomspace(4, 20_000, 100).round()
    true = (animal.arrivals_s(ARENA, NEST, TARGETS, 8000, 20_000, seed=0)[..., None] > times_s).mean(axis=1)
    for seed in range(1, n_seeds + 1):
        walk = hw.fit_walk(animal.visits(ARENA, NEST, 100, 3000, seed), ARENA, NEST)
        fitted = [hw.first_passage(ARENA, walk, NEST, [t]).survival(times_s // walk.step_s) for t in TARGETS]
        print(
            f"Simulated restless ants, {walk.name}: S is out by {np.abs(fitted - true).max(axis=1).round(3)}"
        )


def null(n_studies: int = 100) -> None:
    chosen, covered, food = Counter[str](), Counter[str](), TARGETS[1]
    trial, rho = Trial("1", [Patch("a", [food])], 5, "given"), Rho(1.0, None, None, "given")
    true = hw.first_of([(hw.capture(ARENA, SCOUT, NEST, [food], 1.0), 5)])
    for seed in range(n_studies):
        visits, rng = restless.paper_visits(ARENA, SCOUT, NEST, 20, 1500, seed), np.random.default_rng(seed)
        choice = ModelSelection(Stays.of(checked_visits(visits, ARENA), Bearings(ARENA, NEST)))
        chosen.update(choice.walk.terms)
        model = Model(MAZE, {"all": choice.walk}, 1.0, 1)
        replicates = FittedEstimator(choice.spec).replicates(choice, 12, rng)
        bounds = time_intervals(model, trial, "all", ParameterError(replicates, rho), rng)
        covered.update(
            s
            for s in STATISTICS
            if getattr(bounds, f"{s}_low_s") <= getattr(true, s) <= getattr(bounds, f"{s}_high_s")
        )
    print(f"Of {n_studies} simulated studies of the paper's scouts, terms were chosen in {dict(chosen)}")
    print(f"  and 95% intervals cover the truth in {dict(covered)}")


def mice() -> None:
    """Each unrewarded mouse is scored by a fit to the other four, and their passage times are pooled."""
    if not (folder := os.environ.get("HONEYWALK_SAMPLES")):
        return
    arena = maze_of(Path(folder, "studies", "labyrinth")).arena
    table = pd.read_csv(Path(folder, "labyrinth", "first_night.csv.gz")).rename(columns={"site": "junction"})
    visits, ends = table[table["rewarded"] == "no"], np.arange(63, 127)

    def medians(walk: hw.FittedWalk) -> np.ndarray:
        return np.array([hw.first_passage(arena, walk, 127, [end]).median for end in ends])

    def observed(own: pd.DataFrame) -> np.ndarray:
        stays = Stays.of(checked_visits(own, arena), Bearings(arena, 127))
        seen = from_the_nest(stays, np.ones(len(stays), bool), ends)
        return pd.Series(seen.medians, seen.targets).reindex(ends).to_numpy()

    def factor(modelled: np.ndarray, seen: np.ndarray) -> float:
        return passage_factor(*np.array([modelled, seen])[:, np.isfinite(modelled + seen)])

    choice = ModelSelection(Stays.of(checked_visits(visits, arena), Bearings(arena, 127)))
    bits = -choice.scores(choice.spec).sum() / choice.stays.scored.sum() / np.log(2)
    print(f"Five unrewarded mice, {choice.walk.name}: {bits:.3f} bits a choice, each mouse held out")
    print(f"  passage factor against the same five: {factor(medians(choice.walk), observed(visits)):.2f}")
    factors = []
    for pair in combinations(visits["ant"].unique(), 2):
        rest, seen = visits[~visits["ant"].isin(pair)], observed(visits[visits["ant"].isin(pair)])
        factors.append([factor(medians(hw.fit_walk(rest, arena, 127)), seen), factor(observed(rest), seen)])
    print(
        "  from three to the other two: {:.2f}; by the three's own curves: {:.2f}".format(
            *np.median(factors, axis=0)
        )
    )


if __name__ == "__main__":
    for part in (cost, truth, null, mice):
        if part.__name__ in sys.argv[1:] or not sys.argv[1:]:
            part()
