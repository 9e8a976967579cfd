import numpy as np
import pytest

import honeywalk as hw
from passage.plain import SCOUT

ARENA, SQUARE = hw.Arena.cells(3, 3), hw.SquareLattice.torus(4, 4)
SQUARE_WALKER = hw.SquareWalker.diffusive(1)
TWO_PIECES = hw.Arena.from_points([(0, 0), (1, 0), (5, 0), (6, 0)], edges=[(0, 1), (2, 3)])


def simulate(groups=((SCOUT, 0, 1),), patches=(5,), **changes):
    return hw.simulate_search(ARENA, groups, patches, **{"n_runs": 10, "seed": 1} | changes)


CASES = {
    "out of range": lambda: hw.msd_cells(SCOUT, [-1]),
    "not a whole number": lambda: hw.msd_cells(SCOUT, [1.5]),
    "corridor_mm is 0": lambda: hw.msd_mm2(SCOUT, [1], 0),
    "0 to 20,000": lambda: hw.distinct_sites(SCOUT, [10**9]),
    "not walk on the honeycomb": lambda: hw.distinct_sites(SQUARE_WALKER, [1]),
    "junctions are in reach": lambda: hw.distinct_sites_in(hw.Arena.cells(60, 60), SCOUT, 0, 1000),
    "not wave numbers": lambda: hw.structure_function(SCOUT, [1, 2], [1, 2, 3]),
    "pairs of whole numbers": lambda: hw.propagator(SCOUT, (0.5, 0), 1),
    "offsets must be": lambda: hw.propagator(SCOUT, (np.nan, 0), 1),
    "start is 'x'": lambda: hw.propagator(SCOUT, (0, 0), 1, "x"),
    "sum to 1": lambda: hw.propagator(SCOUT, (0, 0), 1, [1, 1, 1, 0, 0, 0]),
    "torus is 12": lambda: hw.propagator(SCOUT, (0, 0), 1, torus=12),
    "side of the torus": lambda: hw.propagator(SCOUT, (0, 0), 1, torus=(0, 3)),
    "too much at once": lambda: hw.propagator(SCOUT, (0, 0), 10**6),
    "converges only": lambda: hw.propagator_z(SCOUT, (0, 0), 1),
    "further inside": lambda: hw.propagator_z(SCOUT, (0, 0), 1 - 1e-13),
    "moves with chance": lambda: hw.with_backtracking(SCOUT, 0.5),
    "n_ants is 0": lambda: hw.best_reset(ARENA, SCOUT, 0, [5], n_ants=0),
    "none is best": lambda: hw.best_reset(TWO_PIECES, SCOUT, 0, [3]),
    "never be reached": lambda: hw.best_persistence(TWO_PIECES, SCOUT, 0, [3]),
    "not a group": lambda: simulate([(SCOUT, 5)]),
    "has 0 walkers": lambda: simulate([(SCOUT, 0, 0)]),
    "4 exits": lambda: simulate([(SQUARE_WALKER, 0, 1)]),
    "two rival patches": lambda: simulate(patches=[[1, 2], 2]),
    "patches is": lambda: simulate(patches=[]),
    "n_runs is 1": lambda: simulate(n_runs=1),
    "seed is None": lambda: simulate(seed=None),
    "rho is 2": lambda: simulate(rho=2),
    "two whole numbers": lambda: hw.SquareLattice.torus(0, 3),
    "off the lattice": lambda: SQUARE.site(0, 1),
    "q is 2": lambda: hw.SquareWalker.diffusive(2),
    "no walker has": lambda: hw.SquareWalker.persistent(200, b=0.01),
}


@pytest.mark.parametrize("message", CASES)
def test_bad_input_is_explained(message):
    with pytest.raises(hw.InputError, match=message):
        CASES[message]()
