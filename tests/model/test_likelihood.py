import math
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from scipy.stats import binomtest, kstest

import honeywalk as hw
from honeywalk.model.colony import ListedColony
from honeywalk.model.likelihood import Likelihood, score_variants
from honeywalk.model.observation import observe
from honeywalk.names import STRATEGIES
from honeywalk.simulate.trials import Foraging
from honeywalk.study.settings import project_settings
from honeywalk.study.types import Experiment, Patch
from honeywalk.tables import Outing
from honeywalk.uncertainty.calibration import calibration
from honeywalk.uncertainty.first_capture import colony_times
from honeywalk.uncertainty.summaries import likelihood_summary
from made import small_model

MODEL = small_model()
SETTINGS = project_settings()["simulation"]
PATCHES = [
    Patch(name, MODEL.maze.arena.hexagon_at(xy).tolist())
    for name, xy in (("a", (130, 250)), ("b", (476, 250)))
]


def trial_of(captures, duration_s=None, patches=PATCHES, name="e"):
    patches = [replace(patch, capture_s=captures.get(patch.name)) for patch in patches]
    return observe(Experiment(name, n_ants=3, duration_s=duration_s, patches=patches), None, 1, 5)


def simulated(rng, duration_s, patches=PATCHES, name="e", **truth):
    """A trial by ants that walk one by one, with no transition matrix."""
    truth = {"n_searchers": 3, "mean_departure_s": 0, "outings_per_hour": 0} | truth
    foraging = Foraging(MODEL.maze, SETTINGS | truth, duration_s, 1, rng)
    foraging.run(patches)
    captures = {contact.patch: contact.step for contact in reversed(foraging.contacts) if contact.collected}
    return trial_of(captures, duration_s, patches, name), foraging


def scored(trial):
    return score_variants(Likelihood(MODEL, trial))


OVERLAPPING = [PATCHES[0], Patch("b", MODEL.maze.arena.hexagon_at((216, 250)).tolist())]


@pytest.mark.parametrize("patches", [PATCHES, OVERLAPPING])
@pytest.mark.parametrize("strategy", STRATEGIES)
def test_the_chances_of_all_outcomes_sum_to_one(strategy, patches):
    end, total = 40, 0.0
    for order in (patches, patches[::-1]):
        likelihood = Likelihood(MODEL, trial_of({}, patches=order))
        second = np.exp(
            [
                [likelihood.of_second(strategy, "scout", "recruit", wait, cut) for wait in range(end + 1)]
                for cut in (False, True)
            ]
        )
        for t1 in range(end + 1):
            total += math.exp(likelihood.of_first("scout", t1, False)) * (
                second[0, : end - t1 + 1].sum() + second[1, end - t1]
            )
    assert total + math.exp(likelihood.of_first("scout", end, True)) == pytest.approx(1, abs=1e-9)
    assert total > 0.01


@pytest.mark.parametrize("strategy", STRATEGIES)
def test_a_cell_of_the_likelihood_matches_simulated_ants(strategy):
    rng, n = np.random.default_rng(1), 1500
    trials = [simulated(rng, 400, strategy=strategy, second_role="recruit")[0] for _ in range(n)]
    hits = sum(
        t.patches[0].name == "a" and t.observed_s(0) <= 100 and t.observed_s(1) - t.observed_s(0) <= 300
        for t in trials
    )
    likelihood = Likelihood(MODEL, trial_of({}))
    first = sum(math.exp(likelihood.of_first("scout", t, False)) for t in range(101))
    second = 1 - math.exp(likelihood.of_second(strategy, "scout", "recruit", 300, True))
    assert binomtest(hits, n, first * second).pvalue > 0.01


@pytest.mark.parametrize("strategy", STRATEGIES)
def test_the_true_strategy_ranks_first(strategy):
    rng = np.random.default_rng(2)
    trials = [simulated(rng, 300, name=str(i), strategy=strategy)[0] for i in range(25)]
    scores = pd.DataFrame([row for trial in trials for row in scored(trial)])
    assert set(scores["scored"]) >= {"both captures", "first capture and no second"}
    assert likelihood_summary(scores).query("rank == 1")["strategy"].tolist() == [strategy]


def test_an_impossible_observation_is_reported_as_such():
    # Twelve steps lead from one patch to the other, but not home and out again.
    scores = pd.DataFrame(
        scored(trial_of({"a": 50, "b": 62})) + scored(trial_of({"a": 50, "b": 400}, name="f"))
    )
    assert scores["log_likelihood"].notna().all()
    assert scores["note"].str.startswith("impossible").tolist() == [True] * 4 + [False] * 12
    summary = likelihood_summary(scores).set_index("strategy")
    assert summary.loc["nest_to_patch", "log_likelihood"].tolist() == [-math.inf] * 4
    assert summary.loc["nest_to_patch", "rank"].min() == 5
    assert summary["n_shared"].tolist() == [1] * 8


