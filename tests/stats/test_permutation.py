"""The permutation test against SciPy's and against counting, and the test of censored times built on it."""

import math
from itertools import combinations

import numpy as np
import pytest
from scipy import stats

from honeywalk.stats.contrast import censored_contrast
from honeywalk.stats.permutation import permutation_test


def of_groups(a, b, paired=False):
    present = np.ones((len(a), 2), bool) if paired else np.repeat(np.eye(2, dtype=bool), [len(a), len(b)], 0)
    values = np.zeros(present.shape)
    values.T[present.T] = [*a, *b]
    return permutation_test(values, present / [len(a), -len(b)], present)


def named(values, prefix):
    return {f"{prefix}{i}": float(value) for i, value in enumerate(values)}


@pytest.mark.parametrize(("n_a", "n_b", "paired"), [(3, 9, False), (5, 5, False), (8, 8, True)])
def test_the_p_is_exact_and_the_interval_holds_the_shifts_that_it_accepts(n_a, n_b, paired):
    rng = np.random.default_rng(n_a)
    a, b = np.minimum(rng.exponential(0.5, n_a), 1), np.minimum(rng.exponential(2, n_b), 1)

    def exact_p(shift):
        kind = "samples" if paired else "independent"
        return stats.permutation_test(
            (a - shift, b), lambda a, b, axis: a.mean(axis) - b.mean(axis), permutation_type=kind
        ).pvalue

    low, high, p = of_groups(a, b, paired)
    assert p == pytest.approx(exact_p(0))
    assert (
        max(exact_p(low - 1e-6), exact_p(high + 1e-6))
        < 0.05
        <= min(exact_p(low + 1e-6), exact_p(high - 1e-6))
    )


def test_drawn_arrangements_give_fishers_p_and_never_zero():
    a, b = [0] * 9 + [1] * 3, [0] * 6 + [1] * 14
    assert of_groups(a, b)[2] == pytest.approx(2 * stats.hypergeom.cdf(3, 32, 17, 12), abs=0.006)
    assert of_groups(range(30), range(30, 60))[2] == 2 / 20_001


@pytest.mark.parametrize("captures_s", [(100, 110, 120), (100, 100, 100)])
def test_three_captures_against_three_censored_trials_show_nothing(captures_s):
    found = censored_contrast(named(captures_s, "a"), named([900] * 3, "b"), 900)
    assert (found.difference, found.p) == pytest.approx((np.mean(captures_s) - 900, 0.1))
    assert (found.low, found.high) == (-900, 900)


@pytest.mark.parametrize(
    ("n_pairs", "n_singles", "n_arrangements"), [(0, 6, 924), (5, 0, 32), (6, 0, 64), (3, 2, 48)]
)
def test_groups_that_do_not_overlap_have_the_least_p_of_their_design(n_pairs, n_singles, n_arrangements):
    a = named(100 + np.arange(n_pairs), "pair") | named(110 + np.arange(n_singles), "a")
    b = named([900] * n_pairs, "pair") | named([900] * n_singles, "b")
    found = censored_contrast(a, b, 900)
    assert found.p == pytest.approx(2 / n_arrangements)
    assert (found.high < 0) == (found.p < 0.05)


def test_no_more_than_one_split_in_twenty_of_the_same_units_raises_an_alarm():
    times_s, n_alarms = named([50, 60, 80, 90] + [900] * 7, ""), 0
    for chosen in combinations(times_s, 4):
        a, b = ({unit: t for unit, t in times_s.items() if (unit in chosen) == side} for side in (1, 0))
        found = censored_contrast(a, b, 900)
        assert (found.p < 0.05) == (not found.low <= 0 <= found.high)
        n_alarms += found.p < 0.05
    assert 0 < n_alarms <= math.comb(11, 4) / 20


def test_a_small_group_that_scatters_gets_welchs_p():
    a, b = [100, 500, 900, 900], np.linspace(290, 310, 16)
    assert of_groups(a, b)[2] < 0.15
    found = censored_contrast(named(a, "a"), named(b, "b"), 900)
    assert found.p == pytest.approx(stats.ttest_ind(a, b, equal_var=False).pvalue)


def test_a_few_units_that_are_all_censored_may_still_be_the_faster():
    found = censored_contrast(named([900] * 5, "a"), named([900] * 14 + [300, 400, 500] * 2, "b"), 900)
    assert found.low < -50 < found.difference < found.high


def test_units_that_are_all_censored_give_no_test():
    assert math.isnan(censored_contrast(named([900] * 3, "a"), named([900] * 5, "b"), 900).p)
