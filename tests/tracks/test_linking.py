"""Which broken tracks are one ant, and which role it then has."""

import numpy as np
import pandas as pd
import pytest

from honeywalk.study.settings import project_settings
from honeywalk.tracks.linking import link_outings, presence
from honeywalk.tracks.process import process_tracks
from honeywalk.tracks.read import join_files, read_file
from made import processed, small_maze

MAZE = small_maze()
STEP_S = 2
NEST, FAR = MAZE.arena.xy[MAZE.nest], MAZE.arena.xy[MAZE.arena.nearest((303, 300))]

pytestmark = pytest.mark.filterwarnings("ignore::honeywalk.errors.HoneywalkWarning")


def ants(*tracks):
    """Each track rests this many corridors from the nest, from one step to another."""
    (x_mm, y_mm), rows = MAZE.arena.xy[MAZE.nest], []
    for number, (corridors, first, last) in enumerate(tracks):
        away_mm = corridors * MAZE.arena.corridor_mm
        place = {
            "first_x_mm": x_mm,
            "last_x_mm": x_mm,
            "first_y_mm": y_mm + away_mm,
            "last_y_mm": y_mm + away_mm,
        }
        times = {"start_s": first * STEP_S, "end_s": last * STEP_S, "n_samples": last - first + 1}
        steps = {"first_step": first, "last_step": last}
        rows.append({"track": number, "ant": number, "mean_distance_mm": away_mm} | place | times | steps)
    settings = {
        "time_step_s": STEP_S,
        "scout_distance_mm": 8 * MAZE.arena.corridor_mm,
        "nest_radius_mm": None,
    }
    return link_outings(pd.DataFrame(rows).assign(n_nest_passes=0), MAZE, settings)


@pytest.mark.parametrize(
    ("lost_at", "found_at", "gap", "joined"),
    [
        (9, 9, 60, True),
        (9, 9, 61, False),
        (9, 9, 0, False),  # Both are in view at once.
        (9, 11.4, 2, True),
        (9, 11.6, 2, False),
        (9, 13.9, 30, True),
        (9, 14.1, 30, False),
        (0, 0, 2, True),
        (0, 0, 3, False),
    ],
)
def test_a_track_continues_only_an_ant_that_could_have_got_there(lost_at, found_at, gap, joined):
    found = ants((lost_at, 0, 10), (found_at, 10 + gap, 99))
    assert found["n_tracks"].tolist() == ([2] if joined else [1, 1])
    assert set(found["first_seen_at_nest"]) == {lost_at == 0}


@pytest.mark.parametrize("others", [[(12, 0, 10), (9, 1, 10)], [(9, 0, 5), (9, 1, 10)]])
def test_the_ant_lost_nearest_and_latest_is_continued(others):
    assert ants(*others, (9, 15, 20))["n_tracks"].tolist() == [1, 2]


@pytest.mark.parametrize(("n_far", "role"), [(2, "recruit"), (4, "scout")])
def test_a_role_weighs_each_track_by_its_samples(n_far, role):
    """Three samples lie at 7 corridors, the others at 9, and the threshold at 8."""
    assert ants((7, 0, 2), (9, 11, 10 + n_far))["role"].tolist() == [role]


def resting(ant, xy, *spans_s, fps=1):
    time_s = np.concatenate([np.arange(first * fps, last * fps + 1) / fps for first, last in spans_s])
    return pd.DataFrame({"ant": ant, "time_s": time_s, "x": xy[0], "y": xy[1]})


def n_out(outings, step):
    return int(((outings["first_step"] <= step) & (step <= outings["last_step"])).sum())


def test_lasting_ids_are_not_out_while_they_are_unseen_in_the_nest():
    at_home = [resting(ant, NEST, (0, 20), (2600, 2700)) for ant in range(1, 5)]
    outings = processed(pd.concat([resting(0, FAR, (0, 2700)), *at_home]), MAZE).outings
    assert [n_out(outings, step) for step in (20, 21, 1300, 2599, 2600)] == [5, 1, 1, 1, 5]
    assert ((outings["time_s"] <= 1300) & (outings["end_s"] >= 1300)).sum() == 1
    assert len(outings) == 9
    assert sorted(presence(outings, 1)["ants"])[200] == 1


@pytest.mark.parametrize(
    ("xy", "n_missing", "n_outings"), [(NEST, 4, 1), (NEST, 5, 2), (FAR, 60, 1), (FAR, 61, 2)]
)
def test_an_id_is_cut_at_a_gap_that_is_too_long_for_its_place(xy, n_missing, n_outings):
    outings = processed(resting(0, xy, (0, 10), (11 + n_missing, 99)), MAZE).outings
    assert len(outings) == n_outings
    assert n_out(outings, 12) == 2 - n_outings


def test_a_stretch_keeps_the_frames_on_either_side_of_its_steps():
    outings = processed(resting(0, NEST, (0, 10.25), (49.75, 60), fps=4), MAZE).outings
    columns = ["time_s", "end_s", "first_step", "last_step"]
    assert outings[columns].to_numpy().tolist() == [[0, 10.25, 0, 10], [49.75, 60, 50, 60]]


def test_an_animal_is_out_between_two_of_its_ids():
    outings = ants((9, 0, 10), (9, 30, 40))
    assert outings[["first_step", "last_step"]].to_numpy().tolist() == [[0, 40]]


def test_a_track_that_jumps_away_and_back_counts_once():
    table = resting(0, FAR, (0, 40))
    table.loc[20:22, ["x", "y"]] = NEST
    outings = processed(table, MAZE, cleaning={"max_speed_mm_s": 100}).outings
    assert {n_out(outings, step) for step in range(41)} == {1}


def test_a_track_between_two_steps_is_an_outing_with_no_step():
    outings = processed(resting(0, FAR, (0.5, 0.5), fps=2), MAZE).outings
    assert (outings["last_step"] - outings["first_step"]).tolist() == [-1]
    assert presence(outings, 1)["ants"] == []


def test_scored_visits_are_cut_where_the_animal_is_next_seen_at_the_nest(tmp_path):
    far, nest = (MAZE.arena.names[MAZE.arena.nearest(xy)] for xy in (FAR, NEST))
    path = tmp_path / "visits.csv"
    path.write_text(f"ant,time_s,site\na,0,{far}\na,90,{far}\na,100,{nest}\na,120,{nest}\n")
    file = read_file(path)
    files = [file.summary | {"path": str(path)}]
    outings = process_tracks(join_files(files, [file.tracks]), MAZE, project_settings(), files).outings
    columns = ["role", "time_s", "end_s", "first_step", "last_step"]
    assert outings[columns].to_numpy().tolist() == [["scout", 0, 90, 0, 90], ["recruit", 100, 120, 100, 120]]
