"""Does the paper's walk fit the steps? A verdict on each role's waiting times, turns, spread and shares."""

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from honeywalk.clock import Clock
from honeywalk.lattice.arena import Arena
from honeywalk.names import ALL, LEAST_MISFITS, MISFIT_LEVEL
from honeywalk.seeds import stream
from honeywalk.tables import FitCheck, FitPoint
from honeywalk.uncertainty.step_counts import StepCounts, pooled
from honeywalk.uncertainty.step_tests import (
    Gap,
    Tested,
    displacement,
    is_estimate,
    shares,
    successive_turns,
    waiting_times,
)
from honeywalk.walk.walker import Walker


def check_fit(
    arena: Arena,
    walkers: Mapping[str, Walker],
    roles: pd.DataFrame,
    experiments: Iterable[tuple[str, pd.DataFrame]],
    settings: Mapping[str, Any],
    edge: Sequence[int] = (),
) -> tuple[list[FitCheck], list[FitPoint]]:
    """fit.csv and fit_points.csv. `experiments` gives each one's name and steps, one at a time."""
    counts = {role: StepCounts(arena, walker, edge=edge) for role, walker in walkers.items()}
    tracks = dict(list(roles.groupby(["experiment", "role"])["track"]))
    for name, steps in experiments:
        for role, seen in counts.items():
            if len(of_role := steps[steps["track"].isin(tracks.get((name, role), []))]):
                seen.add(of_role)
    return judge(counts, settings)


def judge(
    counts: Mapping[str, StepCounts], settings: Mapping[str, Any]
) -> tuple[list[FitCheck], list[FitPoint]]:
    """A verdict for each role and check, and the points behind them.

    Roles are given by where tracks went, so even one true walker leaves recruits that spread too little and
    scouts that spread too much. That cancels over all tracks, so a misfit must show there too.
    """
    step_s, seed = settings["time_step_s"], settings["seed"]
    walking = [seen for seen in counts.values() if seen.counts.any()]
    whole = _checks(pooled(walking), step_s, stream(seed, "fit", ALL)) if len(walking) > 1 else {}
    verdicts, points = [], []
    for role, seen in counts.items():
        checks = _checks(seen, step_s, stream(seed, "fit", role))
        if is_estimate(seen.walker, seen.counts.sum(axis=0) + seen.at_edge):
            del checks["shares"]
        if Clock.of(settings).in_moves:
            del checks["waiting_times"]  # Where a step is a move, nobody waits.
        for check, tested in checks.items():
            row = _verdict(role, check, tested.n, list(tested.gaps.values()))
            if row.verdict == "misfit" and whole:
                gaps = [_confirmed(gap, whole[check].gaps.get(key)) for key, gap in tested.gaps.items()]
                row = _verdict(role, check, tested.n, gaps)
            verdicts.append(row)
            points += [FitPoint(role, check, *point) for point in tested.points]
    # Only some roles have their shares checked, so those rows follow all the others.
    verdicts.sort(key=lambda row: row.check == "shares")
    points.sort(key=lambda point: point.check == "shares")
    return verdicts, points


def _checks(seen: StepCounts, step_s: float, rng: np.random.Generator) -> dict[str, Tested]:
    return {
        "waiting_times": waiting_times(seen, step_s, rng),
        "successive_turns": successive_turns(seen, rng),
        "displacement": displacement(seen, step_s),
        "shares": shares(seen),
    }


def _confirmed(gap: Gap, whole: Gap | None) -> Gap:
    """A role's gap, made no surer than the gap in all tracks, and no larger than that gap allows."""
    if whole is None or whole.effect * gap.effect <= 0:
        return replace(gap, p=1.0)
    most = abs(whole.effect) * whole.base / gap.base if whole.p < MISFIT_LEVEL else math.inf
    return replace(gap, p=max(gap.p, whole.p), effect=math.copysign(min(abs(gap.effect), most), gap.effect))


def _verdict(role: str, check: str, n: int, gaps: Sequence[Gap]) -> FitCheck:
    """On the largest gap that survives Bonferroni's correction, if any does."""
    if not gaps:
        return FitCheck(role, check, n, math.nan, math.nan, "too few data")
    clear = [gap for gap in gaps if gap.p * len(gaps) < MISFIT_LEVEL]
    gap = max(clear or gaps, key=lambda gap: abs(gap.effect))
    # With enough steps any test rejects, so a misfit must also be large enough to matter.
    verdict = "misfit" if clear and abs(gap.effect) > LEAST_MISFITS[check] else "no misfit"
    return FitCheck(role, check, gap.n, gap.effect, min(1.0, gap.p * len(gaps)), verdict)
