"""The comparison of groups."""

import math
from dataclasses import dataclass

from honeywalk.names import LEVEL


@dataclass(frozen=True)
class Comparison:
    """A row compares one quantity between two [groups](groups.md).

    Files
    -----
    groups.csv

    Columns
    -------
    role
        The role whose tracks are compared. It is `all` for a quantity of whole trials.
    quantity
        [What is compared](groups.md#what-is-compared).
    group_a, group_b
        The two groups.
    difference
        The value in `group_a` less that in `group_b`, in the quantity's own unit.
    low, high
        The 95% interval of the difference.
    p
        The two-sided p value.
    p_holm
        The p value after Holm's correction for the other comparisons. The report claims a difference only if
        it is under 0.05.
    n_a, n_b
        The number of independent units, such as colonies, in each group.
    """

    role: str
    quantity: str
    group_a: str
    group_b: str
    difference: float
    low: float
    high: float
    p: float
    p_holm: float
    n_a: int
    n_b: int
    note: str

    @property
    def tested(self) -> bool:
        return not math.isnan(self.p)

    @property
    def differs(self) -> bool:
        return self.p_holm < LEVEL


@dataclass(frozen=True)
class UnitValue:
    """A row is one of the numbers that are compared.

    Files
    -----
    group_units.csv

    Columns
    -------
    role, quantity
        The comparison in `groups.csv` that it belongs to.
    group
        The group.
    unit
        The colony or other unit, or the experiment where none is named.
    value
        That unit's number in that group.
    """

    role: str
    quantity: str
    group: str
    unit: str
    value: float
