"""What a report says of the fitted walk."""

import pytest

from honeywalk.report.movement import fitted_findings
from tabled import clauses, numbers, sources


def said(folder, n_medians=10, **changes):
    paper = {"role": "all", "terms": "paper", "chosen": False, "passage_factor": 3.0, "passage_bias": 3.0}
    paper |= {
        "choice_bits": 1.5,
        "log_likelihood": -900,
        "memory_turns": 0,
        "home_pull": None,
        "n_visits": 400,
    }
    paper |= {"waits_gap": 0.2, "waits_verdict": "misfit", "note": ""}
    fitted = paper | {"terms": "waits+memory", "chosen": True, "memory_turns": 2, "log_likelihood": -800}
    fitted |= {"passage_factor": 1.2, "passage_bias": 1.1, "waits_verdict": "no misfit"} | changes
    points = [
        {"role": "all", "terms": terms} for terms in ("paper", fitted["terms"]) for _ in range(n_medians)
    ]
    return fitted_findings(sources(folder, walks=[paper, fitted], walk_passages=points))


def test_a_walk_that_predicts(tmp_path):
    text = said(tmp_path)
    assert clauses(text, "needs", "(waits)", "last 2 turns (memory)")
    assert numbers(*clauses(text, "above that of the paper's walk")) == [400, 100]
    assert numbers(*clauses(text, "off by a factor")) == [1.2, 3]
    assert (
        not clauses(text, "typically arrive")
        + clauses(text, "rests on only")
        + clauses(text, "about as well")
    )


@pytest.mark.parametrize(("bias", "side"), [(2, "sooner"), (0.5, "later")])
def test_what_is_left_unexplained(tmp_path, bias, side):
    assert numbers(
        *clauses(said(tmp_path, passage_factor=2.2, passage_bias=bias), "typically arrive", side)
    ) == [2]


def test_little_evidence_is_called_little(tmp_path):
    text = said(tmp_path, n_medians=2, log_likelihood=-899.5)
    assert numbers(*clauses(text, "rests on only")) == [2]
    assert clauses(text, "about as well")
    assert said(tmp_path, note="Too little data.") == ["Too little data."]
