"""A trial's own start, patches timed by arrival, one role, and the observed median."""

import math
from dataclasses import replace
from types import SimpleNamespace

import numpy as np
import pandas as pd
import pytest

import honeywalk as hw
from honeywalk.compare.captures import all_leg_times, compare_strategies
from honeywalk.compare.observed import observed_median
from honeywalk.compare.summaries import l2_summary, wilcoxon_tests
from honeywalk.design.power import Order
from honeywalk.model.likelihood import Likelihood, score_variants
from honeywalk.model.trial import Trial, rho_source_of
from honeywalk.names import roles_of
from honeywalk.study.types import Patch
from honeywalk.tables import Outing, ResultTables, Rho
from honeywalk.tracks.roles import assign_roles
from honeywalk.uncertainty.first_capture import ParameterError, colony_times, time_intervals
from honeywalk.uncertainty.summaries import likelihood_table
from honeywalk.uncertainty.sweeps import sweep_trial
from honeywalk.walk.placed import transition_matrix
from made import small_model

WALKER = hw.Walker(0.4, 0.3, 0.1, 0.2)
MODEL = replace(small_model(rho=0.3), walkers={"scout": WALKER}, roles=("scout",))
ARENA, NEST = MODEL.maze.arena, MODEL.maze.nest
A, B = ARENA.nearest((130, 250)), ARENA.nearest((476, 250))
RHO = Rho(0.3, 3, 10, "estimated", 0.1, 0.6)


def trial_of(*patches, duration_s=200, **fields):
    named = [
        Patch(str(i), [at], time_s, by_arrival=arrival) for i, (at, time_s, arrival) in enumerate(patches)
    ]
    return Trial("e", named, 1, "given", duration_s=duration_s, **fields)


def everything(model, trial):
    ants, rng = [Outing("scout", 2.0)], np.random.default_rng(0)
    order = Order(model, trial, ("scout", "scout"), 100)
    return {
        "legs": all_leg_times(model, trial),
        "likelihood": score_variants(Likelihood(model, trial), ants),
        "colonies": colony_times(model, trial, ants, 0),
        "intervals": time_intervals(model, trial, "scout", ParameterError(None, RHO), rng),
        "sweeps": sweep_trial(model, trial, []),
        "power": [order.first.tolist(), order.wait["nest_to_patch"].tolist()],
    }


def test_a_trials_own_start_acts_as_the_studys_nest():
    trial, start = trial_of((A, 40, False), (B, 90, False)), ARENA.nearest((100, 100))
    own = everything(MODEL, replace(trial, nest=start))
    moved = everything(replace(MODEL, maze=replace(MODEL.maze, nest=start)), trial)
    for name, usual in everything(MODEL, trial).items():
        assert repr(own[name]) == repr(moved[name]) != repr(usual), name


def test_the_studys_rho_plays_no_part_in_arrivals():
    trial = trial_of((A, 40, True), (B, 90, True))
    found = everything(MODEL, trial)
    assert repr(found) == repr(everything(replace(MODEL, rho=1.0), trial))
    assert found["intervals"].interval_from == ""
    assert found["legs"][0].mean_s == pytest.approx(hw.first_passage(ARENA, WALKER, NEST, [A]).mean + 1)
    assert rho_source_of([trial], "assumed") == "arrival"
    assert rho_source_of([trial_of((A, 40, True), (B, 90, False))], "assumed") == "assumed"
    rows = [SimpleNamespace(n_source="given", rho_source=source) for source in ("arrival", "assumed")]
    assert ResultTables({}, {"data": "observed"}).summary_labels(rows)["rho_source"] == "assumed"


def test_an_arrival_is_scored_as_a_first_passage_even_by_the_shortest_way():
    out, on = hw.first_passage(ARENA, WALKER, NEST, [A]), hw.first_passage(ARENA, WALKER, A, [B])
    t1, wait = int(ARENA.hops_from(NEST)[A]), int(ARENA.hops_from(A)[B])
    for time_s, expected in ((t1, out.log_pmf([t1])), (None, out.log_survival([200]))):
        rows = score_variants(Likelihood(MODEL, trial_of((A, time_s, True))))
        assert rows[0].log_likelihood == pytest.approx(expected[0], rel=1e-12)
    (colony,) = colony_times(MODEL, trial_of((A, 30, True)), None, 0)
    assert colony.p_later == pytest.approx(out.survival([30])[0])
    both = score_variants(Likelihood(MODEL, trial_of((A, t1, True), (B, t1 + wait, True))))
    assert both[1].log_likelihood_second == pytest.approx(on.log_pmf([wait])[0])


@pytest.mark.parametrize(("junction", "expected"), [(NEST, 0), (A, -math.inf)])
def test_an_arrival_at_step_zero(junction, expected):
    trial = trial_of((junction, 0, True), (B, 50, True))
    assert everything(MODEL, trial)["likelihood"][0].log_likelihood_first == pytest.approx(expected)


@pytest.mark.parametrize("arrival_first", [True, False])
def test_a_race_between_an_arrival_and_a_listed_patch_matches_plain_stepping(arrival_first):
    rho = np.zeros(ARENA.n_junctions)
    rho[[A, B]] = (1, 0.3) if arrival_first else (0.3, 1)
    matrix, mass = transition_matrix(ARENA, WALKER), ARENA.spread_over([NEST])
    for _ in range(40 if arrival_first else 39):
        mass = matrix @ (mass * (1 - rho.repeat(3)))
    taken = mass.reshape(-1, 3).sum(axis=1) * rho
    found = everything(MODEL, trial_of((A, 40, arrival_first), (B, 90, not arrival_first)))
    assert found["likelihood"][0].log_likelihood_first == pytest.approx(math.log(taken[A]))
    assert found["colonies"][0].p_later == pytest.approx(mass.sum() - taken.sum())


def test_one_role_has_only_scouts():
    assert assign_roles([0, 3], 0).tolist() == ["scout", "scout"]
    assert roles_of({"scout_distance_mm": 0, "walkers": {}}) == ("scout",)
    assert roles_of({"scout_distance_mm": 0, "walkers": {"recruit": {}}}) == ("scout", "recruit")
    trial = trial_of((A, 40, False), (B, 90, False))
    found = everything(MODEL, trial)
    strategies = pd.DataFrame(compare_strategies(trial, {}, MODEL.roles))
    tables = (
        l2_summary(strategies),
        wilcoxon_tests(strategies),
        likelihood_table(pd.DataFrame(found["likelihood"])),
    )
    assert [len(table) for table in tables] == [2, 1, 2]
    assert "recruit" not in repr(found).replace("n_recruits=0", "")


@pytest.mark.parametrize(
    ("captured", "censored", "expected"),
    [
        ([10, 20, 40, 80], [], (30, True)),
        ([10, 20, 40], [15, 50, 60], (40, True)),  # 5/6, then 5/8, then 5/12.
        ([10, 20], [5, 5, 5], (15, True)),
        ([10], [50, 70], (70, False)),
    ],
)
def test_the_observed_median_counts_censored_trials(captured, censored, expected):
    trials = [trial_of((A, time_s, False)) for time_s in captured]
    trials += [trial_of((A, None, False), duration_s=time_s) for time_s in [*censored, None]]
    found = observed_median(trials)
    assert (found.time_s, found.reached, found.n_censored, found.n_unknown) == (*expected, len(censored), 1)
