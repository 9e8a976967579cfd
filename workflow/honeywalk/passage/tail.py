"""S and F at late times, as short sums of exponentials."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from honeywalk.arrays import FloatArray, IntArray

Numbers = NDArray[np.float64] | NDArray[np.complex128]

# A term that has fallen to e^-45 of the slowest one no longer changes a float.
FADED = 45.0
CHUNK = 4096


@dataclass(frozen=True)
class Tail:
    """At time `first + k * period + j`, S is the real part of `scale * Σ survival[j, m] exp(k rates[m])`.

    F on patch p is the same sum with `pmf[p, j, m]`. Term 0 is real and decays slowest. A logarithm is
    NaN where rounding has left a sum below zero.
    """

    first: int
    log_scale: float
    rates: Numbers
    survival: Numbers
    pmf: Numbers

    @property
    def period(self) -> int:
        return len(self.survival)

    def log_survival(self, times: IntArray) -> FloatArray:
        # Going back to the last step at which anything could happen keeps S exactly level in between.
        return self._logs(self.survival[None], times - self._idle[(times - self.first) % self.period])[0]

    def log_pmf(self, times: IntArray) -> FloatArray:
        return self._logs(self.pmf, times)

    def table(self, side: int) -> FloatArray:
        """log S, then log F for each patch, over side² periods, from 2 × side exponentials a term."""
        k, relative = np.arange(side), self.rates - self.rates[0]
        fine, coarse = np.exp(np.outer(relative, k)), np.exp(np.outer(side * k, relative))
        terms = np.concatenate([self.survival[None], self.pmf])
        sums = ((terms[:, :, None, :] * coarse) @ fine).real.reshape(len(terms), self.period, -1)
        with np.errstate(divide="ignore", invalid="ignore"):
            logs = np.log(sums) + (self.log_scale + self.rates[0].real * np.arange(side**2))
        return logs.transpose(0, 2, 1).reshape(len(terms), -1)

    def area(self) -> float:
        """The sum of S from `first` on."""
        return float(np.exp(self.log_scale) * (self.survival.sum(axis=0) / -np.expm1(self.rates)).sum().real)

    def ceiling(self, first: IntArray, last: IntArray) -> FloatArray:
        """An upper bound on F in each span: its higher end, plus as much as the terms can bulge between."""
        end, j = np.divmod(last - self.first, self.period)
        begin = end - (last - first) // self.period
        alive = np.append(True, self._lives[1:] > begin.min())
        terms, rates = self.pmf.sum(axis=0)[:, alive][j].T, _real_if_possible(self.rates[alive])
        at_begin, at_end = np.exp(np.outer(rates, begin)), np.exp(np.outer(rates, end))
        bulge = np.minimum(np.outer(np.abs(rates), end - begin) ** 2 / 8, 2) * np.abs(at_begin)
        ends = np.maximum((terms * at_begin).real.sum(axis=0), (terms * at_end).real.sum(axis=0))
        return np.exp(self.log_scale) * (ends + (np.abs(terms) * bulge).sum(axis=0))

    def _logs(self, terms: Numbers, times: IntArray) -> FloatArray:
        k, j = np.divmod(times - self.first, self.period)
        sums = terms[:, j, 0].real.copy()
        early = np.flatnonzero(k < self._lives.max())
        for at in range(0, len(early), CHUNK):
            chunk = early[at : at + CHUNK]
            alive = self._lives > k[chunk].min()
            powers = np.exp(_real_if_possible(self.rates[alive] - self.rates[0])[:, None] * k[chunk])
            if self.period == 1:
                sums[:, chunk] += (terms[:, 0, alive] @ powers).real
            else:
                sums[:, chunk] += np.einsum("ptm,mt->pt", terms[:, :, alive][:, j[chunk]], powers).real
        with np.errstate(divide="ignore", invalid="ignore"):
            return np.log(sums) + (self.log_scale + self.rates[0].real * k)

    @cached_property
    def _lives(self) -> FloatArray:
        """The number of periods after which each later term has faded."""
        sizes = np.abs(np.concatenate([self.survival[None], self.pmf])).max(axis=1)
        with np.errstate(divide="ignore", invalid="ignore"):
            head_start = np.fmax.reduce(np.log(sizes / sizes[:, :1]))
            return np.append(-np.inf, (FADED + head_start[1:]) / (self.rates[0] - self.rates[1:]).real)

    @cached_property
    def _idle(self) -> IntArray:
        """For each step of the period, the number of steps since F was last above zero."""
        steps = np.arange(2 * self.period)
        busy = np.tile(self.pmf.any(axis=(0, 2)), 2)
        return (steps - np.maximum.accumulate(steps * busy))[self.period :]


def _real_if_possible(numbers: Numbers) -> Numbers:
    return numbers if numbers.imag.any() else numbers.real
