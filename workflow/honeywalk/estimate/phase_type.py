"""Fits a phase-type distribution to the waits of all visits together, by maximum likelihood."""

import math
from dataclasses import dataclass

import numpy as np

from honeywalk.arrays import BoolArray, FloatArray, IntArray
from honeywalk.walk.waits import phase_type_chances

MOST_PHASES = 8
# A phase multiplies the work of every solve, so it must gain this much log-likelihood for each visit.
LEAST_GAIN_A_VISIT = 0.001
HIGHEST_LOGIT, NUDGE = 8.0, 1e-6
CERTAIN = 0.999
# A pseudo-count of visits that enter each phase, so that no wait is impossible.
ENTRY_PRIOR = 0.1


@dataclass(frozen=True)
class PhaseType:
    """For each phase, the chance per step of passing on (`advance`) and of starting there (`entry`)."""

    advance: FloatArray
    entry: FloatArray
    log_likelihood: float = -math.inf


@dataclass(frozen=True)
class Histogram:
    """`counts` visits lasted `steps` or, where `longer`, were censored after that many steps."""

    steps: IntArray
    longer: BoolArray
    counts: FloatArray


def fit_phase_type(waits: Histogram) -> PhaseType:
    """Fit two phases or more, adding one at either end for as long as that lowers the BIC."""
    kept = waits.counts > 0
    waits = Histogram(waits.steps[kept], waits.longer[kept], waits.counts[kept])
    n = waits.counts.sum()
    leaving = (waits.counts @ ~waits.longer + 0.5) / (waits.counts @ waits.steps + 1)
    best, needed = PhaseType(np.array([leaving]), np.ones(1)), max(math.log(n + 1), LEAST_GAIN_A_VISIT * n)
    while len(best.advance) < MOST_PHASES:
        advance, entry = best.advance, best.entry
        slowest = min(advance.min() / 2, 4 / waits.steps.max(initial=1))
        slower = PhaseType(np.append(slowest, np.minimum(advance * 1.2, 0.9)), np.append(0.05, entry))
        later = PhaseType(np.append(np.minimum(advance * 1.3, 0.9), 0.8), np.append(entry, 0.05))
        longer = max((refined(guess, waits) for guess in (slower, later)), key=lambda fit: fit.log_likelihood)
        if longer.log_likelihood < best.log_likelihood + needed:
            break
        best = longer
    return best


def refined(guess: PhaseType, waits: Histogram) -> PhaseType:
    """The maximum-likelihood fit with as many phases as `guess`, from which the search starts."""
    from scipy.optimize import minimize
    from scipy.special import expit, logit, softmax

    k, n = len(guess.advance), max(waits.counts.sum(), 1)
    nudges = np.vstack([np.zeros(k), NUDGE * np.eye(k)])

    def loss(logits: FloatArray) -> tuple[float, FloatArray]:
        entry = softmax(logits[k:])
        from_phase = phase_type_chances(expit(logits[:k] + nudges), waits.steps, waits.longer)
        mixed = from_phase @ entry
        scores = np.log(mixed) @ waits.counts
        entered = waits.counts @ (from_phase[0] * entry / mixed[0, :, None]) + ENTRY_PRIOR
        slopes = np.append((scores[1:] - scores[0]) / NUDGE, entered - entered.sum() * entry)
        return -(scores[0] + ENTRY_PRIOR * np.log(entry).sum()) / n, -slopes / n

    # Censored waits would favour an endless phase, so no phase's mean may much exceed the longest wait seen.
    limits = (-math.log(waits.steps[waits.counts > 0].max(initial=1)), HIGHEST_LOGIT)
    start = np.append(np.clip(logit(guess.advance), *limits), np.log(guess.entry))
    bounds = [limits] * k + [(-25, 25)] * k
    options = {"ftol": 1e-9, "gtol": 1e-6, "maxiter": 150}
    best = minimize(loss, start, jac=True, method="L-BFGS-B", bounds=bounds, options=options)
    advance = expit(best.x[:k])
    # The first phase stays random, or the longest waits would be impossible.
    advance[1:][advance[1:] > CERTAIN] = 1
    return PhaseType(advance, softmax(best.x[k:]), -best.fun * n)
