"""Passage times tested without food: every junction is a target that tracks reach or miss.

A walker's own medians come from simulated walkers, since hundreds of targets are checked for each form.
"""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import count, islice
from typing import NamedTuple

import numpy as np
from scipy import sparse

from honeywalk.arrays import BoolArray, FloatArray, IntArray
from honeywalk.estimate.stays import Stays, on_goal
from honeywalk.lattice.ports import Lattice
from honeywalk.stats.survival import median_time
from honeywalk.walk.placed import AnyWalker, Placed, given, place
from honeywalk.walk.sampling import random_moves

N_WALKERS = 1000
MOST_STARTS, MOST_TARGETS, MOST_CORRIDORS, MOST_SOURCES = 2000, 256, 12, 200
# A median needs this many starts, and this many separate arrivals.
FEWEST_STARTS, FEWEST_ARRIVALS = 8, 3
# Each pair of a goal and a stage of practice, in each layout, is a chain of its own to be built.
MOST_SETTINGS = 40
STILL_FOLLOWED = 0.25
# The walkers are given up on at this many times the longest observed median: at the lesser after
# MOST_ROUNDS, but never sooner, or a walk that is too slow would pass for one that is right or too fast.
PATIENCE, LEAST_PATIENCE = 100, 4
MOST_ROUNDS, ROUNDS_AT_ONCE = 2**14, 32


class Timed(NamedTuple):
    """Each start's passage to one target: its steps, whether it arrived, and the visit at which it ended."""

    steps: FloatArray
    arrived: BoolArray
    last_row: IntArray


@dataclass(frozen=True)
class Passages:
    """Observed medians, in steps, from `starts`: to each junction in `targets` or, with `hops`, to getting
    that many corridors away. Start i is on the junction that row `source[i]` of `hops` measures from.

    With `distance`, they are to the goal from the starts that are each of `targets` corridors from it, and
    `hops` measures from the goal. Start i is the visit `rows[i]`, which gives its layout, goal and practice.
    `timed` has the passages themselves, also for the targets that have no median.
    """

    targets: IntArray
    medians: FloatArray
    starts: IntArray
    hops: IntArray | None = None
    source: IntArray | None = None
    rows: IntArray | None = None
    distance: IntArray | None = None
    timed: Mapping[int, Timed] = field(default_factory=dict)

    @property
    def kind(self) -> str:
        if self.distance is not None:
            return "to the goal"
        return "from the nest" if self.hops is None else "corridors away"

    def of_walker(self, stays: Stays, walker: AnyWalker, rng: np.random.Generator) -> FloatArray:
        """The walker's medians, with each start in its own layout and with its own goal and practice."""
        if not len(self.targets) or self.rows is None:
            return np.empty(0)
        _, first, setting = np.unique(_settings(stays)[self.rows], return_index=True, return_inverse=True)
        scenes, scene = stays.scenes(False)
        chains, blocks = list[Placed](), dict[tuple[int, int], int]()
        block = np.zeros(len(first), int)
        for number, row in enumerate(self.rows[first]):
            arena, goal, practice = (
                scenes[scene[row]].arena,
                stays.given.goals[stays.goal[row]],
                stays.given.practice[row],
            )
            seeking, sated = given(walker, goal, practice), given(walker, (), practice)
            if (key := (scene[row], id(seeking))) not in blocks:
                blocks[key], chain = len(chains), place(arena, seeking)
                goes_on = self.distance is None and seeking is not sated
                chains.append(_until_goal(chain, place(arena, sated), goal) if goes_on else chain)
            block[number] = blocks[key]
        starts = (
            self.starts + block[setting] * stays.bearings.arena.n_junctions
            if len(chains) > 1
            else self.starts
        )
        return replace(self, starts=starts).modelled(_side_by_side(chains), rng)

    def modelled(self, placed: Placed, rng: np.random.Generator) -> FloatArray:
        """A median that is not reached in the time allowed is given as that time."""
        if not len(self.targets):
            return np.empty(0)
        if self.distance is not None:
            return self._to_goal(placed, rng)
        order = rng.permutation(len(self.starts)) if np.ptp(self.starts) else np.arange(len(self.starts))
        start, n_targets = np.resize(order, N_WALKERS), len(self.targets)
        column = np.full(max(placed.starts.shape[1], MOST_CORRIDORS + 2), n_targets)
        column[self.targets] = np.arange(n_targets)
        first, rows = np.full((N_WALKERS, n_targets + 1), np.inf), np.arange(N_WALKERS) * (n_targets + 1)
        moves = random_moves(placed, self.starts[start], rng)
        for rounds in count(ROUNDS_AT_ONCE, ROUNDS_AT_ONCE):
            for step, spot in islice(moves, ROUNDS_AT_ONCE):
                if self.hops is not None and self.source is not None:
                    spot = self.hops[self.source[start], spot]
                cells = rows + column[spot]
                first.ravel()[cells] = np.minimum(first.ravel()[cells], step)
            # Walkers keep their own clocks, so only times that all have passed are complete.
            now = step.min()
            patience = PATIENCE if rounds < MOST_ROUNDS else LEAST_PATIENCE
            if now > patience * self.medians.max() or (first[:, :-1] <= now).mean(axis=0).min() >= 0.5:
                break
        return np.minimum(np.quantile(first[:, :-1], 0.5, axis=0, method="lower"), now)

    def _to_goal(self, placed: Placed, rng: np.random.Generator) -> FloatArray:
        assert self.hops is not None and self.source is not None
        each = N_WALKERS // 4
        start = np.concatenate(
            [np.resize(rng.permutation(np.flatnonzero(self.distance == k)), each) for k in self.targets]
        )
        first, moves = np.full(len(start), np.inf), random_moves(placed, self.starts[start], rng)
        for rounds in count(ROUNDS_AT_ONCE, ROUNDS_AT_ONCE):
            for step, junction in islice(moves, ROUNDS_AT_ONCE):
                first = np.minimum(
                    first, np.where(self.hops[self.source[start], junction] == 0, step, np.inf)
                )
            medians, now = np.quantile(first.reshape(-1, each), 0.5, axis=1, method="lower"), step.min()
            if now > min(
                medians.max(), (PATIENCE if rounds < MOST_ROUNDS else LEAST_PATIENCE) * self.medians.max()
            ):
                break
        return np.asarray(np.minimum(medians, now))


