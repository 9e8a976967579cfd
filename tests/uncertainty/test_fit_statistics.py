"""The numbers behind each check of fit, against plain counting and scipy's own tests."""

from functools import cache
from itertools import pairwise

import numpy as np
import pytest
from scipy import stats

import honeywalk as hw
from honeywalk.uncertainty.step_checks import judge
from honeywalk.uncertainty.step_counts import LAGS, StepCounts
from honeywalk.walk.placed import transition_matrix
from made import filmed, geometric_walks, processed, small_maze

MAZE = small_maze()
ARENA, WALKER = MAZE.arena, hw.Walker(0.3, 0.15, 0.05, 0.5)
WALKS = geometric_walks(ARENA, [0.3, 0.15, 0.05, 0.5], 4, 80, np.random.default_rng(0))


def results(fit, check, step_s=1):
    verdicts, points = judge({"scout": fit}, {"time_step_s": step_s, "seed": 0})
    (verdict,) = (row for row in verdicts if row.check == check)
    return verdict, [point for point in points if point.check == check]


@cache
def tallied():
    fit = StepCounts(ARENA, WALKER)
    fit.add(processed(filmed(ARENA, WALKS), MAZE).steps)
    return fit


def arrivals(walk):
    return np.flatnonzero(np.diff(walk)) + 1


def test_waits_and_pairs_of_turns_are_counted_once_each():
    waits, pairs = np.zeros((65, 2), int), np.zeros((3, 3), int)
    for walk in WALKS:
        last = None
        for came, left in pairwise([*arrivals(walk), len(walk)]):
            turn = None
            if ARENA.degree[walk[came]] == 3:
                waits[: left - came - 1, 0] += 1
                if left < len(walk):
                    waits[left - came - 1, 1] += 1
                    (x, y), (u, v) = np.diff(ARENA.xy[walk[[came - 1, came, left]]], axis=0)
                    turn = 2 if walk[left] == walk[came - 1] else int(x * v > y * u)
            if None not in (last, turn):
                pairs[last, turn] += 1
            last = turn
    assert pairs.sum() > 30
    assert (tallied().waits.tolist(), tallied().pairs.tolist()) == (waits.tolist(), pairs.tolist())


def test_displacements_are_set_against_the_walk_from_the_same_states():
    matrix, xy = transition_matrix(ARENA, WALKER).toarray(), ARENA.xy
    for lag, point in zip(LAGS, results(tallied(), "displacement", 0.5)[1], strict=True):
        ahead, squares = np.linalg.matrix_power(matrix, lag), []
        for walk in WALKS:
            for came in arrivals(walk[:-lag]):
                state = 3 * walk[came] + list(ARENA.neighbours[walk[came]]).index(walk[came - 1])
                far_mm2 = np.square(xy - xy[walk[came]]).sum(axis=1)
                squares.append((far_mm2[walk[came + lag]], far_mm2.repeat(3) @ ahead[:, state]))
        assert [getattr(point, key) for key in ("time_s", "n", "observed", "model")] == pytest.approx(
            [lag / 2, len(squares), *np.mean(squares, axis=0)]
        )


def spread(observed, n_cases=10, lags=(2,)):
    fit = StepCounts(ARENA, WALKER)
    for lag in lags:
        fit.spreads[lag] = [np.array([(n_cases, own, 100) for own in observed])]
    return results(fit, "displacement")[0]


@pytest.mark.parametrize("lags", [(2,), (2, 4, 8)])
def test_with_equal_tracks_the_displacement_has_students_test(lags):
    observed = [90, 105, 120, 130, 140]
    row = spread(observed, lags=lags)
    p = stats.ttest_1samp(observed, 100).pvalue * len(lags)
    assert (row.n, row.effect, row.p) == pytest.approx((5, 0.17, p))


@pytest.mark.parametrize(("n_tracks", "n_cases", "judged"), [(5, 6, True), (4, 99, False), (29, 1, False)])
def test_the_displacement_needs_both_tracks_and_cases(n_tracks, n_cases, judged):
    assert (spread(range(90, 90 + n_tracks), n_cases).verdict != "too few data") == judged


def test_successive_turns_have_cramers_v_and_pearsons_p():
    fit = StepCounts(ARENA, WALKER)
    fit.pairs[:] = [[50, 30, 20], [30, 40, 10], [20, 15, 15]]
    row, points = results(fit, "successive_turns")
    assert (row.n, row.effect, row.p) == pytest.approx(
        (230, stats.contingency.association(fit.pairs), stats.chi2_contingency(fit.pairs).pvalue)
    )
    (point,) = (own for own in points if own.turns == "l then r")
    assert (point.n, point.observed, point.model) == pytest.approx((80, 30 / 80, 0.6))
    fit.pairs[1:] = 0
    row = results(fit, "successive_turns")[0]
    assert (row.effect, row.p) == (0, 1)


@pytest.mark.parametrize("waits", [[(60, 40), (20, 40)], [(60, 40), (36, 24)]])
def test_waiting_times_take_the_clearer_of_two_tests(waits):
    fit = StepCounts(ARENA, WALKER)
    fit.waits[:2] = waits
    row, points = results(fit, "waiting_times", 0.5)
    still, n_left = waits[1][0] / 100, 40 + waits[1][1]
    assert np.array(
        [[getattr(own, key) for key in ("time_s", "n", "observed", "model")] for own in points]
    ) == pytest.approx(np.array([[0.5, 100, 0.6, 0.5], [1, 60, still, 0.25]]))
    tests = stats.chi2_contingency(waits, correction=False), stats.binomtest(n_left, 160, 0.5)
    assert (row.n, row.effect, row.p) == pytest.approx(
        (n_left, max(0.1, still - 0.25), 2 * min(test.pvalue for test in tests))
    )


def test_the_effect_is_the_largest_of_those_that_are_sure():
    fit = StepCounts(ARENA, WALKER)
    for lag, mean, noise in ((2, 70, 1), (4, 110, 2), (8, 150, 90)):
        fit.spreads[lag] = [np.array([(10, mean + sign * noise, 100) for sign in (-1, 1) * 5])]
    assert results(fit, "displacement")[0].effect == pytest.approx(-0.3)
