"""Claims about which roles the captures favour."""

import math
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import partial

from honeywalk.assessment.claim import Claim, Lead, Obstacle, Verdict
from honeywalk.model.trial import Trial, units_of
from honeywalk.names import LEVEL, STRATEGIES, VARIANT
from honeywalk.stats.leads import margin_of
from honeywalk.tables import Calibration, Score, SizeScore, Swept, Variant

# Each claim is the paper's conclusion, so that it reads the same in every study.
PAPERS_CONCLUSIONS = {"first_role": "scout", "second_role": "scout"}


@dataclass(frozen=True)
class VariantEvidence:
    """The rows of likelihood_by_experiment.csv, of the sweep over N, of calibration.csv and of n_fit.csv."""

    scores: Sequence[Score]
    by_size: Sequence[Swept]
    calibration: Sequence[Calibration]
    sizes: Sequence[SizeScore] = ()
    walk_rejected: bool = False
    trials: Sequence[Trial] = ()
    # The strategy that second_capture.csv supports, if any.
    strategy: str | None = None

    def p(self, colony: str) -> float:
        return next((test.p for test in self.calibration if test.colony == colony and test.n), math.nan)

    def passes(self, colony: str) -> bool:
        return self.p(colony) >= LEVEL

    @property
    def n_sources(self) -> set[str]:
        return {row.n_source for row in self.scores}

    @property
    def sizes_that_pass(self) -> list[int]:
        """Empty unless N is assumed, since only then may another be tried."""
        sizes = self.sizes if "assumed" in self.n_sources else ()
        return [row.n_ants for row in sizes if row.calibration_p >= LEVEL]


@dataclass(frozen=True)
class VariantLead(Lead):
    """That of the `best` variant, over the best that differs from it in one respect."""

    best: Variant


@dataclass(frozen=True)
class VariantClaim(Claim):
    """The paper's conclusion on the respect that `id` names. `value` is the obstacle's p or N."""

    lead: VariantLead
    obstacle: Obstacle | None = None
    value: float = math.nan


def lead_of(
    scores: Sequence[Score], respect: str, as_left: bool = False, trials: Sequence[Trial] = ()
) -> VariantLead | None:
    """None where there is no rival. Variants are compared only if they have scores for the same trials."""
    table: dict[Variant, dict[str, float]] = defaultdict(dict)
    for row in scores:
        if not math.isnan(score := row.log_likelihood_departures if as_left else row.log_likelihood):
            table[row.variant][row.experiment] = score
    names = list(dict.fromkeys(name for by_trial in table.values() for name in by_trial))
    variants = [variant for variant, by_trial in table.items() if len(by_trial) == len(names)]
    sides = [variant[VARIANT.index(respect)] for variant in variants]
    if len(set(sides)) < 2:
        return None
    logs = [[table[variant][name] for name in names] for variant in variants]
    lead = margin_of(logs, units_of(names, trials), sides)
    return VariantLead(
        sides[lead.best], lead.size, lead.least, lead.without, lead.possible, lead.p, variants[lead.best]
    )


def judge_variants(evidence: VariantEvidence) -> list[VariantClaim]:
    """A claim for each role in which the scored variants differ.

    The second captures count only under a strategy that is supported. Under a false one, a role would be
    chosen for making up the difference in time.
    """
    scored = [row for row in evidence.scores if abs(row.log_likelihood) > 0]
    as_left = not any(math.isnan(row.log_likelihood_departures) for row in scored)
    claims = []
    for respect, papers in PAPERS_CONCLUSIONS.items():
        first = respect == "first_role"
        scores = [row for row in evidence.scores if row.strategy == evidence.strategy]
        scores = scores or (_first_captures_alone(evidence.scores) if first else list(evidence.scores))
        lead = lead_of(scores, respect, first and as_left, evidence.trials)
        if not lead or not (first or any(row.has_second_capture for row in evidence.scores)):
            continue
        obstacles = (
            _first_obstacles(evidence, as_left) if first else _later_obstacles(evidence, lead, respect)
        )
        if evidence.walk_rejected:
            claims.append(VariantClaim(respect, Verdict.NOT_SETTLED, lead, Obstacle.WALK_REJECTED))
        elif not lead.decisive:
            claims.append(VariantClaim(respect, Verdict.NOT_SETTLED, lead))
        elif obstacle := next(obstacles, None):
            claims.append(VariantClaim(respect, Verdict.NOT_SETTLED, lead, *obstacle))
        else:
            verdict = Verdict.SUPPORTED if lead.winner == papers else Verdict.REJECTED
            claims.append(VariantClaim(respect, verdict, lead))
    return claims


