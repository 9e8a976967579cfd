"""Each kind of colony, from its first capture to its second, against the simulator that walks each ant."""

from dataclasses import replace

import numpy as np
import pytest

import honeywalk as hw
from honeywalk.estimate.departure_rate import Phase
from honeywalk.model.colony import ListedColony, Searcher
from honeywalk.model.searches import Endings, Model, Search
from honeywalk.model.second_capture import FreshSearches, KeepSearching, steps_between_captures
from honeywalk.model.stream import StreamColony
from honeywalk.model.trial import Trial
from honeywalk.study.maze import Coordinates, Maze
from honeywalk.study.types import Patch
from model import ant_by_ant as sim
from model.test_ant_by_ant import ARENA, CHANCES, NEST, SETUP, assert_drawn_from

MODEL = Model(Maze(ARENA, NEST, Coordinates()), {"scout": hw.Walker(*CHANCES["scout"])}, SETUP.rho, 1.0)
HOPS, N_TRIALS, N_STEPS, HOME = ARENA.hops_from(NEST), 7000, 24, Endings(0.7)
FOOD = [[int(np.flatnonzero(hops == HOPS)[k])] for hops, k in ((2, 0), (3, -1), (4, 0))]
PATCHES = [Patch(f"p{k}", junctions) for k, junctions in enumerate(FOOD)]
SEARCH = Search(MODEL, [NEST], PATCHES)


def stream(per_s, factors, starters=0):
    phase = Phase([0.0, 4.0], {"scout": per_s}, factors, [1 / len(factors)] * len(factors), 0.0)
    first_ants = ListedColony({Searcher("scout", endings=HOME): starters} if starters else {})
    return StreamColony(phase, {"scout": HOME}, 1.0, {}, first_ants)


COLONIES = {
    "fixed": (ListedColony.fixed("scout", 3), sim.Departures(n_ants=3)),
    "listed": (
        ListedColony({Searcher("scout", step, endings=HOME): 1 for step in (0, 1, 3, 8)}),
        sim.Departures(steps=[0, 1, 3, 8], return_home=0.7),
    ),
    "stream": (
        stream([0.5, 0.1], [0.3, 2.0], starters=1),
        sim.Departures(1, (), np.linspace(0.5, 0.1, 5), np.resize([0.3, 2.0], N_TRIALS), 0.7),
    ),
}


def run(departures, after=sim.KEEP_SEARCHING):
    setup, rng = replace(SETUP, layouts=[FOOD]), np.random.default_rng(2)
    return sim.simulate(setup, departures, after, n_trials=N_TRIALS, n_steps=N_STEPS, rng=rng)


@pytest.fixture(scope="module", params=COLONIES)
def both(request):
    colony, departures = COLONIES[request.param]
    return colony, run(departures)


def captured(*times_s, patches=PATCHES, duration_s=None):
    timed = [replace(patch, capture_s=time_s) for patch, time_s in zip(patches, times_s, strict=False)]
    return Trial("t", timed + patches[len(timed) :], 3, "given", duration_s=duration_s)


def assert_second_follows(wait, trials, first_step):
    chosen = (
        (trials.first_step == first_step) & (trials.first_patch == 0) & (trials.second_step != first_step)
    )
    waits = np.where(trials.second_step == sim.NEVER, sim.NEVER, trials.second_step - first_step)[chosen]
    steps = range(N_STEPS - first_step)
    assert len(waits) > 300
    assert_drawn_from(waits, -np.diff(np.exp([wait.log_survival(step) for step in steps]), prepend=1))
    on_second = np.where(trials.second_patch[chosen] == 1, waits, sim.NEVER)
    assert_drawn_from(on_second, np.exp([wait.log_won(step) for step in steps]))


def test_first_capture_and_its_patch(both):
    (colony, trials), steps, total = both, np.arange(N_STEPS), 0
    for k in range(3):
        pmf = np.exp(colony.log_likelihood(replace(SEARCH, patches=PATCHES[k:] + PATCHES[:k]), steps, False))
        assert_drawn_from(np.where(trials.first_patch == k, trials.first_step, sim.NEVER), pmf)
        total += pmf.sum()
    # A tie is shared between one patch and the others together, so three patches do not add up exactly.
    assert total + np.exp(colony.log_survival(SEARCH, steps[-1:])[0]) == pytest.approx(1, abs=1e-3)


def test_simulated_first_captures(both):
    colony, trials = both
    step, rival = colony.simulate(SEARCH, 12, N_TRIALS, np.random.default_rng(0))
    walked = np.where((trials.first_patch == 0) & (trials.first_step <= 12), trials.first_step, 13)
    shares = [np.bincount(x, minlength=14) / N_TRIALS for x in (np.where(rival == 0, step, 13), walked)]
    assert shares[0] == pytest.approx(shares[1], abs=0.025)
    assert (step < 0).mean() == pytest.approx(1 - np.isin(trials.first_step, range(13)).mean(), abs=0.025)


def test_expected_number_out(both):
    colony, trials = both
    assert colony.expected_out(SEARCH, N_STEPS) == pytest.approx(trials.n_out().mean(axis=0), abs=0.06)


def test_keep_searching(both):
    colony, trials = both
    assert_second_follows(KeepSearching(colony, SEARCH, captured(4)), trials, 4)


def test_recruitment():
    colony, departures = COLONIES["listed"]
    wait = KeepSearching(colony, SEARCH, captured(4), stream([1.0, 0.2], [1.0]))
    assert_second_follows(wait, run(departures, sim.recruitment(np.linspace(1, 0.2, 5))), 4)


def test_finder_alone():
    wait = FreshSearches(MODEL).of_strategy(captured(4), "finder_alone", "scout", "scout", 3)
    assert_second_follows(wait, run(COLONIES["fixed"][1], sim.FINDER_ALONE), 4)


@pytest.mark.parametrize("name", COLONIES)
def test_chances_add_up_with_patches_that_share_a_junction(name):
    colony, patches = COLONIES[name][0], [Patch("a", FOOD[0] + FOOD[1]), Patch("b", FOOD[1] + FOOD[2])]
    searches, steps = [Search(MODEL, [NEST], order) for order in (patches, patches[::-1])], np.arange(60)
    won = sum(np.exp(colony.log_likelihood(search, steps, False)).sum() for search in searches)
    assert won + np.exp(colony.log_likelihood(searches[0], [59], True)[0]) == pytest.approx(1, abs=1e-9)
    wait = KeepSearching(colony, searches[0], captured(5, patches=patches))
    won = np.exp([wait.log_won(step) for step in range(40)]).sum()
    assert won + np.exp(wait.log_survival(39)) == pytest.approx(1, abs=1e-9)


def test_a_wait_of_zero_is_not_scored():
    assert steps_between_captures(captured(4, 4), 1.0) is None
    assert steps_between_captures(captured(4, 5), 1.0) == 1
    assert steps_between_captures(captured(4, duration_s=4), 1.0) == 0
