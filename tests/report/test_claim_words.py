"""Each claim has words, and they hold its figures."""

import math
import pkgutil
import re
from dataclasses import asdict
from importlib import import_module

import pytest
from scipy.stats import binomtest

from forecasted import forecast, strategy_scores
from honeywalk import assessment
from honeywalk.assessment.captures import judge_nearer
from honeywalk.assessment.claim import Claim, Obstacle, Verdict
from honeywalk.assessment.study import Assessment
from honeywalk.assessment.variants import VariantClaim, VariantEvidence, judge_variants, lead_of
from honeywalk.assessment.walks import WalkClaim
from honeywalk.names import SECOND_STRATEGIES
from honeywalk.report.claims import claim_rows, in_words
from honeywalk.tables import Calibration, FirstCapture
from tabled import clauses, first_capture, numbers, row_of, scores, sizes, sources, trial


def kinds_of(parent):
    return {kind for child in parent.__subclasses__() for kind in (child, *kinds_of(child))}


def test_every_kind_of_claim_has_a_wording():
    for module in pkgutil.iter_modules(assessment.__path__):
        import_module(f"{assessment.__name__}.{module.name}")
    # WalkClaim is only what the two claims on a walk share.
    kinds = kinds_of(Claim) - {WalkClaim}
    assert kinds == set(in_words.registry) - {object}


def test_every_obstacle_has_a_wording_of_its_own(tmp_path):
    lead, study = lead_of(scores(9, 9, key="first_role"), "first_role"), sources(tmp_path)
    # These two stand only in the way of a strategy, and are tested with it.
    obstacles = None, *(set(Obstacle) - {Obstacle.SMALL_LEAD, Obstacle.NEAR_MISS})
    claims = [VariantClaim("first_role", Verdict.NOT_SETTLED, lead, why, 2) for why in obstacles]
    assert len({in_words(claim, study).reason for claim in claims}) == len(claims)


def test_no_two_claims_of_a_study_share_an_id(tmp_path):
    tests = {"all_scouts": 0.5, "departures": 0.4}
    study = sources(
        tmp_path,
        [trial(600, 900), trial(600, 900, name="2", n_source="given")],
        {"walk": "uniform"},
        fit=[{"role": "scout", "check": "displacement", "verdict": "misfit"}],
        walks=[
            {"role": "all", "terms": terms, "chosen": terms == "home", "n_visits": 9}
            for terms in ("paper", "home", "uniform")
        ],
        first_capture_uniform=first_capture(500, 700),
        calibration=[{"colony": name, "n": 2, "p": p, "ks_distance": 0.3} for name, p in tests.items()],
        n_fit=sizes("scout", [1]) + sizes("recruit", [5]),
        likelihood_by_experiment=list(map(asdict, scores(1, 1, log_likelihood_first=-8))),
        forecasts=[forecast()],
        second_capture=strategy_scores("nest_to_patch"),
        groups=[{"quantity": name, "group_a": "a", "group_b": "b"} for name in ("r", "l", "capture_time")],
    )
    assert [row.id for row in claim_rows(Assessment(study))] == [
        *("forecast", "second_capture", "strategy", "paper_walk", "fitted_walk", "uniform_walk"),
        *("groups_walk", "groups_capture", "assumed_n_scout", "assumed_n_recruit"),
        *("first_capture", "first_capture_departures", "first_role", "second_role", "mean_or_mode"),
    ]


@pytest.mark.parametrize(
    ("gains", "said"),
    [
        ((2, 2, 2), [6, 4]),
        ((-2, -2, -2), [6, 4]),
        ((0.4, 6, 0.4), [6.8, 0.8, 2, 3]),
        ((1, 1, 0.5), [2.5, 3]),
        ((50,), [50, 0, 1, 3]),
        ((math.inf, 1), [1, 1, 3]),
        ((math.inf, math.inf), []),
        ((math.inf, math.inf, math.inf, -math.inf), []),
    ],
)
def test_a_lead_is_told_with_what_the_loss_of_a_trial_leaves(tmp_path, gains, said):
    passing = [row_of(Calibration, colony="departures", n=3, p=0.5)]
    evidence = VariantEvidence(scores(*gains, key="first_role"), [], passing, strategy="nest_to_patch")
    claim, *_ = judge_variants(evidence)
    assert (claim.id, numbers(in_words(claim, sources(tmp_path)).reason)) == ("first_role", said)


def test_mean_against_mode_is_told_with_its_counts_and_p(tmp_path):
    study = sources(tmp_path, [trial(600, name=str(i)) for i in range(9)])
    rows = [
        row_of(FirstCapture, experiment=str(i), race_mode_s=10, race_mean_s=100, observed_s=time_s)
        for i, time_s in enumerate([90] * 8 + [10])
    ]
    reason = in_words(judge_nearer(rows, study.trials), study).reason
    assert numbers(reason) == [9, 8, 1, round(binomtest(8, 9).pvalue, 3)]


