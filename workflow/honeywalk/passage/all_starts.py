"""The early steps of one search from every start at once, by running its chain backwards.

Short trials from changing starts need only these, which cost far less than a solve for each start.
"""

import math
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike
from scipy import sparse

from honeywalk.arrays import BoolArray, FloatArray, IntArray
from honeywalk.lattice.ports import Lattice
from honeywalk.passage.chain import capture_chances, reached_from, with_endings
from honeywalk.passage.distribution import Care
from honeywalk.passage.single import FAINT, OneWalker
from honeywalk.walk.placed import AnyWalker, place

# Beyond this many steps, or this many products of a large chain, a solve for each start is cheaper.
MOST_STEPS, MOST_PRODUCTS = 2048, 10**8


class AllStarts:
    """One walker that searches until it takes one of the `patches`, with ρ = 1 where that is `certain`."""

    def __init__(
        self, arena: Lattice, walker: AnyWalker, patches: list[IntArray], rho: float, certain: ArrayLike = ()
    ) -> None:
        self.arena, self.walker, self.patches, self.rho, self.certain = arena, walker, patches, rho, certain
        placed, chances = place(arena, walker), capture_chances(arena, patches, rho, certain)
        moves, _, captures, _ = with_endings(placed, np.arange(arena.n_junctions), chances, 0.0)
        moves.data *= (1 - captures.sum(axis=0))[moves.indices]
        moves.eliminate_zeros()
        starts = placed.starts.T
        if moves.shape != placed.matrix.shape:
            # A start on the food counts as an arrival, and its success goes to the patch's extra state.
            found = chances[:, placed.junction]
            spared = starts @ sparse.diags_array(1 - found.sum(axis=0))
            starts = sparse.hstack([spared, sparse.csr_array(starts @ found.T)])
        self._moves, self._starts = moves, sparse.csr_array(starts)
        self._food: BoolArray = captures.sum(axis=0) > 0
        # One product gives both the states' chances a step earlier, and those of the starts now.
        self._backwards = sparse.csr_array(sparse.vstack([moves.T, self._starts]))
        self._chances = [np.ones(len(self._food)), *captures]
        self._table = np.empty((len(self._chances), 0, arena.n_junctions))
        self.most_steps = min(MOST_STEPS, MOST_PRODUCTS // max(moves.nnz, 1))

    def until(self, time: int) -> FloatArray:
        """Indexed [kind, step, start]: first S, and then each patch's F one step later. It may be longer."""
        if (n_steps := time + 1 - self._table.shape[1]) > 0:
            later, n_states = np.empty((len(self._chances), n_steps, self.arena.n_junctions)), len(self._food)
            for kind, chances in enumerate(self._chances):
                for step in range(n_steps):
                    both = self._backwards @ chances
                    chances, later[kind, step] = both[:n_states], both[n_states:]
                self._chances[kind] = chances
            self._table = np.concatenate([self._table, later], axis=1)
        return self._table

    @cached_property
    def may_fail(self) -> BoolArray:
        """Whether a walker from each junction can get to where no food is within its reach."""
        trapped = ~reached_from(self._moves, self._food) if self._food.any() else ~self._food
        at_risk = reached_from(self._moves, trapped) if trapped.any() else trapped
        return np.asarray(self._starts @ at_risk > 0)


class FromOneStart(OneWalker):
    """A `OneWalker` that reads early chances from `AllStarts`, and is solved only if asked for more."""

    def __init__(self, shared: AllStarts, start: ArrayLike) -> None:
        self._shared, self._start = shared, shared.arena.junctions(start, "start")
        self.n_patches, self.lead = len(shared.patches), 0
        if not shared.may_fail[self._start].any():
            self.never = 0.0

    def __getattr__(self, name: str) -> object:
        if name not in ("parts", "never", "last", "period"):
            raise AttributeError(name)
        x = self._shared
        super().__init__(x.arena, x.walker, self._start, x.patches, x.rho, 0.0, x.certain)
        return vars(self)[name]

    def _early(self, times: IntArray) -> FloatArray | None:
        """The table of `AllStarts` for this start, or None if it does not go so far."""
        if (latest := int(times.max(initial=0))) > self._shared.most_steps:
            return None
        return np.asarray(self._shared.until(latest)[:, : latest + 1, self._start].mean(axis=2))

    def log_pmf_by_patch(self, times: IntArray, care: Care) -> FloatArray:
        if (table := self._early(times)) is not None:
            pmf = table[1:, np.maximum(times - 1, 0)]
            # Only the solver can tell a chance of zero from one that is too small for a float.
            if care < Care.BELOW_FLOATS or (pmf[:, times > 0] > FAINT).all():
                with np.errstate(divide="ignore"):
                    return np.where(times > 0, np.log(pmf), -math.inf)
        return super().log_pmf_by_patch(times, care)

    def _log_survival(self, times: IntArray, care: Care) -> FloatArray:
        if (table := self._early(times)) is None or table[0, -1] < FAINT:
            return super()._log_survival(times, care)
        # Summed from the hazards, log S keeps its digits near 0, and cannot rise by rounding.
        hazard, kept = table[1:, :-1].sum(axis=0) / table[0, :-1], table[0, 1:] / table[0, :-1]
        drops = np.where(hazard < 0.5, np.log1p(-np.minimum(hazard, 0.5)), np.log(kept))
        return np.asarray(np.append(0, np.cumsum(drops))[np.maximum(times, 0)])
