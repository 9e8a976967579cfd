"""Claims that a walk describes the tracks.

A clear misfit of the waits or of the passage times rejects any walk. Support comes from the check that its
walk model names.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass

from honeywalk.assessment.claim import Claim, Verdict
from honeywalk.model.walk_model import WalkModel
from honeywalk.names import ALL, LEAST_MISFITS
from honeywalk.tables import FitCheck, WalkScore

# Chance alone seldom moves a check's effect by more than this, over the root of its number of cases.
MARGIN = 2.2
# Passage times within this factor count as predicted.
GOOD_FACTOR = 1.5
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
    """The walk describes the steps in the tracks. In `unsure`, a misfit could have been missed.

    `wrong_passages` is the row of walks.csv whose passage times reject it, if one does.
    """

    checks: Sequence[FitCheck]
    misfits: Sequence[FitCheck]
    unsure: Sequence[FitCheck]
    wrong_passages: WalkScore | None = None

    @property
    def roles_with_wrong_shares(self) -> list[str]:
        return [row.role for row in self.misfits if row.check == "shares"]


@dataclass(frozen=True)
class PassageClaim(WalkClaim):
    """The walk predicts the passage times of held-out tracks within GOOD_FACTOR, and their waits."""

    score: WalkScore
    passages_misfit: bool
    waits_misfit: bool


def judge_steps(
    id: str, name: str, checks: Sequence[FitCheck], wrong_passages: WalkScore | None = None
) -> StepsClaim:
    misfits = [row for row in checks if row.verdict == "misfit"]
    unsure = [
        row
        for row in checks
        if row.verdict != "no misfit"
        or abs(row.effect) + MARGIN / math.sqrt(row.n) > LEAST_MISFITS[row.check]
    ]
    verdict = Verdict.NOT_SETTLED if unsure else Verdict.SUPPORTED
    if misfits or wrong_passages:
        verdict = Verdict.REJECTED
    checked = bool(wrong_passages) or any(row.verdict != "too few data" for row in checks)
    return StepsClaim(id, verdict, name, checked, checks, misfits, unsure, wrong_passages)


def judge_passages(id: str, name: str, score: WalkScore, of_all: WalkScore | None = None) -> PassageClaim:
    """Roles are given by where tracks went, so a role's misfit stands only if it shows in `of_all` too."""
    rows = score, of_all or score
    passages_misfit, waits_misfit = all(map(_passages_misfit, rows)), all(map(_waits_misfit, rows))
    verdict = Verdict.NOT_SETTLED
    if passages_misfit or waits_misfit:
        verdict = Verdict.REJECTED
    elif score.passage_factor_high <= GOOD_FACTOR and not _waits_misfit(score):
        verdict = Verdict.SUPPORTED
    checked = waits_misfit or not math.isnan(score.passage_factor)
    return PassageClaim(id, verdict, name, checked, score, passages_misfit, waits_misfit)


def _passages_misfit(score: WalkScore | None) -> bool:
    return score is not None and score.passage_factor_low > GOOD_FACTOR


def _waits_misfit(score: WalkScore) -> bool:
    return score.waits_verdict == "misfit"


def is_biased(score: WalkScore) -> bool:
    """Whether the walk's passage times lean one way by more than GOOD_FACTOR."""
    return max(score.passage_bias, 1 / score.passage_bias) > GOOD_FACTOR


def walk_claim(walk: WalkModel, roles: Sequence[str] = (ALL,)) -> WalkClaim | None:
    """The claim for these roles: on all their steps, or on the first one's passages. None without tracks."""
    id = f"{walk.kind}_walk"
    if walk.checked_by == "steps":
        checks = [row for row in walk.tables.fit if ALL in roles or row.role in roles]
        wrong = filter(_passages_misfit, map(walk.score, walk.tables.roles if ALL in roles else roles))
        wrong_passages = next(wrong, None) if _passages_misfit(walk.score()) else None
        return judge_steps(id, walk.name, checks, wrong_passages) if checks else None
    score = walk.score(roles[0])
    return judge_passages(id, walk.name, score, walk.score()) if score and score.n_visits else None


def is_rejected(walk: WalkModel, role: str = ALL) -> bool:
    claim = walk_claim(walk, [role])
    return claim is not None and claim.rejected


def n_passages(walk: WalkModel) -> int:
    """The number of held-out medians behind the walk's passage factor for all tracks."""
    wanted = ALL, walk.terms(ALL)
    return sum((point.role, point.terms) == wanted for point in walk.tables.walk_passages)
