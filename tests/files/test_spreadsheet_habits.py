"""Merged cells, and times as spreadsheets keep them, in a study's tables."""

import openpyxl
import pytest

from honeywalk import HoneywalkWarning, read_tracks
from honeywalk.files.sheets import read_sheet

pytestmark = pytest.mark.filterwarnings("error")
KINDS = {"experiment": "text", "nest": "text", "start_s": "time", "capture_s": "time"}


def workbook(tmp_path, rows, merged):
    book = openpyxl.Workbook()
    book.active.append(["notes"])
    book.active.merge_cells("A1:D9")
    sheet = book.create_sheet("trials")
    for row in rows:
        sheet.append(row)
    for cells in merged:
        sheet.merge_cells(cells)
    book.save(tmp_path / "t.xlsx")
    return tmp_path / "t.xlsx"


def test_each_cell_of_a_merged_range_has_its_value(tmp_path):
    rows = [["Trials of May"], list(KINDS), ["e1", "B", 5], ["e2"], ["e3", None, 7, 8], ["e4", None, 1]]
    path = workbook(tmp_path, rows, ["A1:D1", "B3:B5", "C3:D4"])
    assert [list(row.values()) for row in read_sheet(path, KINDS, ["experiment"]).rows] == [
        ["e1", "B", 5, 5],
        ["e2", "B", 5, 5],
        ["e3", "B", 7, 8],
        ["e4", 1],
    ]


def test_a_merged_header_names_one_column_and_is_no_data(tmp_path):
    rows = [["experiment", None, "start_s"], [None, None, "s"], ["e1", "a note", 5]]
    sheet = read_sheet(workbook(tmp_path, rows, ["A1:B2"]), KINDS, ["experiment"])
    assert (sheet.rows, sheet.problems) == ([{"experiment": "e1", "start_s": 5}], [])


def test_an_animal_may_be_named_once_for_all_its_visits(tmp_path):
    rows = [["ant", "site"], ["m1", "A"], [None, "B"], ["m2", "B"], [None, "A"]]
    visits = read_tracks(workbook(tmp_path, rows, ["A2:A3", "A4:A5"]))
    assert visits.to_numpy().tolist() == [["m1", "A"], ["m1", "B"], ["m2", "B"], ["m2", "A"]]


def test_times_from_r_and_fractions_of_a_day(tmp_path):
    path = tmp_path / "t.csv"
    path.write_text("experiment,start_s,capture_s\ne1,1899-12-31,1899-12-31T00:17:55Z\n")
    assert read_sheet(path, KINDS, []).rows == [{"experiment": "e1", "start_s": 0, "capture_s": 1075}]
    path.write_text("experiment,start_s,capture_s\ne1,0.5,0.01244213\n")
    with pytest.warns(HoneywalkWarning, match="every capture_s is under 1 s.*means 1075 s"):
        read_sheet(path, KINDS, [])


def test_a_needed_cell_is_not_told_to_be_left_empty(tmp_path):
    path = tmp_path / "t.csv"
    path.write_text("start_s,capture_s\nsoon,late\n")
    needed, optional = read_sheet(path, KINDS, ["start_s"]).problems
    assert needed.endswith("or remove the row.") and optional.endswith("or leave the cell empty.")
