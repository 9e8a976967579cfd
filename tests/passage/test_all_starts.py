"""The early steps that all starts share, against a solve for each start."""

import numpy as np
import pytest

import honeywalk as hw
from honeywalk.passage.all_starts import MOST_STEPS, AllStarts, FromOneStart
from honeywalk.passage.single import OneWalker
from honeywalk.passage.splitting import Race

ARENA, SCOUT = hw.Arena.cells(3, 2), hw.Walker(r=0.2, l=0.1, b=0.05, c=0.65)
PATCHES = [np.array([7]), np.array([2, 9])]


@pytest.mark.parametrize("walker", [SCOUT, hw.UniformWalker()])
@pytest.mark.parametrize("start", [[0], [7], [4, 9]])
def test_early_steps_need_no_solve_and_agree_with_it(walker, start):
    shared = FromOneStart(AllStarts(ARENA, walker, PATCHES, 0.4, [2]), start)
    solved = OneWalker(ARENA, walker, start, PATCHES, 0.4, 0.0, [2])
    for times in (np.arange(-2, 40), np.arange(300)):
        assert shared.log_survival(times) == pytest.approx(solved.log_survival(times), rel=1e-10, abs=1e-14)
        assert Race(shared).pmf(times) == pytest.approx(Race(solved).pmf(times), rel=1e-8, abs=0)
    assert shared.never == 0 and "parts" not in vars(shared)
    assert np.array_equal(shared.log_pmf([MOST_STEPS + 1]), solved.log_pmf([MOST_STEPS + 1]))
    assert shared.mean == solved.mean


def test_a_start_that_may_be_trapped_keeps_its_chance_of_never():
    line = hw.Arena.from_points([(0, 0), (50, 0), (100, 0)])
    either_end = hw.Placed.of([[1, 0.3, 0], [0, 0, 0], [0, 0.7, 1]], [0, 1, 2], np.eye(3))
    shared = AllStarts(line, either_end, [np.array([2])], 0.5)
    assert [FromOneStart(shared, start).never for start in range(3)] == pytest.approx([1, 0.3, 0])


def test_a_chance_too_small_for_a_float_keeps_its_logarithm():
    line = hw.Arena.from_points([(0, 0), (50, 0), (100, 0)])
    still = hw.Placed.of(np.eye(3), [0, 1, 2], np.eye(3))
    one = FromOneStart(AllStarts(line, still, [np.array([2])], 0.9), 2)
    assert one.log_survival([500])[0] == pytest.approx(500 * np.log(0.1))
    assert one.log_pmf([500])[0] == pytest.approx(499 * np.log(0.1) + np.log(0.9))
