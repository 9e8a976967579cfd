"""A strategy is supported only if it beats the others and its near misses, and fits the waits."""

import math
from dataclasses import replace
from functools import cache

import numpy as np
import pytest
from scipy.stats import gamma

import drawn
from honeywalk.assessment.claim import Obstacle
from honeywalk.assessment.forecast import judge_strategies
from honeywalk.forecast.near_misses import near_misses
from honeywalk.forecast.second_capture import score_strategies
from honeywalk.forecast.strategies import Account, Strategies
from honeywalk.tables import StrategyScore
from model import ant_by_ant as sim

SOUND = StrategyScore("nest_to_patch", -50, 0.5, n=9, lead=9, least_lead=7, near_miss_lead=2)


@pytest.mark.parametrize(
    ("changes", "obstacle", "papers"),
    [
        ({}, None, "supported"),
        ({"strategy": "patch_to_patch"}, None, "rejected"),
        ({"strategy": "finder_alone"}, None, "not settled"),
        ({"least_lead": 2.9}, Obstacle.SMALL_LEAD, "not settled"),
        ({"lead_p": 0.06}, Obstacle.SMALL_LEAD, "not settled"),
        ({"calibration_p": 0.04}, Obstacle.MISCALIBRATED, "not settled"),
        ({"near_miss_lead": 1}, Obstacle.NEAR_MISS, "not settled"),
    ],
)
def test_every_condition_is_needed(changes, obstacle, papers):
    rows = [StrategyScore("keep_searching", -59, 0.5, n=9), replace(SOUND, **changes)]
    second, strategy = judge_strategies(rows)
    assert (second.id, second.obstacle, second.verdict == "supported") == (
        "second_capture",
        obstacle,
        not obstacle,
    )
    assert (strategy.id, strategy.verdict) == ("strategy", papers)
    assert {claim.verdict for claim in judge_strategies(rows, Obstacle.MODEL_REJECTED)} == {"not settled"}


@cache
def pool(after):
    truth = drawn.Truth((after,))
    return drawn.Pool(drawn.small_bench(), truth, 60, np.random.default_rng(1))


def strategies_of(trials, cases):
    """Apart from what the pool knows of its own trials, since these may have been changed."""
    return Strategies(cases, dict(trials.bench.fresh))


def leader(strategies):
    return judge_strategies(score_strategies(strategies, 1, 1))[0]


@pytest.mark.parametrize("after", [sim.FINDER_ALONE, sim.KEEP_SEARCHING], ids=lambda after: after.name)
def test_neither_of_the_papers_strategies_is_supported_when_ants_just_go_on(after):
    trials = pool(after)
    assert trials.tally(10, 9, np.random.default_rng(1))["strategy", False] == 0
    claims = trials.verdicts(trials.cases)
    assert (claims["second_capture"].best.strategy, claims["strategy"].verdict) == (after.name, "not settled")


def test_a_return_to_the_nest_is_found():
    assert pool(sim.NEST_TO_PATCH).tally(1, 60, np.random.default_rng(1))["strategy", True] == 1


def test_a_near_miss_stops_a_false_strategy_that_passes_all_else():
    trials, rng = pool(sim.PATCH_TO_PATCH.paused(20)), np.random.default_rng(1)
    claims = [trials.verdicts(trials.study(21, rng))["second_capture"] for _ in range(10)]
    assert not any(claim.winner for claim in claims)
    assert sum(claim.obstacle is Obstacle.NEAR_MISS for claim in claims) >= 5


@pytest.mark.parametrize("seen", [True, False])
def test_a_pause_is_scored_as_the_plain_sum_over_its_lengths(seen):
    trials, wait = pool(sim.FINDER_ALONE), 256
    first, second = (trial := trials.cases[0].trial).patches
    end_s = first.capture_s + wait
    trial = replace(
        trial, patches=[first, replace(second, capture_s=end_s if seen else None)], duration_s=end_s
    )
    strategies = strategies_of(trials, [replace(trials.cases[0], trial=trial)])
    name = "one ant going straight on after a pause"
    scores = [score for miss, score in near_misses(strategies, Account("finder_alone"), []) if miss == name]
    search, steps = (
        trials.bench.model.solve("scout", first.junctions, [second.junctions], set()),
        np.arange(wait + 1),
    )
    for shape in (1, 4):
        pause = gamma(shape, scale=wait / 2 / shape)
        ends = np.convolve(pause.cdf(steps + 1) - pause.cdf(steps), search.pmf(steps))[: wait + 1]
        assert pytest.approx(math.log(ends[-1] if seen else 1 - ends.sum())) in scores


def test_an_impossible_first_capture_favours_no_strategy():
    trials = pool(sim.KEEP_SEARCHING)
    cases = trials.cases[:12]
    early = [
        replace(
            x, trial=replace(x.trial, patches=[replace(x.trial.patches[0], capture_s=1), x.trial.patches[1]])
        )
        for x in trials.cases[12:14]
    ]
    best, usual = (leader(strategies_of(trials, part)).best for part in (cases + early, cases))
    assert (best.strategy, best.lead, best.log_likelihood) == (usual.strategy, usual.lead, -math.inf)


def test_one_animal_is_not_its_own_rival():
    trials = pool(sim.FINDER_ALONE)
    cases = [replace(case, trial=replace(case.trial, n_ants=1)) for case in trials.cases]
    best = leader(strategies_of(trials, cases)).best
    assert (best.strategy, best.least_lead > 3) == ("patch_to_patch", True)
    assert "another strategy" not in best.near_miss


def test_a_first_role_that_suits_only_the_waits_is_paid_for_against_the_near_misses():
    """The first captures are those of scouts, and the waits' scores are made to favour recruits."""
    trials = pool(sim.NEST_TO_PATCH)
    strategies = strategies_of(trials, trials.cases)
    account = Account("nest_to_patch", "recruit", "scout")
    for case in trials.cases:
        for other in strategies.all_accounts:
            strategies.known["second", case.trial.name, other] = 0.0 if other == account else -99.0
    cost = (strategies.first_logs("scout") - strategies.first_logs("recruit")).sum()
    rivals = [other for other in strategies.all_accounts if other.strategy != account.strategy]
    best_miss = max(score for _, score in near_misses(strategies, account, rivals))
    assert cost > 0.1
    assert leader(strategies).best.near_miss_lead == pytest.approx(-cost - best_miss)
