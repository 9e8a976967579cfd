import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from scipy.signal import lfilter

import honeywalk as hw
from passage.plain import RECRUIT, SCOUT
from theory.brute import arena_paths, honeycomb_paths

CHIRAL = hw.Walker(0.37, 0.21, 0.13, 0.29)
T = np.arange(61)
WALKERS = (
    st.lists(st.integers(0, 9), min_size=4, max_size=4)
    .filter(any)
    .map(lambda weights: hw.Walker(*np.divide(weights, sum(weights))))
)


def series(numerator, *factors):
    """The coefficients of a rational function of z. Polynomials are given from z⁰ upwards."""
    terms = lfilter(numerator, [1], 1.0 * (T == 0))
    for factor in factors:
        terms = lfilter([1], factor, terms)
    return terms


@pytest.mark.parametrize(
    ("walker", "msd", "sites"),
    [
        (SCOUT, (1.5969802, 18.502441), (3.1697372, 17.966877)),
        (RECRUIT, (1.2325052, 12.502162), (2.8498822, 14.358190)),
    ],
)
def test_reference_values(walker, msd, sites):
    for function, printed in ((hw.msd_cells, msd), (hw.distinct_sites, sites)):
        early, late = function(walker, [10, 100])
        assert (round(early, 7), round(late, 6)) == printed


@given(WALKERS)
def test_the_papers_generating_function(walker):
    """Equation MSD_z, as printed."""
    r, l, b, c = walker.r, walker.l, walker.b, walker.c
    alpha = 2 - 4 * c - 3 * (l + r)
    beta = 1 + 4 * c**2 - c * (4 - 6 * (l + r)) + 3 * (l**2 + (r - 1) * (l + r))
    delta = 2 * (c - 1) * (4 * c**2 - (l - 1) ** 2 - (l - 2) * r - r**2)
    inner = (
        3 * r
        - 1
        - 4 * c**2 * (c + b)
        + 4 * c * ((l - 1) ** 2 + (l - 2) * r + r**2)
        - 3 * (r**2 - l * (c + b))
    )
    numerator = [0, 2 * (c - 1), 2 * (c - 1) * (b - 3 * c), delta, 2 * (c - 1) * inner]
    expected = series(numerator, [3, -6, 3], [-1, 2 * c - 1], [1, alpha, beta])
    assert_allclose(hw.msd_cells(walker, T), expected, rtol=1e-10, atol=1e-10)


@pytest.mark.parametrize("c", [0, 0.5, 0.76])
def test_the_diffusive_limit(c):
    msd = hw.msd_cells(hw.Walker(*3 * [(1 - c) / 3], c), T)
    assert_allclose(msd, (4 * (1 - c) * T + 1 - (2 * c - 1) ** T) / 9, atol=1e-12)
    printed = series([0, -6 * (c - 1), 2 * (c - 1) * (4 * c - 1)], [9, -18, 9], [-1, 2 * c - 1])
    assert_allclose(msd, -printed, atol=1e-12, err_msg="diff_MSD_z is printed with the wrong sign")


@pytest.mark.parametrize(
    ("chances", "closed_form"),
    [
        ((0, 0, 1, 0), (1 - (-1) ** T) / 3),
        ((1, 0, 0, 0), (9 - (-1) ** T - 8 * np.cos(np.pi * T / 3)) / 9),
        ((0, 1, 0, 0), (9 - (-1) ** T - 8 * np.cos(np.pi * T / 3)) / 9),
        ((0.5, 0.5, 0, 0), (2.0 ** (4 - T) - (-1) ** T + 3 * (4 * T - 5)) / 9),
    ],
    ids=["backtracking", "right", "left", "directed"],
)
def test_the_other_limits(chances, closed_form):
    assert_allclose(hw.msd_cells(hw.Walker(*chances), T), closed_form, atol=1e-12)


def test_true_distance_of_a_walker_without_memory_grows_by_a_corridor_squared_a_move():
    times = np.array([[10**6, 0], [3, 3]])
    assert_allclose(hw.msd_mm2(hw.Walker(0.1, 0.1, 0.1, 0.7), times, 20), 400 * 0.3 * times, rtol=1e-9)


def test_against_every_path_of_seven_steps():
    chances, places = map(np.array, zip(*honeycomb_paths(CHIRAL, 7), strict=True))
    sites = np.round(places, 6)
    new = np.array([(sites[:, :t] != sites[:, [t]]).all(axis=1) for t in range(8)])
    assert_allclose(hw.distinct_sites(CHIRAL, range(8)), np.cumsum(new @ chances), rtol=1e-12)
    assert_allclose(hw.msd_mm2(CHIRAL, range(8), 50), chances @ np.abs(50 * places) ** 2, rtol=1e-12)


@pytest.mark.parametrize(("chances", "most"), [((1, 0, 0, 0), 6), ((0, 0, 1, 0), 2), ((0, 0, 0, 1), 1)])
def test_walkers_that_repeat_themselves_stop_finding_sites(chances, most):
    times = np.arange(1001)
    assert_allclose(hw.distinct_sites(hw.Walker(*chances), times), np.minimum(times + 1, most), rtol=1e-9)


@pytest.mark.parametrize("walker", [hw.Walker(0.5, 0.5, 0, 0), hw.Walker(0.2, 0.05, 0.03, 0.72)])
def test_a_thousand_steps_against_stepping_with_a_trap(walker):
    """A step finds a new site exactly if the reversed path never returns to its start."""
    side = 240 if walker.c == 0 else 90
    torus = hw.Arena.cells(side, side, periodic=True)
    matrix, mass, visited = hw.transition_matrix(torus, walker), torus.spread_over(0), [1.0]
    for _ in range(1000):
        mass = matrix @ mass
        mass[:3] = 0
        visited.append(visited[-1] + mass.sum())
    assert_allclose(hw.distinct_sites(walker, range(1001)), visited, rtol=1e-11)


def test_between_walls_against_every_path():
    arena = hw.Arena.cells(3, 2)
    paths = arena_paths(arena, CHIRAL, 2, 6)
    expected = [sum(chance * len(set(visited[: t + 1])) for chance, visited in paths) for t in range(7)]
    assert_allclose(hw.distinct_sites_in(arena, CHIRAL, 2, range(7)), expected, rtol=1e-11)
    assert hw.distinct_sites_in(arena, CHIRAL, 2, 10**9) == pytest.approx(arena.n_junctions)


def test_the_papers_bounded_formula_fails_between_walls_only():
    """Equation MNDVS_z: the chance of being at each site over that of being back there."""
    z, times = 0.9, np.arange(400)

    def ratio(arena):
        green = np.linalg.inv(np.eye(arena.n_states) - z * hw.transition_matrix(arena, CHIRAL).toarray())
        sites = green.reshape(arena.n_junctions, 3, -1, 3).sum(axis=(1, 3)) / 3
        printed = (sites[:, 0] / sites.diagonal()).sum() / (1 - z)
        return printed / (hw.distinct_sites_in(arena, CHIRAL, 0, times) @ z**times)

    assert ratio(hw.Arena.cells(3, 3, periodic=True)) == pytest.approx(1, rel=1e-9)
    assert ratio(hw.Arena.cells(3, 3)) != pytest.approx(1, rel=1e-3)
