"""Values from step-by-step iteration, worked out apart from this library."""

import numpy as np
import pytest

import honeywalk as hw
from passage.plain import RECRUIT, SCOUT

CELLS = hw.Arena.cells(23, 14)
MAZE = hw.Arena.rectangle(22, 12, origin_mm=(24.07, 1015))
ENDS = {
    "paper 1": (CELLS, CELLS.site(12, 1, "p"), [CELLS.site(15, 8, "p")], 0.82),
    "paper 4": (CELLS, CELLS.site(12, 1, "p"), [CELLS.site(3, 8, "p")], 0.82),
    "maze 1": (MAZE, MAZE.nearest((1020, 1015)), MAZE.hexagon_at((1280, 1565)), 108 / 131),
    "maze 7": (MAZE, MAZE.nearest((1020, 1015)), MAZE.hexagon_at((1150, 1340)), 108 / 131),
}


def colony_mode(arena, walker, start, targets, rho):
    return hw.first_of([(hw.capture(arena, walker, start, targets, rho), 5)]).mode


def test_one_scout():
    arena, nest, food, rho = ENDS["paper 1"]
    one = hw.capture(arena, SCOUT, start=nest, targets=food, rho=rho)
    assert (one.mode, one.median, one.never) == (235, 3079, 0)
    assert type(one.mode) is type(one.median) is int
    assert one.mean == pytest.approx(4875.8319299, abs=5e-8)
    assert one.survival([60, 600, 6000]) == pytest.approx([0.99959273, 0.85521615, 0.28727737], abs=5e-9)


@pytest.mark.parametrize(
    ("trial", "walker", "mode", "median", "mean"),
    [
        ("paper 1", SCOUT, 194, 536, 845.573),
        ("paper 1", RECRUIT, 282, 738, 1159.743),
        ("paper 4", SCOUT, 1082, 1987, 2475.720),
        ("paper 4", RECRUIT, 1536, 2816, 3524.454),
        ("maze 1", SCOUT, 184, 366, 537.654),
        ("maze 1", RECRUIT, 268, 522, 762.792),
        ("maze 7", SCOUT, 55, 96, 150.088),
        ("maze 7", RECRUIT, 77, 134, 204.081),
    ],
)
def test_five_ants(trial, walker, mode, median, mean):
    arena, nest, food, rho = ENDS[trial]
    colony = hw.first_of([(hw.capture(arena, walker, nest, food, rho), 5)])
    assert (colony.mode, colony.median) == (mode, median)
    assert colony.mean == pytest.approx(mean, abs=5e-4)


@pytest.mark.parametrize(
    ("trial", "second", "by_the_nest"),
    [("paper 1", CELLS.site(16, 10, "n"), 815), ("maze 1", MAZE.hexagon_at((1453, 1715)), 992)],
)
def test_legs_to_the_second_patch(trial, second, by_the_nest):
    arena, nest, first, rho = ENDS[trial]
    out, home = colony_mode(arena, SCOUT, nest, first, rho), colony_mode(arena, SCOUT, first, nest, 1)
    assert out + home + colony_mode(arena, RECRUIT, nest, second, rho) == by_the_nest
    assert out + colony_mode(arena, RECRUIT, first, second, rho) == 208


@pytest.mark.parametrize(
    ("scouts", "chances", "mode", "mean"),
    [
        (0, [0.80149122, 0.19760509, 0.00090369], 56, 160.45747),
        (10, [0.78835673, 0.21034738, 0.00129589], 40, 117.13164),
    ],
)
def test_splitting_on_the_torus(scouts, chances, mode, mean):
    torus = hw.Arena.cells(12, 12, periodic=True)
    ends = torus.site(6, 6, "p"), [torus.site(9, 9, "n"), torus.site(11, 12, "p")]
    split = hw.splitting(
        [(hw.race(torus, SCOUT, *ends), scouts), (hw.race(torus, RECRUIT, *ends), 10 - scouts)]
    )
    assert np.append(split.wins, split.tie) == pytest.approx(chances, abs=5e-9)
    assert split.any.mode == mode
    assert split.any.mean == pytest.approx(mean, abs=5e-6)
