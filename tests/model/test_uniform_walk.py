"""The uniform walker against the closed forms of a simple random walk, and its model against known truths."""

import math

import numpy as np
import pytest
from scipy.stats import chisquare

import honeywalk as hw
from honeywalk.assessment.claim import Verdict
from honeywalk.assessment.walks import walk_claim
from honeywalk.estimate.selection import ModelSelection
from honeywalk.estimate.stays import Stays
from honeywalk.model.searches import Model, legs_of
from honeywalk.model.study_results import StudyResults
from honeywalk.model.trial import Trial
from honeywalk.model.walks.uniform import UniformEstimator
from honeywalk.results import write_dataclasses, write_json
from honeywalk.study.types import Patch
from honeywalk.tables import Rho, WalkScore
from honeywalk.tracks.visits import checked_visits
from honeywalk.uncertainty.first_capture import ParameterError, time_intervals
from honeywalk.uncertainty.walk_scores import fit_walk_models
from honeywalk.walk.turns import Bearings
from made import small_maze

PATH = hw.Arena.from_points([(k, 0) for k in range(8)])
RING = hw.Arena.from_points([(math.cos(k * math.tau / 9), math.sin(k * math.tau / 9)) for k in range(9)])
GRID = hw.Arena.from_points([(x, y) for y in range(4) for x in range(4)])
MAZE = small_maze(4, 3)


def mean_steps(arena, start, target, c=0.0):
    return hw.first_passage(arena, hw.UniformWalker(c), start, [target]).mean


@pytest.mark.parametrize("c", [0, 0.75])
def test_hitting_times_on_a_path_and_a_ring(c):
    for start, target in ((0, 1), (0, 7), (3, 6)):
        assert mean_steps(PATH, start, target, c) == pytest.approx((target**2 - start**2) / (1 - c))
    for k in range(1, 9):
        assert mean_steps(RING, 0, k, c) == pytest.approx(k * (9 - k) / (1 - c))


@pytest.mark.parametrize(
    "arena",
    [PATH, RING, GRID, MAZE.arena, hw.SquareLattice.torus(4, 5), hw.Arena.cells(3, 3, periodic=True)],
    ids=["path", "ring", "crossroads", "honeycomb", "square torus", "honeycomb torus"],
)
def test_the_mean_return_time_is_twice_the_corridors_over_the_degree(arena):
    for junction in (0, 1, 5):
        near = [int(other) for other in arena.neighbours[junction] if other >= 0]
        back = 1 + np.mean([mean_steps(arena, other, junction) for other in near])
        assert back == pytest.approx((arena.neighbours >= 0).sum() / len(near))


def test_a_junction_with_no_corridor_keeps_its_walker_and_hinders_no_other():
    arena = hw.Arena.from_points([(0, 0), (1, 0), (2, 0), (9, 9)])
    assert arena.degree.tolist() == [1, 2, 1, 0]
    assert hw.place(arena, hw.UniformWalker(0.3)).matrix.sum(axis=0) == pytest.approx(1)
    assert mean_steps(arena, 0, 2) == pytest.approx(4)
    with pytest.warns(hw.HoneywalkWarning, match="may never be reached"):
        assert mean_steps(arena, 3, 0) == math.inf
    assert hw.simulate_visits(arena, hw.UniformWalker(), 3, 2, 50, seed=0)["junction"].tolist() == [3, 3]


def test_simulated_visits_take_every_corridor_alike_and_wait_as_c_says():
    visits = hw.simulate_visits(GRID, hw.UniformWalker(0.75, step_s=0.5), 0, 20, 4000, seed=0)
    by_ant = visits.groupby("ant")
    assert by_ant["time_s"].diff().mean() == pytest.approx(0.5 / (1 - 0.75), rel=0.02)
    moves = visits.assign(came_from=by_ant["junction"].shift(1), to=by_ant["junction"].shift(-1)).dropna()
    ways = moves.query("junction == 5").groupby(["came_from", "to"]).size()
    assert len(ways) == 16
    assert chisquare(ways).pvalue > 0.01


@pytest.mark.parametrize(
    ("name", "value"),
    [("c", value) for value in (-0.1, 1.1, math.nan, "0.5", None)]
    + [("step_s", value) for value in (0, -1, math.inf, math.nan, "1")],
)
def test_bad_arguments_are_named(name, value):
    with pytest.raises(hw.InputError, match=f"^{name} is"):
        hw.UniformWalker(**{name: value})


