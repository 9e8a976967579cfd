import datetime as dt
import gzip
import subprocess
import sys

import openpyxl
import pytest
from hypothesis import given
from hypothesis import strategies as st

from honeywalk import HoneywalkWarning, InputError, limits
from honeywalk.files.sheets import read_sheet

KINDS = {"experiment": "text", "time_s": "time", "collected": "flag", "n": "integer", "x": "number"}
CLEAN = "experiment,time_s,collected,n,x\n01,1075,1,3,1.5\nNA,20.5,0,,-2\nNA,20.5,0,,-2\n"
SECOND = {"experiment": "NA", "time_s": 20.5, "collected": False, "x": -2}
ROWS = [{"experiment": "01", "time_s": 1075, "collected": True, "n": 3, "x": 1.5}, SECOND, SECOND]


@pytest.fixture(scope="module")
def read(tmp_path_factory):
    path = tmp_path_factory.mktemp("sheets") / "events.csv"

    def read(content):
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return read_sheet(path, KINDS, ["experiment"])

    return read


def workbook(folder, **sheets):
    book = openpyxl.Workbook()
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    book.save(folder / "events.xlsx")
    return folder / "events.xlsx"


FORMS = {
    "clean": CLEAN,
    "bom": CLEAN.encode("utf-8-sig"),
    "utf-16 with tabs": CLEAN.replace(",", "\t").encode("utf-16"),
    "utf-16 with no mark": CLEAN.encode("utf-16-be"),
    "gzip": gzip.compress(CLEAN.encode()),
    "old Mac": CLEAN.replace("\n", "\r"),
    "decimal commas": "sep=;\n" + CLEAN.replace(",", ";").replace(".", ","),
    "title": "Experiment\n\n" + CLEAN,
    "empty rows and columns": "," + CLEAN.replace("\n", ",\n,,,,,,\n,"),
    "header as words": CLEAN.replace("experiment,time_s", " EXPERIMENT , Time (s)"),
    "units": CLEAN.replace("x\n", "x\n,s,,,mm\n"),
    "words": CLEAN.replace("1075,1", "17:55,Yes").replace(",0,,", ",FALSE,NA,"),
    "R": '"experiment","time_s","collected","n","x"\n'
    '"1","01",1075,1,3,1.5\n"2","NA",20.5,0,-,-2\n"3","NA",20.5,0,-,-2',
}


@pytest.mark.parametrize("form", FORMS)
def test_each_ordinary_form_gives_the_same_rows(read, form):
    sheet = read(FORMS[form])
    assert (sheet.rows, sheet.problems, sheet.columns) == (ROWS, [], list(KINDS))


def test_every_bad_cell_and_row_is_listed_with_its_line(read):
    sheet = read("experiment,n,x,My Notes\n\na,1.5,inf,\nb,1\n,1,2,\nc,1,2,,9\nd,1,2,ok\n")
    causes = [
        "3: n '1.5' is not a whole",
        "3: x 'inf'",
        "4: the row is cut short",
        "5: experiment is empty",
        "6: the row has 5",
    ]
    assert all(
        f"events.csv, line {cause}" in text for cause, text in zip(causes, sheet.problems, strict=True)
    )
    assert (sheet.lines, sheet.other_columns) == ([7], ["my_notes"])


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("", "is empty"),
        ("trial,x\n1,2\n", "no column is named 'experiment'"),
        ("experiment,x,X\n", "more than one column"),
        ("experiment,x\na,1\nb,2\nTotal,3\n", "line 4.*summary"),
        ("a,1,2\nexperiment,n,x\nb,1,2\n", "line 1.*above the header"),
        ('experiment,notes\na,"stray\nb,fine\nc,quote"\n', "line 2.*quotation mark"),
        (b"\xd0\xcf\x11\xe0 and so on", "Save it as .xlsx"),
    ],
)
def test_a_fault_of_the_whole_file_is_raised(read, content, cause):
    with pytest.raises(InputError, match=cause):
        read(content)


def test_a_note_may_run_over_two_lines(read):
    assert read('experiment,notes\na,"one\ntwo"\nb,\n').lines == [2, 4]


def test_accents_agree_however_they_are_encoded(read):
    expected = [{"experiment": "niu é"}]
    assert read("experiment\n niu\xa0e\u0301 \n").rows == expected
    with pytest.warns(HoneywalkWarning, match="Windows-1252"):
        assert read("experiment\nniu é\n".encode("cp1252")).rows == expected


def test_whole_minutes_alone_are_read_with_a_warning(read):
    with pytest.warns(HoneywalkWarning, match="00:45:00"):
        assert read("experiment,time_s\na,00:45:00\n").rows[0]["time_s"] == 2700


def test_a_workbook_gives_the_same_rows(tmp_path):
    second = [None, "NA", 20.5, False, None, -2]
    rows = [[], [None, *KINDS], [None, "01", dt.time(0, 17, 55), True, 3.0, 1.5], second, second]
    sheet = read_sheet(workbook(tmp_path, notes=[["Read me"]], data=rows), KINDS, ["experiment"])
    assert (sheet.rows, sheet.lines) == (ROWS, [3, 4, 5])


@pytest.mark.parametrize(
    ("cell", "cause"),
    [
        (dt.time(17, 55), "into hours"),
        (dt.timedelta(hours=25, minutes=10), "into hours"),
        ("=60*17", "formula"),
    ],
)
def test_a_workbook_cell_that_misleads_is_a_problem(tmp_path, cell, cause):
    sheet = read_sheet(workbook(tmp_path, data=[["experiment", "time_s"], [1, cell]]), KINDS, ["experiment"])
    assert cause in sheet.problems[0] and not sheet.rows


def test_of_two_fitting_sheets_only_the_one_named_like_the_file_is_taken(tmp_path):
    old, new = [["experiment"], ["old"]], [["experiment"], ["new"]]
    assert read_sheet(workbook(tmp_path, a=old, Events=new), KINDS, []).rows == [{"experiment": "new"}]
    with pytest.raises(InputError, match="could each be"):
        read_sheet(workbook(tmp_path, a=old, b=new), KINDS, [])


def test_the_size_limit_holds_after_unpacking(read, monkeypatch):
    monkeypatch.setattr(limits, "MAX_SHEET_BYTES", 1000)
    for content in (CLEAN * 100, gzip.compress(CLEAN.encode() * 100)):
        with pytest.raises(InputError, match="too large"):
            read(content)


@pytest.mark.filterwarnings("ignore::honeywalk.errors.HoneywalkWarning")
@given(st.sampled_from(sorted(FORMS)), st.integers(0, 120), st.integers(0, 9), st.binary(max_size=4))
def test_damage_gives_rows_or_problems_or_our_error(read, form, at, length, noise):
    content = FORMS[form] if isinstance(FORMS[form], bytes) else FORMS[form].encode()
    try:
        sheet = read(content[:at] + noise + content[at + length :])
    except InputError as error:
        assert "events.csv" in str(error)
    else:
        assert len(sheet.rows) == len(sheet.lines) and all("experiment" in row for row in sheet.rows)


def test_planning_a_workflow_does_not_pay_for_the_array_libraries():
    code = "import sys, honeywalk.files.sheets; print({'pandas', 'numpy', 'openpyxl'} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "set()"


def test_the_real_food_events(samples):
    rows = read_sheet(samples / "senilis/food_events.csv", KINDS, ["experiment"]).rows
    assert (sum(row["collected"] for row in rows), len(rows)) == (108, 131)