def _settings(stays: Stays) -> IntArray:
    """A number for each visit's layout, goal and stage of practice together."""
    return np.asarray(stays.scenes(True)[1] * (stays.stage.max() + 1) + stays.stage)


def _side_by_side(chains: Sequence[Placed]) -> Placed:
    """One chain in which each of these has its own states, and its own columns of starts."""
    if len(chains) == 1:
        return chains[0]
    matrix = sparse.csr_array(sparse.block_diag([chain.matrix for chain in chains]))
    starts = sparse.csc_array(sparse.block_diag([chain.starts for chain in chains]))
    return Placed(matrix, np.concatenate([chain.junction for chain in chains]), starts)


def _until_goal(seeking: Placed, sated: Placed, goal: Sequence[int]) -> Placed:
    """A walker that follows the first chain until it is on the goal, and then the second. States match."""
    there = np.isin(seeking.junction, goal) * 1.0
    going, arrived = seeking.matrix @ sparse.diags_array(1 - there), sated.matrix @ sparse.diags_array(there)
    matrix = sparse.csr_array(sparse.block_array([[going, None], [arrived, sated.matrix]]))
    starts = sparse.csc_array(sparse.vstack([seeking.starts, sparse.csc_array(seeking.starts.shape)]))
    return Placed(matrix, np.tile(seeking.junction, 2), starts)


def passage_factor(modelled: FloatArray, observed: FloatArray) -> float:
    """The typical factor by which a median is out, either way."""
    return float(np.exp(np.median(np.abs(np.log(modelled / observed))))) if len(observed) else math.nan


