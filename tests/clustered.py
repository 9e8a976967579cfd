"""Simulated studies of colonies that differ, from closed forms: each ant finds food at a constant rate."""

import numpy as np

from honeywalk.model.trial import Trial
from honeywalk.uncertainty.profiles import Ending, Layout, Profile, SpanChances

SIZES = np.arange(1.0, 31)
# One ant's hazard in a step, which is small so that a step is nearly an instant.
HAZARD = 1e-4


def units_for(sizes):
    return [f"colony {number}" for number, size in enumerate(sizes) for _ in range(size)]


def exposures(sizes, spread, rng, n_studies=1):
    """One ant's summed hazard until each capture, by trial and study, if the median colony has one ant.

    A colony's rate is log-normal, with this standard deviation of its logarithm.
    """
    rates = np.repeat(np.exp(spread * rng.normal(size=(len(sizes), n_studies))), sizes, axis=0)
    return rng.exponential(size=rates.shape) / rates


def size_profile(exposure, units):
    """The profile of N for one study. Each trial has a span up to its capture, and one for that step."""
    layouts, chances = [], []
    for number, (before, unit) in enumerate(zip(exposure, units, strict=True)):
        ending = Ending(str(number), 1, False, 1, 0.5, unit)
        layouts.append(Layout(Trial(str(number), [], 1, ""), np.arange(3), (ending,)))
        log_survival = -np.outer(SIZES, [0, before, before + HAZARD])
        chances.append(SpanChances(log_survival, -np.expm1(np.diff(log_survival))))
    return Profile(SIZES, layouts, chances, whole=True)
