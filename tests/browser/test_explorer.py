"""An explorer that the workflow has built, from a study with markup wherever a user can write."""

import json

import numpy as np
import pandas as pd
import pytest

import honeywalk as hw
from honeywalk.model.searches import STATISTICS
from honeywalk.model.study_results import StudyResults
from honeywalk.plots.style import BLUE, VERMILION
from honeywalk.results import read_records
from made import filmed, geometric_walks, small_maze, write_study
from projects import Project

pytestmark = pytest.mark.browser

TITLE = "</title><b>Colony</b> &amp; {{ 1 + 1 }} <script>document.title = 'ran'</script>"
ANT, PATCH, SITE = "=<i>é</i><!--<script>", "a (1)", "<img src=x onerror=alert(1)>"
ARENA, NEST, START = small_maze().arena, small_maze().nest, 20
JUMP_S = 60


@pytest.fixture(scope="module")
def built(tmp_path_factory):
    """The results' folder, and the tracks."""
    project, rng = Project(tmp_path_factory.mktemp("project")), np.random.default_rng(0)
    walks = geometric_walks(ARENA, [0.15, 0.15, 0.05, 0.65], 8, 150, rng, start=START)
    tracks = filmed(ARENA, walks, rng, noise_mm=2)
    tracks["ant"] = ANT + tracks["ant"].astype(str)
    tracks.loc[JUMP_S, ["x", "y"]] = ARENA.xy[ARENA.hops_from(walks[0, JUMP_S]).argmax()]
    nodes = pd.DataFrame({"node": [f"{SITE}{j}" for j in range(ARENA.n_junctions)]})
    nodes[["x", "y"]] = ARENA.xy
    settings = {
        "title": TITLE,
        "arena": {"kind": "nodes", "file": "nodes.csv"},
        "nest": f"{SITE}{NEST}",
        "coordinates": {"mm_per_unit": 1, "y_axis": "up"},
        "scout_distance_mm": 0,
        "captures": "tracks",
        "rho": 0.6,
        "n_draws": 39,
        "fitted_walk": {"terms": ["waits", "home"], "n_draws": 5, "step_s": 0.5},
    }
    write_study(
        project.data / "lab",
        json.dumps(settings),
        nodes=nodes.to_csv(index=False),
        tracks=tracks.to_csv(index=False),
        experiments=f"experiment,tracks,n_ants,nest\n1,tracks.csv,3,{SITE}{START}\n2,,,\n",
        # The second patch has no time, so it is timed by arrival.
        patches=f"experiment,patch,x,y,capture_s\n1,{PATCH},303,100,2\n1,b,130,250,\n2,a,130,250,90\n",
    )
    tables = ("explore.html", "first_capture_fitted.csv", "experiments/1/first_capture.csv")
    project.run(*(f"results/lab/{name}" for name in tables))
    return project.results / "lab", tracks


@pytest.fixture
def page(explore, built):
    return explore(built[0] / "explore.html", ARENA)


def like(colour):
    """Give or take the smoothing of edges."""
    return pytest.approx(list(bytes.fromhex(colour[1:])), abs=20)


def near(mode, median, mean):
    return [mode, median, pytest.approx(mean, rel=1e-6)]


def test_a_trials_times_are_those_of_the_tables(page, built):
    for walk, table in (("paper", "experiments/1/first_capture.csv"), ("fitted", "first_capture_fitted.csv")):
        row = read_records(built[0] / table)[0]
        for patch, column in ((0, "{}_s"), ("race", "race_{}_s")):
            page.choose(walk=f"{walk} scout", patch=patch)
            assert page.times() == near(*(row[column.format(name)] for name in STATISTICS))
        assert f"{row['race_median_s']:g}" in page["median"].text
    assert page["given"].text == "N = 3 is given with the study. ρ = 0.6 is given with the study."
    assert "captured after 2 s" in page["observed"].text
    assert "observed" in page["chart"].text


def test_a_trial_with_no_n_opens_with_its_row_of_the_forecasts(page, built):
    row = read_records(built[0] / "forecasts.csv")[-1]
    page.choose(trial=2)
    assert row["colony"] == "tracks"
    assert page.times() == pytest.approx([row[name] for name in ("q10_s", "median_s", "q90_s")])


