"""Choosing and fitting a walk, on animals whose truth is known."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

import honeywalk as hw
from honeywalk.estimate.selection import ModelSelection
from honeywalk.estimate.stays import Stays
from honeywalk.model.walks.fitted import FittedWalkModel
from honeywalk.model.walks.paper import PaperEstimator, PaperWalkModel
from honeywalk.tracks.visits import checked_visits
from honeywalk.uncertainty.passage_check import corridors_away, from_the_nest, passage_factor
from honeywalk.uncertainty.walk_scores import WalkScorer
from honeywalk.walk.turns import Bearings
from made import filmed, geometric_walks, processed, small_maze
from restless import Restless, paper_visits
from roaming import planar_maze

ARENA, SCOUT = hw.Arena.rectangle(5, 4), hw.Walker(0.1039, 0.1008, 0.0358, 0.7595)
GRID = hw.Arena.from_points([(50 * x, 50 * y) for y in range(7) for x in range(7)])
MIXED = planar_maze(np.random.default_rng(3))
LINE = hw.Arena.from_points([(k, 0) for k in range(8)])


def stays_of(visits, arena=ARENA, nest=0, step_s=None):
    return Stays.of(checked_visits(visits, arena), Bearings(arena, nest), step_s)


@pytest.mark.parametrize("arena", [ARENA, GRID, MIXED], ids=["honeycomb", "grid", "mixed"])
def test_restless_animals_get_their_terms_and_their_passage_times(arena):
    animal, hops = Restless(pull=0.15), arena.hops_from(0)
    walk = hw.fit_walk(animal.visits(arena, 0, 60, 2000, seed=1), arena, nest=0)
    # In a small maze, each junction's own preferences can stand in for the pull.
    assert walk.terms[:3] in (["waits", "memory", "home"], ["waits", "memory", "place"])
    targets, times_s = [int(np.flatnonzero(hops == 3)[0]), int(hops.argmax())], np.arange(0, 1500, 10)
    for target, truth_s in zip(
        targets, animal.arrivals_s(arena, 0, targets, 2000, 1500, seed=2), strict=True
    ):
        survival = hw.first_passage(arena, walk, 0, [target]).survival(np.round(times_s / walk.step_s))
        assert survival[-1] < 0.8
        np.testing.assert_allclose(survival, (truth_s[:, None] > times_s).mean(axis=0), atol=0.05)


def test_the_papers_walkers_need_no_memory_home_or_place():
    walks = [hw.fit_walk(paper_visits(ARENA, SCOUT, 0, 15, 1000, seed), ARENA, 0) for seed in range(6)]
    assert sum(bool({"memory", "home", "place"} & set(walk.terms)) for walk in walks) <= 1
    exact = hw.first_passage(ARENA, SCOUT, 0, [40]).mean
    assert np.mean([hw.first_passage(ARENA, w, 0, [40]).mean for w in walks]) == pytest.approx(
        exact, rel=0.05
    )


def test_the_pull_home_is_recovered():
    """Each corridor of the line changes the distance by one, so the odds of homewards are exp(2 × pull)."""
    visits = Restless(pull=0.25, back=1).visits(LINE, 0, 20, 1000, seed=0)
    assert hw.fit_walk(visits, LINE, 0, terms=["home"]).home_pull == pytest.approx(0.5, abs=0.06)


def test_waits_that_are_cut_off_count_as_lower_bounds():
    """Tracks of 6 s see few whole visits of a walker that stays for 10 s."""
    walker = hw.Walker(0.04, 0.04, 0.02, 0.9)
    walk = hw.fit_walk(paper_visits(ARENA, walker, 30, 3000, 6, seed=0), ARENA, 30, 1, terms=[])
    assert ARENA.degree[30] == 3
    assert hw.first_passage(ARENA, walk, 30, ARENA.neighbours[30]).mean == pytest.approx(10, rel=0.08)


def test_short_visits_borrow_their_step_and_no_time_is_lost():
    visits = pd.DataFrame(
        {"ant": "a", "junction": [0, 1, 2, 3, 4, 6, 7], "time_s": [0, 3, 3.1, 3.2, 9, 9.1, 12.1]}
    )
    stays = stays_of(visits.assign(end_s=[0, 0, 0, 0, 9, 0, 15.1]), LINE, step_s=1)
    assert stays.wait.tolist() == [3, 1, 1, 4, 0, 3, 3]
    assert (stays.exit < 0).tolist() == [False] * 4 + [True, False, True]
    assert stays.scored.tolist() == [True] * 4 + [False, False, True]


@pytest.mark.parametrize(
    ("least_s", "tick_s", "step_s"), [(3, 1e-7, 2), (0.7, 0.3, 0.9), (0.03, 1 / 30, 1 / 30)]
)
def test_few_visits_are_shorter_than_the_step(least_s, tick_s, step_s):
    visits = Restless(least_s=least_s, extra_s=least_s / 2).visits(ARENA, 0, 2, 500, seed=0)
    visits["time_s"] = (np.round(visits["time_s"] / tick_s) * tick_s).round(6)
    assert stays_of(visits).step_s == step_s


@pytest.mark.parametrize("n_visits", [0, 1, 2, 40])
def test_too_little_data_gives_the_plainest_walk_and_says_so(n_visits):
    visits = Restless().visits(ARENA, 0, 1, 40, seed=0).head(n_visits)
    with pytest.warns(hw.HoneywalkWarning, match="Too little data.*the plainest walk"):
        walk = hw.fit_walk(visits, ARENA, 0)
    assert walk.terms == []
    assert hw.first_passage(ARENA, walk, 0, [40]).never == 0
    choice = ModelSelection(stays_of(visits))
    assert not FittedWalkModel.saved_estimator(choice).replicates(choice, 5, np.random.default_rng(0))
    for form in [*PaperWalkModel.estimators(choice), *FittedWalkModel.estimators(choice)]:
        row = WalkScorer(choice, 1).score(form)[0]
        assert np.isnan([row.held_out_bits, row.passage_factor]).all()


def test_one_animal_is_held_out_in_stretches_and_colonies_whole():
    visits = Restless().visits(ARENA, 0, 12, 200, seed=0)
    folds = pd.Series(ModelSelection(stays_of(visits.assign(colony=visits["ant"] // 2))).fold)
    assert folds.nunique() == 5
    assert (folds.groupby(visits["ant"] // 2).nunique() == 1).all()
    assert {"waits", "memory"} <= set(
        hw.fit_walk(Restless().visits(ARENA, 0, 1, 3000, seed=0), ARENA, 0).terms
    )


def test_one_animals_own_habit_is_not_a_term():
    """It would be, if its visits were shared out among the folds."""
    plain, habit = (
        Restless(alternation=a, pull=0).visits(ARENA, 0, n, 500, seed=n) for a, n in ((1, 4), (30, 1))
    )
    visits = pd.concat([plain, habit.assign(ant=9)]).drop(columns="time_s")
    assert "memory" not in hw.fit_walk(visits, ARENA, 0).terms
    assert "memory" in hw.fit_walk(visits.assign(ant=np.arange(len(visits)) // 25), ARENA, 0).terms


@pytest.mark.parametrize(
    ("change", "options", "message"),
    [
        ({"junction": 999}, {}, "row 0: the junction is not in this arena"),
        ({"junction": "a"}, {}, "junction does not hold numbers"),
        ({"ant": None}, {}, "has no ant"),
        ({}, {"terms": ["wait"]}, "no term 'wait'"),
        ({}, {"terms": ["home"], "nest": None}, "Give the nest"),
        ({}, {"step_s": 0}, "step_s is 0"),
        ({"time_s": np.nan}, {"terms": ["waits"]}, "no times, so no waits"),
    ],
)
def test_bad_input(change, options, message):
    with pytest.raises(hw.InputError, match=message):
        hw.fit_walk(
            Restless().visits(ARENA, 0, 2, 9, seed=0).assign(**change), ARENA, **{"nest": 0} | options
        )


def test_a_notebook_gets_the_turning_probabilities_of_a_study():
    maze, rng = small_maze(), np.random.default_rng(0)
    tracks = filmed(maze.arena, geometric_walks(maze.arena, [0.2, 0.1, 0.1, 0.6], 10, 300, rng), rng, 2)
    counts = processed(tracks, maze, snapping="corridors").tracks[["n_r", "n_l", "n_b", "n_c"]].sum()
    walker = hw.fit_walker(hw.visits(tracks, maze.arena, details=True), maze.arena)
    assert list(vars(walker).values()) == pytest.approx(list(counts / counts.sum()), abs=1e-12)


def test_a_plot_has_the_area_that_it_shows():
    from matplotlib.figure import Figure

    colony = hw.first_of([(hw.first_passage(ARENA, SCOUT, 0, [40]), 5)])
    curve, dot = hw.plot(colony, step_s=0.5, axes=Figure().subplots()).lines
    assert np.trapezoid(curve.get_ydata(), curve.get_xdata()) == pytest.approx(0.95, abs=0.01)
    assert dot.get_xdata()[0] == colony.median / 2


def test_the_papers_walk_is_scored_with_its_bounces():
    """Over all waits and ways out the chances sum to 1, and they are the frequencies of the walker's own
    visits.
    """
    walker = hw.Walker(0.3, 0.1, 0.1, 0.5)
    choice = ModelSelection(stays_of(paper_visits(ARENA, walker, 0, 5, 20_000, seed=0), step_s=1))
    stays, visit = choice.stays, choice.evidence.ways(0).visit
    chance = PaperEstimator().visit_chances(walker, choice.evidence, np.arange(len(visit)))[1]
    kinds = (ARENA.neighbours[stays.at.junction] < 0) @ [1, 2, 4] * 4 + stays.at.came_by
    table = pd.DataFrame(
        {"kind": kinds[visit], "exit": stays.exit[visit], "wait": stays.wait[visit], "p": chance}
    )
    cells = table.groupby(["kind", "exit", "wait"])["p"].agg(["first", "size"]).query("size > 200")
    expected = cells["first"] * table.groupby("kind").size().reindex(cells.index, level="kind")
    assert cells.index.get_level_values("kind").nunique() > 3
    assert (np.abs(cells["size"] - expected) < 4 * np.sqrt(expected)).all()


def test_the_passage_check_passes_the_true_walker_and_fails_a_slower_one():
    stays, rng = stays_of(paper_visits(ARENA, SCOUT, 0, 20, 20_000, seed=0)), np.random.default_rng(0)
    slower = hw.Walker(SCOUT.r / 2, SCOUT.l / 2, SCOUT.b / 2, (1 + SCOUT.c) / 2)
    for check in (from_the_nest, corridors_away):
        seen = check(stays, np.ones(len(stays), bool))
        assert passage_factor(seen.modelled(hw.place(ARENA, SCOUT), rng), seen.medians) < 1.12
        assert passage_factor(seen.modelled(hw.place(ARENA, slower), rng), seen.medians) == pytest.approx(
            2, abs=0.2
        )
    seen = from_the_nest(stays, np.ones(len(stays), bool), np.array([20, 40, 60]))
    exact = [hw.first_passage(ARENA, SCOUT, 0, [target]).median for target in seen.targets]
    np.testing.assert_allclose(seen.modelled(hw.place(ARENA, SCOUT), rng), exact, rtol=0.12)


def test_bouts_that_end_at_home_are_joined_and_fragments_are_not_trusted_beyond_their_length():
    whole = paper_visits(ARENA, SCOUT, 0, 1, 60_000, seed=1).iloc[:-1]
    bout = (whole["junction"] == 0).cumsum()
    bouts = pd.concat([whole.assign(ant=bout), whole[whole["junction"] == 0].iloc[1:].assign(ant=bout - 1)])
    joined, unbroken = (from_the_nest(s, np.ones(len(s), bool)) for s in map(stays_of, (bouts, whole)))
    assert len(joined.targets) == len(unbroken.targets) > 50
    assert passage_factor(joined.medians, unbroken.medians) < 1.02
    pieces = stays_of(whole.assign(ant=(np.random.default_rng(0).random(len(whole)) < 0.03).cumsum()))
    seen = from_the_nest(pieces, np.ones(len(pieces), bool))
    exact = [hw.first_passage(ARENA, SCOUT, 0, [target]).median for target in seen.targets]
    assert max(exact / seen.medians) < 2.5


def test_draws_scatter_as_fits_to_other_animals_do():
    def log_mean(walk):
        return np.log(hw.first_passage(ARENA, walk, 0, [40]).mean)

    choices = [
        ModelSelection(stays_of(paper_visits(ARENA, SCOUT, 0, 20, 200, seed)), []) for seed in range(40)
    ]
    replicates = FittedWalkModel.saved_estimator(choices[0]).replicates(
        choices[0], 40, np.random.default_rng(0)
    )
    drawn = np.std([log_mean(walk) for walk in replicates])
    assert drawn == pytest.approx(np.std([log_mean(choice.walk) for choice in choices]), rel=0.35)


@pytest.mark.parametrize(("scatter", "terms"), [(0, ("home",)), (30, ())])
def test_a_term_must_gain_more_than_its_standard_error(scatter, terms):
    """The term gains 20 over ten animals. With the scatter between them, its standard error is 100."""
    selection = ModelSelection(stays_of(Restless().visits(ARENA, 0, 10, 30, 0)))
    specs = [selection.plain, replace(selection.plain, home=True)]
    scores = dict(zip(specs, [np.zeros(10), 2 + scatter * np.tile([1, -1], 5)], strict=True))
    selection.scores = scores.get
    assert tuple(selection._simplest(specs).terms) == terms
