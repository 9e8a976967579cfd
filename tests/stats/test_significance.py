"""Corrections for many tests."""

import numpy as np
import pytest

from honeywalk.stats.significance import holm


def test_holm_by_hand():
    adjusted = holm(np.array([0.04, np.nan, 0.01, 0.03, 0.5]))
    assert adjusted == pytest.approx([0.09, np.nan, 0.04, 0.09, 0.5], nan_ok=True)
