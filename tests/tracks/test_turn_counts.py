import numpy as np
import pandas as pd
import pytest

import honeywalk as hw
from honeywalk.estimate.turning import estimate_role
from honeywalk.lattice.locator import Locator
from honeywalk.names import COUNTS
from honeywalk.study.load import load_study
from honeywalk.study.maze import Coordinates, Maze
from honeywalk.tracks.linking import presence
from honeywalk.tracks.roles import assign_roles, natural_split
from made import filmed, geometric_walks, processed, small_maze

UNEVEN = [0.16, 0.07, 0.04, 0.73]


def totals(done):
    return done.tracks[COUNTS].sum().tolist()


def table(points, times=None):
    times = np.arange(len(points), dtype=float) if times is None else times
    return pd.DataFrame(
        {"ant": "a", "time_s": times, "x": [x for x, _ in points], "y": [y for _, y in points]}
    )


def test_a_route_worked_out_on_paper():
    # North twice (with a stay before the heading is known), stay, north-east, north, back south.
    route = [(303, 0), (303, 0), (303, 50), (303, 50), (346, 75), (346, 125), (346, 75)]
    done = processed(table(route), small_maze())
    assert list(done.steps["move"]) == ["unheaded_stay", "unheaded_move", "c", "r", "l", "b", "end"]
    assert totals(done) == [1, 1, 1, 1]


def test_a_gap_or_a_skip_loses_the_heading():
    route = [(303, 0), (303, 50), (303, 50), (346, 75), (303, 150), (303, 150)]
    done = processed(table(route, [0, 1, 3, 4, 5, 6.0]), small_maze())
    assert any("33.3% of moves skip a junction" in doubt.sign for doubt in done.screening.doubts)
    assert list(done.steps["move"]) == [
        "unheaded_move",
        "gap",
        "unheaded_move",
        "skip",
        "unheaded_stay",
        "end",
    ]
    assert (done.measures["n_gaps"], done.measures["n_skips"], totals(done)) == (1, 1, [0, 0, 0, 0])


def test_walls_count_only_when_asked():
    route = table([(303, 50), (303, 0), (303, 0), (303, 50)])
    assert totals(processed(route, small_maze())) == [0, 0, 0, 0]
    assert totals(processed(route, small_maze(), turns_at="all")) == [0, 0, 1, 1]


def test_a_step_takes_the_nearest_sample_and_the_earlier_of_two():
    times = [0.25, 0.75, 1.25, 1.9, 2.5, 3.5, 4.2]
    steps = processed(table([(303, y) for y in range(7)], times), small_maze()).steps
    assert dict(zip(steps["step"], steps["y_mm"], strict=True)) == {0: 0, 1: 1, 2: 3, 4: 6}


@pytest.mark.filterwarnings("ignore::honeywalk.errors.HoneywalkWarning")
def test_a_stray_timestamp_costs_no_memory():
    done = processed(table([(303, 0)] * 3, [0, 1, 1e12]), small_maze())
    assert len(done.steps) == 3
    assert len(presence(done.outings, 1)["ants"]) <= 400


def test_fragments_of_14_seconds_give_back_the_probabilities():
    maze, rng = small_maze(10, 8), np.random.default_rng(1)
    walks = geometric_walks(maze.arena, UNEVEN, 20_000, 14, rng)
    row = estimate_role(
        processed(filmed(maze.arena, walks, rng, 3), maze).tracks.assign(role="scout"), "scout"
    )
    n = sum(getattr(row, key) for key in COUNTS)
    errors = (np.array(row.chances) - UNEVEN) / np.sqrt(np.multiply(UNEVEN, 1 - np.array(UNEVEN)) / n)
    assert n > 100_000
    assert abs(errors).max() < 3


def test_a_mirrored_picture_swaps_r_and_l_unless_y_axis_says_so():
    maze, rng = small_maze(), np.random.default_rng(2)
    tracks = filmed(maze.arena, geometric_walks(maze.arena, UNEVEN, 20, 200, rng))
    r, l, b, c = totals(processed(tracks, maze))
    assert r > 1.5 * l
    picture, junctions = tracks.assign(y=900 - tracks["y"]), maze.arena.xy * (1, -1) + (0, 900)
    for y_axis, expected in (("up", [l, r, b, c]), ("down", [r, l, b, c])):
        seen = Maze(hw.Arena.from_points(junctions, y_axis=y_axis), maze.nest, Coordinates(1, y_axis))
        assert totals(processed(picture, seen)) == expected


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        (lambda t: t.assign(x=t["x"] / 10, y=t["y"] / 10 - 0), "in cm and the maze in mm"),
        (lambda t: t.assign(y=-t["y"]), "the y axis is flipped"),
        (lambda t: t.assign(x=t["x"] * 6.3, y=t["y"] * 6.3), "pixels"),
    ],
)
def test_tracks_off_the_maze_are_an_error_with_a_likely_cause(change, cause):
    arena = hw.Arena.rectangle(6, 4, origin_mm=(500, 1000))
    maze = Maze(arena, 0, Coordinates())
    tracks = change(filmed(arena, geometric_walks(arena, UNEVEN, 20, 100, np.random.default_rng(3))))
    with pytest.raises(
        hw.InputError, match=f"made.csv: 100% .*the tracks span x .*the maze x 500 .*{cause}.*max_off_maze"
    ):
        processed(tracks, maze)
    with pytest.warns(hw.HoneywalkWarning, match="all 2,020 samples were dropped"):
        assert processed(tracks, maze, max_off_maze=1).measures["n_off_maze"] == 2020


