"""Kaplan–Meier estimates against SciPy's."""

import numpy as np
import pytest
from scipy import stats

from honeywalk.stats.survival import kaplan_meier, median_time, pseudo_values, weighted_medians

TIMES, ENDED = np.array([3.0, 1, 3, 2, 7, 5, 9, 8]), np.array([0, 1, 1, 0, 1, 1, 0, 1], bool)


def curve(times, ended):
    return stats.ecdf(stats.CensoredData(times[ended], right=times[~ended])).sf


def test_the_curve_counts_a_tied_censored_time_as_still_at_risk():
    times, survival = kaplan_meier(TIMES, ENDED)
    assert survival == pytest.approx(curve(TIMES, ENDED).evaluate(times))
    assert median_time(TIMES, ENDED) == 7
    assert np.isnan(median_time(TIMES, TIMES == 1))


def test_whole_weights_are_repeats():
    weights = np.vstack([np.random.default_rng(0).integers(1, 9, (30, 8)), np.where(TIMES == 9, 99, 1)])
    repeated = [median_time(TIMES.repeat(row), ENDED.repeat(row)) for row in weights]
    assert weighted_medians(TIMES, ENDED, weights * 1.0) == pytest.approx(repeated, nan_ok=True)


def test_pseudo_values_are_the_jackknife_of_the_area_under_the_curve():
    def area(kept):
        return curve(TIMES[kept], ENDED[kept]).evaluate(np.arange(6) + 0.5).sum()

    wanted = [8 * area(TIMES > 0) - 7 * area(np.arange(8) != i) for i in range(8)]
    assert pseudo_values(TIMES, ENDED, 6) == pytest.approx(wanted)
