"""Takes a study as far as its turn counts, as the workflow would, keeping every fault and writing nothing."""

import os
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field, fields
from pathlib import Path
from typing import Any

import pandas as pd

from honeywalk.cli.text import explain
from honeywalk.errors import InputError, collected_warnings, warn
from honeywalk.estimate.rho import merged_counts
from honeywalk.model.observation import observe, with_arrivals
from honeywalk.names import COUNTS, roles_of
from honeywalk.study.layout import arena_files
from honeywalk.study.load import Study, inspect_study
from honeywalk.study.problems import Problems
from honeywalk.study.settings import project_settings, study_settings
from honeywalk.study.time_zero import (
    awaits_tracks,
    check_captures_follow_first_ant,
    counts_from_first_ant,
    from_first_ant,
)
from honeywalk.study.types import Experiment, Patch
from honeywalk.tables import Outing
from honeywalk.tracks.process import process_tracks
from honeywalk.tracks.qc.summary import Screened, said_as_doubts, warnings_of
from honeywalk.tracks.qc.video_parts import whole_video
from honeywalk.tracks.read import join_files, read_file
from honeywalk.tracks.roles import assign_roles


@dataclass
class Inspection:
    """What checking a study has found.

    The dicts are keyed by experiment. `unchecked` says what could not be checked because of a fault.
    """

    study: Study | None = None
    files: dict[str, list[dict[str, Any]]] = field(default_factory=dict)
    quality: dict[str, dict[str, Any]] = field(default_factory=dict)
    roles: dict[str, pd.DataFrame] = field(default_factory=dict)
    patches: dict[str, list[Patch]] = field(default_factory=dict)
    # Under `time_zero: first_ant`, each experiment as it is timed from that ant.
    timed: dict[str, Experiment] = field(default_factory=dict)
    screened: list[Screened] = field(default_factory=list)
    problems: Problems = field(default_factory=Problems)
    warnings: list[str] = field(default_factory=list)
    unchecked: list[str] = field(default_factory=list)


def inspect(folder: Path, config: Path | None) -> Inspection:
    found = Inspection()
    with collected_warnings() as found.warnings, _noting(found.problems, folder):
        try:
            project = project_settings(config)
        except InputError as error:
            found.problems += str(error).splitlines()
            project = project_settings()
            found.unchecked.append(f"{config} has an error, so the defaults stand in for it.")
        found.study = study = inspect_study(folder, project, found.problems)
        faulty = study_settings(folder / "study.yaml", project, Problems())[1]
        if study.maze is None:
            _note_missing_maze_files(study, found.problems)
            found.unchecked.append(
                "Patches, landmarks and tracks are placed once the maze and nest are sound."
            )
        if counts_from_first_ant(study.settings):
            found.timed = {experiment.name: from_first_ant(experiment) for experiment in study.experiments}
        if "tracks" in faulty:
            found.unchecked.append("Track files are read once the settings under `tracks` are sound.")
        else:
            for experiment in study.experiments:
                if experiment.track_files:
                    _inspect_tracks(study, experiment, found)
                elif (
                    experiment.patches and not found.problems and not study.settings["simulation"]["enabled"]
                ):
                    observe(experiment, None, study.settings["time_step_s"], study.settings["assumed_ants"])
        _warn_of_empty_roles(study, found)
        check_captures_follow_first_ant(
            experiment
            for name, experiment in found.timed.items()
            if name in found.quality and awaits_tracks(experiment, simulated=False)
        )
    found.problems[:] = dict.fromkeys(line for problem in found.problems for line in problem.splitlines())
    said = said_as_doubts([file for files in found.files.values() for file in files])
    found.warnings = warnings_of(found.screened, [text for text in found.warnings if text not in said])
    return found


@contextmanager
def _noting(problems: Problems, place: object) -> Iterator[None]:
    """Record any failure as a problem, so that one bad file does not hide the problems of the next."""
    try:
        yield
    except InputError as error:
        problems.append(str(error))
    except Exception as error:
        if os.environ.get("HONEYWALK_DEBUG"):
            raise
        problems.append(f"{place}: {explain(error)}")


def _note_missing_maze_files(study: Study, problems: Problems) -> None:
    """Report missing maze files, which a fault in the nest or the coordinates would otherwise hide."""
    for path in arena_files(study.folder, study.settings) if "arena" in study.settings else []:
        if not path.is_file() and not any(str(path) in problem for problem in problems):
            problems.append(
                f"{study.folder / 'study.yaml'}, arena: {path} does not exist. Add it, or make it with "
                "`honeywalk fit-maze`."
            )


def _inspect_tracks(study: Study, experiment: Experiment, found: Inspection) -> None:
    files, tables = found.files.setdefault(experiment.name, []), []
    for path in experiment.track_files:
        with _noting(found.problems, path):
            file = read_file(path, **study.settings["tracks"], mend=study.settings["cleaning"]["mend"])
            files.append({"path": path, **file.summary})
            tables.append(file.tracks)
    if not files or len(files) < len(experiment.track_files):
        return
    with _noting(found.problems, experiment.track_files[0]):
        if not study.maze:
            join_files(files, tables)
        else:
            video = whole_video(files, tables, study.maze, study.settings, experiment)
            files[:] = video.files
            tables.clear()
            done = process_tracks(
                video.table,
                study.maze,
                study.settings,
                files,
                experiment.calibration,
                experiment,
                video.doubts,
            )
            role = assign_roles(done.tracks["mean_distance_mm"], study.settings["scout_distance_mm"])
            by_role = done.tracks[COUNTS].assign(n_tracks=1).groupby(role).sum()
            found.quality[experiment.name] = done.measures
            as_listed, step_s = experiment, study.settings["time_step_s"]
            if study.settings["captures"] == "tracks":
                visits = (done.visits[name].to_numpy() for name in ("junction", "time_s", "end_s"))
                experiment = with_arrivals(experiment, *visits)
                found.patches[experiment.name] = experiment.patches
            trial = None
            if experiment.patches or found.timed:
                columns = [column.name for column in fields(Outing)]
                outings = [Outing(*row) for row in done.outings[columns].itertuples(index=False)]
                if found.timed:
                    found.timed[experiment.name] = experiment = from_first_ant(experiment, outings)
            if experiment.patches:
                trial = observe(experiment, outings, step_s, study.settings["assumed_ants"])
            for patch in experiment.patches if study.settings["rho"] is None else ():
                merged_counts(patch, done.steps, study.maze.arena, step_s)
            found.screened.append(
                Screened(as_listed, done.screening, step_s, *(trial.counted if trial else ()))
            )
            found.roles[experiment.name] = by_role.reindex(roles_of(study.settings), fill_value=0)


def _warn_of_empty_roles(study: Study, found: Inspection) -> None:
    if not found.roles or len(found.roles) < sum(bool(e.track_files) for e in study.experiments):
        return
    for role in roles_of(study.settings) if study.maze and not study.maze.arena.crowding else ():
        n_counted = sum(roles.loc[role, COUNTS].sum() for roles in found.roles.values())
        if not n_counted and role not in study.settings["walkers"]:
            suspects = "the scale and the time step"
            if threshold_mm := study.settings["scout_distance_mm"]:
                suspects = f"the nest, the scale and scout_distance_mm ({threshold_mm:g})"
            warn(
                f"{study.folder}: no step of a {role} was counted, so its probabilities will be empty. Check "
                f"{suspects}."
            )
