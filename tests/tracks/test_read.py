import gzip
import json
import pickle

import numpy as np
import pytest

import honeywalk as hw
from honeywalk import HoneywalkWarning, InputError, limits
from honeywalk.files import columns
from honeywalk.tracks.read import combine, read_file

pytestmark = pytest.mark.filterwarnings("error")
HEADER = "ant,time_s,x,y\n"


@pytest.fixture
def write(tmp_path):
    def write(content, name="tracks.csv"):
        (tmp_path / name).write_bytes(content if isinstance(content, bytes) else content.encode())
        return tmp_path / name

    return write


def test_rows_come_in_order_and_every_drop_is_counted(write):
    file = read_file(write(HEADER + "a10,1,1,1\na2,2,3,3\na2,1,2,2\na2,2,3,3\nlost,1,inf,1\na2,3,NA,-\n"))
    assert file.tracks.to_numpy().tolist() == [["a2", 1, 2, 2], ["a2", 2, 3, 3], ["a10", 1, 1, 1]]
    assert list(file.tracks["ant"].cat.categories) == ["a2", "a10"]
    assert list(file.tracks.index) == [0, 1, 2]
    summary = json.loads(json.dumps(file.summary))
    assert (summary["format"], summary["n_read"], summary["unit"]) == ("table", 6, None)
    assert summary["dropped"] == {"no_position": 2, "low_likelihood": 0, "duplicate": 1}


def test_ids_are_text(write):
    tracks = hw.read_tracks(write(HEADER + "NA,0,1,1\n1,0,1,1\n01,0,1,1\n 1 ,1,1,1\n"))
    assert list(tracks["ant"]) == ["01", "1", "1", "NA"]


def test_the_table_can_be_edited(write):
    tracks = hw.read_tracks(write(HEADER + "a,0,1,1\n"))
    tracks.loc[0, ["time_s", "x", "y"]] = 5.0
    assert tracks.to_numpy().tolist() == [["a", 5, 5, 5]]


@pytest.mark.parametrize("header", [HEADER, "ant,frame,x,y", "N_ind,Frame,Xmm,Ymm,Crossings,Time_sec,node\n"])
def test_a_header_alone_is_a_trial_with_no_ant(write, header):
    tracks = hw.read_tracks(write(header))
    assert tracks.empty
    assert tracks.dtypes.astype(str).to_dict() == {
        "ant": "category",
        "time_s": "float64",
        "x": "float64",
        "y": "float64",
    }


def test_a_given_fps_sets_the_clock_and_warns_if_the_file_disagrees(write):
    path = write("ant,frame,time_s,x,y\na,1,0,1,1\na,101,50,1,1\n")
    assert list(hw.read_tracks(path)["time_s"]) == [0, 50]
    assert list(hw.read_tracks(path, fps=2)["time_s"]) == [0.5, 50.5]
    with pytest.warns(HoneywalkWarning, match="imply 2 fps"):
        assert list(hw.read_tracks(path, fps=10)["time_s"]) == [0.1, 10.1]


def test_columns_maps_other_names(write):
    path = write("Track ID;t;x;Pos X (cm);Pos Y (cm)\n7;0:30;9;1,5;2\n")
    file = read_file(path, columns={"ant": "track id", "time_s": "t", "x": "Pos X (cm)", "y": "pos y (cm)"})
    assert (file.tracks.to_numpy().tolist(), file.summary["unit"]) == ([["7", 30, 1.5, 2]], "cm")


@pytest.mark.parametrize(
    ("content", "options", "cause"),
    [
        (HEADER + "a,1,1,1\nb,1,1,1\n\na,1,2,2\n", {}, "line 2 and line 5: ant 'a' is in two places"),
        ("ant,frame,x,y\na,1,1,1\n", {}, "has frames but no times.*fps"),
        ("ant,frame,x,y\na,1.5,1,1\n", {"fps": 2}, "line 2: frame 1.5 is not a whole"),
        (HEADER + "a,1,1,1\na,2,1", {}, "line 3: the row is cut short"),
        (HEADER + "a,1,1,1\na,2,1,5,1\n", {}, "line 3: the row has 5 fields"),
        (HEADER + "a,1,1,1\na,1e12,1,1\na,2,1,1\n", {}, r"line 3: the time 1e\+12 s is out of range"),
        (HEADER + "a,,1,1\n", {}, "line 2: a position has no time"),
        (HEADER + ",1,1,1\n", {}, "line 2: a position has no ant"),
        (HEADER + 'a,1,"1,234",1\n', {}, "line 2: x '1,234' is ambiguous"),
        (HEADER + "a,17:55:00,1,1\n", {}, "line 2.*into hours"),
        (HEADER + "a,1,1,1\n" + HEADER, {}, "line 3.*not a number"),
        (HEADER + "a,1,1,1\nTotal,1,1,1\n", {}, "line 3.*summary"),
        ("a,1,1,1\n" + HEADER, {}, "line 1.*above the header"),
        ('ant,time_s,x,y,note\na,1,1,1,"oh\na,2,1,1,\na,3,1,1,\n', {}, "line 2.*quotation mark"),
        (HEADER + "1,5,0,1,1\n2,5,1,1,1\n", {}, "row name"),
        ("id,time_s,x,y\n1,1,1,1\n", {}, "no column is named 'ant'"),
        ("id,t,x,y\n1,1,1,1\n", {"columns": {"time_s": "t"}}, "no column is named 'ant'"),
        ("ant,t_ms,x,y\n1,1:30,1,1\n", {}, "said to be in ms, but it holds times such as 17:55"),
        ("ant,time_s,x_mm,y_cm\n", {}, "x is in mm and y in cm"),
        (HEADER, {"columns": {"ant": "id"}}, "no column is named 'id'"),
        (HEADER, {"format": "sleap"}, "leave out `format`"),
        ("a,b\n1,2\n", {}, "Found 'a', 'b'.*columns"),
        ("", {}, "is empty"),
        (pickle.dumps({"trajectories": []}), {}, "pickle.*trajectories.csv"),
        (gzip.compress(HEADER.encode())[:-9], {}, "damaged"),
    ],
)
def test_what_is_unclear_is_refused_with_its_place(write, content, options, cause):
    with pytest.raises(InputError, match=f"(?s)tracks.csv.*{cause}"):
        read_file(write(content), **options)


