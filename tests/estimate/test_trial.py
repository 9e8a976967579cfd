"""Arrivals, the end of a trial and the count of ants, on cases small enough to do by hand."""

import warnings

import numpy as np
import pytest
from honeywalk.estimate.trial import steps_out

from honeywalk import HoneywalkWarning
from honeywalk.model.observation import observe, with_arrivals, with_simulated_captures
from honeywalk.study.types import Experiment, Patch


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


def test_tracks_that_begin_late_may_miss_an_arrival():
    with pytest.warns(HoneywalkWarning, match="tracks_from_s"):
        arrived([(1, 120, 121)], tracks_from_s=101)
    with warnings.catch_warnings(action="error"):
        arrived([(1, 120, 121)], tracks_from_s=100)
        arrived([(1, 120, 121)], [Patch("a", [1], 120)], tracks_from_s=101)


def test_a_simulated_capture_is_the_first_collection():
    events = [{"patch": "a", "time_s": time_s, "collected": time_s > 3} for time_s in (3, 5, 8)]
    experiment = Experiment("e", patches=[Patch("a", [1]), Patch("b", [2], 7)])
    assert [patch.capture_s for patch in with_simulated_captures(experiment, events).patches] == [5, None]


def test_spans_hold_both_their_ends():
    assert steps_out(np.array([3, 10, 4]), np.array([5, 10, 5])).tolist() == [3, 4, 5, 10, 4, 5]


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
    present = np.repeat(np.arange(100, 301), [before] * 100 + [at] + [after] * 100)
    experiment = Experiment("e", patches=[Patch("b", [2], 290), Patch("a", [1], 200)])
    with warnings.catch_warnings(record=True, action="always") as caught:
        assert observe(experiment, present, 1, 5).counted == (200, at)
    assert len(caught) == doubted
