"""Whether the runs reach their goal in fewer moves than a walk would, with a test over units."""

import math
from collections.abc import Sequence

import numpy as np

from honeywalk.answers.runs import Run
from honeywalk.arrays import FloatArray
from honeywalk.model.trial import units_of
from honeywalk.stats.unit_mean import unit_mean
from honeywalk.stats.units import sums_by_unit
from honeywalk.tables import TrialTest

# A place that is uniform from 0 to 1 has this variance. Ties and censoring only lessen it.
MOST_VARIANCE = 1 / 12


def place_test(question: str, group: str, runs: Sequence[Run], places: FloatArray) -> TrialTest:
    """The mean over units of their runs' mean place, and the test that it is one half.

    If all the runs are of one unit, or none is named, each run is a unit.
    """
    trials = [run.trial for run in runs]
    units = units_of((trial.name for trial in trials), trials)
    totals, sizes = sums_by_unit([places - 0.5, np.ones(len(runs))], units)[1]
    lead, reach, p = unit_mean(totals / sizes, math.sqrt(MOST_VARIANCE * (1 / sizes).sum()) / len(sizes))
    return TrialTest(
        question,
        group,
        estimate=0.5 + lead,
        low=max(0.5 + lead - reach, 0.0),
        high=min(0.5 + lead + reach, 1.0),
        p=p,
        n_trials=len(runs),
        n_units=len({trial.unit for trial in trials}),
        n_units_ahead=int((sums_by_unit(places - 0.5, [trial.unit for trial in trials])[1] > 0).sum()),
    )
