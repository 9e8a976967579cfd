from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from scipy.stats import binomtest

from honeywalk import Arena
from honeywalk.design import food_map, power
from honeywalk.design.setting import Design
from honeywalk.model.likelihood import Likelihood
from honeywalk.model.trial import Trial
from honeywalk.plots.design import draw_map
from honeywalk.study.types import Patch
from made import geometric_walks, small_model

MODEL = small_model(rho=1.0)
ARENA = MODEL.maze.arena
TRIAL = Trial(
    "e",
    [Patch(name, ARENA.hexagon_at(xy).tolist()) for name, xy in (("a", (130, 250)), ("b", (476, 250)))],
    3,
    "given",
)


def test_the_map_matches_simulated_ants():
    table = pd.DataFrame(food_map.food_map(MODEL, 2, 120), columns=food_map.COLUMNS)
    assert len(table) == 2 * 6 * 4
    walks = geometric_walks(
        ARENA, [0.1039, 0.1008, 0.0358, 0.7595], 6000, 119, np.random.default_rng(0), MODEL.maze.nest
    )
    for row in table.query("role == 'scout'").itertuples():
        found = np.isin(walks, ARENA.hexagon_at((row.x, row.y))).reshape(3000, -1).any(axis=1)
        assert binomtest(int(found.sum()), 3000, row.p_found).pvalue > 0.01 / 24


@pytest.mark.parametrize("truth", ["nest_to_patch", "patch_to_patch"])
def test_l2_evidence_is_positive_where_the_truth_is_nearer(truth):
    """Captures are at 40 and then 100 or 60, and 30 from the first mode."""
    order = power.Order(MODEL, TRIAL, ("scout", "scout"), 200)
    at = np.eye(201)
    order.first, order.t1 = at[40], 10
    order.wait = {"nest_to_patch": at[60], "patch_to_patch": at[20]}
    order.t2 = {"nest_to_patch": 100, "patch_to_patch": 60}
    assert order.evidence(truth, 3, np.random.default_rng(0))[0] == pytest.approx(50 - 30)
    order.end, order.first = 55, at[40, :56]
    assert np.isnan(order.evidence(truth, 3, np.random.default_rng(0))[0]).all()


def test_drawn_evidence_averages_to_the_divergence_between_the_strategies():
    order = power.Order(MODEL, TRIAL, ("scout", "scout"), 6000)
    likelihood, waits = Likelihood(MODEL, TRIAL), np.arange(30, 6000, 500)
    exact = [likelihood.of_second("nest_to_patch", "scout", "scout", wait, False) for wait in waits[:4]]
    assert np.log(order.wait["nest_to_patch"][waits[:4]]) == pytest.approx(exact, abs=1e-6)
    truth, other = (pmf[order.wait["nest_to_patch"] > 1e-14] for pmf in order.wait.values())
    drawn = order.evidence("nest_to_patch", 20_000, np.random.default_rng(2))[1]
    assert abs(drawn.mean() - truth @ np.log(truth / other)) < 3 * drawn.std() / np.sqrt(len(drawn))


def test_power_grows_and_the_likelihood_rarely_misleads():
    design = Design(3, 3000, ("scout", "scout"), 200, [TRIAL], "given", "given", "observed")
    table = pd.DataFrame(power.power_rows(MODEL, design, np.random.default_rng(3)), columns=power.COLUMNS)
    likelihood, signed_rank = (table.query(f"method == '{method}'") for method in ("likelihood", "wilcoxon"))
    assert likelihood["p_wrong"].max() <= 0.05
    assert (likelihood.query("n_trials == 200")["power"] == 1).all()
    assert (signed_rank.query("n_trials <= 5")["power"] == 0).all()
    for row in power.trials_needed(likelihood).itertuples():
        curve = likelihood[likelihood["true_strategy"] == row.true_strategy].set_index("n_trials")["power"]
        assert curve[row.n_trials] >= 0.8 > curve[curve.index < row.n_trials].max()
    assert not list(power.power_rows(MODEL, replace(design, layouts=[]), np.random.default_rng(3)))


def test_hexagons_that_wrap_round_a_torus_have_no_centre():
    arena = Arena.cells(4, 4, periodic=True)
    model = replace(
        MODEL, maze=replace(MODEL.maze, arena=arena, nest=0), walkers={"scout": MODEL.walkers["scout"]}
    )
    table = pd.DataFrame(food_map.food_map(model, 1, 60), columns=food_map.COLUMNS)
    corners = arena.xy[np.array(arena.hexagons)]
    regular = np.isclose(
        np.linalg.norm(corners - corners.mean(axis=1, keepdims=True), axis=2), arena.corridor_mm
    ).all(axis=1)
    assert set(regular) == {True, False}
    assert table["x"].notna().tolist() == regular.tolist()


def test_food_that_is_never_taken_still_gets_a_map(tmp_path):
    table = pd.DataFrame(food_map.food_map(small_model(rho=0.0), 2, 120), columns=food_map.COLUMNS)
    assert set(zip(table["mode_s"], table["p_found"], strict=True)) == {(np.inf, 0)}
    draw_map(
        table,
        MODEL.maze,
        Design(2, 120, ("scout", "scout"), 100, [], "given", "estimated", "observed"),
        [tmp_path / "map.png"],
    )
    assert (tmp_path / "map.png").read_bytes().startswith(b"\x89PNG")
