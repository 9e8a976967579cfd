"""How much units differ in the rate of their events, beyond the chance variation of Poisson counts.

Each unit's rate is the common one times a factor with a gamma distribution, so its count is negative
binomial. The mean and spread of that distribution are uncertain, and are averaged over their posterior.
"""

from dataclasses import dataclass
from typing import Self

import numpy as np
from scipy.special import gammainc, gammaln, softmax

from honeywalk.arrays import FloatArray

# The coefficients of variation that are tried, and the scale of their half-normal prior.
SPREADS, PRIOR_SPREAD = np.linspace(0.025, 1.975, 40), 0.75
MEANS = np.exp(np.arange(-80, 81) / 20)
# A new unit's factor is rounded to one of these. Chances under NEGLIGIBLE are left out.
LOG_FACTORS, NEGLIGIBLE = np.arange(-70, 51) / 10, 1e-8


@dataclass(frozen=True)
class Overdispersion:
    """`posterior` has a row for each of SPREADS and a column for each of MEANS."""

    posterior: FloatArray
    counts: FloatArray
    expected: FloatArray

    @classmethod
    def fit(cls, counts: FloatArray, expected: FloatArray) -> Self:
        """From each unit's count, which need not be whole, and its expectation at the common rate."""
        shape, mean = (SPREADS**-2)[:, None, None], MEANS[:, None]
        by_unit = gammaln(counts + shape) - gammaln(shape) + counts * np.log(mean / shape)
        by_unit -= (counts + shape) * np.log1p(mean * expected / shape)
        # The mean has Jeffreys' prior for a Poisson rate, which stays proper when nothing was counted.
        log_prior = -((SPREADS[:, None] / PRIOR_SPREAD) ** 2) / 2 + np.log(MEANS) / 2
        return cls(softmax(by_unit.sum(axis=2) + log_prior), counts, expected)

    @property
    def spread(self) -> float:
        """The posterior mean of the coefficient of variation between units."""
        return float(self.posterior.sum(axis=1) @ SPREADS)

    @property
    def factors(self) -> FloatArray:
        """Each unit's own factor, shrunk towards 1."""
        shape = self.spread**-2
        return (shape + self.counts) / (shape + self.expected)

    def predictive(self) -> tuple[FloatArray, FloatArray]:
        """The factors that a new unit may have, and the chance of each."""
        shape, log_edges = SPREADS[:, None] ** -2, (LOG_FACTORS[:-1] + LOG_FACTORS[1:]) / 2
        # Both grids are even in the logarithm, so an edge over a mean takes few different values.
        log_ratios, which = np.unique((log_edges - np.log(MEANS)[:, None]).round(9), return_inverse=True)
        by_mean = self.posterior.T @ gammainc(shape, shape * np.exp(log_ratios))
        below = np.take_along_axis(by_mean, which.reshape(len(MEANS), -1), axis=1).sum(axis=0)
        chances = np.diff(below, prepend=0, append=1)
        kept = chances > NEGLIGIBLE
        return np.exp(LOG_FACTORS[kept]), chances[kept] / chances[kept].sum()
