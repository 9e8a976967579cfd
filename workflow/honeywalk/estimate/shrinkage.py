"""Fits a product of effects by iterative scaling, with each effect shrunk towards those before it.

A factor is (seen + prior) / (expected + prior). The prior is the one that best predicts each fold's counts
from the other folds. So an effect that only some animals show is shrunk, and one that predicts nothing is
left out.
"""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np
from scipy import sparse

from honeywalk.arrays import BoolArray, FloatArray, IntArray
from honeywalk.walk.turns import Effect, Facts, keys_of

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
    _kinds: dict[object, tuple[IntArray, IntArray]] = field(default_factory=dict)

    def levels(self, names: tuple[str, ...]) -> tuple[IntArray, IntArray]:
        """The distinct keys of these facts, and each row's place among them."""
        if names not in self._levels:
            keys, level = np.unique(keys_of(names, self.facts), return_inverse=True)
            self._levels[names] = keys, level
        return self._levels[names]

    def kinds(self, effects: tuple[tuple[str, ...], ...]) -> tuple[IntArray, IntArray]:
        """A row of each kind that these effects tell apart, and each row's kind."""
        if effects not in self._kinds:
            kind = np.zeros(len(self.group), np.int64)
            for keys, level in map(self.levels, effects):
                _, first, kind = np.unique(kind * len(keys) + level, return_index=True, return_inverse=True)
            self._kinds[effects] = first, kind
        return self._kinds[effects]

    def logs(self, effects: Iterable[Effect]) -> FloatArray:
        """The log of the effects' product for each row. Each distinct key is looked up only once."""
        total = np.zeros(len(self.group))
        for effect in effects:
            keys, level = self.levels(effect.facts)
            total += effect.at_keys(keys).take(level)
        return total

    @cached_property
    def by_size(self) -> tuple[IntArray, IntArray]:
        """The rows in order of their group's size and then of their place in it, and those sizes."""
        rows, sizes = np.argsort(self.group, kind="stable"), np.bincount(self.group)
        group = self.group[rows]
        place = np.arange(len(rows)) - (np.cumsum(sizes) - sizes)[group]
        order = np.lexsort((place, sizes[group]))
        return rows[order], sizes[group[order]]


class _Groups:
    """The rows of a design's `used` groups, in an order that makes a sum over each group cheap.

    The groups of one size form a block, with a column for each group.
    """

    def __init__(self, design: Design, used: BoolArray) -> None:
        rows, sizes = design.by_size
        kept = used[design.group[rows]]
        self.rows = rows[kept]
        distinct, counts = np.unique(sizes[kept], return_counts=True)
        ends = np.cumsum(counts)
        self._blocks = list(zip(distinct.tolist(), (ends - counts).tolist(), ends.tolist(), strict=True))

    def _of(self, values: FloatArray) -> Iterator[FloatArray]:
        return (values[begin:end].reshape(size, -1) for size, begin, end in self._blocks)

    def normalise(self, weights: FloatArray) -> FloatArray:
        """In place."""
        for block in self._of(weights):
            block *= 1 / block.sum(axis=0)
        return weights

    def totals(self, counts: FloatArray) -> FloatArray:
        """For each row, the sum over its group."""
        totals = np.array(counts, float)
        for block in self._of(totals):
            block[:] = block.sum(axis=0)
        return totals


@dataclass
class _Factor:
    """`summing` gives the events that chances predict at each level, and `seen` those that were counted."""

    names: tuple[str, ...]
    keys: IntArray
    level: IntArray
    prior: float
    values: FloatArray
    summing: sparse.csc_array
    seen: FloatArray


def fit_effects(
    design: Design,
    wanted: Sequence[Wanted],
    counting: Counting | FloatArray,
    first: FloatArray | None = None,
    base: FloatArray | None = None,
) -> tuple[tuple[Effect, ...], float]:
    """Fit the `wanted` effects, and return them with their effective number of parameters.

    `counting` may be the counts themselves, if they do not depend on the chances. `first` is a guess at the
    first effect. The effects multiply the chances `base`, which by default are equal.
    """
    factors, n_rows = list[_Factor](), len(design.group)
    totals = np.bincount(design.group, None if callable(counting) else counting.sum(axis=0))
    groups = _Groups(design, totals > 0)
    rows = groups.rows
    chances = groups.normalise(np.ones(len(rows)) if base is None else base[rows])

    def count() -> FloatArray:
        if not callable(counting):
            return counting.take(rows, axis=1)
        in_order = np.empty(n_rows)
        in_order[rows] = chances
        return counting(in_order).take(rows, axis=1)

    counts = count()
    seen, fold_trials = counts.sum(axis=0), np.array([groups.totals(fold) for fold in counts])
    trials, each_row = fold_trials.sum(axis=0), np.arange(len(rows) + 1)

    def recount() -> None:
        """Hidden events move between the rows of a group, whose total stays the same."""
        nonlocal counts, seen
        if callable(counting):
            counts = count()
            seen = counts.sum(axis=0)
            for factor in factors:
                factor.seen = np.bincount(factor.level, seen, len(factor.keys)).astype(float)

    def sweep() -> None:
        nonlocal chances
        recount()
        for factor in factors:
            values = (factor.seen + factor.prior) / (factor.summing @ chances / factor.values + factor.prior)
            change = (values / factor.values).take(factor.level, mode="clip")
            chances, factor.values = groups.normalise(np.multiply(change, chances, out=change)), values

    for names, prior in wanted:
        keys, level = design.levels(names)
        level = level[rows]
        if not prior:
            recount()
        if prior := prior or _best_prior(level, counts, fold_trials * chances):
            values = np.ones(len(keys)) if factors or first is None else first * len(first)
            chances = groups.normalise(chances * values[level])
            summing = sparse.csc_array((trials, level, each_row), (len(keys), len(rows)))
            by_level = np.bincount(level, seen, len(keys)).astype(float)
            factors.append(_Factor(names, keys, level, prior, values, summing, by_level))
            for _ in range(3):
                sweep()
    for _ in range(MOST_SWEEPS):
        before = chances
        sweep()
        if seen @ np.log(chances / before) < SETTLED:
            break
    effects, n_parameters = [], 0.0
    for factor in factors:
        expected, variance = factor.summing @ chances, factor.summing @ (chances * (1 - chances))
        n_parameters += (variance / (expected + factor.prior)).sum()
        effects.append(
            Effect(factor.names, factor.keys[expected > 0], np.log(factor.values[expected > 0]), factor.prior)
        )
    return tuple(effects), float(n_parameters)


def _best_prior(level: IntArray, counts: FloatArray, predicted: FloatArray) -> float | None:
    """The prior that best predicts each fold from the others, or None if the effect predicts too little.

    It is judged by the Poisson log-likelihood that each fold gains from factors fitted to the other folds.
    """
    seen = np.array([np.bincount(level, fold) for fold in counts])
    expected = np.array([np.bincount(level, fold) for fold in predicted])
    seen_elsewhere, expected_elsewhere = seen.sum(axis=0) - seen, expected.sum(axis=0) - expected
    telling = (expected > 0) & (expected_elsewhere > 0)
    seen, expected = seen[telling], expected[telling]
    seen_elsewhere, expected_elsewhere = seen_elsewhere[telling], expected_elsewhere[telling]
    gains = []
    for prior in PRIORS:
        factor = (seen_elsewhere + prior) / (expected_elsewhere + prior)
        gains.append(seen @ np.log(factor) - expected @ (factor - 1))
    return float(PRIORS[np.argmax(gains)]) if max(gains) > LEAST_GAIN else None
