import math
import re
from pathlib import Path

import pytest

from made import SMALL, filmed, small_maze, write_study

STUDY = Path("data/lab")


def tracks(scale=1):
    """One ant that goes twice round a hexagon beside the nest."""
    arena = small_maze().arena
    ring = arena.hexagon_at((303, 100))
    ring = sorted(ring, key=lambda j: math.atan2(*(arena.xy[j] - arena.xy[ring].mean(0))[::-1]))
    table = filmed(arena, [ring * 2])
    return table.assign(x=table.x * scale, y=table.y * scale).to_csv(index=False)


def row(text, *cells):
    return re.search(r"^ +" + " +".join(map(str, cells)) + "$", text, re.M)


def test_a_sound_study_is_described_and_nothing_is_written(honeywalk, snapshot):
    write_study(
        STUDY,
        SMALL,
        experiments="experiment,tracks\nday 1,a.csv\nnone out,b.csv\n",
        patches="experiment,patch,x,y,capture_s\nday 1,sugar,303,100,17:55\n",
        a=tracks(),
        b="ant,time_s,x,y\n",
    )
    before = snapshot()
    status, text = honeywalk("check", STUDY)
    assert status == 0
    assert "76 junctions" in text
    assert "a.csv: table, 12 samples" in text
    assert (
        "patch sugar: 6 junctions at (303.11, 100), 1 corridor from the nest, first capture at 1075 s" in text
    )
    assert row(text, "n_read", 12, 0)
    # Counter-clockwise, every turn is to the left; the first of the 11 moves has no heading.
    assert row(text, "day 1", "recruit", 1, 0, 10, 0, 0)
    assert "no step of a scout was counted" in text
    assert snapshot() == before


def test_every_problem_is_listed_at_once(honeywalk):
    write_study(
        STUDY,
        SMALL + "time_stepp_s: 1\n",
        experiments="experiment,tracks\n1,twice.csv\n2,frames.csv\n3,cm.csv\n4,lost.csv\n5,bad*\n6,good.csv\n",
        patches="experiment,patch,x,y\n6,far,9000,9000\n",
        twice="ant,time_s,x,y\na,0,1,1\na,0,9,9\n",
        frames="ant,frame,x,y\na,0,1,1\n",
        cm=tracks(10),
        bad1="ant,time_s,x,y\na,0,1,1\na,1,1\na,2,1,1\n",
        bad2="ant,time_s,x,y\na,0,1,1\na,1e12,1,1\n",
        good=tracks(),
    )
    status, text = honeywalk("check", STUDY)
    errors = text.split("\nErrors\n")[1]
    assert status == 1
    for words in ("Did you mean 'time_step_s'", "lost.csv", "patches.csv, line 2", "twice.csv", "frames.csv"):
        assert words in errors
    assert re.search(r"cm\.csv: 100% of samples lie off the maze", errors)
    assert re.search(r"bad1\.csv, line 3.*\n.*bad2\.csv", errors)
    assert "8 errors" in errors
    assert row(text, "n_kept", 12)


def test_track_files_are_read_even_without_a_maze(honeywalk):
    experiments = "experiment,tracks\n1,a.csv\n"
    write_study(
        STUDY, "arena: {kind: nodes, file: n.csv}\n", experiments=experiments, a="ant,frame,x,y\n1,1,1,1\n"
    )
    status, text = honeywalk("check", STUDY)
    assert status == 1
    for words in ("nest is missing", "n.csv does not exist", "has frames but no times", "Not checked yet"):
        assert words in text


@pytest.mark.parametrize("start", ["project", ".", "project/data/lab"])
def test_the_projects_configuration_is_obeyed_from_anywhere(honeywalk, tmp_path, monkeypatch, start):
    study = write_study(
        tmp_path / "project" / STUDY, SMALL, experiments="experiment,tracks\n1,a.csv\n", a=tracks()
    )
    Path("project/config").mkdir()
    Path("project/config/config.yaml").write_text("scout_distance_mm: 20\n")
    monkeypatch.chdir(start)
    assert row(honeywalk("check", study.relative_to(Path.cwd())).text, 1, "scout", 1, 0, 10, 0, 0)


def test_a_fault_in_the_configuration_does_not_hide_the_studys(honeywalk):
    write_study(STUDY, patches="experiment,patch,x,y\n1,far,9000,9000\n")
    Path("config").mkdir()
    Path("config/config.yaml").write_text("time_step_s: fast\n")
    status, text = honeywalk("check", STUDY)
    assert status == 1
    assert "config.yaml, line 1: time_step_s" in text
    assert "off the maze" in text


def test_with_no_argument_every_study_is_checked(honeywalk):
    assert honeywalk("check").status == 1
    write_study(Path("elsewhere/good"))
    write_study(Path("elsewhere/bad"), "nest: [")
    Path("config").mkdir()
    Path("config/config.yaml").write_text("data_dir: elsewhere\n")
    status, text = honeywalk("check")
    assert status == 1
    assert "elsewhere/good: 0 errors" in text
    assert "Studies with errors: elsewhere/bad." in text


def test_the_real_ants_have_their_counts(honeywalk, samples):
    status, text = honeywalk("check", samples / "studies" / "ceab_ants")
    assert status == 0
    assert row(text, "n_off_maze", 2)
    assert row(text, "A0104", "recruit", 29, 67, 67, 130, 1126)
