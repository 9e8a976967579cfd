import math

import numpy as np
import pytest
from numpy.testing import assert_allclose

import honeywalk as hw
from passage.plain import SCOUT

SMALL = hw.Arena.cells(4, 3)
TORUS = hw.Arena.cells(4, 4, periodic=True)
TWO_PIECES = hw.Arena.from_points([(0, 0), (1, 0), (5, 0), (6, 0)], edges=[(0, 1), (2, 3)])
STILL = hw.Walker(0, 0, 0, 1)


def generating(pmf, z):
    times = np.arange(2000)
    return pmf(times) @ z**times


@pytest.mark.parametrize("rho", [0.3, 1e-4, 1e-9])
def test_food_everywhere_gives_a_geometric_time(rho):
    one = hw.capture(SMALL, SCOUT, 0, range(SMALL.n_junctions), rho)
    times, rate = np.array([10**15, 1, 7, 5000, 10**9]), math.log1p(-rho)
    assert_allclose(one.log_survival(times), times * rate, rtol=1e-10)
    assert_allclose(one.log_pmf(times), math.log(rho) + (times - 1) * rate, rtol=1e-10)
    assert (one.mode, one.median) == (1, math.ceil(math.log(0.5) / rate))
    assert one.mean == pytest.approx(1 / rho, rel=1e-10)
    colony = hw.first_of([(one, 7)])
    assert colony.mean == pytest.approx(-1 / math.expm1(7 * rate), rel=1e-10)
    assert_allclose(
        colony.log_pmf(times), math.log(-math.expm1(7 * rate)) + 7 * (times - 1) * rate, rtol=1e-10
    )


def test_first_passage_is_certain_capture_one_step_sooner():
    arrival, capture = hw.first_passage(SMALL, SCOUT, 0, [20]), hw.capture(SMALL, SCOUT, 0, [20], 1)
    times = np.arange(-2, 400)
    assert (arrival.pmf(times) == capture.pmf(times + 1)).all()
    assert (arrival.mode, arrival.median) == (capture.mode - 1, capture.median - 1)
    assert arrival.mean == pytest.approx(capture.mean - 1)


def test_first_passage_from_the_target_takes_no_time():
    one = hw.first_passage(SMALL, SCOUT, 5, [5])
    for search in (one, hw.first_of([(one, 3)])):
        assert (search.mode, search.median, search.mean, search.time_below(0)) == (0, 0, 0, 0)
        assert search.pmf([-1, 0, 1]).tolist() == [0, 1, 0]
        assert search.survival([-1, 0, 10**30]).tolist() == [1, 0, 0]


def test_a_circular_walker_has_equal_peaks_and_the_first_is_the_mode():
    # Of the three hexagons around the start, two hold its neighbour: one step away and five.
    one = hw.first_passage(TORUS, hw.Walker(1, 0, 0, 0), 0, [1])
    assert one.pmf(range(7)) == pytest.approx([0, 1 / 3, 0, 0, 0, 1 / 3, 0])
    assert (one.mode, one.median, one.never) == (1, 5, pytest.approx(1 / 3))
    assert (one.time_below(1 / 3), one.time_below(0.3)) == (5, math.inf)


def test_the_wrong_parity_stays_impossible_for_ever():
    one = hw.first_passage(TORUS, hw.Walker(0.4, 0.4, 0.2, 0), 0, [11])
    even = np.array([0, 2, 100, 5000, 10**12])
    for search in (one, hw.first_of([(one, 4)])):
        assert (search.log_pmf(even) == -np.inf).all()
        assert np.isfinite(search.log_pmf(even[2:] + 1)).all()


def test_chances_too_small_for_a_float_keep_their_logarithm():
    # Only one path leads along a zigzag corridor in the least time.
    corridor = hw.Arena.from_points([(x, x % 2 / 2) for x in range(202)])
    one = hw.first_passage(corridor, hw.Walker(0.02, 0.02, 0.02, 0.94), 0, [201])
    expected = 201 * math.log(0.02)
    assert one.log_pmf([200, 201]) == pytest.approx([-np.inf, expected])
    assert hw.first_of([(one, 5)]).log_pmf([200, 201]) == pytest.approx([-np.inf, expected + math.log(5)])


