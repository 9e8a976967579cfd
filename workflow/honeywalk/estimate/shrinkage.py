"""Fits a product of effects by iterative scaling, with each effect shrunk towards those before it.

A factor is (seen + prior) / (expected + prior). The prior is the one that best predicts each fold's counts
from the other folds. So an effect that only some animals show is shrunk, and one that predicts nothing is
left out.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field

import numpy as np

from honeywalk.arrays import FloatArray, IntArray
from honeywalk.walk.turns import Effect, Facts, keys_of, normalised

PRIORS = 2.0 ** np.arange(-1, 13)
# The log-likelihood that an effect must gain to be kept, and that a sweep must gain for another to follow.
LEAST_GAIN, SETTLED = 0.5, 0.02
MOST_SWEEPS = 30

# The facts behind an effect, and its prior, or None to choose one.
Wanted = tuple[tuple[str, ...], float | None]
# Given the present chances, counts the events in each fold (rows) for each row of a design (columns).
Counting = Callable[[FloatArray], FloatArray]


@dataclass
class Design:
    """A row for each alternative. The chances of the rows in one `group` sum to 1."""

    facts: Facts
    group: IntArray
    _levels: dict[tuple[str, ...], tuple[IntArray, IntArray]] = field(default_factory=dict)

    def levels(self, names: tuple[str, ...]) -> tuple[IntArray, IntArray]:
        """The distinct keys of these facts, and each row's place among them."""
        if names not in self._levels:
            keys, level = np.unique(keys_of(names, self.facts), return_inverse=True)
            self._levels[names] = keys, level
        return self._levels[names]


@dataclass
class _Factor:
    names: tuple[str, ...]
    keys: IntArray
    level: IntArray
    prior: float
    values: FloatArray


def fit_effects(
    design: Design,
    wanted: Sequence[Wanted],
    counting: Counting,
    first: FloatArray | None = None,
    base: FloatArray | None = None,
) -> tuple[tuple[Effect, ...], float]:
    """Fit the `wanted` effects, and return them with their effective number of parameters.

    `first` is a guess at the first effect. The effects multiply the chances `base`, which by default are
    equal.
    """
    group, factors = design.group, list[_Factor]()
    chances = normalised(np.ones(len(group)) if base is None else base, group)

    def sweep() -> float:
        nonlocal chances
        seen, before = counting(chances).sum(axis=0), chances
        trials = np.bincount(group, seen)[group]
        for factor in factors:
            size = len(factor.keys)
            without = np.bincount(factor.level, trials * chances, size) / factor.values
            values = (np.bincount(factor.level, seen, size) + factor.prior) / (without + factor.prior)
            chances = normalised(chances * (values / factor.values)[factor.level], group)
            factor.values = values
        return float(seen @ np.log(chances / before))

    for names, prior in wanted:
        keys, level = design.levels(names)
        if prior := prior or _best_prior(level, group, counting(chances), chances):
            values = np.ones(len(keys)) if factors or first is None else first * len(first)
            chances = normalised(chances * values[level], group)
            factors.append(_Factor(names, keys, level, prior, values))
            for _ in range(3):
                sweep()
    for _ in range(MOST_SWEEPS):
        if sweep() < SETTLED:
            break
    trials = np.bincount(group, counting(chances).sum(axis=0))[group]
    effects, n_parameters = [], 0.0
    for factor in factors:
        expected = np.bincount(factor.level, trials * chances, len(factor.keys))
        variance = np.bincount(factor.level, trials * chances * (1 - chances), len(factor.keys))
        n_parameters += (variance / (expected + factor.prior)).sum()
        effects.append(
            Effect(factor.names, factor.keys[expected > 0], np.log(factor.values[expected > 0]), factor.prior)
        )
    return tuple(effects), float(n_parameters)


def _best_prior(level: IntArray, group: IntArray, counts: FloatArray, chances: FloatArray) -> float | None:
    """The prior that best predicts each fold from the others, or None if the effect predicts too little.

    It is judged by the Poisson log-likelihood that each fold gains from factors fitted to the other folds.
    """
    seen = np.array([np.bincount(level, fold) for fold in counts])
    expected = np.array([np.bincount(level, np.bincount(group, fold)[group] * chances) for fold in counts])
    seen_elsewhere, expected_elsewhere = seen.sum(axis=0) - seen, expected.sum(axis=0) - expected
    telling = (expected > 0) & (expected_elsewhere > 0)
    seen, expected = seen[telling], expected[telling]
    seen_elsewhere, expected_elsewhere = seen_elsewhere[telling], expected_elsewhere[telling]
    gains = []
    for prior in PRIORS:
        factor = (seen_elsewhere + prior) / (expected_elsewhere + prior)
        gains.append(seen @ np.log(factor) - expected @ (factor - 1))
    return float(PRIORS[np.argmax(gains)]) if max(gains) > LEAST_GAIN else None
