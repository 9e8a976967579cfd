import numpy as np
import pytest
from numpy.testing import assert_allclose

import honeywalk as hw
from passage.plain import SCOUT

r, l, b, c = 0.37, 0.21, 0.13, 0.29
CHIRAL, DIRECTED = hw.Walker(r=r, l=l, b=b, c=c), hw.Walker(0.5, 0.5, 0, 0)


def stepped(walker, shape, start, n_steps):
    """[time, n₂, n₁, state] on a torus, from cell (0, 0), by the transition matrix."""
    matrix = hw.transition_matrix(hw.Arena.cells(*shape, periodic=True), walker)
    masses = [np.append(start, np.zeros(matrix.shape[0] - 6))]
    for _ in range(n_steps):
        masses.append(matrix @ masses[-1])
    return np.reshape(masses, (n_steps + 1, *shape[::-1], 6))


def grid(first, second):
    return np.stack(np.meshgrid(first, second), axis=-1)


def test_the_structure_function_is_the_papers():
    e1, e2 = np.exp(0.7j), np.exp(-1.9j)
    printed = [
        [c, 0, 0, b, l, r],
        [0, c, 0, r / e2, b / e2, l / e2],
        [0, 0, c, l * e1, r * e1, b * e1],
        [b, l, r, c, 0, 0],
        [r * e2, b * e2, l * e2, 0, c, 0],
        [l / e1, r / e1, b / e1, 0, 0, c],
    ]
    assert_allclose(hw.structure_function(CHIRAL, 0.7, -1.9), printed, atol=1e-15)
    assert_allclose(hw.structure_function(CHIRAL, [[0], [0.7]], [0, 1, -1.9])[1, 2], printed, atol=1e-15)


def test_the_start_enters_the_transform_with_a_plus_sign():
    """Equation corr_FZ prints exp(−i ξ·n₀), against the paper's own definition of the transform."""
    field = np.roll(stepped(CHIRAL, (5, 5), [1, 0, 0, 0, 0, 0], 3)[3], (2, 1), axis=(0, 1))
    xi = 2 * np.pi / 5 * np.array([1, 1])
    transform = np.tensordot(np.exp(1j * grid(range(5), range(5)) @ xi), field, 2)
    walked = np.linalg.matrix_power(hw.structure_function(CHIRAL, *xi), 3)[:, 0]
    assert_allclose(transform, np.exp(1j * xi @ (1, 2)) * walked, atol=1e-15)


@pytest.mark.parametrize("shape", [(5, 4), (1, 1), (2, 7)])
def test_the_torus_against_stepping(shape):
    start, times = [0.1, 0, 0.2, 0.3, 0.4, 0], [40, 0, 1, 7, 7, 8]
    offsets = grid(range(shape[0]), range(-shape[1], 0))
    expected = stepped(CHIRAL, shape, start, 40)[times]
    assert_allclose(hw.propagator(CHIRAL, offsets, times, start, shape), expected, atol=1e-14, rtol=0)


@pytest.mark.parametrize("walker", [CHIRAL, DIRECTED, SCOUT, hw.Walker(1, 0, 0, 0), hw.Walker(0, 0, 0, 1)])
@pytest.mark.parametrize("start", ["p", "n"])
def test_the_unbounded_lattice_against_stepping_on_a_torus_too_wide_to_cross(walker, start):
    masses = stepped(walker, (63, 63), np.roll([1, 1, 1, 0, 0, 0], 3 * (start == "n")) / 3, 60)
    expected, times = np.roll(masses, (31, 31), axis=(1, 2)), [0, 1, 5, 59, 60]
    everywhere = grid(range(-31, 32), range(-31, 32))
    assert_allclose(hw.propagator(walker, everywhere, times, start), expected[times], atol=1e-14, rtol=0)
    for t in times:
        assert_allclose(hw.propagator(walker, (1, -2), t, start), expected[t, 29, 32], atol=1e-14, rtol=0)


@pytest.mark.parametrize("torus", [None, (4, 3)])
def test_the_generating_function_is_the_power_series(torus):
    z, times, offsets = (
        np.array([0, 0.6, -0.75, 0.3 + 0.7j]),
        np.arange(140),
        [(0, 0), (2, -1), (-9, 4), (900, 0)],
    )
    series = np.tensordot(z[:, None] ** times, hw.propagator(CHIRAL, offsets, times, torus=torus), 1)
    assert_allclose(hw.propagator_z(CHIRAL, offsets, z, torus=torus), series, atol=1e-13, rtol=0)
    assert hw.propagator_z(CHIRAL, (0, 0), 0.6, torus=torus).dtype == float


@pytest.mark.parametrize("z", [0.5, 0.99])
def test_the_diffusive_return_is_an_elliptic_integral(z):
    """The honeycomb's classical Green's function at the origin."""
    from scipy.special import ellipk

    product = (3 - z) ** 3 * (3 + 3 * z)
    closed = 18 / np.pi / np.sqrt(product) * ellipk(48 * z**3 / product)
    at_start = hw.propagator_z(hw.Walker(1 / 3, 1 / 3, 1 / 3, 0), (0, 0), z)[:3].sum()
    assert at_start == pytest.approx(closed, rel=1e-12)


def test_the_periodic_propagator_gives_the_splitting_chances():
    """The paper's own route: per_corr_honey into multi_tar_split, which is Cramer's rule for this system."""
    torus, z, times = hw.Arena.cells(5, 4, periodic=True), 0.9, np.arange(400)
    states = [(cell, m) for cell, first in (((2, 1), 3), ((4, 3), 0)) for m in range(first, first + 3)]

    def from_state(cell, start):
        return [hw.propagator_z(CHIRAL, np.subtract(to, cell), z, start, (5, 4))[m] for to, m in states]

    h = np.column_stack([from_state(cell, np.eye(6)[m]) for cell, m in states])
    by_target = np.linalg.solve(h, from_state((0, 0), "p")).reshape(2, 3).sum(axis=1)
    race = hw.race(torus, CHIRAL, torus.site(1, 1, "p"), [torus.site(3, 2, "n"), torus.site(5, 4, "p")])
    assert_allclose(race.pmf(times) @ z**times, by_target, rtol=1e-9)
