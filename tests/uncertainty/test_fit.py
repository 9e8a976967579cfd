import numpy as np
import pytest

import honeywalk as hw
from honeywalk.estimate.turning import estimate_role
from honeywalk.uncertainty.step_checks import judge
from honeywalk.uncertainty.step_counts import StepCounts
from made import filmed, geometric_walks, processed, small_maze

MAZE = small_maze(10, 8)
CHANCES = [0.16, 0.07, 0.04, 0.73]


def verdicts(walks, walker=None):
    done = processed(filmed(MAZE.arena, walks), MAZE)
    row = estimate_role(done.tracks.assign(role="scout"), "scout")
    fit = StepCounts(MAZE.arena, walker or hw.Walker(*row.chances))
    fit.add(done.steps)
    return {row.check: row for row in judge({"scout": fit}, {"time_step_s": 1, "seed": 0})[0]}


def walks(chances, n_walks, n_steps, seed=0):
    return geometric_walks(MAZE.arena, chances, n_walks, n_steps, np.random.default_rng(seed))


@pytest.mark.parametrize(("n_walks", "n_steps"), [(300, 300), (5000, 14)])
def test_the_models_own_walks_fit(n_walks, n_steps):
    for row in verdicts(walks(CHANCES, n_walks, n_steps)).values():
        assert row.verdict == "no misfit"
        assert row.p > 0.01
        assert abs(row.effect) < 0.05


def test_a_mix_of_quick_and_slow_ants_fails_the_waiting_times():
    mixed = np.vstack([walks([0.3, 0.3, 0.1, 0.3], 30, 200), walks([0.03, 0.03, 0.01, 0.93], 100, 200, 1)])
    found = verdicts(mixed)
    assert (found["waiting_times"].verdict, found["successive_turns"].verdict) == (
        "misfit",
        "no misfit",
    )


def test_ants_that_keep_to_one_hand_fail_the_turns_and_the_displacement():
    found = verdicts(
        np.vstack([walks([0.26, 0.01, 0.03, 0.7], 60, 200), walks([0.01, 0.26, 0.03, 0.7], 60, 200, 1)])
    )
    assert [row.verdict for row in found.values()] == ["no misfit", "misfit", "misfit"]
    assert found["displacement"].effect < -0.2


def test_a_given_walker_with_the_wrong_pace_fails():
    assert (
        verdicts(walks(CHANCES, 50, 200), hw.Walker(0.3, 0.1, 0.1, 0.5))["waiting_times"].verdict == "misfit"
    )


def test_a_short_track_is_too_little_to_judge():
    assert {row.verdict for row in verdicts(walks(CHANCES, 1, 40)).values()} == {"too few data"}


@pytest.mark.parametrize(("size", "verdict"), [(0.8, "no misfit"), (1.2, "misfit")])
def test_a_sure_effect_is_a_misfit_only_if_it_is_large(size, verdict):
    """StepCounts made up so that each effect is `size` times the least that counts."""
    fit = StepCounts(MAZE.arena, hw.Walker(0.2, 0.2, 0.1, 0.5))
    fit.waits[0] = 100_000 * (0.5 + 0.05 * size * np.array([1, -1]))
    fit.pairs[:2, :2] = 10_000 * (1 + 0.1 * size * np.array([[1, -1], [-1, 1]]))
    fit.spreads[2] = [np.array([[50, 100 * (1 - 0.2 * size) + noise, 100] for noise in (-1, 1) * 5])]
    rows = judge({"scout": fit}, {"time_step_s": 1, "seed": 0})[0][:3]
    assert [row.effect for row in rows] == pytest.approx(size * np.array([0.05, 0.1, -0.2]), rel=0.01)
    assert max(row.p for row in rows) < 1e-6
    assert [row.verdict for row in rows] == [verdict] * 3
