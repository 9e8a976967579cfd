"""The claims about chance and learning, on simulated animals. benchmarks/answers.py has more studies."""

import math

import numpy as np
import pytest
from scipy import stats

from honeywalk.assessment.claim import Verdict
from honeywalk.assessment.runs import judge_runs
from honeywalk.stats.trend import trend_scores
from honeywalk.stats.unit_mean import unit_mean
from runners import Design, answers_for, grid_maze, simulate

MAZE = grid_maze()


def verdicts(rows):
    return {claim.id: claim.verdict for claim in judge_runs(list(answers_for(rows, MAZE).tests()))}


def test_not_turning_back_beats_a_uniform_walk_but_not_chance():
    found = [verdicts(simulate(Design(back=0.01), seed)) for seed in range(6)]
    assert sum(said["beats_uniform_walk"] is Verdict.SUPPORTED for said in found) >= 5
    assert sum(said["beats_chance"] is Verdict.SUPPORTED for said in found) <= 1


@pytest.mark.parametrize("terms", [["goal"], []])
def test_nearer_starts_are_not_learning_even_if_the_walk_misses_the_lean(terms):
    design = Design(back=0.3, lean=0.5, differ=True, n_units=10)
    studies = [answers_for(simulate(design, seed), MAZE, terms) for seed in range(6)]
    found = [{claim.id: claim.verdict for claim in judge_runs(list(study.tests()))} for study in studies]
    assert sum(said["beats_chance"] is Verdict.SUPPORTED for said in found) >= 5
    assert sum(said["learning"] is not Verdict.NOT_SETTLED for said in found) <= 1
    first, *_, last = studies[0].learning()
    assert last.median_moves < first.median_moves, "the raw curve should look like learning"


def test_learning_and_its_opposite_are_found():
    rows = simulate(Design(back=0.3, gain=0.3, nearer=False), 0)
    assert verdicts(rows)["learning"] is Verdict.SUPPORTED
    assert (
        verdicts([(unit, 17 - number, *rest) for unit, number, *rest in rows])["learning"] is Verdict.REJECTED
    )
    stages = list(answers_for(rows, MAZE).learning())
    assert [(row.practice_from, row.practice_to) for row in stages] == [
        (1, 1),
        (2, 2),
        (3, 4),
        (5, 8),
        (9, 16),
    ]
    assert stages[0].place < 0.4 < 0.5 < stages[-1].place


def test_practice_that_cannot_be_told_from_distance_is_not_tested():
    rows = [(unit, number + 1, 5, list(range(number, 6))) for unit in range(8) for number in range(5)]
    *_, trend = answers_for(rows, MAZE).tests()
    assert (trend.question, trend.n_trials, math.isnan(trend.p)) == ("learning", 0, True)


def test_with_two_levels_the_trend_is_the_log_rank_test():
    rng = np.random.default_rng(0)
    late = np.arange(60) % 2
    times, ended = rng.geometric(0.1 + 0.1 * late), rng.random(60) < 0.8
    (score,), (variance,) = trend_scores([np.ones(n) for n in times], ended, 1.0 * late, np.zeros(60, int))
    groups = (stats.CensoredData.right_censored(times[late == x], ~ended[late == x]) for x in (1, 0))
    assert score / math.sqrt(variance) == pytest.approx(stats.logrank(*groups).statistic)


def test_units_that_happen_to_agree_do_not_outweigh_their_own_noise():
    values = np.array([0.10, 0.11, 0.12])
    assert unit_mean(values, 1e-6)[2] == pytest.approx(stats.ttest_1samp(values, 0).pvalue)
    assert unit_mean(values, 0.11)[1:] == pytest.approx((0.11 * 1.959964, 2 * stats.norm.sf(1)))