def from_the_nest(stays: Stays, used: BoolArray, among: IntArray | None = None) -> Passages:
    """From every visit to the nest, to the next visit of each junction.

    A bout that ends at home is not censored independently, so the next is joined to its end. Without `among`,
    the targets are the junctions that are reached often enough.
    """
    arena, nest = stays.bearings.arena, stays.bearings.nest
    none = Passages(np.empty(0, int), np.empty(0), np.empty(0, int))
    # Animals that walk out of the picture would have arrived late, so they are not censored independently.
    if nest is None or stays.view.has_edge:
        return none
    rows, piece = _pieces(stays, used)
    junction, at_home = stays.at.junction[rows], arena.hops_from(nest) <= 1
    begins = np.flatnonzero((junction == nest) | (at_home[junction] & (np.diff(piece, prepend=-1) > 0)))
    first_begin = np.full(len(rows), len(rows))
    np.minimum.at(first_begin, piece[begins], begins)
    kept = np.arange(len(rows)) >= first_begin[piece]
    rows, piece, junction = rows[kept], piece[kept], junction[kept]
    starts = _evenly(np.flatnonzero(junction == nest), MOST_STARTS)
    if len(starts) < FEWEST_STARTS:
        return none
    clock = np.append(0, np.cumsum(stays.wait[rows]))
    lost = np.diff(piece, append=-1) != 0
    lost[:-1] &= ~at_home[junction[:-1]]
    last = np.flatnonzero(lost)[np.searchsorted(np.flatnonzero(lost), starts)]
    n_visits = np.bincount(junction, minlength=arena.n_junctions)
    by_junction, ends = np.argsort(junction, kind="stable"), np.cumsum(n_visits)
    timed = {}
    often = np.flatnonzero((n_visits >= FEWEST_ARRIVALS) & ~at_home)
    for target in _evenly(often, MOST_TARGETS) if among is None else among:
        visits = np.append(by_junction[ends[target] - n_visits[target] : ends[target]], len(rows))
        arrival = visits[np.searchsorted(visits, starts)]
        arrived = arrival <= last
        if among is not None or len(np.unique(arrival[arrived])) >= FEWEST_ARRIVALS:
            steps = clock[np.minimum(arrival, last + 1)] - clock[starts]
            timed[target] = Timed(steps, arrived, rows[np.minimum(arrival, last)])
    targets, medians = _reached(timed, clock[last + 1] - clock[starts])
    return Passages(targets, medians, np.full(len(starts), nest), rows=rows[starts], timed=timed)


def corridors_away(stays: Stays, used: BoolArray, among: IntArray | None = None) -> Passages:
    """From a visit's beginning to the first that is k corridors from it, for tracks that are short."""
    rows, piece = _pieces(stays, used)
    junction, clock = stays.at.junction[rows], np.append(0, np.cumsum(stays.wait[rows]))
    starts: IntArray = np.flatnonzero(np.diff(piece, prepend=-1) == 0)
    farthest = MOST_CORRIDORS
    if stays.view.has_edge:
        deep, farthest = stays.view.deep_visits(stays.at.junction, stays.scored, MOST_CORRIDORS)
        starts = np.flatnonzero(deep[rows])
    few = _evenly(np.unique(junction[starts]), MOST_SOURCES)
    starts = _evenly(starts[np.isin(junction[starts], few)], MOST_STARTS)
    hops, source = _hops(stays.bearings.arena, few), np.searchsorted(few, junction[starts])
    last = np.searchsorted(piece, piece[starts], "right") - 1
    arrival = np.tile(last[:, None] + 1, MOST_CORRIDORS + 2)
    going = np.arange(len(starts))
    for lag in range(1, MOST_ROUNDS):
        if not len(going := going[starts[going] + lag <= last[going]]):
            break
        away = hops[source[going], junction[starts[going] + lag]]
        arrival[going, away] = np.minimum(arrival[going, away], starts[going] + lag)
        going = going[away < MOST_CORRIDORS]
    arrived, times = arrival <= last[:, None], clock[arrival] - clock[starts, None]
    timed = {
        k: Timed(times[:, k], arrived[:, k], rows[np.minimum(arrival[:, k], last)])
        for k in (range(2, farthest + 1) if among is None else among)
        if len(starts) >= FEWEST_STARTS
        and (among is not None or len(np.unique(arrival[arrived[:, k], k])) >= FEWEST_ARRIVALS)
    }
    targets, medians = _reached(timed, clock[last + 1] - clock[starts])
    return Passages(targets, medians, junction[starts], hops, source, rows[starts], timed=timed)


