"""A log-rank test for trend, on times that are whole steps and may be censored."""

from collections.abc import Sequence

import numpy as np

from honeywalk.arrays import BoolArray, FloatArray, IntArray


def trend_scores(
    hazards: Sequence[FloatArray], ended: BoolArray, covariate: FloatArray, stratum: IntArray
) -> tuple[FloatArray, FloatArray]:
    """For each stratum, the score for a hazard that rises with the `covariate`, and the score's variance.

    `hazards` holds each subject's expected hazard at every step for which it was followed. Subjects are
    compared only within a stratum and at the same step, so the expected hazards need be right only up to a
    factor that those subjects share. This is the score test of Cox's stratified model with an offset.
    """
    lengths = np.array([len(steps) for steps in hazards])
    subject, ends = np.repeat(np.arange(len(lengths)), lengths), np.cumsum(lengths)
    step, weight = np.arange(ends[-1]) - (ends - lengths)[subject], np.concatenate(hazards)
    event = np.zeros(len(step))
    event[ends - 1] = ended
    possible = weight > 0
    subject, step, weight, event = subject[possible], step[possible], weight[possible], event[possible]
    risk_set = np.unique(stratum[subject] * lengths.max() + step, return_inverse=True)[1]

    def total(values: FloatArray) -> FloatArray:
        return np.bincount(risk_set, values).astype(float)[risk_set]

    share, n_at_risk = weight / total(weight), total(np.ones(len(step)))
    centred = covariate[subject] - total(share * covariate[subject])
    chance = np.minimum(share * total(event), 1)
    variance = centred**2 * chance * (1 - chance) * n_at_risk / np.maximum(n_at_risk - 1, 1)
    score, spread = (
        np.bincount(stratum[subject], values, stratum.max() + 1).astype(float)
        for values in (centred * event, variance)
    )
    return score, spread
