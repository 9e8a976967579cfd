"""The page for users with scored visits of single animals."""

import re

import pytest

from described import undescribed
from followed import Followed, report_text
from honeywalk.results import read_records

pytestmark = pytest.mark.xdist_group("many trials")


@pytest.fixture(scope="module")
def page(tmp_path_factory):
    return Followed("docs/many-trials.md", tmp_path_factory.mktemp("page") / "scored", "mice")


def test_it_ends_in_the_answers_that_it_quotes(page):
    assert len(page.quoted) >= 2
    assert page.misquoted == []
    rows = read_records(page.results / "trial_moves.csv")
    assert [row["moves"] for row in rows[:5]] == [10, 10, 6, 4, 4]
    assert [row["arrived"] for row in rows] == ["False"] + ["True"] * 14
    assert {row["shortest"] for row in rows} == {4}
    ids = [row["id"] for row in read_records(page.results / "claims.csv")]
    assert ids[:3] == ["beats_chance", "beats_uniform_walk", "learning"]


def test_the_manual_describes_its_tables(page):
    assert undescribed(page.results.parent) == {}


def test_mice_are_not_ants(page):
    text = report_text(page.results) + (page.results / "summary.json").read_text(encoding="utf-8")
    assert not re.findall(r"(?i).{,40}\b(?:ants?|scouts?|recruits?|colon(?:y|ies)|nests?|food)\b", text)
    assert "duration_s" not in text
    assert text.index("beat chance?") < text.index("learn?") < text.index("differ?") < text.index("trusted")
