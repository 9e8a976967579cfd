"""The times by which a capture has come with a given chance, from its log survival."""

import math
from collections.abc import Callable
from functools import cache

LEVELS = (0.1, 0.5, 0.9)
# A level counts as never reached once doubling the time closes less than this share of the gap to it.
STALLED = 1e-3


def quantile_steps(
    log_survival: Callable[[int], float], earliest_end: float, last: float, levels: tuple[float, ...] = LEVELS
) -> list[float]:
    """The first step by which each chance is reached, or inf if it never is, or not by the step `last`.

    A survival that has stopped falling is given up, but not before the step `earliest_end`.
    """
    survival = cache(lambda step: math.exp(log_survival(step)))

    def first_below(level: float) -> float:
        low, high = -1, 1
        while survival(high) > level:
            stalled = survival(low) - survival(high) < STALLED * (survival(high) - level)
            if high >= last or (high >= earliest_end and stalled):
                return math.inf
            low, high = high, 2 * high
        while high - low > 1:
            middle = (low + high) // 2
            low, high = (middle, high) if survival(middle) > level else (low, middle)
        return high

    return [first_below(1 - level) for level in levels]
