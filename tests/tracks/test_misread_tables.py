"""Clocks, ids and scored visits in forms that could pass for something else, and what messages advise."""

import gzip
import re
import sqlite3
from contextlib import closing

import pandas as pd
import pyarrow as pa
import pytest

from honeywalk import HoneywalkWarning, InputError, limits, read_tracks
from honeywalk.files import columns
from honeywalk.tracks.read import read_file

pytestmark = pytest.mark.filterwarnings("error")


@pytest.fixture
def write(tmp_path):
    def write(content):
        path = tmp_path / "t.csv"
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return path

    return write


@pytest.fixture(params=["positions", "visits"])
def timed(request, write):
    """Writes a table of either kind with these times."""

    def timed(times, clock="time_s", ids=None):
        places = ["x,y", *(f"{i},1" for i in range(len(times)))]
        if request.param == "visits":
            places = ["site", *(f"J{i}" for i in range(len(times)))]
        rows = zip(["ant", *(ids or ["m"] * len(times))], [clock, *times], places, strict=True)
        return write("".join(f"{ant},{time},{place}\n" for ant, time, place in rows))

    return timed


@pytest.mark.parametrize(
    ("clock", "times", "options"),
    [
        ("Time (ms)", [0, 1500, 90000], {}),
        ("time_µs", [0, 1.5e6, 9e7], {}),
        ("t [min]", [0, 0.025, 1.5], {}),
        ("elapsed_ms", [0, 1500, 90000], {"columns": {"time_s": "elapsed_ms"}}),
        ("Time", [0, 1500, 90000], {"columns": {"time_s": "Time"}, "time_unit": "ms"}),
        ("time_s", [0, 0.000017361, 0.001041667], {"time_unit": "days"}),
        ("time_s", [45717.375, 45717.375017361, 45717.376041667], {"time_unit": "days"}),
        ("time_min", ["00:00:00", "00:00:01.5", "00:01:30"], {}),
    ],
)
def test_times_are_converted_from_their_unit(timed, clock, times, options):
    assert list(read_tracks(timed(times, clock), **options)["time_s"]) == [0, 1.5, 90]


def test_a_unit_may_stand_below_the_header(write):
    path = write("t,x,y\nms,px,px\n100,1,1\n")
    assert list(read_tracks(path, columns={"time_s": "t"})["time_s"]) == [0.1]


@pytest.mark.parametrize("first", [0, 0.375])
def test_fractions_of_a_day_are_named(timed, first):
    path = timed([first + seconds / 86400 for seconds in (0, 5, 9, 17)])
    with pytest.raises(InputError, match=r"fractions of a day.*within 17 s.*`time_unit: days`"):
        read_tracks(path)
    assert read_tracks(path, time_unit="s")["time_s"].max() == first + 17 / 86400


@pytest.mark.parametrize(
    "form", ["1899-12-31 {}", "1899-12-30T{}Z", "1904-01-01 {}", "1970-01-01 {}", "1900-01-01 {}"]
)
def test_times_on_a_made_up_date_count_from_midnight(timed, form):
    path = timed([form.format(time) for time in ("00:00:20", "00:00:32", "00:04:30")])
    assert list(read_tracks(path)["time_s"]) == [20, 32, 270]
    assert list(read_tracks(pd.read_csv(path, parse_dates=["time_s"]))["time_s"]) == [20, 32, 270]


def test_r_writes_midnight_as_a_bare_date(timed):
    assert list(read_tracks(timed(["1899-12-31", "1899-12-31 00:00:32"]))["time_s"]) == [0, 32]


def test_minutes_that_became_hours_on_a_made_up_date_are_refused(timed):
    with pytest.raises(InputError, match="line 3: the time 17:55:00 is ambiguous"):
        read_tracks(timed(["1899-12-31 00:20:00", "1899-12-31 17:55:00"]))


@pytest.mark.parametrize("id", ["-1", "-1.0", "−1", "None", "NaN"])
def test_an_untracked_id_is_no_animal_unless_it_is_kept(timed, id):
    path = timed([0, 1, 2, 3], ids=["1", id, "2", id])
    with pytest.warns(HoneywalkWarning, match=rf"2 of 4 rows were dropped.*'{id}'.*`untracked_ids: \[\]`"):
        file = read_file(path)
    assert (list(file.tracks["ant"]), file.summary["dropped"]["no_identity"]) == (["1", "2"], 2)
    assert read_tracks(path, untracked_ids=[])["ant"].nunique() == 3
    assert list(read_tracks(path, untracked_ids=[id, 2])["ant"]) == ["1"]


@pytest.mark.parametrize(("ids", "warning"), [(["-1", "-1"], "the only id"), (["1", "NA"], "'NA' was read")])
def test_a_doubtful_id_is_kept_with_a_warning(timed, ids, warning):
    with pytest.warns(HoneywalkWarning, match=warning):
        assert list(read_tracks(timed([0, 1], ids=ids))["ant"]) == ids


def test_an_untracked_id_is_dropped_from_a_table_of_trials(write):
    path = write("experiment,ant,time_s,x,y\ne,1,0,1,1\ne,-1,0,2,2\n")
    assert list(read_file(path, file="t.csv", untracked_ids=["-1"]).tracks["ant"]) == ["e/1"]


