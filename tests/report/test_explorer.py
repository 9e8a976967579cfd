"""What the explorer carries, and how it keeps to its size. tests/browser has its clicks and its numbers."""

import numpy as np
import pandas as pd
import pytest

from explored import NO_VISITS, carried, results
from honeywalk.lattice.arena import Arena
from honeywalk.pipeline import fingerprints
from honeywalk.project import LIBRARY, SCRIPTS
from honeywalk.report.explorer import assets, chains, doubts, page
from honeywalk.study.maze import Coordinates, Maze
from honeywalk.study.types import Calibration
from honeywalk.tracks import display
from honeywalk.tracks.qc.doubt import Doubt
from honeywalk.tracks.thinning import FAR, nearness
from made import filmed, geometric_walks, processed, small_maze

MAZE = small_maze()
PAGE_BYTES = 100_000


def scattered(n_rows, seed=0):
    """Two ants at 10 Hz, anywhere in the maze, which is the hardest to pack; and a visit for each sample."""
    rng, half = np.random.default_rng(seed), n_rows // 2
    times = {"ant": pd.Categorical(np.repeat(["=a", "b"], half)), "time_s": np.tile(np.arange(half) / 10, 2)}
    samples = pd.DataFrame(times | {"x": rng.uniform(0, 500, n_rows), "y": rng.uniform(0, 300, n_rows)})
    junction = rng.integers(MAZE.arena.n_junctions, size=n_rows)
    return samples, pd.DataFrame(
        times | {"junction": junction, "end_s": times["time_s"] + 0.1, "follows": True}
    )


def times_s(footage, kind, ant):
    rows = footage[kind]
    first, end = rows["edges"][rows["ants"].index(ant) :][:2]
    return np.round(footage["startS"] + rows["tick"][first:end] * footage["tickS"], 3)


def test_a_small_experiment_is_carried_whole_and_in_place(tmp_path):
    samples, visits = scattered(200)
    samples.loc[7, "x"] = 1e12
    study = carried(page.render(results(tmp_path, MAZE, tracks={"1": (samples, visits)})))
    (footage,), maze, sound = study["footage"], study["maze"], samples.index != 7
    assert (footage["samples"]["every"], footage["samples"]["outside"]) == (1, 1)
    assert times_s(footage, "samples", "b") == pytest.approx(np.arange(100) / 10)
    assert footage["visits"]["junction"].tolist() == visits["junction"].tolist()
    for axis, name, sign in ((0, "x", 1), (1, "y", -1)):
        shown_mm = (
            sign * (footage["samples"][name] - maze[name][0]) * maze["pointMm"] + MAZE.arena.xy[0, axis]
        )
        assert shown_mm[sound] == pytest.approx(samples[name][sound].to_numpy(), abs=0.5)


def test_a_long_experiment_is_thinned_twice_and_keeps_every_row_near_a_doubt(tmp_path, monkeypatch):
    monkeypatch.setattr(display, "MOST_SAMPLES", 40_000)
    tracks = {"-long": scattered(100_000), "short": scattered(100), "none": (scattered(2)[0][:0], NO_VISITS)}
    doubted = {"-long": [Doubt("jump", "Seen.", "Mend.", "=a", 1234.5, 1234.5)]}
    text = page.render(results(tmp_path, MAZE, tracks=tracks, doubts=doubted), 100_000)
    assert len(text.encode()) < 100_000 + PAGE_BYTES
    long, short, none = carried(text)["footage"]
    assert (short["samples"]["every"], none["samples"]["whole"]) == (1, 0)
    for kind in ("samples", "visits"):
        every, around = long[kind]["every"], long[kind]["around"]
        assert every > 4 and around == 100 and long[kind]["whole"] == 100_000
        wanted = {*range(0, 50_000, every), *range(12_345 - around, 12_345 + around + 1)}
        assert times_s(long, kind, "=a") == pytest.approx(np.array(sorted(wanted)) / 10)
    follows = long["visits"]["follows"][1:] > 0
    assert follows.sum() >= 200 and (np.diff(long["visits"]["tick"])[follows] == 100).all()


def test_too_many_experiments_still_keep_to_the_size(tmp_path):
    sources = results(tmp_path, MAZE, tracks={str(i): scattered(100, i) for i in range(30)})
    study = page.content(sources, 15_000)
    assert len(page.packing.as_json(study)) <= 15_100
    assert 0 < study["footage"].count(None) < 30


def test_a_doubt_with_no_ant_is_near_all_who_are_out():
    ant, time_s = np.repeat([0, 1, 2], 300), np.concatenate([np.arange(300.0) + t for t in (0, 100, 900)])
    near = nearness(["a", "b", "c"], ant, time_s, [("", 299, np.nan), ("c", np.nan, np.nan)])
    assert np.flatnonzero(near == 0).tolist() == [299, 499]
    assert np.flatnonzero(near < FAR).tolist() == [*range(199, 300), *range(399, 600)]


def test_the_replay_holds_what_cleaning_drops_in_the_mazes_coordinates():
    table = filmed(
        MAZE.arena, geometric_walks(MAZE.arena, [0.2, 0.2, 0.1, 0.5], 2, 60, np.random.default_rng(0))
    )
    table.loc[30, "x"] = -900
    doubled = Calibration([[2, 0], [0, 2], [0, 0]], 3, 0, False)
    done = processed(table.assign(x=table["x"] / 2, y=table["y"] / 2), MAZE, doubled)
    assert done.measures["n_off_maze"] == 1
    assert done.replay["x_mm"].to_numpy() == pytest.approx(table["x"].to_numpy(), abs=1e-3)


def test_a_common_doubt_does_not_crowd_out_a_rare_one(tmp_path, monkeypatch):
    monkeypatch.setattr(doubts, "MOST_DOUBTS", 10)
    own = [*(Doubt("jump", "Seen.", "Mend.", "b", t, t) for t in range(50)), Doubt("skips", "Rare.", "")]
    listed = carried(page.render(results(tmp_path, MAZE, tracks={"1": scattered(20)}, doubts={"1": own})))[
        "doubts"
    ]
    assert (listed["whole"], len(listed["rows"])) == (51, 10)
    assert "Rare." in listed["words"]


def test_a_chain_that_is_too_large_gets_a_sentence(tmp_path, monkeypatch):
    monkeypatch.setattr(chains, "MOST_TRANSITIONS", 500)
    study = carried(page.render(results(tmp_path, MAZE)))
    assert study["walks"] == []
    assert study["missingWalks"][0].startswith("The paper's walk of scouts is too large for this page.")


def test_a_maze_that_is_too_large_gets_a_sentence(tmp_path, monkeypatch):
    monkeypatch.setattr(page, "MOST_JUNCTIONS", 39)
    text = page.render(results(tmp_path, Maze(Arena.cells(5, 4), 0, Coordinates())))
    assert "40 junctions, is too large for this page" in text
    assert "<script" not in text


def test_every_script_is_in_the_page_and_in_the_rules_fingerprint():
    folder = LIBRARY.joinpath(*assets.__name__.split(".")[1:])
    assert {path.stem for path in folder.glob("*.js")} == set(page.SCRIPTS)
    assert sum(path.stat().st_size for path in folder.glob("*.*")) < PAGE_BYTES
    assert folder.parent / "page.py" in fingerprints._scan(SCRIPTS / "write_explorer.py")[1]
    assert set(folder.glob("*.*")) <= set(fingerprints._scan(folder.parent / "page.py")[1])
