"""The edge of a view is found from where tracks end, and the walk is fitted and checked without its bias."""

from dataclasses import replace

import numpy as np
import pytest

import honeywalk as hw
from honeywalk.errors import HoneywalkWarning
from honeywalk.estimate.selection import ModelSelection, checked_stays
from honeywalk.estimate.view import View
from honeywalk.model.walks.fitted import FittedEstimator
from honeywalk.names import COUNTS
from honeywalk.uncertainty.step_checks import check_fit
from honeywalk.uncertainty.walk_scores import WalkScorer
from honeywalk.walk.walker import PUBLISHED
from made import filmed, processed
from selected import (
    ARENA,
    EVERYWHERE,
    FOOD,
    HOPS,
    MAZE,
    NEST,
    VIEWS,
    homing_paths,
    in_view,
    paths,
    until_first,
    visits,
)

WALKS = paths(150, 400, np.random.default_rng(0))


def stays_of(table, nest=NEST):
    return checked_stays(table, ARENA, nest, 1, None)


def median(walker):
    return hw.first_of([(hw.first_passage(ARENA, walker, NEST, [FOOD]), 5)]).median


def true_edge(view):
    return view & ((ARENA.neighbours >= 0) & ~view[ARENA.neighbours]).any(axis=1)


@pytest.mark.parametrize("returns", [False, True])
@pytest.mark.parametrize("name", VIEWS)
def test_the_edge_of_any_view_is_found(name, returns):
    seen, true = in_view(WALKS, VIEWS[name], returns), true_edge(VIEWS[name])
    stays = stays_of(visits(WALKS, seen, 0.005, np.random.default_rng(1)))
    found = stays.view.edge[stays.at.junction]
    assert found[true[stays.at.junction]].mean() > 0.95
    assert found[~true[stays.at.junction]].mean() < 0.05


def test_a_camera_that_was_moved_between_trials_has_both_edges():
    views = [VIEWS["disc"], HOPS <= 9]
    seen = np.vstack([in_view(walks, view) for walks, view in zip(np.split(WALKS, 2), views, strict=True)])
    stays = stays_of(visits(WALKS, seen))
    at_edge = np.any([true_edge(view) for view in views], axis=0)[stays.at.junction]
    assert stays.view.edge[stays.at.junction][at_edge].mean() > 0.8


@pytest.mark.parametrize(("n_tracks", "n_steps"), [(15, 400), (150, 20), (150, 400)])
def test_other_endings_are_no_edge(n_tracks, n_steps):
    walks, rng = WALKS[:n_tracks, :n_steps], np.random.default_rng(2)
    came_home = (walks == NEST) & np.maximum.accumulate(walks != NEST, axis=1)
    food = tuple(np.flatnonzero(HOPS == 4).tolist())
    to_food = visits(walks, until_first(np.isin(walks, food)))
    tables = [
        visits(walks),
        visits(walks, until_first(rng.random(walks.shape) < 0.03)),
        visits(walks, None, 0.05, rng),
        visits(walks, until_first(came_home)),
        to_food.assign(goal=[food] * len(to_food)),
    ]
    assert [stays_of(table).view.has_edge for table in tables] == [False] * 5
    assert not stays_of(tables[3], nest=None).view.has_edge


def test_times_beyond_the_edge_are_right_and_the_check_stops_at_it():
    table, true = visits(WALKS, in_view(WALKS, VIEWS["disc"])), median(PUBLISHED["scout"])
    with pytest.warns(HoneywalkWarning, match="edge of the view"):
        walk = hw.fit_walk(table, ARENA, NEST)
    assert walk.terms == []
    assert median(walk) * walk.step_s == pytest.approx(true, rel=0.15)
    selection = ModelSelection(stays_of(table), [])
    score = WalkScorer(selection, seed=0).score(FittedEstimator(selection.spec))[0]
    assert score.reach_corridors == 6
    assert score.passage_factor < 1.15
    as_if_whole = replace(selection.stays, known_view=View(ARENA, ~EVERYWHERE))
    assert median(ModelSelection(as_if_whole, ["home"]).walk) > 1.5 * true


def test_a_true_pull_home_is_still_found():
    walks = homing_paths(800, 150, np.random.default_rng(0), pull=0.2)
    selection = ModelSelection(stays_of(visits(walks, in_view(walks, VIEWS["disc"]))))
    assert selection.stays.view.has_edge and "home" in selection.walk.terms
    # A corridor towards the nest ends two corridors nearer to it than one that leads away.
    assert ModelSelection(selection.stays, ["home"]).walk.home_pull == pytest.approx(2 * 0.2, abs=0.1)


def test_the_edge_is_no_misfit_of_the_papers_steps():
    done = processed(filmed(ARENA, WALKS)[in_view(WALKS, VIEWS["disc"]).ravel()], MAZE)
    roles = done.tracks.assign(experiment="1", role="scout")

    def misfits(edge):
        steps, settings = [("1", done.steps)], {"time_step_s": 1, "seed": 0}
        rows = check_fit(ARENA, {"scout": PUBLISHED["scout"]}, roles, steps, settings, edge)[0]
        return [row.check for row in rows if row.verdict != "no misfit"]

    assert "displacement" in misfits([])
    assert misfits(np.flatnonzero(true_edge(VIEWS["disc"])).tolist()) == []

    # The shares of an estimated walker are not checked, though the edge's steps are no longer among them.
    counts = done.tracks[COUNTS].sum()
    estimated, edge = {"scout": hw.Walker(*counts / counts.sum())}, np.flatnonzero(HOPS == 6).tolist()
    rows = check_fit(ARENA, estimated, roles, [("1", done.steps)], {"time_step_s": 1, "seed": 0}, edge)[0]
    assert "shares" not in {row.check for row in rows}
