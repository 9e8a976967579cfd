"""Sequential passage: one walker that must reach several places in turn."""

from collections.abc import Iterable

import numpy as np
from numpy.typing import ArrayLike
from scipy import sparse

from honeywalk.errors import InputError
from honeywalk.lattice.ports import Lattice
from honeywalk.passage.chain import Chain, separate_parts
from honeywalk.passage.distribution import Distribution
from honeywalk.passage.single import SolvedChains
from honeywalk.walk.placed import AnyWalker, place


def sequential_passage(
    arena: Lattice, walker: AnyWalker, start: ArrayLike, stages: Iterable[ArrayLike]
) -> Distribution:
    """Solve for the time at which one walker has reached several places in turn.

    The walker keeps its heading and all its other state from one stage to the next.

    Parameters
    ----------
    arena : Arena or SquareLattice
        The maze.
    walker : Walker, FittedWalk or any other walker
        How the animal moves.
    start : int or list of int
        The junction on which the walker starts. With several, each is equally likely.
    stages : list of (int or list of int)
        The stages in order, each with one or more junctions. A visit to a stage before its turn does not
        count. A junction that belongs to several stages in a row completes them all in the same step, and a
        start on the first stage completes it at time 0.

    Returns
    -------
    Distribution
        The exact distribution of the time at which the last stage is completed, in steps.

    Examples
    --------
    The time to reach junction 20 and come home again:

    >>> arena, scout = hw.Arena.cells(6, 4), hw.Walker(r=0.1, l=0.1, b=0.04, c=0.76)
    >>> hw.sequential_passage(arena, scout, start=0, stages=[20, 0]).median
    939
    """
    if not np.iterable(stages) or isinstance(stages, str | set | frozenset):
        raise InputError(f"stages is {stages!r}. Give a list in order, with one or more junctions for each.")
    goals = [arena.junctions(stage, "stage") for stage in stages]
    if not goals:
        raise InputError("stages: none given. Give at least one stage.")
    placed = place(arena, walker)
    n_states, size = len(placed.junction), len(goals) * len(placed.junction)
    # The chain has a copy of the walker's states for each stage sought, and one last state for having done.
    # `lands[k, s]` is where a walker belongs that comes to state s while it seeks stage k.
    lands = np.full((len(goals) + 1, n_states), size)
    for stage in reversed(range(len(goals))):
        reached = np.isin(placed.junction, goals[stage])
        lands[stage] = np.where(reached, lands[stage + 1], stage * n_states + np.arange(n_states))
    step = placed.matrix.tocoo()
    to, source = lands[:-1, step.row], step.col + n_states * np.arange(len(goals))[:, None]
    places = to.ravel().astype(np.int32), source.ravel().astype(np.int32)
    moves = sparse.csr_array((np.tile(step.data, len(goals)), places), shape=(size + 1, size + 1))
    mass = np.bincount(lands[0], placed.start_on(arena.junctions(start, "start")), size + 1).astype(float)
    done = (np.arange(size + 1) == size).astype(float)
    return SolvedChains(
        *separate_parts(Chain(moves, done[None], None, mass, 1.0)), lead=1, staged=len(goals) > 1
    )
