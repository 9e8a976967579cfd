"""Returns to the nest, streams and sequential passage, against plain iteration and closed forms."""

import math
from functools import cache, partial

import numpy as np
import pytest

import honeywalk as hw
from honeywalk.passage.single import OneWalker, still_out

ARENA = hw.Arena.from_points(
    [(0, 0), (50, 0), (75, 43), (125, 43), (150, 0), (125, -43), (75, -43), (200, 0)],
    [(0, 1), (1, 2), (2, 3), (3, 4), (4, 5), (5, 6), (6, 1), (4, 7)],
)
TIMES = np.arange(4000)
KINDS = ["paper", "fitted", "periodic"]
close = partial(np.testing.assert_allclose, rtol=0, atol=1e-9)
same_digits = partial(np.testing.assert_allclose, rtol=1e-9, atol=1e-290)


@cache
def walker_of(kind):
    paper = hw.Walker(0.3, 0.25, 0.1, 0.35)
    if kind != "fitted":
        return paper if kind == "paper" else hw.UniformWalker()
    visits = hw.simulate_visits(ARENA, paper, 0, 20, 200, 1)
    return hw.fit_walk(visits, ARENA, nest=0, step_s=1, terms=["waits", "memory"])


def outing(kind, nest, patches, rho, home, reset=0.0, stop=0.0):
    """S, F by patch and the chance of being out. Mass is `fresh` on arriving, or `leaving` for home."""
    placed = hw.place(ARENA, walker_of(kind))
    matrix, at, start = placed.matrix.toarray(), placed.junction, placed.start_on(np.array(nest))
    food = rho * np.array([np.isin(at, patch) for patch in patches])
    homing = home * matrix * np.outer(np.isin(at, nest), ~np.isin(at, nest))
    staying = matrix * (at[:, None] == at) * placed.once_a_visit
    arriving = matrix - staying - homing
    fresh, old, leaving, pmf, out = start, 0 * start, 0 * start, [np.zeros(len(food))], [1.0]
    for _ in TIMES[1:]:
        pmf.append(food @ (fresh + leaving))
        mass = (1 - stop) * (old + fresh * (1 - food.sum(axis=0)))
        moving = (1 - reset) * mass
        fresh, old, leaving = (
            arriving @ moving + reset * mass.sum() * start,
            staying @ moving,
            homing @ moving,
        )
        out.append(fresh.sum() + old.sum())
    return 1 - np.sum(pmf, axis=1).cumsum(), np.array(pmf).T, np.array(out)


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("nest", [[0], [1], [1, 2], [3]])
@pytest.mark.parametrize("home, reset, stop", [(1, 0, 0), (0.3, 0.05, 0), (0.5, 0.02, 0.01), (0, 0, 1)])
def test_outings_agree_with_iteration(kind, nest, home, reset, stop):
    patches = [np.array([3]), np.array([7])]
    one = OneWalker(ARENA, walker_of(kind), nest, patches, 0.6, reset, return_home=home, stop=stop)
    survival, pmf, _ = outing(kind, nest, patches, 0.6, home, reset, stop)
    close(one.survival(TIMES), survival)
    close(one.pmf(TIMES), pmf.sum(axis=0))
    close(one.never, survival[-1])
    out = outing(kind, nest, patches, 0, home, 0, stop)[2]
    close(still_out(ARENA, walker_of(kind), nest, home, stop, len(TIMES)), out)


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("rate", [[0.2], [0, 0.5, 0.1, 0], [*np.linspace(0, 0.01, 400), *[0] * 2000, 0.3]])
def test_streams_agree_with_iteration(kind, rate):
    race = hw.race(ARENA, walker_of(kind), 0, [[3], [7]], 0.6, return_home=1)
    every_rate = np.pad(rate, (0, len(TIMES) - len(rate)), mode="edge")
    pmf = outing(kind, [0], [[3], [7]], 0.6, 1)[1]
    captures = np.array([np.convolve(every_rate, row)[: len(TIMES)] for row in pmf])
    survival = np.exp(-captures.sum(axis=0).cumsum())
    before, found = np.append(1, survival[:-1]), -np.expm1(-captures)
    wins, ties, colony = (
        before * found * (1 - found[::-1]),
        before * found.prod(axis=0),
        hw.stream(race, rate),
    )
    same_digits(colony.captures_at(TIMES), captures)
    same_digits(colony.captures_by(TIMES), captures.cumsum(axis=1))
    close(colony.any.survival(TIMES), survival)
    close(colony.any.pmf(TIMES), before - survival)
    close(colony.pmf(TIMES), wins)
    close([*colony.wins, colony.tie, colony.never], [*wins.sum(axis=1), ties.sum(), survival[-1]])
    close(hw.stream(race, rate, share_ties=True).wins, (wins + ties / 2).sum(axis=1))
    assert colony.any.mode == hw.first_of([(colony.any, 1)]).mode == np.argmax(before - survival)
    if rate[-1]:
        assert colony.any.median == np.argmax(survival <= 0.5)
        same_digits([colony.any.mean, hw.first_of([(colony.any, 1)]).mean], survival.sum())