def test_a_click_gives_the_librarys_times(page, built):
    files = {"turning": "turning.csv", "fitted_walks": "fitted_walks.json"}
    walks = StudyResults({name: str(built[0] / file) for name, file in files.items()}, {}).walks

    def exact(one, n, step_s=1):
        return near(*(getattr(hw.first_of([(one, n)]), name) * step_s for name in STATISTICS))

    page.choose(event="arrival")
    page.click([70])
    one = hw.first_passage(ARENA, walks["paper"].walkers["scout"], START, 70)
    assert page.times() == exact(one, 3)
    assert page["question"].text == f"First arrival at junction {SITE}70"
    page.run("return explorer.then(({predict}) => { predict.colony.search.marked = true; })")
    page.type(n=40)
    assert page.times() == exact(one, 40)
    assert page.run("return explorer.then(({predict}) => predict.colony.search.marked)")
    assert page["given"].text == "N = 40 is your choice."

    page.choose(trial=0, colony="fixed", walk="fitted scout", event="capture")
    page.type(rho=0.2)
    page.click(hexagon := ARENA.hexagons[17])
    fitted = walks["fitted"].walkers["scout"]
    assert page.times() == exact(hw.capture(ARENA, fitted, NEST, hexagon, 0.2), 5, 0.5)
    assert page["given"].text.startswith("N = 5 is assumed")


def test_a_bad_entry_hides_the_answer_and_says_what_to_give(page):
    for name, bad, good, words in (
        ("n", 2.5, 2, "whole number"),
        ("rho", 2, 1, "0 to 1"),
        ("junction", "z", f"{SITE}9", "No junction"),
    ):
        page.type(**{name: bad})
        assert words in page["status"].text
        assert not page["times"].is_displayed()
        page.type(**{name: good})
        assert page["times"].is_displayed()


def test_each_doubt_can_be_reached_and_the_leap_is_drawn_where_it_was(page, built):
    doubts = read_records(built[0] / "doubts.csv")
    page.press("show-replay")
    told = {}
    for _ in doubts:
        page.press("next")
        told[page["doubt-text"].text] = (
            page["clock"].text,
            page.colour(built[1].loc[JUMP_S, ["x", "y"]].to_numpy(float)),
        )
    assert len(told) == len(doubts)
    assert all(any(row["sign"] in text and row["remedy"] in text for text in told) for row in doubts)
    (leap,) = (own for text, own in told.items() if f"track {ANT}0, {JUMP_S} s" in text)
    assert leap[0] == f"{JUMP_S} s"
    assert leap[1] == like(VERMILION)


def test_play_pause_and_scrub(page, built):
    from selenium.webdriver import Keys
    from selenium.webdriver.support.wait import WebDriverWait

    page.press("show-replay")
    page["time"].send_keys(Keys.RIGHT * 50)
    assert page["clock"].text == "5 s"
    xy = built[1].loc[5, ["x", "y"]].to_numpy(float)
    assert page["present"].text.startswith(f"8 tracks shown: {ANT}0 at junction {SITE}{ARENA.nearest(xy)};")
    assert page.colour(xy) == like(BLUE)
    page.choose(speed=1)
    page.press("play")
    WebDriverWait(page.browser, 20, 0.05).until(lambda _: page["clock"].text != "5 s")
    page.press("play")
    paused = page["clock"].text
    page.choose(speed=600)
    assert (page["clock"].text, page["play"].text) == (paused, "Play")
    page.press("play")
    WebDriverWait(page.browser, 20, 0.05).until(lambda _: page["play"].text == "Play")
    assert page["clock"].text == "150 s"


def test_markup_from_the_user_stays_text(page):
    assert page.browser.title.startswith(TITLE)
    assert page.browser.find_element("tag name", "h1").text == TITLE
    assert PATCH in page["observed"].text
    page.press("show-replay")
    assert page.run("return document.querySelectorAll('b, i, u, img, script').length") == 2
    assert page.errors() == []
    assert (
        page.run("try { document.body.innerHTML = 'x'; } catch (error) { return error.name; }") == "TypeError"
    )
    assert "Trusted" in page.errors()[0]
