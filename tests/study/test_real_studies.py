"""Irregular mazes, windows, each trial's nest, and studies of visits."""

import re

import pytest

import honeywalk as hw
from honeywalk.errors import collected_warnings
from honeywalk.study.load import load_study
from made import GIVEN, write_study

GUESSED = "coordinates: {mm_per_unit: 1, y_axis: up}\nnest: a\narena: {kind: nodes, file: nodes.csv}\n"
LISTED = GUESSED.replace("nodes.csv", "nodes.csv, edges: edges.csv")
SQUARE = {"nodes": "node,x,y\na,0,0\nb,10,0\nc,10,10\nd,0,10\n", "edges": "a,b\na,b\nb,c\nc,d\n"}
CROSS = "node,x,y\na,0,0\nb,10,0\nc,0,10\nd,-10,0\ne,0,-10\n"
FILES = {"xy": "ant,time_s,x,y\n1,0,0,0\n", "timed": "ant,time_s,site\n1,0,a\n", "moves": "ant,site\n1,a\n"}


@pytest.fixture
def load(tmp_path):
    def loaded(*expected, settings=LISTED + GIVEN, **tables):
        """The study, which must give just these warnings."""
        with collected_warnings() as warnings:
            study = load_study(write_study(tmp_path / "s", settings, **SQUARE | FILES | tables))
        warnings = [text for text in warnings if "is not read" not in text]
        assert len(warnings) == len(expected), warnings
        for pattern, warning in zip(expected, warnings, strict=True):
            assert re.search(pattern, warning), warning
        return study

    return loaded


def test_a_four_way_junction_leaves_out_the_papers_walk(load):
    left_out = "junction a has 4 corridors.*r, l, b, c and the paper's predictions are left out"
    remedy = ", and the given walkers.*list tracks in experiments.csv, set walk: fitted and remove walkers"
    load(left_out + remedy, settings=GUESSED + GIVEN, nodes=CROSS)
    skewed = CROSS.replace("c,0,10", "c,1,11.5")
    load("nodes.csv: the corridors were guessed", left_out, settings=GUESSED + GIVEN, nodes=skewed)
    load(left_out, nodes=skewed, edges="a,b\na,b\na,c\na,d\na,e\n")


def test_faulty_corridors_are_placed(load):
    load(r"edges.csv: .* a to c \(line 3\) meets b to d \(line 4\)\. Remove", edges="a,b\na,b\nc,a\nb,d\n")
    load(r"edges.csv: the maze is in pieces. 2 of 4 .*\(c, d\).* from c to b", edges="a,b\na,b\nc,d\n")
    load(settings="arena: {kind: cells, n1: 3, n2: 3, periodic: true}\nnest: 1,1,p\n" + GIVEN)


def test_a_trial_has_its_window_and_nest(load):
    study = load(experiments="experiment,tracks_from_s,tracks_to_s,nest\n1,1:00,600,c\n2,,,\n")
    assert [(e.tracks_from_s, e.tracks_to_s, e.nest) for e in study.experiments] == [
        (60, 600, 2),
        (None,) * 3,
    ]
    assert study.experiments[1].place.endswith("experiments.csv, line 3")


@pytest.mark.parametrize(
    ("experiments", "message"),
    [
        ("experiment,nest\n1,c\n2,z\n", "line 3, nest: no junction is named 'z'. Give a name"),
        ("experiment,tracks_from_s,tracks_to_s\n1,60,60\n", "line 2: the window is empty"),
        ("experiment,tracks\n1,xy.csv\n2,timed.csv\n", "xy.csv holds positions, but .*visits with times"),
        ("experiment,tracks\n1,moves.csv\n2,timed.csv\n", "with times, but .*moves.csv holds visits without"),
        ("experiment,tracks,tracks_to_s\n1,moves.csv,5\n", "line 2: .*counts moves.*cannot be cut"),
    ],
)
def test_a_faulty_row_gets_one_message(load, experiments, message):
    with pytest.raises(hw.InputError, match=message) as error:
        load(experiments=experiments)
    assert len(str(error.value).splitlines()) == 1


