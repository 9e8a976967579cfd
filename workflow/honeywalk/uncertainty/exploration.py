"""How much it matters whether r, l, b, c come from whole trials or from exploration alone."""

import math
from collections.abc import Iterator, Mapping

import pandas as pd

from honeywalk.estimate.turning import with_intervals
from honeywalk.model.searches import Model
from honeywalk.model.study_results import StudyResults
from honeywalk.model.walks.paper import walkers_of
from honeywalk.seeds import stream
from honeywalk.tables import PhaseTurning
from honeywalk.tracks.roles import assign_roles
from honeywalk.uncertainty.race import PooledRace, race_curves

# Each trial costs a solve for every row, so only this many are solved, evenly spread over the study.
MOST_SOLVED = 3


def turning_by_phase(results: StudyResults, tracks: Mapping[str, pd.DataFrame]) -> Iterator[PhaseTurning]:
    """`tracks` has all the study's tracks under each value of `estimate_from`. Given walkers get no row."""
    settings, (rho,) = results.settings, results.rho
    trials = results.trials[:: math.ceil(len(results.trials) / MOST_SOLVED)]
    for role in (role for role in results.roles if role not in settings["walkers"]):
        for name, table in tracks.items():
            table = table.assign(role=assign_roles(table["mean_distance_mm"], settings["scout_distance_mm"]))
            row = with_intervals(
                table, role, stream(settings["seed"], "turning", role), settings["colonies"]
            )[0]
            model = Model(results.maze, walkers_of([row]), rho.rho, settings["time_step_s"])
            curves = [curve for trial in trials for curve in race_curves(model, trial, settings["seed"])]
            median_s = PooledRace(curves).time_s(0.5) if curves else math.nan
            yield PhaseTurning(**vars(row), estimate_from=name, median_s=median_s, n_solved=len(curves))
