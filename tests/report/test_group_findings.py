import math

from honeywalk.assessment.study import Assessment
from honeywalk.plots.groups import draw
from honeywalk.report.claims import claim_rows
from honeywalk.report.groups import findings
from tabled import compared, paragraphs, sources


def claims(study):
    return claim_rows(Assessment(study))


def test_a_study_without_groups_says_nothing(tmp_path):
    assert claims(sources(tmp_path)) == findings(sources(tmp_path)) == []


def test_a_difference_is_named_with_its_direction_and_size(tmp_path):
    waits = {"+food": [math.log(s) for s in (1.9, 2, 2.1)], "01": [math.log(s) for s in (3.8, 4, 4.2)]}
    study = compared(
        tmp_path, log_mean_wait=waits, capture_time={"+food": [60, 120, 360], "01": [60, 90, 210]}
    )
    walk, _ = claims(study)
    assert "longer in “01” than in “+food”" in walk.reason
    text = " ".join(findings(study))
    assert "2 s in “+food” and 4 s in “01”: a ratio of 0.5 (" in text
    assert "3.0 min in “+food” and 2.0 min in “01”: a difference of 1.0 min (95% interval −" in text
    assert "pool the groups" in text


def test_a_p_that_does_not_survive_the_correction_is_no_finding(tmp_path):
    flat = {"a": [1, 2, 3], "b": [1, 2, 3]}
    study = compared(tmp_path, r={"a": [1, 2, 3], "b": [3.5, 4.5, 5.5]}, l=flat, b=flat)
    assert "Of 3 tests, none shows a difference" in findings(study)[0]


def test_one_unit_gets_an_estimate_and_the_reason_and_can_be_drawn(tmp_path):
    study = compared(tmp_path, capture_time={"a": [30], "b": [10, 20]})
    (claim,) = claims(study)
    assert "'a' has only one unit" in claim.reason
    assert "a difference of 15 s (no test; 1 and 2 colonies)" in " ".join(findings(study))
    draw(study, [tmp_path / "groups.png"])
    assert (tmp_path / "groups.png").stat().st_size


def test_the_report_takes_in_the_groups(tmp_path):
    study = compared(tmp_path, capture_time={"a": [60, 120, 360], "b": [60, 90, 210]})
    assert [row.id for row in claims(study)] == ["groups_capture"]
    assert paragraphs(study) == findings(study)
