"""The terms goal, modes and practice: how often they are invented, and how well they predict.

The real files are read from HONEYWALK_SAMPLES, if that is set. Name parts to run only those. A number sets
how many studies of each kind are simulated.
"""

import os

os.environ["OMP_NUM_THREADS"] = os.environ["OPENBLAS_NUM_THREADS"] = "1"

import sys
import time
import warnings
from collections import Counter
from importlib import import_module
from pathlib import Path

import numpy as np
import pandas as pd

import honeywalk as hw
from honeywalk.stats.calibration import ks_distance
from honeywalk.study.load import load_study

sys.path.insert(0, str(Path(__file__).resolve().parent.parent / "tests"))
seekers = import_module("seekers")

N_STUDIES = next((int(word) for word in sys.argv[1:] if word.isdigit()), 40)
ARENA = hw.Arena.rectangle(6, 5)
FOOD = int(np.flatnonzero(ARENA.hops_from(0) == 8)[0])


def null() -> None:
    for n_ants, scouts in ((20, 1.0), (4, 1.0), (20, 0.5)):
        chosen = Counter[str]()
        for seed in range(N_STUDIES):
            visits = seekers.paper_ants(ARENA, 0, FOOD, n_ants, 1000, seed, scouts)
            chosen.update(hw.fit_walk(visits, ARENA, 0).terms)
        print(f"{N_STUDIES} studies of {n_ants} ants, {scouts:.0%} scouts: {dict(chosen)}", flush=True)


def switches() -> None:
    """First the paper's scouts and recruits, and then two kinds that differ much more."""
    for kinds in ((seekers.SCOUT, seekers.RECRUIT), ((0.02, 0.24, 0.24, 0.5), (0.08, 0.04, 0.04, 0.84))):
        outcomes, rates = Counter[str](), (0.004, 0.002)
        for seed in range(max(N_STUDIES // 8, 1)):
            visits = seekers.paper_ants(ARENA, 0, -1, 20, 2000, seed, 1 / 3, rates, kinds)
            for row in hw.switching(visits, ARENA, 0).rates.itertuples():
                covers = not row.note and row.switch_per_s_low <= rates[row.mode - 1] <= row.switch_per_s_high
                outcomes["cannot tell" if row.note else "rate covered" if covers else "rate missed"] += 1
        print(f"Switching between {kinds}: {dict(outcomes)}", flush=True)


def real() -> None:
    """The units are cut into parts, and a walk that is fitted to each part is scored on all the others."""
    if not (folder := os.environ.get("HONEYWALK_SAMPLES")):
        return
    for name, n_parts in (("hexmaze_mice", 2), ("grid", 3)):
        study, rng = load_study(Path(folder, "studies", name)), np.random.default_rng(0)
        assert study.maze is not None
        arena, layouts = study.maze.arena, study.maze.layout_arenas
        trials = pd.DataFrame(
            [
                (x.name, x.colony, x.patches[0].junctions[0], x.practice, x.layout)
                for x in study.experiments
                if x.group != "human"
            ],
            columns=["ant", "colony", "goal", "practice", "layout"],
        )
        scored = pd.read_csv(Path(folder, "studies", name, "visits.csv"), dtype=str)
        visits = hw.visits(scored.rename(columns={"experiment": "ant"}), arena).merge(trials, on="ant")
        unit, rows = pd.factorize(visits["colony"])[0], []
        part = unit * n_parts // (unit.max() + 1) if layouts else unit % n_parts
        for fitted in range(n_parts):
            began = time.process_time()
            walk = hw.fit_walk(visits[part == fitted], arena, layouts=layouts or None)
            print(f"{name}: {walk.name}, in {time.process_time() - began:.1f} s", flush=True)
            for _, run in visits[part != fitted].groupby("ant"):
                first, path = run.iloc[0], run["junction"][run["junction"].diff() != 0].tolist()
                arrived = first["goal"] in path
                n = path.index(first["goal"]) if arrived else len(path) - 1
                told = walk.given(int(first["goal"]), float(first["practice"]))
                one = hw.first_passage(layouts.get(first["layout"], arena), told, path[0], [first["goal"]])
                high, low = one.survival([n - 1, n]) if arrived else (one.survival([n])[0], 0)
                rows.append((n, np.nan if layouts else one.mean, np.log(high - low), rng.uniform(low, high)))
        n_moves, mean, score, later = np.transpose(rows)
        print(
            f"  log-likelihood {score.mean():.2f} a trial, gap {ks_distance(np.sort(later)):.3f}", flush=True
        )
        # Many of the rats' paths stop short, so their mean is not known.
        if not layouts:
            print(f"  {mean.mean():.1f} moves expected, and {n_moves.mean():.1f} seen", flush=True)


if __name__ == "__main__":
    warnings.simplefilter("ignore", hw.HoneywalkWarning)
    named = [word for word in sys.argv[1:] if not word.isdigit()]
    for each in (null, switches, real):
        if each.__name__ in named or not named:
            each()
