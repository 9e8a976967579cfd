"""The paper's comparison of one trial: the model's times for each leg, and each variant's L2 distance."""

import math
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from honeywalk.errors import warn
from honeywalk.limits import MAX_CURVE_STEPS
from honeywalk.model.searches import STATISTICS, Leg, Model, legs_of
from honeywalk.model.trial import Trial
from honeywalk.names import ROLES, variants_of
from honeywalk.passage.distribution import Distribution
from honeywalk.tables import BothCaptures, LegTimes

CURVE_COLUMNS = ["role", "time_s", "pmf", "survival"]
CURVE_SURVIVAL = 1e-3


def statistics_s(model: Model, colony: Distribution | None) -> list[float]:
    """The mode, median and mean in seconds."""
    return [model.seconds(getattr(colony, name)) if colony else math.nan for name in STATISTICS]


def leg_times(model: Model, trial: Trial, role: str, leg: Leg) -> LegTimes:
    colony = model.ffpt(role, trial, leg) if role in model.walkers else None
    note = "" if colony else "this role has no turning probabilities"
    if colony and colony.never > 0:
        note = f"the target is never reached with chance {colony.never:.3g}"
    mode_s, median_s, mean_s = statistics_s(model, colony)
    return LegTimes(role, leg.name, leg.start, leg.target, mode_s, median_s, mean_s, note)


def all_leg_times(model: Model, trial: Trial) -> list[LegTimes]:
    """The whole colony's times for every leg in every role."""
    return [leg_times(model, trial, role, leg) for role in model.roles for leg in legs_of(trial)]


def ffpt_curve(model: Model, trial: Trial, role: str) -> list[tuple[Any, ...]]:
    """Rows of CURVE_COLUMNS, until survival is under 1e-3 above its floor and the capture is past."""
    colony = model.ffpt(role, trial, legs_of(trial)[0])
    last = colony.time_below(min(colony.never + CURVE_SURVIVAL, 1.0))
    last = np.fmax(last, np.ceil(trial.observed_s(0) / model.step_s)) + 1
    if last > MAX_CURVE_STEPS:
        warn(
            f"experiment {trial.name!r}: the {role}s' curve is cut at {MAX_CURVE_STEPS:,} steps. "
            "Its mode, median and mean are not."
        )
    steps = np.arange(int(min(last, MAX_CURVE_STEPS)) + 1)
    columns = (model.seconds(steps), colony.pmf(steps), colony.survival(steps))
    return [(role, *row) for row in zip(*(column.tolist() for column in columns), strict=True)]


def later_legs(strategy: str, first_role: str, second_role: str) -> list[tuple[str, str]]:
    """The (role, leg) pairs between the first capture and the second."""
    if strategy == "nest_to_patch":
        return [(first_role, "first_to_nest"), (second_role, "nest_to_second")]
    return [(second_role, "first_to_second")]


def compare_strategies(
    trial: Trial, modes_s: Mapping[tuple[str, str], float], roles: Sequence[str] = ROLES
) -> list[BothCaptures]:
    """Each variant's capture times and their L2 from those observed, from the mode of each (role, leg)."""

    def mode_s(role: str, leg: str) -> float:
        return modes_s.get((role, leg), math.nan)

    t1_observed, t2_observed = trial.observed_s(0), trial.observed_s(1)
    rows = []
    for variant in variants_of(roles):
        t1 = mode_s(variant[1], "nest_to_first")
        t2 = round(t1 + sum(mode_s(*leg) for leg in later_legs(*variant)), 9)
        if len(trial.patches) < 2:
            note = "only one patch"
        elif math.isnan(t2_observed):
            note = "fewer than two patches were captured"
        elif math.isnan(t2):
            note = "a role has no turning probabilities"
        else:
            note = "the model never reaches a target" if math.isinf(t2) else ""
        l2_s = math.nan if note else math.hypot(t1 - t1_observed, t2 - t2_observed)
        times_s = t1, t2, t1_observed, t2_observed, l2_s
        rows.append(BothCaptures(trial.name, *variant, *times_s, trial.n_ants, trial.n_source, note))
    return rows
