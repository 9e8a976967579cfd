import math

import pytest

from honeywalk.files.cells import BadCell, Numbers, Times


def numbers(delimiter, *others):
    style = Numbers(delimiter)
    style.learn(others)
    return style


@pytest.mark.parametrize(
    ("cell", "delimiter", "others", "value"),
    [
        ("12,5", ";", [], 12.5),
        ("12.5", ";", [], 12.5),
        ("1,234", ";", [], 1.234),
        ("1.234", ",", [], 1.234),
        ("1.234", ";", ["0.5"], 1.234),
        ("1,234", "\t", ["0,5"], 1.234),
        ("1,234", ",", ["2,000.5"], 1234),
        ("1.234,5", ";", [], 1234.5),
        ("1\xa0234,5", ";", [], 1234.5),
        (" −1,5E2 ", ";", [], -150),
        ("１２", ",", [], 12),
    ],
)
def test_a_number_is_read_in_the_style_of_its_file(cell, delimiter, others, value):
    assert numbers(delimiter, *others).parse(cell) == value


@pytest.mark.parametrize(
    ("cell", "delimiter", "others"),
    [
        ("1,234", ",", []),
        ("1,234", "\t", []),
        ("1.234", ";", []),
        ("1.234", ";", ["0,5"]),
        ("1.234", "\t", ["0,5", "0.5"]),
    ],
)
def test_a_mark_that_could_be_either_is_refused(cell, delimiter, others):
    with pytest.raises(BadCell, match="ambiguous"):
        numbers(delimiter, *others).parse(cell)


@pytest.mark.parametrize("cell", ["557.463.378", "1_000", "10²", "12 mm", "#DIV/0!", "0x10", "1 2"])
def test_what_is_no_number_is_refused(cell):
    with pytest.raises(BadCell):
        numbers(";").parse(cell)


@pytest.mark.parametrize("cell", ["", " NA ", "nan", "-", "#N/A"])
def test_a_missing_value_is_nan(cell):
    assert math.isnan(numbers(",").parse(cell))


def times(*column):
    reader = Times(Numbers(","))
    reader.learn(column)
    return [reader.parse(cell) for cell in column]


def test_times_are_seconds_or_clock_readings():
    assert times("1075", "17:55", "00:17:55", "17:55.5", "75:00", "1:02:03") == [
        1075,
        1075,
        1075,
        1075.5,
        4500,
        3723,
    ]


def test_whole_minutes_with_hours_need_a_neighbour_that_has_seconds():
    assert times("0:59:30", "1:05:00") == [3570, 3900]
    for column in (["17:55:00"], ["1:05:00"], ["0:59:30", "17:55:00"]):
        with pytest.raises(BadCell, match="spreadsheet"):
            times(*column)


@pytest.mark.parametrize("cell", ["17:75", "1:75:10", "-1:30", "5:55 PM", "1900-01-01 01:10:00"])
def test_other_clock_readings_are_refused(cell):
    with pytest.raises(BadCell, match="not a time"):
        times(cell)
