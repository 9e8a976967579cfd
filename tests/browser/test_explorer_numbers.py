"""The page's own solver against the library's, on chains that tempt it to stop too soon."""

import math
import warnings

import numpy as np
import pytest

import honeywalk as hw
from browser.visiting import faults
from explored import results
from honeywalk.report.explorer.chains import packed_chain
from honeywalk.report.explorer.page import render
from honeywalk.walk.walker import PUBLISHED
from made import small_maze

pytestmark = pytest.mark.browser

_SOLVE = """const [packed, start, found, sizes, lag, times, most] = arguments;
return unpack(packed).then(chain => {
    const search = new Search(chain, start, found, {mostTransitions: most ?? undefined});
    return sizes.map(n => {
        const colony = new Colony(search, n, lag);
        while (!colony.complete && !search.spent) search.advance();
        const own = Object.values(colony.summary());
        const survival = times.map(t => colony.survival(t));
        return [own.map(o => String(o.steps)), own.map(o => o.bound), colony.never, survival];
    });
})"""
TIMES, SIZES = [0, 1, 7, 50, 1000, 30_001], [1000, 5, 1]
MAZE, ROW, TORUS = small_maze().arena, hw.Arena.cells(2, 1), hw.Arena.cells(5, 4, periodic=True)
SPLIT = hw.Arena.from_points([[0, 0], [1, 0], [5, 0], [6, 0]], [[0, 1], [2, 3]])


def chain(*rows):
    """On the four junctions of ROW. Each row has the chances of leaving one."""
    return hw.Placed.of(np.array(rows).T, np.arange(4), np.eye(4))


CASES = {
    "published": (MAZE, PUBLISHED["scout"], 3, [60], 0.82),
    "arrival": (MAZE, PUBLISHED["recruit"], 3, [60, 61], None),
    "every other step": (TORUS, hw.Walker(0.4, 0.4, 0.2, 0), 0, [25], None),
    "every other step, rarely caught": (TORUS, hw.Walker(0.4, 0.4, 0.2, 0), 0, [25], 0.001),
    "round a hexagon or never": (TORUS, hw.Walker(1, 0, 0, 0), 0, [1], 0.01),
    "on the start": (MAZE, PUBLISHED["scout"], 3, [3], None),
    "food on the start": (MAZE, PUBLISHED["scout"], 3, [3], 0.3),
    "out of reach": (SPLIT, PUBLISHED["scout"], 0, [3], None),
    "no chance": (MAZE, PUBLISHED["scout"], 3, [60], 0),
    "a trap": (
        ROW,
        chain([0.9, 0.1, 0, 0], [0.1, 0.895, 0.003, 0.002], [0, 0, 1, 0], [0, 0, 0, 1]),
        0,
        [3],
        1,
    ),
    "a slow part behind a plateau": (
        ROW,
        chain([0, 0.99, 0.01, 0], [0, 0.998, 0, 0.002], [0, 0, 1 - 1e-6, 1e-6], [0, 0, 0, 1]),
        0,
        [3],
        None,
    ),
}


@pytest.fixture(scope="module")
def solve(browser, tmp_path_factory):
    folder = tmp_path_factory.mktemp("numbers")
    (folder / "explore.html").write_text(render(results(folder, small_maze())), encoding="utf-8")
    assert faults(browser, folder / "explore.html") == {}

    def run(arena, walker, start, targets, rho, most=None):
        found = np.isin(np.arange(arena.n_junctions), targets) * (1.0 if rho is None else rho)
        packed = packed_chain(hw.place(arena, walker))
        return browser.execute_script(
            _SOLVE, packed, start, found.tolist(), SIZES, int(rho is not None), TIMES, most
        )

    return run


@pytest.mark.parametrize("name", CASES)
def test_one_search_gives_the_librarys_times_for_every_n(solve, name):
    *search, rho = CASES[name]
    one = hw.first_passage(*search) if rho is None else hw.capture(*search, rho)
    for n, (steps, bounds, never, survival) in zip(SIZES, solve(*CASES[name]), strict=True):
        colony, (mode, median, mean) = hw.first_of([(one, n)]), map(float, steps)
        with warnings.catch_warnings(action="ignore", category=hw.HoneywalkWarning):
            assert (mode, median, mean) == (colony.mode, colony.median, pytest.approx(colony.mean, rel=1e-6))
        assert bounds == ["", "", ""]
        assert never == pytest.approx(colony.never, abs=1e-7)
        assert survival == pytest.approx(colony.survival(TIMES), abs=1e-7)


def test_a_search_that_is_cut_short_gives_bounds_that_hold(solve):
    steps, bounds, *_ = solve(MAZE, PUBLISHED["recruit"], 3, [60], None, most=1)[-1]
    exact = hw.first_passage(MAZE, PUBLISHED["recruit"], 3, [60])
    assert bounds == ["over"] * 3
    assert all(
        float(own) < true < math.inf
        for own, true in zip(steps, (exact.mode, exact.median, exact.mean), strict=True)
    )
