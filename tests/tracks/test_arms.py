"""A mouse chooses arms of a Y-maze. The turns that its list of arms implies are the truth."""

import re

import numpy as np
import pandas as pd
import pytest

import honeywalk as hw
from honeywalk.errors import collected_warnings
from honeywalk.names import COUNTS
from honeywalk.study.maze import Coordinates, Maze
from honeywalk.study.settings import project_settings
from honeywalk.tracks.process import process_tracks
from honeywalk.tracks.read import read_file
from made import processed

TIPS = {"A": (0, 350), "B": (-303.1, -175), "C": (303.1, -175)}
Y = hw.Arena.from_points([(0, 0), *TIPS.values()], [(0, 1), (0, 2), (0, 3)], names=["centre", *TIPS])
# The same arms, each with a second corridor beyond a bend.
BENT = hw.Arena.from_points(
    [*Y.xy, *(1.6 * Y.xy[1:] + 40)],
    [*Y.corridors, (1, 4), (2, 5), (3, 6)],
    names=["centre", "a", "b", "c", *TIPS],
)
SQUARE = hw.Arena.from_points([(0, 0), (50, 0), (50, 50), (0, 50)], names=list("ABCD"))
ENTRIES = "ABCACBBABCABCBCACBCBACABCBCBCA"
# From A to B is a right turn, and so are B to C and C to A.
TURNS = [17, 11, 1]


def mouse(shallowest):
    rng, points = np.random.default_rng(0), [np.array(TIPS["A"]) * 0.9]
    for arm in ENTRIES[1:]:
        for goal in (np.zeros(2), np.array(TIPS[arm]) * rng.uniform(shallowest, 0.95)):
            points += [
                *np.linspace(points[-1], goal, 2 + int(np.hypot(*(goal - points[-1])) / 12)),
                *[goal] * 15,
            ]
    x, y = (points + rng.normal(0, 2, (len(points), 2))).T
    return pd.DataFrame({"ant": "m", "time_s": np.arange(len(x)) / 10, "x": x, "y": y})


def turns(done):
    return done.tracks[COUNTS[:3]].sum().tolist()


@pytest.mark.parametrize(("arena", "snapping"), [(Y, "auto"), (Y, "corridors"), (BENT, "auto")])
def test_shallow_entries_are_counted_by_the_setting_that_the_doubt_names(arena, snapping):
    maze, tracks = Maze(arena, 1, Coordinates()), mouse(0.25)
    done = processed(tracks, maze, snapping=snapping)
    (doubt,) = [doubt for doubt in done.screening.doubts if doubt.kind == "shallow"]
    assert sum(turns(done)) < 25
    entry_mm = float(re.search(r"arm_entry_mm: (\d+)", doubt.remedy)[1])
    done = processed(tracks, maze, snapping=snapping, arm_entry_mm=entry_mm)
    assert (turns(done), done.screening.doubts) == (TURNS, [])
    visited = hw.visits(tracks, arena, arm_entry_mm=entry_mm)["junction"]
    assert "".join(arena.names[junction] for junction in visited if junction).upper() == ENTRIES


def test_deep_entries_draw_no_doubt():
    done = processed(mouse(0.6), Maze(Y, 1, Coordinates()))
    assert (turns(done), done.screening.doubts) == (TURNS, [])


@pytest.mark.parametrize(
    ("arena", "settings", "message"),
    [
        (Y, {"reach_mm": 280}, "ends there in 3 of 3 corridors. Give at most 175.*arm_entry_mm: 70"),
        (Y, {"arm_entry_mm": 400}, "not used there. Give less than 350"),
        (SQUARE, {"arm_entry_mm": 10}, "no arm of this maze"),
    ],
)
def test_no_distance_is_capped_in_silence(arena, settings, message):
    with collected_warnings() as warnings:
        hw.visits(mouse(0.6), arena, **settings)
    assert re.search(message, warnings[0])


def scored(tmp_path, arena, sites, **columns):
    pd.DataFrame({"ant": "m", "site": list(sites), **columns}).to_csv(path := tmp_path / "e.csv", index=False)
    with collected_warnings() as warnings:
        file = read_file(path)
        files = [file.summary | {"path": path.name}]
        return process_tracks(file.tracks, Maze(arena, 1, Coordinates()), project_settings(), files), warnings


@pytest.mark.parametrize(("arena", "n_filled"), [(Y, 29), (BENT, 87)])
@pytest.mark.parametrize("columns", [{}, {"time_s": 9 * np.arange(30)}])
def test_entries_scored_without_the_centre_are_filled_in(tmp_path, arena, n_filled, columns):
    done, (warning,) = scored(tmp_path, arena, ENTRIES, **columns)
    assert turns(done) == TURNS
    assert f"{n_filled} visits were filled in" in warning and ("spread evenly" in warning) == bool(columns)
    counts = [done.measures[key] for key in ("n_read", "n_kept", "n_other", "n_filled", "n_breaks")]
    assert counts == [30, 30, 0, n_filled, 0]


def test_an_arm_listed_each_second_is_one_entry(tmp_path):
    done, warnings = scored(tmp_path, Y, np.repeat(list(ENTRIES), 4), time_s=range(120))
    assert turns(done)[2] == 0 and "return to the same arm is not counted" in warnings[1]


def test_one_forgotten_centre_is_filled_in_but_a_long_or_uncertain_way_is_not(tmp_path):
    done = scored(tmp_path, Y, ["A", "centre", "B", "B", "C", "centre", "A"])[0]
    assert (turns(done), done.measures["n_filled"]) == ([3, 0, 0], 1)
    carried_back = scored(tmp_path, BENT, ["A", "a", "centre", "b", "B"] * 3)[0]
    for done in (carried_back, scored(tmp_path, SQUARE, "ACA")[0]):
        assert (done.measures["n_filled"], done.measures["n_breaks"]) == (0, 2)
