"""Takes a study as far as its turn counts, as the workflow would, keeping every fault and writing nothing."""

import os
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np

from honeywalk.arrays import IntArray
from honeywalk.cli.text import explain
from honeywalk.errors import InputError, collected_warnings, warn
from honeywalk.estimate.rho import merged_counts
from honeywalk.lattice.locator import Locator
from honeywalk.model.batch import outings_in
from honeywalk.model.observation import observe, with_arrivals
from honeywalk.model.trial import Trial
from honeywalk.names import COUNTS, ROLES, count, roles_of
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
from honeywalk.tracks.formats.visits import junctions_of
from honeywalk.tracks.process import ProcessedTracks, process_experiment, snapping_for
from honeywalk.tracks.qc.summary import Screened, gathered, said_as_doubts, warnings_of
from honeywalk.tracks.read import join_files, read_file
from honeywalk.tracks.roles import counts_by_role
from honeywalk.tracks.trial_table import TrialTable

# A study with more experiments than this is summed up.
MOST_DETAILED = 20
Measures = dict[str, Any]


@dataclass
class Inspection:
    """What checking a study has found.

    The dicts are keyed by experiment. `unchecked` says what could not be checked because of a fault.
    """

    study: Study | None = None
    files: dict[str, list[dict[str, Any]]] = field(default_factory=dict)
    quality: dict[str, Measures] = field(default_factory=dict)
    # The number of tracks and the counts of r, l, b, c, with a row for each role.
    roles: dict[str, IntArray] = field(default_factory=dict)
    trials: dict[str, Trial] = field(default_factory=dict)
    patches: dict[str, list[Patch]] = field(default_factory=dict)
    # Under `time_zero: first_ant`, each experiment as it is timed from that ant.
    timed: dict[str, Experiment] = field(default_factory=dict)
    screened: dict[str, Screened] = field(default_factory=dict)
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
            _inspect_trials(study, found)
        _warn_of_empty_roles(study, found)
        check_captures_follow_first_ant(
            experiment
            for name, experiment in found.timed.items()
            if name in found.quality and awaits_tracks(experiment, simulated=False)
        )
    found.problems[:] = dict.fromkeys(line for problem in found.problems for line in problem.splitlines())
    if len(found.files) > MOST_DETAILED:
        found.problems[:] = gathered(found.problems)
    said = said_as_doubts([file for files in found.files.values() for file in files])
    found.warnings = warnings_of(
        list(found.screened.values()), [text for text in found.warnings if text not in said]
    )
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


def _inspect_trials(study: Study, found: Inspection) -> None:
    settings, shared = study.settings, None
    tracked = [experiment for experiment in study.experiments if experiment.track_files]
    if tracked and "file" in settings["tracks"]:
        shared = _read(study, tracked[0].track_files[0], found)
        if shared is None or not _sites_are_known(study, shared, found):
            return
    # Following the corridors once more for every doubt would take most of the time.
    quick = bool(
        len(tracked) > MOST_DETAILED
        and study.maze
        and snapping_for(Locator(study.maze.arena), settings) == "corridors"
    )
    for experiment in study.experiments:
        if experiment.track_files:
            _inspect_tracks(study, experiment, shared, found, thorough=not quick)
        elif experiment.patches and not found.problems and not settings["simulation"]["enabled"]:
            observe(experiment, None, settings["time_step_s"], settings["assumed_ants"])
    if quick and any(measures["snapping"] != "given" for measures in found.quality.values()):
        _inspect_worst_placed(study, shared, found)


def _sites_are_known(study: Study, shared: TrialTable, found: Inspection) -> bool:
    """Asking of the whole table gives one message for all its trials."""
    with _noting(found.problems, shared.summary["path"]):
        if study.maze and "site" in shared.tracks:
            junctions_of(shared.tracks, study.maze.arena, [shared.summary])
        return True
    return False


