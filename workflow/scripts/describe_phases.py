"""Tabulate each trial's course, and the turning before the first capture beside that of whole trials."""

from collections import defaultdict
from dataclasses import replace
from typing import Any

import pandas as pd

from honeywalk.model.phases import Course, items_taken
from honeywalk.model.study_results import StudyResults
from honeywalk.names import EXPLORATION, WHOLE_TRIAL
from honeywalk.pipeline.logs import logged
from honeywalk.results import parts_of, write_dataclasses
from honeywalk.study.activity import load_counts
from honeywalk.study.time_zero import counts_from_first_ant, from_first_ant
from honeywalk.study.types import Experiment
from honeywalk.tables import AntsOut, Effort, Item, Occupancy, PhaseTurning
from honeywalk.tracks.exploration import tracks_until
from honeywalk.uncertainty.exploration import turning_by_phase

snakemake: Any
inputs, outputs, settings = snakemake.input, snakemake.output, snakemake.params.settings

with logged(snakemake.log[0]):
    results, step_s = StudyResults(inputs, settings), settings["time_step_s"]
    trials, tracked = {t.name: t for t in results.trials}, {n: i for i, n in enumerate(settings["tracked"])}
    parts = {key: parts_of(inputs.get(key, [])) for key in ("steps", "tracks")}
    counts = load_counts(inputs.counts)[0] if "counts" in results else {}
    events, expected = defaultdict(list), defaultdict(list)
    for event in results.events:
        events[event.experiment].append(event)
    for point in results.expected_ants:
        expected[point.experiment].append(point)

    rows: dict[str, list[Any]] = defaultdict(list)
    tracks: dict[str, list[pd.DataFrame]] = {WHOLE_TRIAL: [], EXPLORATION: []}
    for experiment in map(Experiment.from_dict, settings["experiments"]):
        name, trial = experiment.name, trials.get(experiment.name)
        outings = results.outings_by_experiment.get(name, [])
        if trial:
            late_s = trial.start_s - experiment.start_s
            duration_s = experiment.duration_s and experiment.duration_s - late_s
            experiment = replace(experiment, start_s=trial.start_s, duration_s=duration_s)
        elif counts_from_first_ant(settings):
            experiment = from_first_ant(experiment, outings)
        course = Course(experiment, trial, items_taken(experiment, trial, events[name]) if trial else [])
        ants, source = counts.get(name), "counts"
        if name in tracked:
            maze = results.maze.starting_at(experiment.nest)
            steps, whole = (parts[key][tracked[name]].frame() for key in ("steps", "tracks"))
            rows["occupancy"] += course.occupancy(steps, step_s, maze.arena.names)
            until_s = trial.patches[0].capture_s if trial else None
            nest_xy = maze.arena.xy[maze.nest]
            tracks[WHOLE_TRIAL].append(whole)
            tracks[EXPLORATION].append(
                whole if until_s is None else tracks_until(whole, steps, until_s, step_s, nest_xy)
            )
            ants, source = course.tracked_ants(outings, step_s), "tracks"
        if not results.clock.in_moves:
            rows["items_taken"] += course.items
            if ants:
                rows["ants_out"] += course.ants_out(ants, source, expected[name])
                rows["effort"] += course.efforts(ants, source)
    if tracked.keys() & trials.keys():
        rows["turning_by_phase"] += turning_by_phase(results, {k: pd.concat(v) for k, v in tracks.items()})

    kinds: dict[str, type[Any]] = {
        "ants_out": AntsOut,
        "items_taken": Item,
        "effort": Effort,
        "occupancy": Occupancy,
        "turning_by_phase": PhaseTurning,
    }
    labels = {"data": settings["data"]} | results.clock.labels
    for table, kind in kinds.items():
        write_dataclasses(outputs[table], kind, rows[table], **labels)
