"""Calibration: under a true model, the chance of a later time than the one observed is uniform."""

import math
from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike

from honeywalk.arrays import FloatArray


def randomised_p(before: ArrayLike, after: ArrayLike, censored: ArrayLike, uniform: ArrayLike) -> FloatArray:
    """The randomised probability integral transform of times that are whole steps.

    `before` and `after` are the model's survival on either side of the observed step. A `uniform` random
    number picks a point between them or, for a censored time, between `after` and zero.
    """
    low, high = np.where(censored, 0, after), np.where(censored, after, before)
    return np.asarray(low + np.multiply(uniform, high - low))


def ks_distance(chances: ArrayLike) -> FloatArray:
    """The Kolmogorov–Smirnov distance of these chances from uniform; for a table, that of each column."""
    ordered = np.sort(chances, axis=0)
    n = len(ordered)
    excess = (ordered.T - np.arange(n) / n).T
    return np.asarray(np.maximum(excess, 1 / n - excess).max(axis=0))


def ks_p(distance: ArrayLike, n: int) -> FloatArray:
    """The exact chance that n uniform numbers lie at least this far from uniform."""
    from scipy.stats import kstwo

    return np.asarray(kstwo.sf(distance, n).clip(0, 1))


def calibration_test(chances: Sequence[float] | FloatArray) -> tuple[float, float]:
    """The Kolmogorov–Smirnov distance and its p, or NaN for both if there are no chances."""
    if not len(chances):
        return math.nan, math.nan
    distance = ks_distance(chances)
    return float(distance), float(ks_p(distance, len(chances)))
