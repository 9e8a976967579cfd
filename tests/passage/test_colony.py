import itertools
import math

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import stats

import honeywalk as hw
from passage.plain import RECRUIT, SCOUT, iterate

ARENA = hw.Arena.cells(3, 3)
PATCHES = [[3], [8, 9], [6]]
GROUPS = [(hw.Walker(0.4, 0.3, 0.1, 0.2), 1, 2), (hw.Walker(0.2, 0.5, 0.3, 0), 7, 1), (SCOUT, 2, 1)]


def enumerate_outcomes(steps):
    """For every combination of each walker's fate: the first time, the patches reached then, its chance."""
    fates = []
    for walker, start, count in GROUPS:
        survival, pmf = iterate(ARENA, walker, start, PATCHES, 0.6, steps)
        ends = [(t, k, pmf[k, t]) for k, t in zip(*pmf.nonzero(), strict=True)]
        fates += count * [[*ends, (steps + 1, None, survival[-1])]]
    for fate in itertools.product(*fates):
        first = min(t for t, _, _ in fate)
        if first <= steps:
            yield first, {k for t, k, _ in fate if t == first}, math.prod(chance for _, _, chance in fate)


def test_three_groups_against_enumeration():
    wins, shared, ties, times = np.zeros((3, 7)), np.zeros((3, 7)), np.zeros(7), np.arange(7)
    for t, reached, chance in enumerate_outcomes(6):
        shared[list(reached), t] += chance / len(reached)
        if len(reached) == 1:
            wins[list(reached), t] += chance
        else:
            ties[t] += chance
    races = [(hw.race(ARENA, walker, start, PATCHES, 0.6), count) for walker, start, count in GROUPS]
    singles = [(hw.capture(ARENA, w, start, [3, 6, 8, 9], 0.6), count) for w, start, count in GROUPS]
    assert_allclose(hw.first_of(singles).pmf(times), shared.sum(axis=0), rtol=1e-11)
    assert_allclose(hw.splitting(races).pmf(times), wins, rtol=1e-11)
    assert_allclose(hw.splitting(races).tie_pmf(times), ties, rtol=1e-11)
    assert_allclose(hw.splitting(races, share_ties=True).pmf(times), shared, rtol=1e-11)


@pytest.mark.parametrize("share_ties", [False, True])
def test_wins_and_ties_are_the_sums_of_their_curves(share_ties):
    races = [(hw.race(ARENA, w, 17, PATCHES, 0.01).delayed(90 * start), count) for w, start, count in GROUPS]
    split, times = hw.splitting(races, share_ties), np.arange(8000)
    assert_allclose(split.wins, split.pmf(times).sum(axis=1), rtol=1e-9)
    assert split.tie == pytest.approx(split.tie_pmf(times).sum(), abs=1e-11)
    assert split.wins.sum() + split.tie == pytest.approx(1, abs=1e-10)
    assert (split.tie == 0) == share_ties


def test_a_late_narrow_peak_and_never_are_counted():
    torus = hw.Arena.cells(4, 4, periodic=True)
    circling = hw.race(torus, hw.Walker(1, 0, 0, 0), 0, [1, 20]).delayed(10**9 + 7)
    split = hw.splitting([(circling, 2)])
    assert [*split.wins, split.tie, split.never] == pytest.approx([8 / 9, 0, 0, 1 / 9])
    assert split.any.mode == 10**9 + 8


def test_a_tiny_rho_favours_the_larger_patch():
    split = hw.splitting([(hw.race(ARENA, SCOUT, 0, PATCHES, 1e-9), 3)])
    assert split.wins == pytest.approx([0.25, 0.5, 0.25], rel=1e-6)


def test_many_delays_and_nesting():
    arena, steps, delays = hw.Arena.cells(8, 6), 4000, np.random.default_rng(0).integers(0, 900, 50)
    solved = [hw.capture(arena, walker, 0, [95], 0.82) for walker in (SCOUT, RECRUIT)]
    plain = [iterate(arena, walker, 0, [[95]], 0.82, steps)[0] for walker in (SCOUT, RECRUIT)]
    groups = [(solved[i % 2].delayed(delay), 1) for i, delay in enumerate(delays)]
    survival = np.prod(
        [plain[i % 2][np.maximum(np.arange(steps) - d, 0)] for i, d in enumerate(delays)], axis=0
    )
    nested = hw.first_of([(hw.first_of(groups[:20]), 1), *groups[20:], (solved[0], 0)])
    for colony, late in [(hw.first_of(groups), 0), (nested.delayed(3).delayed(4), 7)]:
        assert_allclose(colony.survival(np.arange(steps) + late), survival, atol=1e-10)
        assert colony.mode - late == np.argmax(-np.diff(survival, prepend=1))
        assert colony.median - late == np.argmax(survival <= 0.5)
        assert colony.mean - late == pytest.approx(survival.sum(), rel=1e-9)


def test_the_mode_is_the_highest_peak_not_the_first():
    slow, quick = hw.capture(ARENA, SCOUT, 0, [17], 1e-6), hw.capture(ARENA, SCOUT, 0, [17], 1)
    colony = hw.first_of([(slow, 1), (quick.delayed(10**6), 1)])
    assert colony.mode == 10**6 + quick.mode


def walk_by_geometry(arena, walker, start, targets, rho, n, rng):
    """Capture times of ants that know only their position and heading, on a regular honeycomb."""
    places = arena.xy @ [1, 1j]
    here = np.full(n, start)
    behind = places[arena.nearest(arena.xy[start] + (0, 50))] - places[start]
    behind = behind * np.exp(2j * np.pi / 3 * rng.integers(3, size=n))
    times, ants, t = np.zeros(n, dtype=int), np.arange(n), 0
    while ants.size:
        t += 1
        caught = np.isin(here, targets) & (rng.random(ants.size) < rho)
        times[ants[caught]] = t
        ants, here, behind = ants[~caught], here[~caught], behind[~caught]
        choice = rng.choice(4, ants.size, p=[walker.b, walker.r, walker.l, walker.c])
        way = behind * np.exp(2j * np.pi / 3 * choice)
        gaps = np.abs((places[here] + way)[:, None] - places)
        moved = (choice < 3) & (gaps.min(axis=1) < 1)
        here, behind = np.where(moved, gaps.argmin(axis=1), here), np.where(moved, -way, way)
    return times


def test_against_ants_that_walk_by_geometry():
    arena, walker, colonies = hw.Arena.rectangle(3, 2), hw.Walker(0.55, 0.1, 0.1, 0.25), 6000
    start, targets = 1, [arena.n_junctions - 1]
    times = walk_by_geometry(arena, walker, start, targets, 0.82, 3 * colonies, np.random.default_rng(1))
    firsts = np.sort(times.reshape(colonies, 3).min(axis=1))

    def p_value(model):
        colony = hw.first_of([(hw.capture(arena, model, start, targets, 0.82), 3)])
        edges = np.unique([colony.time_below(level) for level in np.linspace(0.97, 0.03, 20)])
        expected = -np.diff(colony.survival(edges), prepend=1, append=0) * colonies
        seen = np.diff(np.searchsorted(firsts, edges, side="right"), prepend=0, append=colonies)
        return stats.chisquare(seen, expected).pvalue

    assert p_value(walker) > 0.01
    assert p_value(hw.Walker(walker.l, walker.r, walker.b, walker.c)) < 1e-6
