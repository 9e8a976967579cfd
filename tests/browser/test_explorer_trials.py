"""In a study of many trials, the page gives each its own layout, goal and practice."""

import re

import pandas as pd
import pytest

import honeywalk as hw
from explored import results
from honeywalk.model.trial import Trial
from honeywalk.report.explorer.page import render
from honeywalk.study.maze import Coordinates, Maze
from honeywalk.study.types import Patch
from short_trials import CORRIDORS, PLACES, corridors_of, simulate

LAYOUTS = {f"L{n}": hw.Arena.from_points(PLACES, corridors_of(n)) for n in range(3)}
MAZE = Maze(LAYOUTS["L0"], 0, Coordinates(), LAYOUTS, has_nest=False)
PATHS = simulate(90, block_size=30, n_layouts=3, lean=1.2)
# With the hidden controls, and the choices of each list.
ALL_TEXT = "return document.querySelector('main').textContent"
SHOWN = [PATHS[number] for number in (0, 29, 31, 89)]


@pytest.fixture(scope="module")
def walk():
    rows = [(t.name, junction, t.goal, t.practice, f"L{t.layout}") for t in PATHS for junction in t.path]
    visits = pd.DataFrame(rows, columns=["ant", "junction", "goal", "practice", "layout"])
    return hw.fit_walk(visits, MAZE.arena, terms=["goal", "practice"], layouts=LAYOUTS)


@pytest.mark.browser
@pytest.mark.parametrize("cramped", [False, True])
def test_each_trial_has_the_librarys_moves_in_its_own_layout(explore, tmp_path, walk, cramped):
    trials = [
        Trial(
            t.name,
            [Patch("goal", [t.goal], len(t.path) - 1, by_arrival=True)],
            1,
            "given",
            nest=t.path[0],
            layout=f"L{t.layout}",
            practice=t.practice,
        )
        for t in SHOWN
    ]
    study = results(tmp_path, MAZE, {"scout": None}, {"scout": walk}, trials, clock="moves", runs=True)
    (tmp_path / "explore.html").write_text(render(study, 24_000 if cramped else 10**6), "utf-8")
    page = explore(tmp_path / "explore.html", MAZE.arena)
    for number, trial in enumerate(SHOWN):
        page.choose(trial=number)
        told = walk.given(goal=trial.goal, practice=trial.practice)
        moves = hw.first_passage(LAYOUTS[f"L{trial.layout}"], told, trial.path[0], [trial.goal])
        assert page.times() == pytest.approx([moves.mode, moves.median, moves.mean], rel=1e-6)
        assert f"The layout is L{trial.layout}. Practice is {trial.practice}." in page["given"].text
        wall = page.colour(MAZE.arena.xy[list(CORRIDORS[0])].mean(axis=0))
        assert (wall == [196, 196, 196]) is (trial.layout != 1)
    assert not re.findall(r"(?i)\b(?:ants?|scouts?|colony|nest|food)\b", page.run(ALL_TEXT))
    # Without room for this trial's chain, only its own food can be predicted.
    page.type(junction=SHOWN[-1].path[1])
    assert ("too large for this page" in page["status"].text) is cramped
    assert cramped or "still heads for the trial's goal" in page["given"].text
