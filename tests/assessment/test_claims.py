"""A verdict needs evidence that survives the loss of a trial, from a model that passes its checks."""

import math
from dataclasses import replace
from functools import partial

import numpy as np
import pytest
from scipy.stats import binomtest

import tabled
from honeywalk.assessment.captures import judge_nearer, judge_timing
from honeywalk.assessment.claim import Obstacle
from honeywalk.assessment.variants import VariantEvidence, judge_variants, lead_of
from honeywalk.assessment.walks import judge_steps
from honeywalk.model.trial import Trial
from honeywalk.tables import Calibration, FirstCapture, FitCheck, Score, SizeScore, Swept
from tabled import row_of, variants

PASSING = [
    row_of(Calibration, colony=name, n=3, p=0.5) for name in ("all_scouts", "all_recruits", "departures")
]


scores = partial(tabled.scores, key="second_role")


def decided(evidence, id="second_role", strategy="nest_to_patch"):
    (claim,) = (claim for claim in judge_variants(replace(evidence, strategy=strategy)) if claim.id == id)
    return claim


@pytest.mark.parametrize(
    ("gains", "verdict", "size", "least"),
    [
        ((2, 2, 2), "supported", 6, 4),
        ((-2, -2, -2), "rejected", 6, 4),
        ((0.4, 6, 0.4), "not settled", 6.8, 0.8),
        ((1, 1, 0.5), "not settled", 2.5, 1.5),
        ((50,), "not settled", 50, 0),
        ((math.inf, 1), "not settled", math.inf, 1),
        ((math.inf, math.inf), "supported", math.inf, math.inf),
    ],
)
def test_a_lead_must_survive_the_loss_of_any_trial(gains, verdict, size, least):
    claim = decided(VariantEvidence(scores(*gains), [], PASSING))
    assert claim.verdict == verdict
    assert (claim.lead.size, claim.lead.least) == pytest.approx((size, least))
    assert abs(gains[int(claim.lead.without.removeprefix("experiment ")) - 1]) == max(map(abs, gains))


def test_no_side_leads_if_each_finds_some_capture_impossible():
    claim = decided(VariantEvidence(scores(math.inf, math.inf, math.inf, -math.inf), [], PASSING))
    assert (claim.verdict, claim.lead.possible) == ("not settled", False)


def test_leaving_out_a_trial_lets_each_side_choose_its_best_variant_again():
    logs = np.random.default_rng(0).normal(size=(5, 8))
    rows = [
        row_of(Score, experiment=str(n), **row)
        for n, by_variant in enumerate(logs)
        for row in variants(log_likelihood=by_variant)
    ]
    lead = lead_of(rows, "strategy")
    others = [lead_of([row for row in rows if row.experiment != str(n)], "strategy") for n in range(5)]
    assert lead.least == pytest.approx(min(o.size * (1 if o.winner == lead.winner else -1) for o in others))


def test_a_model_that_is_rejected_gives_no_verdict():
    sound = VariantEvidence(scores(9, 9, 9), [], PASSING)
    failing = replace(sound, calibration=[replace(test, p=0.01) for test in PASSING])
    sizes = [row_of(SizeScore, n_ants=2, calibration_p=0.5)]
    resized = replace(failing, scores=scores(9, 9, 9, n_source="assumed"), sizes=sizes)
    cases = sound, failing, replace(sound, walk_rejected=True), replace(failing, sizes=sizes), resized
    assert [decided(case).verdict == "supported" for case in cases] == [True, False, False, False, True]
    assert [decided(case).obstacle for case in cases[1:3]] == [Obstacle.MISCALIBRATED, Obstacle.WALK_REJECTED]


@pytest.mark.parametrize(
    ("n_source", "reversed_at", "verdict"),
    [
        ("assumed", 9, "not settled"),
        ("assumed", 1, "supported"),
        ("given", 6, "supported"),
        ("estimated", 6, "not settled"),
        ("estimated", 7, "supported"),
    ],
)
def test_a_verdict_must_hold_for_every_n_that_the_colony_may_have_had(n_source, reversed_at, verdict):
    by_size = [
        Swept(row.experiment, "n_ants", n, *row.variant, math.nan, row.log_likelihood, math.nan, math.nan)
        for n in range(1, 11)
        for row in scores(*[-9 if n == reversed_at else 9] * 3)
    ]
    sizes = [row_of(SizeScore, n_ants=n, calibration_p=0.5 * (n in (2, 10))) for n in range(1, 11)]
    assert (
        decided(VariantEvidence(scores(9, 9, 9, n_source=n_source), by_size, PASSING, sizes)).verdict
        == verdict
    )


