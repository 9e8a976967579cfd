"""S and F of one chain, by plain iteration."""

import math

import numpy as np

from honeywalk.arrays import FloatArray, IntArray
from honeywalk.errors import InputError
from honeywalk.limits import MAX_CURVE_STEPS
from honeywalk.passage.chain import Chain
from honeywalk.passage.distribution import Care


class Solution:
    def __init__(self, chain: Chain) -> None:
        mass = chain.weight * chain.start
        left, taken = [chain.weight], [np.zeros(len(chain.captures))]
        while left[-1] > 1e-12:
            if len(left) > MAX_CURVE_STEPS:
                raise InputError(f"the search lasts over {MAX_CURVE_STEPS:,} steps. Raise rho.")
            taken.append(chain.captures @ mass)
            mass = chain.step(mass)
            left.append(mass.sum())
        self.period, self.last = 1, math.inf if left[-1] else len(left) - 1
        self.left, self.taken = np.minimum.accumulate([*left, 0]), np.array([*taken, taken[0]]).T
        self.highest = np.maximum.accumulate(self.taken.sum(axis=0)[::-1])[::-1]

    def log_survival(self, times: IntArray, care: Care) -> FloatArray:
        with np.errstate(divide="ignore"):
            return np.log(self.left.take(times, mode="clip"))

    def log_pmf(self, times: IntArray, care: Care) -> FloatArray:
        with np.errstate(divide="ignore"):
            return np.log(self.taken.take(times, axis=1, mode="clip"))

    def ceiling(self, first: IntArray, last: IntArray) -> FloatArray:
        return self.highest.take(first, mode="clip")
