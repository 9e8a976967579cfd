"""Claims about the forecasts, and about what the colony does after its first capture."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

from honeywalk.assessment.claim import Claim, Lead, Obstacle, Verdict
from honeywalk.model.trial import Trial
from honeywalk.names import LEVEL, STRATEGIES
from honeywalk.tables import Calibration, Forecast, StrategyScore
from honeywalk.uncertainty.calibration import calibration_of

# The lead in log-likelihood that a strategy needs over the best of its near misses. They lie close to it, so
# a decisive lead is seldom reached. A false account leads the true one by c with a chance of at most about
# Φ(−√(2c)), which is under 5% here. benchmarks/claims.py measures the errors.
NEAR_MISS_LEAD = 1.4


def forecast_test(forecasts: Sequence[Forecast], capture: str, trials: Sequence[Trial]) -> Calibration | None:
    """Whether the first, or the second, captures fall where they were forecast. None if none is scored."""
    test = calibration_of("forecast", [row for row in forecasts if row.capture == capture], trials)
    return test if test.n else None


@dataclass(frozen=True)
class StrategyClaim(Claim):
    """With the id second_capture, `best` is what the colony does. With the id strategy, that is a return to
    the nest and not a search straight on. `best` is None if no strategy can produce the captures.
    """

    best: StrategyScore | None
    obstacle: Obstacle | None

    @property
    def winner(self) -> str | None:
        return self.best.strategy if self.best and not self.obstacle else None


def judge_strategies(
    scores: Sequence[StrategyScore], model_obstacle: Obstacle | None = None
) -> list[StrategyClaim]:
    """`model_obstacle` says what is wrong with the walk or with the first captures, if anything is."""
    if not any(row.n for row in scores):
        return []
    best = next((row for row in scores if not math.isnan(row.lead)), None)
    obstacle = (_obstacle(best) or model_obstacle) if best else None
    winner = best.strategy if best and not obstacle else ""
    papers = dict(zip(STRATEGIES, (Verdict.SUPPORTED, Verdict.REJECTED), strict=True))
    return [
        StrategyClaim("second_capture", Verdict.SUPPORTED if winner else Verdict.NOT_SETTLED, best, obstacle),
        StrategyClaim("strategy", papers.get(winner, Verdict.NOT_SETTLED), best, obstacle),
    ]


def lead_of_strategy(best: StrategyScore) -> Lead:
    return Lead(best.strategy, best.lead, best.least_lead, best.without, possible=True, p=best.lead_p)


def _obstacle(best: StrategyScore) -> Obstacle | None:
    if not lead_of_strategy(best).decisive:
        return Obstacle.SMALL_LEAD
    if best.calibration_p < LEVEL:
        return Obstacle.MISCALIBRATED
    return None if best.near_miss_lead > NEAR_MISS_LEAD else Obstacle.NEAR_MISS