@pytest.mark.parametrize(("as_left", "verdict"), [(None, "not settled"), (9, "supported"), (-9, "rejected")])
def test_late_ants_are_not_taken_for_recruits(as_left, verdict):
    evidence = VariantEvidence(scores(-9, -9, -9, key="first_role", as_left=as_left), [], PASSING)
    assert decided(evidence, "first_role").verdict == verdict


@pytest.mark.parametrize("strategy", [None, "finder_alone"])
def test_the_second_role_needs_one_of_the_papers_strategies(strategy):
    claim = decided(VariantEvidence(scores(9, 9, 9), [], PASSING), strategy=strategy)
    assert (claim.verdict, claim.obstacle) == ("not settled", Obstacle.STRATEGY_UNKNOWN)


@pytest.mark.parametrize(("strategy", "verdict"), [("nest_to_patch", "rejected"), (None, "not settled")])
def test_second_captures_speak_for_a_first_role_only_under_a_supported_strategy(strategy, verdict):
    rows = [
        replace(
            row,
            log_likelihood_first=-5,
            log_likelihood_second=row.log_likelihood,
            log_likelihood_departures=row.log_likelihood - 5,
        )
        for row in scores(-9, -9, -9, key="first_role")
    ]
    assert decided(VariantEvidence(rows, [], PASSING), "first_role", strategy).verdict == verdict


def test_what_no_trial_compares_is_not_claimed():
    def ids(rows):
        return [claim.id for claim in judge_variants(VariantEvidence(rows, [], PASSING))]

    assert ids(scores(0, 0, log_likelihood_first=-9, log_likelihood_second=0)) == ["first_role"]
    assert ids([row for row in scores(1, 1) if "recruit" not in row.variant]) == []


@pytest.mark.parametrize(
    ("found", "n", "verdict"),
    [
        ("misfit", 9e9, "rejected"),
        ("no misfit", 1e4, "supported"),
        ("no misfit", 300, "not settled"),
        ("too few data", 3, "not settled"),
    ],
)
def test_a_check_that_finds_nothing_supports_only_with_enough_data(found, n, verdict):
    fit = [FitCheck("scout", "waiting_times", n, 0.01, 0.5, found)]
    assert judge_steps("paper_walk", "", fit).verdict == verdict


@pytest.mark.parametrize(
    ("p", "n", "walk_rejected", "verdict"),
    [
        (0.04, 9, False, "rejected"),
        (0.9, 9, False, "not settled"),
        (0.9, 200, False, "supported"),
        (0.9, 200, True, "not settled"),
    ],
)
def test_few_trials_cannot_confirm_the_times(p, n, walk_rejected, verdict):
    assert (
        judge_timing("first_capture", Calibration("all_scouts", n, 0.1, 0.05, p), walk_rejected).verdict
        == verdict
    )


@pytest.mark.parametrize(
    ("observed_s", "end_s", "obstacle", "verdict"),
    [
        ([90] * 8 + [10], None, None, "supported"),
        ([90] * 8 + [10], None, Obstacle.SIZE_ASSUMED, "not settled"),
        ([10] * 9, None, None, "rejected"),
        ([10] * 9 + [math.nan] * 9, 20, None, "not settled"),
        ([90] + [math.nan] * 8, 60, None, "supported"),
        ([90] + [math.nan] * 8, 50, None, "not settled"),
    ],
)
def test_mean_against_mode_counts_the_trials_that_ended_first(observed_s, end_s, obstacle, verdict):
    rows = [
        row_of(FirstCapture, experiment=str(n), race_mode_s=10, race_mean_s=100, observed_s=time_s)
        for n, time_s in enumerate(observed_s)
    ]
    claim = judge_nearer(
        rows, [Trial(row.experiment, [], 1, "given", duration_s=end_s) for row in rows], obstacle
    )
    assert (claim.id, claim.verdict) == ("mean_or_mode", verdict)
    if (verdict, end_s) == ("supported", None):
        assert (claim.n, claim.n_mean, claim.n_mode, claim.p) == (
            9,
            8,
            1,
            pytest.approx(binomtest(8, 9).pvalue),
        )
