import warnings

import numpy as np
import pandas as pd
import pytest
from scipy.stats import beta

import honeywalk as hw
from honeywalk.estimate.rho import estimate_rho, merged_counts
from honeywalk.estimate.turning import pooled_turning, turning_by_experiment, turning_by_threshold
from honeywalk.names import COUNTS
from honeywalk.study.types import Event, Patch
from honeywalk.tables import Rho
from honeywalk.tracks.linking import presence
from made import filmed, geometric_walks, processed, small_maze


def tracks_of(role, *counts):
    return pd.DataFrame(counts, columns=COUNTS).assign(
        role=role, mean_distance_mm=100.0 * np.arange(1, len(counts) + 1)
    )


def test_counts_are_pooled_and_a_role_without_steps_is_empty():
    with pytest.warns(hw.HoneywalkWarning, match="no step of a recruit.*scout_distance_mm"):
        table, draws = pooled_turning(tracks_of("scout", (1, 0, 0, 9), (29, 10, 0, 51)), {}, seed=1)
    assert table.loc[0, ["r", "l", "b", "c"]].tolist() == [0.3, 0.1, 0, 0.6]
    assert table.loc[1, ["r", "r_low"]].isna().all()
    assert table["note"].tolist() == ["too few tracks for an interval", "no step was counted"]
    assert draws.empty


def test_given_walkers_are_rescaled_and_get_no_interval():
    given = {"scout": {"r": 0.1039, "l": 0.1008, "b": 0.0358, "c": 0.7594}}
    table, draws = pooled_turning(tracks_of("recruit", *[(2, 1, 0, 7), (1, 3, 0, 6)] * 5), given, seed=1)
    scout, recruit = table.to_dict("records")
    assert (scout["source"], scout["c"]) == ("given", pytest.approx(0.7594 / 0.9999))
    assert np.isnan(scout["c_low"])
    assert set(draws["role"]) == {"recruit"}
    # A turn never seen in 100 steps is not certain to be impossible.
    assert (recruit["b_low"], recruit["b_high"]) == (0, pytest.approx(beta.ppf(0.975, 1, 100)))


def test_each_experiment_has_its_own_estimate():
    tracks = tracks_of("scout", (1, 0, 0, 3), (0, 1, 1, 0), (0, 1, 0, 1)).assign(experiment=list("abb"))
    table = turning_by_experiment(tracks, ["b", "none", "a"], 1, ["scout"]).set_index("experiment")
    assert table["n_tracks"].to_dict() == {"b": 2, "none": 0, "a": 1}
    assert table.loc[["a", "b"], list("rlbc")].to_numpy().tolist() == [
        [0.25, 0, 0, 0.75],
        [0, 0.5, 0.25, 0.25],
    ]


def test_other_thresholds_move_tracks_between_roles():
    table = turning_by_threshold(tracks_of("", (1, 0, 0, 1), (0, 1, 0, 1), (0, 0, 1, 1)), {}, 250).set_index(
        ["scout_distance_mm", "role"]
    )
    assert table.loc[(150, "scout")].tolist() == [0, 0.25, 0.25, 0.5]
    assert table.loc[(250, "scout")].tolist() == [0, 0, 0.5, 0.5]
    assert table.loc[(300, "scout")].isna().all()


def test_rho_says_where_it_came_from():
    assert estimate_rho(3, 4, 0.5, 0.82) == Rho(0.5, None, None, "given", None, None)
    with pytest.warns(hw.HoneywalkWarning, match="0.82 is assumed"):
        assert estimate_rho(0, 0, None, 0.82).source == "assumed"
    row = estimate_rho(108, 131, None, 0.82)
    assert (row.rho_low, row.rho_high) == pytest.approx(beta.interval(0.95, 108.5, 23.5))


def test_contacts_are_one_interaction_until_the_ant_is_two_junctions_away():
    arena = hw.Arena.from_points([(0, 0), (1, 0), (2, 0), (3, 0)])
    steps = pd.DataFrame({"ant": "a", "step": range(9), "junction": [0, 1, 0, 0, 1, 2, 1, 0, 0]})
    events = [
        Event(0, False, "a"),
        Event(2, True, "a"),
        Event(3, False, "a"),
        Event(7, False, "a"),
        Event(8, False, "a"),
    ]
    assert merged_counts(Patch("p", [0], events=events), steps, arena, 1) == (1, 2)
    with pytest.warns(hw.HoneywalkWarning, match="ant 'b' is not in the tracks at 2 of its 2"):
        assert merged_counts(
            Patch("p", [0], events=[*events, Event(1, True, "b"), Event(2, True, "b")]), steps, arena, 1
        ) == (3, 4)


def test_broken_identities_do_not_count_as_new_ants():
    maze, rng = small_maze(10, 8), np.random.default_rng(0)
    leaving = np.array([0, 40, 95, 300])
    table = filmed(
        maze.arena, geometric_walks(maze.arena, [0.1, 0.1, 0.04, 0.76], 4, 900, rng, maze.nest), rng, 2
    )
    table["time_s"] += leaving[table["ant"]]
    table["ant"] = np.cumsum((rng.random(len(table)) < 1 / 14) | (table["ant"].diff() != 0))
    done = processed(table, maze, scout_distance_mm=250)
    tracks, ants = done.tracks, done.outings
    assert len(tracks) > 200
    assert ants["time_s"].tolist() == leaving.tolist()
    assert sorted(ants["end_s"]) == (leaving + 900).tolist()
    assert ants["n_tracks"].sum() == len(tracks)


def test_contacts_after_a_track_has_ended_are_not_merged():
    arena = hw.Arena.from_points([(0, 0), (1, 0), (2, 0), (3, 0)])
    steps = pd.DataFrame({"ant": "a", "step": range(20), "junction": 0})
    events = [
        Event(time_s, collected, "a")
        for time_s, collected in ((3, False), (4, True), (600, True), (900, False))
    ]
    with pytest.warns(hw.HoneywalkWarning, match="at 2 of its 4 contacts"):
        assert merged_counts(Patch("p", [0], events=events), steps, arena, 1) == (2, 3)


def test_cutting_at_jumps_does_not_add_ants():
    frames = np.arange(300)
    table = pd.DataFrame(
        {"ant": frames // 150, "time_s": frames % 150 / 15, "x": 303.0, "y": 50.0 + 25 * (frames % 7 == 0)}
    )
    with warnings.catch_warnings(action="ignore"):
        done = processed(table, small_maze(), cleaning={"max_speed_mm_s": 100})
    assert done.steps.groupby("step").size().max() > 4
    assert (
        set(done.steps[~done.steps["repeated"]].groupby("step").size())
        == set(presence(done.outings, 1)["ants"])
        == {2}
    )
