"""How often the 95% intervals cover the truth, in simulated studies."""

import numpy as np

from honeywalk.estimate.rho import estimate_rho
from honeywalk.lattice.arena import Arena
from honeywalk.model.searches import STATISTICS, Model, legs_of
from honeywalk.model.trial import Trial
from honeywalk.model.walks.paper import PaperWalkModel
from honeywalk.names import TURNS
from honeywalk.stats.resampling import bootstrap_shares
from honeywalk.study.maze import Coordinates, Maze
from honeywalk.study.types import Patch
from honeywalk.uncertainty.first_capture import ParameterError, time_intervals
from honeywalk.walk.walker import PUBLISHED, Walker

SCOUT, RHO, N_INTERACTIONS = PUBLISHED["scout"], 0.82, 131
TRUTH = np.array([getattr(SCOUT, turn) for turn in TURNS])
N_STUDIES, N_STUDIES_OF_TIMES, N_DRAWS = 2000, 300, 39
# Ants that differ: each has its own probabilities, whose spread in c is 0.05.
CONCENTRATION = 60


def track_counts(n_tracks: int, differ: bool, rng: np.random.Generator) -> np.ndarray:
    chances = rng.dirichlet(CONCENTRATION * TRUTH, n_tracks) if differ else TRUTH
    return rng.multinomial(rng.integers(20, 200, n_tracks), chances)


def of_turning(rng: np.random.Generator) -> None:
    print(f"Coverage (%) of r, l, b, c in {N_STUDIES} studies, with tracks of 20 to 200 steps")
    for differ in (False, True):
        for n_tracks in (8, 40, 200):
            covered = np.zeros(len(TURNS))
            for _ in range(N_STUDIES):
                counts = track_counts(n_tracks, differ, rng)
                low, high = bootstrap_shares(counts, rng)[0]
                covered += (low <= TRUTH) & (high >= TRUTH)
            print(
                f"{n_tracks:4} tracks, ants {'differ' if differ else 'alike '}",
                np.round(100 * covered / N_STUDIES, 1),
            )


def of_times(rng: np.random.Generator) -> None:
    arena = Arena.rectangle(6, 4)
    model = Model(Maze(arena, 3, Coordinates()), {"scout": SCOUT}, RHO, 1.0)
    trial = Trial("simulated", [Patch("far", [70])], 5, "given")
    true_colony = model.ffpt("scout", trial, legs_of(trial)[0])
    covered = dict.fromkeys(["rho", *STATISTICS], 0)
    for _ in range(N_STUDIES_OF_TIMES):
        walkers = [Walker(*draw) for draw in bootstrap_shares(track_counts(40, True, rng), rng)[1][:N_DRAWS]]
        rho = estimate_rho(rng.binomial(N_INTERACTIONS, RHO), N_INTERACTIONS, None, RHO)
        error = ParameterError(walkers, rho, PaperWalkModel.smooth_parameters(walkers))
        row = time_intervals(model, trial, "scout", error, rng)
        low, high = np.array([rho.rho_low, rho.rho_high])
        covered["rho"] += low <= RHO <= high
        for name in STATISTICS:
            covered[name] += (
                getattr(row, f"{name}_low_s") <= getattr(true_colony, name) <= getattr(row, f"{name}_high_s")
            )
    print(f"Coverage (%) in {N_STUDIES_OF_TIMES} studies of 40 ants that differ, with {N_DRAWS} draws each")
    print(", ".join(f"{name} {100 * hits / N_STUDIES_OF_TIMES:.1f}" for name, hits in covered.items()))


if __name__ == "__main__":
    of_turning(np.random.default_rng(1))
    of_times(np.random.default_rng(2))
