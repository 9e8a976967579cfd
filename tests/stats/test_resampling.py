"""Intervals from resampling whole units, against known truths and known forms."""

import numpy as np
import pytest
from scipy import stats
from scipy.special import logit
from scipy.stats import beta, binom, t

from honeywalk.stats.resampling import bootstrap_shares, effective_trials, jackknife_shares, jeffreys_interval

TRUTH = np.array([0.1039, 0.1008, 0.0358, 0.7595])


@pytest.mark.parametrize("individual", [False, True])
def test_turning_intervals_cover_the_truth(individual):
    """Where ants differ, only resampling whole tracks covers; an interval from the pooled counts would
    not.
    """
    rng, covered = np.random.default_rng(0), []
    for _ in range(600):
        chances = rng.dirichlet(60 * TRUTH, 40) if individual else TRUTH
        counts = rng.multinomial(rng.integers(20, 200, 40), chances)
        low, high = bootstrap_shares(counts, rng)[0]
        covered.append((low <= TRUTH) & (high >= TRUTH))
    assert np.mean(covered) == pytest.approx(0.95, abs=0.015)
    assert np.mean(covered, axis=0) == pytest.approx(0.95, abs=0.03)


def test_few_tracks_give_students_interval():
    """Tracks of one length make a share a plain mean, whose t interval is known."""
    n_right = np.array([470, 485, 495, 500, 505, 515, 530])
    counts = np.column_stack([n_right, 1000 - n_right, 0 * n_right, 0 * n_right])
    low, high = bootstrap_shares(counts, np.random.default_rng(0))[0][:, 0]
    half = t.ppf(0.975, 6) * n_right.std(ddof=1) / np.sqrt(7) / 1000
    assert (high - low) / 2 == pytest.approx(half, rel=0.05)


def test_rho_intervals_cover_the_truth():
    bounds = np.array([jeffreys_interval(k, 131) for k in range(132)])
    for rho in (0.1, 0.5, 0.82, 0.95):
        covers = (bounds[:, 0] <= rho) & (rho <= bounds[:, 1])
        assert 0.93 < binom.pmf(np.arange(132), 131, rho) @ covers < 0.97


def test_rho_can_be_zero_or_one_where_nothing_else_was_seen():
    assert jeffreys_interval(0, 9) == pytest.approx((0, beta.ppf(0.975, 0.5, 9.5)))
    assert jeffreys_interval(9, 9) == pytest.approx((beta.ppf(0.025, 9.5, 0.5), 1))


def test_equal_colonies_give_students_interval_and_draws_that_match_it():
    counts = np.array([[100, 100, 0, 800], [120, 90, 0, 790], [90, 105, 0, 805], [110, 100, 0, 790]])
    bounds, draws = jackknife_shares(counts, np.random.default_rng(0))
    r = counts[:, 0] / 1000
    reach = stats.t.ppf(0.975, 3) * stats.sem(r) / (r.mean() * (1 - r.mean()))
    assert logit(bounds[:, 0]) == pytest.approx(logit(r.mean()) + np.array([-reach, reach]))
    assert np.quantile(draws[:, 0], [0.025, 0.975]) == pytest.approx(bounds[:, 0], rel=0.03)
    assert bounds[:, 2] == pytest.approx([0, 1 - 0.025 ** (1 / 4000)])


def test_units_that_differ_are_worth_fewer_trials_and_never_more():
    assert effective_trials(np.array([[50, 50], [51, 49], [50, 50]])) == 300
    error = stats.sem([0.2, 0.5, 0.8]) * t.ppf(0.975, 2) / stats.norm.ppf(0.975)
    assert effective_trials(np.array([[20, 80], [50, 50], [80, 20]])) == pytest.approx(0.25 / error**2)


def test_an_outcome_that_was_always_seen_gets_the_exact_bound():
    bounds = jackknife_shares(np.array([[7, 0], [3, 0]]), np.random.default_rng(0))[0]
    assert bounds[:, 0] == pytest.approx([0.025 ** (1 / 10), 1])
