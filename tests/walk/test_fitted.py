"""A fitted walk as a walker: its chain against its own chances, and against dice."""

import json
from collections import defaultdict

import numpy as np
import pandas as pd
import pytest

import honeywalk as hw
from honeywalk.walk.turns import TURN_NAMES, Bearings
from honeywalk.walk.waits import phase_type_chances
from restless import Restless
from roaming import planar_maze

HONEYCOMB = hw.Arena.rectangle(3, 2)
GRID = hw.Arena.from_points([(x, y) for y in range(4) for x in range(4)])
MIXED = planar_maze(np.random.default_rng(3))
ALL_TERMS = ["waits", "memory", "home", "place"]


def fitted(arena, timed=True):
    visits = Restless(pull=0.3).visits(arena, 0, 10, 300, seed=1)
    return hw.fit_walk(
        visits if timed else visits.drop(columns="time_s"), arena, 0, terms=ALL_TERMS[not timed :]
    )


@pytest.mark.parametrize("arena", [HONEYCOMB, GRID, MIXED], ids=["honeycomb", "grid", "mixed"])
def test_passage_in_moves_is_that_of_next_chances(arena):
    walk, food, rho = fitted(arena, timed=False), int(arena.hops_from(0).argmax()), 0.7
    paths, survival = {(0,): 1.0}, [1.0]
    for _ in range(60):
        following = defaultdict(float)
        for path, mass in paths.items():
            chances = walk.next_chances(path)
            assert set(chances) == set(arena.neighbours[path[-1]]) - {-1}
            assert min(chances.values()) > 0
            for to, chance in chances.items():
                following[*path[-3:], to] += mass * chance * (1 - rho * (path[-1] == food))
        paths = following
        survival.append(sum(paths.values()))
    assert survival[-1] < 0.99
    np.testing.assert_allclose(
        hw.capture(arena, walk, 0, [food], rho).survival(range(61)), survival, atol=1e-12
    )


def test_rho_applies_once_a_visit_however_long_it_lasts():
    """In a single corridor the food is visited at every other move, so captures take 1/ρ visits."""
    arena, rng = hw.Arena.from_points([(0, 0), (1, 0)]), np.random.default_rng(0)
    waits = 2 + rng.geometric(0.2, 4000)
    visits = pd.DataFrame({"ant": 1, "junction": np.arange(4000) % 2, "time_s": np.cumsum(waits)})
    with pytest.warns(hw.HoneywalkWarning, match="0 choices of corridor"):
        walk = hw.fit_walk(visits.assign(ant=np.arange(4000) // 400), arena, 0, 1, ["waits"])
    crossing = hw.first_passage(arena, walk, 0, [1])
    assert crossing.mean == pytest.approx(waits.mean(), rel=0.02)
    assert crossing.survival([2])[0] > 0.99
    assert hw.capture(arena, walk, 0, [1], 0.25).mean == pytest.approx(7 * crossing.mean + 1, rel=0.01)


def test_a_ladder_is_a_sum_of_geometric_waits():
    steps, advance = np.arange(1, 200), np.array([0.1, 0.5, 1.0])
    at, beyond = (
        phase_type_chances(advance[None], steps, np.full(199, longer))[0] for longer in (False, True)
    )
    pmf = np.eye(200)[0]
    for phase in (2, 1, 0):
        pmf = np.convolve(pmf, np.append(0, advance[phase] * (1 - advance[phase]) ** (steps - 1)))[:200]
        np.testing.assert_allclose(at[:, phase], pmf[1:], atol=1e-14)
        np.testing.assert_allclose(beyond[:, phase], 1 - np.cumsum(pmf)[1:], atol=1e-14)


def test_turns_at_a_crossing_go_by_their_angle():
    star = hw.Arena.from_points(
        [(0, 0), (0, -1), (1, 0), (0, 1), (-1, 0), (0.5, -1)], [(0, k) for k in range(1, 6)]
    )
    ports = np.array([list(star.neighbours[0]).index(k) for k in range(1, 6)])
    turns = Bearings(star, None).turn(np.zeros(5, int), ports[[0] * 5], ports)
    names = ["back from a crossing", "square right", "straight on", "square left", "sharp right"]
    assert [TURN_NAMES[turn] for turn in turns] == names


def test_a_walk_is_saved_as_plain_data(tmp_path):
    walk = fitted(MIXED)
    walk.save(tmp_path / "walk.json")
    for again in (
        hw.FittedWalk.load(tmp_path / "walk.json"),
        hw.FittedWalk.from_dict(json.loads(json.dumps(walk.to_dict()))),
    ):
        assert (again.terms, again.step_s) == (ALL_TERMS, walk.step_s)
        assert (hw.transition_matrix(MIXED, again) != hw.transition_matrix(MIXED, walk)).nnz == 0
    (tmp_path / "walk.json").write_text('{"format": "other"}')
    with pytest.raises(hw.InputError, match=r"walk\.json: no fitted walk can be read"):
        hw.FittedWalk.load(tmp_path / "walk.json")


def test_only_a_walk_without_places_can_change_its_maze():
    with pytest.raises(hw.InputError, match="home term belongs to the maze"):
        hw.first_passage(GRID, fitted(HONEYCOMB), 0, [5])
    walk = hw.fit_walk(
        Restless(pull=0).visits(HONEYCOMB, 0, 10, 1000, seed=1), HONEYCOMB, terms=["waits", "memory"]
    )
    larger = hw.Arena.rectangle(4, 3)
    food = int(larger.hops_from(0).argmax())
    truth = Restless(pull=0).arrivals_s(larger, 0, [food], 2000, 600, seed=2)
    assert hw.first_passage(larger, walk, 0, [food]).median * walk.step_s == pytest.approx(
        np.median(truth), rel=0.1
    )


@pytest.mark.parametrize("kind", ["paper", "fitted"])
def test_simulated_visits_follow_the_exact_distribution(kind):
    walker = hw.Walker(0.2, 0.1, 0.1, 0.6) if kind == "paper" else fitted(HONEYCOMB)
    visits, times = hw.simulate_visits(HONEYCOMB, walker, 0, n_ants=3000, n_steps=150, seed=0), np.arange(150)
    first = visits[visits["junction"] == 12].groupby("ant")["time_s"].min() / getattr(walker, "step_s", 1)
    seen = 1 - (first.to_numpy()[:, None] <= times).sum(axis=0) / 3000
    assert seen[-1] < 0.7
    np.testing.assert_allclose(seen, hw.first_passage(HONEYCOMB, walker, 0, [12]).survival(times), atol=0.03)
