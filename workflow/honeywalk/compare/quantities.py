"""The quantities in which groups are compared: their names and scales, for the figure and the report."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from statistics import fmean

from honeywalk.tables import ResultTables

# By group, then by unit.
Values = dict[str, dict[str, float]]


@dataclass(frozen=True)
class Quantity:
    """`time` names the unit of the `Clock` in which a time is drawn, and `unit` any other unit."""

    name: str
    time: str = ""
    logged: bool = False
    unit: str = ""

    def plain(self, value: float) -> float:
        return math.exp(value) if self.logged else value

    def mean(self, units: Mapping[str, float]) -> float:
        return self.plain(fmean(units.values()))


QUANTITIES = {
    "r": Quantity("chance of turning right"),
    "l": Quantity("chance of turning left"),
    "b": Quantity("chance of turning back"),
    "c": Quantity("chance of staying"),
    "log_mean_wait": Quantity("mean wait at a junction", "short", logged=True),
    "wait_spread": Quantity("spread of waits"),
    "alternation": Quantity("alternation of turns"),
    "home_pull": Quantity("pull towards the nest"),
    "place_preference": Quantity("strength of place preferences"),
    "log_passage_time": Quantity("predicted passage time", "long", logged=True),
    "capture_time": Quantity("observed time to the first capture", "long"),
    "effort_first_item": Quantity("effort until the first item", unit="ant-seconds"),
    "effort_last_item": Quantity("effort until the last item", unit="ant-seconds"),
}


def unit_values(tables: ResultTables) -> dict[tuple[str, str], Values]:
    """The values in group_units.csv, by role and quantity."""
    values: dict[tuple[str, str], Values] = {}
    for row in tables.group_units:
        values.setdefault((row.role, row.quantity), {}).setdefault(row.group, {})[row.unit] = row.value
    return values


def units_name(tables: ResultTables) -> str:
    named = any(row.unit.startswith(f"{tables.words.unit} ") for row in tables.group_units)
    return tables.words.units if named else "experiments"
