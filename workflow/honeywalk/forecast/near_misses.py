"""Accounts of the second capture that are no named strategy, but could be mistaken for one.

The likeliest of five strategies wins even if none of them is true, and a few trials seldom show its misfit.
So it must also do better than these: a pause before going straight on, and another number of ants.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cache
from itertools import product

import numpy as np

from honeywalk.arrays import FloatArray
from honeywalk.forecast.case import Case
from honeywalk.forecast.strategies import Strategies
from honeywalk.model.second_capture import Delay, DelayedSearch, Wait

# How many ants make the second search, for a colony of N.
SIZES: dict[str, Callable[[int], int]] = {
    "one ant": lambda n: 1,
    "two ants": lambda n: 2,
    "half the ants": lambda n: max(n // 2, 1),
    "all the ants": lambda n: n,
    "twice as many ants": lambda n: 2 * n,
}
# Pauses that vary are tried with these means, as shares of the median wait, and these gamma shapes.
MEAN_PAUSES, PAUSE_SHAPES = (0.25, 0.4, 0.6, 0.85, 1.2), (1, 4)
# Fixed pauses are tried at these shares of the shortest wait.
FIXED_PAUSES = (0.2, 0.35, 0.5, 0.6, 0.7, 0.8, 0.9)
# A search straight on is still itself after a pause of less than this share of the median wait.
BRIEF = 0.15


@dataclass(frozen=True)
class NearMiss:
    """The ants of `size` go home first, or else go straight on after a pause. A fixed pause has no shape."""

    size: str
    role: str
    home_role: str = ""
    pause_s: float = 0.0
    shape: int = 0

    @property
    def name(self) -> str:
        if self.home_role:
            return f"a return to the nest by {self.size}"
        return f"{self.size} going straight on{' after a pause' if self.pause_s else ''}"

    def wait(self, strategies: Strategies, case: Case) -> Wait:
        fresh, n_ants = strategies.fresh(case), SIZES[self.size](case.trial.n_ants)
        if self.home_role:
            return fresh.by_the_nest(case.trial, self.home_role, self.role, n_ants)
        search = fresh.straight_on(case.trial, self.role, n_ants)
        if not self.pause_s:
            return search
        return DelayedSearch(_pause(self.pause_s / case.walk.model.step_s, self.shape), search)


@cache
def _pause(n_steps: float, shape: int) -> Delay:
    return Delay.gamma(n_steps, shape) if shape else Delay.fixed(round(n_steps))


def near_misses(strategies: Strategies, strategy: str) -> Iterator[tuple[NearMiss, FloatArray]]:
    """Each one that differs from this strategy, with its log-likelihood of each scored wait."""
    cases = strategies.scored
    waits_s = [strategies.steps[x.trial.name] * x.walk.model.step_s for x in cases if x.trial.has_capture(1)]
    pauses = [(0.0, 0)]
    if waits_s:
        pauses += [(share * min(waits_s), 0) for share in FIXED_PAUSES]
        pauses += [
            (share * float(np.median(waits_s)), shape) for share, shape in product(MEAN_PAUSES, PAUSE_SHAPES)
        ]
    brief_s = BRIEF * float(np.median(waits_s or 1))
    numbers = {size: tuple(SIZES[size](case.trial.n_ants) for case in cases) for size in SIZES}
    own = numbers["one ant" if strategy == "finder_alone" else "all the ants"]
    for size, role in product({n: size for size, n in reversed(numbers.items())}.values(), strategies.roles):
        straight = numbers[size] == own and strategy in ("patch_to_patch", "finder_alone")
        misses = [
            NearMiss(size, role, "", *pause) for pause in pauses if not (straight and pause[0] < brief_s)
        ]
        if not (numbers[size] == own and strategy == "nest_to_patch"):
            misses += [NearMiss(size, role, home_role) for home_role in strategies.roles]
        for miss in misses:
            yield (
                miss,
                np.array([strategies.log_likelihood(case, miss.wait(strategies, case)) for case in cases]),
            )
