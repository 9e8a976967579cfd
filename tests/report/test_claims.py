"""A verdict needs evidence that survives the loss of a trial, from a model that passes its checks."""

import math
from dataclasses import replace
from functools import cache

import numpy as np
import pytest
from honeywalk.report.checks import fitted_walk_claim, nearer_claim, papers_walk_claim, timing_claim
from honeywalk.report.rankings import ranking_claims
from honeywalk.uncertainty.likelihood import likelihood_records
from scipy.stats import binomtest

import drawn
from honeywalk.assessment.variants import lead_of
from honeywalk.estimate.fitting import Evidence
from honeywalk.model.likelihood import Likelihood
from honeywalk.model.trial import Trial
from honeywalk.names import VARIANT, VARIANTS
from honeywalk.study.types import Departure, Patch
from honeywalk.tables import FitCheck
from made import small_model
from tabled import numbers, variants

PASSING = [{"colony": colony, "n": 3, "p": 0.5} for colony in ("all_scouts", "all_recruits", "departures")]


def scores(*gains, key="strategy", n_source="given", as_left=None, **columns):
    """In each trial, the paper's side of `key` scores its gain more than the other."""
    rows = []
    for number, gain in enumerate(gains, 1):
        for row in variants():
            papers = row[key] in ("nest_to_patch", "scout")
            score = -9 + (min(gain, 0) if papers else -max(gain, 0))
            left = None if as_left is None else -9 + papers * as_left
            rows.append(
                row
                | {"experiment": str(number), "n_ants": 5, "n_source": n_source, "log_likelihood": score}
                | {"log_likelihood_second": -1, "log_likelihood_departures": left}
                | columns
            )
    return rows


def decided(evidence, key="strategy"):
    return ranking_claims(evidence)[key]


@pytest.mark.parametrize(
    ("gains", "verdict", "said"),
    [
        ((2, 2, 2), "supported", [6, 4]),
        ((-2, -2, -2), "rejected", [6, 4]),
        ((0.4, 6, 0.4), "not settled", [6.8, 0.8, 2, 3]),
        ((1, 1, 0.5), "not settled", [2.5, 3]),
        ((50,), "not settled", [50, 0, 1, 3]),
        ((math.inf, 1), "not settled", [1, 1, 3]),
        ((math.inf, math.inf), "supported", []),
        ((math.inf, math.inf, math.inf, -math.inf), "not settled", []),
    ],
)
def test_a_lead_must_survive_the_loss_of_any_trial(gains, verdict, said):
    claim = decided(Evidence(scores(*gains), [], PASSING))
    assert (claim.verdict, numbers(claim.reason)) == (verdict, said)


def test_leaving_out_a_trial_lets_each_side_choose_its_best_variant_again():
    logs = np.random.default_rng(0).normal(size=(5, 8))
    rows = [
        row for n, own in enumerate(logs) for row in variants(experiment=[str(n)] * 8, log_likelihood=own)
    ]
    lead = lead_of(rows, "strategy")
    others = [lead_of([row for row in rows if row["experiment"] != str(n)], "strategy") for n in range(5)]
    assert lead.least == pytest.approx(min(o.size * (1 if o.winner == lead.winner else -1) for o in others))


def test_a_model_that_is_rejected_gives_no_verdict():
    sound = Evidence(scores(9, 9, 9), [], PASSING)
    failing = replace(sound, calibration=[test | {"p": 0.01} for test in PASSING])
    sizes = [{"n_ants": 2, "calibration_p": 0.5}]
    resized = replace(failing, scores=scores(9, 9, 9, n_source="assumed"), sizes=sizes)
    cases = sound, failing, replace(sound, walk_rejected=True), replace(failing, sizes=sizes), resized
    assert [decided(own).verdict == "supported" for own in cases] == [True, False, False, False, True]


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
    by_size = [row for n in range(1, 11) for row in scores(*[-9 if n == reversed_at else 9] * 3, value=n)]
    sizes = [{"n_ants": n, "calibration_p": 0.5 * (n == 2)} for n in range(1, 11)]
    assert decided(Evidence(scores(9, 9, 9, n_source=n_source), by_size, PASSING, sizes)).verdict == verdict


