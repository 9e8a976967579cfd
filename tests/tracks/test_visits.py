import numpy as np
import pandas as pd
import pytest

import honeywalk as hw
from honeywalk.lattice.locator import Locator
from honeywalk.lattice.routes import Corridors
from honeywalk.seeds import stream
from honeywalk.simulate.trials import Walk, film
from honeywalk.study.maze import Coordinates
from honeywalk.tracks.matching import viterbi
from honeywalk.tracks.matching.scales import Scales
from honeywalk.tracks.samples import Samples
from honeywalk.walk.sampling import random_path
from honeywalk.walk.walker import PUBLISHED
from made import small_maze
from roaming import agreement, planar_maze, roam, spoiled

# A long corridor 0-1, and behind its wall a short way round: 1-2-3-4.
HAIRPIN = hw.Arena.from_points(
    [(0, 0), (200, 0), (200, 30), (140, 30), (100, 30)], [(0, 1), (1, 2), (2, 3), (3, 4)]
)
GRID = hw.Arena.from_points([(50 * x, 50 * y) for y in range(5) for x in range(8)])


def through(*corners, step=5.0, fps=10, ant="a"):
    corners = np.array(corners, dtype=float)
    walked = np.append(0, np.cumsum(np.hypot(*np.diff(corners, axis=0).T)))
    at = np.arange(0, walked[-1] + 1e-9, step)
    x, y = (np.interp(at, walked, axis) for axis in corners.T)
    return pd.DataFrame({"ant": ant, "time_s": np.arange(len(at)) / fps, "x": x, "y": y})


def test_a_visit_begins_within_reach_and_never_behind_a_wall():
    tracks = through((0, 0), (200, 0), (200, 30), (100, 30))
    found = hw.visits(tracks, HAIRPIN)
    assert list(found.columns) == ["ant", "time_s", "junction"]
    assert found["junction"].tolist() == [0, 1, 2, 3, 4]
    # The reach is 15, half the shortest corridor, at 50 a second.
    assert found["time_s"].tolist() == pytest.approx([0, 3.7, 4.4, 5.5, 6.3])
    assert hw.visits(tracks, HAIRPIN, reach_mm=5)["time_s"].tolist() == pytest.approx([0, 3.9, 4.5, 5.7, 6.5])


def test_turning_round_out_of_reach_is_no_visit():
    assert hw.visits(through((0, 0), (175, 0), (0, 0)), HAIRPIN)["junction"].tolist() == [0]


def test_hugging_a_wall_does_not_cross_it():
    tracks = through((0, 0), (90, 10), (110, 17), (130, 10), (200, 0))
    assert hw.visits(tracks, HAIRPIN)["junction"].tolist() == [0, 1]


def test_a_gap_is_filled_only_along_the_one_shortest_route():
    straight = through((0, 50), (350, 50))
    found = hw.visits(straight[~straight["x"].between(70, 180)], GRID, details=True)
    assert found["junction"].tolist() == list(range(8, 16))
    assert found.loc[found["filled"], "junction"].tolist() == [10, 11]
    assert found["time_s"][2:4].tolist() == pytest.approx([1.5, 2.5])
    assert (found.attrs["n_filled"], found.attrs["n_breaks"]) == (2, 0)

    bent = through((0, 50), (150, 50), (150, 100), (350, 100))
    found = hw.visits(bent[(bent["x"] <= 100) | (bent["x"] >= 155)], GRID, details=True)
    assert found["junction"].tolist() == [8, 9, 10, 19, 20, 21, 22, 23]
    assert found["follows"].tolist() == [False, True, True, False, True, True, True, True]
    assert found["end_s"][2] == 2
    assert (found.attrs["n_filled"], found.attrs["n_breaks"]) == (0, 1)


@pytest.mark.parametrize(("cause", "late_s"), [("too fast", -3.0), ("too long unseen", 60.0)])
def test_an_implausible_gap_is_a_break(cause, late_s):
    tracks = through((0, 50), (350, 50))
    tracks = tracks[~tracks["x"].between(101, 249)]
    tracks.loc[tracks["x"] > 200, "time_s"] += late_s + 0.1
    found = hw.visits(tracks, GRID)
    assert found["junction"].tolist() == [8, 9, 10, 13, 14, 15]
    assert found.attrs["n_breaks"] == 1


def test_outliers_and_climbing_out_are_counted_and_invent_nothing():
    tracks = through((0, 50), (350, 50), fps=2, step=20)
    tracks.loc[[5, 11, 12], ["x", "y"]] = [(350, 200), (0, 200), (50, 200)]
    tracks.loc[8, "y"], tracks.loc[2, "x"] = 900, np.nan
    with pytest.warns(hw.HoneywalkWarning, match="4 of 17 samples lie on no path"):
        found = hw.visits(tracks, GRID)
    assert found["junction"].tolist() == list(range(8, 16))
    assert [found.attrs[f"n_{key}"] for key in ("no_position", "off_maze", "unmatched")] == [1, 1, 3]