def _inspect_worst_placed(study: Study, shared: TrialTable | None, found: Inspection) -> None:
    """Search for a better placement of the trials that fit the maze worst, until one proves well placed."""
    experiments = {experiment.name: experiment for experiment in study.experiments}
    well_placed: dict[str, bool] = {}
    for misfit in MISFITS:
        for name in sorted(found.quality, key=lambda name: -np.nan_to_num(misfit(found.quality[name]))):
            if name not in well_placed:
                n_warnings = len(found.warnings)
                _inspect_tracks(study, experiments[name], shared, found, thorough=True)
                doubts = {doubt.kind for doubt in found.screened[name].screening.doubts}
                well_placed[name] = len(found.warnings) == n_warnings and not doubts & {
                    "shifted",
                    "bent",
                    "bumped",
                }
            # A trial that covers little of the maze cannot be judged, and so vouches for no other.
            if well_placed[name] and (misfit is _smallness or np.isfinite(found.quality[name]["placement"])):
                break
    if len(well_placed) < len(found.quality):
        found.unchecked.append(
            "A shifted, scaled or bumped picture was looked for in the "
            f"{count(len(well_placed), 'experiment')} that "
            f"fit the maze worst. The run looks in all {len(found.quality):,}, and says how far each doubt "
            "could move the results."
        )


def _smallness(measures: Measures) -> float:
    """Tracks in too large a unit shrink to a spot."""
    return -measures["n_visits"]


def _distance(measures: Measures) -> float:
    return measures["median_to_corridor_mm"]


def _wall_crossing(measures: Measures) -> float:
    return measures["n_breaks"] / (measures["n_visits"] + 1) + measures["n_off_maze"] / (
        measures["n_read"] + 1
    )


MISFITS = (_distance, _wall_crossing, _smallness)


def _read(study: Study, path: str, found: Inspection) -> TrialTable | None:
    options = study.settings["tracks"]
    with _noting(found.problems, path):
        file = read_file(path, **options, mend=study.settings["cleaning"]["mend"])
        return TrialTable({"path": path, **file.summary}, file.tracks, shared="file" in options)
    return None


def _inspect_tracks(
    study: Study, experiment: Experiment, shared: TrialTable | None, found: Inspection, thorough: bool
) -> None:
    read = (_read(study, path, found) for path in experiment.track_files)
    sources = [shared] if shared else list(filter(None, read))
    files = found.files[experiment.name] = [source.summary for source in sources]
    if len(sources) < len(experiment.track_files):
        return
    with _noting(found.problems, experiment.track_files[0]):
        if study.maze:
            done, quality = process_experiment(experiment, sources, study.maze, study.settings, thorough)
            files[:] = quality["files"]
            found.warnings += [text for text in quality["warnings"] if text not in found.warnings]
            _observe(study, experiment, done, found, thorough)
        elif not shared:
            join_files(files, [source.tracks for source in sources])


def _observe(
    study: Study, experiment: Experiment, done: ProcessedTracks, found: Inspection, measured: bool
) -> None:
    settings, name, as_listed = study.settings, experiment.name, experiment
    step_s, trial = settings["time_step_s"], None
    if settings["captures"] == "tracks":
        visits = (done.visits[column].to_numpy() for column in ("junction", "time_s", "end_s"))
        experiment = with_arrivals(experiment, *visits)
        found.patches[name] = experiment.patches
    if found.timed:
        found.timed[name] = experiment = from_first_ant(experiment, outings_in(done))
    if experiment.patches:
        outings = None if experiment.n_ants else outings_in(done)
        found.trials[name] = trial = observe(experiment, outings, step_s, settings["assumed_ants"])
    for patch in experiment.patches if settings["rho"] is None and settings["clock"] != "moves" else ():
        merged_counts(patch, done.steps, done.maze.arena, step_s)
    counted = trial.counted if trial else (None, None)
    found.screened[name] = Screened(as_listed, done.screening, step_s, *counted, measured)
    counts = np.column_stack([np.ones(len(done.tracks), int), *(done.tracks[turn] for turn in COUNTS)])
    found.roles[name] = counts_by_role(counts, done.tracks["mean_distance_mm"], settings["scout_distance_mm"])
    found.quality[name] = done.measures


def _warn_of_empty_roles(study: Study, found: Inspection) -> None:
    if not found.roles or len(found.roles) < sum(bool(e.track_files) for e in study.experiments):
        return
    for role in roles_of(study.settings) if study.maze and not study.maze.arena.crowding else ():
        n_counted = sum(roles[ROLES.index(role), 1:].sum() for roles in found.roles.values())
        if not n_counted and role not in study.settings["walkers"]:
            suspects = "the scale and the time step"
            if threshold_mm := study.settings["scout_distance_mm"]:
                suspects = f"the nest, the scale and scout_distance_mm ({threshold_mm:g})"
            warn(
                f"{study.folder}: no step of a {role} was counted, so its probabilities will be empty. Check "
                f"{suspects}."
            )
