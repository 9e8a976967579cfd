"""One walker's search for a target."""

import math

import numpy as np
from numpy.typing import ArrayLike

from honeywalk.arrays import FloatArray, IntArray
from honeywalk.lattice.ports import Lattice
from honeywalk.passage.chain import chains
from honeywalk.passage.checks import chance
from honeywalk.passage.distribution import Care, Distribution
from honeywalk.passage.solution import Solution
from honeywalk.walk.placed import AnyWalker

FAINT = 1e-280


def capture(
    arena: Lattice, walker: AnyWalker, start: ArrayLike, targets: ArrayLike, rho: float, reset: float = 0.0
) -> Distribution:
    """The time to capture: a walker standing on any of `targets` succeeds in the next step with chance rho.

    A fitted walk has that chance once for each visit. Capture is decided first. A walker that has not
    succeeded is then put back on `start` with chance `reset`, in place of its step.
    """
    return OneWalker(arena, walker, start, [arena.junctions(targets, "targets")], chance(rho, "rho"), reset)


def first_passage(
    arena: Lattice, walker: AnyWalker, start: ArrayLike, targets: ArrayLike, reset: float = 0.0
) -> Distribution:
    """The time of first standing on any of `targets`: 0 for a start on one. `reset` is as in `capture`."""
    return OneWalker(arena, walker, start, [arena.junctions(targets, "targets")], None, reset)


class OneWalker(Distribution):
    """The sum over the separate parts of the maze in which the walker may start."""

    def __init__(
        self,
        arena: Lattice,
        walker: AnyWalker,
        start: ArrayLike,
        patches: list[IntArray],
        rho: float | None,
        reset: float,
        certain: ArrayLike = (),
    ) -> None:
        # First passage is a certain capture, one step sooner.
        self.lead = int(rho is None)
        rho = 1.0 if rho is None else chance(rho, "rho")
        parts, self.never = chains(arena, walker, start, patches, rho, chance(reset, "reset"), certain)
        self.parts = [Solution(part) for part in parts]
        self.n_patches = len(patches)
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

    def _mean(self) -> float:
        return sum(part.area(self.lead) for part in self.parts)

    def _ceiling(self, first: IntArray, last: IntArray) -> FloatArray:
        first, last = np.maximum(first + self.lead, 0), np.maximum(last + self.lead, 0)
        return sum((part.ceiling(first, last) for part in self.parts), np.zeros(len(first))) * (last > 0)


def _log_sum(logs: list[FloatArray]) -> FloatArray:
    if len(logs) == 1:
        return logs[0]
    # Unlike logaddexp, a plain sum cannot rise by rounding when all its terms fall.
    total = sum(np.exp(logs))
    faint = total < FAINT
    result = np.log(np.where(faint, 1, total))
    result[faint] = np.logaddexp.reduce([log[faint] for log in logs])
    return result