def test_a_wrong_scale_inside_the_maze_looks_like_chance():
    maze = small_maze(12, 10)
    tracks = filmed(
        maze.arena, geometric_walks(maze.arena, [0.4, 0.4, 0.1, 0.1], 50, 100, np.random.default_rng(4))
    )
    with pytest.warns(hw.HoneywalkWarning) as caught:
        processed(tracks.assign(x=tracks["x"] * 0.7, y=tracks["y"] * 0.7), maze)
    assert any("looks like chance" in str(warning.message) for warning in caught)


def test_the_fast_lookup_equals_brute_force():
    arena = hw.Arena.from_points(small_maze().arena.xy + np.random.default_rng(5).normal(0, 2, (76, 2)))
    points = np.random.default_rng(6).uniform(-120, 700, (20_000, 2))
    distances = np.linalg.norm(points[:, None] - arena.xy, axis=2)
    locator = Locator(arena, 10**6)
    assert np.array_equal(locator.nearest(*points.T), distances.argmin(axis=1))
    assert np.array_equal(locator.on_maze(*points.T), distances.min(axis=1) <= arena.corridor_mm)


def test_cleaning_drops_short_tracks_and_cuts_at_jumps():
    route = table([(303, 0), (303, 50), (346, 75), (130, 300), (130, 300), (130, 350), (130, 300), (476, 50)])
    done = processed(route, small_maze(), cleaning={"max_speed_mm_s": 100, "min_track_s": 2})
    assert done.tracks["n_samples"].tolist() == [3, 4]
    assert [done.measures[key] for key in ("n_jumps_cut", "n_short_track", "n_kept", "n_read")] == [
        2,
        1,
        7,
        8,
    ]


def test_hysteresis_ignores_flicker_at_the_middle_of_a_corridor():
    route = table([(346, 125), (346, 75), (346, 99), (346, 102), (346, 98), (346, 103), (346, 120)])
    assert totals(processed(route, small_maze())) == [0, 0, 3, 2]
    assert totals(processed(route, small_maze(), cleaning={"hysteresis": 0.2})) == [0, 0, 1, 4]


def test_the_threshold_must_be_exceeded():
    assert assign_roles([249, 250, 250.001], 250).tolist() == ["recruit", "recruit", "scout"]


def test_the_mixture_splits_two_groups_and_not_one():
    rng = np.random.default_rng(7)
    near, far, resting = (
        10 ** rng.normal(2, 0.12, 500),
        10 ** rng.normal(2.8, 0.12, 500),
        rng.uniform(2, 4, 300),
    )
    both = natural_split(np.concatenate([near, far, resting]), 50, seed=1)
    assert both["split_mm"] == pytest.approx(10**2.4, rel=0.05)
    assert (both["n_fitted"], both["n_on_nest"]) == (1000, 300)
    assert natural_split(near, 50, seed=1)["note"] == "two groups fit no clearly better than one"
    assert "too few" in natural_split(near[:5], 50, seed=1)["note"]


def real(samples, name, **settings):
    study = load_study(samples / "studies" / name)
    for experiment in study.experiments:
        tracks = hw.read_tracks(experiment.track_files, **study.settings["tracks"])
        yield (
            study.maze,
            processed(tracks, study.maze, **({"time_step_s": study.settings["time_step_s"]} | settings)),
        )


@pytest.mark.filterwarnings("ignore::honeywalk.errors.HoneywalkWarning")
def test_the_real_ants_counts(samples):
    ((_, done),) = real(samples, "ceab_ants")
    assert (done.measures["n_off_maze"], totals(done)) == (2, [67, 67, 130, 1126])
    tracks = done.tracks.assign(role=assign_roles(done.tracks["mean_distance_mm"], 50))
    counted = {
        role: [getattr(estimate_role(tracks, role), key) for key in ("n_tracks", *COUNTS)]
        for role in ("scout", "recruit")
    }
    assert counted == {"scout": [8, 23, 22, 16, 306], "recruit": [21, 44, 45, 114, 820]}


@pytest.mark.filterwarnings("ignore::honeywalk.errors.HoneywalkWarning")
def test_hysteresis_gives_the_rat_its_laboratorys_route(samples):
    def route(hysteresis):
        ((maze, done),) = real(samples, "hexmaze_rat", cleaning={"hysteresis": hysteresis})
        junctions = done.steps["junction"]
        return " ".join(maze.arena.names[j] for j in junctions[junctions.diff() != 0])

    assert route(0.2) == "323 322 316 317 310 309 303 302 121 122 116 115 108 109 103 104"
    assert route(0) != route(0.2)
