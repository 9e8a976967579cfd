"""The rows of groups.csv: every quantity, compared between every two groups."""

import math
from collections.abc import Iterable
from dataclasses import replace
from itertools import combinations

import numpy as np

from honeywalk.compare.measures import Measure, Member
from honeywalk.names import EFFORTS, LEVEL
from honeywalk.stats.contrast import censored_contrast, contrast
from honeywalk.stats.permutation import n_arrangements
from honeywalk.stats.significance import holm
from honeywalk.tables import Comparison


def compare_groups(measures: Iterable[Measure], members: Iterable[Member]) -> list[Comparison]:
    """Holm's correction runs over the rows that claims rest on, so that 5% is the chance of any false one.

    The efforts bear no claim. They are corrected over the whole table, and leave the other rows as they are.
    """
    members = set(members)
    pairs = list(combinations(sorted({group for group, _ in members}), 2))
    rows = [_compared(measure, pair, members) for measure in measures for pair in pairs]
    raw, claimed = (
        np.array([row.p for row in rows]),
        np.array([row.quantity not in EFFORTS.values() for row in rows], bool),
    )
    corrected = holm(raw)
    corrected[claimed] = holm(raw[claimed])
    return [replace(row, p_holm=float(p)) for row, p in zip(rows, corrected, strict=True)]


def _compared(measure: Measure, pair: tuple[str, str], members: set[Member]) -> Comparison:
    a, b = (
        {unit: value for (name, unit), value in measure.values.items() if name == group} for group in pair
    )
    noise = sum(
        measure.noise.get((group, unit), 0) / len(values) ** 2
        for group, values in zip(pair, (a, b), strict=True)
        for unit in values
    )
    n_paired, notes = len(a.keys() & b.keys()), []
    if measure.horizon is None:
        found = contrast(a, b, math.sqrt(noise))
    else:
        found = censored_contrast(a, b, measure.horizon, math.sqrt(noise))
        least_p = 2 / n_arrangements(len(a) - n_paired, len(b) - n_paired, n_paired)
        if least_p >= LEVEL and not math.isnan(found.p):
            notes.append(f"too few units to show any difference, since p cannot be under {least_p:.2g}")
    for group, values in zip(pair, (a, b), strict=True):
        if not values:
            notes.append(f"no test: {group!r} has too little data")
        elif len(values) == 1:
            notes.append(f"no test: {group!r} has only one unit ({next(iter(values))}), and two are needed")
    if not notes and math.isnan(found.p):
        notes.append("no test: the units do not vary")
    if n_paired:
        weight = " and given more weight" if min(len(a), len(b)) > 1 else ", and the estimate is its alone"
        notes.append(f"{n_paired} paired{'' if a.keys() == b.keys() else weight}")
    if (n_lacking := sum(group in pair for group, _ in members) - len(a) - len(b)) and a and b:
        notes.append(f"{n_lacking} left out for too little data")
    note = "; ".join(filter(None, [*notes, measure.note]))
    numbers = (found.difference, found.low, found.high, found.p, math.nan)
    return Comparison(measure.role, measure.quantity, *pair, *numbers, len(a), len(b), note)
