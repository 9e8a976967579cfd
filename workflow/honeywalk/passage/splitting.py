"""Rival targets: which is found first, and when (the paper's splitting probabilities)."""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property, reduce
from itertools import combinations
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from honeywalk.arrays import FloatArray, IntArray
from honeywalk.errors import InputError
from honeywalk.lattice.ports import Lattice
from honeywalk.passage import curves
from honeywalk.passage.checks import groups_of, too_long, whole_number
from honeywalk.passage.colony import Colony, log_chance_of_any
from honeywalk.passage.distribution import Care, Distribution
from honeywalk.passage.single import OneWalker
from honeywalk.walk.placed import AnyWalker

# Sharing a tie looks at every subset of the patches.
MAX_SHARING_PATCHES = 10


@dataclass(frozen=True)
class Race:
    """One walker among rival patches, as `race` gives it. The search ends on the first patch found.

    Examples
    --------
    >>> arena, scout = hw.Arena.cells(6, 4), hw.Walker(r=0.1, l=0.1, b=0.04, c=0.76)
    >>> one = hw.race(arena, scout, start=0, patches=[20, 40])
    >>> one.any.median
    145
    """

    walker: OneWalker
    delay: int = 0

    @cached_property
    def any(self) -> Distribution:
        """The distribution of the time at which any patch is found, in steps."""
        return self.walker.delayed(self.delay) if self.delay else self.walker

    def pmf(self, times: ArrayLike) -> FloatArray:
        """Give the chance that the search ends on each patch at exactly each time.

        Parameters
        ----------
        times : int or array of int
            The times, in whole steps.

        Returns
        -------
        ndarray of float
            The chances, with a row for each patch and a column for each time.

        Examples
        --------
        >>> arena, scout = hw.Arena.cells(6, 4), hw.Walker(r=0.1, l=0.1, b=0.04, c=0.76)
        >>> one = hw.race(arena, scout, start=0, patches=[20, 40])
        >>> one.pmf(100).round(5).tolist()
        [0.00173, 0.00246]
        """
        return np.exp(self._by_patch(self.any._whole_times(times), Care.SMALL))

    def log_pmf(self, times: ArrayLike) -> FloatArray:
        """Give the natural logarithm of `pmf`, even where the chance is too small for a float.

        Parameters
        ----------
        times : int or array of int
            The times, in whole steps.

        Returns
        -------
        ndarray of float
            The logarithms, with a row for each patch and a column for each time.

        Examples
        --------
        >>> arena, scout = hw.Arena.cells(6, 4), hw.Walker(r=0.1, l=0.1, b=0.04, c=0.76)
        >>> one = hw.race(arena, scout, start=0, patches=[20, 40])
        >>> one.log_pmf(100).round(2).tolist()
        [-6.36, -6.01]
        """
        return self._by_patch(self.any._whole_times(times, for_logs=True), Care.BELOW_FLOATS)

    def delayed(self, steps: int) -> "Race":
        """Give the same walker, leaving later.

        Parameters
        ----------
        steps : int
            The delay, in whole steps.

        Returns
        -------
        Race
            The later race.

        Examples
        --------
        >>> arena, scout = hw.Arena.cells(6, 4), hw.Walker(r=0.1, l=0.1, b=0.04, c=0.76)
        >>> one = hw.race(arena, scout, start=0, patches=[20, 40])
        >>> one.delayed(60).any.median - one.any.median
        60
        """
        return Race(self.walker, self.delay + whole_number(steps, "the delay"))

    def _by_patch(self, times: IntArray, care: Care) -> FloatArray:
        logs = self.walker.log_pmf_by_patch(times.ravel() - self.delay, care)
        return logs.reshape(len(logs), *times.shape)


def race(
    arena: Lattice,
    walker: AnyWalker,
    start: ArrayLike,
    patches: Iterable[ArrayLike],
    rho: float | None = None,
    reset: float = 0.0,
    return_home: float = 0.0,
) -> Race:
    """Solve for which of several rival patches one walker finds first, and when.

    Parameters
    ----------
    arena : Arena or SquareLattice
        The maze.
    walker : Walker, FittedWalk or any other walker
        How the animal moves.
    start : int or list of int
        The junction on which the walker starts. With several, each is equally likely.
    patches : list of (int or list of int)
        The junctions of each patch. No junction may belong to two patches.
    rho : float, optional
        The chance of taking the food, as in `capture`. Without it, arriving is enough.
    reset : float, default 0
        The chance per step of being put back on `start`, as in `capture`.
    return_home : float, default 0
        The chance that a move onto `start` ends the outing, as in `capture`.

    Returns
    -------
    Race
        The chance of ending on each patch at each step. Give it to `splitting` or `stream` for a colony.

    Examples
    --------
    >>> arena, scout = hw.Arena.cells(6, 4), hw.Walker(r=0.1, l=0.1, b=0.04, c=0.76)
    >>> one = hw.race(arena, scout, start=0, patches=[20, 40])
    >>> hw.splitting([(one, 1)]).wins.round(3).tolist()
    [0.431, 0.569]
    """
    if not isinstance(patches, Iterable):
        raise InputError(f"patches is {patches!r}. Give a list, with one or more junctions for each patch.")
    rivals = [arena.junctions(patch, "patch") for patch in patches]
    if not rivals:
        raise InputError("patches: none given. Give at least one patch.")
    shared = np.flatnonzero(np.bincount(np.concatenate(rivals)) > 1)
    if shared.size:
        raise InputError(f"junction {shared[0]} belongs to two rival patches. Give it to one of them only.")
    return Race(OneWalker(arena, walker, start, rivals, rho, reset, return_home=return_home))


