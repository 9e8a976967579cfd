"""The k-th lowest and highest of many costly values, from the few that a straight line says could matter."""

from collections.abc import Callable, Sequence

import numpy as np

from honeywalk.arrays import FloatArray

# Solved before the line is trusted, for each of its coefficients.
FIRST_A_COEFFICIENT = 2
# A value may lie this many times the line's largest miss from it.
MARGIN = 2.0


def extremes(solve: Callable[[int], Sequence[float]], inputs: FloatArray, k: int) -> FloatArray:
    """The k-th lowest and highest, in each column, of the whole numbers or reals `solve(row)` over all rows.

    The values must be smooth in the logarithms of `inputs`. Where no line fits them, all rows are solved.
    """
    with np.errstate(divide="ignore"):
        logs = np.log(inputs[:, np.ptp(inputs, axis=0) > 0])
    design = np.column_stack([np.ones(len(inputs)), logs])
    solved: dict[int, Sequence[float]] = {}
    wanted = np.arange(min(len(inputs), max(FIRST_A_COEFFICIENT * design.shape[1], 2 * k)))
    while len(wanted):
        solved |= {row: solve(row) for row in wanted.tolist()}
        values, rows = np.array(list(solved.values()), float), np.array(list(solved))
        others = np.setdiff1d(np.arange(len(inputs)), rows)
        bounds = np.sort(values, axis=0)[[k - 1, -k]]
        wanted = others
        if len(others) and np.isfinite(design).all() and np.isfinite(values).all() and values.min() > 0:
            wanted = others[_doubtful(design[rows], values, design[others], bounds, k)]
    return bounds


def _doubtful(
    known: FloatArray, values: FloatArray, others: FloatArray, bounds: FloatArray, k: int
) -> list[int]:
    """Of the other rows that could lie beyond a bound, the k farthest out on each side of each column."""
    slopes = np.linalg.lstsq(known, np.log(values), rcond=None)[0]
    guess, slack = others @ slopes, MARGIN * np.abs(known @ slopes - np.log(values)).max(axis=0)
    # A whole number is beyond a bound only if it is a whole step beyond.
    step = (values == np.rint(values)).all(axis=0)
    low, high = np.log(np.maximum(bounds + np.array([[-1], [1]]) * step, 0.5))
    beyond = np.hstack([low - (guess - slack), guess + slack - high]).T
    return sorted({int(row) for side in beyond for row in np.argsort(-side)[:k] if side[row] >= 0})
