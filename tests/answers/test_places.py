"""A run's moves, and its place in a walk's distribution."""

from fractions import Fraction

import numpy as np
import pytest

import honeywalk as hw
from honeywalk.answers.runs import runs_of
from honeywalk.answers.study import Answers
from honeywalk.answers.yardsticks import expected_of
from honeywalk.model.trial import Trial
from honeywalk.study.maze import Coordinates, Maze
from honeywalk.study.types import Patch
from runners import NEXT_TO, Design, answers_for, as_runs, grid_maze, simulate

MAZE = grid_maze()


def not_arrived(start, goal, n_moves, chances):
    """The chance of no arrival within these moves, summed over every path."""

    def onwards(path):
        if path[-1] == goal or len(path) > n_moves:
            return path[-1] != goal
        return sum(chance * onwards([*path, there]) for there, chance in chances(path).items())

    return float(onwards([start]))


def uniform(path):
    return dict.fromkeys(NEXT_TO[path[-1]], Fraction(1, len(NEXT_TO[path[-1]])))


@pytest.fixture(scope="module")
def leaning():
    return answers_for(simulate(Design(back=0.2, lean=0.6, n_units=5), seed=1), MAZE)


def test_places_agree_with_a_sum_over_all_paths(leaning):
    paths = [[0, 1, 2], [0, 6, 7, 1, 2], [9, 8, 9, 3, 4, 3, 2], [0, 6, 0, 6, 12, 13]]
    runs = as_runs([(0, 1, 2, path) for path in paths], MAZE)
    for walker, chances in (
        (hw.UniformWalker(), uniform),
        (leaning.fitted, leaning.fitted.given(2).next_chances),
    ):
        *arrived, censored = expected_of(runs, MAZE, walker, 4).places
        for path, place in zip(paths, arrived, strict=False):
            ends = (not_arrived(path[0], 2, len(path) - back, chances) for back in (1, 2))
            assert place == pytest.approx(sum(ends) / 2, rel=1e-10)
        assert censored == pytest.approx(not_arrived(0, 2, 5, chances) / 2, rel=1e-10)


def test_each_layout_has_its_own_corridors():
    xy, ring = [(0, 0), (1, 0), (1, 1), (0, 1)], [(0, 1), (1, 2), (2, 3), (3, 0)]
    layouts = {"open": hw.Arena.from_points(xy, ring), "cut": hw.Arena.from_points(xy, ring[:3])}
    maze = Maze(layouts["open"], 0, Coordinates(), layouts, has_nest=False)
    trials = [Trial(name, [Patch("goal", [3])], 1, "given", layout=name) for name in layouts]
    runs = runs_of(
        trials, dict.fromkeys(layouts, (np.arange(4), np.arange(4.0), np.arange(1.0, 5))), maze, {}
    )
    assert [run.shortest for run in runs] == [1, 3]
    # On the ring, half are left after two moves and a quarter after three. On the line, all and 3 in 4.
    assert expected_of(runs, maze, hw.UniformWalker(), 3).places == pytest.approx([3 / 8, 7 / 8])


def test_a_very_long_run_still_has_hazards():
    (run,) = as_runs([(0, 1, 1, [0, 6] * 8000 + [0, 1])], MAZE)
    expected = expected_of([run], MAZE, hw.UniformWalker(), 2)
    assert expected.places == pytest.approx(0)
    assert expected.hazards[0][-1] == pytest.approx(expected.hazards[0][2000])
    assert expected.hazards[0][-1] > 0.01


def test_odd_paths_are_cut_or_set_aside_with_a_note(leaning):
    paths = [[0, 1, 2, 3, 2], [0, 1, 9, 3, 2], [2, 3], [0], [0, 0, 1, 1]]
    rows = Answers(as_runs([(0, 1, 2, path) for path in paths], MAZE), MAZE, leaning.fitted).trials()
    assert [(row.moves, row.arrived, row.is_scored, row.note) for row in rows] == [
        (2, True, True, ""),
        (1, False, True, "censored where the path skips a junction"),
        (0, True, False, "starts on the goal"),
        (0, False, False, "no move was seen"),
        (1, False, True, ""),
    ]


def test_only_the_visits_within_the_trial_count():
    trial = Trial("1", [Patch("goal", [4])], 1, "given", start_s=15, duration_s=20)
    (run,) = runs_of(
        [trial], {"1": (np.arange(5), np.arange(0.0, 50, 10), np.arange(10.0, 60, 10))}, MAZE, {}
    )
    assert (run.path.tolist(), run.shortest, run.arrived) == ([1, 2, 3], 3, False)


def test_the_curves_of_walkers_with_no_goal_match_their_own_walk():
    answers = answers_for(simulate(Design(back=0.05, n_units=30, n_trials=30, limits=(30, 60)), 2), MAZE)
    rows = list(answers.arrivals())
    assert max(abs(row.observed - row.no_goal) for row in rows[:55]) < 0.05
    assert max(row.observed - row.uniform for row in rows[:55]) > 0.15
    assert np.isnan(rows[-1].observed)