def test_a_way_over_the_wall_is_not_filled_in():
    arena = hw.Arena.from_points(
        [(0, 0), (0, 100), (100, 100), (100, 0), (200, 0), (-100, 0)],
        [(0, 1), (1, 2), (2, 3), (3, 4), (5, 0)],
    )
    tracks = through((-100, 0), (0, 0), (50, -60), (51, -60), (100, 0), (200, 0), step=2, fps=50)
    with pytest.warns(hw.HoneywalkWarning, match="samples lie on no path"):
        found = hw.visits(tracks, arena)
    assert (found["junction"].tolist(), found.attrs["n_breaks"]) == ([5, 0, 3, 4], 1)


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize(
    "pace", [{"fps": 2}, {"fps": 2, "anywhere": True}, {"fps": 30, "speed_mm_s": 150, "rest_s": 0.5}]
)
def test_random_mazes_with_noise_gaps_and_outliers(seed, pace):
    rng = np.random.default_rng(seed)
    arena = planar_maze(rng, most_corridors=3 + seed)
    tracks, truth = roam(arena, rng, **pace)
    assert agreement(hw.visits(tracks, arena), truth) == 1
    found = hw.visits(spoiled(tracks, rng, noise_mm=5, outliers=0.02), arena, details=True)
    assert agreement(found, truth) > 0.98
    adjacent = (arena.neighbours[found["junction"]] == np.roll(found["junction"], 1)[:, None]).any(axis=1)
    assert adjacent[found["follows"]].all()
    assert (found.groupby("ant")["time_s"].diff().dropna() >= 0).all()


def test_the_simulated_ants_at_2_hz():
    maze, rng = small_maze(10, 8), stream(1, "visits")
    truth = {ant: random_path(maze.arena, PUBLISHED["scout"], maze.nest, 500, rng) for ant in range(1, 21)}
    tracker = {"noise_mm": 3, "lost_frames": 0.02, "mean_fragment_s": np.inf}
    rows = film([Walk("scout", 0, path) for path in truth.values()], maze, tracker, 0, 1, rng)[0]
    tracks = rows.rename(columns={"N_ind": "ant", "Time_sec": "time_s", "Xmm": "x", "Ymm": "y"})
    assert agreement(hw.visits(tracks, maze.arena), truth) > 0.995


def test_lanes_and_blocks_give_the_cheapest_path_of_one_plain_loop(monkeypatch):
    rng = np.random.default_rng(5)
    arena = planar_maze(rng)
    tracks = spoiled(roam(arena, rng, n_ants=3)[0], rng, noise_mm=14)
    samples, locator = Samples.from_tracks(tracks, Coordinates(), None), Locator(arena)
    parts = samples, Corridors(arena), locator, Scales.of(samples, locator)
    trellis = viterbi._Trellis(*parts)
    score, n_opens = np.zeros(trellis.cost.shape[1]), tracks["ant"].nunique()
    for row in range(len(samples)):
        a, b, c = trellis.terms[..., trellis.move[row]]
        route_mm = a * trellis.along[row - 1][:, None] + b * trellis.along[row] + c
        score = (score[:, None] + trellis.move_costs(route_mm, row)).min(axis=0) + trellis.cost[row]
    least = (score.min() - n_opens * viterbi.BREAK_COST) / len(samples)
    assert viterbi.path_cost(*parts) == pytest.approx(least, rel=1e-5)
    whole = viterbi.search(*parts)
    monkeypatch.setattr(viterbi, "BLOCK", 300)
    monkeypatch.setattr(viterbi, "OVERLAP", 50)
    assert np.mean(viterbi.search(*parts) == whole) > 0.995


def test_ids_order_units_and_axis_do_not_matter():
    rng = np.random.default_rng(6)
    arena = planar_maze(rng)
    tracks, truth = roam(arena, rng, n_ants=3)
    ids = {0: ("b", 1), 1: 7, 2: "7"}
    seen = tracks.assign(ant=tracks["ant"].map(ids), x=tracks["x"] / 1000, y=-tracks["y"] / 1000)
    seen = seen.sample(frac=1, random_state=0)
    kept = seen.copy()
    found = hw.visits(seen, hw.Arena.from_points(arena.xy * [0.001, -0.001], arena.corridors, y_axis="down"))
    for ant, name in ids.items():
        assert found["junction"][[own == name for own in found["ant"]]].tolist() == truth[ant].tolist()
    pd.testing.assert_frame_equal(seen, kept)


@pytest.mark.parametrize("n_rows", [0, 1, 2, 3])
def test_a_tiny_track(n_rows):
    assert hw.visits(through((0, 0), (50, 0))[:n_rows], HAIRPIN)["junction"].tolist() == [0][:n_rows]


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (lambda t: t.drop(columns="time_s"), "no column 'time_s'"),
        (lambda t: t.assign(time_s=0.0), "ant 'a' is in two places at 0 s"),
        (
            lambda t: t.assign(time_s=t["time_s"].where(t.index != 3)),
            "row 3: a position has no ant or no time",
        ),
        (lambda t: t.assign(time_s=pd.to_timedelta(t["time_s"], "s")), "time_s does not hold numbers"),
    ],
)
def test_bad_tables(change, message):
    with pytest.raises(hw.InputError, match=message):
        hw.visits(change(through((0, 0), (200, 0))), HAIRPIN)


def test_tracks_in_other_coordinates_draw_a_warning():
    with pytest.warns(hw.HoneywalkWarning, match="41 of 41 samples lie on no path.*y 500 to 500"):
        assert hw.visits(through((0, 500), (200, 500)), HAIRPIN).empty
