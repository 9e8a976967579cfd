"""One record of who is out gives N and the first capture's chances. Both are checked by plain means."""

import math
from itertools import product

import numpy as np
import pytest

import honeywalk as hw
from honeywalk.model.colony import ListedColony, Searcher
from honeywalk.model.observation import observed_trial, outings_of
from honeywalk.model.trial import Trial
from honeywalk.results import read_table, write_dataclasses, write_table
from honeywalk.study.settings import project_settings
from honeywalk.study.types import Experiment, Patch
from honeywalk.tables import ColonyTimes, ResultTables
from honeywalk.uncertainty.first_capture import colony_times
from made import filmed, geometric_walks, processed, small_model

MODEL = small_model(0.6, scout=hw.Walker(0.4, 0.3, 0.1, 0.2), recruit=hw.Walker(0.2, 0.2, 0.1, 0.5))
ARENA, NEST = MODEL.maze.arena, MODEL.maze.nest
HOPS = ARENA.hops_from(NEST)
NEAR, FAR = (int(np.flatnonzero(hops == HOPS)[0]) for hops in (2, 3))


def test_ids_that_last_through_a_stay_in_the_nest_are_not_out(tmp_path):
    """Five ids are seen at the nest. Four are next seen there 43 minutes later, after the first capture."""
    capture_s, back_s, model = 2500, 10 + 43 * 60, small_model()
    walks = np.full((5, back_s + 10), NEST)
    walks[0] = geometric_walks(ARENA, [0.1, 0.1, 0.04, 0.76], 1, back_s + 9, np.random.default_rng(0), NEST)
    table = filmed(ARENA, walks).query("ant == 0 or time_s < 10 or time_s >= @back_s")
    write_table(tmp_path / "ants.csv", processed(table, model.maze, scout_distance_mm=60).outings)
    tables = ResultTables({"ants": str(tmp_path / "ants.csv")}, project_settings())
    food = int(HOPS.argmax())
    experiment = Experiment("e", patches=[Patch("a", [food], capture_s)])

    trial = observed_trial(experiment, tables)
    rows = colony_times(model, trial, outings_of(experiment, tables), seed=0)
    write_dataclasses(tmp_path / "colonies.csv", ColonyTimes, rows)
    colonies = read_table(tmp_path / "colonies.csv").set_index("colony")
    assert (trial.n_ants, trial.n_source) == (1, "estimated")
    assert colonies.loc["observed_mix", ["n_scouts", "n_recruits"]].tolist() == [1, 0]
    alone = hw.capture(ARENA, model.walkers["scout"], NEST, [food], model.rho).survival(capture_s)
    assert 0.05 < alone < 0.95
    # The other four were never out for long enough to reach the food.
    for colony in ("all_scouts", "observed_mix", "departures"):
        assert colonies.loc[colony, "p_later"] == pytest.approx(alone), colony


def stepped(ant, last_step):
    """By (step, outcome): the ant takes NEAR, takes FAR, or has nothing yet, given nothing by step 0."""
    matrix, mass = hw.transition_matrix(ARENA, MODEL.walkers[ant.role]), ARENA.spread_over([NEST])
    on_food = np.array([np.arange(ARENA.n_states) // 3 == food for food in (NEAR, FAR)])
    chances = {}
    for step in range(min(ant.first, 0), last_step + 1):
        taken = np.zeros_like(on_food, float)
        if ant.first < step <= ant.last:
            taken = MODEL.rho * mass * on_food
            mass = matrix @ (mass - taken.sum(axis=0))
        chances[step] = (*taken.sum(axis=1), mass.sum())
    return np.array([chances[step] for step in range(last_step + 1)]) / chances[0][2]


@pytest.mark.parametrize(
    "searchers",
    [
        {Searcher("scout"): 2, Searcher("recruit", 7): 1},
        {Searcher("scout", -12): 2, Searcher("recruit", -1): 1},
        {Searcher("scout", 0, 9): 2, Searcher("recruit", 14, 25): 1},
        {Searcher("scout", -9, 15): 1, Searcher("scout", -20, -3): 1, Searcher("recruit", 5): 2},
        {Searcher("scout", 50): 1},
    ],
    ids=["late", "early", "stopping", "all three", "too late"],
)
def test_a_listed_colony_matches_stepping_each_ant(searchers):
    steps, colony = np.arange(1, 31), ListedColony(searchers)
    search = MODEL.first_search(Trial("e", [Patch("near", [NEAR]), Patch("far", [FAR])], 1, "given"))
    ants = [stepped(ant, steps[-1])[steps] for ant, n in searchers.items() for _ in range(n)]
    wins = np.zeros((2, len(steps)))
    for outcomes in product(range(3), repeat=len(ants)):
        chance = math.prod(ant[:, outcome] for ant, outcome in zip(ants, outcomes, strict=True))
        for patch in (taken := {0, 1} & set(outcomes)):
            wins[patch] += chance / len(taken)
    survival = math.prod(ant[:, 2] for ant in ants)
    np.testing.assert_allclose(np.exp(colony.log_survival(search, steps)), survival, rtol=1e-9)
    np.testing.assert_allclose(np.exp(colony.log_wins(search, steps)), wins, rtol=1e-9)
    # One step at a time, the ants that are not out just then take another way through the code.
    singly = np.hstack([colony.log_wins(search, [step]) for step in steps])
    np.testing.assert_allclose(np.exp(singly), wins, rtol=1e-9)
