import math

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from grouped import captured, censored_study, counted, design, roamed, trial, walked
from honeywalk.clock import SECONDS
from honeywalk.compare.groups import compare_groups
from honeywalk.compare.measures import (
    Measure,
    Targets,
    capture_measure,
    passage_targets,
    turning_measures,
    walk_measures,
)
from honeywalk.compare.observed import common_horizon_s, first_capture_times
from honeywalk.estimate.selection import fit_walk
from honeywalk.stats.survival import pseudo_values
from made import small_maze

MAZE = small_maze(4, 3)
FAR = int(MAZE.hops_from_nest.argmax())


@pytest.mark.parametrize("sizes", [(3, 3, 0), (3, 5, 0), (0, 0, 4), (1, 3, 2), (0, 1, 4)])
def test_false_alarms_stay_near_five_percent_where_colonies_differ(sizes):
    rng, p = np.random.default_rng(sum(sizes)), []
    for _ in range(120):
        members = design(rng, *sizes)
        measures = [*turning_measures(counted(rng, members), members, "scout")]
        measures.append(capture_measure(captured(rng, members), members, SECONDS))
        p.append([row.p for row in compare_groups(measures, members.values())])
    alarms = np.array(p) < 0.05
    assert 0.015 < alarms[:, :-1].mean() < 0.08
    assert alarms[:, -1].mean() <= 0.05


def test_lone_trials_against_repeated_ones_raise_no_more_false_alarms():
    rng, p = np.random.default_rng(0), []
    for _ in range(400):
        members = design(rng, 3, 5, 0, (1, 1), (4, 4))
        p.append(
            compare_groups([capture_measure(captured(rng, members), members, SECONDS)], members.values())[0].p
        )
    assert np.mean(np.array(p) < 0.05) < 0.07


@pytest.mark.parametrize("early", ["", "a"])
def test_few_censored_units_against_many_raise_no_more_false_alarms(early):
    rng, p = np.random.default_rng(0), []
    for _ in range(100):
        measure, _ = censored_study(rng, (3, 20), early=early)
        (row,) = compare_groups([measure], measure.values)
        assert (row.p < 0.05) == (row.low > 0 or row.high < 0)
        p.append(row.p)
    assert np.mean(np.array(p) < 0.05) <= 0.05