class Splitting(ABC):
    """Which patch a colony finds first, as `splitting` gives it. `wins`, `tie` and `never` sum to 1.

    Attributes
    ----------
    any : Distribution
        The time at which any patch is first found, in steps.
    never : float
        The chance that no patch is ever found.

    Examples
    --------
    >>> arena, scout = hw.Arena.cells(6, 4), hw.Walker(r=0.1, l=0.1, b=0.04, c=0.76)
    >>> one = hw.race(arena, scout, start=0, patches=[20, 40])
    >>> colony = hw.splitting([(one, 5)])
    >>> colony.wins.round(3).tolist(), round(colony.tie, 3), colony.any.median
    ([0.309, 0.687], 0.004, 55)
    """

    def __init__(self, first_find: Distribution, n_patches: int, share_ties: bool) -> None:
        if share_ties and n_patches > MAX_SHARING_PATCHES:
            raise InputError(
                f"ties can be shared among {MAX_SHARING_PATCHES} patches at most, not {n_patches}."
            )
        self.any, self.never = first_find, first_find.never
        self.n_patches, self.share_ties = n_patches, share_ties

    @abstractmethod
    def _log_wins(self, times: IntArray, care: Care) -> FloatArray: ...

    @abstractmethod
    def _ties(self, times: IntArray, wins: FloatArray) -> FloatArray:
        """The chance of a tie at each time, when ties are not shared."""

    @property
    def wins(self) -> FloatArray:
        """The chance that each patch is the first to be found."""
        return self._totals[:-1].copy()

    @property
    def tie(self) -> float:
        """The chance that two or more patches are first found in the same step; 0 if ties are shared."""
        return float(self._totals[-1])

    def pmf(self, times: ArrayLike) -> FloatArray:
        """Give the chance that each patch is the first to be found, at exactly each time.

        Parameters
        ----------
        times : int or array of int
            The times, in whole steps.

        Returns
        -------
        ndarray of float
            The chances, with a row for each patch and a column for each time.

        Examples
        --------
        >>> arena, scout = hw.Arena.cells(6, 4), hw.Walker(r=0.1, l=0.1, b=0.04, c=0.76)
        >>> one = hw.race(arena, scout, start=0, patches=[20, 40])
        >>> hw.splitting([(one, 5)]).pmf(50).round(5).tolist()
        [0.00443, 0.00965]
        """
        steps = self.any._whole_times(times)
        return np.exp(self._log_wins(steps.ravel(), Care.SMALL)).reshape(self.n_patches, *steps.shape)

    def log_pmf(self, times: ArrayLike) -> FloatArray:
        """Give the natural logarithm of `pmf`, even where the chance is too small for a float.

        Parameters
        ----------
        times : int or array of int
            The times, in whole steps.

        Returns
        -------
        ndarray of float
            The logarithms, with a row for each patch and a column for each time.

        Examples
        --------
        >>> arena, scout = hw.Arena.cells(6, 4), hw.Walker(r=0.1, l=0.1, b=0.04, c=0.76)
        >>> one = hw.race(arena, scout, start=0, patches=[20, 40])
        >>> hw.splitting([(one, 5)]).log_pmf(50).round(2).tolist()
        [-5.42, -4.64]
        """
        steps = self.any._whole_times(times, for_logs=True)
        return self._log_wins(steps.ravel(), Care.BELOW_FLOATS).reshape(self.n_patches, *steps.shape)

    def tie_pmf(self, times: ArrayLike) -> FloatArray:
        """Give the chance that two or more patches are first found together, at exactly each time.

        Parameters
        ----------
        times : int or array of int
            The times, in whole steps.

        Returns
        -------
        ndarray of float
            The chances, in the shape of `times`. They are 0 if ties are shared.

        Examples
        --------
        >>> arena, scout = hw.Arena.cells(6, 4), hw.Walker(r=0.1, l=0.1, b=0.04, c=0.76)
        >>> one = hw.race(arena, scout, start=0, patches=[20, 40])
        >>> hw.splitting([(one, 5)]).tie_pmf([1, 50]).round(6).tolist()
        [0.0, 6.1e-05]
        """
        steps = self.any._whole_times(times)
        return self._outcomes(steps.ravel())[-1].reshape(steps.shape)

    @cached_property
    def _totals(self) -> FloatArray:
        ended = self.any._survival(curves.DOUBLINGS[:-2]) <= self.never + curves.TOLERANCE / 10
        if not ended.any():
            raise too_long()
        end = int(curves.DOUBLINGS[np.argmax(ended)]) + 1
        totals = curves.total(self._outcomes, end, self.any.period, curves.TOLERANCE, self.any.survival)
        return np.clip(totals, 0, 1)

    def _outcomes(self, times: IntArray) -> FloatArray:
        """A row for each patch's wins, then one for ties."""
        wins = np.exp(self._log_wins(times, Care.SMALL))
        return np.vstack([wins, np.zeros(len(times)) if self.share_ties else self._ties(times, wins)])


