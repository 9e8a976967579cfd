"""Groups compared on effort."""

import math
from dataclasses import replace

import pytest

from honeywalk.assessment.study import judge_groups
from honeywalk.compare.groups import compare_groups
from honeywalk.compare.measures import effort_measures
from honeywalk.tables import Effort


def compared(efforts, n_items=1, censored=()):
    """Trials are named for their group, and each could have spent 1,000 ant-seconds."""
    rows = [
        Effort(name, until, 1, effort, name in censored, 1000, n_items, "counts", "")
        for name, effort in efforts.items()
        for until in ("first_item", "last_item")
    ]
    members = {name: (name[0], name) for name in efforts}
    return compare_groups(effort_measures(rows, members), members.values())


def test_effort_is_tested_by_unit_and_makes_no_claim_about_walks_or_captures():
    efforts = {"a1": 100, "a2": 130, "a3": 170, "b1": 500, "b2": 560, "b3": 590, "b4": math.nan}
    first, last = compared(efforts, n_items=2)
    assert (first.quantity, last.quantity) == ("effort_first_item", "effort_last_item")
    # Of the 20 ways to split six trials in two, two are this uneven.
    assert first.p == pytest.approx(2 / 20)
    assert first.p_holm == pytest.approx(2 * first.p)
    assert "1 of 7 trials of unknown effort" in first.note
    assert not list(judge_groups([first, last]))


def test_a_censored_effort_is_no_small_one():
    # The trial that stopped at 150 would have gone on like the two that were still searching.
    (row,) = compared({"a1": 100, "a2": 150, "a3": 200, "a4": 400, "b1": 400}, censored=["a2"])
    assert row.difference == pytest.approx((100 + 300 + 200 + 400) / 4 - 400)


def test_effort_leaves_the_correction_of_other_quantities_alone():
    efforts = {"a1": 100, "a2": 130, "a3": 170, "b1": 500, "b2": 560, "b3": 590}
    rows = [
        Effort(name, "first_item", 1, effort, False, 1000, 1, "counts", "")
        for name, effort in efforts.items()
    ]
    members = {name: (name[0], name) for name in efforts}
    (measure,) = effort_measures(rows, members)
    other, effort = compare_groups([replace(measure, quantity="r"), measure], members.values())
    assert (other.p_holm, effort.p_holm) == pytest.approx((other.p, 2 * effort.p))
