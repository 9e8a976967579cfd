"""Tests of hypotheses that SciPy lacks in the form needed here, and Holm's correction."""

import math
from functools import lru_cache

import numpy as np

from honeywalk.arrays import FloatArray, IntArray

# The 2ⁿ ways to give signs are counted in floats, which end at 2¹⁰²⁴.
MOST_EXACT = 1000
# Differences that are this close, as a share of the largest, differ by rounding alone.
ROUNDING = 1e-10


def signed_ranks(differences: FloatArray) -> IntArray:
    """Twice the mid-rank of each difference that is not zero, with its sign, from the smallest up.

    Doubling keeps mid-ranks whole. Sizes that differ by rounding alone are tied, or are zero.
    """
    ordered = differences[np.abs(differences).argsort()]
    sizes = np.concatenate([[0], np.abs(ordered)])
    # The zeros are group 0.
    group = (sizes[1:] > sizes[:-1] + ROUNDING * sizes[sizes < np.inf][-1]).cumsum()
    ordered, group = ordered[group > 0], group[group > 0]
    ranks = group.searchsorted(group, "left") + group.searchsorted(group, "right") + 1
    return np.where(ordered > 0, ranks, -ranks)


def signed_rank_p(ranks: IntArray, smaller_sum: int) -> float:
    """The chance that the positive or the negative `ranks` sum to no more than this.

    It is exact, given the ties, for up to MOST_EXACT ranks, and from the normal curve beyond.
    """
    if len(ranks) > MOST_EXACT:
        return math.erfc((ranks.sum() - 2 * smaller_sum) / math.sqrt(2 * np.square(ranks, dtype=float).sum()))
    return min(1.0, 2 * float(_lower_half(tuple(ranks.tolist()))[smaller_sum]))


@lru_cache(maxsize=64)
def _lower_half(ranks: tuple[int, ...]) -> FloatArray:
    """The chance that the positive ranks sum to at most 0, 1, 2, ..., up to the middle."""
    ways, reach = np.zeros(sum(ranks) // 2 + 1), 1
    ways[0] = 1
    for rank in ranks:
        reach = min(reach + rank, len(ways))
        ways[rank:reach] += ways[: max(reach - rank, 0)]
    return ways.cumsum() / 2.0 ** len(ranks)


def sign_test(n_for: int, n: int) -> float:
    """The exact two-sided p of at least `n_for` of n fair coins falling one way."""
    return min(1, 2 * sum(math.comb(n, k) for k in range(n_for, n + 1)) / 2**n)


def independence_test(table: IntArray, rng: np.random.Generator) -> tuple[float, float]:
    """Cramér's V and the chi-squared test's p, by Monte Carlo where counts are small."""
    from scipy import stats

    table = table[table.any(axis=1)][:, table.any(axis=0)]
    if min(table.shape) < 2:
        return 0.0, 1.0
    test = stats.chi2_contingency(table, correction=False)
    if test.expected_freq.min() < 5:
        test = stats.chi2_contingency(table, correction=False, method=stats.MonteCarloMethod(rng=rng))
    return float(np.sqrt(test.statistic / table.sum() / (min(table.shape) - 1))), float(test.pvalue)


def holm(p: FloatArray) -> FloatArray:
    """Holm's step-down correction over the tests that could be made."""
    order = np.argsort(p)[: np.count_nonzero(~np.isnan(p))]
    adjusted = np.full(len(p), np.nan)
    adjusted[order] = np.minimum(np.maximum.accumulate(p[order] * np.arange(len(order), 0, -1)), 1)
    return adjusted
