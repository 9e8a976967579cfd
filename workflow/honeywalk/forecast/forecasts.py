"""The rows of forecasts.csv, and the curves and the check of found_s that go with them."""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import cache
from typing import Any

import numpy as np

from honeywalk.forecast.case import Case
from honeywalk.forecast.quantiles import LEVELS, quantile_steps
from honeywalk.forecast.strategies import Strategies, first_log_likelihood, log_of_step_ratio
from honeywalk.limits import MAX_CURVE_STEPS
from honeywalk.model.trial import UNSCORED
from honeywalk.tables import Forecast, FoundCheck
from honeywalk.uncertainty.race import LEFT, RaceCurve, curve_steps
from honeywalk.walk.placed import forget_chains

# A first capture is looked for until this step, which is many thousands of years at any usual step.
LAST_STEP = 2**40
# A second capture is given up no sooner than at this multiple of the first one's typical time.
PATIENCE = 16
EARLY_STEPS = (64, 128, 256, 512)


def first_quantiles(case: Case, levels: tuple[float, ...] = LEVELS) -> list[float]:
    # A call costs more than a hundred steps of a fixed colony, so its early steps are asked for together.
    early = cache(lambda last: case.colony.log_survival(case.search, np.arange(last + 1)))

    def log_survival(step: int) -> float:
        if case.is_fixed and 0 <= step <= EARLY_STEPS[-1]:
            return float(early(next(last for last in EARLY_STEPS if step <= last))[step])
        return float(case.colony.log_survival(case.search, [step])[0])

    return quantile_steps(log_survival, LAST_STEP, LAST_STEP, levels)


def first_forecast(case: Case, step_s: float, seed: int) -> Forecast:
    trial = case.trial
    p_later, p_uniform = case.colony.chances_of_later(case.search, trial, seed)
    note = (
        ""
        if trial.has_capture()
        else UNSCORED
        if math.isnan(p_later)
        else "no capture before the trial ended"
    )
    return Forecast(
        trial.name,
        "first",
        *_times_s(case, 0, first_quantiles(case)),
        observed_s=trial.observed_s(0),
        log_likelihood=first_log_likelihood(case) + log_of_step_ratio(case, 0, step_s),
        p_later=p_later,
        walk=case.walk.kind,
        colony=case.source,
        strategy="",
        extrapolated=case.walk.extrapolated(trial, trial.patches),
        p_uniform=p_uniform,
        note=note,
    )


def second_forecast(
    case: Case, first: Forecast, strategies: Strategies, step_s: float, seed: int
) -> Forecast:
    """Given the first capture's time and patch."""
    trial, model, account = case.trial, case.walk.model, strategies.for_forecast(case)
    wait, scored = strategies.wait(case, account), trial.name in strategies.steps
    typical_s = max(first.observed_s, first.median_s if math.isfinite(first.median_s) else 0)
    earliest_end = PATIENCE * max(typical_s / model.step_s, model.maze.arena.n_junctions)
    steps = quantile_steps(wait.log_survival, earliest_end, MAX_CURVE_STEPS / 2)
    q10_s, median_s, q90_s = _times_s(case, 1, steps)
    score = p_later = p_uniform = math.nan
    if scored:
        score = strategies.log_likelihood(case, account) + log_of_step_ratio(case, 1, step_s)
        p_later, p_uniform = strategies.chances_of_later(case, account, seed)
    if trial.has_capture(1):
        note = "" if scored else "the two captures are too close together, or too far apart, to be scored"
    else:
        note = "no second capture before the trial ended" if scored else UNSCORED
    return replace(
        first,
        capture="second",
        q10_s=q10_s,
        median_s=median_s,
        q90_s=q90_s,
        observed_s=trial.observed_s(1),
        log_likelihood=score,
        p_later=p_later,
        strategy=account.strategy,
        extrapolated=case.walk.extrapolated(trial, trial.patches[1:]),
        p_uniform=p_uniform,
        note=note,
    )


