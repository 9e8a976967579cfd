"""Claims that a walk describes the tracks, from the check that its walk model names."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

from honeywalk.assessment.claim import Claim, Verdict
from honeywalk.model.walk_model import WalkModel
from honeywalk.names import ALL, LEAST_MISFITS
from honeywalk.tables import FitCheck, WalkScore

# Chance alone seldom moves a check's effect by more than this, over the root of its number of cases.
MARGIN = 2.2
# Passage times within GOOD_FACTOR count as predicted. Noise adds to a measured factor, but can also hide
# some, so support takes SURE_FACTOR.
GOOD_FACTOR, SURE_FACTOR, FEWEST_VISITS = 1.5, 1.25, 1000
# With fewer medians, the passage factors of two walks cannot be compared.
FEWEST_PASSAGES = 6


@dataclass(frozen=True)
class WalkClaim(Claim):
    """`checked` is False if the tracks were too few for any check."""

    walk_name: str
    checked: bool

    @property
    def roles_with_wrong_shares(self) -> list[str]:
        """Those whose given r, l, b, c the tracks contradict."""
        return []


@dataclass(frozen=True)
class StepsClaim(WalkClaim):
    """The walk describes the steps in the tracks. In `unsure`, a misfit could have been missed."""

    checks: Sequence[FitCheck]
    misfits: Sequence[FitCheck]
    unsure: Sequence[FitCheck]

    @property
    def roles_with_wrong_shares(self) -> list[str]:
        return [row.role for row in self.misfits if row.check == "shares"]


@dataclass(frozen=True)
class PassageClaim(WalkClaim):
    """The walk predicts the passage times of held-out tracks within GOOD_FACTOR."""

    score: WalkScore
    too_few_visits: bool


def judge_steps(id: str, name: str, checks: Sequence[FitCheck]) -> StepsClaim:
    misfits = [row for row in checks if row.verdict == "misfit"]
    unsure = [
        row
        for row in checks
        if row.verdict != "no misfit"
        or abs(row.effect) + MARGIN / math.sqrt(row.n) > LEAST_MISFITS[row.check]
    ]
    verdict = Verdict.REJECTED if misfits else Verdict.NOT_SETTLED if unsure else Verdict.SUPPORTED
    checked = any(row.verdict != "too few data" for row in checks)
    return StepsClaim(id, verdict, name, checked, checks, misfits, unsure)


def judge_passages(id: str, name: str, score: WalkScore) -> PassageClaim:
    checked, too_few = not math.isnan(score.passage_factor), score.n_visits < FEWEST_VISITS
    verdict = Verdict.NOT_SETTLED
    if checked and not too_few:
        if is_biased(score):
            verdict = Verdict.REJECTED
        elif score.passage_factor <= SURE_FACTOR:
            verdict = Verdict.SUPPORTED
    return PassageClaim(id, verdict, name, checked, score, too_few)


def is_biased(score: WalkScore) -> bool:
    """Whether the walk's passage times lean one way by more than GOOD_FACTOR."""
    return max(score.passage_bias, 1 / score.passage_bias) > GOOD_FACTOR


def walk_claim(walk: WalkModel, roles: Sequence[str] = (ALL,)) -> WalkClaim | None:
    """The claim for these roles: on all their steps, or on the first one's passages. None without tracks."""
    id = f"{walk.kind}_walk"
    if walk.checked_by == "steps":
        checks = [row for row in walk.tables.fit if ALL in roles or row.role in roles]
        return judge_steps(id, walk.name, checks) if checks else None
    score = walk.score(roles[0])
    return judge_passages(id, walk.name, score) if score and score.n_visits else None


def is_rejected(walk: WalkModel, role: str = ALL) -> bool:
    claim = walk_claim(walk, [role])
    return claim is not None and claim.rejected


def n_passages(walk: WalkModel) -> int:
    """The number of held-out medians behind the walk's passage factor for all tracks."""
    wanted = ALL, walk.terms(ALL)
    return sum((point.role, point.terms) == wanted for point in walk.tables.walk_passages)
