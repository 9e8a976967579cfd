"""The simulator of whole colonies, against the solver and closed forms."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

import honeywalk as hw
from honeywalk.cli.inspection import inspect
from honeywalk.study.load import load_study
from model import ant_by_ant as sim

ARENA = hw.Arena.rectangle(3, 2)
NEST = ARENA.nearest((130, 0))
PATCHES = [ARENA.hexagons[0], [ARENA.nearest((260, 150))]]
# Quick and lopsided, so that one step or a swap of right and left shows.
CHANCES = {"scout": (0.6, 0.15, 0.1, 0.15), "recruit": (0.1, 0.3, 0.2, 0.4)}
SETUP = sim.Setup(ARENA.neighbours, ARENA.xy, NEST, [PATCHES], 0.6, CHANCES)
STEPS = np.arange(41)


def run(departures, after=sim.KEEP_SEARCHING, setup=SETUP, **options):
    options = {"n_trials": 3000, "n_steps": 80, "rng": np.random.default_rng(1)} | options
    return sim.simulate(setup, departures, after, **options)


def leg(start, targets, n_ants, role="scout", rho=0.6):
    return hw.first_of([(hw.capture(ARENA, hw.Walker(*CHANCES[role]), start, targets, rho), n_ants)])


def assert_drawn_from(steps, pmf):
    """By Kolmogorov and Smirnov's distance, at a level of 0.001."""
    seen = np.bincount(steps[steps != sim.NEVER], minlength=len(pmf))[: len(pmf)] / len(steps)
    assert abs(np.cumsum(seen - pmf)).max() < 1.95 / np.sqrt(len(steps))


def test_first_captures_of_listed_ants():
    trials = run(sim.Departures(n_ants=2, steps=[3]), until="first")
    one = hw.race(ARENA, hw.Walker(*CHANCES["scout"]), NEST, PATCHES, 0.6)
    exact = hw.splitting([(one, 2), (one.delayed(3), 1)], share_ties=True).pmf(STEPS)
    for patch, pmf in enumerate(exact):
        assert_drawn_from(np.where(trials.first_patch == patch, trials.first_step, sim.NEVER), pmf)


def test_a_stream_that_goes_home_and_recruits():
    """In one corridor an ant is out for a geometric time at each end, and food on the nest dates the rise."""
    corridor = sim.Setup(np.array([[1, -1, -1], [0, -1, -1]]), np.eye(2), 0, [[]], 1, {"scout": [0.25] * 4})
    departures = sim.Departures(rate=[0, 0.4, 0.1], factor=np.tile([1, 3], 1500), return_home=0.5)
    moves = np.array([[0.75, 0.25 * 0.5], [0.25, 0.75]])
    survival = [np.linalg.matrix_power(moves, t)[:, 0].sum() for t in range(80)]
    expected = np.convolve([0, 0.4] + [0.1] * 78, survival)[:80]
    out = run(departures, setup=corridor).n_out()
    assert out[::2].mean(axis=0) == pytest.approx(expected, rel=0.12)
    assert out[1::2].mean(axis=0) == pytest.approx(3 * expected, rel=0.12)

    fed = run(
        sim.Departures(steps=[4]), sim.recruitment([2, 0.5]), replace(corridor, layouts=[[[0]]]), n_steps=8
    )
    assert fed.n_out().mean(axis=0) == pytest.approx([0, 0, 0, 0, 1, 2, 0.5, 0.5], rel=0.1)


def last_leg(start, n_ants, role="scout"):
    return leg(start, PATCHES[1], n_ants, role).pmf(STEPS)


@pytest.mark.parametrize(
    ("strategy", "legs"),
    [
        (sim.PATCH_TO_PATCH, lambda: [last_leg(PATCHES[0], 4)]),
        (sim.RESTART_FROM_NEST, lambda: [last_leg(NEST, 4)]),
        (sim.FINDER_ALONE.paused(7), lambda: [STEPS == 7, last_leg(PATCHES[0], 1)]),
        (
            replace(sim.some_go_on(2), others="ignore_food").paused(9, shape=1),
            lambda: [-np.diff(np.exp(-(STEPS + 0.5) / 9), prepend=1), last_leg(PATCHES[0], 2)],
        ),
        (
            replace(sim.NEST_TO_PATCH, role="recruit"),
            lambda: [leg(PATCHES[0], NEST, 4, rho=1).pmf(STEPS), last_leg(NEST, 4, "recruit")],
        ),
    ],
)
def test_the_wait_for_the_second_capture(strategy, legs):
    trials = run(sim.Departures(n_ants=4), strategy, until="second")
    early = (trials.first_patch == 0) & (trials.first_step <= 40) & (trials.second_step != trials.first_step)
    waits = np.where(trials.second_step == sim.NEVER, sim.NEVER, trials.second_step - trials.first_step)
    first, *later = legs()
    assert_drawn_from(waits[early], np.convolve(first, later[0])[:41] if later else first)


def test_the_way_by_the_nest_costs_one_step():
    """Food lies on the nest and beside it: each capture, the move and entering the nest take a step."""
    beside = replace(SETUP, layouts=[[[NEST], [ARENA.neighbours[NEST].max()]]], rho=1)
    trials = run(sim.Departures(n_ants=50), sim.NEST_TO_PATCH, beside, n_trials=1, until="second")
    assert trials.captures.tolist() == [[1, 4]]


def test_trials_open_as_a_study(tmp_path):
    departures, mixed = sim.Departures(rate=0.1, return_home=1), [sim.KEEP_SEARCHING, sim.recruitment(0.1)]
    trials = run(departures, mixed, n_trials=8)
    options = {"activity": True, "reference": trials, "departures": True, "every": 10, "means": True}
    folder = sim.write_study(tmp_path / "study", trials, colonies=list("aabbccdd"), **options)
    assert not inspect(folder, None).problems
    study = load_study(folder)
    assert (study.maze.arena.neighbours == ARENA.neighbours).all()
    assert study.maze.nest == NEST
    assert 0 < (trials.captures == sim.NEVER).sum() < trials.captures.size
    for experiment, captures in zip(study.experiments, trials.captures, strict=True):
        read = {tuple(patch.junctions): patch.capture_s or sim.NEVER for patch in experiment.patches}
        assert read == dict(zip(map(tuple, PATCHES), captures, strict=True))
    assert 10 * pd.read_csv(folder / "activity.csv")["n_ants"].sum() == pytest.approx(trials.n_out().sum())
    with pytest.raises(ValueError, match="until='end'"):
        sim.write_study(tmp_path / "stopped", run(departures, n_trials=8, until="first"), activity=True)
