"""Read a study's counts of ants, and time each trial's from its time zero."""

import warnings
from pathlib import Path
from typing import Any

from honeywalk.errors import HoneywalkWarning, log
from honeywalk.pipeline.logs import logged
from honeywalk.results import read_by_experiment
from honeywalk.study.activity import ACTIVITY, read_count_table, reference_series, study_series, write_counts
from honeywalk.study.time_zero import counts_from_first_ant, from_first_ant
from honeywalk.study.types import Experiment
from honeywalk.tables import Outing

snakemake: Any
study, first_ant = snakemake.params.study, counts_from_first_ant(snakemake.params.settings)

# The study's own check has already given the counts' warnings.
with logged(snakemake.log[0]), warnings.catch_warnings(action="ignore", category=HoneywalkWarning):
    experiments = [Experiment.from_dict(row) for row in study["experiments"]]
    if first_ant:
        tracked = read_by_experiment(snakemake.input.get("ants", []), Outing)
        outings = {name: tracked.get(name, []) for name in study["timed_by_tracks"]}
        experiments = [from_first_ant(experiment, outings.get(experiment.name)) for experiment in experiments]
    counted = {}
    for setting, file in study["files"].items():
        table = read_count_table(Path(file["path"]), setting)
        if setting == ACTIVITY:
            counted[setting] = study_series(table, experiments)
        else:
            counted[setting] = reference_series(table, first_ant)
        log.debug("%s: %s.", table.path, table.rows_used(counted[setting]))
    write_counts(snakemake.output.counts, counted)
