"""Accounts of the second capture that are no named strategy, but could be mistaken for one.

The likeliest of five strategies wins even if none of them is true, and a few trials seldom show its misfit.
So it must also do better than these: a pause, another number of ants, a restart from the nest, and a mixture.
"""

import math
from collections.abc import Callable, Iterator, Sequence
from functools import cache, partial
from itertools import product
from typing import NamedTuple

import numpy as np

from honeywalk.arrays import FloatArray
from honeywalk.forecast.case import Case
from honeywalk.forecast.strategies import Account, Strategies
from honeywalk.model.second_capture import Delay

# How many ants make the second search, for a colony of N.
SIZES: dict[str, Callable[[int], int]] = {
    "one ant": lambda n: 1,
    "two ants": lambda n: 2,
    "all the ants": lambda n: n,
    "half the ants": lambda n: (n + 1) // 2,
    "twice as many ants": lambda n: 2 * n,
}
# Mean pauses, as shares of the median wait. A strategy cannot be told from itself after a shorter pause.
PAUSES = [2 ** (power / 2) for power in range(-5, 2)]
# A pause is fixed (0), or has a gamma distribution of this shape.
SHAPES = (0, 1, 4)


class Pause(NamedTuple):
    mean_s: float
    shape: int


def near_misses(
    strategies: Strategies, account: Account, rivals: Sequence[Account]
) -> Iterator[tuple[str, float]]:
    """The name of each one that differs from this account, and its log-likelihood of all scored waits."""
    cases, own = strategies.scored, strategies.second_logs(account)
    for rival in rivals:
        mixed = np.logaddexp(own, strategies.second_logs(rival)) - math.log(2)
        yield "another strategy in half of the trials", float(mixed.sum())

    pauses = _pauses_for(strategies)
    totals = np.sum(
        [
            strategies.once((case.trial.name, pauses), partial(_logs, strategies, case, pauses))
            for case in cases
        ],
        axis=0,
    )
    ways = [
        *[("{} going straight on after a pause", ())] * len(pauses),
        ("{} going straight on", ("patch_to_patch", "finder_alone")),
        *[("a return to the nest by {}", ("nest_to_patch",))] * len(strategies.roles),
        ("{} starting again from the nest", ()),
    ]
    own_size = SIZES["one ant" if account.strategy == "finder_alone" else "all the ants"]
    for (size, _), scores in zip(product(SIZES, strategies.roles), totals, strict=True):
        as_many = all(SIZES[size](case.trial.n_ants) == own_size(case.trial.n_ants) for case in cases)
        for (name, named_strategies), score in zip(ways, scores, strict=True):
            if not (as_many and account.strategy in named_strategies):
                yield name.format(size), float(score)


def _pauses_for(strategies: Strategies) -> tuple[Pause, ...]:
    """The median wait is rounded to a power of √2, so that similar sets of trials share their pauses."""
    seen = [case for case in strategies.scored if case.trial.has_capture(1)] or strategies.scored
    median_s = np.median([max(strategies.steps[x.trial.name], 1) * x.walk.model.step_s for x in seen])
    usual_s = 2 ** (round(2 * math.log2(median_s)) / 2)
    return tuple(Pause(round(share * usual_s, 6), shape) for share, shape in product(PAUSES, SHAPES))


@cache
def _delay(n_steps: float, shape: int) -> Delay:
    return Delay.gamma(n_steps, shape) if shape else Delay.fixed(max(round(n_steps), 1))


def _logs(strategies: Strategies, case: Case, pauses: Sequence[Pause]) -> FloatArray:
    """A row for each size and role. The columns go straight on after each pause and after none, go by the
    nest in each role, and start from the nest.
    """
    trial, fresh = case.trial, strategies.fresh(case)
    step, censored = strategies.steps[trial.name], not trial.has_capture(1)
    delays = [_delay(mean_s / case.walk.model.step_s, shape) for mean_s, shape in pauses]
    pmfs = np.exp([delay.log_pmf.up_to(step) for delay in delays])
    still_pausing = np.exp([delay.log_survival(step) for delay in delays]) if censored else 0

    @cache
    def row(n_ants: int, role: str) -> list[float]:
        search = fresh.straight_on(trial, role, n_ants)
        by_nest = [fresh.by_the_nest(trial, home_role, role, n_ants) for home_role in strategies.roles]
        chances = np.exp((search.survival if censored else search.won).up_to(step)[::-1])
        # What underflows is rounded up, which can only count against a verdict.
        paused = np.log(np.maximum(pmfs @ chances + still_pausing, np.finfo(float).tiny))
        return [*paused, *(x.log_likelihood(step, censored) for x in (search, *by_nest, by_nest[0].search))]

    return np.array([row(SIZES[size](trial.n_ants), role) for size, role in product(SIZES, strategies.roles)])
