"""Fit each of a study's walk models to each role, and score them on held-out animals."""

from typing import Any

from honeywalk.estimate.study_walks import (
    VISIT_COLUMNS,
    preferences,
    selections_by_role,
    study_visits,
    with_trial_columns,
)
from honeywalk.estimate.view import edge_rows
from honeywalk.model.study_results import StudyResults
from honeywalk.names import ALL, FITTED
from honeywalk.pipeline.logs import logged
from honeywalk.results import parts_of, read_parquet, write_dataclasses, write_json, write_rows
from honeywalk.tables import CorridorPreference, EdgeJunction, PassagePoint, WalkMode, WalkScore
from honeywalk.tracks.visits import by_name
from honeywalk.uncertainty.best_walk import best_walks
from honeywalk.uncertainty.switching import mode_rows, visit_modes
from honeywalk.uncertainty.walk_scores import fit_walk_models
from honeywalk.walk.fitted import FittedWalk

snakemake: Any
inputs, outputs, settings = snakemake.input, snakemake.output, snakemake.params.settings

with logged(snakemake.log[0]):
    results, wanted = StudyResults(inputs, settings), settings["fitted_walk"]
    maze, labels = results.maze, {"data": settings["data"]} | results.clock.labels
    tables = (part.frame(VISIT_COLUMNS) for part in parts_of(inputs.visits))
    experiments = zip(settings["experiments"], tables, strict=True)
    visits = study_visits(experiments, read_parquet(inputs.roles), settings["colonies"])
    visits = with_trial_columns(visits, settings["experiments"], settings["trial_columns"])
    selections = selections_by_role(
        visits, maze, results.roles, wanted, not results.clock.in_moves, settings["seed"]
    )

    n_draws = wanted["n_draws"] if settings["has_food"] or selections[ALL].spec.modes else 0
    fits = fit_walk_models(results, selections, n_draws, by_colony=bool(settings["colonies"]))
    write_dataclasses(outputs.walks, WalkScore, fits.scores, **labels)
    write_dataclasses(outputs.passages, PassagePoint, fits.points, **labels)
    write_dataclasses(
        outputs.view_edge, EdgeJunction, edge_rows(selections[ALL].stays, maze.arena.names), **labels
    )
    for name, path in outputs.items():
        if name.endswith("_walks"):
            write_json(path, fits.walkers[name.removesuffix("_walks")], indent=None)
    write_json(outputs.draws, fits.replicates, indent=None)
    write_json(outputs.best_walk, best_walks(results, visits, selections[ALL]), indent=None)

    draws = [
        FittedWalk.from_dict(saved)
        for saved in fits.replicates[FITTED].get(ALL, [])
        if saved.get("switching")
    ]
    write_dataclasses(outputs.modes, WalkMode, mode_rows(selections[ALL], draws), **labels)
    modes = by_name(visit_modes(selections[ALL], visits), maze.arena).round({"mode_chance": 3})
    columns = ["experiment", "track", "time_s", "junction", "mode", "mode_chance"]
    write_rows(outputs.visit_modes, columns, modes[columns].itertuples(index=False), **labels)

    moved = {role: selection for role, selection in selections.items() if selection.n_choices}
    rows = (
        row for role, selection in moved.items() for row in preferences(role, selection, maze.arena.names)
    )
    write_dataclasses(outputs.preferences, CorridorPreference, rows, **labels)
