"""What all claims share: an id, a verdict, and perhaps the obstacle that keeps them from being settled."""

from dataclasses import dataclass
from enum import Enum, StrEnum, auto

from honeywalk.names import DECISIVE, LEVEL


class Verdict(StrEnum):
    """A test that finds nothing supports nothing: support needs a bound on what could have been missed."""

    SUPPORTED = "supported"
    NOT_SETTLED = "not settled"
    REJECTED = "rejected"


class Obstacle(Enum):
    """Why evidence that looks decisive gives no verdict."""

    WALK_REJECTED = auto()
    MODEL_REJECTED = auto()
    MISCALIBRATED = auto()
    SMALL_LEAD = auto()
    NEAR_MISS = auto()
    STRATEGY_UNKNOWN = auto()
    DEPARTURES_UNKNOWN = auto()
    FAILS_AS_LEFT = auto()
    FAILS_WITH_FEWER = auto()
    FAILS_WITH_MORE = auto()
    FAILS_AT_SIZE = auto()
    SIZE_ASSUMED = auto()


@dataclass(frozen=True)
class Lead:
    """The log-likelihood of the `winner`, less that of its best rival.

    `least` is the smallest lead with one unit left out, and `without` names that unit. A lead over a side
    that cannot produce the captures is infinite, and nothing is `possible` if no side can.
    `p` tests that named colonies share the lead, and is NaN without them.
    """

    winner: str
    size: float
    least: float
    without: str
    possible: bool
    p: float

    @property
    def decisive(self) -> bool:
        return self.possible and min(self.size, self.least) > DECISIVE and not self.p >= LEVEL


@dataclass(frozen=True)
class Claim:
    """`id` names the claim in claims.csv. Each subclass adds the figures behind its verdict."""

    id: str
    verdict: Verdict

    @property
    def rejected(self) -> bool:
        return self.verdict is Verdict.REJECTED
