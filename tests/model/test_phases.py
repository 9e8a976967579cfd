"""Ants out, items, effort and places in a trial's phases, against sums made by hand."""

import math

import numpy as np
import pandas as pd
import pytest

from honeywalk.model.observation import observe
from honeywalk.model.phases import Course, items_taken
from honeywalk.study.activity import CountSeries
from honeywalk.study.types import Event, Experiment, Patch
from honeywalk.tables import ExpectedAnts, FoodEvent, Outing
from tabled import row_of

# One ant from 10 s, and three from 30 s to 100 s.
COUNTED = CountSeries("1", np.array([0.0, 10, 30]), np.array([0.0, 1, 3]), 100.0, None)


def course(*patches, simulated=(), **row):
    experiment = Experiment("1", patches=list(patches), n_ants=1, **{"duration_s": 100} | row)
    trial = observe(experiment, None, 1.0, 5) if patches else None
    return Course(experiment, trial, items_taken(experiment, trial, simulated) if trial else [])


def captured(*times_s, **row):
    return course(*(Patch(f"p{i}", [i], time_s) for i, time_s in enumerate(times_s)), **row)


def efforts(course, ants=COUNTED):
    return [(row.effort_ant_s, row.censored) for row in course.efforts(ants, "counts")]


def test_items_come_from_events_where_a_patch_has_them():
    events = [Event(110, False), Event(120, True), Event(170, True)]
    patches = Patch("a", [0], 120, events=events), Patch("b", [1], 150), Patch("c", [2], 160)
    made = course(*patches, simulated=[FoodEvent("1", "c", 160, 1), FoodEvent("1", "c", 190, 0)], start_s=100)
    assert [(item.patch, item.time_s, item.source) for item in made.items] == [
        ("a", 20, "events"),
        ("b", 50, "captures"),
        ("c", 60, "events"),
        ("a", 70, "events"),
    ]


def test_effort_is_the_area_under_the_counts_and_is_censored_at_their_end():
    assert efforts(captured(20, 50)) == [(10, False), (80, False)]
    assert efforts(captured(20, 150, duration_s=200)) == [(10, False), (230, True)]
    assert efforts(captured(None)) == [(230, True), (230, True)]
    assert efforts(course()) == []


def test_an_effort_that_cannot_be_known_is_empty():
    late = CountSeries("1", np.array([15.0]), np.array([2.0]), 100.0, None)
    with pytest.warns(UserWarning, match="no capture_s"):
        untimed = course(Patch("a", [0], None, 3, 2))
    for found in (efforts(captured(20), late), efforts(captured(None, duration_s=None)), efforts(untimed)):
        assert all(math.isnan(effort) for effort, _ in found)
    assert {row.phase for row in untimed.ants_out(COUNTED, "counts")} == {"unsplit"}


def test_tracked_effort_sums_each_outing_within_the_trial():
    first, length = np.random.default_rng(2).integers(0, 300, (2, 40))
    outings = [Outing("scout", 0, 0, a, a + n) for a, n in zip(first, length, strict=True)]
    made = captured(61.3, 120, start_s=40)
    ants = made.tracked_ants([*outings, Outing("scout", 0, 0, 0, -1)], 0.5)
    spans_s = np.array([first - 0.5, first + length + 0.5]) * 0.5
    expected = [np.diff(spans_s.clip(40, item_s), axis=0).sum() for item_s in (61.3, 120)]
    assert [effort for effort, _ in efforts(made, ants)] == pytest.approx(expected)


def test_tracks_that_stop_long_before_the_item_give_a_lower_bound():
    made = captured(500, duration_s=900)
    assert efforts(made, made.tracked_ants([Outing("scout", 0, 0, 1, 100)], 1.0))[0] == (100, True)


def test_bins_keep_the_area_of_each_phase_and_interpolate_the_expected_number():
    expected = [ExpectedAnts("1", 80, 8), ExpectedAnts("1", 0, 0)]
    bins = pd.DataFrame(captured(20.1, 50.2).ants_out(COUNTED, "counts", expected))
    areas = (bins["n_ants"] * (bins["end_s"] - bins["time_s"])).groupby(bins["phase"]).sum()
    assert dict(areas) == pytest.approx({"exploration": 10.1, "exploitation": 70.5, "relaxation": 149.4})
    middles_s = (bins["time_s"] + bins["end_s"]) / 2
    np.testing.assert_allclose(bins["n_expected"], (middles_s / 10).where(middles_s <= 80))
    plain = course().ants_out(COUNTED, "counts")
    assert {(row.phase, math.isnan(row.n_expected)) for row in plain} == {("exploration", True)}


def test_places_are_counted_by_phase_within_the_trial():
    steps = pd.DataFrame({"step": range(10), "junction": [0] * 5 + [1] * 5, "repeated": False})
    rows = captured(6, 12, start_s=2, duration_s=14).occupancy(steps, 2.0, ["x", "y"])
    assert [(row.phase, row.junction, row.ant_s) for row in rows] == [
        ("exploration", "x", 6),
        ("exploitation", "x", 2),
        ("exploitation", "y", 4),
        ("relaxation", "y", 4),
    ]


def test_tracks_without_a_duration_last_from_their_window_to_the_last_ant_or_item():
    outings = [row_of(Outing, first_step=0, last_step=49)]
    for item_s, end_s in ((20, 49.5), (70, 70)):
        ants = captured(item_s, duration_s=None, tracks_from_s=5).tracked_ants(outings, 1.0)
        assert (ants.time_s[0], ants.end_s) == (5, end_s)