def runs_to_goal(stays: Stays) -> tuple[IntArray, IntArray, BoolArray]:
    """The first and last visit of each unbroken run that starts in search of a goal, and if it arrives."""
    arrives = on_goal(stays.given)
    first = np.flatnonzero(stays.opens & stays.scored & (stays.nearness > 0))
    stops = np.flatnonzero(arrives | (stays.exit < 0))
    last = stops[np.searchsorted(stops, first)]
    return first, last, arrives[last]


def to_the_goal(stays: Stays, used: BoolArray, among: IntArray | None = None) -> Passages:
    """From each run's start to its goal, by the corridors between them. A run that ends short is censored."""
    first, last, arrived = runs_to_goal(stays)
    setting = _settings(stays)[first]
    kept = used[first]
    # Settings are picked at random, since at even steps they might all be of one stage.
    kept &= np.isin(setting, np.random.default_rng(0).permutation(np.unique(setting[kept]))[:MOST_SETTINGS])
    first, last, arrived = first[kept], last[kept], arrived[kept]
    scenes, scene = stays.scenes(True)
    present, source = np.unique(scene[first], return_inverse=True)
    hops = np.zeros((len(present), stays.bearings.arena.n_junctions), int)
    for row, bearings in enumerate(scenes[number] for number in present):
        hops[row] = np.nan_to_num(bearings.arena.hops_from(bearings.goal), posinf=-1)
    starts = stays.at.junction[first]
    distance, times = hops[source, starts], stays.step[last] - stays.step[first] + stays.wait[last] * ~arrived
    timed = {
        k: Timed(times[distance == k], arrived[distance == k], last[distance == k])
        for k in (np.unique(distance) if among is None else among)
        if np.count_nonzero(distance == k) >= FEWEST_STARTS
    }
    targets, medians = _reached(timed, np.array([times.max(initial=0)]))
    return Passages(targets, medians, starts, hops, source, first, distance, timed)


def _pieces(stays: Stays, used: BoolArray) -> tuple[IntArray, IntArray]:
    """The used rows, and a number for each unbroken run of them."""
    rows = np.flatnonzero(used)
    return rows, np.cumsum(stays.opens[rows] | (np.diff(rows, prepend=-2) > 1)) - 1


def _evenly(values: IntArray, most: int) -> IntArray:
    return values if len(values) <= most else values[np.linspace(0, len(values) - 1, most).astype(int)]


def _reached(timed: Mapping[int, Timed], followed: IntArray) -> tuple[IntArray, FloatArray]:
    """Medians at which few starts are still followed are left out: one lucky arrival halves the curve."""
    longest = np.quantile(followed, 1 - STILL_FOLLOWED) if len(followed) else 0
    medians = {target: median_time(steps, arrived) for target, (steps, arrived, _) in timed.items()}
    found = {target: median for target, median in medians.items() if 0 < median <= longest}
    return np.array(list(found), int), np.array(list(found.values()), float)


def _hops(arena: Lattice, sources: IntArray) -> IntArray:
    from scipy.sparse.csgraph import dijkstra

    graph = arena.corridor_graph()
    hops = np.empty((len(sources), arena.n_junctions), np.int8)
    for at in range(0, len(sources), 20):
        found = dijkstra(graph, False, sources[at : at + 20], unweighted=True, limit=MOST_CORRIDORS)
        hops[at : at + 20] = np.minimum(found, MOST_CORRIDORS + 1)
    return hops