def selection_for(walker, n_ants, n_steps, seed=0, timed=True, maze=MAZE):
    visits = hw.simulate_visits(maze.arena, walker, maze.nest, n_ants, n_steps, seed)
    visits = checked_visits(visits if timed else visits.drop(columns="time_s"), maze.arena)
    return ModelSelection(Stays.of(visits, Bearings(maze.arena, maze.nest), 1 if timed else None), [])


@pytest.mark.parametrize("c", [0, 0.3, 0.9])
def test_the_chance_of_staying_is_recovered(c):
    walker = UniformEstimator().estimate(selection_for(hw.UniformWalker(c), 20, 2000))
    assert (walker.c, walker.step_s) == pytest.approx((c, 1), abs=0.007)


def test_without_times_there_is_nothing_to_estimate():
    selection, estimator = selection_for(hw.UniformWalker(0.5), 10, 200, timed=False), UniformEstimator()
    replicates = estimator.replicates(selection, 3, np.random.default_rng(0))
    assert [estimator.estimate(selection), *replicates] == [hw.UniformWalker()] * 4


def test_replicates_and_intervals_cover_the_truth():
    truth, estimator, rng = hw.UniformWalker(0.7), UniformEstimator(), np.random.default_rng(0)
    trial, rho = Trial("e", [Patch("a", [20])], 1, "given"), Rho(1.0, None, None, "given")
    true_mean_s = Model(MAZE, {"all": truth}, 1.0, 1).ffpt("all", trial, legs_of(trial)[0]).mean
    estimates, spreads, n_covered = [], [], 0
    for seed in range(40):
        selection = selection_for(truth, 20, 150, seed)
        walker, replicates = estimator.estimate(selection), estimator.replicates(selection, 10, rng)
        estimates.append(walker.c)
        spreads.append(np.std([replicate.c for replicate in replicates], ddof=1))
        model = Model(MAZE, {"all": walker}, 1.0, 1)
        row = time_intervals(model, trial, "all", ParameterError(replicates, rho), rng)
        n_covered += row.mean_low_s <= true_mean_s <= row.mean_high_s
    binomial_error = math.sqrt(0.7 * 0.3 / (20 * 150))
    assert np.mean(estimates) == pytest.approx(0.7, abs=0.005)
    assert np.mean(spreads) == pytest.approx(binomial_error, rel=0.2)
    assert n_covered >= 35


def fitted_and_read_back(walker, maze, folder, timed=True):
    """The uniform walk model of a study of this walker, from the files that fitting leaves."""
    settings = {"walk": "uniform", "seed": 0, "roles": ["scout"]}
    results = StudyResults({}, settings)
    results.maze = maze
    selection = selection_for(walker, 20, 4000, timed=timed, maze=maze)
    fits = fit_walk_models(results, {"scout": selection, "all": selection}, 3, by_colony=False)
    paths = {name: str(folder / name) for name in ("walks", "uniform_walks", "walk_draws")}
    write_dataclasses(paths["walks"], WalkScore, fits.scores)
    write_json(paths["uniform_walks"], fits.walkers["uniform"])
    write_json(paths["walk_draws"], fits.replicates)
    return StudyResults(paths, settings).walk, selection.stays


def test_its_own_walker_scores_its_entropy_and_passes_its_checks(tmp_path):
    walk, stays = fitted_and_read_back(hw.UniformWalker(0.5), MAZE, tmp_path)
    score, degree = walk.score(), stays.bearings.arena.degree[stays.at.junction]
    assert (score.terms, score.n_parameters, score.waits_verdict) == ("uniform", 1, "no misfit")
    assert score.choice_bits == pytest.approx(np.log2(degree[stays.choices]).mean())
    # A geometric wait with c = 1/2 holds two bits.
    assert score.held_out_bits == pytest.approx(np.log2(degree[stays.scored]).mean() + 2, abs=0.03)
    assert walk.walkers["scout"].c == pytest.approx(0.5, abs=0.007)
    assert len(set(walk.replicates("scout"))) == 3
    assert walk_claim(walk).verdict == Verdict.SUPPORTED


def test_without_times_only_the_corridors_are_scored(tmp_path):
    walk, stays = fitted_and_read_back(hw.UniformWalker(), MAZE, tmp_path, timed=False)
    score, degree = walk.score(), MAZE.arena.degree[stays.at.junction]
    assert score.held_out_bits == pytest.approx(np.log2(degree[stays.scored]).mean())
    assert (score.n_parameters, score.waits_verdict) == (0, "")


def test_a_strongly_persistent_walker_fails_its_passage_check(tmp_path):
    walk, _ = fitted_and_read_back(hw.Walker(0.25, 0.25, 0, 0.5), small_maze(8, 6), tmp_path)
    assert walk.score().passage_bias > 1
    assert walk_claim(walk).verdict == Verdict.REJECTED
