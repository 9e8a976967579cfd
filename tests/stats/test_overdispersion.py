"""The spread between units' rates, against SciPy's negative binomial and known truths."""

import numpy as np
import pytest
from scipy import stats

from honeywalk.stats.overdispersion import MEANS, PRIOR_SPREAD, SPREADS, Overdispersion

COUNTS, EXPECTED = np.array([2.0, 30, 9, 0]), np.array([8.0, 20, 10, 3])


def test_the_posterior_is_the_prior_times_the_negative_binomial():
    shape, mean = SPREADS[:, None, None] ** -2, MEANS[:, None] * EXPECTED
    wanted = stats.nbinom.pmf(COUNTS, shape, shape / (shape + mean)).prod(axis=2)
    wanted *= stats.halfnorm.pdf(SPREADS[:, None], scale=PRIOR_SPREAD) * np.sqrt(MEANS)
    assert Overdispersion.fit(COUNTS, EXPECTED).posterior == pytest.approx(wanted / wanted.sum())


def test_many_units_give_the_true_spread_and_the_true_factors():
    rng = np.random.default_rng(0)
    factors, expected = stats.gamma.ppf((np.arange(100) + 0.5) / 100, 4, scale=1 / 4), np.full(100, 400.0)
    found = Overdispersion.fit(rng.poisson(factors * expected) * 1.0, expected)
    assert found.spread == pytest.approx(0.5, abs=0.03)
    assert found.factors == pytest.approx(factors, abs=0.2)
    new, chances = found.predictive()
    assert (chances @ new, chances @ (new - 1) ** 2) == pytest.approx((1, 0.25), abs=0.035)


def test_a_units_factor_is_the_mean_of_its_gamma_posterior():
    found = Overdispersion.fit(COUNTS, EXPECTED)
    grid = np.linspace(0.001, 10, 10_000)[:, None]
    density = stats.gamma.pdf(grid, found.spread**-2, scale=found.spread**2)
    density = density * stats.poisson.pmf(COUNTS, grid * EXPECTED)
    assert found.factors == pytest.approx((grid * density).sum(axis=0) / density.sum(axis=0), rel=0.01)
