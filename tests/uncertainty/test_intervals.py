import numpy as np
import pytest
from honeywalk.estimate.resampling import rho_bounds, turning_bounds, turning_draws
from honeywalk.uncertainty.intervals import interval_records
from scipy.stats import beta, binom, t

from honeywalk import capture, first_of
from honeywalk.estimate.rho import rho_record
from honeywalk.model.trial import Trial
from honeywalk.study.types import Patch
from honeywalk.tables import Chances, Turning
from honeywalk.uncertainty.first_capture import time_intervals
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


def test_few_tracks_give_students_interval():
    """Tracks of one length make a share a plain mean, whose t interval is known."""
    n_right = np.array([470, 485, 495, 500, 505, 515, 530])
    counts = np.column_stack([n_right, 1000 - n_right, 0 * n_right, 0 * n_right])
    low, high = turning_bounds(turning_draws(counts, np.random.default_rng(0)), counts.sum(axis=0))[:, 0]
    half = t.ppf(0.975, 6) * n_right.std(ddof=1) / np.sqrt(7) / 1000
    assert (high - low) / 2 == pytest.approx(half, rel=0.05)


def test_rho_intervals_cover_the_truth():
    bounds = np.array([rho_bounds(k, 131) for k in range(132)])
    for rho in (0.1, 0.5, 0.82, 0.95):
        covers = (bounds[:, 0] <= rho) & (rho <= bounds[:, 1])
        assert 0.93 < binom.pmf(np.arange(132), 131, rho) @ covers < 0.97


def test_rho_can_be_zero_or_one_where_nothing_else_was_seen():
    assert rho_bounds(0, 9) == pytest.approx((0, beta.ppf(0.975, 0.5, 9.5)))
    assert rho_bounds(9, 9) == pytest.approx((beta.ppf(0.025, 9.5, 0.5), 1))


@pytest.mark.parametrize(
    ("by_arrival", "expected"), [(False, ["rho", "turning and rho"]), (True, ["", "turning"])]
)
def test_an_interval_says_what_varied_for_the_first_capture(by_arrival, expected):
    trial = Trial(
        "e",
        [Patch("a", [60], by_arrival=by_arrival), Patch("b", [40], by_arrival=not by_arrival)],
        3,
        "given",
    )
    turning = [
        Turning(role, 0.4, 0.3, 0.1, 0.2, *[None] * 5, source)
        for role, source in (("scout", "given"), ("recruit", "estimated"))
    ]
    draws = [Chances("recruit", 0.4, 0.3, 0.1, 0.2)]
    rows = interval_records(small_model(), trial, turning, draws, rho_record(8, 10, None, 1), seed=0)
    assert [row.interval_from for row in rows] == expected


def test_given_values_get_no_interval():
    row = time_intervals(
        small_model(), TRIAL, "scout", None, rho_record(1, 2, 0.82, 1), np.random.default_rng(0)
    )
    assert np.isnan([value for key, value in vars(row).items() if key.endswith("_s")]).all()


def mean_s(walker, rho):
    maze = small_model().maze
    return first_of([(capture(maze.arena, walker, maze.nest, [60], rho), 3)]).mean


def test_an_interval_for_rho_alone_maps_to_its_ends():
    rho, scout = rho_record(8, 10, None, 1), small_model().walkers["scout"]
    row = time_intervals(small_model(0.8), TRIAL, "scout", None, rho, np.random.default_rng(0))
    assert (row.mean_low_s, row.mean_high_s) == pytest.approx(
        [mean_s(scout, getattr(rho, key)) for key in ("rho_high", "rho_low")]
    )


def test_rho_widens_the_interval_of_an_estimated_walker():
    """With 39 draws of one walker, the bounds are those of ρ's outermost draws."""
    rho, scout = rho_record(8, 10, None, 1), small_model().walkers["scout"]
    row = time_intervals(small_model(0.8), TRIAL, "scout", [scout] * 39, rho, np.random.default_rng(0))
    ends = beta.ppf([38.5 / 39, 0.5 / 39], 8.5, 2.5)
    assert (row.mean_low_s, row.mean_high_s) == pytest.approx([mean_s(scout, end) for end in ends])
    assert row.interval_from == "turning and rho"


def test_drawn_walkers_give_their_order_statistics():
    walkers = [
        Walker(0.4 * moving, 0.4 * moving, 0.2 * moving, 1 - moving) for moving in np.linspace(0.2, 0.3, 79)
    ]
    row = time_intervals(
        small_model(), TRIAL, "scout", walkers, rho_record(0, 0, 0.82, 1), np.random.default_rng(0)
    )
    assert (row.mean_low_s, row.mean_high_s) == pytest.approx([mean_s(walkers[i], 0.82) for i in (-2, 1)])
