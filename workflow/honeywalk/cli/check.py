"""`honeywalk check`: what a study holds, and every problem in it."""

import math
from argparse import Namespace
from collections.abc import Collection
from pathlib import Path
from typing import Any

import numpy as np

from honeywalk.cli.inputs import config_for, config_here
from honeywalk.cli.inspection import MOST_DETAILED, Inspection, inspect
from honeywalk.cli.overview import describe_many, quality_number
from honeywalk.cli.text import say, say_list, say_table
from honeywalk.clock import Clock
from honeywalk.errors import InputError
from honeywalk.files.names import listed
from honeywalk.lattice.locator import Locator
from honeywalk.names import COUNTS, MANY_TRIALS, ROLES, TURNS, count, roles_of, switched_on
from honeywalk.study.activity import ACTIVITY, CountSeries, reference_series, study_series
from honeywalk.study.groups import compared, unit_of
from honeywalk.study.load import Study
from honeywalk.study.maze import Maze, extent
from honeywalk.study.settings import project_settings
from honeywalk.study.time_zero import counts_from_first_ant
from honeywalk.study.types import Experiment, Patch
from honeywalk.tracks.process import snapping_for
from honeywalk.words import experiments_named, span

MOST_LISTED = 200


def run(arguments: Namespace) -> int:
    folders = arguments.studies or _every_study()
    failed = []
    for i, folder in enumerate(folders):
        if i:
            say("\n" + "=" * 40)
        if not _check(folder.parent if folder.name == "study.yaml" else folder):
            failed.append(str(folder))
    if len(folders) > 1:
        say(f"\nStudies with errors: {', '.join(failed) or 'none'}.")
    return 1 if failed else 0


def _every_study() -> list[Path]:
    data_dir = Path(project_settings(config_here())["data_dir"])
    if folders := sorted(path.parent for path in data_dir.glob("*/study.yaml")):
        return folders
    raise InputError(f"{data_dir}: no study is there. Give a study's folder, or run this in the project.")


def _check(folder: Path) -> bool:
    config = config_for(folder)
    say(f"Study {folder}, with {config or 'the default configuration'}")
    found = inspect(folder, config)
    if found.study:
        describe(found.study, found)
    say_list("Not checked yet", found.unchecked)
    for heading, items in (("Warnings", found.warnings), ("Errors", found.problems)):
        more = [f"... and {len(items) - MOST_LISTED:,} more."] if len(items) > MOST_LISTED else []
        say_list(heading, items[:MOST_LISTED] + more)
    say(f"\n{folder}: {count(len(found.problems), 'error')}, {count(len(found.warnings), 'warning')}.")
    return not found.problems


EXPERIMENTS_ACROSS = 6
WHY = {
    "nearest": "since every point of a corridor is nearest to one of its own ends",
    "corridors": "since in this maze the nearest junction can lie behind a wall",
}


def describe(study: Study, found: Inspection) -> None:
    """Print what was understood of a study, so that the user can compare it with what they meant."""
    say_table([*(_maze(study.maze) if study.maze else [("Maze", "not understood")]), *_method(study, found)])
    unit = study.settings["unit"]
    say_list(
        "Groups and colonies" if unit == "colony" else "Groups and units", _groups(study.experiments, unit)
    )
    experiments = [found.timed.get(experiment.name, experiment) for experiment in study.experiments]
    say_list("Counts of ants", _counts(study, experiments))
    many, clock = len(experiments) > MOST_DETAILED, Clock.of(study.settings)
    for experiment in experiments[:1] if many else experiments:
        maze = study.maze and study.maze.of_trial(experiment)
        lines = [_file(file) for file in found.files.get(experiment.name, [])]
        patches = found.patches.get(experiment.name, experiment.patches)
        lines += [_patch(patch, maze, clock) for patch in patches]
        name = f"{experiment.name}, as an example" if many else experiment.name
        say(f"\nExperiment {name}: {', '.join(_facts(experiment, study))}")
        for line in lines:
            say(f"  {line}")
    if many:
        describe_many(study, found)
    else:
        _quality(found.quality, clock)
    _roles(study, found, many)
    notes = [note for files in found.files.values() for file in files for note in file["notes"]]
    say_list("Notes on reading the files", dict.fromkeys(notes))


