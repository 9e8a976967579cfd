"""Monte Carlo simulations of searching and spreading, which draw a random turn at each junction.

They use no transition matrix, so they are an independent check on the exact results.
"""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from numbers import Real
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from honeywalk.arrays import FloatArray, IntArray
from honeywalk.errors import InputError
from honeywalk.lattice.ports import MIRROR, Lattice
from honeywalk.limits import MAX_CURVE_STEPS
from honeywalk.passage.checks import chance
from honeywalk.theory.checks import at_least, corridor_length, honeycomb_walker, times_up_to
from honeywalk.theory.sampling import draw_choices, generator
from honeywalk.walk.walker import StepRule, Walker

# Walkers that move together, whatever the number of runs.
BATCH_WALKERS = 2**19
MAX_COLONY = 1_000_000


@dataclass(frozen=True)
class SimulatedSearch:
    """The runs of a simulated colony, as `simulate_search` gives them.

    Attributes
    ----------
    counts : ndarray of int
        `counts[k, t]` runs ended at step t on patch k alone. The last row counts the ties between patches.
    n_runs : int
        The number of runs.

    Examples
    --------
    >>> arena, scout = hw.Arena.cells(6, 4), hw.Walker(r=0.1, l=0.1, b=0.04, c=0.76)
    >>> runs = hw.simulate_search(arena, [(scout, 0, 5)], patches=[20], n_runs=200, seed=1)
    >>> runs.wins.tolist(), runs.tie, runs.unfinished
    ([1.0], 0.0, 0)
    >>> round(runs.mean), round(runs.mean_se)
    (132, 7)
    """

    counts: IntArray
    n_runs: int

    @property
    def unfinished(self) -> int:
        """The number of runs that were still searching at `max_steps`."""
        return self.n_runs - int(self.counts.sum())

    @property
    def wins(self) -> FloatArray:
        """The share of runs in which each patch was found first."""
        return self.counts[:-1].sum(axis=1) / self.n_runs

    @property
    def tie(self) -> float:
        """The share of runs in which two or more patches were first found in the same step."""
        return float(self.counts[-1].sum() / self.n_runs)

    @property
    def mean(self) -> float:
        """The mean time of the first find, in steps. It is refused if any run is unfinished."""
        if self.unfinished:
            raise InputError(
                f"{self.unfinished:,} of {self.n_runs:,} runs had found nothing by max_steps, so their mean "
                "is unknown. Raise max_steps, and check that a patch can be reached."
            )
        return float(self.counts.sum(axis=0) @ np.arange(self.counts.shape[1]) / self.n_runs)

    @property
    def mean_se(self) -> float:
        """The standard error of `mean`, in steps."""
        squares = self.counts.sum(axis=0) @ (np.arange(self.counts.shape[1]) - self.mean) ** 2
        return math.sqrt(squares / (self.n_runs - 1) / self.n_runs)


@dataclass(frozen=True)
class _Group:
    rows: slice
    chances: tuple[float, ...]
    homes: IntArray


