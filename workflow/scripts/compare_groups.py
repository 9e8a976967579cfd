"""Compare the groups, with the colony or else the experiment as the unit."""

from dataclasses import replace
from typing import Any

from honeywalk.clock import Clock
from honeywalk.compare.groups import compare_groups
from honeywalk.compare.measures import (
    Measure,
    capture_measure,
    effort_measures,
    passage_targets,
    turning_measures,
    walk_measures,
)
from honeywalk.estimate.study_walks import VISIT_COLUMNS, study_visits, with_trial_columns
from honeywalk.model.trial import Trial
from honeywalk.pipeline.logs import logged
from honeywalk.results import parts_of, read_json, read_parquet, write_dataclasses, write_rows
from honeywalk.study.maze import Maze
from honeywalk.tables import Comparison, ResultTables
from honeywalk.vocabulary import Vocabulary
from honeywalk.walk.fitted import FittedWalk

snakemake: Any
inputs, outputs, settings = snakemake.input, snakemake.output, snakemake.params.settings

with logged(snakemake.log[0]):
    members = {name: (group, unit) for name, (group, unit) in settings["members"].items()}
    trials, clock = Trial.read_all(inputs.get("trials", [])), Clock.of(settings)
    measures: list[Measure] = []
    if settings["experiments"]:
        tracks, walks = read_parquet(inputs.roles), read_json(inputs.fitted_walks)
        tables = (part.frame(VISIT_COLUMNS) for part in parts_of(inputs.visits))
        visits = study_visits(zip(settings["experiments"], tables, strict=True), tracks, {})
        visits = with_trial_columns(visits, settings["experiments"], settings["layouts"])
        maze = Maze.read(inputs.maze)
        targets = passage_targets(maze, trials, visits["junction"].to_numpy(int))
        for role in settings["roles"]:
            # With four corridors at a junction, no amount of data gives r, l, b, c.
            if not maze.arena.crowding:
                measures += turning_measures(tracks, members, role)
            if role in walks:
                measures += walk_measures(
                    visits, members, role, FittedWalk.from_dict(walks[role]), targets, maze.layout_arenas
                )
    if trials:
        measures.append(capture_measure(trials, members, clock))
    measures += effort_measures(ResultTables(inputs, settings).effort, members)
    words = Vocabulary.of(settings)
    measures = [replace(measure, note=words.reworded(measure.note)) for measure in measures]

    labels = {"data": settings["data"]} | clock.labels
    write_dataclasses(outputs.groups, Comparison, compare_groups(measures, members.values()), **labels)
    values = (
        (m.role, m.quantity, *member, m.values[member]) for m in measures for member in sorted(m.values)
    )
    write_rows(outputs.group_units, ["role", "quantity", "group", "unit", "value"], values, **labels)
