"""The result tables: a class for the rows of each, and the one way to read them back.

A class's docstring names its table under Files and describes every column under Columns, together with those
of the classes that it inherits from. docs/results.md is generated from these, with a section for each module
here, and their links start from that page.

A table that is written or read as rows has a frozen dataclass, whose fields are its columns in order. A
number that does not exist is NaN, and a whole number that does not exist is None. The class of any other
table has only its docstring.
"""

from honeywalk.tables.claims import ClaimRow
from honeywalk.tables.experiments import LegTimes, Outing
from honeywalk.tables.first_captures import (
    Calibration,
    ColonyTimes,
    Explanation,
    FirstCapture,
    Intervals,
    NearerBySize,
    NearerBySweep,
    ProfilePoint,
    Rho,
    SizeScore,
)
from honeywalk.tables.forecasts import ExpectedAnts, Forecast, FoundCheck, StrategyScore
from honeywalk.tables.groups import Comparison, UnitValue
from honeywalk.tables.phases import AntsOut, Effort, Item, Occupancy
from honeywalk.tables.reading import ResultTables, Table
from honeywalk.tables.simulation import FoodEvent, Recovery, RoleConfusion, TrueRole
from honeywalk.tables.single_animals import ArrivalShare, LearningStage, TrialMoves, TrialTest
from honeywalk.tables.strategies import (
    BothCaptures,
    L2Summary,
    OfVariant,
    Score,
    Sensitivity,
    Swept,
    TotalScore,
    Variant,
    WilcoxonTest,
)
from honeywalk.tables.tracks import ListedDoubt, Quality, RoleSplit
from honeywalk.tables.turns import (
    AtThreshold,
    Chances,
    ExperimentTurning,
    FitCheck,
    FitPoint,
    PhaseTurning,
    Turning,
)
from honeywalk.tables.walks import CorridorPreference, EdgeJunction, PassagePoint, WalkMode, WalkScore

__all__ = [
    "AntsOut",
    "ArrivalShare",
    "AtThreshold",
    "BothCaptures",
    "Calibration",
    "Chances",
    "ClaimRow",
    "ColonyTimes",
    "Comparison",
    "CorridorPreference",
    "EdgeJunction",
    "Effort",
    "ExpectedAnts",
    "ExperimentTurning",
    "Explanation",
    "FirstCapture",
    "FitCheck",
    "FitPoint",
    "FoodEvent",
    "Forecast",
    "FoundCheck",
    "Intervals",
    "Item",
    "L2Summary",
    "LearningStage",
    "LegTimes",
    "ListedDoubt",
    "NearerBySize",
    "NearerBySweep",
    "Occupancy",
    "OfVariant",
    "Outing",
    "PassagePoint",
    "PhaseTurning",
    "ProfilePoint",
    "Quality",
    "Recovery",
    "ResultTables",
    "Rho",
    "RoleConfusion",
    "RoleSplit",
    "Score",
    "Sensitivity",
    "SizeScore",
    "StrategyScore",
    "Swept",
    "Table",
    "TotalScore",
    "TrialMoves",
    "TrialTest",
    "TrueRole",
    "Turning",
    "UnitValue",
    "Variant",
    "WalkMode",
    "WalkScore",
    "WilcoxonTest",
]
