"""What real studies need: corridors, windows, their own starts, arrivals and scored visits."""

import re

import numpy as np
import pandas as pd
import pytest

import honeywalk as hw
from honeywalk.errors import collected_warnings
from honeywalk.model.observation import with_arrivals
from honeywalk.names import COUNTS
from honeywalk.study.maze import Coordinates, Maze
from honeywalk.study.settings import project_settings
from honeywalk.study.types import Experiment, Patch
from honeywalk.tracks.process import process_tracks
from honeywalk.tracks.read import read_file
from made import filmed, geometric_walks, processed, small_maze
from roaming import agreement, planar_maze, roam, spoiled

MAZE = small_maze()
FILES = [{"path": "made.csv", "dropped": {}, "unit": None}]


def walkers(n_steps=200):
    rng = np.random.default_rng(1)
    return filmed(MAZE.arena, geometric_walks(MAZE.arena, [0.2, 0.1, 0.1, 0.6], 10, n_steps, rng), rng, 2)


def irregular(seed=2, **pace):
    rng = np.random.default_rng(seed)
    arena = planar_maze(rng, most_corridors=3)
    tracks, truth = roam(arena, rng, **pace)
    return Maze(arena, 0, Coordinates()), spoiled(tracks, rng), truth


def run(tracks, maze=MAZE, **row):
    experiment = Experiment("1", place="experiments.csv, line 2", **row)
    with collected_warnings() as warnings:
        return process_tracks(tracks, maze, project_settings(), FILES, None, experiment), warnings


def test_a_honeycomb_keeps_the_papers_snapping_and_corridors_count_the_same():
    nearest, followed = processed(walkers(), MAZE), processed(walkers(), MAZE, snapping="corridors")
    assert (nearest.measures["snapping"], followed.measures["snapping"]) == ("nearest", "corridors")
    pd.testing.assert_frame_equal(nearest.steps, followed.steps)
    pd.testing.assert_frame_equal(nearest.visits, followed.visits, check_dtype=False)
    runs = nearest.steps[nearest.steps[["track", "junction"]].diff().ne(0).any(axis=1)]
    assert (
        nearest.visits[["time_s", "junction"]].to_numpy().tolist()
        == runs[["step", "junction"]].to_numpy().tolist()
    )


def test_an_irregular_maze_is_followed_and_every_sample_is_counted():
    maze, tracks, truth = irregular()
    done, warnings = run(tracks, maze)
    assert not warnings and done.measures["snapping"] == "corridors"
    assert agreement(done.visits, truth) > 0.99
    assert done.measures["n_unmatched"] > 20
    assert sum(done.measures[f"n_{key}"] for key in ("kept", "unmatched", "off_maze")) == len(tracks)
    with pytest.warns(hw.HoneywalkWarning) as caught:
        assert agreement(processed(tracks, maze, snapping="nearest").visits, truth) < 0.95
    assert any("behind a wall" in str(warning.message) for warning in caught)


def test_two_moves_in_a_step_are_a_skip_and_the_advised_step_mends_it():
    maze, tracks, _ = irregular(fps=30, speed_mm_s=200, rest_s=0.2)
    done = run(tracks, maze)[0]
    (doubt,) = [doubt for doubt in done.screening.doubts if doubt.kind == "skips"]
    visits = done.visits[done.visits["follows"]]
    moves = visits.groupby(["track", np.ceil(visits["time_s"])]).size()
    assert done.measures["n_skips"] == pytest.approx((moves > 1).sum(), abs=12)
    assert done.measures["skip_share"] > 0.4
    step_s = float(re.search(r"time_step_s: ([\d.]*\d)", doubt.remedy)[1])
    assert processed(tracks, maze, time_step_s=step_s).measures["skip_share"] < 0.05


def test_no_shorter_step_is_advised_where_frames_are_too_few():
    done = run(walkers().query("time_s % 4 == 0").assign(time_s=lambda t: t["time_s"] / 4))[0]
    (doubt,) = [doubt for doubt in done.screening.doubts if doubt.kind == "skips"]
    assert "would not help" in doubt.sign + doubt.remedy


def test_a_missing_corridor_is_named():
    maze, tracks, truth = irregular(n_ants=20)
    used = pd.Series([tuple(sorted(pair)) for route in truth.values() for pair in zip(route, route[1:])])  # noqa: B905, RUF007
    busiest = used.value_counts().index[0]
    arena = hw.Arena.from_points(
        maze.arena.xy, [own for own in maze.arena.corridors if tuple(sorted(own)) != busiest]
    )
    done, warnings = run(tracks, Maze(arena, 0, Coordinates()))
    assert any(f"between junctions {busiest[0]} and {busiest[1]}" in text for text in warnings), warnings
    assert done.measures["n_breaks"] == (done.path["kind"] == 1).sum()


