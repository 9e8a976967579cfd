"""A trial's first capture under any walk model: its times, their intervals, and its calibration."""

import math
import warnings
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from honeywalk.arrays import FloatArray
from honeywalk.compare.captures import leg_times, statistics_s
from honeywalk.errors import HoneywalkWarning
from honeywalk.model.colony import ListedColony
from honeywalk.model.searches import STATISTICS, Model, legs_of
from honeywalk.model.study_results import StudyResults
from honeywalk.model.trial import UNSCORED, Trial, rho_source_of
from honeywalk.model.walk_model import WalkModel
from honeywalk.seeds import stream
from honeywalk.stats.extremes import extremes
from honeywalk.stats.resampling import TAIL, jeffreys_quantiles
from honeywalk.tables import ColonyTimes, FirstCapture, Intervals, Outing, Rho
from honeywalk.walk.placed import AnyWalker

RHO_GRID = 7


def colony_times(
    model: Model, trial: Trial, outings: Sequence[Outing] | None, seed: int
) -> list[ColonyTimes]:
    """A row for N ants in each role and, with `outings`, for the ants that were there."""
    colonies = {f"all_{role}s": ListedColony.fixed(role, trial.n_ants) for role in model.roles}
    if outings is not None:
        only_role = model.roles[0] if len(model.roles) == 1 else ""
        as_left = ListedColony.of_outings(outings, trial, model.step_s, only_role)
        if not only_role:
            colonies["observed_mix"] = as_left.mix_at(trial.outcome(0, model.step_s).step)
        colonies["departures"] = as_left
    return [_times_of_colony(model, trial, name, colony, seed) for name, colony in colonies.items()]


def _times_of_colony(model: Model, trial: Trial, name: str, colony: ListedColony, seed: int) -> ColonyTimes:
    """All patches race, since which one is found first is known only afterwards."""
    search, outcome, roles = model.first_search(trial), trial.outcome(0, model.step_s), colony.roles
    row = ColonyTimes(trial.name, name, roles["scout"], roles["recruit"])
    if not roles.keys() <= model.walkers.keys():
        return replace(row, note="a role has no turning probabilities")
    if not roles:
        return replace(row, note=UNSCORED if outcome.step is None else "no ant was seen out by then")
    first = colony.first_capture(search)
    mode_s, median_s, mean_s = statistics_s(model, first and model.as_counted(first, trial))
    row = replace(row, mode_s=mode_s, median_s=median_s, mean_s=mean_s)
    if outcome.step is None:
        return replace(row, note=UNSCORED)
    p_later, p_uniform = colony.chances_of_later(search, trial, seed)
    if outcome.censored:
        return replace(row, p_uniform=p_uniform, note=f"no capture, which has chance {p_later:.3g}")
    return replace(row, p_later=p_later, p_uniform=p_uniform)


@dataclass(frozen=True)
class ParameterError:
    """The error of one role's walker and of ρ. `replicates` is None for a walker that was given.

    `parameters` fix each replicate, if a few numbers do, and `name` is what a table calls this source.
    """

    replicates: Sequence[AnyWalker] | None
    rho: Rho
    parameters: FloatArray | None = None
    name: str = "the walk"


def time_intervals(
    model: Model, trial: Trial, role: str, error: ParameterError, rng: np.random.Generator
) -> Intervals:
    """95% intervals for the mode, median and mean of the capture of the first patch alone."""
    rho, replicates = error.rho, error.replicates
    rho_varies = rho.source == "estimated" and not trial.patches[0].by_arrival
    bounds, origin = np.full((2, len(STATISTICS)), np.nan), ""
    if replicates:
        rhos = np.full(len(replicates), model.rho)
        if rho_varies:
            levels = (rng.permutation(len(replicates)) + 0.5) / len(replicates)
            won, n = np.array([rho.n_collected, rho.n_interactions], float)
            worth = (rho.n_effective or n) / n
            rhos = jeffreys_quantiles(worth * won, worth * n, levels)
        bounds = _bounds(model, trial, role, replicates, rhos, error.parameters)
        origin = f"{error.name} and rho" if rho_varies else error.name
    elif replicates is None and rho_varies and role in model.walkers:
        # With one parameter no replicates are needed: the interval is the image of that parameter's.
        low, high = np.array([rho.rho_low, rho.rho_high], float)
        times = [_times_with(model, trial, model.walkers[role], x) for x in np.linspace(low, high, RHO_GRID)]
        bounds, origin = np.sort(times, axis=0)[[0, -1]], "rho"
    columns = {
        f"{name}_{side}_s": model.seconds(bound)
        for name, pair in zip(STATISTICS, bounds.T, strict=True)
        for side, bound in zip(("low", "high"), pair, strict=True)
    }
    return Intervals(role, **columns, interval_from=origin)


