"""A permutation test of a weighted difference between two groups, and the interval that inverts it.

A unit that is in both groups may swap its two values, and the other units may change groups. If the groups
are alike, every such arrangement is as likely as the one observed, however skewed or tied the values are.
"""

import math
from collections.abc import Iterator
from itertools import combinations

import numpy as np

from honeywalk.arrays import BoolArray, FloatArray, IntArray
from honeywalk.names import LEVEL

# Up to this many arrangements, all are tried. Beyond it, this many are drawn.
N_ARRANGEMENTS, N_AT_ONCE = 20_000, 2_000
ROUNDING = 1e-10


def n_arrangements(n_only_a: int, n_only_b: int, n_pairs: int) -> int:
    return math.comb(n_only_a + n_only_b, n_only_a) << n_pairs


def permutation_test(values: FloatArray, weights: FloatArray, present: BoolArray) -> tuple[float, ...]:
    """The 95% interval of the sum of `weights` times `values`, and the two-sided p that it is zero.

    Each array has a row for each unit, and a column for each of the groups a and b. The weights of a sum to 1
    and those of b to −1. The interval holds the shifts of a that the test accepts, so it has no bounds if
    the arrangements are too few to reject any.
    """
    paired = present.all(axis=1)
    cells = np.arange(present.size).reshape(-1, 2)
    only_a, only_b = (cells[present[:, side] & ~paired, side] for side in (0, 1))
    cells = np.concatenate([only_a, only_b, *cells[paired].T])
    values, weights, in_a = values.ravel()[cells], weights.ravel()[cells], cells % 2 == 0
    # For each arrangement, the shift of a at which its difference equals the observed one.
    shifts, n_observed = [], 0
    for orders in _arrangements(len(only_a), len(only_b), int(paired.sum())):
        moved = orders[(in_a[orders] != in_a).any(axis=1)]
        shifts.append((values - values[moved]) @ weights / (1 - in_a[moved] @ weights))
        n_observed += len(orders) - len(moved)
    ties_at = np.sort(np.concatenate(shifts))
    ties_at[np.abs(ties_at) <= ROUNDING * np.abs(values).max()] = 0
    n = n_observed + len(ties_at)
    p = min(1.0, 2 * (n_observed + int(min((ties_at <= 0).sum(), (ties_at >= 0).sum()))) / n)
    n_beyond = math.ceil(n * LEVEL / 2 - ROUNDING) - n_observed
    if n_beyond <= 0:
        return -math.inf, math.inf, p
    return float(ties_at[n_beyond - 1]), float(ties_at[-n_beyond]), p


def _arrangements(n_only_a: int, n_only_b: int, n_pairs: int) -> Iterator[IntArray]:
    """Batches of orders of the values, which begin as: a alone, b alone, a of the pairs, b of the pairs."""
    n_single = n_only_a + n_only_b
    pairs = n_single + np.arange(n_pairs)

    def orders(singles: IntArray, swapped: IntArray) -> IntArray:
        return np.hstack([singles, pairs + n_pairs * swapped, pairs + n_pairs * (1 - swapped)])

    if n_arrangements(n_only_a, n_only_b, n_pairs) <= N_ARRANGEMENTS:
        chosen = np.array(list(combinations(range(n_single), n_only_a)), int)
        in_b = np.ones((len(chosen), n_single), bool)
        np.put_along_axis(in_b, chosen, False, axis=1)
        swaps = np.arange(2**n_pairs)[:, None] >> np.arange(n_pairs) & 1
        singles = np.argsort(in_b, axis=1, kind="stable")
        yield orders(np.repeat(singles, len(swaps), axis=0), np.tile(swaps, (len(singles), 1)))
        return
    # The observed order counts as one of the draws, which keeps the test's level.
    yield np.arange(n_single + 2 * n_pairs)[None]
    # The seed is fixed, so that the same values always give the same p.
    rng, singles = np.random.default_rng(0), np.tile(np.arange(n_single), (N_AT_ONCE, 1))
    for _ in range(N_ARRANGEMENTS // N_AT_ONCE):
        yield orders(rng.permuted(singles, axis=1), rng.integers(2, size=(N_AT_ONCE, n_pairs)))
