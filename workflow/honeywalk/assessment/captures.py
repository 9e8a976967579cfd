"""Claims about the first captures: their timing, the colony's size, and the mean against the mode."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from honeywalk.assessment.claim import Claim, Obstacle, Verdict
from honeywalk.model.trial import Trial, units_of
from honeywalk.names import DECISIVE, LEVEL
from honeywalk.stats.significance import sign_test
from honeywalk.stats.units import are_clustered, means_by_unit
from honeywalk.tables import Calibration, Explanation, FirstCapture, SizeScore

# The largest error that counts as a right prediction, in the share of trials with a capture by any time.
MOST_GAP = 0.2


@dataclass(frozen=True)
class TimingClaim(Claim):
    """The model predicts the first captures. `bound` is the largest error that the test could have missed."""

    test: Calibration
    bound: float


def judge_timing(id: str, test: Calibration, walk_rejected: bool = False) -> TimingClaim:
    """The bound is that of Dvoretzky, Kiefer and Wolfowitz, as if the trials of one colony were all alike."""
    bound = test.ks_distance + math.sqrt(math.log(2 / LEVEL) / (2 * test.n_independent))
    verdict = Verdict.NOT_SETTLED if bound > MOST_GAP or walk_rejected else Verdict.SUPPORTED
    return TimingClaim(id, Verdict.REJECTED if test.rejects else verdict, test, bound)


@dataclass(frozen=True)
class SizeClaim(Claim):
    """As assumed, `n_ants` searched freely from the start. `sizes` has each role's rows of n_fit.csv."""

    n_ants: int
    sizes: Mapping[str, Sequence[SizeScore]]


def assumed_size_scores(sizes: Sequence[SizeScore]) -> dict[str, list[SizeScore]]:
    """Each role's rows of n_fit.csv, where they test an assumed N."""
    by_role: dict[str, list[SizeScore]] = {}
    for row in sizes:
        if row.n_source == "assumed" and row.n:
            by_role.setdefault(row.role, []).append(row)
    return by_role


def plausible_sizes(sizes: Sequence[SizeScore]) -> list[int]:
    """The N that neither the likelihood nor the calibration rejects. The likeliest is first."""
    return [
        row.n_ants for row in sorted(sizes, key=lambda row: -row.log_likelihood) if row.plausible == "yes"
    ]


def judge_size(sizes: Mapping[str, Sequence[SizeScore]], n_ants: int) -> list[SizeClaim]:
    """One claim, or one for each role if they differ. No N is supported: other explanations can mimic it."""
    rejected = {role: rows for role, rows in sizes.items() if n_ants not in plausible_sizes(rows)}
    others = {role: rows for role, rows in sizes.items() if role not in rejected}
    claims = []
    for verdict, roles in ((Verdict.REJECTED, rejected), (Verdict.NOT_SETTLED, others)):
        if roles:
            id = "assumed_n" if len(roles) == len(sizes) else f"assumed_n_{'_'.join(roles)}"
            claims.append(SizeClaim(id, verdict, n_ants, roles))
    return claims


@dataclass(frozen=True)
class ExplanationClaim(Claim):
    """The captures show why they came late. Each explanation takes part in its best role.

    `best` leads the next by `lead`, and `close` are those that it does not beat decisively.
    """

    best: Explanation
    lead: float
    close: Sequence[Explanation]
    obstacle: Obstacle | None = None

    @property
    def hangs_on_one_unit(self) -> bool:
        return not self.best.least_lead > DECISIVE

    @property
    def miscalibrated(self) -> list[Explanation]:
        return [row for row in (self.best, *self.close) if row.calibration_p < LEVEL]


def judge_explanations(rows: Sequence[Explanation], walk_rejected: bool = False) -> ExplanationClaim | None:
    """One is supported if it is calibrated and decisively likelier, also with any one unit left out."""
    ranked: dict[str, Explanation] = {}
    for row in sorted(rows, key=lambda row: -row.log_likelihood):
        if not math.isnan(row.estimate):
            ranked.setdefault(row.explanation, row)
    if not ranked:
        return None
    best, *others = ranked.values()
    lead = best.log_likelihood - (others[0].log_likelihood if others else -math.inf)
    close = [row for row in others if best.log_likelihood - row.log_likelihood <= DECISIVE]
    favoured = not close and best.least_lead > DECISIVE and best.calibration_p >= LEVEL
    favoured = favoured and not best.lead_p >= LEVEL
    obstacle = Obstacle.WALK_REJECTED if favoured and walk_rejected else None
    verdict = Verdict.SUPPORTED if favoured and not obstacle else Verdict.NOT_SETTLED
    return ExplanationClaim("explanation", verdict, best, lead, close, obstacle)


@dataclass(frozen=True)
class Votes:
    """Of `n` units, those in which most trials are nearer the mean, and the mode."""

    n: int
    n_mean: int
    n_mode: int


@dataclass(frozen=True)
class NearerClaim(Claim):
    """The mean is usually nearer the first capture than the mode, in `n` trials of one `role`."""

    role: str
    n: int
    n_mean: int
    n_mode: int
    p: float
    obstacle: Obstacle | None
    by_unit: Votes


def mean_is_nearer(row: FirstCapture, time_s: float | None) -> bool:
    """Whether the race's mean is nearer this time than its mode. False if any of them does not exist."""
    return time_s is not None and abs(row.race_mean_s - time_s) < abs(row.race_mode_s - time_s)


def judge_nearer(
    first_captures: Sequence[FirstCapture], trials: Sequence[Trial], obstacle: Obstacle | None = None
) -> NearerClaim | None:
    """A sign test over units, on one role's rows, since a trial's two roles are not two observations.

    A trial with no capture counts for the mean if it ended late enough to tell, and otherwise for neither.
    """
    ends_s = {trial.name: trial.duration_s for trial in trials}
    rows = [row for row in first_captures if not math.isnan(row.race_mode_s)]
    seen = [not math.isnan(row.observed_s) for row in rows]
    if not any(seen):
        return None
    for_mean = [
        mean_is_nearer(row, row.observed_s)
        if captured
        else row.race_mean_s > row.race_mode_s and mean_is_nearer(row, ends_s[row.experiment])
        for row, captured in zip(rows, seen, strict=True)
    ]
    for_mode = [captured and not mean for captured, mean in zip(seen, for_mean, strict=True)]
    units, sides = units_of([row.experiment for row in rows], trials), np.array([for_mean, for_mode])
    shares = means_by_unit(sides, units) if are_clustered(units) else sides
    votes = Votes(shares.shape[1], *(shares > 0.5).sum(axis=1).tolist())
    p, verdict = sign_test(max(votes.n_mean, votes.n_mode), votes.n), Verdict.NOT_SETTLED
    if p < LEVEL and not obstacle:
        verdict = Verdict.SUPPORTED if votes.n_mean > votes.n_mode else Verdict.REJECTED
    return NearerClaim(
        "mean_or_mode", verdict, rows[0].role, len(rows), sum(for_mean), sum(for_mode), p, obstacle, votes
    )
