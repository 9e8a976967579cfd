"""Each role's fitted walk is that of its kind of walker, though roles are given by distance."""

import numpy as np
import pytest

import honeywalk as hw
from honeywalk.estimate.selection import ModelSelection, checked_stays
from honeywalk.estimate.study_walks import selections_by_role
from honeywalk.names import ROLES
from honeywalk.walk.walker import PUBLISHED
from selected import ARENA, FOOD, MAZE, NEST, homing_paths, paths, two_roles, visits, with_roles


def fitted(table, terms=None, timed=True):
    return selections_by_role(table, MAZE, ROLES, {"step_s": None, "terms": terms}, timed)


def median(walker):
    return hw.first_of([(hw.first_passage(ARENA, walker, NEST, [FOOD]), 5)]).median


def test_roles_get_their_own_walks_and_no_false_pull():
    rng = np.random.default_rng(0)
    table = two_roles(rng, paths(1200, 300, rng, "recruit"), n_scouts=30)
    fits = fitted(table)
    fits["all"].barred |= {"modes"}  # They are slow to fit, and would hide the terms of place.
    assert {"home", "place"} & {*fits["all"].best.terms}
    assert not {"home", "place"} & {term for fit in fits.values() for term in fit.spec.terms}
    for role in ROLES:
        assert median(fits[role].walk) == pytest.approx(median(PUBLISHED[role]), rel=0.08)
    by_distance = checked_stays(table[table["role"] == "recruit"], ARENA, NEST, None, None)
    assert median(ModelSelection(by_distance, ["home"]).walk) > 1.3 * median(PUBLISHED["recruit"])


@pytest.mark.parametrize("timed", [True, False])
def test_one_kind_of_walker_gives_both_roles_the_walk_of_all(timed):
    table = with_roles(visits(paths(200, 150, np.random.default_rng(1))))
    assert 0.2 < (table["role"] == "scout").mean() < 0.8
    fits = fitted(table, [], timed)
    assert fits["scout"] is fits["recruit"] is fits["all"]


def test_a_true_pull_of_one_role_is_kept():
    rng = np.random.default_rng(2)
    fits = fitted(two_roles(rng, homing_paths(200, 200, rng, pull=0.3), n_scouts=8))
    assert ["home" in fits[role].spec.terms for role in ROLES] == [False, True]
    assert "home" not in fits["all"].barred
    assert ModelSelection(fits["recruit"].stays, ["home"]).walk.home_pull == pytest.approx(0.6, abs=0.12)


def test_a_role_with_no_track_gets_no_visit():
    fits = fitted(visits(paths(3, 100, np.random.default_rng(3))).assign(role="recruit"), [])
    assert fits["recruit"] is fits["all"] and not len(fits["scout"].stays)
