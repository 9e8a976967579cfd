import numpy as np
import pytest
from scipy.stats import binom

from honeywalk import capture, first_of
from honeywalk.estimate.rho import rho_record
from honeywalk.estimate.trial import Trial
from honeywalk.study.types import Patch
from honeywalk.uncertainty.intervals import time_intervals
from honeywalk.uncertainty.resampling import rho_bounds, turning_bounds, turning_draws
from honeywalk.walk.walker import Walker
from made import small_model

TRUTH = np.array([0.1039, 0.1008, 0.0358, 0.7595])
TRIAL = Trial("e", [Patch("a", [60])], 3, "given")


@pytest.mark.parametrize("individual", [False, True])
def test_turning_intervals_cover_the_truth(individual):
    """Where ants differ, only resampling whole tracks covers; an interval from the pooled counts would
    not.
    """
    rng, covered = np.random.default_rng(0), []
    for _ in range(600):
        chances = rng.dirichlet(60 * TRUTH, 40) if individual else TRUTH
        counts = rng.multinomial(rng.integers(20, 200, 40), chances)
        low, high = turning_bounds(turning_draws(counts, rng), counts.sum(axis=0))
        covered.append((low <= TRUTH) & (high >= TRUTH))
    assert np.mean(covered) == pytest.approx(0.95, abs=0.015)
    assert np.mean(covered, axis=0) == pytest.approx(0.95, abs=0.03)


def test_rho_intervals_cover_the_truth():
    bounds = np.array([rho_bounds(k, 131) for k in range(132)])
    for rho in (0.1, 0.5, 0.82, 0.95):
        covers = (bounds[:, 0] <= rho) & (rho <= bounds[:, 1])
        assert 0.93 < binom.pmf(np.arange(132), 131, rho) @ covers < 0.97


def test_given_values_get_no_interval():
    row = time_intervals(
        small_model(), TRIAL, "scout", None, rho_record(1, 2, 0.82, 1), np.random.default_rng(0)
    )
    assert np.isnan([value for key, value in row.items() if key.endswith("_s")]).all()


def mean_s(walker, rho):
    maze = small_model().maze
    return first_of([(capture(maze.arena, walker, maze.nest, [60], rho), 3)]).mean


def test_an_interval_for_rho_alone_maps_to_its_ends():
    rho, scout = rho_record(8, 10, None, 1), small_model().walkers["scout"]
    row = time_intervals(small_model(0.8), TRIAL, "scout", None, rho, np.random.default_rng(0))
    assert (row["mean_low_s"], row["mean_high_s"]) == pytest.approx(
        [mean_s(scout, rho[key]) for key in ("rho_high", "rho_low")]
    )


def test_drawn_walkers_give_their_order_statistics():
    walkers = [
        Walker(0.4 * moving, 0.4 * moving, 0.2 * moving, 1 - moving) for moving in np.linspace(0.2, 0.3, 79)
    ]
    row = time_intervals(
        small_model(), TRIAL, "scout", walkers, rho_record(0, 0, 0.82, 1), np.random.default_rng(0)
    )
    assert (row["mean_low_s"], row["mean_high_s"]) == pytest.approx(
        [mean_s(walkers[i], 0.82) for i in (-2, 1)]
    )
