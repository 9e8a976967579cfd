"""S and F at late times as powers of a small matrix, which serve even where two modes decay alike."""

import math

import numpy as np

from honeywalk.arrays import FloatArray, IntArray
from honeywalk.passage.checks import END_OF_TIME
from honeywalk.passage.tail import CHUNK


def successive(matrix: FloatArray, vector: FloatArray, count: int) -> FloatArray:
    """A column for each of the first `count` powers of the matrix, applied to the vector."""
    columns = vector[:, None]
    while columns.shape[1] < count:
        columns, matrix = np.hstack([columns, matrix @ columns]), matrix @ matrix
    return columns[:, :count]


class PowerTail:
    """At time `first + k * period + j`, S is `scale * rows[0, j] @ matrixᵏ @ vector`.

    The later rows give F on each patch in the same way. `basis` turns a vector into the mass in each state.
    """

    def __init__(
        self,
        first: int,
        log_scale: float,
        matrix: FloatArray,
        vector: FloatArray,
        rows: FloatArray,
        basis: FloatArray,
    ) -> None:
        self.first, self.log_scale, self.period = first, log_scale, rows.shape[1]
        self._matrix, self._vector, self._rows = matrix, vector, rows
        self._loss, self._width = np.eye(len(vector)) - matrix, math.sqrt(basis.shape[1])
        self._squares = [(matrix, 0.0)]
        for _ in range(END_OF_TIME.bit_length()):
            power, log_size = self._squares[-1]
            size = np.abs(square := power @ power).max() or 1.0
            self._squares.append((square / size, 2 * log_size + math.log(size)))

    def log_survival(self, times: IntArray) -> FloatArray:
        return np.fmax(self._logs(times)[0], -np.inf)

    def log_pmf(self, times: IntArray) -> FloatArray:
        return self._logs(times)[1:]

    def table(self, side: int) -> FloatArray:
        """log S, then log F for each patch, over side² periods."""
        return self._logs(self.first + np.arange(side**2 * self.period))

    def area(self) -> float:
        """The sum of S from `first` on."""
        return math.exp(self.log_scale) * float(
            self._rows[0].sum(axis=0) @ np.linalg.solve(self._loss, self._vector)
        )

    def ceiling(self, first: IntArray, last: IntArray) -> FloatArray:
        """An upper bound on F in each span: its higher end, plus as much as it can bulge between.

        No step enlarges a total of absolute mass, so the curvature at the start bounds all that follows.
        """
        n_periods = (last - first) // self.period
        begin = np.maximum(last - n_periods * self.period, self.first)
        vectors, log_sizes = self._after((begin - self.first) // self.period)
        curvature = self._width * np.linalg.norm(self._loss @ self._loss @ vectors, axis=0)
        bulge = np.minimum(curvature * n_periods.astype(float) ** 2 / 8, self._width)
        ends = [np.nansum(np.exp(self.log_pmf(times)), axis=0) for times in (begin, np.maximum(last, begin))]
        return np.maximum(*ends) + bulge * np.exp(log_sizes)

    def _after(self, periods: IntArray) -> tuple[FloatArray, FloatArray]:
        """The vector after each number of periods, as columns of length 1, and the logs of their sizes."""
        vectors, logs = np.tile(self._vector[:, None], len(periods)), np.full(len(periods), self.log_scale)
        for digit in range(int(periods.max(initial=0)).bit_length()):
            (power, log_size), at = self._squares[digit], np.flatnonzero(periods >> digit & 1)
            moved = power @ vectors[:, at]
            sizes = np.maximum(np.linalg.norm(moved, axis=0), np.finfo(float).tiny)
            vectors[:, at], logs[at] = moved / sizes, logs[at] + log_size + np.log(sizes)
        return vectors, logs

    def _logs(self, times: IntArray) -> FloatArray:
        logs = np.empty((len(self._rows), len(times)))
        for at in range(0, len(times), CHUNK):
            k, j = np.divmod(times[at : at + CHUNK] - self.first, self.period)
            vectors, log_sizes = self._after(k)
            with np.errstate(divide="ignore", invalid="ignore"):
                logs[:, at : at + CHUNK] = (
                    np.log(np.einsum("ptm,mt->pt", self._rows[:, j], vectors)) + log_sizes
                )
        return logs