def test_a_stream_of_geometric_searches_has_a_closed_form():
    """A walker that never moves from the food succeeds by step t with chance 1 − (1 − ρ)ᵗ."""
    still, times = hw.Walker(0, 0, 0, 1), np.array([5000, 3 * 10**6 + 1, 10**9 + 7, 10**12])
    race = hw.race(ARENA, still, 0, [[0]], 1e-6)
    expected = [0.01 * (t + 1 + math.expm1((t + 1) * math.log1p(-1e-6)) / 1e-6) for t in times]
    same_digits(-hw.stream(race.any.delayed(9), 0.01).log_survival(times + 9), expected)
    same_digits(hw.stream(race, 0.01).captures_by(times)[0], expected)
    burst = hw.stream(hw.capture(ARENA, still, 0, [0], 0.5), [2, 0])
    same_digits(burst.log_pmf(times), math.log(2) + times * math.log(0.5) - 2)
    assert burst.never == pytest.approx(math.exp(-2), rel=1e-12)


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("stages", [[[7]], [[3], [0]], [[0], [2, 3], [3], [6]], [[7], [0], [7], [0]]])
def test_sequential_passage_agrees_with_iteration(kind, stages):
    placed = hw.place(ARENA, walker_of(kind))
    matrix, on = placed.matrix.toarray(), [np.isin(placed.junction, stage) for stage in stages]
    mass, survival = np.zeros((len(stages) + 1, len(matrix))), []
    mass[0] = placed.start_on(np.array([0]))
    for _ in TIMES:
        for stage, there in enumerate(on):
            mass[stage + 1, there] += mass[stage, there]
            mass[stage, there] = 0
        survival.append(mass[:-1].sum())
        mass = mass @ matrix.T
    tour = hw.sequential_passage(ARENA, walker_of(kind), 0, stages)
    close(tour.survival(TIMES), survival)
    close(tour.pmf(TIMES), -np.diff(survival, prepend=1))
    same_digits(tour.mean, sum(survival))
    assert tour.mode == np.argmax(-np.diff(survival, prepend=1))


@pytest.mark.parametrize(
    "rate, words",
    [(-1, "is -1"), ([1, math.nan], r"rate\[1\] is nan"), ([], "empty"), ([[1]], "2 dim"), ("1", "numbers")],
)
def test_bad_rates_are_refused(rate, words):
    with pytest.raises(hw.InputError, match=words):
        hw.stream(hw.first_passage(ARENA, walker_of("paper"), 0, [3]), rate)


def test_repeated_stages_are_solved_in_a_large_maze():
    """This walker has no heading, so its legs are independent and their means add up."""
    arena, walker = hw.Arena.cells(23, 14), hw.UniformWalker(c=0.75)
    nest, food = arena.site(12, 1, "p"), arena.site(15, 8, "p")
    legs = [hw.first_passage(arena, walker, *ends).mean for ends in [(nest, food), (food, nest)]]
    tour = hw.sequential_passage(arena, walker, nest, [food, nest] * 3)
    same_digits(tour.mean, 3 * sum(legs))
    assert tour.parts[0]._stepper.time < 20_000