def worded(folder, n_ants=5, settings=None, **tables):
    trials = [trial(600, 900, name=row["experiment"], n_ants=n_ants) for row in tables.get("forecasts", [])]
    study = sources(folder, trials or [trial(600, 900, n_ants=n_ants)], settings, **tables)
    return {row.id: row for row in claim_rows(Assessment(study))}


@pytest.mark.parametrize(
    ("n", "low", "high", "verdict", "words"),
    [
        (9, 0, 1, "not settled", "9 trials cannot confirm"),
        (9, 0, 0.2, "rejected", "later"),
        (9, 0.8, 1, "rejected", "earlier"),
        (200, 0, 1, "supported", "within 10 percentage points"),
    ],
)
def test_the_forecasts_claim_follows_where_the_captures_fell(tmp_path, n, low, high, verdict, words):
    """For 200 evenly spread chances the bound is 1/400 + √(ln(40)/400) = 0.0985."""
    rows = [
        forecast(str(i), colony="reference", p_later=low + (high - low) * (i + 0.5) / n) for i in range(n)
    ]
    row = worded(tmp_path, forecasts=rows)["forecast"]
    assert (row.verdict, words in row.reason) == (verdict, True)
    assert row.claim.startswith("The forecast, based on the counts in the reference trials, predicts")


MISFIT = [{"role": "scout", "check": "displacement", "verdict": "misfit"}]


@pytest.mark.parametrize(
    ("columns", "tables", "words", "said"),
    [
        ({"lead": 2, "least_lead": 1}, {}, "A verdict needs", [2, 3, 0.4]),
        ({"least_lead": 1}, {}, "without experiment 2", [8, 1, 2, 3, 0.4]),
        ({"lead_p": 0.2}, {}, "colonies", [8, 0.2, 0.4]),
        ({"calibration_p": 0.01, "median_p": 0.9}, {}, "shorter than", [8, 5, 0.01]),
        ({"calibration_p": 0.01, "median_p": 0.1}, {}, "longer than", [8, 5, 0.01]),
        ({"near_miss_lead": -1}, {}, "explained better by two ants", [8, 5]),
        ({"near_miss_lead": 0.5}, {}, "about as well by two ants", [8, 5]),
        ({}, {"forecasts": [forecast(p_later=0.001)]}, "first captures is rejected", [8, 5]),
        ({}, {"fit": MISFIT}, "walk does not fit", [8, 5]),
        ({"lead": math.nan}, {}, "impossible", []),
    ],
)
def test_a_strategy_that_is_not_supported_says_what_stands_in_its_way(tmp_path, columns, tables, words, said):
    rows = worded(tmp_path, second_capture=strategy_scores("nest_to_patch", **columns), **tables)
    second, papers = rows["second_capture"], rows["strategy"]
    assert (second.verdict, words in second.reason, numbers(second.reason)) == ("not settled", True, said)
    assert "nest" not in second.claim
    assert (papers.verdict, papers.reason.startswith("Neither")) == ("not settled", True)


@pytest.mark.parametrize(
    ("best", "words", "papers"),
    [
        ("keep_searching", "keep searching.", "not settled"),
        ("recruitment", "more leave the nest", "not settled"),
        ("nest_to_patch", "return to the nest", "supported"),
        ("patch_to_patch", "on from the first patch", "rejected"),
        ("finder_alone", "alone", "not settled"),
    ],
)
def test_a_supported_strategy_is_claimed_for_the_times_and_named_in_both_claims(
    tmp_path, best, words, papers
):
    rows = worded(tmp_path, second_capture=strategy_scores(best))
    second = rows["second_capture"]
    assert (second.verdict, numbers(second.reason)) == ("supported", [8, 5, 0.4])
    assert clauses([second.claim], "timed as if", words)
    assert (rows["strategy"].verdict, best.replace("_", " ") in rows["strategy"].reason) == (papers, True)


@pytest.mark.parametrize("best", SECOND_STRATEGIES)
@pytest.mark.parametrize("near_miss_lead", [2, 0])
def test_a_study_with_one_role_is_not_said_to_be_of_ants(tmp_path, best, near_miss_lead):
    scores = strategy_scores(best, near_miss_lead=near_miss_lead)
    row = worded(tmp_path, settings={"roles": ["scout"]}, second_capture=scores)["second_capture"]
    assert not re.search(r"\bants?\b", row.claim + row.reason)


@pytest.mark.parametrize("best", ["nest_to_patch", "patch_to_patch", "finder_alone"])
def test_one_animal_is_spoken_of_in_the_singular(tmp_path, best):
    rows = worded(tmp_path, 1, {"roles": ["scout"]}, second_capture=strategy_scores(best))
    assert re.search(r"the animal \w+s ", rows["second_capture"].claim)
