"""The slow modes of a chain, by shift-and-invert Arnoldi on one sparse LU factorisation."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import matrix_power, splu

from honeywalk.arrays import FloatArray, IntArray
from honeywalk.passage.chain import Chain
from honeywalk.passage.tail import Numbers

SIZES = (30, 36, 44, 54, 72, 104, 150)
# Divided by the maze's width in states, this puts the shift between the slowest and fastest decay rates.
SHIFT = 1.8
# A walker that hardly spreads has far slower modes. These are the shift that is then too large and the one
# to take instead, as multiples of the second slowest decay rate.
TOO_FAR, NEARER = 150, 25
NOTHING_NEW, SLOWEST_SHIFT = 1e-14, 1e-9


@dataclass(frozen=True)
class Modes:
    """The slow modes of a chain. After k periods, the mass is near `Σ (1 − losses[m])ᵏ shapes[m] @ basis`.

    In the next period it strays from the true walk by `|Σ (1 − losses[m])ᵏ strays[m]|` in total mass.
    The modes are those of `hessenberg`, less `shift` once it is inverted, and `missed` scales the strays.
    """

    losses: Numbers
    shapes: Numbers
    basis: FloatArray
    strays: Numbers
    hessenberg: FloatArray
    shift: float
    missed: float


class Arnoldi:
    """With B one period of the chain, searches the span of x, Rx, R²x, … for R = (shift + 1 − B)⁻¹."""

    def __init__(self, chain: Chain) -> None:
        self.chain = chain
        moves, lost = chain.moves, chain.captures.sum(axis=0)
        if chain.period > 1:
            moves = sparse.csr_array(matrix_power(moves, chain.period))
            for _ in range(chain.period - 1):
                lost = chain.captures.sum(axis=0) + lost @ chain.moves
        # Adding up all that leaves a state keeps the digits that 1 − (chance of staying) would lose.
        row = np.repeat(np.arange(len(lost)), np.diff(moves.indptr))
        leaving = lost + np.bincount(moves.indices, moves.data * (moves.indices != row), len(lost))
        leaving = leaving if chain.resets is None else leaving + chain.resets
        self.pace = float(leaving.mean())
        self._matrix, self._leaving, self._lost = -moves, leaving, lost
        self._factorise(SHIFT * self.pace / np.sqrt(len(lost)))

    def _factorise(self, shift: float) -> None:
        chain, lost, self.shift = self.chain, self._lost, shift
        self._matrix.setdiag(self._leaving + shift)
        # The states are in a good order for single steps, and a diagonally dominant matrix needs no pivoting.
        order = "NATURAL" if chain.period == 1 else "MMD_AT_PLUS_A"
        self._lu = splu(self._matrix.T, order, diag_pivot_thresh=0, relax=1, panel_size=1)
        if chain.resets is not None:
            solved = self._lu.solve(chain.start, "T")
            self._returned = solved / ((lost + self.shift) @ solved)

    def modes(self, mass: FloatArray) -> Iterator[Modes]:
        """Ever better approximations to the walk that starts from `mass`."""
        while True:
            for modes in self._at_this_shift(mass):
                yield modes
                second = np.sort(np.abs(modes.losses))[:2][-1]
                if SLOWEST_SHIFT * self.pace < NEARER * second < self.shift * NEARER / TOO_FAR:
                    self._factorise(NEARER * second)
                    break
            else:
                return

    def _at_this_shift(self, mass: FloatArray) -> Iterator[Modes]:
        size = float(np.linalg.norm(mass))
        # Rows take up memory only once they are written.
        basis, hessenberg = np.empty((SIZES[-1] + 1, len(mass))), np.zeros((SIZES[-1] + 1, SIZES[-1]))
        basis[0] = mass / size
        for done, wanted in pairwise((0, *SIZES)):
            for m in range(done + 1, wanted + 1):
                new, column = self._solve(basis[m - 1]), hessenberg[: m + 1, m - 1]
                # The last two vectors hold nearly all the overlap, so the pass over all has little to cancel.
                for first in (max(m - 2, 0), 0):
                    overlap = basis[first:m].dot(new)
                    new -= overlap.dot(basis[first:m])
                    column[first:m] += overlap
                column[m] = math.sqrt(new.dot(new))
                if column[m] <= NOTHING_NEW * hessenberg[0, 0]:
                    yield self._project(basis[:m], hessenberg[: m + 1, :m], size, np.zeros(len(mass)))
                    return
                np.multiply(new, 1 / column[m], out=basis[m])
            yield self._project(basis[:m], hessenberg[: m + 1, :m], size, basis[m])

    def empties_faster(self, states: IntArray, loss: float) -> bool:
        """Whether any mass kept among `states` shrinks by more than the share `loss` a period."""
        less = (self.shift + loss) * sparse.eye_array(len(states))
        try:
            lifetimes = splu(sparse.csc_array(self._matrix[states][:, states] - less)).solve(
                np.ones(len(states))
            )
        except RuntimeError:
            return False
        return bool((lifetimes > 0).all())

    def _solve(self, vector: FloatArray) -> FloatArray:
        solved = self._lu.solve(vector, "T")
        if self.chain.resets is not None:
            # Resetting changes the matrix by rank one (Sherman and Morrison).
            solved += self._returned * (self.chain.resets @ solved)
        return solved

    def _project(self, basis: FloatArray, hessenberg: FloatArray, size: float, omitted: FloatArray) -> Modes:
        values, vectors = np.linalg.eig(hessenberg[:-1])
        try:
            amounts = size * np.linalg.solve(vectors, np.eye(len(values))[0])
        except np.linalg.LinAlgError:
            amounts = np.full(len(values), np.nan)
        missed = self._matrix @ omitted
        if self.chain.resets is not None:
            missed -= self.chain.start * (self.chain.resets @ omitted)
        # The last entry of each eigenvector, as a product: read off directly, it would drown in rounding.
        gaps = values[:, None] - values + np.eye(len(values))
        with np.errstate(all="ignore"):
            last = np.prod(np.diagonal(hessenberg, -1) / gaps, axis=1)
            strays = size * np.abs(missed).sum() * last / values
            return Modes(
                1 / values - self.shift,
                (vectors * amounts).T,
                basis,
                strays,
                hessenberg,
                self.shift,
                float(np.abs(missed).sum()),
            )
