"""r, l, b, c from the turn counts of tracks."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import fields, replace
from numbers import Real
from typing import Any

import numpy as np
import pandas as pd

from honeywalk.arrays import FloatArray
from honeywalk.errors import InputError, warn
from honeywalk.lattice.arena import Arena
from honeywalk.names import COUNTS, ROLES, TURNS, WIDE_JUNCTIONS
from honeywalk.seeds import stream
from honeywalk.stats.resampling import FEWEST_UNITS, bootstrap_shares, jackknife_shares, totals_by_unit
from honeywalk.tables import Turning
from honeywalk.tracks.roles import assign_roles
from honeywalk.tracks.turns import count_turns, countable
from honeywalk.tracks.visits import checked_visits
from honeywalk.walk.walker import Walker

BOUNDS = [f"{turn}_{side}" for turn in TURNS for side in ("low", "high")]
THRESHOLD_FACTORS = (0.4, 0.6, 0.8, 1.0, 1.2, 1.6, 2.0)
NO_TRACKS = pd.DataFrame(columns=["experiment", "role", "mean_distance_mm", *COUNTS])

Given = Mapping[str, Mapping[str, float]]


def estimate_role(tracks: pd.DataFrame, role: str) -> Turning:
    """Shares of the pooled counts: the maximum-likelihood estimate. Empty where no step was counted."""
    of_role = tracks.loc[tracks["role"] == role, COUNTS]
    counts = of_role.to_numpy(np.int64).sum(axis=0)
    shares = counts / counts.sum() if counts.any() else np.full(len(TURNS), np.nan)
    (r, l, b, c), (n_r, n_l, n_b, n_c) = shares, counts
    return Turning(role, r, l, b, c, n_r, n_l, n_b, n_c, len(of_role), "estimated")


def with_intervals(
    tracks: pd.DataFrame, role: str, rng: np.random.Generator, colonies: Mapping[str, str] | None = None
) -> tuple[Turning, FloatArray]:
    """A role's row of turning.csv, and the draws behind its intervals. `colonies` are the experiments'."""
    of_role = tracks[tracks["role"] == role]
    counts, note = of_role[COUNTS].to_numpy(np.int64), ""
    totals = (
        totals_by_unit(counts, map(colonies.__getitem__, of_role["experiment"])) if colonies else counts[:0]
    )
    if len(totals) >= FEWEST_UNITS:
        ends, draws = jackknife_shares(totals, rng)
    else:
        ends, draws = bootstrap_shares(counts, rng)
        if not len(draws):
            note = "too few tracks for an interval" if counts.any() else "no step was counted"
        elif colonies:
            note = "all tracks are of one colony, so the intervals describe it alone"
    bounds: dict[str, Any] = dict(zip(BOUNDS, ends.T.ravel(), strict=True))
    return replace(estimate_role(tracks, role), **bounds, note=note), draws


def pooled_turning(
    tracks: pd.DataFrame,
    given: Given,
    seed: int,
    roles: Sequence[str] = ROLES,
    colonies: Mapping[str, str] | None = None,
) -> tuple[pd.DataFrame, pd.DataFrame]:
    """One row per role, and the draws of those estimated. `tracks` has every track's role and counts."""
    rows, drawn = [], []
    for role in roles:
        row, draws = with_intervals(
            NO_TRACKS if role in given else tracks, role, stream(seed, "turning", role), colonies
        )
        if role in given:
            uncounted: dict[str, Any] = dict.fromkeys([*COUNTS, "n_tracks"])
            row = Turning(role, **vars(Walker(**given[role])), **uncounted, source="given")
        elif not row.known:
            suspect = "scout_distance_mm" if len(roles) > 1 else "quality.csv for gaps and skips"
            remedy = f"Check {suspect}" if len(tracks) else f"Add tracks of {role}s"
            warn(
                f"no step of a {role} was counted, so {role}s get no probabilities and no predictions. "
                f"{remedy}, or give walkers.{role} in study.yaml."
            )
        rows.append(row)
        drawn += [(role, *draw) for draw in draws]
    return pd.DataFrame(rows), pd.DataFrame(drawn, columns=["role", *TURNS])


