"""Visits on other people's real tracks, against their own scoring."""

import numpy as np
import pandas as pd
import pytest

import honeywalk as hw
from honeywalk.errors import collected_warnings
from honeywalk.model.observation import with_arrivals
from honeywalk.study.load import load_study
from made import processed
from roaming import agreement, labyrinth_arena, labyrinth_tracks

PICTURE_AND_ARMS = {"bumped", "shifted", "bent", "nest_place", "shallow"}


@pytest.mark.parametrize("session", ["D9a", "A1b"])
def test_the_mice_agree_with_their_authors(samples, session):
    theirs = pd.read_csv(samples / "labyrinth" / "authors_visits.csv").query("session == @session")
    found = hw.visits(labyrinth_tracks(samples, session), labyrinth_arena(samples))
    assert agreement(found, dict(list(theirs.groupby("bout")["site"])), without=[127]) > 0.92


def test_the_labyrinth_follows_corridors_to_the_authors_arrivals_with_no_doubt_of_its_scale(samples):
    study, arrivals_s = load_study(samples / "studies" / "labyrinth"), []
    with collected_warnings() as warnings:
        for experiment in study.experiments:
            done = processed(hw.read_tracks(experiment.track_files, fps=30), study.maze)
            visits = (done.visits[name].to_numpy() for name in ("junction", "time_s", "end_s"))
            arrivals_s.append(with_arrivals(experiment, *visits).patches[0].capture_s)
            assert done.measures["snapping"] == "corridors"
            assert not {doubt.kind for doubt in done.screening.doubts} & PICTURE_AND_ARMS
    theirs = pd.read_csv(samples / "labyrinth" / "authors_arrivals.csv").query("session == 'D9a'")
    assert np.array(arrivals_s, float) == pytest.approx(theirs["arrival_s"].to_numpy(), abs=0.5, nan_ok=True)
    assert not [warning for warning in warnings if "quality.png" in warning]


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (lambda t: t.assign(y=t["y"] + 38), r"far better if shifted by about \(0, -38.1\)"),
        (lambda t: t.assign(x=t["x"] * 0.7, y=t["y"] * 0.7), "looks like chance"),
        (lambda t: t.assign(x=t["y"], y=t["x"]), "looks like chance"),
        (lambda t: t.assign(x=t["x"] / 10, y=t["y"] / 10), "the file is in cm"),
    ],
)
def test_a_misplaced_mouse_is_noticed(samples, change, message):
    study = load_study(samples / "studies" / "labyrinth")
    with collected_warnings() as warnings:
        processed(change(hw.read_tracks(study.experiments[5].track_files, fps=30)), study.maze)
    assert pd.Series(warnings).str.contains(message).any(), warnings


def in_its_own_units(samples, name):
    study = load_study(samples / "studies" / name)
    arena = study.maze.arena
    xy = study.maze.coordinates.from_mm(arena.xy)
    tracks = hw.read_tracks(study.experiments[0].track_files, **study.settings["tracks"])
    return study.maze, tracks, hw.visits(tracks, hw.Arena.from_points(xy, arena.corridors, "down"))


def test_the_rat_takes_its_laboratorys_route(samples):
    maze, _, found = in_its_own_units(samples, "hexmaze_rat")
    route = " ".join(maze.arena.names[junction] for junction in found["junction"])
    assert route == "323 322 316 317 310 309 303 302 121 122 116 115 108 109 103 104"


@pytest.mark.filterwarnings("ignore::honeywalk.errors.HoneywalkWarning")
def test_in_a_honeycomb_the_real_ants_visit_much_what_the_papers_snapping_gives(samples):
    maze, tracks, found = in_its_own_units(samples, "ceab_ants")
    snapped = processed(tracks, maze).visits
    assert found["ant"].nunique() == 29
    assert agreement(found, dict(list(snapped.groupby("ant")["junction"]))) > 0.8