def test_a_users_own_columns_still_open(load):
    study = load("line 2, nest: .*so it is not used", experiments="experiment,nest\n1,oak\n2,elm\n")
    assert [e.nest for e in study.experiments] == [None, None]
    load(r"not used: 'nests' \(did you mean 'nest'", experiments="experiment,nests\n1,2\n")
    numbered = "arena: {kind: rectangle, columns: 6, rows: 4}\nnest: [303, 0]\n" + GIVEN
    load("counts from 1, as colonies might", settings=numbered, experiments="experiment,nest\na,1\nb,2\n")


def test_a_patch_is_reached_from_its_trials_nest(load):
    load(
        "in pieces",
        "patches.csv, line 3: no corridor leads",
        edges="a,b\na,b\nc,d\n",
        experiments="experiment,nest\n1,c\n",
        patches="experiment,patch,site\n1,near,d\n1,far,b\n",
    )


def test_a_capture_outside_the_window(load):
    patches = "experiment,patch,site,capture_s\n1,p,c,50\n1,q,d,70\n"
    load(
        "line 2: patch 'q' was captured at 70 s",
        experiments="experiment,tracks_to_s\n1,60\n",
        patches=patches,
    )


def test_only_overlapping_windows_count_twice(load):
    rows = "experiment,tracks,tracks_from_s,tracks_to_s\n1,xy.csv,60,\n2,xy.csv,,60\n"
    load(experiments=rows)
    load("'1' and '3', so its steps count twice", experiments=rows + "3,xy.csv,900,950\n")


@pytest.mark.parametrize(
    ("file", "options", "clock"),
    [
        ("ant,time_s,x,y,site\n", "{}", "seconds"),
        ("ant,Time (s),site\n", "{}", "seconds"),
        ("Ant;Site;note\n", "{}", "moves"),
        ("ant,x,y,site\n", "{format: visits}", "moves"),
        ("mouse,node,t\n", "{columns: {ant: mouse, site: node}}", "moves"),
        ("ant,site,t\n", "{columns: {time_s: t}}", "seconds"),
        ("ant,site,frame\n", "{fps: 25}", "seconds"),
    ],
)
def test_the_clock_is_the_one_that_the_reader_finds(load, file, options, clock):
    study = load(
        settings=f"{LISTED}tracks: {options}\n", experiments="experiment,tracks\n1,own.csv\n", own=file
    )
    with collected_warnings():
        tracks = hw.read_tracks(study.folder / "own.csv", **study.settings["tracks"])
    assert study.settings["clock"] == clock == ("seconds" if "time_s" in tracks else "moves")


def test_seconds_are_set_aside_where_moves_are_counted(load):
    study = load(
        "not used: time_step_s, walkers, cleaning.min_track_s",
        "only the visits can say when food was reached. Set `captures: tracks`",
        "experiments.csv, line 2: .*start_s or duration_s",
        "patches.csv, line 2: .*capture_s",
        "food_events.csv, line 2: .*counts moves",
        "departures.csv, line 2: .*counts moves",
        settings=LISTED + GIVEN + "time_step_s: 0.5\ncleaning: {min_track_s: 9}\n",
        experiments="experiment,tracks,start_s,duration_s\n1,moves.csv,5,600\n",
        patches="experiment,patch,site,capture_s\n1,p,c,50\n",
        food_events="experiment,patch,time_s,collected\n1,p,50,yes\n",
        departures="experiment,time_s,role\n1,7,scout\n",
    )
    (trial,) = study.experiments
    assert (trial.start_s, trial.duration_s, trial.departures, trial.patches[0].capture_s) == (
        0,
        None,
        [],
        None,
    )
    settings = study.settings
    assert (settings["time_step_s"], settings["walkers"], settings["cleaning"]["min_track_s"]) == (1, {}, 0)
