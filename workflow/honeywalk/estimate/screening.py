"""Score tests that say cheaply whether a lean to the goal, practice or two modes are worth fitting.

Each sums surprises that have mean zero given all that came before. So the tests hold however tracks end,
even if all of them end on the goal.
"""

import numpy as np

from honeywalk.arrays import BoolArray, FloatArray
from honeywalk.estimate.evidence import Evidence, Ways
from honeywalk.walk.fitted import FittedWalk

# The standard errors that a lean must reach, and that modes must reach in the best of many tests.
LEAN_Z, MODES_Z = 2.5, 3.0
# The numbers of visits over which surprises are compared.
WINDOWS = (2, 8, 32, 128)
# The chance of a longer wait is uniform, so this is its mean.
HALF = 0.5


def leans_to_goal(evidence: Evidence, walk: FittedWalk) -> bool:
    """Whether moves lead towards the goal more often than this walk expects, anywhere or near the goal."""
    ways = evidence.ways(walk.memory, goal=True)
    facts = ways.options.facts
    distance = np.sqrt(2) ** facts["nearness"]
    detours = facts["aim"], facts["bearing"], facts["aim"] / distance
    return any(_z(_surprises(evidence, ways, walk, -detour)) > LEAN_Z for detour in detours)


def lean_changes(evidence: Evidence, walk: FittedWalk) -> bool:
    """Whether the lean to the goal grows or fades with practice, beyond what this walk expects.

    Surprises are summed by track first, since a good run may be good throughout.
    """
    stays, ways = evidence.stays, evidence.ways(walk.memory, goal=True)
    known = stays.choices & (stays.stage > 0)
    practice = known * (stays.stage - stays.stage[known].sum() / max(known.sum(), 1))
    surprises = _surprises(evidence, ways, walk, ways.options.facts["aim"])
    return abs(_z(np.bincount(stays.given.visits.track, surprises * practice).astype(float))) > LEAN_Z


def hint_of_modes(
    evidence: Evidence, walk: FittedWalk, used: BoolArray | bool = True
) -> tuple[bool, FloatArray]:
    """Whether this walk's surprises come in runs, and for each visit the sum of those around it.

    The sum is of the kind of surprise that has the clearest runs.
    """
    stays, ways = evidence.stays, evidence.ways_of(walk)
    facts = ways.options.facts
    values = [facts["back"] == 1, facts["aim"], facts["way"]]
    series = [_surprises(evidence, ways, walk, value) for value in values]
    if stays.timed:
        rows = np.flatnonzero(stays.exit[ways.visit] >= 0)
        seen, longer = (evidence.wait_chances(walk.waits, rows, beyond) for beyond in (False, True))
        series.append(np.bincount(ways.visit[rows], HALF - longer - seen / 2, len(stays)).astype(float))
    series = [used * surprise / surprise.std() for surprise in series if surprise.any()]
    row, piece = np.arange(len(stays)), np.cumsum(stays.opens) - 1
    first = np.flatnonzero(stays.opens)
    begin, end = first[piece], np.append(first[1:], len(stays))[piece]
    best, hint = -np.inf, np.zeros(len(stays))
    for surprise in [*series, *([series[0] + series[-1]] if len(series) > 1 else [])]:
        total = np.append(0, np.cumsum(surprise))
        for window in WINDOWS:
            earlier = total[np.maximum(row - window, begin)]
            if (z := _z(surprise * (total[:-1] - earlier))) > best:
                best, hint = z, total[np.minimum(row + window + 1, end)] - earlier
    return bool(best > MODES_Z), hint


def _surprises(evidence: Evidence, ways: Ways, walk: FittedWalk, value: np.ndarray) -> FloatArray:
    """For each visit, the `value` of the corridor taken less that which the walk expects."""
    options, stays = ways.options, evidence.stays
    expected = np.bincount(options.group, ways.chances(walk) * value)[options.group]
    surprise = (value - expected).round(9)[ways.option] * (stays.exit[ways.visit] >= 0)
    return np.bincount(ways.visit, surprise, len(stays)).astype(float)


def _z(terms: FloatArray) -> float:
    return float(terms.sum() / np.linalg.norm(terms)) if terms.any() else 0.0
