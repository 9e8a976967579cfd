"""The assessment of a study: its claims, the predictions that it offers, and which of them can be trusted."""

import math
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from enum import Enum, auto
from functools import cached_property

from honeywalk.assessment.captures import (
    SizeClaim,
    TimingClaim,
    assumed_size_scores,
    judge_explanations,
    judge_nearer,
    judge_size,
    judge_timing,
    plausible_sizes,
)
from honeywalk.assessment.claim import Claim, Obstacle, Verdict
from honeywalk.assessment.forecast import StrategyClaim, forecast_test, judge_strategies
from honeywalk.assessment.runs import judge_runs
from honeywalk.assessment.variants import VariantEvidence, judge_variants
from honeywalk.assessment.walks import is_rejected, walk_claim
from honeywalk.model.forecast_walk import ForecastWalks
from honeywalk.model.study_results import StudyResults
from honeywalk.model.walk_model import WalkModel
from honeywalk.names import ALL, COLONIES_WITH_ROLES, EFFORTS
from honeywalk.tables import Calibration, Comparison, FirstCapture, Forecast, SizeScore
from honeywalk.uncertainty.race import PooledRace, RaceCurve


@dataclass(frozen=True)
class Prediction:
    """The first capture as forecast or, if its race has a number of ants, with the N that fits best.

    An N that was fitted to the captures cannot be rejected by them.
    """

    race: PooledRace
    rejected: bool = False


class TimingFault(Enum):
    """Why the forecast is rejected."""

    WALK = auto()
    ASSUMED_SIZE = auto()
    LATE_DEPARTURES = auto()
    UNEXPLAINED = auto()


@dataclass(frozen=True)
class GroupClaim(Claim):
    """The groups differ in one of these `comparisons`. `best` has the smallest p, if any was tested."""

    comparisons: Sequence[Comparison]
    best: Comparison | None


def judge_groups(comparisons: Sequence[Comparison]) -> Iterator[GroupClaim]:
    """A difference that is not found is never rejected: few units can hide a large one."""
    captures = [row for row in comparisons if row.quantity == "capture_time"]
    walks = [row for row in comparisons if row.quantity not in ("capture_time", *EFFORTS.values())]
    for id, rows in (("groups_walk", walks), ("groups_capture", captures)):
        if rows:
            best = min((row for row in rows if row.tested), key=lambda row: row.p, default=None)
            yield GroupClaim(
                id, Verdict.SUPPORTED if best and best.differs else Verdict.NOT_SETTLED, rows, best
            )


