import numpy as np
import pytest

import honeywalk as hw
from passage.plain import SCOUT, iterate, mean_by_elimination

ARENA = hw.Arena.cells(5, 4)


def test_backtracking_keeps_c_and_the_handedness():
    changed = hw.with_backtracking(hw.Walker(0.3, 0.1, 0.1, 0.5), 0.3)
    assert list(vars(changed).values()) == pytest.approx([0.15, 0.05, 0.3, 0.5])


@pytest.mark.parametrize("right", [0.5, 0.98])
def test_the_best_b_against_a_fine_scan(right):
    """A walker that nearly always turns one way circles a hexagon, and gains from going back at times."""
    torus, chances = hw.Arena.cells(4, 4, periodic=True), np.linspace(0, 0.6, 61)
    walkers = [hw.Walker((0.8 - b) * right, (0.8 - b) * (1 - right), b, 0.2) for b in chances]
    means = [mean_by_elimination(torus, walker, 0, [21], 0.82) for walker in walkers]
    best = hw.best_persistence(torus, walkers[30], 0, [21], rho=0.82)
    assert (best.chance > 0) == (right > 0.5)
    assert best.chance == pytest.approx(chances[np.argmin(means)], abs=0.01)
    assert 0.999 * min(means) < best.search.mean <= min(means) * (1 + 1e-9)


def test_the_best_reset_against_the_renewal_formula():
    """With F the generating function of the free search, the mean is (1 − F(1 − γ)) / (γ F(1 − γ))."""
    arrivals, resets = iterate(ARENA, SCOUT, 0, [[3]], 1, 8000)[1][0, 1:], np.geomspace(0.004, 0.3, 1500)
    success = np.polynomial.polynomial.polyval(1 - resets, arrivals)
    means = (1 - success) / (resets * success)
    best = hw.best_reset(ARENA, SCOUT, 0, [3])
    assert 0 < np.argmin(means) < len(resets) - 1
    assert best.chance == pytest.approx(resets[np.argmin(means)], rel=0.003)
    assert best.search.mean == pytest.approx(means.min(), rel=1e-6)


def test_the_best_reset_of_a_colony_against_stepping():
    best = hw.best_reset(ARENA, SCOUT, 0, [3], rho=0.82, n_ants=2)
    lower, at, higher = (
        (iterate(ARENA, SCOUT, 0, [[3]], 0.82, 3000, factor * best.chance)[0] ** 2).sum()
        for factor in (0.97, 1, 1.03)
    )
    assert best.search.mean == pytest.approx(at, rel=1e-9)
    assert at < min(lower, higher)


def test_resetting_never_helps_for_the_far_corner_and_always_for_food_at_home():
    assert hw.best_reset(ARENA, SCOUT, 0, [39]).chance == 0
    at_home = hw.best_reset(ARENA, SCOUT, 0, [0], rho=0.25)
    assert (at_home.chance, at_home.search.mean) == (1, pytest.approx(4))


def test_resetting_rescues_a_walker_that_would_circle_for_ever():
    best = hw.best_reset(hw.Arena.cells(4, 4, periodic=True), hw.Walker(1, 0, 0, 0), 0, [1])
    resets = np.linspace(0.01, 0.99, 981)
    success = ((1 - resets) + (1 - resets) ** 5) / 3
    assert best.search.mean == pytest.approx(((1 - success) / (resets * success)).min(), rel=1e-5)
