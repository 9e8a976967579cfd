"""One experiment's predictions again, for other colony sizes, time zeros and thresholds."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import groupby
from typing import Self

from honeywalk.compare.captures import compare_strategies
from honeywalk.model.likelihood import Likelihood, score_variants
from honeywalk.model.searches import Model, legs_of
from honeywalk.model.trial import Trial
from honeywalk.model.walks.paper import walkers_of
from honeywalk.tables import AtThreshold, Swept

COLONY_SIZES = range(1, 11)
TIME_ZEROS_S = range(0, 601, 60)


def sweep_trial(
    model: Model, trial: Trial, thresholds: Sequence[AtThreshold], likelihood: Likelihood | None = None
) -> list[Swept]:
    """A row for each sweep, value and variant, with its L2 and how its first role's mode and mean fare.

    Only the sweep over N has likelihoods.
    """
    likelihood, usual, rows = likelihood or Likelihood(model, trial), _Prediction.of(model, trial), []
    for n_ants in COLONY_SIZES:
        resized = _Prediction.of(model, replace(trial, n_ants=n_ants)).against(trial, "n_ants", n_ants)
        for row, score in zip(resized, score_variants(likelihood.resized(n_ants)), strict=True):
            rows.append(replace(row, log_likelihood=score.log_likelihood))
    for shift_s in TIME_ZEROS_S:
        if not trial.observed_s(0) < shift_s:
            rows += usual.against(replace(trial, start_s=trial.start_s + shift_s), "time_zero_s", shift_s)
    for distance_mm, turning in groupby(thresholds, lambda row: row.scout_distance_mm):
        walkers = walkers_of(turning)
        other = usual if walkers == model.walkers else _Prediction.of(replace(model, walkers=walkers), trial)
        rows += other.against(trial, "scout_distance_mm", distance_mm)
    return rows


@dataclass(frozen=True)
class _Prediction:
    """The mode of each (role, leg), and each role's mean for the first leg."""

    roles: Sequence[str]
    modes_s: dict[tuple[str, str], float]
    means_s: dict[str, float]

    @classmethod
    def of(cls, model: Model, trial: Trial) -> Self:
        legs = [leg for leg in legs_of(trial) if leg.name != "nest_to_later"]
        colonies = {(role, leg.name): model.ffpt(role, trial, leg) for role in model.walkers for leg in legs}
        means_s = {role: model.seconds(colonies[role, legs[0].name].mean) for role in model.walkers}
        return cls(
            model.roles, {key: model.seconds(colony.mode) for key, colony in colonies.items()}, means_s
        )

    def against(self, trial: Trial, sweep: str, value: float) -> Iterator[Swept]:
        for row in compare_strategies(trial, self.modes_s, self.roles):
            mode_error_s = abs(row.t1_model_s - row.t1_observed_s)
            mean_error_s = abs(self.means_s.get(row.first_role, math.nan) - row.t1_observed_s)
            yield Swept(
                trial.name, sweep, value, *row.variant, row.l2_s, math.nan, mode_error_s, mean_error_s
            )
