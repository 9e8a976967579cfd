"""The difference between two groups' means, where some units may be in both.

Generalised least squares, with Bell and McCaffrey's (2002) standard error and degrees of freedom for few
clusters. With every unit in both groups it is the paired t-test. With none, it has Welch's standard error,
and for groups of one size it is Student's test. Censored values are too skewed and tied for that test alone,
so they must pass a permutation test too.
"""

import math
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
from scipy.special import ndtr, ndtri, stdtr, stdtrit

from honeywalk.arrays import BoolArray, FloatArray
from honeywalk.names import LEVEL
from honeywalk.stats.permutation import permutation_test

# Assumed between a unit's two values. It weighs pairs against single units; the error does not rest on it.
WORKING_CORRELATION = 0.5
HIGHEST_CORRELATION = 0.95
ROUNDING = 1e-10


@dataclass(frozen=True)
class Contrast:
    """a − b with its 95% interval. `p` is NaN if a group has under two units, or if they do not vary."""

    difference: float = math.nan
    low: float = math.nan
    high: float = math.nan
    p: float = math.nan


def contrast(
    a: Mapping[str, float], b: Mapping[str, float], least_error: float = 0.0, welch: bool = False
) -> Contrast:
    """The contrast of two groups' values by unit, with a standard error of at least `least_error`.

    With `welch`, the degrees of freedom are those of the groups' own variances, where that gives fewer.
    """
    if not a or not b:
        return Contrast()
    if min(len(a), len(b)) == 1:
        shared = a.keys() & b.keys()
        means = [np.mean([group[unit] for unit in shared or group]) for group in (a, b)]
        return Contrast(float(means[0] - means[1]))
    values, _, design = _by_unit(a, b)
    values, across = _times(design, values), design.swapaxes(1, 2)
    inverse = np.linalg.inv((across @ design).sum(axis=0))
    means = inverse @ _times(across, values).sum(axis=0)
    difference = float(means[0] - means[1])

    weights = _times(_inverse_root(np.eye(2) - design @ inverse @ across), design @ inverse @ [1, -1])
    error = float(np.linalg.norm((weights * (values - design @ means)).sum(axis=1)))
    if error <= (noise := ROUNDING * np.abs(values).max()):
        return Contrast(difference if abs(difference) > noise else 0.0)
    # The error is a sum of squares of linear forms in the values, whose covariance gives its degrees of
    # freedom.
    forms = -np.einsum("vij,uj->uvi", design, _times(across, weights) @ inverse)
    forms[np.diag_indices(len(values))] += weights
    forms = np.einsum("uvi,vij->uvj", forms, design)
    flat = forms.reshape(len(values), -1)
    seen, df = _correlation(a, b), math.inf
    observed_sds = np.array([np.std(list(group.values()), ddof=1) for group in (a, b)])
    for sds in (np.ones(2), observed_sds) if welch else (np.ones(2),):
        covariance = (forms @ (np.outer(sds, sds) * [[1, seen], [seen, 1]])).reshape(flat.shape) @ flat.T
        df = min(df, np.trace(covariance) ** 2 / np.square(covariance).sum())
    reach = -float(stdtrit(df, LEVEL / 2)) * error
    p = 2 * float(stdtr(df, -abs(difference) / error))
    if least_error:
        reach = max(reach, -float(ndtri(LEVEL / 2)) * least_error)
        p = max(p, 2 * float(ndtr(-abs(difference) / least_error)))
    return Contrast(difference, difference - reach, difference + reach, p)


def censored_contrast(
    a: Mapping[str, float], b: Mapping[str, float], horizon: float, least_error: float = 0.0
) -> Contrast:
    """The contrast of mean times that are cut off at `horizon`: the larger p and wider bounds of two tests.

    The permutation test is exact for groups that are alike, and the t-test allows for unequal variances.
    Where the units are too few to reject any difference, the interval is all that the horizon allows.
    """
    if min(len(a), len(b)) < 2:
        return contrast(a, b)
    values, present, design = _by_unit(a, b)
    precision = design @ design
    weights = precision @ np.linalg.solve(precision.sum(axis=0), [1, -1])
    # A few units that are all censored do not vary, which makes their mean no surer than the other group's.
    singles = ~present.all(axis=1)
    pooled = sum(len(group) * np.var(list(group.values())) for group in (a, b)) / (len(a) + len(b) - 2)
    least_error = max(least_error, math.sqrt(pooled * np.square(weights[singles]).sum()))
    found = contrast(a, b, least_error, welch=True)
    if math.isnan(found.p) and not found.difference:
        return found
    low, high, p = permutation_test(values, weights, present)
    most = max(horizon, abs(found.difference))
    low, high = np.clip([np.fmin(low, found.low), np.fmax(high, found.high)], -most, most).tolist()
    return Contrast(found.difference, low, high, float(np.fmax(p, found.p)))


def _by_unit(a: Mapping[str, float], b: Mapping[str, float]) -> tuple[FloatArray, BoolArray, FloatArray]:
    """Each unit's values in a and b (zero if absent), which it has, and a matrix that decorrelates them."""
    units = sorted(a.keys() | b.keys())
    present = np.array([[unit in a, unit in b] for unit in units])
    values = np.array([[a.get(unit, 0.0), b.get(unit, 0.0)] for unit in units])
    pair = _inverse_root(np.array([[1, WORKING_CORRELATION], [WORKING_CORRELATION, 1]]))
    design = np.where((present[:, 0] & present[:, 1])[:, None, None], pair, np.eye(2) * present[:, None])
    return values, present, design


def _correlation(a: Mapping[str, float], b: Mapping[str, float]) -> float:
    """Between a unit's two values, from how much less the pairs' differences vary than the values."""
    differences = [a[unit] - b[unit] for unit in a if unit in b]
    if len(differences) < 2:
        return WORKING_CORRELATION
    unrelated = sum(np.var(list(group.values()), ddof=1) for group in (a, b))
    return float(np.clip(1 - np.var(differences, ddof=1) / unrelated, 0, HIGHEST_CORRELATION))


def _times(matrices: np.ndarray, vectors: np.ndarray) -> np.ndarray:
    return np.einsum("uij,uj->ui", matrices, vectors)


def _inverse_root(matrices: np.ndarray) -> np.ndarray:
    sizes, axes = np.linalg.eigh(matrices)
    return axes / np.sqrt(sizes)[..., None, :] @ axes.swapaxes(-1, -2)
