"""How often a report's verdicts are wrong, and how often they are reached, in studies drawn from a known
truth.

The trials are simulated. Arguments: the situations to run, by default all. Each takes up to four minutes.
"""

import sys
from dataclasses import replace
from pathlib import Path

import numpy as np

from honeywalk.model.searches import Model
from honeywalk.seeds import stream
from honeywalk.study.load import load_study
from honeywalk.walk.walker import PUBLISHED

ROOT = Path(__file__).resolve().parents[1]
sys.path.insert(0, str(ROOT / "tests"))
import drawn  # noqa: E402
from model import ant_by_ant as sim  # noqa: E402

RHO, END_S, N_POOLED = 0.82, 10_800, 360
# The number of studies of each size.
STUDIES = {9: 100, 20: 50, 40: 50, 100: 15}
CLAIMS = ("forecast", "second_capture", "strategy", "first_role", "second_role", "mean_or_mode", "any")
KEEP, NEST, PATCH, ALONE = sim.KEEP_SEARCHING, sim.NEST_TO_PATCH, sim.PATCH_TO_PATCH, sim.FINDER_ALONE
LATE = sim.Departures(steps=(0, 60, 150, 300, 600))
STREAM = sim.Departures(rate=0.02, return_home=1.0)


def strategies(minute: int) -> dict[str, tuple[sim.Strategy, ...]]:
    """The truths, by name. Pauses are in units of `minute` steps."""
    named = (
        KEEP,
        NEST,
        PATCH,
        ALONE,
        *map(sim.some_go_on, (2, 3)),
        sim.FINDER_VIA_NEST,
        sim.RESTART_FROM_NEST,
    )
    truths = {strategy.name: (strategy,) for strategy in named}
    for who, strategy, pauses in (
        ("all", PATCH, ((1, np.inf), (1, 1), (3, 3), (5, 1), (10, np.inf))),
        ("finder", ALONE, ((2, np.inf), (5, 1), (20, 3))),
    ):
        for mean, shape in pauses:
            kind = {np.inf: "fixed", 1: "exponential"}.get(shape, "gamma")
            truths[f"{who}, {kind} {mean}"] = (strategy.paused(mean * minute, shape),)
    return truths | {
        f"{a.name} or {b.name}": (a, b) for a, b in ((NEST, PATCH), (KEEP, NEST), (PATCH, ALONE))
    }


def truths_of(situation: str) -> dict[str, drawn.Truth]:
    every = strategies(20 if situation == "small" else 60)
    if situation in ("given", "small"):
        return {name: drawn.Truth(after) for name, after in every.items()}
    names = [x.name for x in (KEEP, NEST, PATCH)] + ["3_go_on", "finder, gamma 20"]
    ants = {"listed": LATE, "stream": STREAM, "fewer": sim.Departures(2), "more": sim.Departures(10)}
    source = "given" if situation == "colonies" else "assumed"
    truth = drawn.Truth((), ants.get(situation, sim.Departures(drawn.N_ANTS)), source)
    truths = {name: replace(truth, after=every[name]) for name in names}
    if situation == "stream":
        truths["recruitment"] = replace(truth, after=(sim.recruitment(0.04),))
    if situation == "listed":
        truths["patch_to_patch, recruits"] = drawn.Truth((PATCH,), replace(LATE, role="recruit"), source)
    return truths


def main(situations: list[str]) -> None:
    study = load_study(ROOT / "data" / "simulated")
    assert study.maze
    layouts = [[patch.junctions for patch in experiment.patches] for experiment in study.experiments]
    real = drawn.Bench(Model(study.maze, PUBLISHED, RHO, 1.0), layouts, END_S)
    print("Simulated studies with a right verdict / a wrong one")
    print(" | ".join(["Situation", "Truth", "Trials", "Studies", *CLAIMS]))
    for situation in situations or [
        "given",
        "small",
        "assumed",
        "fewer",
        "more",
        "listed",
        "stream",
        "colonies",
    ]:
        bench, n_colonies = (
            drawn.small_bench() if situation == "small" else real,
            3 * (situation == "colonies"),
        )
        for name, truth in truths_of(situation).items():
            rng = stream(drawn.SEED, situation, name)
            pool = drawn.Pool(bench, truth, N_POOLED, rng, drawn.PACES if n_colonies else (1,))
            for n_trials, n_studies in ({36: 100} if n_colonies else STUDIES).items():
                counts = pool.tally(n_studies, n_trials, rng, n_colonies)
                cells = [f"{counts[id, True]} / {counts[id, False]}" for id in CLAIMS]
                print(situation, name, n_trials, n_studies, *cells, sep=" | ", flush=True)


if __name__ == "__main__":
    main(sys.argv[1:])
