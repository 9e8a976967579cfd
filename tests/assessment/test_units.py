"""The colony is the unit of every verdict about captures. All data are simulated or made up."""

import json
import math
from dataclasses import replace

import numpy as np
import pytest
from scipy import stats

from clustered import exposures, size_profile, units_for
from honeywalk.assessment.captures import judge_nearer, judge_timing
from honeywalk.model.observation import observe
from honeywalk.model.trial import Trial
from honeywalk.stats.calibration import calibration_p, calibration_test
from honeywalk.stats.leads import margin_of
from honeywalk.study.types import Experiment, Patch
from honeywalk.tables import ColonyTimes, FirstCapture
from honeywalk.uncertainty.calibration import calibration
from honeywalk.uncertainty.colony_size import size_rows
from tabled import row_of

THREE = units_for([12] * 3)


def trials_of(units):
    return [Trial(str(number), [], 1, "given", unit=unit) for number, unit in enumerate(units)]


def test_a_trial_knows_its_unit(tmp_path):
    experiment = Experiment("e", patches=[Patch("a", [1])], colony="A")
    assert observe(experiment, None, 1, 5).unit == "colony A"
    (tmp_path / "t.json").write_text(json.dumps({"name": "e", "patches": [], "n_ants": 1, "n_source": ""}))
    assert Trial.read(tmp_path / "t.json").unit == "experiment e"
    assert replace(Trial.read(tmp_path / "t.json"), name="f").unit == "experiment f"


@pytest.mark.parametrize("units", [None, units_for([1] * 9), units_for([9])])
def test_the_calibration_is_plain_unless_several_colonies_repeat(units):
    chances = np.linspace(0.01, 0.5, 9)
    assert calibration_test(chances, units) == pytest.approx(tuple(stats.kstest(chances, "uniform")))


def test_colonies_that_differ_do_not_reject_a_true_model_but_a_gross_error_shows():
    exposure = exposures([12] * 3, 0.5, np.random.default_rng(0), 400)
    assert np.mean(calibration_p(np.exp(-exposure)) < 0.05) > 0.15
    assert np.mean(calibration_p(np.exp(-exposure), THREE) < 0.05) < 0.05
    assert np.mean(calibration_p(np.exp(-30 * exposure[:, :50]), THREE) < 0.05) > 0.9


def test_colonies_that_differ_do_not_exclude_the_true_size():
    fits = [
        size_profile(study / 5, THREE) for study in exposures([12] * 3, 0.7, np.random.default_rng(0), 60).T
    ]
    assert sum(size_rows("", fit)[4].plausible == "no" for fit in fits) <= 4
    assert sum(fit.peak().low > 5 or fit.peak().high < 5 for fit in fits) <= 6


def test_a_lead_is_left_out_and_tested_by_unit():
    logs, units = np.random.default_rng(0).normal(size=(4, 12)), np.array(list("abc") * 4)
    logs[2] += 2
    lead = margin_of(logs, list(units))
    rest = {unit: logs[:, units != unit].sum(axis=1) for unit in "abc"}
    leads = {unit: totals[2] - np.delete(totals, 2).max() for unit, totals in rest.items()}
    assert (lead.best, lead.without) == (2, min(leads, key=leads.get))
    assert lead.least == pytest.approx(min(leads.values()))
    gains = logs[2] - logs[logs.sum(axis=1).argsort()[-2]]
    means = [gains[units == unit].mean() for unit in "abc"]
    assert lead.p == pytest.approx(stats.ttest_1samp(means, 0, alternative="greater").pvalue)
    assert math.isnan(margin_of(logs, units_for([1] * 12)).p)


@pytest.mark.parametrize(
    ("sizes", "verdict"), [([1] * 120, "supported"), ([120], "supported"), ([40] * 3, "not settled")]
)
def test_many_trials_of_few_colonies_confirm_nothing(sizes, verdict):
    trials = trials_of(units_for(sizes))
    chances = np.random.default_rng(0).permutation(np.linspace(0, 1, 120))
    rows = [
        ColonyTimes(t.name, "all_scouts", 1, 0, p_uniform=p) for t, p in zip(trials, chances, strict=True)
    ]
    assert judge_timing("first_capture", calibration(rows, trials)[0]).verdict == verdict


@pytest.mark.parametrize(("sizes", "n_votes"), [([12] * 3, 3), ([6] * 6, 6), ([36], 36)])
def test_each_colony_has_one_vote_for_the_mean_or_the_mode(sizes, n_votes):
    row = row_of(FirstCapture, race_mode_s=10, race_mean_s=50, observed_s=60)
    trials = trials_of(units_for(sizes))
    claim = judge_nearer([replace(row, experiment=trial.name) for trial in trials], trials)
    assert (claim.n_mean, claim.p) == (36, pytest.approx(stats.binomtest(n_votes, n_votes).pvalue))
