"""The page's stream of ants against the forecasts, for made-up streams that have every part of one."""

from dataclasses import asdict, replace

import numpy as np
import pandas as pd
import pytest

import honeywalk as hw
from explored import results
from honeywalk.estimate.departure_rate import Phase
from honeywalk.forecast.case import cases_of
from honeywalk.forecast.forecasts import first_forecast
from honeywalk.forecast.study_streams import StudyStreams
from honeywalk.model.forecast_walk import ForecastWalks
from honeywalk.model.searches import Endings
from honeywalk.model.stream import Stream
from honeywalk.model.study_results import StudyResults
from honeywalk.model.trial import Trial
from honeywalk.report.explorer.page import render
from honeywalk.results import write_dataclasses, write_json, write_records
from honeywalk.study.types import Patch
from honeywalk.tables import Forecast, Outing, Rho
from honeywalk.walk.walker import PUBLISHED
from made import geometric_walks, small_maze
from tabled import blanks

pytestmark = pytest.mark.browser

MAZE, STEP_S = small_maze(), 0.5
PER_S = {"scout": [0.0, 0.05, 0.01], "recruit": [0.03, 0.0, 0.02]}
PHASE = Phase([0.0, 40.3, 200.0], PER_S, [0.3, 1.0, 2.5], [0.25, 0.6, 0.15], 0.6)
ENDINGS = {"": Endings(0.1, 0.004), "scout": Endings(0.8, 0.002), "recruit": Endings(0.3, 0)}
WHOLE = Stream("tracks", 4, PHASE, None, False, ENDINGS, "estimated", {"scout": 0.7, "recruit": 0}, 2, 12.0)
WITHOUT = replace(WHOLE, n_trials=3, n_starters=1, at_zero={"scout": 0, "recruit": 1.5})
FOOD = [Patch("a", [60, 61], capture_s=90.0), Patch("b", [35])]
TRIALS = [
    Trial("held out", FOOD, 5, "assumed"),
    Trial("arrival", [Patch("a", [50], by_arrival=True)], 5, "assumed", nest=9),
    Trial("on the nest", [Patch("a", [MAZE.nest])], 5, "assumed"),
    Trial("listed", FOOD, 5, "assumed"),
    Trial("given", FOOD, 3, "given"),
]
STREAMS = StudyStreams([WHOLE, WITHOUT], dict.fromkeys([trial.name for trial in TRIALS], 1), 0)


def forecast(study, trial, streams=STREAMS):
    listed = {"listed": [Outing("scout", 5.0, None)]}
    (case,) = cases_of([trial], ForecastWalks(study), streams, listed, {})
    return first_forecast(case, STEP_S, 0)


def times(row):
    return [row.q10_s, row.median_s, row.q90_s]


@pytest.fixture
def opened(explore, tmp_path):
    """Gives the page and the study's results."""

    def run(streams=STREAMS, best_walk=None, width=1200, **settings):
        study = results(tmp_path, MAZE, trials=TRIALS, time_step_s=STEP_S, **settings)
        paths = study.paths | {x: str(tmp_path / x) for x in ("rho", "streams", "best_walk", "forecasts")}
        write_records(paths["rho"], [blanks(Rho) | {"rho": 0.6, "source": "given"}])
        write_json(paths["streams"], asdict(streams))
        write_json(paths["best_walk"], best_walk or {})
        study = StudyResults(paths, study.settings)
        write_dataclasses(paths["forecasts"], Forecast, [forecast(study, x, streams) for x in TRIALS])
        (tmp_path / "explore.html").write_text(render(study), "utf-8")
        return explore(tmp_path / "explore.html", MAZE.arena, width), study

    return run


def test_each_trial_opens_with_its_forecast_or_says_why_not(opened):
    page, study = opened(width=360)
    for number, row in enumerate(study.forecasts[:3], 1):
        page.choose(trial=number)
        assert page.times() == times(row)
        assert page["forecast"].text == "The three times above are this trial's forecast."
    assert "the departures in 3 trials, leaving this trial out" in page["given"].text
    assert page.run("return [innerWidth, document.documentElement.scrollWidth]") == [360, 360]
    page.choose(trial=4)
    assert "used the listed departures instead" in page["forecast"].text
    assert "the departures in 4 trials." in page["given"].text
    page.choose(trial=5)
    assert page["given"].text.startswith("N = 3 is given")
    assert not {"home", "scale"} & page.controls()


def test_a_click_gives_the_forecast_for_food_there_with_the_users_values(opened):
    page, study = opened()
    page.choose(trial=0)
    page.click(hexagon := MAZE.arena.hexagons[17])
    trial = Trial("new", [Patch("a", hexagon.tolist())], 5, "assumed")

    def expected(stream):
        return times(forecast(study, trial, StudyStreams([stream], {"new": 0}, 0)))

    assert page.times() == expected(WHOLE)
    assert not {"n", "walk"} & page.controls()
    page.type(home=0, scale=".2")
    endings = {role: ending._replace(return_home=0.0) for role, ending in ENDINGS.items()}
    slower = replace(PHASE, factors=[0.2 * factor for factor in PHASE.factors])
    assert page.times() == expected(replace(WHOLE, before=slower, endings=endings))
    assert "going home (0) is your choice" in page["given"].text
    page.type(home=1, scale=0)
    assert page["q90"].text.startswith("over ")
    assert "does not happen in" in page["status"].text
    page.type(rho=0)
    assert page["q10"].text == "never"
    page.type(home=2)
    assert page["status"].text.startswith("Give the chance of going home")


def test_a_fitted_walk_and_a_trial_that_was_left_out_of_it(opened):
    rng = np.random.default_rng(0)
    path = geometric_walks(MAZE.arena, [0.2, 0.2, 0.1, 0.5], 1, 1500, rng)[0]
    moved = np.flatnonzero(np.diff(path, prepend=-1))
    visits = pd.DataFrame({"ant": "a", "time_s": moved * 1.0, "junction": path[moved]})
    walk = hw.fit_walk(visits, MAZE.arena, terms=["waits"], step_s=1)
    whole = {"kind": "fitted", "step_s": 1.0, "reach": 5, "visited": [], "walker": walk.to_dict()}
    fold = whole | {"kind": "paper", "walker": asdict(PUBLISHED["scout"]), "without": ["on the nest"]}
    counted = replace(WHOLE, source="reference", return_home_source="assumed")
    page, study = opened(
        replace(STREAMS, streams=[counted, counted]),
        {"tracked": ["on the nest"], "whole": whole, "folds": [fold]},
        walkers=PUBLISHED | {"scout": None},
    )
    for number, row in enumerate(study.forecasts[:2], 1):
        page.choose(trial=number)
        assert page.times() == times(row)
    assert "is assumed, not measured" in page["given"].text
    assert "the fitted walk, fitted to all the tracks" in page["basis"].text
    page.choose(trial=3)
    assert "used a walk fitted without this trial" in page["forecast"].text
