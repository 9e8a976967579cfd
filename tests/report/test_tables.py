"""The page's tables show the result files' numbers, in the units of their headings."""

import math

import pytest

from honeywalk.plots.maze import Use, label_of
from honeywalk.report.methods import assumptions
from honeywalk.report.page import reading_notes
from honeywalk.report.tables import tables
from honeywalk.words import duration, listed, number
from tabled import numbers, sources, trial, variants

COUNTED = {"n_r": 10, "n_l": 20, "n_b": 10, "n_c": 60, "n_tracks": 4, "note": ""}
TURNING = [
    {"role": role, "r": 0.1, "l": 0.2, "b": 0.1, "c": 0.6, "source": source} | COUNTED
    for role, source in (("scout", "estimated"), ("recruit", "given"))
]
TIMES = {"mode_s": 30, "median_s": 90, "mean_s": 150, "mean_low_s": 120, "mean_high_s": 180}
RACE = dict.fromkeys(["race_mode_s", "race_median_s", "race_mean_s"], 120)
FIRST = (
    RACE | {"experiment": "1", "role": "scout", "n_ants": 5, "n_source": "assumed", "observed_s": 600} | TIMES
)
COLONY = {"colony": "all_scouts", "n_scouts": 5, "n_recruits": 0} | TIMES


def first_row(table):
    return dict(zip(table.header, table.rows[0], strict=True))


@pytest.mark.parametrize(
    ("clock", "unit", "expected"),
    [
        ("seconds", "min", ["0.50", "1.5", "2.5 (2.0–3.0)", "10.0"]),
        ("moves", "moves", ["30", "90", "150 (120–180)", "600"]),
    ],
)
def test_times_are_in_the_unit_of_their_heading(tmp_path, clock, unit, expected):
    first = [FIRST | {"time_unit": clock}]
    row = first_row(
        tables(sources(tmp_path, None, {"clock": clock}, turning=TURNING, first_capture=first))[
            "first_capture"
        ]
    )
    times = {
        f"{name} ({unit})": cell
        for name, cell in zip(("Mode", "Median", "Mean", "Observed"), expected, strict=True)
    }
    races = dict.fromkeys(
        ["Mode, any patch", "Median, any patch", "Mean, any patch"], "2.0" if unit == "min" else "120"
    )
    assert row == {"Experiment": "1", "Role": "scout", "N": "5 (assumed)"} | times | races


@pytest.mark.parametrize(
    ("roles", "members"), [(["scout"], ["Animals"]), (["scout", "recruit"], ["Scouts", "Recruits"])]
)
def test_one_role_has_no_columns_for_roles(tmp_path, roles, members):
    found = tables(sources(tmp_path, None, {"roles": roles}, turning=TURNING, colonies=[COLONY]))
    assert found["colonies"].header[:-3] == ["Colony", *members]
    assert ("Role" in found["turning"].header) == (len(roles) > 1)
    assert first_row(found["turning"])["Steps"] == "100"


@pytest.mark.parametrize(
    ("r", "captures_s", "shown"),
    [
        (0.1, (5, 6), {"turning", "turning_by_experiment", "first_capture", "colonies", "l2"}),
        (0.1, (5,), {"turning", "turning_by_experiment", "first_capture", "colonies"}),
        (None, (5, 6), {"observed"}),
    ],
)
def test_tables_with_nothing_to_show_are_left_out(tmp_path, r, captures_s, shown):
    turning, l2 = (
        [row | {"r": r} for row in TURNING],
        variants(**dict.fromkeys(["median_s", "q1_s", "q3_s"], range(8))),
    )
    made = {"turning": turning, "turning_by_experiment": turning, "colonies": [COLONY], "l2": l2}
    first = FIRST if r else FIRST | dict.fromkeys(TIMES | RACE)
    made["first_capture"] = [first, first | {"role": "recruit", "observed_s": 60}]
    found = tables(sources(tmp_path, [trial(*captures_s)], **made))
    assert set(found) == shown
    (table,) = (table for table in found.values() if table.file == "first_capture.csv")
    assert [row[-1] for row in table.rows] == ["10.0", "1.0"][: 2 if r else 1]


