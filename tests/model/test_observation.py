"""Arrivals, the end of a trial and the count of ants, on cases small enough to do by hand."""

import warnings

import numpy as np
import pytest

from honeywalk import HoneywalkWarning
from honeywalk.model.colony import n_out
from honeywalk.model.observation import observe, timed_trial, with_arrivals, with_simulated_captures
from honeywalk.model.trial import Outcome
from honeywalk.study.settings import project_settings
from honeywalk.study.types import Experiment, Patch
from honeywalk.tables import FoodEvent, Outing


def arrived(visits, patches=None, **fields):
    """`visits` are (junction, from, to). The trial runs from 100 s to 160 s."""
    fields = {"start_s": 100, "duration_s": 60} | fields
    experiment = Experiment("e", patches=patches or [Patch("a", [1, 2])], **fields)
    return with_arrivals(experiment, *np.array(visits).T)


@pytest.mark.parametrize(
    ("visits", "capture_s"),
    [
        ([(3, 101, 102), (2, 130, 131), (1, 120, 121)], 120),
        ([(1, 90, 100), (1, 140, 141)], 140),  # Gone as the trial begins.
        ([(1, 90, 105)], 100),
        ([(1, 100, 100)], 100),
        ([(1, 160, 170)], 160),
        ([(1, 161, 170)], None),
    ],
)
def test_the_capture_is_the_first_arrival_within_the_trial(visits, capture_s):
    timed, listed = arrived(visits, [Patch("a", [1, 2]), Patch("b", [3], 150)]).patches
    assert (timed.capture_s, timed.by_arrival) == (capture_s, True)
    assert (listed.capture_s, listed.by_arrival) == (150, False)


@pytest.mark.parametrize(
    ("listed_s", "to_s", "duration_s"),
    [(110, 140, 40), (110, 500, 60), (110, None, 60), (150, 140, None), (None, 100, None), (None, 101, 1)],
)
def test_no_arrival_is_censored_where_the_tracks_end(listed_s, to_s, duration_s):
    patches = [Patch("a", [1]), Patch("b", [2], listed_s)]
    assert arrived([(9, 0, 1)], patches, tracks_to_s=to_s).duration_s == duration_s


@pytest.mark.parametrize(("n_ants", "end_s", "duration_s"), [(1, 120, 20), (1, 159, 60), (5, 120, 60)])
def test_a_lone_path_that_stops_early_is_censored_there(n_ants, end_s, duration_s):
    assert arrived([(9, 100, end_s)], n_ants=n_ants).duration_s == duration_s


def test_tracks_that_begin_late_may_miss_an_arrival():
    with pytest.warns(HoneywalkWarning, match="tracks_from_s"):
        arrived([(1, 120, 121)], tracks_from_s=101)
    with warnings.catch_warnings(action="error"):
        arrived([(1, 120, 121)], tracks_from_s=100)
        arrived([(1, 120, 121)], [Patch("a", [1], 120)], tracks_from_s=101)


def test_a_simulated_capture_is_the_first_collection():
    events = [FoodEvent("e", "a", time_s, time_s > 3) for time_s in (3, 5, 8)]
    experiment = Experiment("e", patches=[Patch("a", [1]), Patch("b", [2], 7)])
    assert [patch.capture_s for patch in with_simulated_captures(experiment, events).patches] == [5, None]


def outings_over(spans):
    return [Outing("scout", first, last, first, last) for first, last in spans]


def test_spans_hold_both_their_ends():
    counts = n_out(outings_over([(3, 5), (10, 10), (4, 5)]), np.arange(12))
    assert np.repeat(np.arange(12), counts).tolist() == [3, 4, 4, 5, 5, 10]


@pytest.mark.parametrize(
    ("before", "at", "after", "doubted"),
    [
        (13, 3, 13, True),
        (2, 5, 2, True),
        (2, 4, 2, False),
        (16, 21, 16, False),
        (16, 22, 16, True),
        (2, 9, 16, False),
    ],
)
def test_a_count_is_doubted_only_far_outside_those_around_it(before, at, after, doubted):
    outings = outings_over([(100, 199)] * before + [(200, 200)] * at + [(201, 300)] * after)
    experiment = Experiment("e", patches=[Patch("b", [2], 290), Patch("a", [1], 200)])
    with warnings.catch_warnings(record=True, action="always") as caught:
        assert observe(experiment, outings, 1, 5).counted == (200, at)
    assert len(caught) == doubted


def test_n_is_the_tracks_present_at_the_first_capture():
    patches = [Patch("never", [1]), Patch("late", [2], 30), Patch("early", [3], 12.4)]
    experiment = Experiment("e", patches=patches, start_s=10)
    with pytest.warns(HoneywalkWarning, match="N = 3 at the first capture"):
        trial = observe(experiment, outings_over([(11, 12), (12, 12), (12, 13), (30, 30)]), 1, 5)
    assert [patch.name for patch in trial.patches] == ["early", "late", "never"]
    assert (trial.n_ants, trial.n_source, trial.observed_s(1)) == (3, "estimated", 20)
    with pytest.warns(HoneywalkWarning, match="no track at its first capture .* N = 5 is assumed"):
        assert observe(experiment, outings_over([(11, 11)]), 1, 5).n_source == "assumed"
    assert observe(Experiment("e", n_ants=2, patches=patches), outings_over([(12, 12)]), 1, 5).n_ants == 2


@pytest.mark.parametrize(
    ("patch", "outings", "warning"),
    [
        (Patch("a", [1], None, 7, 6), None, "has no capture_s"),
        (Patch("a", [1]), [], "no ant came out"),
    ],
)
def test_only_a_real_search_that_found_nothing_is_censored(patch, outings, warning):
    assert observe(Experiment("e", duration_s=60, patches=[Patch("a", [1])]), None, 1, 5).outcome(
        0, 1
    ) == Outcome(60, True, lag=0)
    with pytest.warns(HoneywalkWarning) as caught:
        trial = observe(Experiment("e", duration_s=60, patches=[patch]), outings, 1, 5)
    assert trial.outcome(0, 1) == Outcome(None, True, lag=0)
    assert warning in str(caught[-1].message)


def test_time_zero_can_be_the_first_ants_departure():
    experiment = Experiment("e", patches=[Patch("a", [1], 100)], n_ants=1)
    outings = [Outing(role="scout", time_s=30, end_s=200, first_step=30, last_step=200)]
    assert timed_trial(experiment, outings, project_settings({"time_zero": "first_ant"})).observed_s(0) == 70
