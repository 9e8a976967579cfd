"""Each claim has words, and they hold its figures."""

import math
import pkgutil
from dataclasses import asdict
from importlib import import_module

import pytest
from scipy.stats import binomtest

from honeywalk import assessment
from honeywalk.assessment.captures import judge_nearer
from honeywalk.assessment.claim import Claim, Obstacle, Verdict
from honeywalk.assessment.study import Assessment
from honeywalk.assessment.variants import VariantClaim, VariantEvidence, judge_variants, lead_of
from honeywalk.assessment.walks import WalkClaim
from honeywalk.report.claims import claim_rows, in_words
from honeywalk.tables import Calibration, FirstCapture
from tabled import first_capture, numbers, row_of, scores, sizes, sources, trial


def kinds_of(parent):
    return {kind for child in parent.__subclasses__() for kind in (child, *kinds_of(child))}


def test_every_kind_of_claim_has_a_wording():
    for module in pkgutil.iter_modules(assessment.__path__):
        import_module(f"{assessment.__name__}.{module.name}")
    # WalkClaim is only what the two claims on a walk share.
    kinds = kinds_of(Claim) - {WalkClaim}
    assert kinds == set(in_words.registry) - {object}


def test_every_obstacle_has_a_wording_of_its_own(tmp_path):
    lead, study = lead_of(scores(9, 9), "strategy"), sources(tmp_path)
    claims = [VariantClaim("strategy", Verdict.NOT_SETTLED, lead, why, 2) for why in (None, *Obstacle)]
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
        likelihood_by_experiment=list(map(asdict, scores(1, 1))),
        groups=[{"quantity": name, "group_a": "a", "group_b": "b"} for name in ("r", "l", "capture_time")],
    )
    assert [row.id for row in claim_rows(Assessment(study))] == [
        *("paper_walk", "fitted_walk", "uniform_walk", "assumed_n_scout", "assumed_n_recruit"),
        *("first_capture", "first_capture_departures", "strategy", "first_role", "second_role"),
        *("mean_or_mode", "groups_walk", "groups_capture"),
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
    claim, *_ = judge_variants(VariantEvidence(scores(*gains), [], passing))
    assert (claim.id, numbers(in_words(claim, sources(tmp_path)).reason)) == ("strategy", said)


def test_mean_against_mode_is_told_with_its_counts_and_p(tmp_path):
    study = sources(tmp_path)
    rows = [
        row_of(FirstCapture, experiment="1", race_mode_s=10, race_mean_s=100, observed_s=time_s)
        for time_s in [90] * 8 + [10]
    ]
    reason = in_words(judge_nearer(rows, study.trials), study).reason
    assert numbers(reason) == [9, 8, 1, round(binomtest(8, 9).pvalue, 3)]
