"""Solving only the draws that could matter gives the bounds of solving them all."""

import numpy as np
import pytest

import honeywalk as hw
from honeywalk.stats.extremes import extremes


def screened(values, inputs, k=5):
    asked = []
    bounds = extremes(lambda row: asked.append(row) or values[row], inputs, k)
    np.testing.assert_array_equal(bounds, np.sort(values, axis=0)[[k - 1, -k]])
    assert len(asked) == len(set(asked))
    return len(asked)


@pytest.mark.parametrize("n_steps", [300, 100_000])
def test_passage_times(n_steps):
    arena, rng = hw.Arena.cells(4, 3), np.random.default_rng(0)
    shares, rhos = rng.dirichlet(n_steps * np.array([0.1, 0.1, 0.04, 0.76]), 99), rng.beta(108, 23, 99)
    ones = (hw.capture(arena, hw.Walker(*own), 0, [20], rho) for own, rho in zip(shares, rhos, strict=True))
    values = np.array([(one.mode, one.median, one.mean) for one in ones])
    assert screened(values, np.column_stack([shares, rhos]), k=2) < 50


@pytest.mark.parametrize("seed", range(20))
def test_values_that_no_line_fits(seed):
    rng = np.random.default_rng(seed)
    inputs = rng.lognormal(size=(199, 3))
    curved = np.exp(np.log(inputs[:, :1]) + 0.1 * np.log(inputs[:, 1:2]) ** 2)
    assert screened(np.hstack([curved, rng.uniform(1, 2, (199, 1))]), inputs) > 100


def test_a_draw_that_never_arrives():
    inputs = np.random.default_rng(0).uniform(1, 2, (39, 1))
    assert screened(np.where(inputs > 1.9, np.inf, inputs), inputs, k=1) == 39
