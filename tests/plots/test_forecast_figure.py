"""Every forecast and every capture is drawn where it belongs, or is marked as beyond the axis."""

import math

import numpy as np
import pytest
from matplotlib.figure import Figure

from forecasted import forecast
from honeywalk.plots.forecast import draw
from tabled import sources, trial

pytestmark = pytest.mark.filterwarnings("error")


@pytest.fixture
def drawn(tmp_path, monkeypatch):
    """Draws these rows, and gives the page."""
    pages = []
    monkeypatch.setattr(Figure, "savefig", lambda page, *_, **__: pages.append(page))

    def page_of(rows, ends_s=None, **settings):
        names = dict.fromkeys(row["experiment"] for row in rows)
        trials = [trial(600, name=name, duration_s=(ends_s or {}).get(name)) for name in names]
        draw(sources(tmp_path, trials, settings, **({"forecasts": rows} if rows else {})), ["forecast.png"])
        return pages.pop()

    return page_of


def marks(axes):
    """By their words in the key: each mark's time and row, and each range's two ends."""
    found = {line.get_label(): line.get_xydata() for line in axes.lines}
    found = {label: points[np.isfinite(points[:, 0])].tolist() for label, points in found.items()}
    return found | {"range": [ends[:, 0].tolist() for ends in axes.collections[0].get_segments()]}


@pytest.mark.parametrize(("clock", "unit", "per_unit"), [("seconds", "min", 60), ("moves", "moves", 1)])
def test_one_trial_is_drawn_in_the_studys_unit(drawn, clock, unit, per_unit):
    (axes,) = drawn([forecast(observed_s=120)], clock=clock).axes
    assert marks(axes) == {
        "range": [[60 / per_unit, 1800 / per_unit]],
        "median": [[600 / per_unit, 1]],
        "observed": [[120 / per_unit, 1]],
    }
    assert axes.get_xlabel().endswith(f"({unit})")


def test_a_second_capture_stays_in_its_trials_row(drawn):
    first, second = drawn(
        [forecast("a"), forecast("b"), forecast("b", capture="second", observed_s=900)]
    ).axes
    assert [label.get_text() for label in first.get_yticklabels()] == ["a", "b"]
    assert marks(second)["observed"] == [[15, 2]]


def test_a_trial_with_no_capture_is_marked_at_its_end_if_that_is_known(drawn):
    rows = [forecast(name, observed_s=math.nan) for name in ("timed", "untimed")]
    (axes,) = drawn(rows, {"timed": 60_000}).axes
    assert (marks(axes)["none by the trial's end"], marks(axes)["observed"]) == ([[1000, 1]], [])
    assert axes.get_xlim()[1] > 1000


def test_times_of_zero_and_never_lie_on_the_edges_with_marks_of_their_own(drawn):
    rows = [
        forecast("at once", q10_s=0, median_s=0, observed_s=0),
        forecast("perhaps", q90_s=math.inf),
        forecast("never", q10_s=math.inf, median_s=math.inf, q90_s=math.inf),
    ]
    (axes,) = drawn(rows).axes
    (left, right), found = axes.get_xlim(), marks(axes)
    assert found["range"][:2] == [[left, 30], [1, right]]
    assert (found["median"], found["observed"]) == ([[left, 1], [10, 2]], [[left, 1], [10, 2], [10, 3]])
    assert found["may never come"] == [[right, 2], [right, 3]]
    assert not any(line.get_clip_on() for line in axes.lines)
    assert "left edge" in axes.figure.texts[-1].get_text()


def test_300_trials_fit_on_a_page_without_their_names(drawn):
    page = drawn([forecast(f"trial {i}", observed_s=60 + i) for i in range(300)])
    assert len(marks(page.axes[0])["observed"]) == 300
    assert page.get_figheight() < 7 and len(page.axes[0].get_yticks()) < 15


@pytest.mark.parametrize(("colony", "assumed"), [("assumed_n", True), ("counts", False)])
def test_the_footnote_names_an_assumed_n_only_if_it_was_used(drawn, colony, assumed):
    footnote = drawn([forecast(colony=colony)]).texts[-1].get_text()
    assert ("Simulated" in footnote, "N = 5 is assumed" in footnote) == (True, assumed)


def test_with_no_forecast_the_figure_says_why(drawn):
    assert "no walk" in drawn([]).texts[0].get_text()