def test_the_assumptions_say_where_each_value_came_from(tmp_path):
    trials = [trial(5, n_ants=n, n_source="estimated") for n in (9, 2, 4)] + [trial(5)]
    rho = {"rho": 0.8, "rho_low": 0.5, "rho_high": 0.95, "n_collected": 8, "n_interactions": 10}
    study = sources(
        tmp_path, trials, {"time_step_s": 0.5}, turning=TURNING, rho=[rho | {"source": "estimated"}]
    )
    assert [
        (numbers(value), source.split()[0].strip(":"), numbers(source))
        for _, value, source in assumptions(study)
    ] == [
        ([0.1, 0.2, 0.1, 0.6], "estimated", [4]),
        ([0.1, 0.2, 0.1, 0.6], "given", []),
        ([0.8, 0.5, 0.95], "estimated", [8, 10]),
        ([2, 9], "estimated", [3]),
        ([5], "assumed", [1]),
        ([0.5], "a", []),
    ]


@pytest.mark.parametrize(("setting", "why"), [("auto", "shape"), ("nearest", "a setting")])
def test_quality_names_every_drop_and_how_tracks_were_snapped(tmp_path, setting, why):
    quality = {
        "n_read": 90,
        "n_tracks": 5,
        "n_off_maze": 7,
        "n_duplicate": 0,
        "n_mended": 2,
        "n_skips": 3,
        "skip_share": 0.015,
        "n_visits": 0,
    }
    quality |= {
        "shortest_track_s": 1,
        "median_track_s": 2,
        "longest_track_s": 3,
        "snapping": "nearest",
        "n_gaps": 0,
    }
    quality |= {"median_to_corridor_mm": None, "chance_to_corridor_mm": None}
    quality |= {"n_landmarks": 4, "calibration_residual_mm": 1.5}
    settings = {"time_step_s": 1, "snapping": setting, "cleaning": {"mend": True, "max_speed_mm_s": None}}
    study = sources(tmp_path, None, settings, quality=[quality])
    assert [numbers(cell) for cell in tables(study)["quality"].rows[0]] == [
        [90],
        [7, 2],
        [5],
        [1, 2, 3],
        [],
        [0],
        [3, 1.5],
        [1.5, 4],
    ]
    said = {name: rest for name, *rest in assumptions(study)}
    assert why in said["Snapping"][1]
    assert said["Cleaning of tracks"][0] == "mend = true"


def test_each_walk_is_named_by_its_role(tmp_path):
    rows = list(assumptions(sources(tmp_path, None, {"time_step_s": 1}, turning=TURNING)))
    assert [row[0] for row in rows[:2]] == ["Scouts' walk", "Recruits' walk"]


@pytest.mark.parametrize(
    ("walk", "roles", "name"),
    [("fitted", ["scout", "recruit"], "Scouts' fitted walk"), ("uniform", ["scout"], "The uniform walk")],
)
def test_a_walk_that_is_not_the_papers_is_named(tmp_path, walk, roles, name):
    scores = [
        {"role": "scout", "terms": terms, "chosen": terms == "home", "n_visits": 9, "step_s": 1}
        for terms in ("home", "uniform")
    ]
    study = sources(tmp_path, None, {"time_step_s": 1, "walk": walk, "roles": roles}, walks=scores)
    assert next(assumptions(study))[0] == name


def test_a_long_list_counts_what_it_does_not_show():
    assert listed("abcdefgh") == "a, b, c, d, e, f, g and h"
    assert listed("abcdefghij") == "a, b, c, d, e, f, g and 3 more"


def test_numbers_at_their_edges():
    assert [duration(time_s) for time_s in (59, 60, math.inf)] == ["59 s", "1.0 min", "never"]
    assert [number(value) for value in (None, math.nan, -math.inf, -1.5, 0)] == ["–", "–", "−∞", "−1.5", "0"]


@pytest.mark.parametrize(
    ("notes", "marks", "under"),
    [(["few"] * 3, None, ["Few."]), (["few", "", "few"], ["[1]", "", "[1]"], ["[1] Few."])],
)
def test_a_note_stands_once(tmp_path, notes, marks, under):
    table = tables(sources(tmp_path, turning=[TURNING[0] | {"note": note} for note in notes]))["turning"]
    assert (
        dict(zip(table.header, map(list, zip(*table.rows, strict=True)), strict=True)).get("Note"),
        table.notes,
    ) == (marks, under)


def test_a_note_on_many_files_stands_once():
    qualities = [{"files": [{"path": name, "notes": ["no times"]}]} for name in "aba"]
    assert list(reading_notes(qualities)) == ["a and b: no times"]


def test_a_patch_is_labelled_with_its_own_name():
    uses = [Use("captured first", "honey", f"day {n}") for n in range(5)]
    assert [label_of(uses[:n], 5) for n in (1, 4, 5)] == ["honey (day 0)", "honey (4 experiments)", "honey"]
