"""The guide, followed from top to bottom on the real files."""

import shutil

import pytest

from described import headers, undescribed, unwritten
from followed import Followed, report_text
from honeywalk.results import read_records
from pages import rounds_to, spans, table_rows, text_of

pytestmark = pytest.mark.xdist_group("guide")
TRACKS = "colonia_A_0104_trck_seg.txt"


@pytest.fixture(scope="module")
def guide(tmp_path_factory, samples):
    project = tmp_path_factory.mktemp("guide") / "ants"
    project.mkdir()
    shutil.copy(samples / "studies/ceab_ants" / TRACKS, project)
    return Followed("docs/guide.md", project, "colony_a")


def test_what_it_quotes_is_printed_or_reported(guide):
    assert len(guide.quoted) > 15
    assert guide.misquoted == []


def test_a_study_without_food_ends_at_how_the_animals_move(guide):
    scouts, recruits = read_records(guide.first / "turning.csv")
    assert (scouts["r"], scouts["n_tracks"], recruits["n_tracks"]) == (None, 0, 29)
    assert not (guide.first / "first_capture.csv").exists()
    assert read_records(guide.first / "claims.csv")[0]["verdict"] == "rejected"
    assert "The paper's walk does not fit the recruits' waiting times" in report_text(guide.first)


def test_the_made_up_captures_are_as_ordinary_as_it_says(guide):
    rows = [row for row in read_records(guide.results / "first_capture_fitted.csv") if row["role"] == "all"]
    assert [row["observed_s"] for row in rows] == [5 * 60, 10 * 60]
    assert all(0.2 < row["p_later"] < 0.8 for row in rows)


def test_the_figures_of_fit_are_those_of_the_guide(guide):
    shown = {row[0].strip("`"): row[1:] for row in table_rows(text_of("docs/validation.md"))}
    checks = read_records(guide.first / "fit.csv")
    assert len(checks) == 3
    for check in checks:
        effect, p, verdict, _ = shown[check["check"]]
        assert (
            rounds_to(check["effect"], effect) and rounds_to(check["p"], p) and check["verdict"] == verdict
        ), check


def test_the_ants_fitted_walk_is_that_of_the_guide(guide):
    (shown,) = (row for row in table_rows(text_of("docs/validation.md")) if row[0].startswith("29 ants"))
    walks = {row["terms"]: row for row in read_records(guide.first / "walks.csv") if row["role"] == "all"}
    chosen = walks["+".join(spans(shown[1]))]
    assert chosen["chosen"] == "True"
    assert rounds_to(walks["paper"]["log_likelihood"], shown[3])
    assert rounds_to(chosen["log_likelihood"], shown[4])


def test_the_tables_have_just_the_columns_that_the_manual_describes(guide):
    assert len(headers(guide.results.parent)) > 40
    assert undescribed(guide.results.parent) == {}
    # The first needs named colonies, and the second a batch of trials.
    assert unwritten(guide.results.parent) <= {"Rho.n_effective", "Outing.experiment"}
