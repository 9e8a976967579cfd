"""Observations that come in units, which are independent of each other but not within themselves."""

from collections import Counter
from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike

from honeywalk.arrays import FloatArray


def are_clustered(units: Sequence[str]) -> bool:
    """Whether some unit repeats. Within a single unit, the observations are all there is to go by."""
    return 1 < len(set(units)) < len(units)


def n_independent(units: Sequence[str]) -> float:
    """How many observations these are worth if those of one unit are all alike: Kish's effective number."""
    if not are_clustered(units):
        return len(units)
    return len(units) ** 2 / sum(size**2 for size in Counter(units).values())


def sums_by_unit(values: ArrayLike, units: Sequence[str]) -> tuple[list[str], FloatArray]:
    """The units in order of appearance, and the sum of each one's values along the last axis."""
    numbers = {name: number for number, name in enumerate(dict.fromkeys(units))}
    columns = np.asarray(values, dtype=float).T
    sums = np.zeros((len(numbers), *columns.shape[1:]))
    np.add.at(sums, [numbers[unit] for unit in units], columns)
    return list(numbers), sums.T


def unit_t_p(values: ArrayLike, units: Sequence[str]) -> FloatArray:
    """The two-sided p of Student's t-test that the units' means, along the last axis, centre on zero.

    At levels up to 8% it holds for units of unequal size too (Ibragimov and Müller's test).
    """
    from scipy.special import stdtr

    means = sums_by_unit(values, units)[1] / sums_by_unit(np.ones(len(units)), units)[1]
    n = means.shape[-1]
    error = np.maximum(means.std(axis=-1, ddof=1) / np.sqrt(n), 1e-100)
    return np.asarray(2 * stdtr(n - 1, -np.abs(means.mean(axis=-1)) / error))
