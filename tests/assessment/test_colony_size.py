"""The verdicts on an assumed N, and on what else explains the first captures."""

import pytest

from honeywalk.assessment.captures import assumed_size_scores, plausible_sizes
from honeywalk.assessment.claim import Obstacle
from honeywalk.assessment.study import Assessment
from tabled import explanations, sizes, sources, trial


def explanation(folder, rows, **tables):
    study = sources(folder, n_fit=sizes("scout", [1]), n_explanations=rows, **tables)
    size, claim = Assessment(study).size_claims
    assert (size.id, size.verdict, claim.id) == ("assumed_n", "rejected", "explanation")
    return claim


def test_each_role_gets_its_own_verdict(tmp_path):
    study = sources(tmp_path, n_fit=sizes("scout", [1, 2]) + sizes("recruit", [3, 4, 5, 6]))
    assert [
        (claim.id, claim.verdict, claim.n_ants, *map(plausible_sizes, claim.sizes.values()))
        for claim in Assessment(study).size_claims
    ] == [("assumed_n_scout", "rejected", 5, [1, 2]), ("assumed_n_recruit", "not settled", 5, [3, 4, 5, 6])]


def test_nothing_is_claimed_of_a_known_size(tmp_path):
    study = sources(tmp_path, [trial(600, n_source="given")], n_fit=sizes("scout", [1], "given"))
    assert (Assessment(study).size_claims, assumed_size_scores(study.n_fit)) == ([], {})


@pytest.mark.parametrize(
    ("scores", "p", "verdict", "best", "lead", "miscalibrated"),
    [
        ((-50, -51, -52), (0.5, 0.5, 0.5), "not settled", "few_ants", 1, []),
        ((-51, -50, -59), (0.5, 0.007, 0.5), "not settled", "late_ants", 1, ["late_ants"]),
        ((-59, -58, -50), (0.5, 0.5, 0.5), "supported", "homing", 8, []),
        ((-59, -58, -50), (0.5, 0.5, 0.01), "not settled", "homing", 8, ["homing"]),
    ],
)
def test_an_explanation_needs_both_a_lead_and_calibration(
    tmp_path, scores, p, verdict, best, lead, miscalibrated
):
    claim = explanation(tmp_path, explanations(scores, p))
    assert (claim.verdict, claim.best.explanation, claim.lead) == (verdict, best, lead)
    assert [row.explanation for row in claim.miscalibrated] == miscalibrated


def test_a_lead_that_hangs_on_one_trial_settles_nothing(tmp_path):
    claim = explanation(tmp_path, explanations((-59, -58, -50), least_lead=0.8))
    assert (claim.verdict, claim.lead, claim.hangs_on_one_unit) == ("not settled", 8, True)


def test_a_rejected_walk_supports_no_explanation(tmp_path):
    fit = [{"role": "scout", "check": "displacement", "verdict": "misfit"}]
    claim = explanation(tmp_path, explanations((-59, -58, -50)), fit=fit)
    assert (claim.verdict, claim.obstacle) == ("not settled", Obstacle.WALK_REJECTED)
