from collections import Counter

import numpy as np
import pytest
from numpy.testing import assert_allclose

import honeywalk as hw

DIFFUSIVE = hw.SquareWalker.diffusive(0.95)


def test_first_passage_against_walkers_that_know_only_their_heading():
    walker, torus = hw.SquareWalker(f=0.4, r=0.3, l=0.1, b=0.05, c=0.15), hw.SquareLattice.torus(5, 4)
    mass, arrivals = {(0j, heading): 1 / 4 for heading in (1, 1j, -1, -1j)}, []
    for _ in range(40):
        moved = Counter()
        for (place, heading), chance in mass.items():
            moved[place, heading] += chance * walker.c
            for p, turn in ((walker.f, 1), (walker.r, -1j), (walker.l, 1j), (walker.b, -1)):
                there = place + heading * turn
                moved[complex(there.real % 5, there.imag % 4), heading * turn] += chance * p
        arrivals.append(sum(chance for (place, _), chance in moved.items() if place == 2 + 1j))
        mass = {state: chance for state, chance in moved.items() if state[0] != 2 + 1j}
    one = hw.first_passage(torus, walker, torus.site(1, 1), [torus.site(3, 2)])
    assert_allclose(one.pmf(range(1, 41)), arrivals, rtol=1e-11)


def test_the_diffusive_mean_is_the_classical_sum_over_modes():
    torus, (k1, k2) = (
        hw.SquareLattice.torus(14, 14),
        2 * np.pi / 14 * np.array(np.divmod(np.arange(1, 196), 14)),
    )
    expected = ((1 - np.cos(7 * k1 + 7 * k2)) / (0.95 * (1 - (np.cos(k1) + np.cos(k2)) / 2))).sum()
    assert hw.first_passage(torus, DIFFUSIVE, torus.site(7, 7), [torus.site(14, 14)]).mean == pytest.approx(
        expected
    )


def test_persistence_lengths():
    assert DIFFUSIVE.persistence_length == pytest.approx(4 / (3 * 0.95))
    assert list(vars(hw.SquareWalker.persistent(20, b=0.01)).values()) == pytest.approx(
        [0.95, 0.02, 0.02, 0.01, 0]
    )
