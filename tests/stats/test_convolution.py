"""Convolutions against NumPy's plain sums, which are right in their own digits."""

import numpy as np
import pytest

from honeywalk.stats.convolution import convolve, convolve_at, log_convolution_at, log_convolution_at_end


def decaying(n, rate, delay, every=1):
    """Nothing before `delay`, then a value at `every` step, over hundreds of orders of magnitude."""
    steps = np.arange(n) - delay
    return np.exp(-rate * np.abs(steps)) * (steps >= 0) * (steps % every == 0)


@pytest.mark.parametrize("steps", [np.arange(3000), np.array([0, 11, 12, 13, 500, 2999]), np.arange(0)])
@pytest.mark.parametrize(
    ("first", "second"),
    [
        (decaying(3000, 0.004, 5), decaying(3000, 0.1, 7)),
        (decaying(3000, 0.02, 5, 2), decaying(3000, 0.03, 8, 2)),
        (decaying(3000, 0.001, 0), decaying(40, 0.1, 3)),
        (decaying(3000, 0.001, 0), np.zeros(9)),
    ],
)
def test_each_value_is_right_in_its_own_digits(first, second, steps):
    wanted = np.convolve(first, second)[steps]
    assert convolve_at(first, second, steps) == pytest.approx(wanted, rel=1e-8, abs=0)
    assert convolve_at(first, second, steps, 1e-9) == pytest.approx(wanted + 1e-9, rel=1e-8, abs=0)


def test_a_transform_does_not_wrap_round():
    first, second = np.random.default_rng(0).random((2, 33))
    assert convolve(first, second) == pytest.approx(np.convolve(first, second)[:33])


def test_logs_are_exact_far_below_the_smallest_float():
    first, second = decaying(30, 0.1, 2, 2), decaying(30, 0.3, 3, 2)
    with np.errstate(divide="ignore"):
        logs, wanted = (np.log(first) - 900, np.log(second)), np.log(np.convolve(first, second)[:30]) - 900
    assert log_convolution_at(*logs, np.arange(30)) == pytest.approx(wanted, abs=1e-9)
    assert log_convolution_at_end(*logs) == pytest.approx(wanted[-1], abs=1e-9)