def test_no_capture_is_censored_only_where_the_duration_is_known():
    censored, unknown = (scored(trial_of({}, duration_s))[0] for duration_s in (300, None))
    assert censored.scored == "no capture"
    assert -10 < censored.log_likelihood < 0
    assert math.isnan(unknown.log_likelihood)
    assert "no duration_s" in unknown.note
    assert likelihood_summary(pd.DataFrame(scored(trial_of({}))))["rank"].isna().all()


def test_p_later_is_uniform_on_the_models_own_data():
    rng = np.random.default_rng(3)
    trials = [simulated(rng, 100, name=str(i))[0] for i in range(250)]
    rows = [row for trial in trials for row in colony_times(MODEL, trial, None, 3)]
    assert sum(math.isnan(row.p_later) for row in rows) > 20, "some trials should be censored"
    tests = {row.colony: row.p for row in calibration(rows)}
    assert tests["all_scouts"] > 0.01 > tests["all_recruits"]


def test_known_departures_calibrate_where_a_fixed_colony_does_not():
    rng, rows = np.random.default_rng(4), []
    for i in range(120):
        trial, foraging = simulated(rng, 2000, name=str(i), mean_departure_s=150)
        first = [walk for walk in foraging.walks if walk.first_step < trial.observed_s(0)]
        rows += colony_times(MODEL, trial, [Outing(walk.role, walk.first_step) for walk in first], 4)
    chances = pd.DataFrame(rows).groupby("colony")["p_uniform"]
    assert kstest(chances.get_group("departures"), "uniform").pvalue > 0.01
    assert kstest(chances.get_group("all_scouts"), "uniform").pvalue < 1e-4


def test_an_ant_that_went_home_stops_searching():
    trial = trial_of({"a": 500})
    rows = colony_times(MODEL, trial, [Outing("scout", 0, 99), Outing("recruit", 200, 600)], 0)
    mix, departures = rows[2:]
    one = {
        role: colony_times(MODEL, replace(trial_of({"a": t}), n_ants=1), None, 0)[i].p_later
        for i, (role, t) in enumerate((("scout", 100), ("recruit", 300)))
    }
    assert (mix.n_scouts, mix.n_recruits) == (0, 1)
    assert departures.p_later == pytest.approx(one["scout"] * one["recruit"])


def test_of_tied_captures_the_first_is_scored():
    with pytest.warns(hw.HoneywalkWarning, match="both captured at 300 s"):
        tied = scored(trial_of({"a": 300, "b": 300}))
    alone = scored(trial_of({"a": 300}))
    assert [row.log_likelihood for row in tied] == [row.log_likelihood for row in alone]
    assert tied[0].scored == "first of two tied captures"


def test_without_a_capture_or_an_end_there_is_no_observed_mix():
    outings = [Outing("scout", 100 * i, 100 * i + 50) for i in range(9)]
    mix = colony_times(MODEL, trial_of({}), outings, 0)[2]
    assert (mix.n_scouts, math.isnan(mix.mode_s)) == (0, True)


def test_a_resized_colony_scores_as_a_new_one():
    trial = trial_of({"a": 50, "b": 400})
    likelihood = Likelihood(MODEL, trial)
    own, resized, new = (
        [row.log_likelihood for row in rows]
        for rows in (
            score_variants(likelihood),
            score_variants(likelihood.resized(7)),
            scored(replace(trial, n_ants=7)),
        )
    )
    assert own != resized == new


def test_ants_that_all_leave_at_once_score_as_a_fixed_colony():
    for row in score_variants(Likelihood(MODEL, trial_of({"a": 50, "b": 400})), [Outing("recruit", 0)] * 3):
        assert row.log_likelihood_departures == pytest.approx(row.log_likelihood, abs=1e-9)


def test_the_outcomes_of_ants_that_come_and_go_sum_to_one():
    ants = [
        Outing("scout", -40, 30),
        Outing("scout", -60, -10),
        Outing("recruit", 10),
        Outing("scout", 20, 55),
    ]
    colony, total = ListedColony.of_outings(ants, trial_of({}), 1, "scout"), 0.0
    for order in (PATCHES, PATCHES[::-1]):
        search = MODEL.first_search(trial_of({}, patches=order))
        total += sum(math.exp(colony.log_likelihood(search, [step], False)[0]) for step in range(1, 81))
    assert total > 0.3
    assert total + math.exp(colony.log_likelihood(search, [80], True)[0]) == pytest.approx(1, abs=1e-9)
