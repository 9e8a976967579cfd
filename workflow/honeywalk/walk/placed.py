"""A walker placed on a maze: a sparse transition matrix, a junction for each state, and the starts.

Every kind of walker comes down to this. Passage times, simulation and the passage check see nothing else.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Protocol, Self, runtime_checkable
from weakref import WeakKeyDictionary

import numpy as np
from numpy.typing import ArrayLike
from scipy import sparse

from honeywalk.arrays import FloatArray, IntArray
from honeywalk.errors import InputError
from honeywalk.lattice.ports import Lattice
from honeywalk.walk.walker import StepRule


@dataclass(frozen=True, eq=False)
class Placed:
    """A walker on a maze, as the Markov chain p(t + 1) = `matrix` @ p(t).

    State s stands on `junction[s]`, and column j of `starts` is the distribution of states for a start on
    junction j. Food is found with chance ρ at each step on it or, with `once_a_visit`, only on arriving.
    States are factorised in the order given, so those of neighbouring junctions should be near one another.
    """

    matrix: sparse.csr_array
    junction: IntArray
    starts: sparse.csc_array
    once_a_visit: bool = False

    @classmethod
    def of(
        cls, matrix: ArrayLike, junction: ArrayLike, starts: ArrayLike, once_a_visit: bool = False
    ) -> Self:
        """Any Markov chain as a walker. Each column of `matrix` and of `starts` must sum to 1."""
        moves, begins = sparse.csr_array(matrix, dtype=float), sparse.csc_array(starts, dtype=float)
        junction = np.asarray(junction)
        if junction.dtype.kind not in "iu" or {*moves.shape, begins.shape[0]} != {junction.size}:
            raise InputError("give a square matrix, and a junction and a row of starts for each state.")
        for name, chances in (("matrix", moves), ("starts", begins)):
            if (chances.data < 0).any() or not np.allclose(chances.sum(axis=0), 1, rtol=0, atol=1e-12):
                raise InputError(f"{name}: give chances that sum to 1 down each column.")
        return cls(moves, junction, begins, once_a_visit)

    def place(self, arena: Lattice) -> "Placed":
        if self.starts.shape[1] != arena.n_junctions:
            raise InputError(
                f"this chain has starts for {self.starts.shape[1]} junctions, but the arena has "
                f"{arena.n_junctions}. Use the arena that it was built for."
            )
        return self

    def start_on(self, junctions: IntArray) -> FloatArray:
        """The distribution of states for a start that is shared evenly among these junctions."""
        return self.starts[:, junctions].sum(axis=1) / len(junctions)


@runtime_checkable
class Placeable(Protocol):
    def place(self, arena: Lattice) -> Placed: ...


_RANKS: WeakKeyDictionary[Lattice, IntArray] = WeakKeyDictionary()


def corridor_rank(arena: Lattice) -> IntArray:
    """For each port, its corridor's rank in the minimum-degree order, which keeps LU factors sparse."""
    from scipy.sparse.linalg import splu

    if arena not in _RANKS:
        ports = np.arange(arena.n_states)
        corridor = np.unique(np.minimum(ports, arena.arrivals.ravel()), return_inverse=True)[1]
        ends = sparse.csc_array((np.ones(len(ports)), (corridor, ports // arena.n_ports)))
        meets = sparse.csc_array(ends @ ends.T + sparse.eye_array(ends.shape[0]))
        _RANKS[arena] = splu(meets, permc_spec="MMD_AT_PLUS_A", diag_pivot_thresh=0).perm_c[corridor]
    return _RANKS[arena]


AnyWalker = StepRule | Placeable


def given(walker: AnyWalker, goal: Sequence[int], practice: float | None) -> AnyWalker:
    """Any walker in a trial with this goal, which may be empty. Only some kinds take notice."""
    told = getattr(walker, "given", None)
    return told(list(goal) or None, practice) if told else walker


def place(arena: Lattice, walker: AnyWalker) -> Placed:
    """Put any kind of walker on a maze, as a Markov chain."""
    if isinstance(walker, Placeable):
        return walker.place(arena)
    order, n_ports = np.argsort(corridor_rank(arena), kind="stable"), arena.n_ports
    first_rows = np.arange(arena.n_junctions + 1) * n_ports
    starts = sparse.csc_array((np.full(arena.n_states, 1 / n_ports), np.argsort(order), first_rows))
    return Placed(transition_matrix(arena, walker)[order][:, order], order // n_ports, starts)


def transition_matrix(arena: Lattice, walker: AnyWalker) -> sparse.csr_array:
    """The M with p(t + 1) = M p(t). For r, l, b, c it is the paper's equation u_ME with its bouncing wall."""
    if isinstance(walker, Placeable):
        return walker.place(arena).matrix
    arena.check_exits(len(walker.exits))
    n_ports = arena.n_ports
    states = np.arange(arena.n_states)
    # The state reached by a move also names the junction and port that it left by, so row s is read off
    # from the one port that leads to s.
    junction, port = np.divmod(arena.arrivals.ravel(), n_ports)
    sources = [junction * n_ports + (port - turn) % n_ports for turn in range(n_ports)]
    matrix = sparse.csr_array(
        (
            np.tile([*walker.exits, walker.c], arena.n_states),
            np.column_stack([*sources, states]).ravel().astype(np.int32),
            np.arange(arena.n_states + 1, dtype=np.int32) * (n_ports + 1),
        ),
        shape=(arena.n_states, arena.n_states),
    )
    matrix.sum_duplicates()
    matrix.eliminate_zeros()
    return matrix
