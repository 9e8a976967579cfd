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

# A search that can succeed keeps `never` under 1, however small its chance is.
ALMOST_SURE = math.nextafter(1, 0)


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
    return_home: float = 0.0,
    stop: float = 0.0,
) -> tuple[list[Chain], float]:
    """A chain for each separate part of the maze that has a start and food, and the chance of no capture.

    On those of the patches' junctions that are in `certain`, rho is 1. Within a step, capture is decided
    first, then `stop`, then `reset`, and then the move, which may end the outing by `return_home`.
    """
    placed, nest = place(arena, walker), arena.junctions(start, "start")
    chances = capture_chances(arena, patches, rho, certain)
    moves, mass, captures, home = with_endings(placed, nest, chances, return_home)
    spared = 1 - captures.sum(axis=0)
    moving = (1 - stop) * (1 - reset) * spared
    moves.data *= moving[moves.indices]
    resets = (1 - stop) * reset * spared if reset and stop < 1 else None
    return separate_parts(Chain(moves, captures, resets, mass, 1.0), stop * spared + moving * home)


def capture_chances(arena: Lattice, patches: list[IntArray], rho: float, certain: ArrayLike) -> FloatArray:
    """Each patch's (rows) chance of capture on each junction (columns)."""
    chances = np.zeros((len(patches), arena.n_junctions))
    for row, patch in zip(chances, patches, strict=True):
        row[patch] = np.where(np.isin(patch, certain), 1, rho)
    return chances


def separate_parts(whole: Chain, lost: FloatArray | None = None) -> tuple[list[Chain], float]:
    """The separate parts of a chain in which every walker succeeds, and the chance of no capture.

    `lost` is each state's chance that the next step ends the outing with nothing.
    """
    moves, mass, food = whole.moves, whole.start, whole.captures.sum(axis=0) > 0
    moves.eliminate_zeros()
    lost = np.zeros(len(mass)) if lost is None else lost
    if whole.resets is None and csgraph.connected_components(moves, connection="strong")[0] == 1:
        reached = live = np.full(len(mass), food.any())
        if food.any() and not lost.any():
            return [whole], 0.0
    else:
        reached = reached_from(moves.T, mass > 0)
        # A reset frees the walker from any trap.
        live = reached & reached_from(moves, food) if whole.resets is None else reached
    if not (reached & food).any():
        return [], 1.0
    lost = (lost + (reached & ~live).astype(float) @ moves)[live]
    whole, never = _part(whole, np.flatnonzero(live)), float(mass[~live].sum())
    if lost.any():
        whole, failing = _given_capture(whole, lost)
        never += failing
    parts = [whole]
    # A reset joins all parts into one.
    if whole.resets is None:
        n_parts, part = csgraph.connected_components(whole.moves, directed=False)
        parts = [_part(whole, np.flatnonzero(part == label)) for label in range(n_parts)]
    if not never and len(parts) == 1:
        return [replace(parts[0], weight=1.0)], 0.0
    return parts, min(never, ALMOST_SURE)


def with_endings(
    placed: Placed, nest: IntArray, chances: FloatArray, return_home: float
) -> tuple[sparse.csr_array, FloatArray, FloatArray, FloatArray]:
    """The moves, the start, each patch's chance of capture in each state, and each state's of going home.

    `chances` has each patch's (rows) chance of capture on each junction (columns).
    """
    moves, mass, captures = placed.matrix.copy(), placed.start_on(nest), chances[:, placed.junction]
    n_states, n_patches, caught = len(mass), len(chances), captures.sum(axis=0)
    if not placed.once_a_visit and not return_home:
        return moves, mass, captures, np.zeros(n_states)
    to, source = np.repeat(np.arange(n_states), np.diff(moves.indptr)), moves.indices
    in_nest = np.isin(placed.junction, nest)
    homing = return_home * (in_nest[to] & ~in_nest[source])
    home = np.bincount(source, moves.data * homing * (1 - caught[to]), n_states).astype(float)
    # Some moves settle at once whether the food is found: every arrival where there is one chance a visit,
    # and otherwise those that end the outing, since food comes first.
    if placed.once_a_visit:
        settled = moves.data * (placed.junction[to] != placed.junction[source])
        moves.data *= (1 - caught[to] * (settled > 0)) * (1 - homing)
        mass, found, later = mass * (1 - caught), captures @ mass, np.zeros_like(captures)
    else:
        settled = moves.data * homing
        moves.data *= 1 - homing
        found, later = np.zeros(n_patches), captures
    entries = np.flatnonzero(settled * caught[to])
    if not entries.size and not found.any():
        return moves, mass, later, home
    # Each patch gets one extra state. The share of such a move that will succeed goes there, and is captured
    # in the next step.
    shares = captures[:, to[entries]] * settled[entries]
    taken = np.array([np.bincount(source[entries], share, n_states) for share in shares], dtype=float)
    moves = sparse.vstack([moves, sparse.csr_array(taken)], format="csr")
    moves.resize((n_states + n_patches,) * 2)
    return moves, np.append(mass, found), np.hstack([later, np.eye(n_patches)]), np.pad(home, (0, n_patches))


def _part(chain: Chain, states: IntArray) -> Chain:
    moves = chain.moves if len(states) == len(chain.start) else chain.moves[states][:, states]
    resets, share = None if chain.resets is None else chain.resets[states], chain.start[states].sum()
    weight = chain.weight * float(share / chain.start.sum())
    return Chain(moves, chain.captures[:, states], resets, chain.start[states] / share, weight)


def _given_capture(chain: Chain, lost: FloatArray) -> tuple[Chain, float]:
    """The chain of those walkers that do succeed (Doob's h-transform), and the weight of the others.

    `lost` is each state's chance of ending the outing, or of stepping to where no food can be reached.
    """
    moves, taken = chain.moves, chain.captures.sum(axis=0)
    resets = np.zeros(len(taken)) if chain.resets is None else chain.resets
    onward = moves - sparse.diags_array(moves.diagonal())
    leaving = sparse.diags_array(taken + lost + resets + onward.sum(axis=0))
    factors = splu(
        sparse.csc_array((leaving - onward).T), "NATURAL", diag_pivot_thresh=0, relax=1, panel_size=1
    )
    succeeds, fails = np.maximum(factors.solve(taken), np.finfo(float).tiny), factors.solve(lost)
    success, failure = float(chain.start @ succeeds), float(chain.start @ fails)
    if chain.resets is not None:
        # Each reset begins a new try, and the first try that ends otherwise decides.
        success, failure = success / (success + failure), failure / (success + failure)
        succeeds, resets = succeeds + success * factors.solve(resets), success * resets
    moves = sparse.diags_array(succeeds) @ moves
    totals, start = moves.sum(axis=0) + taken + resets, chain.start * succeeds
    moves = sparse.csr_array(moves @ sparse.diags_array(1 / totals))
    given_resets = None if chain.resets is None else resets / totals
    given = Chain(moves, chain.captures / totals, given_resets, start / start.sum(), chain.weight * success)
    return given, chain.weight * failure


def reached_from(graph: sparse.sparray, start: BoolArray) -> BoolArray:
    """Which states can be reached from `start`. An entry of `graph` leads from its row to its column."""
    return np.isfinite(csgraph.dijkstra(graph, indices=np.flatnonzero(start), min_only=True))