def test_a_window_equals_the_file_cut_to_it():
    done, warnings = run(walkers(), tracks_from_s=50, tracks_to_s=120, start_s=50, duration_s=70)
    cut = processed(walkers().query("50 <= time_s < 120"), MAZE)
    pd.testing.assert_frame_equal(done.tracks, cut.tracks)
    assert (done.measures["n_outside_window"], done.measures["n_read"], warnings) == (1310, 2010, [])


def test_a_duration_cuts_nothing_but_warns_with_a_remedy_that_works():
    done, (warning,) = run(walkers(), duration_s=60)
    assert done.measures["n_kept"] == 2010
    assert re.match(r"experiments.csv, line 2: 70% of the samples .* tracks_to_s to 60\.", warning)
    assert run(walkers(), duration_s=60, tracks_to_s=60)[1] == run(walkers(), duration_s=200)[1] == []


def test_an_empty_window_is_an_error():
    with pytest.raises(
        hw.InputError, match=r"experiments.csv, line 2: no sample .*made.csv run from 0 to 200 s"
    ):
        run(walkers(), tracks_from_s=500)


def test_distances_run_from_the_trials_own_start():
    tracks = walkers()
    away_mm = np.hypot(*(tracks[["x", "y"]] - MAZE.arena.xy[60]).to_numpy().T).reshape(10, -1).mean(axis=1)
    assert run(tracks, nest=60)[0].tracks["mean_distance_mm"].to_numpy() == pytest.approx(away_mm)


@pytest.mark.parametrize(
    ("row", "expected_s", "duration_s"),
    [
        ({}, 10, None),
        ({"start_s": 12}, 12, None),
        ({"start_s": 15}, 40, None),
        ({"start_s": 15, "duration_s": 20}, None, 20),
        ({"start_s": 50, "duration_s": 100, "tracks_to_s": 80}, None, 30),
    ],
)
def test_a_patch_takes_the_first_arrival_within_the_trial(row, expected_s, duration_s):
    visits = np.array([3, 7, 4, 8]), np.array([0.0, 40, 5, 10]), np.array([40.0, 45, 10, 15])
    patches = [Patch("open", [7, 8]), Patch("listed", [3], capture_s=row.get("start_s", 0) + 1)]
    found = with_arrivals(Experiment("1", patches=patches, **row), *visits)
    assert found.patches == [Patch("open", [7, 8], expected_s, by_arrival=True), patches[1]]
    assert found.duration_s == duration_s


def scored(tmp_path, visits):
    visits.rename(columns={"junction": "site"}).to_csv(path := tmp_path / "scored.csv", index=False)
    file = read_file(path)
    return process_tracks(file.tracks, MAZE, project_settings(), [file.summary | {"path": path.name}])


def test_scored_visits_count_as_their_tracks_do(tmp_path):
    tracked = processed(walkers(), MAZE)
    steps = tracked.steps.assign(time_s=tracked.steps["step"])
    listed = steps[
        steps["move"].shift(fill_value="end").isin(["c", "unheaded_stay"]) <= (steps["move"] == "end")
    ]
    timed = scored(tmp_path, listed[["ant", "time_s", "junction"]])
    assert len(listed) < 0.5 * len(steps)
    assert timed.tracks[COUNTS].equals(tracked.tracks[COUNTS])
    assert timed.tracks["mean_distance_mm"].to_numpy() == pytest.approx(
        tracked.tracks["mean_distance_mm"], abs=1
    )
    untimed = scored(tmp_path, listed[["ant", "junction"]])
    assert untimed.tracks[COUNTS].equals(tracked.tracks[COUNTS].assign(n_c=0))


def test_scored_visits_that_are_not_adjacent_break_the_track(tmp_path):
    here = int(np.flatnonzero(MAZE.arena.degree == 3)[0])
    visits = pd.DataFrame(
        {"ant": 1, "time_s": [0, 3, 9], "junction": [MAZE.arena.neighbours[here, 0], here, 70]}
    )
    with pytest.warns(hw.HoneywalkWarning, match=f"1 of 3 visits are not next .* junctions {here} and 70"):
        done = scored(tmp_path, visits)
    assert done.steps["step"].tolist() == [0, 1, 2, 3, 9]
    with pytest.raises(hw.InputError, match=r"scored.csv, line 4: no junction is named '700'"):
        scored(tmp_path, visits.replace(70, 700))


def test_long_tracks_are_screened_beside_the_snapping_with_the_same_result(monkeypatch):
    tracks = walkers()
    tracks.loc[tracks.index[100::150], "x"] += 150
    usual = processed(tracks, MAZE)
    monkeypatch.setattr("honeywalk.tracks.process.LONG_FROM_SAMPLES", 1)
    beside = processed(tracks, MAZE)
    pd.testing.assert_frame_equal(beside.steps, usual.steps)
    assert "jump" in usual.screening.effects
    assert beside.screening.effects == usual.screening.effects
