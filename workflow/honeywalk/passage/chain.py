"""A search as an absorbing Markov chain, cut down to the states that matter."""

import math
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike
from scipy import sparse
from scipy.sparse import csgraph
from scipy.sparse.linalg import splu

from honeywalk.arrays import BoolArray, FloatArray, IntArray
from honeywalk.lattice.ports import Lattice
from honeywalk.walk.placed import AnyWalker, Placed, place


@dataclass(frozen=True)
class Chain:
    """A search as an absorbing Markov chain. The "mass" x is the probability of being in each state.

    One step takes x to `moves @ x + start * (resets @ x)`, and patch k takes `captures[k] @ x`. `start` sums
    to 1, and `weight` is the chance that the walker starts in this chain. Where an oscillation dies away only
    slowly, `beat` is its length in steps, and is used as the period.
    """

    moves: sparse.csr_array
    captures: FloatArray
    resets: FloatArray | None
    start: FloatArray
    weight: float
    beat: int = 0

    def step(self, mass: FloatArray) -> FloatArray:
        moved = self.moves @ mass
        if self.resets is not None:
            moved += self.start * (self.resets @ mass)
        return moved

    @cached_property
    def food(self) -> IntArray:
        """The states from which a capture is possible."""
        return np.flatnonzero(self.captures.any(axis=0))

    @cached_property
    def period(self) -> int:
        """The number of steps after which the pattern of occupied states repeats; 0 if all paths end."""
        if self.beat:
            return self.beat
        if self.moves.diagonal().all() or (self.resets is not None and self.resets.any()):
            return 1
        _, group = csgraph.connected_components(self.moves, connection="strong")
        a, b = self.moves.nonzero()
        # A group of states is not periodic if the walker can stay on one of them.
        resting = np.bincount(group, self.moves.diagonal()) > 0
        inside = (group[a] == group[b]) & ~resting[group[a]]
        if not inside.any():
            return int(resting.any())
        a, b = a[inside], b[inside]
        loops = sparse.csr_array((np.ones(len(a)), (a, b)), shape=self.moves.shape)
        roots = np.unique(group, return_index=True)[1]
        depth = np.nan_to_num(csgraph.dijkstra(loops, indices=roots, min_only=True), posinf=0).astype(
            np.int64
        )
        periods = np.zeros(len(roots), dtype=np.int64)
        np.gcd.at(periods, group[a], depth[a] + 1 - depth[b])
        return math.lcm(*periods[periods > 0].tolist())


def chains(
    arena: Lattice,
    walker: AnyWalker,
    start: ArrayLike,
    patches: list[IntArray],
    rho: float,
    reset: float,
    certain: ArrayLike = (),
) -> tuple[list[Chain], float]:
    """A chain for each separate part of the maze that has a start and food, and the chance of no capture.

    On those of the patches' junctions that are in `certain`, rho is 1.
    """
    placed = place(arena, walker)
    chances = np.zeros((len(patches), arena.n_junctions))
    for row, patch in zip(chances, patches, strict=True):
        row[patch] = np.where(np.isin(patch, certain), 1, rho)
    moves, mass, captures = _with_food(placed, placed.start_on(arena.junctions(start, "start")), chances)
    spared = 1 - captures.sum(axis=0)
    moves.data *= (1 - reset) * spared[moves.indices]
    moves.eliminate_zeros()
    whole, food = (
        Chain(moves, captures, reset * spared if reset else None, mass, 1.0),
        captures.sum(axis=0) > 0,
    )
    if reset == 0 and csgraph.connected_components(moves, connection="strong")[0] == 1:
        return ([whole], 0.0) if food.any() else ([], 1.0)
    reached = _reached(moves.T, mass > 0)
    if not (reached & food).any():
        return [], 1.0
    if reset:
        # A reset joins all parts into one, and frees the walker from any trap.
        return [_part(whole, np.flatnonzero(reached))], 0.0
    live = reached & _reached(moves, food)
    trapped = (reached & ~live).astype(float) @ moves
    whole, never = _part(whole, np.flatnonzero(live)), float(mass[~live].sum())
    if trapped[live].any():
        whole, lost = _given_capture(whole, trapped[live])
        never += lost
    n_parts, part = csgraph.connected_components(whole.moves, directed=False)
    parts = [_part(whole, np.flatnonzero(part == label)) for label in range(n_parts)]
    return [chain if never or n_parts > 1 else replace(chain, weight=1.0) for chain in parts], min(never, 1.0)


def _with_food(
    placed: Placed, mass: FloatArray, chances: FloatArray
) -> tuple[sparse.csr_array, FloatArray, FloatArray]:
    """The moves, the start, and each patch's chance of capture in each state."""
    captures = chances[:, placed.junction]
    if not placed.once_a_visit:
        return placed.matrix.copy(), mass, captures
    # Each patch gets one extra state. The share of an arrival that will succeed moves there, and is captured
    # in the next step.
    moves, n_patches, caught = placed.matrix.copy(), len(chances), captures.sum(axis=0)
    to = np.repeat(np.arange(len(mass)), np.diff(moves.indptr))
    entries = np.flatnonzero(caught[to])
    entries = entries[placed.junction[to[entries]] != placed.junction[moves.indices[entries]]]
    shares = captures[:, to[entries]] * moves.data[entries]
    taken = np.array([np.bincount(moves.indices[entries], share, len(mass)) for share in shares])
    moves.data[entries] *= 1 - caught[to[entries]]
    moves = sparse.vstack([moves, sparse.csr_array(taken)], format="csr")
    moves.resize((len(mass) + n_patches,) * 2)
    start = np.append(mass * (1 - caught), captures @ mass)
    return moves, start, np.hstack([np.zeros_like(captures), np.eye(n_patches)])


def _part(chain: Chain, states: IntArray) -> Chain:
    moves = chain.moves if len(states) == len(chain.start) else chain.moves[states][:, states]
    resets, share = None if chain.resets is None else chain.resets[states], chain.start[states].sum()
    weight = chain.weight * float(share / chain.start.sum())
    return Chain(moves, chain.captures[:, states], resets, chain.start[states] / share, weight)


def _given_capture(chain: Chain, trapped: FloatArray) -> tuple[Chain, float]:
    """The chain of those walkers that do succeed (Doob's h-transform), and the weight of the others.

    `trapped` is each state's chance of stepping to where no food can be reached any more.
    """
    moves, taken = chain.moves, chain.captures.sum(axis=0)
    onward = moves - sparse.diags_array(moves.diagonal())
    leaving = sparse.diags_array(taken + trapped + onward.sum(axis=0))
    factors = splu(sparse.csc_array((leaving - onward).T), "NATURAL", diag_pivot_thresh=0)
    succeeds, fails = np.maximum(factors.solve(taken), np.finfo(float).tiny), factors.solve(trapped)
    moves = sparse.diags_array(succeeds) @ moves
    totals, start = moves.sum(axis=0) + taken, chain.start * succeeds
    moves = sparse.csr_array(moves @ sparse.diags_array(1 / totals))
    given = Chain(moves, chain.captures / totals, None, start / start.sum(), chain.weight * start.sum())
    return given, chain.weight * float(chain.start @ fails)


def _reached(graph: sparse.sparray, start: BoolArray) -> BoolArray:
    """Which states can be reached from `start`. An entry of `graph` leads from its row to its column."""
    return np.isfinite(csgraph.dijkstra(graph, indices=np.flatnonzero(start), min_only=True))
