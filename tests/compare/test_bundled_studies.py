"""The reference values come from plain step-by-step iteration, independent of this library."""

from functools import cache

import pandas as pd
import pytest

from honeywalk.compare.captures import all_leg_times, compare_strategies
from honeywalk.compare.summaries import l2_summary, wilcoxon_tests
from honeywalk.model.observation import observe
from honeywalk.model.searches import Model
from honeywalk.study.load import load_study
from honeywalk.uncertainty.summaries import mode_or_mean
from honeywalk.uncertainty.sweeps import sweep_trial
from honeywalk.walk.walker import Walker
from made import ROOT


@cache
def solved(name):
    study = load_study(ROOT / "data" / name)
    patches = [patch for experiment in study.experiments for patch in experiment.patches]
    rho = study.settings["rho"] or sum(p.n_collected for p in patches) / sum(
        p.n_interactions for p in patches
    )
    model = Model(
        study.maze, {role: Walker(**given) for role, given in study.settings["walkers"].items()}, rho, 1
    )
    legs, strategies, sweeps = [], [], []
    for experiment in study.experiments:
        trial = observe(experiment, None, 1, study.settings["assumed_ants"])
        own = all_leg_times(model, trial)
        legs += [vars(leg) | {"experiment": trial.name} for leg in own if leg.leg == "nest_to_first"]
        strategies += compare_strategies(trial, {(leg.role, leg.leg): leg.mode_s for leg in own})
        sweeps += sweep_trial(model, trial, [])
    return (
        pd.DataFrame(legs).set_index(["experiment", "role"]),
        pd.DataFrame(strategies),
        pd.DataFrame(sweeps),
    )


pytestmark = pytest.mark.xdist_group("bundled")


@pytest.mark.parametrize(
    ("name", "experiment", "scouts", "recruits"),
    [
        ("paper", "1", (194, 536, 845.573), (282, 738, 1159.743)),
        ("paper", "4", (1082, 1987, 2475.720), (1536, 2816, 3524.454)),
        ("maze", "1", (184, 366, 537.654), (268, 522, 762.792)),
        ("maze", "7", (55, 96, 150.088), (77, 134, 204.081)),
    ],
)
def test_first_captures(name, experiment, scouts, recruits):
    for role, expected in (("scout", scouts), ("recruit", recruits)):
        found = solved(name)[0].loc[(experiment, role), ["mode_s", "median_s", "mean_s"]]
        assert found.tolist() == pytest.approx(expected, abs=5e-4)


@pytest.mark.parametrize(
    ("name", "expected"),
    [("paper", [194, 815, 1035.42, 194, 208, 1449.47]), ("maze", [184, 992, 963.62, 184, 208, 1455.57])],
)
def test_both_strategies_in_experiment_1(name, expected):
    rows = solved(name)[1].query("experiment == '1' and first_role == 'scout' and second_role == 'recruit'")
    assert rows[["t1_model_s", "t2_model_s", "l2_s"]].to_numpy().ravel() == pytest.approx(expected, abs=5e-3)


def test_the_papers_conclusions():
    legs, strategies, _ = solved("paper")
    assert (legs["mode_s"].xs("scout", level=1) < legs["mode_s"].xs("recruit", level=1)).all()
    best = l2_summary(strategies).nsmallest(2, "median_s")
    assert best[["strategy", "first_role"]].to_numpy().tolist() == [["nest_to_patch", "scout"]] * 2
    assert best["median_s"].round().tolist() == [1002, 1035]
    tests = wilcoxon_tests(strategies)
    assert (len(tests), round(tests["p"].min(), 3)) == (28, 0.098)


@pytest.mark.parametrize(("name", "n_ants", "nearer"), [("paper", 5, 7), ("maze", 5, 15), ("maze", 2, 7)])
def test_how_often_the_mean_is_nearer_than_the_mode(name, n_ants, nearer):
    row = mode_or_mean(solved(name)[2]).set_index(["sweep", "value"]).loc[("n_ants", n_ants)]
    assert (row["n_mean_nearer"], row["n"]) == (nearer, 18)


def test_a_capture_before_time_zero_leaves_its_experiment_out():
    cases = mode_or_mean(solved("maze")[2]).query("sweep == 'time_zero_s'").set_index("value")["n"]
    assert cases[[420, 480]].tolist() == [18, 16]  # Experiment 7's first capture is at 441 s.
