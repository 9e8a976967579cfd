from itertools import groupby

import pandas as pd
import pytest

import honeywalk as hw
from honeywalk.tracks.formats.visits import junctions_of
from honeywalk.tracks.read import join_files, read_file


@pytest.fixture
def write(tmp_path):
    def written(text, name="v.csv"):
        (tmp_path / name).write_text(text, encoding="utf-8")
        return tmp_path / name

    return written


def joined(*paths):
    files = [read_file(path) for path in paths]
    summaries = [file.summary | {"path": str(path)} for file, path in zip(files, paths, strict=True)]
    return join_files(summaries, [file.tracks for file in files]), summaries


def test_without_times_moves_are_counted_in_file_order(write):
    path = write("ant,note,site\n10,,b\n2,,07\n\n10,,a\n10,,a\n2,,7\n10,,b\n")
    file = read_file(path)
    assert file.tracks.pop("n_rows").sum() == 6
    assert file.tracks.to_numpy().tolist() == [
        ["2", 0, "07", 3],
        ["2", 1, "7", 7],
        ["10", 0, "b", 2],
        ["10", 1, "a", 5],
        ["10", 2, "b", 8],
    ]
    summary = [file.summary[key] for key in ("format", "timed", "n_read", "dropped")]
    assert summary == ["visits", False, 6, {"repeated_site": 1}]
    assert list(hw.read_tracks(path)) == ["ant", "site"]


def test_times_sort_the_visits_and_ties_keep_their_order(write):
    path = write("m;node;t\n;;s\n1;c;1:05\n1;b;2,5\n1;a;2,5\n1;a;2,5\n1;c;70\n")
    tracks = hw.read_tracks(path, columns={"ant": "m", "site": "node", "time_s": "t"})
    assert tracks.to_numpy().tolist() == [["1", 2.5, "b"], ["1", 2.5, "a"], ["1", 65, "c"], ["1", 70, "c"]]


def test_a_clock_that_is_not_read_is_pointed_out(write):
    path = write("ant,frame,site\n1,50,a\n")
    with pytest.warns(hw.HoneywalkWarning, match="If 'frame' is their clock"):
        assert "time_s" not in hw.read_tracks(path)
    assert hw.read_tracks(path, fps=25)["time_s"].tolist() == [2]


def test_positions_with_a_site_stay_positions(write):
    assert read_file(write("ant,time_s,x,y,site\n1,0,1,2,field\n")).summary["format"] == "table"


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("ant,site\n1,a\n1,\n", "line 3: a visit has no site"),
        ("ant,site\n,a\n", "line 2: a visit has no ant"),
        ("ant,site,time_s\n1,a,0\n1,b,\n", "line 3: a visit has no time"),
    ],
)
def test_an_incomplete_visit_is_refused(write, text, message):
    with pytest.raises(hw.InputError, match=message):
        read_file(write(text))


def test_files_join_and_keep_their_places(write):
    cells = hw.Arena.cells(2, 2)
    first, empty = write('ant,site\n1,"1,1,p"\n1,(1; 1; N)\n', "a.csv"), write("ant,site\n", "b.csv")
    table, files = joined(write('ant,site\n1,"2,2,n"\n', "c.csv"), empty, first)
    assert table["ant"].tolist() == ["a.csv:1", "a.csv:1", "c.csv:1"]
    assert junctions_of(table, cells, files).tolist() == [0, 1, 7]
    assert junctions_of(joined(empty)[0], cells, files).tolist() == []
    table, files = joined(first, empty, write('ant,site\n9,"2,2,n"\n9,"3,1,p"\n8,x\n', "d.csv"))
    with pytest.raises(hw.InputError, match=r"d.csv, line 3: no junction is named '3,1,p'. 2 visits"):
        junctions_of(table, cells, files)


def test_a_whole_number_may_have_a_point(write):
    arena = hw.Arena.from_points([(0, 0), (1, 0), (2, 0)], names=["12", "3", "3.0"])
    table, files = joined(write("ant,site\n1,12.0\n1,3\n1,3.0\n"))
    assert junctions_of(table, arena, files).tolist() == [0, 1, 2]


def test_kinds_do_not_mix_and_copies_are_noticed(write):
    moves = write("ant,site\n1,a\n")
    with pytest.raises(hw.InputError, match="cannot be analysed together"):
        hw.read_tracks([moves, write("ant,time_s,x,y\n1,0,1,2\n", "xy.csv")])
    with pytest.warns(hw.HoneywalkWarning, match="hold the same tracks"):
        hw.read_tracks([moves, write("site;ant\na;1\n", "copy.csv")])


def test_the_labyrinths_first_night(samples):
    path = samples / "labyrinth" / "first_night.csv.gz"
    plain = pd.read_csv(path, dtype=str).groupby("ant")["site"]
    ours = hw.read_tracks(path).groupby("ant")["site"]
    assert {ant: list(sites) for ant, sites in ours} == {
        ant: [site for site, _ in groupby(sites)] for ant, sites in plain
    }