def _times_s(case: Case, rank: int, steps: Sequence[float]) -> tuple[float, float, float]:
    """From time zero. The steps of a second capture count from the first."""
    model = case.walk.model
    since = (case.trial.outcome(0, model.step_s).seen or 0) if rank else 0
    low, middle, high = (float(model.seconds(since + max(step - case.trial.lag(rank), 0))) for step in steps)
    return low, middle, high


def forecasts(strategies: Strategies, step_s: float, seed: int) -> Iterator[Forecast]:
    """Each case's first capture, and its second where a first was seen and a patch is left."""
    for case in strategies.cases:
        yield from _forecasts_of(case, strategies, step_s, seed)


def _forecasts_of(case: Case, strategies: Strategies, step_s: float, seed: int) -> Iterator[Forecast]:
    yield _unless_withheld(first := first_forecast(case, step_s, seed), case.why_withheld(0))
    if case.trial.has_capture() and len(case.trial.patches) > 1:
        yield _unless_withheld(second_forecast(case, first, strategies, step_s, seed), case.why_withheld(1))


def forecasts_and_curves(
    strategies: Strategies, step_s: float, seed: int
) -> tuple[list[Forecast], list[RaceCurve]]:
    """The `forecasts`, and the curves of those that are not withheld, in the order of the cases."""
    rows, curves = {}, {}
    for case in _by_model(strategies.cases):
        rows[case.trial.name] = list(_forecasts_of(case, strategies, step_s, seed))
        if not case.why_withheld(0):
            curves[case.trial.name] = forecast_curve(case)
    names = [case.trial.name for case in strategies.cases]
    return [row for name in names for row in rows[name]], [curves[name] for name in names if name in curves]


def _by_model(cases: Sequence[Case]) -> Iterator[Case]:
    """The cases that share a walk, a layout, a goal and a stage of practice come together.

    Their searches are then forgotten, unless second captures or streams will need them again. So a study of
    many trials keeps only a few in memory.
    """
    alike = defaultdict(list)
    for case in cases:
        alike[id(case.search.model)].append(case)
    for group in alike.values():
        yield from group
        if all(len(case.trial.patches) == 1 and case.source != "reference" for case in group):
            model = group[0].search.model
            model.forget_searches()
            for walker in model.walkers.values():
                forget_chains(walker)


def _unless_withheld(row: Forecast, why: str) -> Forecast:
    numbers = ("q10_s", "median_s", "q90_s", "log_likelihood", "p_later", "p_uniform")
    empty: dict[str, Any] = dict.fromkeys(numbers, math.nan)
    return replace(row, **empty, extrapolated=True, note=why) if why else row


def forecast_curve(case: Case) -> RaceCurve:
    """The whole colony's chance of no capture, as a curve. It is exact at the table's three times."""
    sure, lag = case.colony.is_sure_to_capture(case.search), case.trial.lag()
    never = 0.0 if sure else math.exp(case.colony.log_survival(case.search, [LAST_STEP])[0])
    *marks, end = first_quantiles(case, (*LEVELS, max(1 - never - LEFT, 0)))
    exact = [int(step) - back for step in marks if math.isfinite(step) for back in (0, 1)]
    steps = np.union1d(curve_steps(min(end, LAST_STEP)), np.maximum(np.array(exact, int) - lag, 0))
    survival = np.exp(case.colony.log_survival(case.search, steps + lag)).round(9)
    return RaceCurve(case.trial.name, "", 1, case.walk.model.step_s, steps.tolist(), survival.tolist())


def found_check(factor: float, rows: Sequence[Forecast]) -> FoundCheck:
    """A summary of the forecasts that were made with the reference trials' found_s times this factor."""
    firsts, seconds = ([row for row in rows if row.capture == which] for which in ("first", "second"))
    times_s = np.median([(row.q10_s, row.median_s, row.q90_s) for row in firsts if not row.withheld], axis=0)
    scores = (np.nansum([row.log_likelihood for row in part]) for part in (firsts, seconds))
    return FoundCheck(factor, *map(float, (*times_s, *scores)))
