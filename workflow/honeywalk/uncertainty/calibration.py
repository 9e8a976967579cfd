"""Whether a study's captures came as early and as late as their predictions said."""

import math
from collections.abc import Sequence

import numpy as np

from honeywalk.model.trial import Trial, units_of
from honeywalk.stats.calibration import calibration_test
from honeywalk.stats.units import are_clustered, n_independent
from honeywalk.tables import Calibration, ColonyTimes, Forecast


def calibration(colonies: Sequence[ColonyTimes], trials: Sequence[Trial] = ()) -> list[Calibration]:
    """For each kind of colony, the test that `p_uniform` is uniform, by the units of these trials."""
    kinds = dict.fromkeys(row.colony for row in colonies)
    return [calibration_of(kind, [row for row in colonies if row.colony == kind], trials) for kind in kinds]


def calibration_of(name: str, rows: Sequence[ColonyTimes | Forecast], trials: Sequence[Trial]) -> Calibration:
    rows = [row for row in rows if not math.isnan(row.p_uniform)]
    chances, units = [row.p_uniform for row in rows], units_of([row.experiment for row in rows], trials)
    median = float(np.median(chances)) if chances else math.nan
    n_effective = n_independent(units) if are_clustered(units) else math.nan
    return Calibration(name, len(chances), median, *calibration_test(chances, units), n_effective)