@pytest.mark.parametrize(
    "options", [{"fps": 0}, {"fps": "25"}, {"format": "slp"}, {"min_likelihood": 90}, {"columns": {"z": "z"}}]
)
def test_a_bad_option_is_named(write, options):
    with pytest.raises(InputError, match=f"^{next(iter(options))} is"):
        read_file(write(HEADER), **options)


def test_an_option_that_does_nothing_warns(write):
    with pytest.warns(HoneywalkWarning, match="bodypart does not apply"):
        read_file(write(HEADER), bodypart="head")


def test_a_pickled_array_is_not_opened(tmp_path):
    np.save(tmp_path / "trajectories.npy", {"trajectories": 1})
    with pytest.raises(InputError, match="pickle"):
        read_file(tmp_path / "trajectories.npy")


@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r"])
def test_lines_are_counted_across_tidy_and_untidy_blocks(write, monkeypatch, line_end):
    monkeypatch.setattr(columns, "BLOCK_BYTES", 64)
    lines = ["title", HEADER.strip(), *(f"a,{t},1,1" if t % 20 else ",,," for t in range(100))]
    assert len(hw.read_tracks(write(line_end.join(lines)))) == 95
    with pytest.raises(InputError, match="line 53 and line 103"):
        read_file(write(line_end.join([*lines[:52], "a,50,1,1", *lines[53:], "a,50,2,2"])))


def test_the_size_limit_holds_after_unpacking(write, monkeypatch):
    monkeypatch.setattr(limits, "MAX_TRACK_FILE_BYTES", 1000)
    content = (HEADER + "a,1,1,1\n" * 200).encode()
    for packed in (content, gzip.compress(content)):
        with pytest.raises(InputError, match="too large"):
            read_file(write(packed))


def test_files_keep_their_animals_apart(write, tmp_path):
    a, b, c = (
        write(HEADER + row, f"{n}.csv")
        for n, row in zip("abc", ["1,0,1,1", "1,0,2,2", "2,0,3,3"], strict=True)
    )
    write(HEADER, "none[1].csv")
    assert list(hw.read_tracks([c, a, a])["ant"]) == ["1", "2"]
    assert list(hw.read_tracks([b, a])["x"]) == [1, 2]
    assert list(hw.read_tracks(tmp_path / "*.csv")["ant"]) == ["a.csv:1", "b.csv:1", "c.csv:2"]
    assert hw.read_tracks(tmp_path / "none[1].csv").empty and combine({}).empty


def test_files_that_do_not_go_together(write, tmp_path):
    mm, copy = (write("ant,time_s,x_mm,y_mm\na,0,1,1", name) for name in ("mm.csv", "copy.csv"))
    with pytest.warns(HoneywalkWarning, match="count twice"):
        hw.read_tracks([mm, copy])
    with pytest.raises(InputError, match="one unit"):
        hw.read_tracks([mm, write("ant,time_s,x_cm,y_cm\na,0,1,1")])
    for path, cause in [("*.txt", "no file matches"), ("gone.csv", "no such file"), ("", "is a folder")]:
        with pytest.raises(InputError, match=cause):
            hw.read_tracks(tmp_path / path)


def test_parts_of_a_video_whose_clocks_restart_are_pointed_out(tmp_path):
    for name, x in (("a", 1), ("b", 50)):
        (tmp_path / f"{name}.csv").write_text(f"ant,time_s,x,y\n1,0,{x},1\n1,1,{x},2\n2,0,{x},3\n")
    with pytest.warns(hw.HoneywalkWarning, match=r"a.csv and b.csv overlap in time"):
        assert hw.read_tracks(tmp_path / "*.csv")["ant"].nunique() == 4
