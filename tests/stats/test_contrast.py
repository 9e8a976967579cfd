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
