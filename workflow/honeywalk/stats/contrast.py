"""The difference between two groups' means, where some units may be in both.

Generalised least squares, with Bell and McCaffrey's (2002) standard error and degrees of freedom for few
clusters. With every unit in both groups it is the paired t-test. With none, it has Welch's standard error,
and for groups of one size it is Student's test.
"""

import math
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
from scipy.special import ndtr, ndtri, stdtr, stdtrit

from honeywalk.names import LEVEL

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


def contrast(a: Mapping[str, float], b: Mapping[str, float], least_error: float = 0.0) -> Contrast:
    """The contrast of two groups' values by unit, with a standard error of at least `least_error`."""
    if not a or not b:
        return Contrast()
    if min(len(a), len(b)) == 1:
        shared = a.keys() & b.keys()
        means = [np.mean([group[unit] for unit in shared or group]) for group in (a, b)]
        return Contrast(float(means[0] - means[1]))
    # Each unit has a row for a and a row for b, zero where it is absent. Those of a pair are made
    # uncorrelated.
    units = sorted(a.keys() | b.keys())
    present = np.array([[unit in a, unit in b] for unit in units])
    values = np.array([[a.get(unit, 0.0), b.get(unit, 0.0)] for unit in units])
    pair = _inverse_root(np.array([[1, WORKING_CORRELATION], [WORKING_CORRELATION, 1]]))
    design = np.where((present[:, 0] & present[:, 1])[:, None, None], pair, np.eye(2) * present[:, None])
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
    forms[np.diag_indices(len(units))] += weights
    forms = np.einsum("uvi,vij->uvj", forms, design)
    flat = forms.reshape(len(units), -1)
    seen = _correlation(a, b)
    covariance = (forms @ [[1, seen], [seen, 1]]).reshape(flat.shape) @ flat.T
    df = np.trace(covariance) ** 2 / np.square(covariance).sum()
    reach = -float(stdtrit(df, LEVEL / 2)) * error
    p = 2 * float(stdtr(df, -abs(difference) / error))
    if least_error:
        reach = max(reach, -float(ndtri(LEVEL / 2)) * least_error)
        p = max(p, 2 * float(ndtr(-abs(difference) / least_error)))
    return Contrast(difference, difference - reach, difference + reach, p)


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
