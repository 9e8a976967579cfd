"""Calibration: under a true model, the chance of a later time than the one observed is uniform."""

import math
from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike

from honeywalk.arrays import FloatArray
from honeywalk.stats.units import are_clustered, means_by_unit, n_independent, unit_t_p

# Chances are held this far from 0 and 1, so that one wild time cannot hide a shift that all units share.
LEAST_CHANCE = 1e-3
# The share of the level that goes to the test of a shift. The rest goes to errors of any shape.
SHIFT_SHARE = 0.8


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


def p_across_units(chances: ArrayLike, units: Sequence[str]) -> FloatArray:
    """The p of a misfit that the units share; for a table, that of each column. Zero if none repeats.

    A t-test of the units' mean normal scores finds a shift. A Kolmogorov–Smirnov test that counts each unit
    as one observation finds gross errors of any shape. Bonferroni's rule joins the two.
    """
    from scipy.special import ndtri

    if not are_clustered(units):
        return np.zeros(np.shape(chances)[1:])
    shift = unit_t_p(means_by_unit(ndtri(np.clip(chances, LEAST_CHANCE, 1 - LEAST_CHANCE)).T, units))
    shape = ks_p(ks_distance(chances), round(n_independent(units)))
    return np.asarray(np.minimum(shift / SHIFT_SHARE, shape / (1 - SHIFT_SHARE)).clip(0, 1))


def calibration_p(chances: FloatArray, units: Sequence[str] = ()) -> FloatArray:
    """A misfit must show both over the observations and across their units. A table has a p a column."""
    return np.maximum(ks_p(ks_distance(chances), len(chances)), p_across_units(chances, units))


def calibration_test(
    chances: Sequence[float] | FloatArray, units: Sequence[str] | None = None
) -> tuple[float, float]:
    """The Kolmogorov–Smirnov distance and the p, or NaN for both if there are no chances.

    `units` names the unit of each chance. The p is Kolmogorov and Smirnov's unless some of several repeat.
    """
    if not len(chances):
        return math.nan, math.nan
    return float(ks_distance(chances)), float(calibration_p(np.asarray(chances), units or ()))
