"""Tests of calibration, and tests across units, against SciPy's."""

import numpy as np
import pytest
from scipy import stats

from honeywalk.stats.calibration import calibration_test, p_across_units, randomised_p
from honeywalk.stats.units import means_by_unit, n_independent, unit_t_p

UNITS = list("abacbcaddd")


def test_a_time_falls_within_its_step_and_a_censored_one_beyond():
    assert randomised_p(0.8, 0.6, [False, True], 0.25) == pytest.approx([0.65, 0.15])


def test_without_units_it_is_kolmogorovs_test():
    chances = np.random.default_rng(0).beta(1, 2, 10)
    wanted = stats.kstest(chances, "uniform")
    assert calibration_test(chances) == pytest.approx((wanted.statistic, wanted.pvalue))


def test_units_are_averaged_and_counted():
    assert means_by_unit(np.arange(10), UNITS) == pytest.approx([8 / 3, 2.5, 4, 8])
    assert n_independent(UNITS) == pytest.approx(100 / 26)
    assert n_independent("aaa") == n_independent("abc") == 3
    assert unit_t_p(np.array([1.0, 2, 4])) == pytest.approx(stats.ttest_1samp([1, 2, 4], 0).pvalue)


def test_a_shift_that_units_share_has_four_fifths_of_the_level():
    chances = np.array([0.7, 0.6, 0.9999, 0.8, 0.7, 0.6, 0.5, 0.9, 0.6, 0.7])
    scores = stats.norm.ppf(np.minimum(chances, 0.999))
    means = [scores[np.array(UNITS) == unit].mean() for unit in "abcd"]
    assert p_across_units(chances, UNITS) == pytest.approx(stats.ttest_1samp(means, 0).pvalue / 0.8)


def test_an_error_of_shape_has_the_other_fifth():
    chances, units = np.tile([0.01, 0.99], 12), [str(i // 2) for i in range(24)]
    assert calibration_test(chances, units)[1] == pytest.approx(stats.kstwo.sf(0.49, 12) / 0.2)
