"""A video is cut into parts. The whole video's results are the truth."""

import re
from functools import cache
from itertools import pairwise

import numpy as np
import pytest

import colonies
from colonies import LENGTH_S, Checked
from honeywalk.errors import InputError
from honeywalk.study.maze import Coordinates, Maze
from honeywalk.study.settings import project_settings
from honeywalk.study.types import Experiment
from honeywalk.tracks.qc.video_parts import whole_video

MEND = "cleaning: {mend: true}\n"
QUARTERS = (0, 300, 600, 900, LENGTH_S + 1)
colony = cache(lambda: colonies.colony(1, 1, n_ants=30))
NUMBERINGS = {
    "kept": lambda ant, i: ant,
    "new": lambda ant, i: ant + 1000 * i,
    "from_one": lambda ant, i: ant.map(
        {a: k for k, a in enumerate(np.random.default_rng(i).permutation(ant.unique()))}
    ),
}


def cut(table, restart, ids="kept", edges_s=QUARTERS, overlap_s=0):
    parts = [table[(table.time_s >= a) & (table.time_s < b + overlap_s)] for a, b in pairwise(edges_s)]
    return [
        part.assign(ant=NUMBERINGS[ids](part.ant, i), time_s=part.time_s - restart * edges_s[i])
        for i, part in enumerate(parts)
    ]


def results(found):
    return found.counts.tolist(), found.n_tracks, found.n_ants


def advised(found):
    return re.search(r"video_parts of experiments.csv to (\w+)", found.warnings[0])[1]


@pytest.mark.parametrize(
    ("restart", "ids"), [(True, "new"), (True, "kept"), (False, "kept"), (False, "from_one")]
)
def test_parts_are_named_and_both_remedies_give_the_whole_video(tmp_path, restart, ids):
    truth, parts = results(Checked(tmp_path, colony())), cut(colony(), restart, ids)
    raw = Checked(tmp_path, parts)
    assert raw.kinds == {"video_parts"} and results(raw) != truth
    assert ("clocks restart" in raw.warnings[0]) == restart
    assert ("ids continue" in raw.warnings[0]) == (ids == "kept")
    declared, mended = Checked(tmp_path, parts, video_parts=advised(raw)), Checked(tmp_path, parts, MEND)
    assert results(declared) == results(mended) == truth
    assert not declared.warnings and "has been mended" in mended.warnings[0]


def test_one_ant_in_twelve_parts_whose_names_do_not_sort(tmp_path):
    table, one_role = max((own for _, own in colony().groupby("ant")), key=len), "scout_distance_mm: 0\n"
    table = table.assign(time_s=table.time_s - table.time_s.min()).query("time_s < 960")
    parts = cut(table, True, edges_s=range(0, 961, 80))
    truth, raw = (Checked(tmp_path, own, one_role, capture_s=50, duration_s=960) for own in (table, parts))
    assert (raw.kinds, raw.n_ants, truth.n_ants) == ({"video_parts"}, 12, 1)
    joined = Checked(tmp_path, parts, one_role, capture_s=50, duration_s=960, video_parts=advised(raw))
    assert results(joined) == results(truth)


def test_one_ant_whose_second_part_is_over_before_the_first_shows_it(tmp_path):
    table = colony().query("ant == 0 and time_s >= 600")
    found = Checked(tmp_path, cut(table, True, edges_s=(0, 900, LENGTH_S + 1)), "scout_distance_mm: 0\n")
    assert advised(found) == "clocks_restart"


def test_frames_that_two_parts_share_count_once(tmp_path):
    truth = Checked(tmp_path, colony())
    joined = Checked(tmp_path, cut(colony(), False, "new", overlap_s=10), MEND)
    assert results(joined) == results(truth)
    assert joined.quality["n_read"] - joined.quality["n_duplicate"] == truth.quality["n_read"]
    assert joined.quality["n_duplicate"] > 0


def test_a_part_that_ends_with_no_animal_in_view_needs_its_length(tmp_path):
    table = colony()
    table = table[~table.time_s.between(400, 500)]
    table = table.assign(ant=table.ant + 100 * (table.time_s > 450))
    parts = cut(table, True, "new", (0, 250, 480, 900, LENGTH_S + 1))
    raw = Checked(tmp_path, parts, MEND)
    assert "part_length_s" in raw.warnings[0] and not any(doubt.mended for doubt in raw.doubts)
    guessed = Checked(tmp_path, parts, video_parts="clocks_restart")
    assert any("No track crosses the end of ants1.csv" in doubt.sign for doubt in guessed.doubts)
    given = Checked(tmp_path, parts, video_parts="clocks_restart", part_length_s="250 230 420")
    assert "video_parts" not in given.kinds and results(given) == results(Checked(tmp_path, table))


def test_files_of_separate_animals_draw_no_doubt(tmp_path):
    each = [own.assign(ant=1) for _, own in colony().groupby("ant")]
    groups = [colony().query("ant < 5"), colony().query("ant >= 5")]
    truth = results(Checked(tmp_path, colony()))
    for files in (each, groups):
        found = Checked(tmp_path, files, MEND)
        assert (found.warnings, results(found)) == ([], truth)


@pytest.mark.parametrize("restart", [False, True])
def test_trex_files_of_one_video_are_one_part(restart):
    maze, table = Maze(colonies.ARENA, colonies.NEST, Coordinates()), colony().query("ant < 10")
    parts = cut(table, True, edges_s=(0, 700, LENGTH_S + 1)) if restart else [table]
    tables = {f"v{i}_id{ant}.npz": own for i, part in enumerate(parts) for ant, own in part.groupby("ant")}
    files = [{"path": name, "format": "trex", "unit": None, "dropped": {}} for name in tables]
    settings = project_settings({"cleaning": {"mend": True}})
    video = whole_video(files, list(tables.values()), maze, settings, Experiment("e1"))
    assert [doubt.mended for doubt in video.doubts] == [True] * restart
    assert video.table.astype({"ant": int}).to_numpy().tolist() == table.to_numpy().tolist()


def test_files_that_only_look_like_parts_can_be_declared_not_to_be(tmp_path):
    files = [own.assign(ant=own.ant // 2) for _, own in colony().groupby(colony().ant % 2)]
    found = Checked(tmp_path, files, MEND)
    assert found.kinds == {"video_parts"} and "set it to no" in found.warnings[0]
    assert results(found) == results(Checked(tmp_path, colony()))
    assert not Checked(tmp_path, files, video_parts="no").warnings


@pytest.mark.parametrize(
    ("restart", "columns", "message"),
    [
        (True, {"video_parts": "one_clock"}, "overlap in time"),
        (False, {"video_parts": "clocks_restart"}, "already follow one another"),
        (True, {"video_parts": "clocks_restart", "part_length_s": 200}, "Give at least 300"),
        (True, {"video_parts": "clocks_restart", "part_length_s": "300 300"}, "2 lengths for 4 parts"),
        (True, {"video_parts": "clocks_restart", "part_length_s": "5 min"}, "Give seconds"),
        (True, {"part_length_s": 300}, "Set video_parts"),
    ],
)
def test_a_declaration_that_the_files_belie_is_refused(tmp_path, restart, columns, message):
    with pytest.raises(InputError, match=message):
        Checked(tmp_path, cut(colony(), restart), **columns)
