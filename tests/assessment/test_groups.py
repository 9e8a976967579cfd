"""The verdicts on differences between groups."""

import math

from honeywalk.assessment.study import Assessment
from tabled import compared, sources


def test_a_study_without_groups_claims_nothing(tmp_path):
    assert Assessment(sources(tmp_path)).claims == []


def test_the_walk_and_the_captures_get_a_verdict_each(tmp_path):
    waits = {"+food": [math.log(s) for s in (1.9, 2, 2.1)], "01": [math.log(s) for s in (3.8, 4, 4.2)]}
    times_s = {"+food": [60, 120, 360], "01": [60, 90, 210]}
    walk, food = Assessment(compared(tmp_path, log_mean_wait=waits, capture_time=times_s)).claims
    assert (walk.id, walk.verdict) == ("groups_walk", "supported")
    assert (food.id, food.verdict) == ("groups_capture", "not settled")
    assert (walk.best.group_a, walk.best.group_b, walk.best.difference < 0) == ("+food", "01", True)


def test_a_p_that_does_not_survive_the_correction_is_no_finding(tmp_path):
    flat = {"a": [1, 2, 3], "b": [1, 2, 3]}
    (claim,) = Assessment(compared(tmp_path, r={"a": [1, 2, 3], "b": [3.5, 4.5, 5.5]}, l=flat, b=flat)).claims
    assert (claim.verdict, claim.best.quantity) == ("not settled", "r")
    assert claim.best.p < 0.05 < claim.best.p_holm


def test_one_unit_settles_nothing(tmp_path):
    (claim,) = Assessment(compared(tmp_path, capture_time={"a": [30], "b": [10, 20]})).claims
    assert (claim.verdict, claim.best) == ("not settled", None)
