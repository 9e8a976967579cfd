"""The likelihood of a trial's two captures under each variant, with the legs convolved exactly."""

import math
from collections.abc import Sequence
from dataclasses import replace

from honeywalk.limits import MAX_CURVE_STEPS
from honeywalk.model.colony import ListedColony
from honeywalk.model.searches import Model
from honeywalk.model.second_capture import FreshSearches, steps_between_captures
from honeywalk.model.trial import UNSCORED, Trial
from honeywalk.names import variants_of
from honeywalk.tables import Outing, Score

IMPOSSIBLE = "impossible under this variant"


class Likelihood:
    """One trial's log-likelihood for N ants that set off together on every leg."""

    def __init__(self, model: Model, trial: Trial, searches: FreshSearches | None = None) -> None:
        self.model, self.trial, self.searches = model, trial, searches or FreshSearches(model)
        self.first_search = model.first_search(trial)
        self._first: dict[tuple[object, ...], float] = {}

    def resized(self, n_ants: int) -> "Likelihood":
        """The same for another N, sharing the searches so far."""
        return Likelihood(self.model, replace(self.trial, n_ants=n_ants), self.searches)

    def of_first(self, role: str, step: int, censored: bool) -> float:
        if (key := (role, step, censored)) not in self._first:
            colony = ListedColony.fixed(role, self.trial.n_ants)
            self._first[key] = float(colony.log_likelihood(self.first_search, [step], censored)[0])
        return self._first[key]

    def of_second(self, strategy: str, first_role: str, second_role: str, wait: int, censored: bool) -> float:
        """`wait` is the number of steps from the first capture to the second, or to the trial's end."""
        search = self.searches.of_strategy(self.trial, strategy, first_role, second_role, self.trial.n_ants)
        return search.log_likelihood(wait, censored)


def _what_is_scored(trial: Trial, step_s: float) -> str:
    if trial.outcome(0, step_s).step is None:
        return "nothing"
    if steps_between_captures(trial, step_s) is not None:
        return "both captures" if trial.has_capture(1) else "first capture and no second"
    if trial.has_capture(1):
        return "first of two tied captures"
    return "first capture" if trial.has_capture(0) else "no capture"


def score_variants(likelihood: Likelihood, outings: Sequence[Outing] | None = None) -> list[Score]:
    """A row per variant. What a variant cannot produce scores −inf, and `note` says which capture it is.

    With `outings`, a second score has the ants make the first capture as they left, all in the first role.
    """
    model, trial = likelihood.model, likelihood.trial
    outcome, wait = trial.outcome(0, model.step_s), steps_between_captures(trial, model.step_s)
    as_left = {}
    if outings and outcome.step is not None:
        for role in model.walkers:
            colony = ListedColony.of_outings(outings, trial, model.step_s, role)
            as_left[role] = colony.log_likelihood(likelihood.first_search, [outcome.step], outcome.censored)[
                0
            ]
    rows = []
    for variant in variants_of(model.roles):
        first = second = math.nan
        if outcome.step is None:
            note = UNSCORED
        elif not set(variant[1:2] if wait is None else variant[1:]) <= set(model.walkers):
            note = "a role has no turning probabilities"
        elif wait is not None and wait > MAX_CURVE_STEPS:
            note = f"over {MAX_CURVE_STEPS:,} steps follow the first capture, too many to convolve"
        else:
            first = likelihood.of_first(variant[1], outcome.step, outcome.censored)
            second = 0.0 if wait is None else likelihood.of_second(*variant, wait, not trial.has_capture(1))
            which = "first" if first == -math.inf else "second" if second == -math.inf else ""
            note = which and f"{IMPOSSIBLE}: no walker can make the {which} capture at that time"
        scores = first + second, first, second, float(as_left.get(variant[1], math.nan) + second)
        rows.append(Score(trial.name, *variant, *scores, _what_is_scored(trial, model.step_s), note))
    return rows
