"""Kaplan–Meier estimates, for times of which some are censored: known only to be at least that long."""

import math

import numpy as np

from honeywalk.arrays import BoolArray, FloatArray


def product_limit(n_ended: np.ndarray, n_at_risk: np.ndarray) -> FloatArray:
    """The survival after each time, from the numbers that ended then and that were still followed."""
    return np.cumprod(1 - n_ended / n_at_risk, dtype=np.float64)


def kaplan_meier(times: FloatArray, ended: BoolArray) -> tuple[FloatArray, FloatArray]:
    """The times in order, and the survival after each. A time that has not `ended` is censored."""
    order = np.lexsort((~ended, times))
    return times[order], product_limit(ended[order], np.arange(len(times), 0, -1))


def median_time(times: FloatArray, ended: BoolArray, slack: float = 1e-9) -> float:
    """Where the curve first falls to one half, or with a negative `slack` under it; NaN if it never does."""
    times, survival = kaplan_meier(times, ended)
    reached = times[survival < 0.5 + slack]
    return float(reached[0]) if len(reached) else math.nan


def weighted_medians(times: FloatArray, ended: BoolArray, weights: FloatArray) -> FloatArray:
    """As `median_time`, for each row of positive `weights`, which says how often each time counts."""
    order = np.lexsort((~ended, times))
    weights = weights[:, order]
    at_risk = np.cumsum(weights[:, ::-1], axis=1)[:, ::-1]
    reached = np.cumprod(1 - weights * ended[order] / at_risk, axis=1) < 0.5 + 1e-9
    return np.where(reached[:, -1], times[order][reached.argmax(axis=1)], np.nan)


def pseudo_values(times: FloatArray, ended: BoolArray, horizon: float) -> FloatArray:
    """Each time's jackknife pseudo-value for the restricted mean, the area under the curve up to `horizon`.

    Unless some time is censored before the horizon, that is just the time itself, or the horizon if sooner.
    """
    order, n = np.lexsort((~ended, times)), len(times)
    times, ended = np.minimum(times, horizon), ended | (times >= horizon)
    if ended.all():
        return times

    def area(rows: np.ndarray) -> float:
        survival = kaplan_meier(times[rows], ended[rows])[1]
        return float(np.diff(times[rows], prepend=0, append=horizon) @ np.append(1, survival))

    # Equal times that end alike have one value, and thousands of counts of moves are mostly equal.
    _, first, kind = np.unique(
        np.column_stack([times, ended]), axis=0, return_index=True, return_inverse=True
    )
    return n * area(order) - (n - 1) * np.array([area(order[order != i]) for i in first])[kind.ravel()]
