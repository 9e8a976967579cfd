"""The assessment of a study: its claims, the predictions that it offers, and which of them can be trusted."""

import math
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
from honeywalk.assessment.variants import VariantEvidence, judge_variants
from honeywalk.assessment.walks import is_rejected, walk_claim
from honeywalk.model.study_results import StudyResults
from honeywalk.model.walk_model import WalkModel
from honeywalk.names import ALL, EFFORTS, LEVEL
from honeywalk.stats.calibration import calibration_test
from honeywalk.tables import Calibration, Comparison, FirstCapture, SizeScore
from honeywalk.uncertainty.race import PooledRace, RaceCurve


@dataclass(frozen=True)
class Prediction:
    """The first capture by one walk and one N. `p` is its calibration's, and `role` is empty if alone."""

    race: PooledRace
    walk: WalkModel
    role: str
    p: float
    walk_rejected: bool
    size_rejected: bool = False

    @property
    def rejected(self) -> bool:
        return self.walk_rejected or self.size_rejected or self.p < LEVEL


class TimingFault(Enum):
    """Why the study's own prediction is rejected."""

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
            *filter(None, map(walk_claim, walks)),
            *self._capture_claims(),
            *judge_groups(self.results.groups),
        ]

    @property
    def main_rejection(self) -> Claim | None:
        """The first rejection of the walk in use or of its times. A rejected ranking is a finding instead."""
        walk = walk_claim(self.walk)
        about_model = [claim for claim in self.claims if isinstance(claim, SizeClaim | TimingClaim)]
        return next((claim for claim in (walk, *about_model) if claim and claim.rejected), None)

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
        """The study's own first. Then, if that is rejected, the one that mends its fault, if there is one."""
        results, role, test = self.results, self.role, self.calibration
        if not role:
            return self._by_fallback_walk()
        curves, p = self._race_curves("races", role), test.p if test else math.nan
        first = Prediction(
            PooledRace(curves), self.walk, "" if results.one_role else role, p, role in self.rejected_roles
        )
        if first.walk_rejected:
            return [first, *self._by_fallback_walk()]
        sizes = self.fitting_sizes
        if results.all_assumed and self._size_scores:
            # The test of an assumed N takes in the calibration, at a level of its own.
            first = replace(first, p=math.nan, size_rejected=results.trials[0].n_ants not in sizes)
        # An N that was measured gives way only where late departures are seen to explain its failure.
        may_differ = results.all_assumed or self._departures_pass
        if first.rejected and sizes and may_differ and {curve.n_ants for curve in curves} != {sizes[0]}:
            return [first, replace(first, race=PooledRace(curves, sizes[0]), p=math.nan, size_rejected=False)]
        return [first]

    @property
    def trusted_prediction(self) -> Prediction | None:
        return next((prediction for prediction in self.predictions if not prediction.rejected), None)

    @property
    def timing_fault(self) -> TimingFault | None:
        if not self.role or not self.predictions[0].rejected:
            return None
        if self.predictions[0].walk_rejected:
            return TimingFault.WALK
        if len(self.predictions) > 1 and self.results.all_assumed:
            return TimingFault.ASSUMED_SIZE
        return TimingFault.LATE_DEPARTURES if self._departures_pass else TimingFault.UNEXPLAINED

    @property
    def _departures_pass(self) -> bool:
        return self.calibration_as_left is not None and self.calibration_as_left.passes

    def _race_curves(self, name: str, role: str) -> list[RaceCurve]:
        return [
            RaceCurve(**curve) for file in self.results.jsons(name) for curve in file if curve["role"] == role
        ]

    def _by_fallback_walk(self) -> list[Prediction]:
        walk = self.results.fallback_walk
        curves = self._race_curves(f"race_{walk.kind}", walk.roles[-1])
        if walk is self.walk or not curves or not walk.score(ALL) or walk.is_rough():
            return []
        _, p = calibration_test([curve.p_uniform for curve in curves if curve.p_uniform is not None])
        return [Prediction(PooledRace(curves), walk, "", p, is_rejected(walk))]

    def _capture_claims(self) -> Iterator[Claim]:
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
            results.likelihood_by_experiment, by_size, results.calibration, results.n_fit, walk_rejected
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
