"""The passage check, its interval and its verdicts, on animals that share no code with it."""

import numpy as np
import pandas as pd
import pytest

import honeywalk as hw
from checked_walks import Animals, claim_of, score_of, scorer_of
from honeywalk.estimate.selection import ModelSelection, checked_stays
from honeywalk.uncertainty.passage_check import Passages, passage_factor, to_the_goal
from honeywalk.uncertainty.walk_scores import WalkScorer

LINE = hw.Arena.from_points([(k, 0) for k in range(8)])


def test_errors_that_go_both_ways_do_not_cancel_in_the_factor():
    assert passage_factor(np.array([10, 0.1, 1, 10, 0.1]), np.ones(5)) == pytest.approx(10)


@pytest.mark.parametrize("size", [(1, 900), (10, 90)])
def test_under_a_thousand_visits_reject_a_gross_misfit_and_never_the_truth(size):
    rng = np.random.default_rng(0)
    for _ in range(4):
        true, wrong = (
            score_of(scorer_of(Animals(back).visits(*size, rng), []), "uniform") for back in (1, 25)
        )
        assert not claim_of(true).rejected
        assert true.passage_factor_low <= true.passage_factor < true.passage_factor_high
        assert claim_of(wrong).passages_misfit


def test_the_interval_narrows_with_more_animals_until_the_true_walk_is_supported():
    rng = np.random.default_rng(0)
    few, many = (score_of(scorer_of(Animals().visits(n, 2000, rng), []), "uniform") for n in (6, 100))
    assert (claim_of(few).verdict, claim_of(many).verdict) == ("not settled", "supported")


def test_wrong_waits_reject_a_fitted_walk_whose_passage_times_are_right():
    visits = Animals(fixed_s=4).visits(10, 90, np.random.default_rng(0))
    claim = claim_of(score_of(scorer_of(visits, [], step_s=1), "fitted"))
    assert (claim.rejected, claim.waits_misfit, claim.passages_misfit) == (True, True, False)


def runs(rng, n_runs, towards, ends=True):
    """Runs on a line to either end, each move towards it with this chance. Only if `ends` do they stop."""
    rows = []
    for ant in range(n_runs):
        goal = 7 * (ant % 2)
        path = [abs(goal - rng.choice([3, 5]))]
        while path[-1] != goal if ends else len(path) < 60:
            chance = 0.5 if goal in path else towards if goal else 1 - towards
            path.append({0: 1, 7: 6}.get(path[-1], path[-1] + (1 if rng.random() < chance else -1)))
        rows += [(ant, junction, goal) for junction in path]
    return pd.DataFrame(rows, columns=["ant", "junction", "goal"])


def test_runs_to_a_goal_are_timed_by_distance_and_censored_where_they_stop_short():
    paths = [[5, 6, 7]] * 3 + [[5, 4, 5, 6, 7]] * 2 + [[5, 4, 3, 4]] * 2 + [[5, 4, 5, 4, 5, 6, 7]] * 2
    visits = pd.DataFrame([(ant, j, 7) for ant, path in enumerate(paths) for j in path])
    stays = checked_stays(visits.set_axis(["ant", "junction", "goal"], axis=1), LINE, None, None, None)
    found = to_the_goal(stays, np.ones(len(stays), bool))
    # A third arrive in 2 moves, and half of the four that are still followed arrive in 4.
    assert (found.targets.tolist(), found.medians.tolist()) == ([2], [4])
    assert found.timed[2].steps.tolist() == [2, 2, 2, 4, 4, 3, 3, 6, 6]
    assert found.timed[2].arrived.sum() == 7


def test_each_run_is_modelled_with_its_own_goal():
    stays = checked_stays(runs(np.random.default_rng(0), 600, 0.75), LINE, None, None, None)
    scorer = WalkScorer(ModelSelection(stays, ["goal"]), 0)
    seeking, chance = score_of(scorer, "fitted"), score_of(scorer, "uniform")
    assert (seeking.passage_check, claim_of(seeking).verdict) == ("to the goal", "supported")
    assert claim_of(chance).rejected and chance.passage_bias > 3


def test_a_walker_stops_seeking_once_it_has_been_on_the_goal():
    """From the nest at 4, the far end is reached only after the goal has lost its pull."""
    rng = np.random.default_rng(0)
    visits = runs(rng, 1200, 0.9, ends=False).query("goal == 7")
    visits = visits[visits.groupby("ant")["junction"].transform("first") == 4]
    stays = checked_stays(visits, LINE, 4, None, None)
    walker = ModelSelection(stays, ["goal"]).walk
    firsts = (
        visits.assign(move=visits.groupby("ant").cumcount())
        .query("junction == 1")
        .groupby("ant")["move"]
        .min()
    )
    true = np.median(firsts.reindex(visits["ant"].unique(), fill_value=99))
    passages = Passages(np.array([1]), np.array([true]), np.array([4]), rows=np.array([0]))
    assert passages.of_walker(stays, walker, rng) == pytest.approx([true], rel=0.2)