class FixedSplitting(Splitting):
    """A fixed number of walkers among rival patches."""

    def __init__(self, groups: list[tuple[Race, int]], share_ties: bool) -> None:
        colony = Colony([(member.any, count) for member, count in groups])
        super().__init__(colony, groups[0][0].walker.n_patches, share_ties)
        self.groups = groups

    def _ties(self, times: IntArray, wins: FloatArray) -> FloatArray:
        if self.any.n_walkers == 1:
            return np.zeros(len(times))
        rest = np.maximum(self.any.pmf(times) - wins.sum(axis=0), 0)
        possible = np.any([member.pmf(times) > 0 for member, _ in self.groups], axis=0)
        return np.where(possible.sum(axis=0) > 1, rest, 0)

    def _log_wins(self, times: IntArray, care: Care) -> FloatArray:
        walkers = [
            WalkerLogs(member.any._log_survival(times, care), member._by_patch(times, care), count)
            for member, count in self.groups
        ]
        return log_wins_of_walkers(walkers, self.share_ties)


class WalkerLogs(NamedTuple):
    """`n` independent walkers, each with this log S and this log F for each patch (rows), at some times."""

    log_survival: FloatArray
    log_pmf: FloatArray
    n: int


def log_wins_of_walkers(walkers: Sequence[WalkerLogs], share_ties: bool) -> FloatArray:
    """The log of the chance that each patch (rows) is the first that any walker finds, at each time."""

    def log_found(patch: int, allowed: tuple[int, ...]) -> FloatArray:
        return log_chance_of_any(
            (np.logaddexp.reduce([survival, *pmf[[patch, *allowed]]]), pmf[patch], n)
            for survival, pmf, n in walkers
        )

    return _log_wins(log_found, len(walkers[0].log_pmf), share_ties)


def log_wins_of_poisson(captures: FloatArray, share_ties: bool) -> FloatArray:
    """The same for captures that come as Poisson processes, given that none came earlier.

    `captures` is the expected number on each patch (rows) at each time.
    """

    def log_found(patch: int, allowed: tuple[int, ...]) -> FloatArray:
        barred = np.delete(captures, [patch, *allowed], axis=0).sum(axis=0)
        with np.errstate(divide="ignore"):
            return np.log(-np.expm1(-captures[patch])) - barred

    return _log_wins(log_found, len(captures), share_ties)


def _log_wins(
    log_found: Callable[[int, tuple[int, ...]], FloatArray], n_patches: int, share_ties: bool
) -> FloatArray:
    """`log_found(patch, allowed)` is the log of the chance that a patch is found, and no other but those.

    To share a tie equally, put the patches in a random order and give it to the last one that is reached.
    """
    wins = []
    for patch in range(n_patches):
        others = [other for other in range(n_patches) if other != patch]
        logs = []
        for size in range(n_patches if share_ties else 1):
            orders = n_patches * math.comb(len(others), size) if share_ties else 1
            logs += [log_found(patch, earlier) - math.log(orders) for earlier in combinations(others, size)]
        wins.append(reduce(np.logaddexp, logs))
    return np.array(wins)


def splitting(groups: Iterable[tuple[Race, int]], share_ties: bool = False) -> Splitting:
    """Solve for which patch a colony finds first: the paper's splitting probabilities.

    Patch k wins at a step with chance ∏ (Sᵢ + Fᵢₖ)^Nᵢ − ∏ Sᵢ^Nᵢ, where i runs over the groups.

    Parameters
    ----------
    groups : list of (Race, int)
        For each kind of walker, one walker's race and the number of such walkers. All must have the same
        patches.
    share_ties : bool, default False
        Whether a tie is shared equally among the patches that were reached, and so counts towards their wins.
        This allows at most 10 patches.

    Returns
    -------
    Splitting
        The chance that each patch wins, in all and at each step.

    Examples
    --------
    >>> arena, scout = hw.Arena.cells(6, 4), hw.Walker(r=0.1, l=0.1, b=0.04, c=0.76)
    >>> one = hw.race(arena, scout, start=0, patches=[20, 40])
    >>> hw.splitting([(one, 5)], share_ties=True).wins.round(3).tolist()
    [0.311, 0.689]
    """
    counted = groups_of(Race, groups, "hw.race")
    sizes = sorted({member.walker.n_patches for member, _ in counted})
    if len(sizes) > 1:
        raise InputError(f"the groups have {sizes[0]} and {sizes[-1]} patches. Give all the same patches.")
    return FixedSplitting(counted, share_ties)