def _maze(maze: Maze) -> list[tuple[str, str]]:
    arena, coordinates = maze.arena, maze.coordinates
    x, y = coordinates.from_mm(arena.xy[maze.nest]) + 0.0
    nest = f"junction {arena.names[maze.nest]}, at ({x:.5g}, {y:.5g})"
    return [
        (
            "Maze",
            f"{count(arena.n_junctions, 'junction')} ({(arena.degree == 3).sum():,} with three corridors), "
            f"{count(len(arena.corridors), 'corridor')} of median length {arena.corridor_mm:.4g} mm"
            + (", on a torus" if arena.periodic else "")
            + (f", in {count(len(maze.layouts), 'layout')}" if maze.layouts else ""),
        ),
        (
            "Coordinates",
            f"{extent(coordinates.from_mm(arena.xy))}; one unit is {coordinates.mm_per_unit:g} mm; "
            f"y points {coordinates.y_axis}",
        ),
        ("Nest", nest if maze.has_nest else "none: each trial has its own start"),
    ]


def _method(study: Study, found: Inspection) -> list[tuple[str, str]]:
    settings = study.settings
    cleaning = ", ".join(f"{key} {value}" for key, value in switched_on(settings["cleaning"]))
    rows = [
        ("Steps", f"{settings['time_step_s']:g} s; turns counted at {settings['turns_at']} junctions"),
        ("Cleaning", cleaning or "none"),
    ]
    used = {measures["snapping"] for measures in found.quality.values()}
    if used == {"given"}:
        rows.append(("Snapping", "none: the files list the visits"))
    elif study.maze:
        snapping = snapping_for(Locator(study.maze.arena), settings)
        why = WHY[snapping] if settings["snapping"] == "auto" else "as set"
        if snapping == "corridors" and settings["arm_entry_mm"]:
            why = f"with an arm entered from {settings['arm_entry_mm']:g} mm on"
        rows.append(("Snapping", f"{snapping}, {why}"))
    if settings.get("clock") == "moves":
        rows[0] = ("Steps", "a step is one move, since the visits have no times")
    if settings["captures"] == "tracks":
        rows.append(("Captures", "a patch with no capture time takes the first arrival of a track"))
    if counts_from_first_ant(settings):
        rows.append(("Time zero", "the first ant seen at or after start_s"))
    for role, walker in settings["walkers"].items():
        rows.append((f"Given {role}", ", ".join(f"{turn} {walker[turn]:g}" for turn in TURNS)))
    if settings["rho"] is not None:
        rows.append(("Given rho", f"{settings['rho']:g}"))
    if settings["simulation"]["enabled"]:
        rows.append(("Simulated", "the run generates the tracks and food events"))
    elif not settings["per_experiment"]:
        rows.append(("Jobs", "trials are worked in batches; one trial's own files are made on request"))
    elif len(study.experiments) > MOST_DETAILED:
        how = "much faster" if len(study.experiments) > MANY_TRIALS else "faster"
        advice = f"`per_experiment: false` in study.yaml works them in batches, which is {how}"
        rows.append(("Jobs", f"several for each trial; {advice}"))
    return rows


def _groups(experiments: list[Experiment], unit: str) -> list[str]:
    noun = ("colony", "colonies") if unit == "colony" else (f"unit ({unit})", f"units ({unit})")
    groups, lines = compared(e.group for e in experiments), []
    colonies = sorted({e.colony for e in experiments if e.colony})
    for group in groups:
        members = [e for e in experiments if e.group == group]
        n_units = len({unit_of(e.name, e.colony) for e in members})
        of = f" of {count(n_units, *noun)}" if colonies else ""
        untested = ", so it gets an estimate and no test" if n_units == 1 else ""
        lines.append(f"Group {group!r}: {count(len(members), 'experiment')}{of}{untested}")
    if colonies:
        lines.append(f"{count(len(colonies), *noun)} named: {listed(colonies)}")
    elif groups:
        lines.append(f"No {unit} is named, so each experiment counts as independent")
    shared = [c for c in colonies if len({e.group for e in experiments if e.colony == c} & {*groups}) > 1]
    if shared:
        lines.append(f"In more than one group, and so paired: {listed(shared)}")
    return lines


def _counts(study: Study, experiments: list[Experiment]) -> list[str]:
    lines = []
    for setting, table in study.counts.items():
        if setting == ACTIVITY:
            used = study_series(table, experiments)
            uncounted = [experiment.name for experiment in experiments if experiment.name not in used]
            last = (
                f"No counts for {experiments_named(uncounted)}"
                if uncounted
                else "Every experiment has counts"
            )
        else:
            used = reference_series(table, counts_from_first_ant(study.settings))
            found_s = [series.found_s for series in used.values() if series.found_s is not None]
            last = (
                f"Food was found in {len(found_s)}, after {span(found_s)} s"
                if found_s
                else "No food was found"
            )
        sentences = [f"{count(len(used), 'trial')}, {table.rows_used(used)}", *_levels(used.values()), last]
        lines.append(f"{setting}, {table.path}: {'. '.join(sentences)}.")
    return lines


