"""Two groups' means, against Student's and Welch's tests."""

import numpy as np
import pytest
from scipy import stats

from honeywalk.stats.contrast import contrast


@pytest.mark.parametrize(("others", "test"), [("abcd", stats.ttest_rel), ("efgh", stats.ttest_ind)])
def test_all_paired_or_none_is_students_test(others, test):
    a, b = np.random.default_rng(0).normal(size=(2, 4))
    found, wanted = contrast(dict(zip("abcd", a, strict=True)), dict(zip(others, b, strict=True))), test(a, b)
    assert found.difference == pytest.approx(a.mean() - b.mean())
    assert (found.low, found.high, found.p) == pytest.approx((*wanted.confidence_interval(), wanted.pvalue))


def test_unequal_groups_have_welchs_error_with_the_degrees_of_freedom_of_their_sizes():
    a, b = [1.0, 2.0, 4.0], [0.1, 0.5, 0.2, 0.9, 0.4]
    df = (1 / 3 + 1 / 5) ** 2 / (1 / (9 * 2) + 1 / (25 * 4))
    t = stats.ttest_ind(a, b, equal_var=False).statistic
    found = contrast(dict(zip("abc", a, strict=True)), dict(zip("defgh", b, strict=True)))
    assert found.p == pytest.approx(2 * stats.t.sf(t, df))


def test_the_interval_and_the_p_both_keep_to_the_least_error():
    a, b = {"a": 1.0, "b": 1.01, "c": 0.99}, {"d": 0.0, "e": 0.01, "f": -0.01}
    found = contrast(a, b, least_error=2)
    assert (found.low, found.high) == pytest.approx(stats.norm.interval(0.95, 1, 2))
    assert found.p == pytest.approx(2 * stats.norm.sf(1 / 2))


def test_partly_paired_groups_keep_their_level_where_pairs_agree_closely():
    rng, p = np.random.default_rng(0), []
    for colonies in rng.normal(size=(500, 7)):
        a, b = colonies + 0.2 * rng.normal(size=(2, 7))
        p.append(contrast(dict(enumerate(a[:6])), dict(enumerate(b[1:], 1))).p)
    assert 0 < np.mean(np.array(p) < 0.05) < 0.05


def test_a_lone_unit_in_both_groups_gives_its_own_difference_and_no_test():
    found = contrast({"oak": 5.0}, {"oak": 3.0, "ash": 9.0})
    assert (found.difference, np.isnan(found.p)) == (2, True)
