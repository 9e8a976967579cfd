"""Leads in likelihood, worked out by hand."""

import math

import pytest
from scipy import stats

from honeywalk.stats.leads import margin_of


def test_the_least_lead_is_that_without_the_most_favourable_unit():
    found = margin_of([[-9, -5, -4], [-1, -3, -5], [-2, -9, -9]], "abc")
    assert (found.best, found.size, found.least, found.without, found.possible) == (1, 9, 1, "a", True)
    assert math.isnan(found.p)


@pytest.mark.parametrize(("side", "alternative"), [("x", "greater"), ("y", "less")])
def test_colonies_must_share_the_lead(side, alternative):
    found = margin_of([[-1, -3, -2, -1], [-4, -4, -3, -7]], "aabc", ["x", "y"], side)
    assert found.p == pytest.approx(stats.ttest_1samp([2, 1, 6], 0, alternative=alternative).pvalue)


def test_a_lead_over_the_impossible_is_infinite():
    assert margin_of([[-1, -2], [-math.inf, -1]], "ab").size == math.inf
    assert not margin_of([[-1, -math.inf], [-math.inf, -1]], "ab").possible
