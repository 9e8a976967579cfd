"""The page for users with only counts and capture times."""

from followed import Followed
from honeywalk.results import read_records


def test_it_ends_in_the_forecast_that_it_quotes(tmp_path):
    page = Followed("docs/counts.md", tmp_path / "counted", "trials")
    assert page.quoted
    assert page.misquoted == []
    rows = read_records(page.results / "forecasts.csv")
    assert [row["observed_s"] for row in rows] == [840, 1510, 1390, 1720, 610, None]
    assert {(row["colony"], row["strategy"]) for row in rows[1::2]} == {("counts", "recruitment")}
    assert all(row["q10_s"] < row["median_s"] < row["q90_s"] and row["log_likelihood"] < 0 for row in rows)
