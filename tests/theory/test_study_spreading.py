import pytest
from matplotlib.figure import Figure
from matplotlib.text import Text

from honeywalk.plots.theory.spreading import draw_study_spreading
from honeywalk.theory.tables.spreading import study_spreading
from passage.plain import SCOUT

NO_RECRUITS = {"role": "recruit", "source": "estimated"} | dict.fromkeys("rlbc")
SCOUTS = {"role": "scout", "source": "estimated"} | vars(SCOUT)


def test_a_study_has_its_own_step_and_corridor():
    rows = study_spreading([SCOUTS, NO_RECRUITS], corridor_mm=20, time_step_s=0.1)
    at_ten = {row["walker"]: row for row in rows if row["time"] == 10}
    assert list(at_ten) == ["scout", "scout_diffusive", "scout_directed"]
    assert (at_ten["scout"]["time_s"], round(at_ten["scout"]["msd"], 7)) == (1, 1.5969802)
    assert at_ten["scout_diffusive"]["msd_mm2"] == pytest.approx(10 * (1 - SCOUT.c) * 20**2)


@pytest.mark.parametrize(
    ("turning", "simulated", "said"),
    [([SCOUTS, NO_RECRUITS], True, "recruits have no curves"), ([NO_RECRUITS], False, "no walker to spread")],
)
def test_the_figure_says_what_is_missing_or_simulated(turning, simulated, said, monkeypatch):
    texts = []
    monkeypatch.setattr(Figure, "savefig", lambda page, *_, **__: texts.extend(page.findobj(Text)))
    draw_study_spreading(["unused.png"], study_spreading(turning, 50, 2), 2, simulated)
    words = " ".join(" ".join(text.get_text() for text in texts).split())
    assert said in words
    assert ("Simulated data." in words) == simulated
