"""Fitting a product of effects by iterative scaling, each shrunk towards those before it.

A factor is (seen + prior) / (expected + prior). The prior is the one that best predicts each fold's counts
from the others, so an effect that only some animals show is shrunk, and one that predicts nothing is left
out.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field

import numpy as np

from honeywalk.arrays import FloatArray, IntArray
from honeywalk.walk.turns import Effect, Facts, keys_of, normalised

PRIORS = 2.0 ** np.arange(-1, 13)
# In log-likelihood: what an effect must predict to be kept, and what another sweep must gain.
LEAST_GAIN, SETTLED = 0.5, 0.02
MOST_SWEEPS = 30

# The facts behind an effect, and its prior, or None to choose one.
Wanted = tuple[tuple[str, ...], float | None]
# The events in each fold (rows) on each row of a design, given the present chances.
Counting = Callable[[FloatArray], FloatArray]


@dataclass
class Design:
    """Rows of alternatives. Those of one `group` compete."""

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
    """The effects, and their effective number of parameters. `first` is a guess at the first effect.

    They multiply the chances `base`, which by default are even.
    """
    group, factors = design.group, list[_Factor]()
    chances = normalised(np.ones(len(group)) if base is None else base, group)

    def sweep() -> float:
        nonlocal chances
        seen, before = counting(chances).sum(axis=0), chances
        trials = np.bincount(group, seen)[group]
        for own in factors:
            size = len(own.keys)
            without = np.bincount(own.level, trials * chances, size) / own.values
            values = (np.bincount(own.level, seen, size) + own.prior) / (without + own.prior)
            chances = normalised(chances * (values / own.values)[own.level], group)
            own.values = values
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
    for own in factors:
        expected = np.bincount(own.level, trials * chances, len(own.keys))
        variance = np.bincount(own.level, trials * chances * (1 - chances), len(own.keys))
        n_parameters += (variance / (expected + own.prior)).sum()
        effects.append(Effect(own.names, own.keys[expected > 0], np.log(own.values[expected > 0]), own.prior))
    return tuple(effects), float(n_parameters)


def _best_prior(level: IntArray, group: IntArray, counts: FloatArray, chances: FloatArray) -> float | None:
    """By the Poisson log-likelihood that each fold gains from factors fitted to the others."""
    seen = np.array([np.bincount(level, own) for own in counts])
    expected = np.array([np.bincount(level, np.bincount(group, own)[group] * chances) for own in counts])
    seen_elsewhere, expected_elsewhere = seen.sum(axis=0) - seen, expected.sum(axis=0) - expected
    telling = (expected > 0) & (expected_elsewhere > 0)
    seen, expected = seen[telling], expected[telling]
    seen_elsewhere, expected_elsewhere = seen_elsewhere[telling], expected_elsewhere[telling]
    gains = []
    for prior in PRIORS:
        factor = (seen_elsewhere + prior) / (expected_elsewhere + prior)
        gains.append(seen @ np.log(factor) - expected @ (factor - 1))
    return float(PRIORS[np.argmax(gains)]) if max(gains) > LEAST_GAIN else None
