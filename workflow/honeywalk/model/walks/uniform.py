"""The uniform walk: chance, with every real corridor alike. It is the yardstick for any other walk."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from numbers import Real
from typing import TYPE_CHECKING, Any

import numpy as np
from scipy import sparse

from honeywalk.arrays import FloatArray, IntArray
from honeywalk.errors import InputError
from honeywalk.lattice.ports import MIRROR, Lattice
from honeywalk.model.walk_model import SavedEstimator, Summary, WalkModel
from honeywalk.walk.placed import Placed, corridor_rank
from honeywalk.walk.waits import TINY

if TYPE_CHECKING:
    from honeywalk.estimate.evidence import Evidence
    from honeywalk.estimate.fitting import Fitter
    from honeywalk.estimate.selection import ModelSelection
    from honeywalk.estimate.stays import Stays


@dataclass(frozen=True)
class UniformWalker:
    """A walker that takes each real corridor with the same chance, also the one that it came by.

    It is the yardstick of pure chance. It never bounces off a wall, and it suits any maze. Its chance ρ of
    taking food applies once for each visit.

    Parameters
    ----------
    c : float, default 0
        The chance per step of staying on the junction. By default every step is a move.
    step_s : float, default 1
        The length of a step, in seconds.

    Examples
    --------
    >>> line = hw.Arena.from_points([(0, 0), (50, 0), (100, 0)])
    >>> round(hw.first_passage(line, hw.UniformWalker(), start=0, targets=2).mean, 6)
    4.0
    """

    c: float = 0.0
    step_s: float = 1.0

    def __post_init__(self) -> None:
        if not isinstance(self.c, Real) or not 0 <= self.c <= 1:
            raise InputError(f"c is {self.c!r}. Give a probability from 0 to 1.")
        if not isinstance(self.step_s, Real) or not 0 < self.step_s < math.inf:
            raise InputError(f"step_s is {self.step_s!r}. Give seconds above 0.")

    def place(self, arena: Lattice) -> Placed:
        """Put the walker on a maze.

        Parameters
        ----------
        arena : Arena or SquareLattice
            The maze.

        Returns
        -------
        Placed
            A Markov chain with one state for each junction.

        Examples
        --------
        >>> hw.UniformWalker().place(hw.Arena.cells(6, 4)).matrix.shape
        (48, 48)
        """
        n = arena.n_junctions
        junction = np.argsort(corridor_rank(arena).reshape(n, -1).max(axis=1), kind="stable")
        state = np.argsort(junction).astype(np.int32)
        source, port = np.nonzero(arena.neighbours != MIRROR)
        ends = state[arena.neighbours[source, port]], state[source]
        moves = sparse.csr_array(((1 - self.c) / arena.degree[source], ends), shape=(n, n))
        # A junction with no corridor keeps its walker for ever.
        matrix = sparse.csr_array(moves + sparse.diags_array(np.where(arena.degree[junction], self.c, 1.0)))
        matrix.eliminate_zeros()
        starts = sparse.csc_array((np.ones(n), state, np.arange(n + 1)), shape=(n, n))
        return Placed(matrix, junction, starts, once_a_visit=True)


class UniformEstimator(SavedEstimator[UniformWalker]):
    """Only the chance of staying is estimated, and only where the visits have times."""

    terms = "uniform"

    def fit(self, fitter: "Fitter") -> UniformWalker:
        return _walker_for(fitter.stays, fitter.weight)

    def replicate(self, selection: "ModelSelection", weight: FloatArray, widening: float) -> UniformWalker:
        stays = selection.stays
        walker, drawn = self.estimate(selection), _walker_for(stays, weight * stays.scored)
        if not stays.timed:
            return walker
        odds, drawn_odds = walker.c / (1 - walker.c), drawn.c / (1 - drawn.c)
        odds *= (drawn_odds / odds) ** widening
        return replace(walker, c=odds / (1 + odds))

    def summary(self, walker: UniformWalker, timed: bool) -> Summary:
        return Summary(n_parameters=int(timed))

    def visit_chances(
        self, walker: UniformWalker, evidence: "Evidence", ways: IntArray
    ) -> tuple[FloatArray, ...]:
        stays, visit = evidence.stays, evidence.ways(0).visit[ways]
        corridor, wait = 1 / stays.degree[visit], stays.wait[visit]
        longer = np.maximum(walker.c**wait, TINY)
        exactly = np.maximum((1 - walker.c) * walker.c ** np.maximum(wait - 1, 0), TINY)
        return corridor, corridor * np.where(stays.exit[visit] < 0, longer, exactly), corridor * longer


def _walker_for(stays: "Stays", weight: FloatArray) -> UniformWalker:
    """Half an imagined stay and half an imagined move keep every wait possible."""
    if not stays.timed:
        return UniformWalker()
    n_steps, n_moves = weight @ stays.wait, weight @ (stays.exit >= 0)
    return UniformWalker(float((n_steps - n_moves + 0.5) / (n_steps + 1)), stays.step_s)


class UniformWalkModel(WalkModel):
    kind = "uniform"
    name = "the uniform walk"
    meaning = "a model of pure chance, in which an animal takes every corridor alike"

    @classmethod
    def estimators(cls, selection: "ModelSelection") -> list[UniformEstimator]:
        return [UniformEstimator()]

    @staticmethod
    def from_dict(saved: dict[str, Any]) -> UniformWalker:
        return UniformWalker(**saved)

    def methods(self) -> Iterator[str]:
        yield "Movement was modelled as a random walk that takes each corridor with the same probability."
        if not self.tables.clock.in_moves:
            yield (
                f"Its probability of staying for a step of {self.step_s:.3g} s was estimated from the visits."
            )

    def about(self, role: str) -> str:
        step = self.tables.clock.step(float(f"{self.step_s:.3g}"))
        return (
            f"In each step of {step} it stays with chance {self.saved[role]['c']:.3f}, or takes any corridor."
        )


MODEL = UniformWalkModel
