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

    `place` makes one from any walker, and `Placed.of` from any Markov chain of your own. It then serves as
    the `walker` of every function for passage times. States are factorised in the order given, so a large
    chain is solved faster if the states of neighbouring junctions are near one another.

    Attributes
    ----------
    matrix : scipy.sparse.csr_array
        Column s holds the chances of going from state s to each state, in one step.
    junction : ndarray of int
        The junction on which each state stands.
    starts : scipy.sparse.csc_array
        Column j holds the chance of each state for a start on junction j.
    once_a_visit : bool
        Whether the chance ρ of taking food applies only on arriving. Otherwise it applies at every step on
        the food.

    Examples
    --------
    >>> arena, scout = hw.Arena.cells(6, 4), hw.Walker(r=0.1, l=0.1, b=0.04, c=0.76)
    >>> placed = hw.place(arena, scout)
    >>> placed.matrix.shape, placed.starts.shape, placed.once_a_visit
    ((144, 144), (144, 48), False)
    """

    matrix: sparse.csr_array
    junction: IntArray
    starts: sparse.csc_array
    once_a_visit: bool = False

    @classmethod
    def of(
        cls, matrix: ArrayLike, junction: ArrayLike, starts: ArrayLike, once_a_visit: bool = False
    ) -> Self:
        """Check a Markov chain of your own, and make it a walker.

        Parameters
        ----------
        matrix : array or sparse array
            Column s holds the chances of going from state s to each state. Each column must sum to 1.
        junction : array of int
            The junction on which each state stands.
        starts : array or sparse array
            Column j holds the chance of each state for a start on junction j. Each column must sum to 1.
        once_a_visit : bool, default False
            Whether the chance ρ of taking food applies only on arriving.

        Returns
        -------
        Placed
            The chain.

        Examples
        --------
        This walker goes one way along a line of three junctions, with chance 1/2 in each step:

        >>> line = hw.Arena.from_points([(0, 0), (50, 0), (100, 0)])
        >>> moves = [[0.5, 0, 0], [0.5, 0.5, 0], [0, 0.5, 1]]
        >>> onward = hw.Placed.of(moves, junction=[0, 1, 2], starts=[[1, 0, 0], [0, 1, 0], [0, 0, 1]])
        >>> round(hw.first_passage(line, onward, start=0, targets=2).mean, 6)
        4.0
        """
        moves, begins = sparse.csr_array(matrix, dtype=float), sparse.csc_array(starts, dtype=float)
        junction = np.asarray(junction)
        if junction.dtype.kind not in "iu" or {*moves.shape, begins.shape[0]} != {junction.size}:
            raise InputError("give a square matrix, and a junction and a row of starts for each state.")
        for name, chances in (("matrix", moves), ("starts", begins)):
            if (chances.data < 0).any() or not np.allclose(chances.sum(axis=0), 1, rtol=0, atol=1e-12):
                raise InputError(f"{name}: give chances that sum to 1 down each column.")
        return cls(moves, junction, begins, once_a_visit)

    def place(self, arena: Lattice) -> "Placed":
        """Check that the chain has as many junctions as a maze.

        Parameters
        ----------
        arena : Arena or SquareLattice
            The maze.

        Returns
        -------
        Placed
            This chain itself.

        Examples
        --------
        >>> arena, scout = hw.Arena.cells(6, 4), hw.Walker(r=0.1, l=0.1, b=0.04, c=0.76)
        >>> placed = hw.place(arena, scout)
        >>> placed.place(arena) is placed
        True
        """
        if self.starts.shape[1] != arena.n_junctions:
            raise InputError(
                f"this chain has starts for {self.starts.shape[1]} junctions, but the arena has "
                f"{arena.n_junctions}. Use the arena that it was built for."
            )
        return self

    def start_on(self, junctions: IntArray) -> FloatArray:
        """Give the chance of each state for a start that is shared evenly among some junctions.

        Parameters
        ----------
        junctions : list of int
            The junctions.

        Returns
        -------
        ndarray of float
            The chance of each state. They sum to 1.

        Examples
        --------
        >>> arena, scout = hw.Arena.cells(6, 4), hw.Walker(r=0.1, l=0.1, b=0.04, c=0.76)
        >>> start = hw.place(arena, scout).start_on([0, 1])
        >>> start[start > 0].round(3).tolist()
        [0.167, 0.167, 0.167, 0.167, 0.167, 0.167]
        """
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


def forget_chains(walker: AnyWalker) -> None:
    """Free the chains that a walker keeps, in `_placed`, for each maze. Only some kinds keep any."""
    getattr(walker, "_placed", {}).clear()


def place(arena: Lattice, walker: AnyWalker) -> Placed:
    """Put any kind of walker on a maze, as a Markov chain.

    Parameters
    ----------
    arena : Arena or SquareLattice
        The maze.
    walker : Walker, FittedWalk or any other walker
        How the animal moves.

    Returns
    -------
    Placed
        The chain's matrix, the junction of each of its states, and its starts.

    Examples
    --------
    >>> arena, scout = hw.Arena.cells(6, 4), hw.Walker(r=0.1, l=0.1, b=0.04, c=0.76)
    >>> hw.place(arena, scout).matrix.shape
    (144, 144)
    """
    if isinstance(walker, Placeable):
        return walker.place(arena)
    order, n_ports = np.argsort(corridor_rank(arena), kind="stable"), arena.n_ports
    first_rows = np.arange(arena.n_junctions + 1) * n_ports
    starts = sparse.csc_array((np.full(arena.n_states, 1 / n_ports), np.argsort(order), first_rows))
    return Placed(transition_matrix(arena, walker)[order][:, order], order // n_ports, starts)


def transition_matrix(arena: Lattice, walker: AnyWalker) -> sparse.csr_array:
    """Give the matrix M of one step, with p(t + 1) = M p(t).

    For r, l, b, c it is the paper's equation u_ME with its bouncing wall, and the states are the arena's. For
    any other walker the states are those of `place`.

    Parameters
    ----------
    arena : Arena or SquareLattice
        The maze.
    walker : Walker, FittedWalk or any other walker
        How the animal moves.

    Returns
    -------
    scipy.sparse.csr_array
        Column s holds the chances of going from state s to each state.

    Examples
    --------
    >>> arena, scout = hw.Arena.cells(6, 4), hw.Walker(r=0.1, l=0.1, b=0.04, c=0.76)
    >>> after_one_step = hw.transition_matrix(arena, scout) @ arena.spread_over(20)
    >>> float(after_one_step[arena.states(20)].sum().round(6))
    0.76
    """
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
