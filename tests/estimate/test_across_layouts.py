"""One walk for trials in several layouts, from a table of scored visits to each trial's forecast."""

import warnings
from dataclasses import replace
from types import SimpleNamespace

import numpy as np
import pandas as pd
import pytest

import honeywalk as hw
from honeywalk.estimate.rho import estimate_rho
from honeywalk.forecast.case import Case
from honeywalk.forecast.forecasts import forecast_curve, forecasts, forecasts_and_curves
from honeywalk.forecast.strategies import Strategies
from honeywalk.model.colony import ListedColony
from honeywalk.model.forecast_walk import ForecastWalk
from honeywalk.model.searches import Model
from honeywalk.model.trial import Trial
from honeywalk.model.walks.fitted import FittedWalkModel
from honeywalk.study.load import load_study
from honeywalk.study.maze import Coordinates, Maze
from honeywalk.study.types import Patch
from honeywalk.uncertainty.first_capture import predict_first_captures
from short_trials import CORRIDORS, PLACES, corridors_of, distances_to, neighbours_of, simulate, write_trials

LAYOUTS = {f"L{n}": hw.Arena.from_points(PLACES, corridors_of(n)) for n in range(3)}
MAZE = Maze(LAYOUTS["L0"], 0, Coordinates(), LAYOUTS, has_nest=False)
RUNS = simulate(240, block_size=20, n_layouts=3, lean=1.2)
# Layout 1 lacks the corridor between these two.
START, GOAL = CORRIDORS[0]


@pytest.fixture(scope="module")
def walk():
    rows = [(t.name, junction, t.goal, t.practice, f"L{t.layout}") for t in RUNS for junction in t.path]
    visits = pd.DataFrame(rows, columns=["ant", "junction", "goal", "practice", "layout"])
    return hw.fit_walk(visits, MAZE.arena, terms=["goal", "practice"], layouts=LAYOUTS)


def trial(name, layout, practice, start=START, goal=GOAL, moves=7):
    patch = Patch("goal", [goal], float(moves), by_arrival=True)
    return Trial(name, [patch], 1, "given", nest=start, layout=f"L{layout}", practice=practice)


def test_one_fit_gives_each_layout_its_own_shortest_way_and_its_mean_moves(walk):
    for layout in range(3):
        arena = LAYOUTS[f"L{layout}"]
        moves = hw.first_passage(arena, walk.given(GOAL, 20), START, [GOAL]).pmf(np.arange(12))
        assert np.flatnonzero(moves)[0] == distances_to(GOAL, neighbours_of(layout))[START]
        runs = [run for run in RUNS if run.layout == layout][::2]
        means = [
            hw.first_passage(arena, walk.given(x.goal, x.practice), x.path[0], [x.goal]).mean for x in runs
        ]
        assert np.mean(means) == pytest.approx(np.mean([len(x.path) - 1 for x in runs]), rel=0.2)


def test_scored_visits_reach_the_fit_with_their_names_resolved(tmp_path):
    """The rows of the maze are in the opposite order to its names, which look like rows."""
    last, path = len(PLACES) - 1, tmp_path / "visits.csv"
    edges = [(last - a, last - b) for a, b in CORRIDORS]
    arena = replace(hw.Arena.from_points(PLACES[::-1], edges), names=[str(last - k) for k in range(last + 1)])
    runs = [run for run in RUNS if run.layout == 0]
    named = pd.DataFrame([(x.name, j) for x in runs for j in x.path], columns=["ant", "site"])
    named.to_csv(path, index=False)
    visits = hw.visits(hw.read_tracks(path), arena)
    assert visits.groupby("ant", observed=True)["junction"].agg(list).to_dict() == {
        x.name: [last - junction for junction in x.path] for x in runs
    }
    by_rows = named.assign(junction=last - named["site"]).drop(columns="site")
    fitted, expected = (hw.fit_walk(table, arena, terms=[]) for table in (visits, by_rows))
    assert not fitted.timed
    assert fitted.next_chances(edges[5]) == pytest.approx(expected.next_chances(edges[5]))


def test_trials_in_other_layouts_or_with_other_practice_have_their_own_intervals(walk):
    def leaning(factor):
        return replace(walk, turning=tuple(replace(x, logs=factor * x.logs) for x in walk.turning)).to_dict()

    saved = {
        "fitted_walks": {"scout": walk.to_dict()},
        "walk_draws": {"fitted": {"scout": [leaning(factor) for factor in (0.8, 1, 1.2)]}},
    }
    results = SimpleNamespace(
        roles=("scout",),
        one_role=True,
        json=saved.get,
        walk_scores=[],
        view_edge=[],
        rho=[estimate_rho(0, 0, 1.0, 1)],
        settings={"seed": 0},
        model=lambda *_: Model(MAZE, {"scout": walk}, 1.0, 1.0, roles=("scout",)),
    )

    def intervals(trials):
        rows = predict_first_captures(results, FittedWalkModel(results), trials)
        return [(row.mean_low_s, row.mean_high_s) for row in rows]

    trials = [trial("a", 0, 1), trial("b", 1, 1), trial("c", 1, 20), trial("d", 0, 1)]
    together = intervals(trials)
    assert together == [intervals([one])[0] for one in trials]
    assert len(set(together)) == 3


def test_shared_steps_give_the_forecasts_of_a_solve_for_each_trial(walk):
    trials = [trial(x.name, x.layout, x.practice, x.path[0], x.goal, len(x.path) - 1) for x in RUNS[:70:3]]

    def cases(many_starts):
        model = Model(MAZE, {"scout": walk}, 1.0, 1.0, roles=("scout",), many_starts=many_starts)
        shared, alone = ForecastWalk("fitted", model, True), ListedColony.fixed("scout", 1)
        return [Case(replace(x, in_moves=True), shared, "given_n", alone) for x in trials[::2] + trials[1::2]]

    quick, solved = cases(True), cases(False)
    rows, curves = forecasts_and_curves(Strategies(quick), 1.0, 0)
    for row, expected in zip(rows, forecasts(Strategies(solved), 1.0, 0), strict=True):
        assert np.isfinite(row.log_likelihood)
        assert row.experiment == expected.experiment
        for name in ("q10_s", "median_s", "q90_s", "log_likelihood", "p_later", "p_uniform"):
            assert getattr(row, name) == pytest.approx(getattr(expected, name), rel=1e-9)
    assert curves == [forecast_curve(case) for case in solved]
    assert not any(case.search.model._solved for case in quick)


@pytest.mark.parametrize(
    ("settings", "remedy"),
    [
        ("", "set walk: fitted."),
        ("walk: fitted\n", ""),
        ("per_experiment: false\n", ""),
    ],
)
def test_a_crossing_is_warned_of_only_until_the_remedy_is_followed(tmp_path, settings, remedy):
    folder = write_trials(tmp_path / "s", simulate(4), settings)
    fork = next(junction for junction, ways in enumerate(neighbours_of(0)) if len(ways) == 3)
    across = next(j for j, far in distances_to(fork, neighbours_of(0)).items() if far == 2)
    with (folder / "edges.csv").open("a") as edges:
        edges.write(f"L0,j{fork},j{across}\n")
    with warnings.catch_warnings(record=True, action="always") as caught:
        load_study(folder)
    said = [str(x.message).rpartition("throughout, ")[2] for x in caught if "three at most" in str(x.message)]
    assert said == ([remedy] if remedy else [])
