"""Whether the runs get shorter with practice, beyond what their starts explain."""

import math
from collections.abc import Iterator, Sequence

import numpy as np
import pandas as pd

from honeywalk.answers.chance import place_test
from honeywalk.answers.runs import Run
from honeywalk.arrays import FloatArray
from honeywalk.names import LEARNING
from honeywalk.stats.survival import median_time
from honeywalk.stats.trend import trend_scores
from honeywalk.stats.unit_mean import unit_mean
from honeywalk.stats.units import are_clustered
from honeywalk.tables import LearningStage, TrialTest
from honeywalk.walk.turns import stage_of

ROUNDING = 1e-9


def trend_test(group: str, runs: Sequence[Run], hazards: Sequence[FloatArray]) -> TrialTest:
    """The factor by which each doubling of practice multiplies the odds of arriving with a given move.

    A run is compared only with those of its own unit and group whose shortest way is as long. So neither
    nearer starts nor the loss of slow animals can pass for learning. The `hazards`, of a walk that does not
    learn, allow for starts that are equally far but not equally hard. The factor is Peto's estimate.
    """
    units = [run.trial.unit for run in runs]
    unit = pd.factorize(pd.Series(units))[0] if are_clustered(units) else np.zeros(len(runs), int)
    stratum, strata = pd.factorize(
        pd.Series([(of, run.group, run.shortest) for of, run in zip(unit, runs, strict=True)])
    )
    doublings = np.log2([max(run.trial.practice or 1, 1) for run in runs])
    by_stratum = trend_scores(hazards, np.array([run.arrived for run in runs]), doublings, stratum)
    scores, variances = (
        np.bincount([key[0] for key in strata], values).astype(float) for values in by_stratum
    )
    if not (informative := variances > ROUNDING).any():
        return TrialTest(LEARNING, group)
    scores, variances = scores[informative], variances[informative]
    score, reach, p = unit_mean(scores, math.sqrt(variances.sum()) / len(scores))
    # A factor can overflow where a few runs hold next to no information.
    estimate, low, high = np.exp(
        np.clip((score + np.array([0, -reach, reach])) / variances.mean(), -700, 700)
    )
    n_compared = int((by_stratum[1] > ROUNDING)[stratum].sum())
    return TrialTest(
        LEARNING, group, estimate, low, high, p, n_compared, len(scores), int((scores > 0).sum())
    )


def learning_curve(group: str, runs: Sequence[Run], places: FloatArray) -> Iterator[LearningStage]:
    """A row for each stage of practice. `places` are those under a walk that does not learn."""
    practice = np.array([run.trial.practice for run in runs], float)
    stages = stage_of(practice)
    for stage in np.unique(stages):
        rows = np.flatnonzero(stages == stage)
        some = [runs[row] for row in rows.tolist()]
        arrived, test = np.array([run.arrived for run in some]), place_test("", group, some, places[rows])
        yield LearningStage(
            group,
            practice_from=practice[rows].min(),
            practice_to=practice[rows].max(),
            n_trials=len(rows),
            n_arrived=int(arrived.sum()),
            n_units=test.n_units,
            median_shortest=float(np.median([run.shortest for run in some])),
            median_moves=median_time(np.array([run.moves for run in some], float), arrived),
            place=test.estimate,
            place_low=test.low,
            place_high=test.high,
        )
