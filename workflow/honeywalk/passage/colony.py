"""The first success among independent walkers: the first first-passage time."""

import math
from collections.abc import Iterable

import numpy as np

from honeywalk.arrays import FloatArray, IntArray
from honeywalk.passage.checks import groups_of
from honeywalk.passage.distribution import Care, Distribution

# A crowd multiplies each walker's error, and moves the mode to where one walker's chances are tiny.
CROWD = 100
LOG_TINY = -600.0


def first_of(groups: Iterable[tuple[Distribution, int]]) -> Distribution:
    """Solve for the time of the first success among several independent walkers.

    This is the paper's first first-passage time. The colony's survival is the product of its members'
    survivals, S = ∏ Sᵢ^Nᵢ.

    Parameters
    ----------
    groups : list of (Distribution, int)
        For each kind of walker, the distribution of one walker's time and the number of such walkers. All
        must have the same length of step.

    Returns
    -------
    Distribution
        The exact distribution of the earliest time, in steps.

    Examples
    --------
    Two scouts leave at once, and three more after 60 steps:

    >>> arena, scout = hw.Arena.cells(6, 4), hw.Walker(r=0.1, l=0.1, b=0.04, c=0.76)
    >>> one = hw.first_passage(arena, scout, start=0, targets=20)
    >>> colony = hw.first_of([(one, 2), (one.delayed(60), 3)])
    >>> one.median, colony.median
    (329, 143)
    """
    return Colony(groups_of(Distribution, groups, "hw.capture"))  # type: ignore[type-abstract]


class Colony(Distribution):
    def __init__(self, groups: list[tuple[Distribution, int]]) -> None:
        self.groups = groups
        self.never = math.prod(member.never**count for member, count in groups)
        if all(member.never > 0 for member, _ in groups):
            # However unlikely, never finding the target makes the mean infinite.
            self.never = max(self.never, math.ulp(0))
            self.last = max((member.last for member, _ in groups if member.never < 1), default=math.inf)
        else:
            self.last = min(member.last for member, _ in groups if member.never == 0)
        self.period = math.lcm(*(member.period for member, _ in groups))
        self.n_walkers = sum(member.n_walkers * count for member, count in groups)
        self.least_care = Care.SMALL if self.n_walkers > CROWD else Care.SUMMARY

    def _log_survival(self, times: IntArray, care: Care) -> FloatArray:
        care = max(care, self.least_care)
        log_survival = np.zeros(len(times))
        for member, count in self.groups:
            log_survival += count * member._log_survival(times, care)
        return log_survival

    def _log_pmf(self, times: IntArray, care: Care) -> FloatArray:
        care = max(care, self.least_care)
        return log_chance_of_any(
            (member._log_survival(times - 1, care), member._log_pmf(times, care), count)
            for member, count in self.groups
        )

    def _ceiling(self, first: IntArray, last: IntArray) -> FloatArray:
        """An upper bound on F: one walker must succeed while all the others are still searching."""
        searching, ceiling = np.ones(len(first)), np.zeros(len(first))
        for member, count in self.groups:
            one = np.exp(member._log_survival(first - 1, self.least_care))
            others = searching * one ** (count - 1)
            ceiling = ceiling * one**count + count * member._ceiling(first, last) * others
            searching = others * one
        return np.minimum(ceiling, searching)


def log_chance_of_any(groups: Iterable[tuple[FloatArray, FloatArray, int]]) -> FloatArray:
    """log(∏ Aᴺ − ∏ (A − F)ᴺ) from each group's (log A, log F, N), without subtracting near-equal numbers."""
    log_all, log_none, faint = np.zeros(1), np.zeros(1), []
    with np.errstate(divide="ignore", invalid="ignore"):
        for log_able, log_pmf, count in groups:
            log_hazard = np.fmin(log_pmf - log_able, 0)
            log_all = log_all + count * log_able
            log_none = log_none + count * np.log1p(-np.exp(log_hazard))
            at = np.flatnonzero((log_hazard < LOG_TINY) & (log_hazard > -np.inf))
            faint.append((at, math.log(count) + log_hazard[at]))
        log_any = np.log(-np.expm1(log_none))
    # Hazards too small for a float simply add.
    if any(at.size for at, _ in faint):
        added = np.full(len(log_any), -np.inf)
        for at, log_hazards in faint:
            added[at] = np.logaddexp(added[at], log_hazards)
        log_any = np.where(log_any < LOG_TINY, added, log_any)
    return log_all + log_any
