"""The paper's figure `thoer_ffpt`: eight persistent and diffusive walkers on a square torus."""

import numpy as np

from honeywalk.lattice.arena import SquareLattice
from honeywalk.passage.colony import first_of
from honeywalk.passage.single import first_passage
from honeywalk.theory.tables.common import Rows, Tables
from honeywalk.theory.tables.mixes import Setting, near_and_far
from honeywalk.walk.walker import SquareWalker

N_WALKERS = 8
DIFFUSIVE = SquareWalker.diffusive(q=0.95)
# The paper gives only b + 2τ, and of these lengths only 28.57. The rest is assumed, as is c = 0.
ASSUMED_B = 0.01
LENGTHS = (5, 10, 20, 28.57, 50)
ASSUMED = {"assumed_b": ASSUMED_B, "assumed_c": 0}
# Dots on every other mix show as much as on all, in half the time.
SIMULATED_MIXES = (0, 2, 4, 6, 8)


def tables(n_runs: int, seed: int) -> Tables:
    torus = SquareLattice.torus(20, 20)
    sites, kinds = (torus.site(7, 7), torus.site(1, 9)), (SquareWalker.persistent(20, ASSUMED_B), DIFFUSIVE)
    setting = Setting("square_splitting", torus, torus.site(10, 10), sites, kinds, N_WALKERS)
    made = near_and_far(setting, "n_persistent", n_steps=200, bin_steps=1, n_runs=n_runs, seed=seed)

    torus = SquareLattice.torus(14, 14)
    start, target = torus.site(7, 7), [torus.site(14, 14)]
    made |= {
        "square_mean": [],
        "square_mean_simulated": [],
        "square_lengths": _by_length(torus, start, target),
    }
    for length in LENGTHS:
        kinds = SquareWalker.persistent(length, ASSUMED_B), DIFFUSIVE
        setting = Setting(f"square_mean {length}", torus, start, target, kinds, N_WALKERS)
        for count in range(N_WALKERS + 1):
            which = {"persistence_length": length, "n_persistent": count}
            made["square_mean"].append(which | {"mean": setting.exact(count).any.mean})
            if count in SIMULATED_MIXES:
                mix = setting.mix(count, n_runs, seed)
                dot = {"n_runs": n_runs, "mean": mix.simulated.mean, "mean_se": mix.simulated.mean_se}
                made["square_mean_simulated"].append(which | dot)
                made["tests"] += mix.tests("square_mean", f"length={length} n_persistent={count}")
    return {name: rows if name == "tests" else [row | ASSUMED for row in rows] for name, rows in made.items()}


def _by_length(torus: SquareLattice, start: int, target: list[int]) -> Rows:
    """The mean time around the best persistence length, for one walker and for a colony of them."""
    rows = []
    for length in (np.arange(20, 81) / 10).tolist():
        one = first_passage(torus, SquareWalker.persistent(length, ASSUMED_B), start, target)
        for count in (1, N_WALKERS):
            rows.append(
                {"persistence_length": length, "n_persistent": count, "mean": first_of([(one, count)]).mean}
            )
    return rows
