"""The paper's figure `honey_theor_ffpt`: ten scouts and recruits on a torus of 12 × 12 cells."""

from honeywalk.lattice.arena import Arena
from honeywalk.theory.tables.common import Tables
from honeywalk.theory.tables.mixes import Setting, near_and_far
from honeywalk.walk.walker import PUBLISHED


def tables(n_runs: int, seed: int) -> Tables:
    torus = Arena.cells(12, 12, periodic=True)
    sites = torus.site(9, 9, "n"), torus.site(11, 12, "p")
    kinds = PUBLISHED["scout"], PUBLISHED["recruit"]
    setting = Setting("honeycomb_splitting", torus, torus.site(6, 6, "p"), sites, kinds, size=10)
    return near_and_far(setting, "n_scouts", n_steps=600, bin_steps=5, n_runs=n_runs, seed=seed)