class Assessment:
    """All that is decided about one study, from its results."""

    def __init__(self, results: StudyResults) -> None:
        self.results, self.walk = results, results.walk

    @cached_property
    def claims(self) -> list[Claim]:
        walks = self.results.walks_in_order
        return [
            *self.run_claims,
            *filter(None, [self.forecast_claim]),
            *self.strategy_claims,
            *filter(None, map(walk_claim, walks)),
            *judge_groups(self.results.groups),
            *self.paper_claims,
        ]

    @cached_property
    def run_claims(self) -> list[Claim]:
        """Those about chance and learning."""
        return list(judge_runs(self.results.trial_tests))

    @property
    def unused_claims(self) -> set[str]:
        """The ids of the claims about walks and colonies on which no answer about single animals rests."""
        if not self.results.words.runs:
            return set()
        walks = (walk for walk in self.results.walks.values() if walk is not self.forecast_walk)
        return {claim.id for claim in (*self.paper_claims, *map(walk_claim, walks)) if claim}

    @property
    def main_rejection(self) -> Claim | None:
        """The first rejection of a walk in use or of the forecast. A rejected ranking is a finding."""
        claims = [
            walk_claim(self.forecast_walk),
            *self.forecast_size_claims,
            self.forecast_claim,
            walk_claim(self.walk),
        ]
        unused = self.unused_claims
        return next((x for x in claims if x and x.rejected and x.id not in unused), None)

    @cached_property
    def first_forecasts(self) -> list[Forecast]:
        return [row for row in self.results.forecasts if row.capture == "first"]

    @cached_property
    def forecast_walk(self) -> WalkModel:
        """The walk behind most forecasts, or else the one in use."""
        kinds = Counter(row.walk for row in self.first_forecasts).most_common(1)
        return self.results.walks[kinds[0][0]] if kinds else self.walk

    @cached_property
    def given_roles(self) -> list[str]:
        """The roles whose given walkers the forecast uses. A fitted walk is that of all roles together."""
        if not self.first_forecasts or any(row.extrapolated is not None for row in self.first_forecasts):
            return []
        given = {row.role for row in self.results.turning if row.source == "given"}
        # Only colonies of known ants have more than one role.
        mixed = any(row.colony in COLONIES_WITH_ROLES for row in self.first_forecasts)
        return [role for role in self.results.roles if role in given][: None if mixed else 1]

    @cached_property
    def forecast_rejected_roles(self) -> list[str]:
        """Those of the forecast's roles whose tracks reject its walk."""
        walk = self.forecast_walk
        if walk.checked_by != "steps" and self.first_forecasts:
            return [ALL] if is_rejected(walk) else []
        return [role for role in self.given_roles or self.results.roles if is_rejected(walk, role)]

    @cached_property
    def not_held_out(self) -> list[str]:
        """The trials whose captures were read from tracks that their forecast's walk was fitted to."""
        walks = ForecastWalks(self.results)
        return [
            trial.name
            for trial in self.results.trials
            if any(patch.by_arrival for patch in trial.patches)
            and (walk := walks.for_trial(trial))
            and not walk.held_out
        ]

    @property
    def assumes_n(self) -> bool:
        """Whether any forecast rests on an assumed N."""
        return "assumed_n" in self.forecast_colonies

    @property
    def forecast_colonies(self) -> set[str]:
        return {row.colony for row in self.first_forecasts}

    @property
    def size_fit_applies(self) -> bool:
        """Whether the fit of N tests the forecast: it has the same walk, and every trial's N is assumed."""
        same_model = self.forecast_colonies == {"assumed_n"} and self.forecast_walk is self.walk
        return (
            same_model and bool(self._size_scores) and not any(row.withheld for row in self.first_forecasts)
        )

    @property
    def forecast_size_claims(self) -> list[SizeClaim]:
        claims = self.size_claims if self.size_fit_applies else []
        return [claim for claim in claims if isinstance(claim, SizeClaim)]

    @property
    def size_rejected(self) -> bool:
        return self.size_fit_applies and self.results.trials[0].n_ants not in self.fitting_sizes

    @property
    def times_rejected(self) -> bool:
        """Whether the first captures reject the forecast, or the N that it assumes."""
        return self.size_rejected or bool(self.forecast_claim and self.forecast_claim.rejected)

    @cached_property
    def forecast_claim(self) -> TimingClaim | None:
        test = forecast_test(self.results.forecasts, "first", self.results.trials)
        return judge_timing("forecast", test, bool(self.forecast_rejected_roles)) if test else None

    @cached_property
    def second_test(self) -> Calibration | None:
        """Whether the second captures fall where they were forecast."""
        return forecast_test(self.results.forecasts, "second", self.results.trials)

    @cached_property
    def strategy_claims(self) -> list[StrategyClaim]:
        obstacle = Obstacle.MODEL_REJECTED if self.times_rejected else None
        obstacle = Obstacle.WALK_REJECTED if self.forecast_rejected_roles else obstacle
        return judge_strategies(self.results.second_capture, obstacle)

    @cached_property
    def rejected_roles(self) -> list[str]:
        """The roles whose tracks reject the walk in use."""
        return [role for role in self.results.roles if is_rejected(self.walk, role)]

    @cached_property
    def first_captures(self) -> list[FirstCapture]:
        """The predictions of the walk in use, in the study's roles."""
        return [row for row in self.walk.first_captures if row.role in self.results.roles and row.predicted]

    @cached_property
    def role(self) -> str | None:
        """The role whose times a report leads with: scouts, if they have any."""
        predicted = {row.role for row in self.first_captures}
        return next((role for role in self.results.roles if role in predicted), None)

    @property
    def calibration(self) -> Calibration | None:
        """The test of that role's times, with N ants out from time zero."""
        return self.results.calibration_of(f"all_{self.role}s")

    @property
    def calibration_as_left(self) -> Calibration | None:
        return self.results.calibration_of("departures")

    @property
    def fitting_sizes(self) -> list[int]:
        """The N that would explain the first captures, whether or not N was assumed; the likeliest first."""
        return plausible_sizes(self._size_scores)

    @property
    def _size_scores(self) -> list[SizeScore]:
        """The rows of n_fit.csv for the leading role, if they rest on all trials that can be scored."""
        test = self.calibration
        return [row for row in self.results.n_fit if test and (row.role, row.n) == (self.role, test.n)]

    @cached_property
    def predictions(self) -> list[Prediction]:
        """The forecast. Then, if it rests on an assumed N that is rejected, the same with the likeliest N."""
        curves = [RaceCurve(**curve) for file in self.results.jsons("forecast_curves") for curve in file]
        if not curves:
            return []
        forecast = Prediction(PooledRace(curves), rejected=self.timing_fault is not None)
        if self.timing_fault is not TimingFault.ASSUMED_SIZE:
            return [forecast]
        return [forecast, Prediction(replace(self.race_by_size, n_ants=self.fitting_sizes[0]))]

    @cached_property
    def race_by_size(self) -> PooledRace:
        """The first capture by the walk in use and the leading role, for any N."""
        curves = (curve for file in self.results.jsons("races") for curve in file)
        return PooledRace([RaceCurve(**curve) for curve in curves if curve["role"] == self.role])

    @property
    def trusted_prediction(self) -> Prediction | None:
        return next((prediction for prediction in self.predictions if not prediction.rejected), None)

    @property
    def timing_fault(self) -> TimingFault | None:
        if self.first_forecasts and self.forecast_rejected_roles:
            return TimingFault.WALK
        if not self.times_rejected:
            return None
        if self.size_rejected and self.fitting_sizes:
            return TimingFault.ASSUMED_SIZE
        # Late departures are to blame only if one and the same walk fails without them and passes with them.
        fixed, as_left = self.calibration, self.calibration_as_left
        if self.forecast_colonies == {"given_n"} and fixed and fixed.rejects and as_left and as_left.passes:
            return TimingFault.LATE_DEPARTURES
        return TimingFault.UNEXPLAINED

    @cached_property
    def paper_claims(self) -> list[Claim]:
        """Those about the paper's model of the captures: the walk in use, with a fixed N."""
        return list(self._paper_claims())

    def _paper_claims(self) -> Iterator[Claim]:
        results, role, test, as_left = self.results, self.role, self.calibration, self.calibration_as_left
        if not role:
            return
        walk_rejected = bool(self.rejected_roles)
        yield from (size_claims := self.size_claims)
        if test and not (size_claims and results.all_assumed):
            yield judge_timing("first_capture", test, role in self.rejected_roles)
        # One animal that is out from the start is the same colony twice.
        if as_left and not (test and math.isclose(as_left.p, test.p, rel_tol=1e-9)):
            yield judge_timing("first_capture_departures", as_left, walk_rejected)
        by_size = [row for row in results.sweeps if row.sweep == "n_ants"]
        evidence = VariantEvidence(
            results.likelihood_by_experiment,
            by_size,
            results.calibration,
            results.n_fit,
            walk_rejected,
            results.trials,
            next((claim.winner for claim in self.strategy_claims), None),
        )
        yield from judge_variants(evidence)
        rows = [row for row in self.first_captures if row.role == role]
        if nearer := judge_nearer(rows, results.trials, nearer_obstacle(evidence, role)):
            yield nearer

    @property
    def size_claims(self) -> list[Claim]:
        """The claims on an assumed N and, if every role rejects it, on what else explains the captures."""
        if not (sizes := assumed_size_scores(self.results.n_fit)):
            return []
        claims = judge_size(sizes, self.results.assumed_trials[0].n_ants)
        explanation = judge_explanations(self.results.n_explanations, bool(self.rejected_roles))
        return [*claims, explanation] if explanation and all(c.rejected for c in claims) else [*claims]


def nearer_obstacle(evidence: VariantEvidence, role: str) -> Obstacle | None:
    if evidence.walk_rejected or not evidence.passes(f"all_{role}s"):
        return Obstacle.MODEL_REJECTED
    return Obstacle.SIZE_ASSUMED if "assumed" in evidence.n_sources else None