@pytest.mark.parametrize(("start", "stop"), [("START", "STOP"), ("enter", "exit"), ("begin", "end")])
def test_the_end_of_an_overlapping_stay_is_no_return(write, start, stop):
    rows = [
        (0, "A", start),
        (4, "centre", start),
        (5, "A", stop),
        (9, "B", start),
        (9, "centre", stop),
        (12, "B", stop),
    ]
    text = "".join(f"obs 1,{time},,{site},{status}\n" for time, site, status in rows)
    path = write(f"Observation id,Time,Subject,Behavior,Behavior type\n{text}")
    file = read_file(path, columns={"site": "Behavior", "time_s": "Time"})
    assert file.tracks[["time_s", "site"]].to_numpy().tolist() == [
        [0, "A"],
        [4, "centre"],
        [9, "B"],
        [12, "B"],
    ]
    assert file.summary["dropped"]["late_stop"] == 2


def test_visits_with_no_ant_are_of_one_animal(write):
    assert read_tracks(write("site,time_s\nA,0\nB,3.5\n")).to_numpy().tolist() == [
        ["1", 0, "A"],
        ["1", 3.5, "B"],
    ]
    assert list(read_tracks(write("site\nA\nB\n"))["site"]) == ["A", "B"]
    with pytest.raises(InputError, match="`ant: mouse`"):
        read_tracks(write("mouse,site,time_s\nm1,A,0\nm2,B,3.5\n"))
    assert "x" in read_tracks(write("Site,Blanes\nant,time_s,x,y\n1,0,1,1\n"))


def test_a_bad_time_is_not_told_to_be_left_empty(timed, write):
    with pytest.raises(InputError, match=r"line 3: time_s 'about 3' .* or remove the row\.$"):
        read_tracks(timed([0, "about 3"]))
    with pytest.raises(InputError, match="or remove the row"):
        read_tracks(write("frame,x,y\nthree,1,1\n"), fps=1)
    with pytest.raises(InputError, match="or leave the cell empty"):
        read_tracks(write("frame,x,y\n3,one,1\n"), fps=1)


def test_the_header_is_listed_and_not_a_row_whose_label_is_ant(write):
    path = write("video_name: v.mp4\n\nframe_idx,track_id,label,pos_x,pos_y\n0,1,ant,500.6,820.4\n")
    with pytest.raises(
        InputError, match=r"line 3: .*Found 'frame_idx', 'track_id', 'label', 'pos_x', 'pos_y';"
    ):
        read_tracks(path, fps=30)


@pytest.mark.parametrize("n_others", [20, 200])
def test_a_wide_header_is_listed_with_the_columns_that_are_needed(write, n_others):
    needed = ["track_id", "frame_idx", "pos_x", "pos_y"]
    path = write(",".join([*(f"measure{i}" for i in range(n_others)), *needed]) + "\n")
    with pytest.raises(InputError, match=", ".join(map(repr, needed))):
        read_tracks(path)


@pytest.mark.parametrize(
    ("options", "offered", "not_offered"),
    [
        ({"columns": {"x": "px"}}, "Under `columns`", "`format`"),
        ({"columns": {"x": "px"}, "format": "sleap"}, "leave out `format`", "`columns`"),
        ({"columns": {"time_s": "t"}}, "`ant: id` under `columns`", "for one animal"),
    ],
)
def test_an_option_that_was_given_is_not_offered(write, options, offered, not_offered):
    with pytest.raises(InputError, match=offered) as caught:
        read_tracks(write("id,t,x,y\n1,0,1,1\n"), **options)
    assert not_offered not in str(caught.value)


def test_a_database_is_named_and_not_called_damaged(tmp_path):
    with closing(sqlite3.connect(tmp_path / "tracking.db")) as database:
        database.execute("create table tracking (x, y)")
    with pytest.raises(InputError, match=r"is an SQLite database. Export"):
        read_tracks(tmp_path / "tracking.db")


@pytest.mark.parametrize(
    ("owner", "name", "error"),
    [
        (gzip.GzipFile, "read", MemoryError()),
        (columns.csv, "read_csv", pa.ArrowMemoryError("malloc of size 64 failed")),
        (columns, "read_ahead", RuntimeError("can't start new thread")),
    ],
)
def test_a_lack_of_memory_is_not_blamed_on_the_file(write, monkeypatch, owner, name, error):
    def fail(*_, **__):
        raise error

    path = write(gzip.compress(b"time_s,x,y\n0,1,1\n"))
    monkeypatch.setattr(owner, name, fail)
    with pytest.raises(InputError, match=r"t.csv: there is not enough memory"):
        read_tracks(path)


def test_a_file_far_over_the_limit_is_refused_from_its_start_and_unpacked_once(write, monkeypatch):
    path = write(gzip.compress(b"1,0,1,1\n" * 2**17) * 1000)
    monkeypatch.setattr(limits, "MAX_TRACK_FILE_BYTES", 2**26)
    sizes, read = [], gzip.GzipFile.read
    monkeypatch.setattr(gzip.GzipFile, "read", lambda self, size: sizes.append(size) or read(self, size))
    for _ in range(2):
        with pytest.raises(InputError, match="too large once unpacked") as caught:
            read_tracks(path)
    assert sum(sizes) <= 2**22
    assert 2**27 < int(re.search(r"about ([\d,]+)", str(caught.value))[1].replace(",", "")) < 2**30
