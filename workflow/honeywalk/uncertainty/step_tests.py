"""The statistical tests behind each check of fit."""

from dataclasses import dataclass, field

import numpy as np
from scipy import stats

from honeywalk.arrays import IntArray
from honeywalk.names import TURNS
from honeywalk.stats.resampling import effective_number
from honeywalk.stats.significance import independence_test
from honeywalk.stats.survival import product_limit
from honeywalk.uncertainty.step_counts import LAGS, StepCounts, chances_of
from honeywalk.walk.walker import Walker

WAIT_BINS = [0, 1, 2, 4, 8, 16]
FEWEST_MOVES = 30
FEWEST_TRACKS = 5
# An estimate that was copied into study.yaml from the report has four decimals.
COPIED_WITHIN = 1e-4


@dataclass(frozen=True)
class Gap:
    """A gap between the tracks and the model. `effect` is relative to `base`, which adds up over roles."""

    n: int
    effect: float
    p: float
    base: float


@dataclass(frozen=True)
class Tested:
    """`gaps` are by lag or turn, and empty if the `n` cases are too few. `points` are as in FitPoint."""

    n: int
    points: list[tuple[float, str, int, float, float]]
    gaps: dict[int | str, Gap] = field(default_factory=dict)


def waiting_times(seen: StepCounts, step_s: float, rng: np.random.Generator) -> Tested:
    """The chance of leaving should not depend on the wait so far. Kaplan and Meier allow for cut tracks."""
    at_risk, n = seen.waits[:-1].sum(axis=1), int(seen.waits[:, 1].sum())
    waited = np.flatnonzero(at_risk) + 1
    observed, model = product_limit(seen.waits[waited - 1, 1], at_risk[waited - 1]), seen.walker.c**waited
    points = list(zip(waited * step_s, [""] * len(waited), at_risk[waited - 1], observed, model, strict=True))
    if n < FEWEST_MOVES:
        return Tested(n, points)
    p = independence_test(np.add.reduceat(seen.waits, WAIT_BINS), rng)[1]
    # A given walker may also be wrong about the chance of staying as a whole.
    p_rate = stats.binomtest(n, int(seen.waits.sum()), 1 - seen.walker.c).pvalue
    return Tested(
        n, points, {"": Gap(n, float(np.abs(observed - model).max()), min(1.0, 2 * min(p, p_rate)), n)}
    )


def successive_turns(seen: StepCounts, rng: np.random.Generator) -> Tested:
    """A turn should not depend on the one before. The effect is Cramér's V."""
    n, after, moving = int(seen.pairs.sum()), seen.pairs.sum(axis=1), chances_of(seen.walker)[:3]
    model = moving / (moving.sum() or 1)
    points = [
        (np.nan, f"{TURNS[i]} then {TURNS[j]}", after[i], seen.pairs[i, j] / after[i], model[j])
        for i in np.flatnonzero(after)
        for j in range(3)
    ]
    if n < FEWEST_MOVES:
        return Tested(n, points)
    return Tested(n, points, {"": Gap(n, *independence_test(seen.pairs, rng), n)})


def displacement(seen: StepCounts, step_s: float) -> Tested:
    """A t test on whole tracks at each lag. The effect is observed/model − 1."""
    found = Tested(sum(map(len, seen.spreads[LAGS[0]])), [])
    for lag in LAGS:
        n, observed, model = np.vstack([np.empty((0, 3)), *seen.spreads[lag]]).T
        if not model.sum():
            continue
        found.points.append((lag * step_s, "", int(n.sum()), observed.sum() / n.sum(), model.sum() / n.sum()))
        ratio, effective = observed.sum() / model.sum(), effective_number(n)
        if effective >= FEWEST_TRACKS and n.sum() >= FEWEST_MOVES:
            error = (
                np.sqrt(np.square(observed - ratio * model).sum() * effective / (effective - 1)) / model.sum()
            )
            p = 2 * stats.t.sf(abs(ratio - 1) / max(error, 1e-12), effective - 1)
            found.gaps[lag] = Gap(len(n), ratio - 1, p, model.sum())
    return found


def shares(seen: StepCounts) -> Tested:
    """Away from walls, whatever `turns_at` says: bounces look like stays, and would fail any walker."""
    counts, n = seen.counts[1], int(seen.counts[1].sum())
    each = zip(TURNS, counts, chances_of(seen.walker), strict=True)
    points = [(np.nan, turn, n, count / n, chance) for turn, count, chance in each if n]
    if (moves := moves_at_stake(seen.walker, counts)) < FEWEST_MOVES:
        return Tested(n, points)
    tests = zip(TURNS, share_tests(seen.walker, counts), strict=True)
    return Tested(n, points, {turn: Gap(*test, moves) for turn, test in tests})


def is_estimate(walker: Walker, counts: IntArray) -> bool:
    """Whether the walker is just the shares of these counts, so that a test against them could not fail."""
    return bool(counts.any() and np.abs(counts / counts.sum() - chances_of(walker)).max() <= COPIED_WITHIN)


def moves_at_stake(walker: Walker, counts: IntArray) -> float:
    """The moves seen or those expected, whichever are more: many stays are evidence too."""
    return max(counts[:-1].sum(), counts.sum() * (1 - walker.c))


def share_tests(walker: Walker, counts: IntArray) -> list[tuple[int, float, float]]:
    """For each share: the steps, the effect, and the exact binomial p.

    The effect is the count's excess over the walker's, per move. Per step, all gaps of a slow walker would
    look small.
    """
    n, moves = int(counts.sum()), moves_at_stake(walker, counts)
    return [
        (n, (count - n * chance) / moves, stats.binomtest(int(count), n, chance).pvalue)
        for count, chance in zip(counts, chances_of(walker), strict=True)
    ]