def simulate_search(
    arena: Lattice,
    groups: Iterable[tuple[StepRule, ArrayLike, int]],
    patches: Iterable[ArrayLike],
    rho: float | None = None,
    reset: float = 0.0,
    *,
    n_runs: int,
    seed: int | np.random.Generator,
    max_steps: int = 100_000,
) -> SimulatedSearch:
    """Simulate a colony until its first find, many times over.

    The simulation uses no transition matrix, so it is an independent check on the exact results. Its memory
    does not grow with the number of runs.

    Parameters
    ----------
    arena : Arena or SquareLattice
        The maze.
    groups : list of (walker, start, int)
        For each kind of ant, its `Walker` or `SquareWalker`, its starting junction or junctions, and the
        number of such ants.
    patches : list of (int or list of int)
        The junctions of each patch, as in `race`.
    rho : float, optional
        The chance of taking the food, as in `capture`. Without it, arriving is enough.
    reset : float, default 0
        The chance per step of being put back on the start, as in `capture`.
    n_runs : int
        The number of runs, at least 2.
    seed : int or numpy.random.Generator
        The source of the random numbers. The same seed gives the same runs.
    max_steps : int, default 100,000
        The step at which a run is given up, and counted as `unfinished`.

    Returns
    -------
    SimulatedSearch
        The number of runs that ended on each patch at each step, with their summaries.

    Examples
    --------
    >>> arena, scout = hw.Arena.cells(6, 4), hw.Walker(r=0.1, l=0.1, b=0.04, c=0.76)
    >>> runs = hw.simulate_search(arena, [(scout, 0, 5)], patches=[20, 40], n_runs=1000, seed=1)
    >>> runs.wins.round(1).tolist()
    [0.3, 0.7]
    """
    n_runs, max_steps = at_least(2, n_runs, "n_runs"), at_least(0, max_steps, "max_steps")
    if max_steps > MAX_CURVE_STEPS:
        raise InputError(f"max_steps is {max_steps:,}. Give at most {MAX_CURVE_STEPS:,}.")
    colony = _Colony(arena, _groups(arena, groups), _food(arena, patches), rho, reset, generator(seed))
    counts = np.zeros((colony.n_patches + 1, 1), dtype=np.int64)
    per_batch = max(1, BATCH_WALKERS // colony.size)
    for done in range(0, n_runs, per_batch):
        outcomes, times = colony.search(min(per_batch, n_runs - done), max_steps)
        counts = np.pad(counts, ((0, 0), (0, max(0, times.max(initial=0) + 1 - counts.shape[1]))))
        np.add.at(counts, (outcomes, times), 1)
    return SimulatedSearch(counts, n_runs)


class _Colony:
    """Many runs of one colony, stepped together.

    States are held as [walker, run], each multiplied by the number of choices. Adding a choice to a state
    then gives an index into `after`, the table of next states.
    """

    def __init__(
        self,
        arena: Lattice,
        groups: Sequence[_Group],
        food: IntArray,
        rho: float | None,
        reset: float,
        rng: np.random.Generator,
    ) -> None:
        self.groups, self.size, self.rng = groups, groups[-1].rows.stop, rng
        self.n_choices, self.n_patches = arena.n_ports + 1, int(food.max()) + 1
        self.food = food.repeat(self.n_choices)
        self.has_food = self.food >= 0
        self.rho, self.reset = None if rho is None else chance(rho, "rho"), chance(reset, "reset")
        self.after = self.n_choices * _state_after_each_choice(arena).ravel()

    def search(self, n_runs: int, max_steps: int) -> tuple[IntArray, IntArray]:
        """The outcome and the time of each run that ends."""
        states = np.empty((self.size, n_runs), dtype=np.intp)
        for group in self.groups:
            states[group.rows] = self.n_choices * self.rng.choice(group.homes, states[group.rows].shape)
        going = np.ones(n_runs, dtype=bool)
        outcomes, times = [np.zeros(0, dtype=int)], [np.zeros(0, dtype=int)]
        # A capture comes one step after standing on the food.
        for time in range(self.rho is not None, max_steps + 1):
            ended, outcome = self._finds(states, going)
            if ended.size:
                outcomes.append(outcome)
                times.append(np.full(len(ended), time))
                going[ended] = False
                # Dropping ended runs costs a copy, so they walk on until there are enough of them.
                if np.count_nonzero(going) < 0.9 * len(going):
                    states, going = states.compress(going, axis=1), going[going]
                if not going.size:
                    break
            self._step(states)
        return np.concatenate(outcomes), np.concatenate(times)

    def _finds(self, states: IntArray, going: np.ndarray) -> tuple[IntArray, IntArray]:
        runs = np.flatnonzero(self.has_food.take(states, mode="clip").any(axis=0) & going)
        if not runs.size:
            return runs, runs
        found = self.food[states[:, runs]]
        if self.rho is not None:
            found[self.rng.random(found.shape) >= self.rho] = -1
        highest = found.max(axis=0)
        tied = ((found >= 0) & (found < highest)).any(axis=0)
        return runs[highest >= 0], np.where(tied, self.n_patches, highest)[highest >= 0]

    def _step(self, states: IntArray) -> None:
        for group in self.groups:
            members = states[group.rows]
            self.after.take(
                members + draw_choices(self.rng, group.chances, members.shape), out=members, mode="clip"
            )
            if self.reset:
                homing = self.rng.random(members.shape) < self.reset
                members[homing] = self.n_choices * self.rng.choice(group.homes, np.count_nonzero(homing))


def _state_after_each_choice(arena: Lattice) -> IntArray:
    """A row for each state; a column for each way out, counter-clockwise from the way in, then staying."""
    states = np.arange(arena.n_states)[:, None]
    junction, way_in = np.divmod(states, arena.n_ports)
    way_out = (way_in + np.arange(arena.n_ports)) % arena.n_ports
    behind = arena.neighbours[junction, way_out]
    arrived = behind * arena.n_ports + arena.entry_ports[junction, way_out]
    return np.hstack([np.where(behind == MIRROR, junction * arena.n_ports + way_out, arrived), states])


def _groups(arena: Lattice, groups: Any) -> list[_Group]:
    checked, size = [], 0
    for group in groups if isinstance(groups, Iterable) else [groups]:
        if not isinstance(group, tuple | list) or len(group) != 3 or isinstance(group[0], Real):
            raise InputError(f"{group!r} is not a group. Give a list of triples, such as [(scout, nest, 5)].")
        walker, start, count = group[0], group[1], at_least(0, group[2], "a group's count")
        if not hasattr(walker, "exits"):
            raise InputError(
                f"{walker!r} has no r, l, b, c to throw dice with. Use hw.simulate_visits for it."
            )
        arena.check_exits(len(walker.exits))
        homes = arena.states(start, "start")
        if count:
            checked.append(_Group(slice(size, size + count), (*walker.exits, walker.c), homes))
            size += count
    if not 1 <= size <= MAX_COLONY:
        raise InputError(f"the colony has {size:,} walkers. Give from 1 to {MAX_COLONY:,} in all.")
    return checked


def _food(arena: Lattice, patches: Any) -> IntArray:
    """The patch that each state lies on, or −1."""
    food = np.full(arena.n_states, -1)
    for number, patch in enumerate(patches if isinstance(patches, Iterable) else []):
        states = arena.states(patch, "patch")
        if (shared := states[food[states] >= 0]).size:
            junction = shared[0] // arena.n_ports
            raise InputError(
                f"junction {junction} belongs to two rival patches. Give it to one of them only."
            )
        food[states] = number
    if food.max() < 0:
        raise InputError(f"patches is {patches!r}. Give a list, with one or more junctions for each patch.")
    return food


MAX_SPREADING_STEPS = 100_000
BATCH_STEPS = 2**17

# Headings of 30°, 90°, … in whole units: √3/2 of a corridor across, and 1/2 up.
_ACROSS, _UP = np.array([(1, 1), (0, 2), (-1, 1), (-1, -1), (0, -2), (1, -1)]).T
# Sixths of a turn counter-clockwise, for r, l, b and c.
_TURNS = np.array([5, 1, 3, 0])
_STAY = 3


@dataclass(frozen=True)
class SimulatedSpreading:
    """The means over simulated walks at each time, as `simulate_spreading` gives them.

    Attributes
    ----------
    msd_cells : ndarray of float
        The paper's mean squared displacement, in cells².
    msd_mm2 : ndarray of float
        The mean squared straight-line distance from the start, in mm².
    distinct_sites : ndarray of float
        The mean number of different junctions visited.
    msd_cells_se, msd_mm2_se, distinct_sites_se : ndarray of float
        The standard error of each, in the same unit.

    Examples
    --------
    >>> scout = hw.Walker(r=0.1, l=0.1, b=0.04, c=0.76)
    >>> walks = hw.simulate_spreading(scout, [0], corridor_mm=50, n_runs=10, seed=1)
    >>> walks.distinct_sites.tolist(), walks.distinct_sites_se.tolist()
    ([1.0], [0.0])
    """

    msd_cells: FloatArray
    msd_mm2: FloatArray
    distinct_sites: FloatArray
    msd_cells_se: FloatArray
    msd_mm2_se: FloatArray
    distinct_sites_se: FloatArray


def simulate_spreading(
    walker: Walker, times: ArrayLike, corridor_mm: float, *, n_runs: int, seed: int | np.random.Generator
) -> SimulatedSpreading:
    """Simulate what `msd_cells`, `msd_mm2` and `distinct_sites` compute.

    The simulated walkers know only their heading, so they are an independent check on the theory of six
    states. Memory does not grow with the number of runs.

    Parameters
    ----------
    walker : Walker
        The paper's chances r, l, b and c.
    times : int or array of int
        The times, in whole steps up to 100,000.
    corridor_mm : float
        The length of a corridor, in mm.
    n_runs : int
        The number of walks, at least 2.
    seed : int or numpy.random.Generator
        The source of the random numbers. The same seed gives the same walks.

    Returns
    -------
    SimulatedSpreading
        The three means at each time, and their standard errors.

    Examples
    --------
    >>> scout = hw.Walker(r=0.1, l=0.1, b=0.04, c=0.76)
    >>> walks = hw.simulate_spreading(scout, [10, 100], corridor_mm=50, n_runs=2000, seed=1)
    >>> walks.distinct_sites.round().tolist()
    [3.0, 18.0]
    """
    steps, n_runs, rng = (
        times_up_to(times, MAX_SPREADING_STEPS),
        at_least(2, n_runs, "n_runs"),
        generator(seed),
    )
    units = np.array([1, corridor_length(corridor_mm) ** 2, 1])[:, None]
    n_steps = int(steps.max(initial=0))
    per_batch = max(1, BATCH_STEPS // (n_steps + 1))
    sums, squares = np.zeros((2, 3, steps.size))
    for done in range(0, n_runs, per_batch):
        across, up = _walks(honeycomb_walker(walker), min(per_batch, n_runs - done), n_steps, rng)
        distinct = _distinct(across, up)[:, steps.ravel()]
        across, up = across[:, steps.ravel()], up[:, steps.ravel()]
        measures = np.array([_squared_cells(across, up), (3 * across**2 + up**2) / 4, distinct])
        sums += measures.sum(axis=1)
        squares += (measures**2).sum(axis=1)
    means = sums / n_runs
    errors = np.sqrt(np.maximum(squares / n_runs - means**2, 0) / (n_runs - 1))
    return SimulatedSpreading(*np.vstack([units * means, units * errors]).reshape(6, *steps.shape))


def _walks(walker: Walker, n_runs: int, n_steps: int, rng: np.random.Generator) -> tuple[IntArray, IntArray]:
    """Positions [run, time], from a positive site: one that is entered heading 30°, 150° or 270°."""
    choices = draw_choices(rng, (walker.r, walker.l, walker.b, walker.c), (n_runs, n_steps + 1))
    choices[:, 0] = _STAY
    headings = (2 * rng.integers(3, size=(n_runs, 1)) + _TURNS.take(choices).cumsum(axis=1)) % 6
    moved = choices != _STAY
    return (_ACROSS.take(headings) * moved).cumsum(axis=1), (_UP.take(headings) * moved).cumsum(axis=1)


def _squared_cells(across: IntArray, up: IntArray) -> IntArray:
    """n₁² + n₂² for the cell of each position.

    Cell (n₁, n₂) has its positive site at (2n₁ − n₂, 3n₂), and its negative one (1, −1) from there.
    """
    n2 = (up + 1) // 3
    return ((across + n2) // 2) ** 2 + n2**2


def _distinct(across: IntArray, up: IntArray) -> IntArray:
    """The number of distinct sites that each run has visited by each time.

    Once a run is sorted by site and then by time, each site's first visit comes first.
    """
    n_times = across.shape[1]
    visits = np.sort((across * 4 * n_times + up) * n_times + np.arange(n_times), axis=1)
    sites, when = np.divmod(visits, n_times)
    first = np.ones(visits.shape, dtype=bool)
    first[:, 1:] = sites[:, 1:] != sites[:, :-1]
    new = np.empty_like(first)
    np.put_along_axis(new, when, first, axis=1)
    return new.cumsum(axis=1)