@pytest.mark.parametrize(("as_left", "verdict"), [(None, "not settled"), (9, "supported"), (-9, "rejected")])
def test_late_ants_are_not_taken_for_recruits(as_left, verdict):
    evidence = Evidence(scores(-9, -9, -9, key="first_role", as_left=as_left), [], PASSING)
    assert decided(evidence, "first_role").verdict == verdict


def test_what_no_trial_compares_is_not_claimed():
    assert list(ranking_claims(Evidence(scores(0, 0, log_likelihood_second=0), [], PASSING))) == [
        "first_role"
    ]
    one_role = [row for row in scores(1, 1) if "recruit" not in row.values()]
    assert list(ranking_claims(Evidence(one_role, [], PASSING))) == ["strategy"]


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
    assert papers_walk_claim(fit, True).verdict == verdict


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
        timing_claim({"p": p, "n": n, "median_p": 0.1, "ks_distance": 0.05}, "", walk_rejected).verdict
        == verdict
    )


@pytest.mark.parametrize(
    ("factor", "bias", "n", "verdict"),
    [
        (1.1, 1, 5000, "supported"),
        (1.1, 1, 300, "not settled"),
        (1.4, 1, 5000, "not settled"),
        (2, 0.5, 5000, "rejected"),
    ],
)
def test_the_fitted_walk_is_judged_on_held_out_passages(factor, bias, n, verdict):
    assert (
        fitted_walk_claim({"passage_factor": factor, "passage_bias": bias, "n_visits": n}).verdict == verdict
    )


@pytest.mark.parametrize(
    ("observed_s", "end_s", "doubt", "verdict"),
    [
        ([90] * 8 + [10], None, "", "supported"),
        ([90] * 8 + [10], None, "N is assumed", "not settled"),
        ([10] * 9, None, "", "rejected"),
        ([10] * 9 + [None] * 9, 20, "", "not settled"),
        ([90] + [None] * 8, 60, "", "supported"),
        ([90] + [None] * 8, 50, "", "not settled"),
    ],
)
def test_mean_against_mode_counts_the_trials_that_ended_first(observed_s, end_s, doubt, verdict):
    rows = [
        {"experiment": "1", "race_mode_s": 10, "race_mean_s": 100, "observed_s": own} for own in observed_s
    ]
    claim = nearer_claim(rows, [Trial("1", [], 1, "given", duration_s=end_s)], "", doubt)
    assert claim.verdict == verdict
    if (verdict, end_s) == ("supported", None):
        assert numbers(claim.reason) == [9, 8, 1, round(binomtest(8, 9).pvalue, 3)]


MODEL, END = small_model(), 3000


@cache
def layout():
    far = np.argsort(MODEL.maze.hops_from_nest)
    return drawn.Layout(MODEL, [Patch("a", [int(far[-1])]), Patch("b", [int(far[-12])])], END)


@pytest.mark.parametrize(("won", "step", "wait"), [(0, 150, 200), (1, 400, 90), (0, 2900, 500)])
def test_simulated_studies_are_scored_as_real_ones_are(won, step, wait):
    own, left = layout(), [0, 30, 200]
    times = step, step + wait if step + wait <= END else None
    patches = [replace(p, capture_s=t) for p, t in zip(own.patches[:: 1 - 2 * won], times, strict=True)]
    likelihood = Likelihood(MODEL, Trial("1", patches, 3, "given", duration_s=END))
    rows = likelihood_records(likelihood, [Departure("scout", time_s, None) for time_s in left])
    for row, second in zip(rows, own.second_scores(step, won, wait)[:, 2], strict=True):
        for column, starts in (("log_likelihood", [0] * 3), ("log_likelihood_departures", left)):
            first = own.first_score(row.first_role, step, won, starts, 0.5)[0]
            assert first + second == pytest.approx(getattr(row, column), abs=1e-5)


@pytest.mark.parametrize("colony", [(5, 0, "given"), (5, 150, "estimated"), (5, 150, "assumed")])
def test_verdicts_on_a_known_truth_are_seldom_wrong_and_not_silent(colony):
    truths = [drawn.Truth(variant, *colony) for variant in VARIANTS * 3]
    counts, n_misled = drawn.tally([layout()], truths, 16, np.random.default_rng(1))
    assert n_misled <= 1
    assert sum(counts[key, True, "supported"] + counts[key, False, "rejected"] for key in VARIANT) >= 8
