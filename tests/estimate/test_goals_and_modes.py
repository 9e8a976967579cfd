"""The terms goal, practice and modes, and counts of real moves, against simulated animals."""

from dataclasses import replace

import numpy as np
import pytest

import honeywalk as hw
from honeywalk.model.searches import Model, legs_of
from honeywalk.model.trial import Trial
from honeywalk.study.types import Patch
from honeywalk.walk.real_moves import RealMoves
from made import small_maze
from restless import distances
from seekers import SCOUT, learners, paper_ants, run_to

ARENA = hw.Arena.rectangle(3, 3)
FAR = int(ARENA.hops_from(0).argmax())


@pytest.fixture(scope="module")
def runs():
    return learners(ARENA, 200, [1.3, 2, 4, 4], seed=0)


def test_learners_get_a_goal_and_practice_and_their_number_of_moves(runs):
    walk, rng = hw.fit_walk(runs, ARENA), np.random.default_rng(1)
    assert walk.terms == ["goal", "practice"]
    walk, distance = hw.FittedWalk.from_dict(walk.to_dict()), distances(ARENA, FAR)
    for practice, lean in ((1, 1.3), (4, 4)):
        moves = np.mean([len(run_to(ARENA, distance, 0, lean, rng)) - 1 for _ in range(600)])
        one = hw.first_passage(ARENA, walk.given(goal=FAR, practice=practice), 0, [FAR])
        assert one.mean == pytest.approx(moves, rel=0.2)


def test_moves_after_the_arrival_change_nothing(runs):
    last = runs.index[runs["junction"] == runs["goal"]]
    longer = runs.loc[np.concatenate([runs.index, last - 1, last])]
    plain, padded = (hw.fit_walk(visits, ARENA, terms=["goal"]) for visits in (runs, longer))
    assert padded.to_dict() == plain.to_dict()


@pytest.mark.parametrize("seed", range(2))
def test_tracks_that_end_on_unknown_food_get_no_new_term(seed):
    walk = hw.fit_walk(paper_ants(ARENA, 0, FAR, 12, 500, seed), ARENA, 0)
    assert not {"goal", "modes", "practice"} & {*walk.terms}
    assert walk.given(goal=FAR, practice=3) is walk


def test_rates_of_switching_between_clear_modes_are_recovered():
    kinds, rates = ((0.02, 0.24, 0.24, 0.5), (0.08, 0.04, 0.04, 0.84)), np.array([0.01, 0.005])
    found = hw.switching(paper_ants(ARENA, 0, -1, 10, 1500, 0, 1 / 3, rates, kinds), ARENA, 0)
    # About 50 switches each way are made, so their own rate is a closer truth than the chance behind them.
    kind, later = found.visits["kind"], found.visits.groupby("ant")[["kind", "time_s"]].diff(-1).abs()
    made = (later["kind"].groupby(kind).sum() / later["time_s"].groupby(kind).sum()).to_numpy()
    assert (found.rates["switch_per_s_low"] < made).all()
    assert (made < found.rates["switch_per_s_high"]).all()
    assert (found.rates["switch_per_s_high"] < 4 * found.rates["switch_per_s_low"]).all()
    assert (found.visits["mode"] == found.visits["kind"] + 1).mean() > 0.8


def test_real_moves_match_simulated_ants_with_their_stays_and_bounces_left_out():
    food = int(np.flatnonzero(ARENA.hops_from(0) == 3)[0])
    moves = paper_ants(ARENA, 0, food, 2000, 300, seed=0).groupby("ant").size().to_numpy() - 1
    b, r, l, c = SCOUT
    one, counts = hw.first_passage(ARENA, RealMoves(hw.Walker(r, l, b, c)), 0, [food]), np.arange(15)
    assert one.survival(counts) == pytest.approx((moves[:, None] > counts).mean(axis=0), abs=0.035)


def test_a_capture_takes_no_step_in_a_count_of_moves():
    maze = small_maze()
    food = int(np.flatnonzero(maze.hops_from_nest == 2)[0])
    model, trial = (
        Model(maze, {"scout": hw.UniformWalker()}, 1.0, 1.0),
        Trial("1", [Patch("a", [food], 4)], 1, "given"),
    )
    counted, leg = replace(trial, in_moves=True), legs_of(trial)[0]
    one, exact = (
        model.ffpt("scout", counted, leg),
        hw.first_passage(maze.arena, hw.UniformWalker(), maze.nest, [food]),
    )
    assert (one.mode, one.median, one.mean) == pytest.approx((2, exact.median, exact.mean))
    assert one.pmf([1, 3, 5]) == pytest.approx(0)
    assert model.ffpt("scout", trial, leg).mode == 3
    assert (counted.outcome(0, 1).step, trial.outcome(0, 1).step) == (5, 4)
