"""Observations that come in units, which are independent of each other but not within themselves."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike

from honeywalk.arrays import FloatArray
from honeywalk.stats.resampling import effective_number


def are_clustered(units: Sequence[str]) -> bool:
    """Whether some unit repeats. Within a single unit, the observations are all there is to go by."""
    return 1 < len(set(units)) < len(units)


def n_independent(units: Sequence[str]) -> float:
    """How many observations these are worth if those of one unit are all alike: Kish's effective number."""
    if not are_clustered(units):
        return len(units)
    return effective_number(np.unique(units, return_counts=True)[1])


def sums_by_unit(values: ArrayLike, units: Sequence[str]) -> tuple[list[str], FloatArray]:
    """The units in order of appearance, and the sum of each one's values along the last axis."""
    numbers = {name: number for number, name in enumerate(dict.fromkeys(units))}
    columns = np.asarray(values, dtype=float).T
    sums = np.zeros((len(numbers), *columns.shape[1:]))
    np.add.at(sums, [numbers[unit] for unit in units], columns)
    return list(numbers), sums.T


def means_by_unit(values: ArrayLike, units: Sequence[str]) -> FloatArray:
    return sums_by_unit(values, units)[1] / sums_by_unit(np.ones(len(units)), units)[1]


def unit_t_p(estimates: FloatArray, least_sd: float = 1e-100) -> FloatArray:
    """The two-sided p of Student's t-test that estimates, one a unit along the last axis, centre on zero.

    At levels up to 8% it holds for units of unequal size too (Ibragimov and Müller's test).
    """
    from scipy.special import stdtr

    n = estimates.shape[-1]
    error = np.maximum(estimates.std(axis=-1, ddof=1), least_sd) / np.sqrt(n)
    return np.asarray(2 * stdtr(n - 1, -np.abs(estimates.mean(axis=-1)) / error))
