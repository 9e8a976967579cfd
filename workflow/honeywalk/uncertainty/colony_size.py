"""What the first captures say about a colony size that was assumed, as the rows of a study's tables."""

import math
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np

from honeywalk.model.searches import Model, legs_of
from honeywalk.model.trial import UNSCORED, Trial
from honeywalk.names import DECISIVE, EXPLANATIONS, SIZE_LEVEL
from honeywalk.passage.colony import first_of
from honeywalk.passage.distribution import Distribution
from honeywalk.seeds import stream
from honeywalk.stats.calibration import calibration_p
from honeywalk.tables import Explanation, NearerBySize, ProfilePoint, SizeScore
from honeywalk.uncertainty.explanations import few_ants, homing, late_ants
from honeywalk.uncertainty.profiles import Profile, layouts_of, lead_over

SIZES = range(1, 31)
MOST_NAMED = 5


@dataclass(frozen=True)
class SizeFit:
    """One role's rows. Only `sizes` has any where N is known."""

    sizes: list[SizeScore]
    explanations: list[Explanation] = field(default_factory=list)
    points: list[ProfilePoint] = field(default_factory=list)
    nearer: list[NearerBySize] = field(default_factory=list)


def of_unknown_size(trials: Sequence[Trial], tracked: Collection[str] = ()) -> list[Trial]:
    """The trials whose N was assumed whatever their outcome.

    Where tracks give N, it is assumed just for trials that found nothing. Those alone would reject any N.
    """
    counted = any(trial.n_source == "estimated" for trial in trials)
    return [t for t in trials if t.n_source == "assumed" and not (counted and t.name in tracked)]


def fit_size(model: Model, role: str, trials: Sequence[Trial], seed: int) -> SizeFit:
    """One N for all these trials. The explanations are fitted only if each trial's N was assumed."""
    assumed = trials[0].n_ants if all(trial.n_source == "assumed" for trial in trials) else None
    sizes, layouts = sorted({*SIZES, assumed or 1}), layouts_of(trials, model.step_s, seed)
    if role not in model.walkers or not layouts:
        note = "this role has no turning probabilities" if layouts else UNSCORED
        return SizeFit([SizeScore(role, n_ants, math.nan, math.nan, "", 0, note) for n_ants in sizes])
    few = few_ants(model, role, layouts, sizes)
    unscored = [trial.name for trial in trials if trial.outcome(0, model.step_s).step is None]
    left_out = _named("leaves out, for want of a capture time or duration_s,", unscored)
    fit = SizeFit(size_rows(role, few, left_out))
    if assumed is None:
        return fit
    fitted = (few, late_ants(model, role, layouts), homing(model, role, layouts, assumed))
    profiles = dict(zip(EXPLANATIONS, fitted, strict=True))
    for name, profile in profiles.items():
        p = profile.bootstrap_p(stream(seed, "explanation", role, name))
        fit.explanations.append(explanation_row(role, name, profiles, p, model.step_s, left_out))
        values = np.exp(profile.values) * model.step_s if name == "late_ants" else profile.values
        fit.points.extend(
            ProfilePoint(role, name, *point) for point in zip(values, profile.log_likelihood, strict=True)
        )
    shown = [size.n_ants for size in fit.sizes if size.plausible == "yes" or size.n_ants == assumed]
    fit.nearer.extend(mode_or_mean(model, role, trials, shown))
    return fit


def size_rows(role: str, few: Profile, left_out: str = "") -> list[SizeScore]:
    """A size is plausible unless the calibration rejects it, or the likelihood and the colonies both do."""
    scores, n = few.log_likelihood, len(few.by_trial)
    p, note = calibration_p(few.later, few.units), "; ".join(filter(None, [_impossible(few), left_out]))
    likely = (scores > scores.max() - DECISIVE) | few.allowed_by_units(few.values, SIZE_LEVEL)
    plausible = likely & (p >= SIZE_LEVEL)
    return [
        SizeScore(role, int(n_ants), score, size_p, "yes" if kept else "no", n, note)
        for n_ants, score, size_p, kept in zip(few.values, scores, p, plausible, strict=True)
    ]


def explanation_row(
    role: str, name: str, profiles: Mapping[str, Profile], p: float, step_s: float, left_out: str = ""
) -> Explanation:
    profile = profiles[name]
    peak, notes = profile.peak(), [_impossible(profile), left_out]
    estimate, low, high = numbers = np.array([peak.estimate, peak.low, peak.high])
    if name == "late_ants":
        estimate, low, high = np.exp(numbers) * step_s
    elif math.isnan(low) and not math.isnan(estimate):
        # There is no colony under one ant, and no pull under none.
        low = profile.values[0]
    if all(end.censored for layout in profile.layouts for end in layout.endings):
        estimate = p = math.nan
        notes.append("no trial has a capture, so there is only a bound")
    elif math.isnan(low + high) and not math.isnan(estimate):
        notes.append("the interval goes on past the values tried")
    note, n = "; ".join(filter(None, notes)), len(profile.by_trial)
    lead, lead_p = lead_over(profile, [other for other in profiles.values() if other is not profile])
    return Explanation(
        role, name, EXPLANATIONS[name], estimate, low, high, peak.log_likelihood, p, lead, n, note, lead_p
    )


def mode_or_mean(
    model: Model, role: str, trials: Sequence[Trial], sizes: Sequence[int]
) -> Iterator[NearerBySize]:
    """How often each lies nearer the first capture, among the trials that have one."""
    captured = [trial for trial in trials if trial.has_capture()]
    observed_s = np.array([trial.observed_s(0) for trial in captured])
    searches: dict[str, Sequence[Distribution]] = {
        "winning_patch": [model.one_walker(role, trial, legs_of(trial)[0]) for trial in captured],
        "race": [model.first_search(trial).race(role).any for trial in captured],
    }
    for n_ants in sizes if captured else ():
        for search, walkers in searches.items():
            colonies = {one: first_of([(one, n_ants)]) for one in walkers}
            steps = np.array([(colonies[one].mode, colonies[one].mean) for one in walkers], dtype=float)
            mode, mean = np.abs(model.seconds(steps.T) - observed_s)
            yield NearerBySize(
                role, n_ants, search, len(captured), int((mean < mode).sum()), int((mode < mean).sum())
            )


def _impossible(profile: Profile) -> str:
    names = [name for name, scores in profile.by_trial.items() if not np.isfinite(scores).any()]
    return _named("cannot produce the outcome of", names)


def _named(what: str, names: Sequence[str]) -> str:
    if not names:
        return ""
    more = f" and {len(names) - MOST_NAMED} more" if len(names) > MOST_NAMED else ""
    return f"{what} {'experiments' if len(names) > 1 else 'experiment'} {', '.join(names[:MOST_NAMED])}{more}"
