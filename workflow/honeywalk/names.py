"""The fixed vocabulary of settings and result tables."""

import math
from collections.abc import Iterable, Mapping
from itertools import product
from typing import Any

ROLES = ("scout", "recruit")
TURNS = ("r", "l", "b", "c")
COUNTS = [f"n_{turn}" for turn in TURNS]
STRATEGIES = ("nest_to_patch", "patch_to_patch")
SECOND_STRATEGIES = ("keep_searching", "recruitment", *STRATEGIES, "finder_alone")
VARIANT = ["strategy", "first_role", "second_role"]
VARIANTS = list(product(STRATEGIES, ROLES, ROLES))
SWEEPS = {
    "n_ants": "sensitivity",
    "time_zero_s": "sensitivity_time_zero",
    "scout_distance_mm": "sensitivity_threshold",
}
COLONIES = {
    "all_scouts": "N scouts",
    "all_recruits": "N recruits",
    "observed_mix": "the observed mix of roles",
    "departures": "the ants as they left",
}
# The colonies that a forecast may rest on, in the order in which they are preferred.
FORECAST_COLONIES = {
    "departures": "the listed departures",
    "given_n": "the given N",
    "tracks": "the departures in the other trials",
    "counts": "the counts in the other trials",
    "reference": "the counts in the reference trials",
    "own_departures": "the trial's own departures",
    "own_counts": "the trial's own counts",
    "assumed_n": "the assumed N",
}
FIXED_COLONIES, COLONIES_WITH_ROLES = ("given_n", "assumed_n"), ("departures", "tracks", "own_departures")
COUNTS_HAVE_NO_ROLES = "Counts do not tell scouts from recruits, so all these ants are treated as scouts."
CHECKS = {
    "waiting_times": "waiting times",
    "successive_turns": "successive turns",
    "displacement": "displacement",
    "shares": "turning shares",
}
# Why a role has no walker, as its note in turning.csv.
WIDE_JUNCTIONS = "r, l, b, c need three corridors at most, and this maze has a junction of four or more"
# The two kinds of walk that every study shows: the default, and the one that stands in where it fails.
PAPER, FITTED = "paper", "fitted"
# In walks.csv: the fitted walk with no terms, and all tracks together as a role.
PLAIN, ALL = "plain", "all"
# The questions in trial_tests.csv: the two walks that stand for chance, and the trend with practice.
UNIFORM, NO_GOAL, LEARNING = "uniform", "no_goal", "learning"
# The curves in arrival_shares.csv, from the fastest that can be to the slowest.
ARRIVAL_CURVES = {
    "shortest": "Shortest path",
    "observed": "Observed",
    NO_GOAL: "Walk with no goal",
    UNIFORM: "Uniform walk",
}
# The values of the setting `estimate_from`.
WHOLE_TRIAL, EXPLORATION = "whole_trial", "exploration"
# A trial is split at the first and the last item taken. It is UNSPLIT if food was taken at no known time.
PHASES, UNSPLIT = (EXPLORATION, "exploitation", "relaxation"), "unsplit"
# Until when an effort is summed, and its name as a quantity in groups.csv.
EFFORTS = {"first_item": "effort_first_item", "last_item": "effort_last_item"}
LEVEL = 0.05
MISFIT_LEVEL = 0.01
LEAST_MISFITS = {"waiting_times": 0.05, "successive_turns": 0.1, "displacement": 0.2, "shares": 0.05}
# A likelihood ratio this large favours a wrong model with chance LEVEL at most, however many the trials.
DECISIVE = math.log(1 / LEVEL)
# A colony size is tested by likelihood and by calibration, and the two tests share LEVEL.
SIZE_LEVEL = LEVEL / 2
# What could make first captures late, each with its parameter.
EXPLANATIONS = {"few_ants": "n_ants", "late_ants": "interval_s", "homing": "pull"}

# With more trials than this, working them in batches saves much time.
MANY_TRIALS = 100


def roles_of(settings: Mapping[str, Any]) -> tuple[str, ...]:
    """A threshold of zero leaves no recruits, unless their walker is given."""
    return ROLES if settings["scout_distance_mm"] or "recruit" in settings["walkers"] else ROLES[:1]


def walk_labels(settings: Mapping[str, Any]) -> dict[str, str]:
    """The last column of a table that follows the setting `walk`, where that is not the default."""
    kind = study_walks(settings)[0]
    return {} if kind == PAPER else {"walk": kind}


def study_walks(settings: Mapping[str, Any]) -> list[str]:
    """The kinds of walk that a study's results show. The first is the one in use."""
    return list(dict.fromkeys([settings.get("walk", PAPER), PAPER, FITTED]))


def variants_of(roles: Iterable[str]) -> list[tuple[str, str, str]]:
    """The variants that these roles allow, in the fixed order."""
    present = set(roles)
    return [variant for variant in VARIANTS if present.issuperset(variant[1:])]


def variant_name(strategy: str, first_role: str, second_role: str) -> str:
    return f"{strategy.replace('_', ' ')}, {first_role}s then {second_role}s"


def count(n: float, noun: str, plural: str = "") -> str:
    return f"{n:,.0f} {noun if n == 1 else plural or noun + 's'}"


def weakest(sources: Iterable[str]) -> str:
    """The source to name beside a summary of values that have several."""
    return min(sources, key=["assumed", "given", "estimated", "arrival"].index)


def switched_on(settings: Mapping[str, Any]) -> list[tuple[str, str]]:
    """The settings that are on, each with its value as a user would write it."""
    return [(key, "true" if value is True else f"{value:g}") for key, value in settings.items() if value]