@pytest.mark.parametrize(
    ("walker", "targets", "rho", "reset"),
    [(SCOUT, [3], 1, 0), (SCOUT, [1], 0, 0), (STILL, [1], 1, 0), (SCOUT, [1], 1, 1), (SCOUT, [3], 1, 0.1)],
)
def test_a_target_out_of_reach(walker, targets, rho, reset):
    one = hw.capture(TWO_PIECES, walker, 0, targets, rho, reset)
    for search in (one, hw.first_of([(one.delayed(4), 3)])):
        assert (search.never, search.mode, search.median) == (1, math.inf, math.inf)
        assert (search.survival([10**30]), search.log_pmf([5])) == (1, -np.inf)
        with pytest.warns(hw.HoneywalkWarning, match="never be reached"):
            assert search.mean == math.inf


def test_a_target_in_reach_of_half_the_start():
    half, whole = (hw.capture(TWO_PIECES, SCOUT, start, [1], 0.5) for start in ([0, 2], 0))
    times = np.array([0, 3, 50, 10**9])
    assert_allclose(half.survival(times), (1 + whole.survival(times)) / 2)
    assert (half.never, half.mode, half.median) == (0.5, whole.mode, math.inf)
    crowd = hw.first_of([(half, 5000)])
    with pytest.warns(hw.HoneywalkWarning):
        assert crowd.mean == math.inf
    assert hw.first_of([(half, 2), (whole, 1)]).never == 0
    assert hw.capture(TWO_PIECES, SCOUT, [0, 2], [1], 0.5, reset=0.1).never == 0


@pytest.mark.parametrize("z", [0.5, 0.9, 0.98])
@pytest.mark.parametrize("walker", [hw.Walker(0.3, 0.15, 0.1, 0.45), hw.Walker(0.6, 0.3, 0.1, 0)])
def test_the_papers_determinants(walker, z):
    """Equations multi_tar_FP and multi_tar_split, in which each state of a target site is a target."""
    start, sites = 0, [11, 20]
    propagator = np.linalg.inv(np.eye(TORUS.n_states) - z * hw.transition_matrix(TORUS, walker).toarray())
    targets = TORUS.states(sites)
    h = propagator[np.ix_(targets, targets)] / 3
    by_state = np.zeros(len(targets))
    for i in range(len(targets)):
        for state in TORUS.states(start):
            replaced = h.copy()
            replaced[:, i] = propagator[targets, state] / 3
            by_state[i] += np.linalg.det(replaced) / np.linalg.det(h) / 3
    assert_allclose(
        generating(hw.race(TORUS, walker, start, sites).pmf, z), by_state.reshape(2, 3).sum(1), 1e-9
    )
    assert_allclose(generating(hw.first_passage(TORUS, walker, start, sites).pmf, z), by_state.sum(), 1e-9)


@pytest.mark.parametrize("reset", [0.02, 0.3])
def test_resetting_obeys_the_renewal_formula(reset):
    free, homing = (hw.first_passage(SMALL, SCOUT, [0, 1], [14], reset=chance) for chance in (0, reset))
    for z in (0.7, 0.97):
        unbroken = generating(free.survival, z * (1 - reset))
        assert generating(homing.survival, z) == pytest.approx(
            unbroken / (1 - reset * z * unbroken), rel=1e-9
        )
    success = generating(free.pmf, 1 - reset)
    assert homing.mean == pytest.approx((1 - success) / (reset * success), rel=1e-9)


def test_capture_comes_before_a_reset():
    one = hw.capture(SMALL, SCOUT, 3, [3], 0.25, reset=1)
    assert one.pmf([1, 2, 3]) == pytest.approx(0.25 * 0.75 ** np.arange(3))
