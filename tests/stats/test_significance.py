"""Exact tests against SciPy's, and corrections for many tests."""

import numpy as np
import pytest
from scipy import stats

from honeywalk.stats.significance import holm, independence_test, sign_test, signed_rank_p, signed_ranks


def test_holm_by_hand():
    adjusted = holm(np.array([0.04, np.nan, 0.01, 0.03, 0.5]))
    assert adjusted == pytest.approx([0.09, np.nan, 0.04, 0.09, 0.5], nan_ok=True)


@pytest.mark.parametrize("n_for", [5, 8, 10])
def test_the_sign_test_is_the_binomial_test(n_for):
    assert sign_test(n_for, 10) == pytest.approx(stats.binomtest(n_for, 10).pvalue)


def test_signed_ranks_give_wilcoxons_exact_p():
    differences = np.random.default_rng(0).normal(0.5, 1, 12)
    ranks = signed_ranks(differences)
    p = signed_rank_p(np.abs(ranks), min(ranks[ranks > 0].sum(), -ranks[ranks < 0].sum()))
    assert p == pytest.approx(stats.wilcoxon(differences, method="exact").pvalue)


def test_independence_in_large_small_and_empty_tables():
    rng = np.random.default_rng(0)
    # Every cell is 10 from its expected 20, so chi-squared is 20.
    found = independence_test(np.array([[30, 10, 0], [10, 30, 0]]), rng)
    assert found == pytest.approx((0.5, stats.chi2.sf(20, 1)))
    assert independence_test(np.array([[3, 0], [0, 3]]), rng) == pytest.approx((1, 0.1), abs=0.015)
    assert independence_test(np.array([[3, 4], [0, 0]]), rng) == (0, 1)
