"""One walker's search for a target."""

import math
from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike

from honeywalk.arrays import FloatArray, IntArray
from honeywalk.lattice.ports import Lattice
from honeywalk.passage.chain import Chain, chains, separate_parts, with_endings
from honeywalk.passage.checks import chance, whole_number
from honeywalk.passage.distribution import Care, Distribution
from honeywalk.passage.solution import Solution
from honeywalk.walk.placed import AnyWalker, place

FAINT = 1e-280


def capture(
    arena: Lattice,
    walker: AnyWalker,
    start: ArrayLike,
    targets: ArrayLike,
    rho: float,
    reset: float = 0.0,
    return_home: float = 0.0,
) -> Distribution:
    """Solve for the time at which one walker takes the food.

    A walker that stands on a target takes the food in the next step with chance `rho`. The paper's walker has
    that chance at every step on the food. A fitted or uniform walk has it once for each visit.

    Parameters
    ----------
    arena : Arena or SquareLattice
        The maze.
    walker : Walker, FittedWalk or any other walker
        How the animal moves.
    start : int or list of int
        The junction on which the walker starts. With several, each is equally likely.
    targets : int or list of int
        The junctions that have food.
    rho : float
        The chance ρ of taking the food, from 0 to 1.
    reset : float, default 0
        The chance per step of being put back on `start`, in place of the step. Capture is decided first.
    return_home : float, default 0
        The chance that a move onto `start` from a junction outside it ends the outing. The result's `never`
        is then the chance of going home with nothing. A stay, a bounce and a reset are not such moves. If the
        start has food, a walker that comes home has one chance at it first.

    Returns
    -------
    Distribution
        The exact distribution of the time of capture, in steps.

    Examples
    --------
    >>> arena, scout = hw.Arena.cells(6, 4), hw.Walker(r=0.1, l=0.1, b=0.04, c=0.76)
    >>> one = hw.capture(arena, scout, start=0, targets=[20, 21], rho=0.82)
    >>> one.median, round(one.mean, 1)
    (306, 412.7)
    """
    patches = [arena.junctions(targets, "targets")]
    return OneWalker(arena, walker, start, patches, chance(rho, "rho"), reset, return_home=return_home)


def first_passage(
    arena: Lattice,
    walker: AnyWalker,
    start: ArrayLike,
    targets: ArrayLike,
    reset: float = 0.0,
    return_home: float = 0.0,
) -> Distribution:
    """Solve for the time at which one walker first stands on a target.

    Parameters
    ----------
    arena : Arena or SquareLattice
        The maze.
    walker : Walker, FittedWalk or any other walker
        How the animal moves.
    start : int or list of int
        The junction on which the walker starts. With several, each is equally likely.
    targets : int or list of int
        The junctions to reach. Any one of them will do, and a start on one takes no time.
    reset : float, default 0
        The chance per step of being put back on `start`, as in `capture`.
    return_home : float, default 0
        The chance that a move onto `start` ends the outing, as in `capture`.

    Returns
    -------
    Distribution
        The exact distribution of the first-passage time, in steps.

    Examples
    --------
    >>> arena, scout = hw.Arena.cells(6, 4), hw.Walker(r=0.1, l=0.1, b=0.04, c=0.76)
    >>> one = hw.first_passage(arena, scout, start=0, targets=20)
    >>> one.median, round(one.mean, 1)
    (329, 441.3)
    """
    patches = [arena.junctions(targets, "targets")]
    return OneWalker(arena, walker, start, patches, None, reset, return_home=return_home)