@pytest.mark.parametrize(("n", "p", "differs"), [(3, 0.1, False), (5, 2 / 252, True)])
def test_captures_against_censored_trials_have_the_exact_p(n, p, differs):
    trials = [trial(str(i), 100 + i if i < n else None, 900) for i in range(2 * n)]
    members = {str(i): ("ab"[i // n], str(i)) for i in range(2 * n)}
    (row,) = compare_groups([capture_measure(trials, members, SECONDS)], members.values())
    assert (row.p, row.differs, row.high < 0) == (pytest.approx(p), differs, differs)
    assert ("p cannot be under 0.1" in row.note) != differs


def test_the_horizon_stops_where_a_curve_ends_in_a_censored_trial():
    """Most trials could have run for 900 s, but the only one left after 200 s was stopped at 300 s."""
    stopped = [trial("1", 100, 900), trial("2", 200, 900), trial("3", None, 300)]
    assert common_horizon_s([stopped, [trial("4", 800, 900)]]) == 300
    assert common_horizon_s([stopped[:2], [trial("4", 800, 900)]]) == 800


def test_a_true_effect_is_found_and_trials_are_not_counted_as_units():
    rng = np.random.default_rng(0)
    members = design(rng, 2, 3, 2, (3, 3), (3, 3))
    rows = compare_groups(turning_measures(counted(rng, members, 0.8), members, "scout"), members.values())
    assert (rows[0].quantity, rows[0].n_a, rows[0].n_b, rows[0].note) == (
        "r",
        4,
        5,
        "2 paired and given more weight",
    )
    assert rows[0].p_holm == pytest.approx(4 * rows[0].p)
    assert rows[0].p_holm < 0.05
    assert rows[0].low < 0.1 * math.exp(0.8) / (0.9 + 0.1 * math.exp(0.8)) - 0.1 < rows[0].high


def test_what_cannot_be_tested_gets_an_estimate_and_the_reason():
    values = {("a", "colony 1"): 5.0, ("b", "colony 2"): 1.0, ("b", "colony 3"): 1.0}
    values |= {("c", "colony 4"): 1.0, ("c", "colony 5"): 1.0}
    members = [*values, ("c", "colony 6"), ("d", "colony 7")]
    rows = {r.group_a + r.group_b: r for r in compare_groups([Measure("all", "r", values)], members)}
    assert all(math.isnan(value) for row in rows.values() for value in (row.low, row.p, row.p_holm))
    assert (rows["ab"].difference, rows["ab"].n_a, rows["bc"].difference) == (4, 1, 0)
    assert "'a' has only one unit (colony 1)" in rows["ab"].note
    assert rows["bc"].note == "no test: the units do not vary; 1 left out for too little data"
    assert rows["bd"].note == "no test: 'd' has too little data"


def test_pseudo_values_average_to_the_area_under_the_kaplan_meier_curve():
    outcomes = [(100, 900), (None, 150), (300, 900), (300, 900), (None, 300), (700, 900), (None, 900)]
    trials = [trial(str(i), *own) for i, own in enumerate(outcomes)]
    curve = stats.ecdf(stats.CensoredData([100, 300, 300, 700], right=[150, 300, 900])).sf
    assert common_horizon_s([trials]) == 900
    assert pseudo_values(*first_capture_times(trials), 900).mean() == pytest.approx(
        curve.evaluate(np.arange(900) + 0.5).sum()
    )


def test_longer_trials_in_one_group_make_no_difference_and_unscored_ones_are_counted():
    trials, members = [trial("lost", None, None)], {"lost": ("a", "lost")}
    for group, duration_s in (("a", 600), ("b", 3000)):
        for time_s in (100, 400, 2000):
            trials.append(trial(name := f"{group}{time_s}", time_s, duration_s))
            members[name] = (group, name)
    (row,) = compare_groups([capture_measure(trials, members, SECONDS)], members.values())
    assert (row.difference, row.n_a, row.n_b) == (pytest.approx(0, abs=1e-9), 3, 3)
    assert "horizon of 600 s, with 2 of 6 trials censored" in row.note
    assert "1 of 7 trials with no capture and no duration" in row.note


def measured(visits, members):
    pooled = fit_walk(visits, MAZE.arena, MAZE.nest, 0.1, ["home"])
    return list(walk_measures(visits, members, "scout", pooled, Targets([[FAR]], "far")))


def one_animal(n_visits=20000, **terms):
    visits = walked(MAZE.arena, MAZE.nest, np.random.default_rng(0), n_visits, **terms)
    measures = measured(visits.assign(experiment="1", role="scout"), {"1": ("a", "1")})
    return visits, {own.quantity: own.values["a", "1"] for own in measures}


def test_each_number_recovers_its_term_and_ignores_the_others():
    _, values = one_animal(right=1.2, home=0.4, wait_s=5, spread=0.6)
    assert math.exp(values["log_mean_wait"]) == pytest.approx(5.05, rel=0.02)
    assert values["wait_spread"] == pytest.approx(0.6, abs=0.02)
    assert values["home_pull"] == pytest.approx(0.4, abs=0.06)
    assert abs(values["alternation"]) < 0.03
    assert abs(values["place_preference"]) < 0.002
    assert one_animal(alternate=1)[1]["alternation"] == pytest.approx(1 / (1 + math.exp(-1)) - 0.5, abs=0.025)


def test_place_preference_is_not_inflated_by_few_visits():
    rng, members = np.random.default_rng(1), {str(i): ("a", str(i)) for i in range(40)}
    visits = walked(MAZE.arena, MAZE.nest, rng, 6000).assign(role="scout")
    visits["ant"] = visits.index // 150
    values = {
        m.quantity: m.values for m in measured(visits.assign(experiment=visits["ant"].astype(str)), members)
    }
    assert abs(np.mean(list(values["place_preference"].values()))) < 0.02


def test_each_units_predicted_passage_is_that_of_its_own_simulated_animal():

    rng, tables, seen_s = np.random.default_rng(2), [], {}
    for name, terms in {"1": {"home": 0.2, "wait_s": 6}, "2": {"home": -0.3, "wait_s": 2}}.items():
        own = walked(MAZE.arena, MAZE.nest, rng, 60000, **terms)
        starts_s, ends_s = (own["time_s"][own["junction"] == j].to_numpy() for j in (MAZE.nest, FAR))
        starts_s = starts_s[starts_s < ends_s[-1]]
        seen_s[name, name] = np.mean(ends_s[ends_s.searchsorted(starts_s)] - starts_s)
        tables.append(own.assign(ant=name, experiment=name, role="scout"))
    passage = measured(pd.concat(tables), {name: (name, name) for name in "12"})[-1]
    assert {key: math.exp(value) for key, value in passage.values.items()} == pytest.approx(seen_s, rel=0.2)


@pytest.mark.parametrize(
    ("more", "quantity"), [({"place": 0.8}, "place_preference"), ({"home": 0.8}, "log_passage_time")]
)
def test_a_difference_in_a_term_is_found(more, quantity):
    rng = np.random.default_rng(3)
    members = design(rng, 5, 5, 0, (1, 1), (1, 1))
    rows = compare_groups(
        measured(roamed(MAZE, rng, members, (1500, 1500), **more), members), members.values()
    )
    found = {row.quantity: row for row in rows}
    assert found[quantity].low > 0
    assert found["log_mean_wait"].p_holm > 0.05


def test_the_targets_are_the_food_or_else_far_junctions():
    everywhere, hops = np.arange(MAZE.arena.n_junctions), MAZE.hops_from_nest
    assert passage_targets(MAZE, [trial("1", 5, 9), trial("2", 6, 9)], everywhere) == Targets(
        [[1]], "the food"
    )
    far = np.ravel(passage_targets(MAZE, [], everywhere).junctions)
    assert len(set(far)) == 4
    assert hops[far].min() >= np.median(hops)
