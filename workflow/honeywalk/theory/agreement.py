"""Statistical tests of a simulation against the exact result."""

import math
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from honeywalk.errors import warn
from honeywalk.passage.splitting import Splitting
from honeywalk.theory.simulation import SimulatedSearch

# The chance that a correct run, whatever its seed, reports any disagreement at all.
LEVEL = 0.01
TIME_BINS = 20
LEAST_EXPECTED = 10

Test = dict[str, Any]


def chi_square(simulated: SimulatedSearch, exact: Splitting) -> Test:
    """Pearson's test of which patch won (or a tie), and when, in spans of about equal exact chance.

    Neighbouring cells are merged until each expects LEAST_EXPECTED runs. The last cell takes every run that
    ends after the last span, which leaves about a tenth of a span's chance.
    """
    levels = np.append(np.arange(TIME_BINS - 1, 0, -1), 0.1) / TIME_BINS
    ends = np.unique([exact.any.time_below(exact.never + (1 - exact.never) * level) for level in levels])
    times, firsts = np.arange(ends[-1] + 1), np.append(0, ends[:-1] + 1)
    chances = np.vstack([exact.pmf(times), exact.tie_pmf(times)])
    counts = np.pad(simulated.counts, ((0, 0), (0, len(times))))[:, : len(times)]
    seen, expected = (np.add.reduceat(each, firsts, axis=1).ravel() for each in (counts, chances))
    cells = _merged(
        np.append(seen, simulated.n_runs - seen.sum()),
        np.append(expected, exact.any.survival(times[-1])) * simulated.n_runs,
    )
    statistic = float(((cells[:, 0] - cells[:, 1]) ** 2 / cells[:, 1]).sum())
    freedom = len(cells) - 1
    p = float(special.chdtrc(freedom, statistic)) if freedom else 1.0
    # Merging would hide an ending that the exact curve rules out, such as one at the wrong parity.
    if counts[chances == 0].any():
        statistic, p = math.inf, 0.0
    return {"test": "chi_square", "statistic": statistic, "df": freedom, "n_points": len(cells), "p": p}


def largest_z(simulated: ArrayLike, standard_errors: ArrayLike, exact: ArrayLike) -> Test:
    """A two-sided z test of each mean. Points of one curve are correlated, so p is Bonferroni's bound."""
    gaps = np.abs(np.subtract(simulated, exact))
    with np.errstate(divide="ignore", invalid="ignore"):
        # Where every run gives the same value, there is no error to divide by and the two must be equal.
        z = np.where(np.isclose(simulated, exact, rtol=1e-9, atol=1e-9), 0, gaps / standard_errors)
    p = min(float(2 * z.size * special.ndtr(-z.max())), 1.0)
    return {"test": "z", "statistic": float(z.max()), "df": None, "n_points": z.size, "p": p}


def judged(tests: Sequence[Mapping[str, Any]]) -> list[Test]:
    """Apply Bonferroni's correction to all the tests of a run, and give each its verdict at LEVEL."""
    rows = []
    for test in tests:
        corrected = min(test["p"] * len(tests), 1.0)
        rows.append({**test, "p_bonferroni": corrected, "agrees": "yes" if corrected > LEVEL else "no"})
        if rows[-1]["agrees"] == "no":
            warn(
                f"the simulation of {test['figure']} ({test['case']}, {test['quantity']}) disagrees with the "
                f"exact result (corrected p = {corrected:.2g}). Chance does this for one seed in "
                f"{1 / LEVEL:.0f}; if another seed does it too, do not use this figure."
            )
    return rows


def _merged(seen: np.ndarray, expected: np.ndarray) -> np.ndarray:
    cells = [np.zeros(2)]
    for cell in np.column_stack([seen, expected]):
        if cells[-1][1] >= LEAST_EXPECTED:
            cells.append(np.zeros(2))
        cells[-1] += cell
    if len(cells) > 1 and cells[-1][1] < LEAST_EXPECTED:
        cells[-2:] = [cells[-2] + cells[-1]]
    return np.array(cells)
