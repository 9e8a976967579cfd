"""How far the likeliest candidate leads its rivals, and how much of that hangs on one unit."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from honeywalk.stats.units import are_clustered, means_by_unit, sums_by_unit, unit_t_p

# Stands for the log of no chance, so that sums and differences stay numbers.
IMPOSSIBLE = -1e7


@dataclass(frozen=True)
class Margin:
    """Row `best` leads by `size`. `least` is its side's smallest lead with one unit left out: `without`.

    A lead over rivals that cannot produce the data is infinite. `possible` is whether `best` can.
    Where units repeat, `p` is that of a one-sided t-test that they share a finite lead. Otherwise it is NaN.
    """

    best: int
    size: float
    least: float
    without: str
    possible: bool
    p: float


def margin_of(
    logs: ArrayLike, units: Sequence[str], sides: ArrayLike | None = None, side: object = None
) -> Margin:
    """`logs` are log-likelihoods, with a row for each candidate and a column for each of `units`.

    Rows with the same label in `sides` are not rivals, and each side's best row is chosen again when a unit
    is left out. There must be two sides. The lead is that of the likeliest, unless a `side` is named.
    """
    floored = np.maximum(logs, IMPOSSIBLE)
    names, table = sums_by_unit(floored, units)
    labels, totals = np.arange(len(table)) if sides is None else np.asarray(sides), table.sum(axis=1)
    own = labels == (labels[totals.argmax()] if side is None else side)
    best, rival = (int(np.where(rows, totals, -np.inf).argmax()) for rows in (own, ~own))
    rest = totals[:, None] - table
    leads = rest[own].max(axis=0) - rest[~own].max(axis=0)
    size, least = (
        math.inf if lead > -IMPOSSIBLE / 2 else float(lead)
        for lead in (totals[best] - totals[rival], leads.min())
    )
    p = math.nan
    if are_clustered(units) and math.isfinite(size):
        gains = means_by_unit(floored[best] - floored[rival], units)
        tail = float(unit_t_p(gains)) / 2
        p = tail if gains.mean() > 0 else 1 - tail
    return Margin(best, size, least, names[int(leads.argmin())], bool(totals[best] > IMPOSSIBLE), p)