def _bounds(
    model: Model,
    trial: Trial,
    role: str,
    replicates: Sequence[AnyWalker],
    rhos: FloatArray,
    parameters: FloatArray | None,
) -> FloatArray:
    """Percentiles or, with too few replicates to have tails, Student's interval on the logarithms."""
    from scipy.special import stdtrit

    def solve(replicate: int) -> list[float]:
        return _times_with(model, trial, replicates[replicate], rhos[replicate])

    n_beyond = int(TAIL * (len(replicates) + 1))
    if n_beyond and parameters is not None:
        return extremes(solve, np.column_stack([parameters, rhos]), n_beyond)
    times = np.array([solve(replicate) for replicate in range(len(replicates))], float)
    if n_beyond or len(times) == 1:
        return np.sort(times, axis=0)[[n_beyond - 1, -n_beyond]]
    estimate = np.array(_times(model, trial, role), float)
    with np.errstate(invalid="ignore"):
        reach = np.exp(-stdtrit(len(times) - 1, TAIL) * np.log(times).std(axis=0, ddof=1))
        bounds = np.array([np.floor(estimate / reach), np.ceil(estimate * reach)])
    return np.where(np.isfinite(reach), bounds, [times.min(axis=0), times.max(axis=0)])


def _times_with(model: Model, trial: Trial, walker: AnyWalker, rho: float) -> list[float]:
    return _times(replace(model, walkers={"replicate": walker}, rho=float(rho)), trial, "replicate")


def _times(model: Model, trial: Trial, role: str) -> list[float]:
    # A replicate that never arrives shows as an infinite bound, and needs no warning.
    with warnings.catch_warnings(action="ignore", category=HoneywalkWarning):
        colony = model.ffpt(role, trial, legs_of(trial)[0])
        return [getattr(colony, name) for name in STATISTICS]


def predict_first_captures(
    results: StudyResults, walk: WalkModel, trials: Sequence[Trial]
) -> list[FirstCapture]:
    """A row for each trial and role. Trials with the same walk, start, first patch and N share intervals."""
    model, (rho,), seed = results.model(walk, walk.roles), results.rho, results.settings["seed"]
    errors, rows = {}, []
    for role in model.roles:
        replicates = walk.replicates(role)
        parameters = walk.smooth_parameters(replicates) if replicates else None
        errors[role] = ParameterError(replicates, rho, parameters, walk.interval_from)
    known: dict[object, Intervals] = {}
    for trial in trials:
        # Trials share a model if their layout, goal and practice are the same to the walk.
        first, setting = trial.patches[0], id(model.for_trial(trial))
        for role, race in zip(model.roles, colony_times(model, trial, None, seed), strict=True):
            if (
                key := (role, setting, trial.nest, *first.junctions, first.by_arrival, trial.n_ants)
            ) not in known:
                known[key] = time_intervals(model, trial, role, errors[role], stream(seed, "rho", role))
            rows.append(_first_capture(model, walk, trial, race, known[key]))
    return rows


def _first_capture(
    model: Model, walk: WalkModel, trial: Trial, race: ColonyTimes, intervals: Intervals
) -> FirstCapture:
    role = intervals.role
    alone, has_walker = leg_times(model, trial, role, legs_of(trial)[0]), role in model.walkers
    notes = [alone.note if has_walker else walk.no_walker]
    if not trial.has_capture():
        notes.append(UNSCORED if trial.duration_s is None else "no capture before the trial ended")
    if has_walker and walk.is_rough(role):
        notes.append("too little data: a rough value")
    if has_walker and walk.shares_walker(role):
        notes.append("the walk of all tracks, which do not show two kinds of walker")
    may_fail = model.rho < 1 and not trial.patches[0].by_arrival
    if has_walker and may_fail and walk.tables.settings.get("data") == "simulated" and not walk.rho_each_step:
        notes.append(
            "a little too long: simulated ants try the food at every step, and this walk once a visit"
        )
    if has_walker and walk.tables.view_edge:
        notes.append("the tracks end at the edge of a view, and the walk beyond it is extrapolated")
    return FirstCapture(
        experiment=trial.name,
        patch=alone.target,
        n_ants=trial.n_ants,
        n_source=trial.n_source,
        mode_s=alone.mode_s,
        median_s=alone.median_s,
        mean_s=alone.mean_s,
        observed_s=trial.observed_s(0),
        p_later=race.p_later,
        **vars(intervals),
        note="; ".join(filter(None, notes)),
        rho_source=rho_source_of([trial], model.rho_source),
        race_mode_s=race.mode_s,
        race_median_s=race.median_s,
        race_mean_s=race.mean_s,
        terms=walk.terms(role) if has_walker else "",
        step_s=model.step_s if has_walker else math.nan,
    )
