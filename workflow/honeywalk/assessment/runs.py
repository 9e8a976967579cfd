"""Claims about trials of one animal each: that it beats chance, and that it learns."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from honeywalk.assessment.claim import Claim, Verdict
from honeywalk.names import LEARNING, LEVEL, NO_GOAL, UNIFORM
from honeywalk.tables import TrialTest


@dataclass(frozen=True)
class ChanceClaim(Claim):
    """The animals take fewer moves than each of the walks in `tests`, of which the last is the hardest."""

    tests: Sequence[TrialTest]

    @property
    def weakest(self) -> TrialTest:
        """The test that decides the verdict."""
        against = [test for test in self.tests if verdict_of(test) is self.verdict]
        return (min if self.rejected else max)(against, key=lambda test: test.p)


@dataclass(frozen=True)
class LearningClaim(Claim):
    """The animals take fewer moves with practice. It is rejected if they take more."""

    test: TrialTest


def verdict_of(test: TrialTest) -> Verdict:
    if not test.p < LEVEL:
        return Verdict.NOT_SETTLED
    return (
        Verdict.SUPPORTED if test.estimate > (1 if test.question == LEARNING else 0.5) else Verdict.REJECTED
    )


def judge_runs(tests: Sequence[TrialTest]) -> Iterator[Claim]:
    """Chance is beaten only if both of its walks are, so the two tests need no correction."""
    whole = {test.question: test for test in tests if not test.group}
    if NO_GOAL in whole:
        both = whole[UNIFORM], whole[NO_GOAL]
        verdicts = set(map(verdict_of, both))
        worst = next(x for x in (Verdict.REJECTED, Verdict.NOT_SETTLED, Verdict.SUPPORTED) if x in verdicts)
        yield ChanceClaim("beats_chance", worst, both)
        yield ChanceClaim("beats_uniform_walk", verdict_of(both[0]), both[:1])
    if LEARNING in whole:
        yield LearningClaim("learning", verdict_of(whole[LEARNING]), whole[LEARNING])