def no_turning(tracks: pd.DataFrame, given: Given, roles: Sequence[str]) -> tuple[pd.DataFrame, pd.DataFrame]:
    """As `pooled_turning`, in a maze where no walker of the paper's can walk, not even a given one."""
    rows = [
        replace(
            estimate_role(tracks, role),
            r=np.nan,
            l=np.nan,
            b=np.nan,
            c=np.nan,
            source="given" if role in given else "estimated",
            note=WIDE_JUNCTIONS,
        )
        for role in roles
    ]
    return pd.DataFrame(rows), pd.DataFrame(columns=["role", *TURNS])


def turning_by_experiment(
    tracks: pd.DataFrame, experiments: Sequence[str], seed: int, roles: Sequence[str] = ROLES
) -> pd.DataFrame:
    """Each experiment's own estimate, whether or not the study gives its walkers."""
    groups = dict(list(tracks.groupby("experiment")))
    rows = [
        {"experiment": name}
        | vars(with_intervals(groups.get(name, NO_TRACKS), role, stream(seed, name, role))[0])
        for name in experiments
        for role in roles
    ]
    return pd.DataFrame(rows, columns=["experiment", *(field.name for field in fields(Turning))])


def turning_by_threshold(tracks: pd.DataFrame, given: Given, scout_distance_mm: float) -> pd.DataFrame:
    """The walkers that other thresholds between scouts and recruits would give.

    Empty where they test nothing: where each gives the same walkers again, or leaves a role without one.
    """
    walkers = {}
    for distance_mm in sorted({round(scout_distance_mm * factor, 9) for factor in THRESHOLD_FACTORS}):
        roles = tracks.assign(role=assign_roles(tracks["mean_distance_mm"], distance_mm))
        rows = [Walker(**given[role]) if role in given else estimate_role(roles, role) for role in ROLES]
        walkers[distance_mm] = np.array([[getattr(row, turn) for turn in TURNS] for row in rows])
    usual = walkers[round(scout_distance_mm, 9)]
    telling = any(
        not np.isnan(other[~np.isnan(usual)]).any() and not np.array_equal(other, usual, equal_nan=True)
        for other in walkers.values()
    )
    swept = [(mm, role, *row) for mm, both in walkers.items() for role, row in zip(ROLES, both, strict=True)]
    return pd.DataFrame(swept if telling else [], columns=["scout_distance_mm", "role", *TURNS])


def fit_walker(visits: pd.DataFrame, arena: Arena, step_s: float = 1.0, turns_at: str = "interior") -> Walker:
    """Estimate the paper's r, l, b and c from visits, by counting steps as a study does.

    Parameters
    ----------
    visits : pandas.DataFrame
        A row for each visit, with the columns `ant`, `junction` and perhaps `time_s` in seconds, as from
        `visits`. Without times every step is a move, so c is 0.
    arena : Arena
        The maze. No junction may have more than three corridors.
    step_s : float, default 1
        The length of a step, in seconds.
    turns_at : {"interior", "all"}, default "interior"
        Whether to count steps only at junctions of three corridors, or at all junctions.

    Returns
    -------
    Walker
        The share of the counted steps that turned right, turned left, went back and stayed.

    Examples
    --------
    >>> arena, scout = hw.Arena.cells(6, 4), hw.Walker(r=0.1, l=0.1, b=0.04, c=0.76)
    >>> visits = hw.simulate_visits(arena, scout, start=0, n_ants=5, n_steps=400, seed=1)
    >>> round(hw.fit_walker(visits, arena).c, 1)
    0.8
    """
    from honeywalk.tracks.snapping import steps_of

    if not isinstance(step_s, Real) or not 0 < step_s < math.inf:
        raise InputError(f"step_s is {step_s!r}. Give seconds above 0.")
    if turns_at not in ("interior", "all"):
        raise InputError(f"turns_at is {turns_at!r}. Give 'interior' or 'all'.")
    arena.check_exits(3)
    given = checked_visits(visits, arena)
    steps, junction, move = steps_of(given.visits, arena, step_s if given.timed else 1, given.timed, "visits")
    counted = countable(arena, junction, move, turns_at)
    counts = count_turns(np.zeros_like(steps.step), move, counted, 1)[0]
    if not counts.any():
        raise InputError(
            "visits: no step could be counted. Give tracks that pass through junctions of three corridors, "
            "and a step_s shorter than most visits."
        )
    return Walker(**dict(zip(TURNS, counts / counts.sum(), strict=True)))