def _levels(trials: Collection[CountSeries]) -> list[str]:
    if not trials:
        return []
    gaps_s = (float(np.median(np.diff(series.time_s, append=series.end_s))) for series in trials)
    return [
        f"A count every {span(gaps_s)} s, until {span(series.end_s for series in trials)} s after time zero",
        f"At their most, {span(series.n_ants.max() for series in trials)} ants were out",
    ]


def _facts(experiment: Experiment, study: Study) -> list[str]:
    maze = study.maze
    facts = [
        count(len(experiment.track_files), "track file"),
        count(len(experiment.patches), "patch", "patches"),
    ]
    if not Clock.of(study.settings).in_moves:
        facts.append(f"time zero at {experiment.start_s:g} s")
    labels = {
        "group": experiment.group,
        study.settings["unit"]: experiment.colony,
        "layout": experiment.layout,
    }
    facts += [f"{key} {label!r}" for key, label in labels.items() if label]
    if experiment.practice is not None:
        facts.append(f"practice {experiment.practice:g}")
    if experiment.duration_s is not None:
        facts.append(f"lasting {experiment.duration_s:g} s")
    if experiment.tracks_from_s is not None:
        facts.append(f"tracks from {experiment.tracks_from_s:g} s")
    if experiment.tracks_to_s is not None:
        facts.append(f"tracks up to {experiment.tracks_to_s:g} s")
    if maze and experiment.nest is not None:
        facts.append(f"starting at junction {maze.arena.names[experiment.nest]}")
    if experiment.n_ants is not None:
        facts.append(f"N given as {experiment.n_ants}")
    if experiment.departures:
        facts.append(count(len(experiment.departures), "departure"))
    if calibration := experiment.calibration:
        facts.append(
            f"calibrated by {calibration.n_landmarks} landmarks to {calibration.residual_mm:.2g} mm"
            + (" (mirrored)" if calibration.mirrored else "")
        )
    return facts


def _file(file: dict[str, Any]) -> str:
    unit = f", in {file['unit']}" if file["unit"] else ""
    return f"{file['path']}: {file['format']}, {count(file['n_read'], 'sample')}{unit}"


def _patch(patch: Patch, maze: Maze | None, clock: Clock) -> str:
    facts = []
    if maze and patch.junctions:
        x, y = maze.coordinates.from_mm(maze.arena.xy[patch.junctions].mean(axis=0)) + 0.0
        hops = maze.hops_from_nest[patch.junctions].min()
        facts.append(f"{count(len(patch.junctions), 'junction')} at ({x:.5g}, {y:.5g})")
        facts.append(f"{count(int(hops), 'corridor')} from the nest" if hops < math.inf else "out of reach")
    event = "arrival" if patch.by_arrival else "capture"
    if patch.capture_s is None:
        facts.append(f"no {event}")
    elif clock.in_moves:
        facts.append(f"first {event} after {count(patch.capture_s, 'move')}")
    else:
        facts.append(f"first {event} at {patch.capture_s:g} s")
    if patch.n_interactions:
        facts.append(f"{patch.n_collected} of {patch.n_interactions} contacts collected")
    return f"patch {patch.name}: {', '.join(facts)}"


def _quality(quality: dict[str, dict[str, Any]], clock: Clock) -> None:
    names = list(quality)
    for first in range(0, len(names), EXPERIMENTS_ACROSS):
        shown = names[first : first + EXPERIMENTS_ACROSS]
        say(
            "\nQuality control, as in quality.csv" + (", whose _s count moves here" if clock.in_moves else "")
        )
        rows = [[key, *(quality_number(quality[name][key]) for name in shown)] for key in quality[shown[0]]]
        say_table([["experiment", *shown], *rows])


def _roles(study: Study, found: Inspection, many: bool) -> None:
    # Where four corridors meet, the paper's turns are not counted.
    if not found.roles or (many and study.maze and study.maze.arena.crowding):
        return
    if threshold_mm := study.settings["scout_distance_mm"]:
        say(f"\nRoles: a scout's mean distance to the nest exceeds {threshold_mm:g} mm")
    else:
        say("\nRoles: every track is a scout")
    columns = ["n_tracks", *COUNTS]
    tables = [] if many else list(found.roles.items())
    if many or len(tables) > 1:
        tables.append(("(pooled)", np.sum(list(found.roles.values()), axis=0)))
    rows = [
        [name, role, *map(str, table[ROLES.index(role)])]
        for name, table in tables
        for role in roles_of(study.settings)
    ]
    say_table([["experiment", "role", *columns], *rows])
