import numpy as np
import pytest

import honeywalk as hw

r, l, b, c = 0.37, 0.21, 0.13, 0.29
WALKER = hw.Walker(r=r, l=l, b=b, c=c)


def papers_step(old):
    """Equation u_ME on a torus, term by term. The array is indexed [n2, n1, m - 1]."""
    size2, size1, _ = old.shape

    def P(n1, n2, m):
        return old[n2 % size2, n1 % size1, m - 1]

    new = np.empty_like(old)
    for n2, n1 in np.ndindex(size2, size1):
        new[n2, n1] = [
            b * P(n1, n2, 4) + l * P(n1, n2, 5) + r * P(n1, n2, 6) + c * P(n1, n2, 1),
            r * P(n1, n2 + 1, 4) + b * P(n1, n2 + 1, 5) + l * P(n1, n2 + 1, 6) + c * P(n1, n2, 2),
            l * P(n1 - 1, n2, 4) + r * P(n1 - 1, n2, 5) + b * P(n1 - 1, n2, 6) + c * P(n1, n2, 3),
            b * P(n1, n2, 1) + l * P(n1, n2, 2) + r * P(n1, n2, 3) + c * P(n1, n2, 4),
            r * P(n1, n2 - 1, 1) + b * P(n1, n2 - 1, 2) + l * P(n1, n2 - 1, 3) + c * P(n1, n2, 5),
            l * P(n1 + 1, n2, 1) + r * P(n1 + 1, n2, 2) + b * P(n1 + 1, n2, 3) + c * P(n1, n2, 6),
        ]
    return new


@pytest.mark.parametrize(("n1", "n2"), [(5, 4), (2, 3), (1, 1)])
def test_the_matrix_is_the_papers_six_state_equation(n1, n2):
    matrix = hw.transition_matrix(hw.Arena.cells(n1, n2, periodic=True), WALKER).toarray()
    columns = [papers_step(unit.reshape(n2, n1, 6)).ravel() for unit in np.eye(6 * n1 * n2)]
    np.testing.assert_allclose(matrix, np.column_stack(columns), atol=1e-15)


def test_the_upper_wall_sends_northward_turns_into_state_2():
    arena = hw.Arena.cells(4, 3)
    states = arena.states(arena.site(2, 3, "p"))
    within = hw.transition_matrix(arena, WALKER).toarray()[np.ix_(states, states)]
    np.testing.assert_allclose(within, [[c, 0, 0], [r, c + b, l], [0, 0, c]], atol=1e-15)


@pytest.mark.parametrize("arena", [hw.Arena.cells(4, 3), hw.Arena.rectangle(3, 2)])
def test_the_matrix_is_doubly_stochastic(arena):
    matrix = hw.transition_matrix(arena, WALKER)
    np.testing.assert_allclose([matrix.sum(axis=0), matrix.sum(axis=1)], 1, atol=1e-15)


def test_rounding_is_rescaled_away():
    walker = hw.Walker(r=0.1039, l=0.1008, b=0.0358, c=0.7594)
    assert walker.c == pytest.approx(0.7594 / 0.9999, abs=1e-15)
    assert walker.r + walker.l + walker.b + walker.c == pytest.approx(1, abs=1e-15)


@pytest.mark.parametrize("chances", [(0.3, 0.3, 0.3, 0.0997), (-0.1, 0.5, 0.3, 0.3), (np.nan, 0.5, 0.5, 0)])
def test_other_sums_are_refused(chances):
    with pytest.raises(hw.InputError, match="probabilit"):
        hw.Walker(*chances)