def still_out(
    arena: Lattice,
    walker: AnyWalker,
    start: ArrayLike,
    return_home: float,
    stop: float,
    n_steps: int,
    food: Sequence[int] = (),
    rho: float = 1.0,
) -> FloatArray:
    """The chance that an outing is still going on after steps 0 … n_steps − 1. Taking `food` ends it."""
    placed, nest = place(arena, walker), arena.junctions(start, "start")
    chances, times = np.zeros((1, arena.n_junctions)), np.arange(whole_number(n_steps, "n_steps"))
    chances[0, list(food)] = rho
    moves, mass, captures, home = with_endings(placed, nest, chances, chance(return_home, "return_home"))
    moves.data *= 1 - captures[0, moves.indices]
    # Going home counts as a capture. Stopping does not depend on the walk, so it is a factor.
    ends = np.minimum(captures + (1 - captures) * home, 1)
    ending = SolvedChains(*separate_parts(Chain(moves, ends, None, mass, 1.0)))
    return ending.survival(times) * (1 - chance(stop, "stop")) ** times


class SolvedChains(Distribution):
    """The sum over the separate parts of the maze in which a walker may start.

    The search ends `lead` steps before its chain does. A `staged` chain holds several copies of the walker.
    """

    def __init__(
        self, parts: list[Chain], never: float, n_patches: int = 1, lead: int = 0, staged: bool = False
    ) -> None:
        self.parts = [Solution(part, staged) for part in parts]
        self.never, self.n_patches, self.lead = never, n_patches, lead
        self.last = max((part.last for part in self.parts), default=math.inf) - self.lead
        self.period = math.lcm(*(part.period for part in self.parts))

    def log_pmf_by_patch(self, times: IntArray, care: Care) -> FloatArray:
        if not self.parts:
            return np.full((self.n_patches, len(times)), -np.inf)
        steps = np.maximum(times + self.lead, 0)
        return _log_sum([part.log_pmf(steps, care) for part in self.parts])

    def _log_pmf(self, times: IntArray, care: Care) -> FloatArray:
        return _log_sum(list(self.log_pmf_by_patch(times, care)))

    def _log_survival(self, times: IntArray, care: Care) -> FloatArray:
        steps = np.maximum(times + self.lead, 0)
        logs = [part.log_survival(steps, care) for part in self.parts]
        if self.never > 0:
            logs.append(np.full(len(times), math.log(self.never)))
        return np.where(steps > 0, np.minimum(_log_sum(logs), 0), 0)

    def _ended(self, times: IntArray) -> FloatArray:
        steps = np.maximum(times + self.lead, 0)
        return sum((part.ended(steps) for part in self.parts), np.zeros(len(times)))

    def _mean(self) -> float:
        return sum(part.area(self.lead) for part in self.parts)

    def _ceiling(self, first: IntArray, last: IntArray) -> FloatArray:
        first, last = np.maximum(first + self.lead, 0), np.maximum(last + self.lead, 0)
        return sum((part.ceiling(first, last) for part in self.parts), np.zeros(len(first))) * (last > 0)


class OneWalker(SolvedChains):
    """One walker among patches. `stop` is the chance in each step that its outing ends wherever it is."""

    def __init__(
        self,
        arena: Lattice,
        walker: AnyWalker,
        start: ArrayLike,
        patches: list[IntArray],
        rho: float | None,
        reset: float,
        certain: ArrayLike = (),
        return_home: float = 0.0,
        stop: float = 0.0,
    ) -> None:
        # First passage is a certain capture, one step sooner.
        lead = int(rho is None)
        rho, reset = 1.0 if rho is None else chance(rho, "rho"), chance(reset, "reset")
        return_home, stop = chance(return_home, "return_home"), chance(stop, "stop")
        parts, never = chains(arena, walker, start, patches, rho, reset, certain, return_home, stop)
        super().__init__(parts, never, len(patches), lead)


def _log_sum(logs: list[FloatArray]) -> FloatArray:
    if len(logs) == 1:
        return logs[0]
    # Unlike logaddexp, a plain sum cannot rise by rounding when all its terms fall.
    total = sum(np.exp(logs))
    faint = total < FAINT
    result = np.log(np.where(faint, 1, total))
    result[faint] = np.logaddexp.reduce([log[faint] for log in logs])
    return result
