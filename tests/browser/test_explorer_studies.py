"""Studies that lack something have no control for it; and the page works by keys and on a phone."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

import honeywalk as hw
from explored import NO_VISITS, results
from honeywalk.model.trial import Trial
from honeywalk.report.explorer.page import MOST_BYTES, render
from honeywalk.study.maze import Coordinates, Maze
from honeywalk.study.types import Patch
from honeywalk.tracks.qc.doubt import Doubt
from made import filmed, small_maze

pytestmark = pytest.mark.browser

MAZE, ZOOM = small_maze(), {"zoom-in", "zoom-out"}
CROSS = Maze(
    hw.Arena.from_points([[0, 0], [50, 0], [0, 50], [-50, 0], [0, -50]], [[0, j] for j in range(1, 5)]),
    1,
    Coordinates(),
)


@pytest.fixture
def opened(explore, tmp_path):
    def run(maze, width=1200, most_bytes=MOST_BYTES, **study):
        (tmp_path / "explore.html").write_text(render(results(tmp_path, maze, **study), most_bytes), "utf-8")
        return explore(tmp_path / "explore.html", maze.arena, width)

    return run


def test_a_torus_with_no_tracks_and_no_food(opened):
    arena, walker = hw.Arena.cells(5, 4, periodic=True), hw.Walker(0.3, 0.3, 0.1, 0.3)
    page = opened(Maze(arena, 0, Coordinates()), walkers={"scout": walker}, time_step_s=0.2, data="simulated")
    assert page.controls() == ZOOM | {"n", "junction", "event"}
    assert page["given"].text == "Simulated data. N = 5 is assumed, not measured."
    assert "torus" in page["hint"].text
    page.type(junction="3,3,n")
    colony = hw.first_of([(hw.first_passage(arena, walker, 0, arena.site(3, 3, "n")), 5)])
    assert page.times() == pytest.approx(0.2 * np.array([colony.mode, colony.median, colony.mean]), rel=1e-6)
    page.choose(event="capture")
    assert "ρ = 0.82 is assumed" in page["given"].text
    page.type(rho=0)
    assert (page["median"].text, page["chart"].is_displayed()) == ("never", False)


def test_a_crossroads_scored_without_times(opened):
    path = np.insert(np.random.default_rng(0).integers(1, 5, 120), np.arange(1, 120), 0)
    visits = pd.DataFrame({"ant": "m", "time_s": np.arange(239.0), "junction": path, "follows": True})
    walk = hw.fit_walk(visits[["ant", "junction"]], CROSS.arena, terms=[])
    tracks = {"<b>1</b>": (visits.assign(site="a"), visits.assign(end_s=visits["time_s"] + 1))}
    page = opened(
        CROSS, walkers={"scout": None}, fitted={"scout": walk, "all": walk}, tracks=tracks, clock="moves"
    )
    assert "walk" not in page.controls()
    assert page["missing"].text == "The paper's walk is missing: no step was counted."
    page.type(n=1, junction="3")
    assert page["median"].text == f"{hw.first_passage(CROSS.arena, walk, 1, 3).median} moves"
    page.press("show-replay")
    assert page.controls() == ZOOM | {"show-predict", "show-replay", "play", "time", "speed", "trail"}
    assert (page["clock"].text, page["present"].text) == ("move 0", f"1 track shown: m at junction {path[0]}")
    assert "no samples" in page["thinning"].text


def test_no_walk_at_all_and_thinned_tracks(opened):
    samples = filmed(CROSS.arena, np.zeros((1, 20_000), int), np.random.default_rng(0), 5)
    tracks = {"empty": (samples[:0], NO_VISITS), "<b>1</b>": (samples, NO_VISITS)}
    doubts = {"<b>1</b>": [Doubt("stuck", "Still.", "Mend.", "0", 900, 950, mended=True)]}
    page = opened(CROSS, 360, most_bytes=20_000, walkers={"scout": None}, tracks=tracks, doubts=doubts)
    assert page.controls() == ZOOM | {"experiment", "doubt", "previous", "next"}
    assert page["missing"].text.startswith("No time can be predicted here.")
    assert page["thinning"].text == "No animal was tracked in this experiment."
    page.choose(doubt=0)
    assert page.run("scrollTo(0, 1e4); return byId('map').getBoundingClientRect().top") == 0
    assert (
        "experiment <b>1</b>, track 0, 900 s to 950 s. Still. It has been corrected"
        in page["doubt-text"].text
    )
    assert "of 20,000 samples: one in 4, and all within 100 samples of a doubt" in page["thinning"].text


def test_a_search_that_is_cut_short_says_so(opened):
    page = opened(MAZE)
    page.type(n=1000, junction="61")
    page.run("return explorer.then(({predict}) => { predict.colony.search.mostSteps = 0; })")
    page.type(n=1)
    assert page["status"].text.startswith("Cut short after")
    assert page["mean"].text.startswith("over ")


def test_keys_alone_reach_any_place_on_a_phone(opened):
    from selenium.webdriver import Keys

    trial = Trial("x" * 300, [Patch("<b>y" * 80, [30])], 2, "given", duration_s=600)
    page, hexagon = (
        opened(MAZE, 360, trials=[trial, replace(trial, name="2", nest=9)]),
        MAZE.arena.hexagons[8],
    )
    assert "no capture was recorded here in 10 min" in page["observed"].text
    assert page["question"].text.endswith("<b>y" * 80)
    assert page.run("return [innerWidth, document.documentElement.scrollWidth]") == [360, 360]
    by_height = hexagon[np.argsort(MAZE.arena.xy[hexagon, 1])]
    page.type(junction=by_height[0])
    page["map"].send_keys(Keys.UP)
    assert set(page["question"].text.split("junctions ")[1].split(" · ")) == set(map(str, hexagon))
    page["map"].send_keys(Keys.UP)
    assert page["question"].text.endswith(f"junction {by_height[-1]}")
    # Zooming centres the target, so a tap in the middle chooses it again.
    page.type(junction=hexagon[0])
    page["map"].send_keys("++")
    page.type(junction=hexagon[3])
    page.choose(trial=2)
    assert "from junction 9," in page["basis"].text
    page.press("map")
    assert page["question"].text.endswith(f"junction {hexagon[3]}")
