"""The parameters' uncertainty, carried through to the first capture's mode, median and mean."""

import warnings
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from honeywalk.arrays import FloatArray
from honeywalk.compare.model import STATISTICS, Model, colony_of, in_seconds, legs_of
from honeywalk.errors import HoneywalkWarning
from honeywalk.estimate.resampling import TAIL, rho_quantiles
from honeywalk.estimate.rows import Chances, Rho, Turning, walkers_of
from honeywalk.estimate.trial import Trial
from honeywalk.seeds import stream
from honeywalk.uncertainty.extremes import extremes
from honeywalk.uncertainty.rows import Intervals
from honeywalk.walk.placed import AnyWalker
from honeywalk.walk.walker import Walker

RHO_GRID = 7


def interval_records(
    model: Model, trial: Trial, turning: Sequence[Turning], draws: Sequence[Chances], rho: Rho, *, seed: int
) -> list[Intervals]:
    """A row per role."""
    records = []
    for row in turning:
        role = row.role
        walkers = [walker for own, walker in walkers_of(draws) if own == role]
        rng = stream(seed, "rho", role)
        records.append(
            time_intervals(model, trial, role, None if row.source == "given" else walkers, rho, rng)
        )
    return records


def time_intervals(
    model: Model,
    trial: Trial,
    role: str,
    walkers: Sequence[AnyWalker] | None,
    rho: Rho,
    rng: np.random.Generator,
) -> Intervals:
    """`walkers` are the draws of an estimated walker, or None for a given one."""
    rho_varies = rho.source == "estimated" and not trial.patches[0].by_arrival
    bounds, origin = np.full((2, len(STATISTICS)), np.nan), ""
    if walkers:
        rhos = np.full(len(walkers), model.rho)
        if rho_varies:
            levels = (rng.permutation(len(walkers)) + 0.5) / len(walkers)
            won, n = np.array([rho.n_collected, rho.n_interactions], float)
            worth = (rho.n_effective or n) / n
            rhos = rho_quantiles(worth * won, worth * n, levels)
        bounds = _from_draws(model, trial, role, walkers, rhos)
        origin = "turning and rho" if rho_varies else "turning"
    elif walkers is None and rho_varies and role in model.walkers:
        # With one parameter no draws are needed: the interval is the image of that parameter's.
        low, high = np.array([rho.rho_low, rho.rho_high], float)
        rhos = np.linspace(low, high, RHO_GRID)
        times = np.sort([_times(model, trial, model.walkers[role], value) for value in rhos], axis=0)
        bounds, origin = times[[0, -1]], "rho"
    columns = {
        f"{name}_{side}_s": in_seconds(bound, model.step_s)
        for name, pair in zip(STATISTICS, bounds.T, strict=True)
        for side, bound in zip(("low", "high"), pair, strict=True)
    }
    return Intervals(role, **columns, interval_from=origin)


def _from_draws(
    model: Model, trial: Trial, role: str, walkers: Sequence[AnyWalker], rhos: FloatArray
) -> FloatArray:
    def solve(draw: int) -> list[float]:
        return _times(model, trial, walkers[draw], rhos[draw])

    beyond = int(TAIL * (len(walkers) + 1))
    if beyond and all(isinstance(walker, Walker) for walker in walkers):
        return extremes(
            solve, np.column_stack([[list(vars(walker).values()) for walker in walkers], rhos]), beyond
        )
    times = np.array([solve(draw) for draw in range(len(walkers))], float)
    if beyond or len(times) == 1:
        return np.sort(times, axis=0)[[beyond - 1, -beyond]]
    return _from_few(np.array(_statistics(model, trial, role), float), times)


def _from_few(estimate: FloatArray, times: FloatArray) -> FloatArray:
    """With too few draws to have tails, Student's interval on the logarithms, in whole steps."""
    from scipy.special import stdtrit

    with np.errstate(invalid="ignore"):
        reach = np.exp(-stdtrit(len(times) - 1, TAIL) * np.log(times).std(axis=0, ddof=1))
        bounds = np.array([np.floor(estimate / reach), np.ceil(estimate * reach)])
    return np.where(np.isfinite(reach), bounds, [times.min(axis=0), times.max(axis=0)])


def _times(model: Model, trial: Trial, walker: AnyWalker, rho: float) -> list[float]:
    return _statistics(replace(model, walkers={"drawn": walker}, rho=float(rho)), trial, "drawn")


def _statistics(model: Model, trial: Trial, role: str) -> list[float]:
    with warnings.catch_warnings():
        # A draw that never arrives shows as an infinite bound.
        warnings.simplefilter("ignore", HoneywalkWarning)
        colony = colony_of(model.one_walker(role, trial, legs_of(trial)[0]), trial.n_ants)
        return [getattr(colony, name) for name in STATISTICS]
