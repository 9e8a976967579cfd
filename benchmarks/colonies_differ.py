"""How often the verdicts about captures are wrong where colonies differ, by trial and by colony."""

import sys
from pathlib import Path
from typing import Any

import numpy as np

from honeywalk.names import DECISIVE, LEVEL
from honeywalk.stats.calibration import calibration_p
from honeywalk.stats.leads import margin_of
from honeywalk.uncertainty.colony_size import size_rows

sys.path.insert(0, str(Path(__file__).resolve().parents[1] / "tests"))
from clustered import exposures, size_profile, units_for

DESIGNS = ([12] * 3, [18] * 2, [6] * 6, [24, 8, 3, 1], [2] * 18)
SPREADS, N_STUDIES, N_FITS = (0, 0.5, 1), 1000, 400
TRUE_N, SLOWER, RIVAL = 5, 3, 1.5


def shares(sizes: list[int], spread: float, units: list[str]) -> dict[str, float]:
    exposure = exposures(sizes, spread, np.random.default_rng(1), N_STUDIES)
    profiles = [size_profile(study / TRUE_N, units) for study in exposure.T[:N_FITS]]
    peaks = [fit.peak() for fit in profiles]
    leads = [margin_of([-study, -np.log(RIVAL) - study / RIVAL], units) for study in exposure.T]
    outcomes: dict[str, Any] = {
        "true model rejected": calibration_p(np.exp(-exposure), units) < LEVEL,
        "slow captures found": calibration_p(np.exp(-exposure * SLOWER), units) < LEVEL,
        "true N rejected": [size_rows("", fit)[TRUE_N - 1].plausible == "no" for fit in profiles],
        "interval misses N": [peak.low > TRUE_N or peak.high < TRUE_N for peak in peaks],
        "wrong lead": [m.best and min(m.size, m.least) > DECISIVE and not m.p >= LEVEL for m in leads],
    }
    return {name: 100 * float(np.mean(outcome)) for name, outcome in outcomes.items()}


if __name__ == "__main__":
    print(f"Simulated: % of {N_STUDIES} studies ({N_FITS} for N), at spreads of {SPREADS}")
    cases = [(f"colonies of {sizes}", sizes, units_for(sizes)) for sizes in DESIGNS]
    for label, sizes, units in [("three colonies, not named", DESIGNS[0], units_for([1] * 36)), *cases]:
        found = [shares(sizes, spread, units) for spread in SPREADS]
        cells = (f"{name} {', '.join(f'{row[name]:.1f}' for row in found)}" for name in found[0])
        print(f"{label}: {'; '.join(cells)}", flush=True)
