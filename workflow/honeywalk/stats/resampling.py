"""Resampling whole units, such as animals or colonies: folds, the bootstrap and the jackknife.

A plain bootstrap of few units is too narrow. As in Hesterberg's expanded percentile interval, replicates are
therefore moved away from the estimate by the ratio of Student's t to the normal. Units differ in size, so it
is their effective number that counts.
"""

import math
from collections.abc import Iterable, Iterator

import numpy as np

from honeywalk.arrays import FloatArray, IntArray

# The chance beyond each end of a 95% interval.
TAIL = 0.025
N_RESAMPLES, N_BATCHES = 2000, 20
FEWEST_UNITS = 2
# With an effective number of units under this, nearly all rows are one unit's.
ONE_UNIT = 1.5
N_STRETCHES = 10


def effective_number(sizes: np.ndarray) -> float:
    """Kish's effective number of units with these sizes."""
    return float(sizes.sum() ** 2 / np.square(sizes, dtype=float).sum()) if sizes.any() else 0.0


def student_widening(n_units: float) -> float:
    from scipy.special import ndtri, stdtrit

    return float(stdtrit(n_units - 1, TAIL) / ndtri(TAIL))


def independent_units(unit: IntArray, weight: FloatArray) -> IntArray:
    """Each row's `unit` or, where only one unit counts, its place among stretches of equal weight."""
    if effective_number(np.bincount(unit, weight)) >= ONE_UNIT:
        return unit
    before = np.cumsum(weight) - weight
    return np.minimum(before * N_STRETCHES // max(weight.sum(), 1), N_STRETCHES - 1).astype(np.int64)


def deal(unit: IntArray, weight: FloatArray, n_folds: int) -> IntArray:
    """Each row's fold. Units are dealt to and fro in order of size, which evens the folds out."""
    sizes = np.bincount(unit, weight, 1)
    n_folds = max(min(n_folds, int(np.count_nonzero(sizes))), 1)
    turn = np.argsort(np.argsort(-sizes, kind="stable")) % (2 * n_folds)
    return np.minimum(turn, 2 * n_folds - 1 - turn)[unit]


def totals_by_unit(counts: IntArray, units: Iterable[str]) -> IntArray:
    """The rows of `counts` summed, for each unit that has any."""
    names, unit = np.unique(np.array(list(units), str), return_inverse=True)
    totals = np.zeros((len(names), counts.shape[1]), np.int64)
    np.add.at(totals, unit, counts)
    return totals[totals.any(axis=1)]


def bootstrap_shares(counts: IntArray, rng: np.random.Generator) -> tuple[FloatArray, FloatArray]:
    """The bounds of the pooled shares, and replicates of them, from a row of counts for each unit.

    With too few units the bounds are NaN and there are no replicates.
    """
    counts = counts[counts.any(axis=1)]
    sizes, totals = counts.sum(axis=1).astype(float), counts.sum(axis=0)
    n_units = effective_number(sizes)
    if n_units < FEWEST_UNITS:
        return np.full((2, len(totals)), np.nan), np.empty((0, len(totals)))
    kinds, repeats = np.unique(counts, axis=0, return_counts=True)
    picks = (
        rng.multinomial(len(counts), repeats / len(counts), N_RESAMPLES // N_BATCHES)
        for _ in range(N_BATCHES)
    )
    drawn = np.vstack([picked @ kinds.astype(float) for picked in picks])
    shares, estimate = drawn / drawn.sum(axis=1, keepdims=True), totals / sizes.sum()
    widening = math.sqrt(n_units / (n_units - 1)) * student_widening(n_units)
    ratios = np.divide(shares, estimate, out=np.zeros_like(shares), where=estimate > 0)
    replicates = estimate * ratios**widening
    replicates /= replicates.sum(axis=1, keepdims=True)
    low, high = np.quantile(replicates, [TAIL, 1 - TAIL], axis=0)
    return _with_exact_bounds(low, high, totals), replicates


def jackknife_shares(counts: IntArray, rng: np.random.Generator) -> tuple[FloatArray, FloatArray]:
    """As `bootstrap_shares`, for two units or more. A bootstrap of so few has too few outcomes."""
    from scipy.special import expit, logit, ndtri

    totals, shifts = counts.sum(axis=0), _jackknife_shifts(counts)
    shares = totals / totals.sum()
    # A share of 0 or 1 never shifts.
    relative = shifts / np.where(shares > 0, shares, 1)
    reach = -ndtri(TAIL) * np.linalg.norm(relative, axis=0) / np.where(shares < 1, 1 - shares, 1)
    replicates = shares * np.exp(rng.standard_normal((N_RESAMPLES, len(counts))) @ relative)
    bounds = _with_exact_bounds(expit(logit(shares) - reach), expit(logit(shares) + reach), totals)
    return bounds, replicates / replicates.sum(axis=1, keepdims=True)


def effective_trials(counts: IntArray) -> float:
    """How many independent trials the units' successes and failures are worth, after Korn and Graubard."""
    n, variance = float(counts.sum()), float(np.square(_jackknife_shifts(counts)[:, 0]).sum())
    share = counts[:, 0].sum() / n
    return min(n, float(share * (1 - share) / variance)) if variance else n


def bayesian_weights(
    sizes: np.ndarray, n_units: float, n_replicates: int, rng: np.random.Generator
) -> Iterator[tuple[FloatArray, float]]:
    """For each replicate of Rubin's Bayesian bootstrap, a weight for each unit and the widening it needs."""
    widening = math.sqrt((n_units + 1) / (n_units - 1)) * student_widening(n_units)
    for _ in range(n_replicates):
        weight = rng.standard_exponential(len(sizes))
        yield weight * (sizes.sum() / (weight @ sizes)), widening


def jeffreys_quantiles(n_successes: float, n_trials: float, levels: FloatArray) -> FloatArray:
    """Quantiles of Beta(successes + 1/2, failures + 1/2)."""
    from scipy.special import betaincinv

    return betaincinv(n_successes + 0.5, n_trials - n_successes + 0.5, levels)


def jeffreys_interval(n_successes: float, n_trials: float) -> tuple[float, float]:
    low, high = jeffreys_quantiles(n_successes, n_trials, np.array([TAIL, 1 - TAIL]))
    return float(low) if n_successes else 0.0, float(high) if n_successes < n_trials else 1.0


def _jackknife_shifts(counts: IntArray) -> FloatArray:
    """The pooled shares' change without each unit, scaled so that its squares sum to the widened variance."""
    totals, n = counts.sum(axis=0), len(counts)
    without = (totals - counts) / (totals - counts).sum(axis=1, keepdims=True)
    widening = student_widening(max(effective_number(counts.sum(axis=1)), FEWEST_UNITS))
    return (without - totals / totals.sum()) * math.sqrt((n - 1) / n) * widening


def _with_exact_bounds(low: FloatArray, high: FloatArray, totals: IntArray) -> FloatArray:
    """An outcome that was never seen, or always, gets the exact binomial bound."""
    sure = TAIL ** (1 / totals.sum())
    return np.array([np.where(totals == totals.sum(), sure, low), np.where(totals == 0, 1 - sure, high)])