def _first_captures_alone(scores: Sequence[Score]) -> list[Score]:
    """One row for each trial and first role, with the second capture taken out of its scores."""
    alone = {}
    for row in sorted(
        (row for row in scores if row.log_likelihood_first <= 0), key=lambda x: x.log_likelihood_second
    ):
        alone[row.experiment, row.first_role] = replace(
            row,
            strategy="",
            second_role="",
            log_likelihood=row.log_likelihood_first,
            log_likelihood_departures=row.log_likelihood_departures - row.log_likelihood_second,
        )
    return list(alone.values())


def _first_obstacles(evidence: VariantEvidence, as_left: bool) -> Iterator[tuple[Obstacle, float]]:
    if not as_left:
        yield Obstacle.DEPARTURES_UNKNOWN, math.nan
    elif not evidence.passes("departures"):
        yield Obstacle.MISCALIBRATED, evidence.p("departures")


def _later_obstacles(
    evidence: VariantEvidence, lead: VariantLead, respect: str
) -> Iterator[tuple[Obstacle, float]]:
    colony = f"all_{lead.best[1]}s"
    if evidence.strategy not in STRATEGIES:
        yield Obstacle.STRATEGY_UNKNOWN, math.nan
    if not (evidence.passes(colony) or evidence.passes("departures") or evidence.sizes_that_pass):
        yield Obstacle.MISCALIBRATED, evidence.p(colony)
    for obstacle, n_ants, other in _other_leads(evidence, respect):
        if other and not (other.decisive and other.winner == lead.winner):
            yield obstacle, n_ants


def _other_leads(evidence: VariantEvidence, respect: str) -> Iterator[tuple[Obstacle, float, Lead | None]]:
    """The same comparison under everything else that the colony may have been."""
    lead = partial(lead_of, respect=respect, trials=evidence.trials)
    yield Obstacle.FAILS_AS_LEFT, math.nan, lead(evidence.scores, as_left=True)
    if "estimated" in evidence.n_sources:
        # A count from tracks takes in ants that are not searching, and misses those that are lost.
        for shift, obstacle in ((-1, Obstacle.FAILS_WITH_FEWER), (1, Obstacle.FAILS_WITH_MORE)):
            yield obstacle, math.nan, lead(_resized(evidence, "estimated", shift.__add__))
    for n in sorted({int(row.value) for row in evidence.by_size}) if "assumed" in evidence.n_sources else ():
        # Late ants make the first captures look like those of a smaller colony, so no larger one is excluded.
        if n >= min(evidence.sizes_that_pass, default=1):
            resized = _resized(evidence, "assumed", lambda _, n=n: n)  # type: ignore[misc]
            yield Obstacle.FAILS_AT_SIZE, n, lead(resized)


def _resized(evidence: VariantEvidence, source: str, size: Callable[[int], int]) -> list[Score]:
    """The scores with another N in the trials whose N has this source, as far as the sweep goes."""
    swept = {(row.experiment, row.value, row.variant): row.log_likelihood for row in evidence.by_size}
    return [
        replace(
            row, log_likelihood=swept.get((row.experiment, size(row.n_ants), row.variant), row.log_likelihood)
        )
        if row.n_source == source
        else row
        for row in evidence.scores
    ]
