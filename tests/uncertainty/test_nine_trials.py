"""The nine real first captures, against their assumed colony size."""

import numpy as np
import pytest

from honeywalk.model.observation import observe
from honeywalk.model.searches import Model
from honeywalk.pipeline.plan import plan_project
from honeywalk.pipeline.products import Products
from honeywalk.study.load import load_study
from honeywalk.uncertainty.colony_size import fit_size
from honeywalk.walk.walker import PUBLISHED
from made import ROOT, write_study

pytestmark = pytest.mark.xdist_group("nine trials")


@pytest.fixture(scope="module")
def fit():
    study = load_study(ROOT / "data" / "maze")
    trials = [observe(experiment, None, 1, 5) for experiment in study.experiments]
    return fit_size(Model(study.maze, PUBLISHED, 108 / 131, 1), "scout", trials, study.settings["seed"])


def test_five_scouts_are_rejected(fit):
    rows = [fit.sizes[n_ants - 1] for n_ants in (1, 2, 3, 5)]
    assert [row.log_likelihood for row in rows] == pytest.approx([-80.7, -83.1, -88.1, -100.7], abs=0.05)
    assert [row.calibration_p for row in rows] == pytest.approx([0.69, 0.135, 0.014, 0.00011], rel=0.03)
    assert [row.n_ants for row in fit.sizes if row.plausible == "yes"] == [1, 2]


def test_late_ants_and_homing_are_about_as_likely_as_one_ant(fit):
    for name, value, score in (("late_ants", 600, -80.6), ("homing", 0.2, -82.9)):
        curve = np.array([(p.value, p.log_likelihood) for p in fit.points if p.explanation == name])
        assert np.interp(value, *curve.T) == pytest.approx(score, abs=0.06)
    few, late, homing = fit.explanations
    assert late.low < 600 < late.high
    assert homing.low < 0.2 < homing.high
    # SciPy's test of an exponential sample with a fitted mean gives 0.008 for the late ants.
    assert late.calibration_p < 0.02 < 0.1 < homing.calibration_p < few.calibration_p


@pytest.mark.parametrize(("n_ants", "drawn"), [("", True), ("3", False)])
def test_the_figure_is_drawn_only_for_an_assumed_size(tmp_path, monkeypatch, n_ants, drawn):
    tables = {
        "experiments": f"experiment,n_ants\n1,{n_ants}\n",
        "patches": "experiment,patch,x,y\n1,a,130,250\n",
    }
    write_study(tmp_path / "data" / "lab", **tables)
    monkeypatch.chdir(tmp_path)
    products = Products("results/lab", plan_project({}, tmp_path / "cache")["studies"]["lab"])
    assert "results/lab/n_fit.csv" in products.by_default()
    assert ("colony_size" in products.figures("png")) == drawn
