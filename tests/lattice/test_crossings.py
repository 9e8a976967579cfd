from itertools import combinations

import numpy as np
import pytest

import honeywalk as hw
from honeywalk.lattice.locator import MOST_CROSSINGS, find_crossings


def side(a, b, c):
    return (b[0] - a[0]) * (c[1] - a[1]) - (b[1] - a[1]) * (c[0] - a[0])


def meet(one, other):
    """In whole numbers, and so exactly."""
    for (a, b), ends in ((one, other), (other, one)):
        if any(side(a, b, c) == 0 and min(a, b) < c < max(a, b) for c in ends):
            return True
    return all(side(*line, c) * side(*line, d) < 0 for line, (c, d) in ((one, other), (other, one)))


@pytest.mark.parametrize("seed", range(20))
def test_crossings_are_those_found_by_trying_every_pair(seed):
    rng = np.random.default_rng(seed)
    points = [divmod(int(i), 7) for i in rng.choice(49, 16, replace=False)]
    corridors = rng.permutation(list(combinations(range(16), 2)))[:14]
    lines = [(points[a], points[b]) for a, b in corridors]
    expected = [[i, j] for i, j in combinations(range(14), 2) if meet(lines[i], lines[j])]
    turned = np.array(points) @ np.array([[0.6, 0.8], [-0.8, 0.6]]) * 37.1 + 1000
    assert find_crossings(turned, corridors).tolist() == expected


def test_a_honeycomb_has_none_and_a_tangle_is_not_searched_to_its_end():
    arena = hw.Arena.rectangle(30, 30)
    assert len(find_crossings(arena.xy, arena.corridors)) == 0
    tangled = np.random.default_rng(0).permutation(arena.xy)
    assert MOST_CROSSINGS <= len(find_crossings(tangled, arena.corridors)) < 16 * len(arena.corridors)
