"""Reads a study folder and checks all of it but the content of its track files."""

import math
from collections import defaultdict
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass, field, replace
from pathlib import Path

from honeywalk.errors import InputError, warn
from honeywalk.files.header import POSITIONS, TIMED, UNTIMED, VisitColumns, check_one_kind
from honeywalk.files.source import Source
from honeywalk.files.spelling import composed, on_disk
from honeywalk.files.workbook import grids
from honeywalk.limits import MAX_TIME_SPAN_S, MAX_TRACK_FILE_BYTES
from honeywalk.names import PAPER, TURNS
from honeywalk.study.activity import ACTIVITY, REFERENCE, CountTable, count_files
from honeywalk.study.activity_checks import checked_counts
from honeywalk.study.calibration import calibrate
from honeywalk.study.experiments import read_experiments, read_patches, warn_of_shared_files
from honeywalk.study.layout import arena_files, build_maze
from honeywalk.study.maze import Maze
from honeywalk.study.problems import Problems, check_id
from honeywalk.study.settings import project_settings, study_settings
from honeywalk.study.simulation_size import check_simulation_size
from honeywalk.study.tables import TABLES, Row, find_table, read_rows, warn_of_misnamed_tables
from honeywalk.study.time_zero import (
    awaits_tracks,
    check_captures_follow_first_ant,
    counts_from_first_ant,
    from_first_ant,
)
from honeywalk.study.trials import (
    among,
    check_listed,
    check_routes,
    own_columns,
    read_shared_tracks,
    set_aside,
    settle_batches,
)
from honeywalk.study.types import Departure, Experiment, Settings
from honeywalk.walk.walker import PUBLISHED, Walker
from honeywalk.words import experiments_named, listed

RESERVED = "theory"


@dataclass(frozen=True)
class Study:
    """A study folder as it was read. `maze` is None only in a study that has problems."""

    folder: Path
    settings: Settings
    maze: Maze | None
    experiments: list[Experiment]
    # The sound tables of counts, by setting.
    counts: dict[str, CountTable] = field(default_factory=dict)


def load_study(folder: str | Path, project: Settings | None = None) -> Study:
    """A checked study, or one InputError that lists every problem."""
    problems = Problems()
    study = inspect_study(on_disk(Path(folder)), project or project_settings(), problems)
    problems.raise_any()
    return study


def inspect_study(folder: Path, project: Settings, problems: Problems) -> Study:
    """As much of a study as can be understood, with each fault added to `problems`."""
    source = folder / "study.yaml"
    if not source.is_file():
        raise InputError(
            f"{source} does not exist. Give a study's folder, or start one with `honeywalk new-study`."
        )
    with problems.catch(folder):
        _check_name(folder.absolute().name if folder.name not in ("", "..") else folder.resolve().name)
    settings, faulty = study_settings(source, project, problems)
    tables, broken = _read_tables(folder, settings, of_tables := Problems())
    starts = ["nest" in row.cells for row in tables["experiments"]]
    needed = {"arena": "{kind: nodes, file: nodes.csv}"} | (
        {} if starts and all(starts) else {"nest": "[1731, 360]"}
    )
    for key, example in needed.items():
        if key not in settings and key not in faulty:
            instead = (
                ", or give every trial its own in experiments.csv" if key == "nest" and any(starts) else ""
            )
            problems.append(f"{source}: {key} is missing. Add, for example, `{key}: {example}`{instead}.")
    maze = None
    if needed.keys() <= settings.keys() and not faulty & {"arena", "nest", "coordinates"}:
        with problems.catch():
            maze = build_maze(folder, settings)
    problems += of_tables
    experiments = _read_experiments(folder, settings, maze, tables, broken, problems)
    counts = checked_counts(folder, settings, experiments, problems)
    if counts_from_first_ant(settings) and not problems:
        experiments = [_with_first_count(experiment, counts.get(ACTIVITY)) for experiment in experiments]
        _check_first_ants(source, settings, experiments, counts, problems)
    _check_walkers(source, settings, faulty, problems)
    if maze and maze.arena.crowding:
        tracked = any(experiment.track_files for experiment in experiments)
        _note_crowding(source, settings, maze, tracked, problems)
    used = {Path(file) for experiment in experiments for file in experiment.track_files}
    used |= set(count_files(folder, settings).values())
    warn_of_misnamed_tables(folder, used | set(arena_files(folder, settings) if maze else []))
    if not problems:
        _check_sources(source, settings, experiments, problems)
    return Study(folder, settings, maze, experiments, counts)


def _with_first_count(experiment: Experiment, table: CountTable | None) -> Experiment:
    series = table.trials.get(experiment.name) if table else None
    return replace(experiment, first_count_s=series.first_ant_s(experiment.start_s)) if series else experiment


def _check_first_ants(
    source: Path,
    settings: Settings,
    experiments: list[Experiment],
    counts: dict[str, CountTable],
    problems: Problems,
) -> None:
    """Check the time zero of the trials that need no tracks to find it."""
    known = [e for e in experiments if not awaits_tracks(e, settings["simulation"]["enabled"])]
    with problems.catch():
        check_captures_follow_first_ant(map(from_first_ant, known))
    counted = counts[ACTIVITY].trials if ACTIVITY in counts else {}
    if unseen := [e.name for e in known if not e.departures and e.name not in counted]:
        warn(
            f"{source}, time_zero: no tracks, departures or counts show the first ant of "
            f"{experiments_named(unseen)}, so the listed times are taken as counted from it already. If "
            "they are not, give the time of the first ant as start_s."
        )


def _check_name(name: str) -> None:
    check_id(composed(name))
    if name.lower() == RESERVED:
        raise InputError(f"the name {RESERVED!r} is kept for the theory's results. Rename the folder.")


def _check_walkers(source: Path, settings: Settings, faulty: set[str], problems: Problems) -> None:
    settings["walkers"] = settings["walkers"] or {}
    for key, walkers in (
        ("walkers", settings["walkers"]),
        ("simulation.walkers", settings["simulation"]["walkers"]),
    ):
        for role, chances in (walkers or {}).items():
            with problems.catch(f"{source}, {key}.{role}"):
                Walker(**chances)
    step_s, walker_step_s = settings["time_step_s"], settings["walker_step_s"]
    uses_walkers = settings["walkers"] or settings["simulation"]["enabled"]
    if (
        uses_walkers
        and not faulty & {"time_step_s", "walker_step_s"}
        and not math.isclose(step_s, walker_step_s)
    ):
        problems.append(
            f"{source}: the given walkers are for steps of {walker_step_s:g} s (walker_step_s), but "
            f"time_step_s is {step_s:g}. Make the two equal, or leave out the walkers to estimate them."
        )


def _note_crowding(source: Path, settings: Settings, maze: Maze, tracked: bool, problems: Problems) -> None:
    """Junctions of four corridors matter only to a study that asks for the paper's walk."""
    cause = f"{source}, arena: {maze.arena.crowding}. The paper's walk needs three at most, so"
    if settings["simulation"]["enabled"]:
        problems.append(
            f"{cause} it cannot be simulated here. Turn the simulation off, or correct the corridors if the "
            "maze has no such junction."
        )
        return
    remedies = [] if tracked else ["list tracks in experiments.csv"]
    # A study that is worked in batches makes no table that follows the setting `walk`.
    if settings["walk"] == PAPER and (settings["per_experiment"] is not False or not tracked):
        remedies.append("set walk: fitted")
    if settings["walkers"]:
        remedies.append("remove walkers")
    if remedies:
        given = ", and the given walkers are not used" if settings["walkers"] else ""
        warn(
            f"{cause} r, l, b, c and the paper's predictions are left out{given}. The fitted walk allows any "
            f"number. To use it throughout, {listed(remedies)}."
        )


def _read_tables(
    folder: Path, settings: Settings, problems: Problems
) -> tuple[dict[str, list[Row]], set[str]]:
    """The sound rows of each table, and the tables that have others."""
    tables: dict[str, list[Row]] = {name: [] for name in TABLES}
    broken = set()
    for name in TABLES:
        before = len(problems)
        with problems.catch():
            if path := find_table(folder, name):
                tables[name] = read_rows(
                    path, name, problems, own_columns(settings).values() if name == "experiments" else ()
                )
        if len(problems) > before:
            broken.add(name)
    if not tables["experiments"] and "experiments" not in broken:
        problems.append(
            f"{folder / 'experiments.csv'} is missing or lists no experiment. Give it the columns experiment "
            "and tracks, and one row for each trial."
        )
    return tables, broken


def _read_experiments(
    folder: Path,
    settings: Settings,
    maze: Maze | None,
    tables: dict[str, list[Row]],
    broken: set[str],
    problems: Problems,
) -> list[Experiment]:
    experiments = read_experiments(tables["experiments"], folder, settings, maze, problems)
    settle_batches(folder / "study.yaml", settings, len(experiments), problems)
    file, shared = settings["tracks"].get("file"), None
    if file and (own := [row for row in tables["experiments"] if "tracks" in row.cells]):
        problems.append(
            f"{own[0].place}: tracks.file has the tracks of all trials. Remove it, or the column tracks."
        )
    elif file and experiments and "experiments" not in broken:
        with problems.catch():
            shared = read_shared_tracks(
                on_disk(folder / file), settings, None if tables["calibration"] else maze
            )
            experiments = shared.give_to(experiments, problems)
    kind = POSITIONS
    with problems.catch():
        kind = kind_of_tracks(experiments.values(), settings)
    settings["clock"] = "moves" if kind == UNTIMED else "seconds"
    if kind == UNTIMED:
        set_aside_seconds(folder / "study.yaml", settings, experiments, tables, problems)
    if kind != POSITIONS and tables["calibration"]:
        warn(f"{tables['calibration'][0].place}: visits have no positions to map. Remove this unused table.")
        tables["calibration"] = []

    # A row that refers to a row at fault would only repeat that fault.
    if "patches" in broken:
        tables["food_events"] = []
    rows: dict[tuple[str, str], list[Row]] = defaultdict(list)
    for table in TABLES[1:]:
        for row in tables[table]:
            rows[table, row.cells["experiment"]].append(row)
    if experiments and "experiments" not in broken:
        check_listed({table: tables[table] for table in TABLES[1:]}, shared, experiments, problems)
    for name, experiment in experiments.items():
        trial_maze = maze and maze.starting_at(experiment.nest)
        patches = read_patches(
            experiment, rows["patches", name], rows["food_events", name], trial_maze, problems
        )
        departures = _departures(experiment, rows["departures", name], problems)
        experiments[name] = experiment = replace(experiment, patches=patches, departures=departures)
        if maze and rows["calibration", name]:
            # Tracks whose calibration is at fault cannot be judged.
            experiments[name] = replace(experiment, track_files=[])
            with problems.catch():
                calibration = calibrate(rows["calibration", name], maze, settings["calibration"])
                experiments[name] = replace(experiment, calibration=calibration)
    if maze:
        check_routes(experiments.values(), maze, problems)
    if shared and maze and not problems:
        return _searches(folder, experiments, shared.still, maze, settings, problems)
    return list(experiments.values())


def _searches(
    folder: Path,
    experiments: dict[str, Experiment],
    still: set[str],
    maze: Maze,
    settings: Settings,
    problems: Problems,
) -> list[Experiment]:
    """The trials that are not set aside. The setting `set_aside` lists the others, by reason."""
    unfed = [name for name, experiment in experiments.items() if not experiment.patches]
    if 0 < len(unfed) < len(experiments):
        warn(
            f"{experiments[unfed[0]].place}: patches.csv has no goal for {among(unfed)}, so they count only "
            "towards the walk. Add their goals, if they had any."
        )
    settings["set_aside"] = set_aside(experiments, still, maze, settings)
    aside = {name for names in settings["set_aside"].values() for name in names}
    if len(aside) == len(experiments):
        problems.append(
            f"{folder}: every trial starts on its goal or has no move. Check the starts, the goals and the "
            "unit of any positions."
        )
    return [experiment for name, experiment in experiments.items() if name not in aside]


def _departures(experiment: Experiment, rows: list[Row], problems: Problems) -> list[Departure]:
    for row in rows:
        if not 0 <= row.cells["time_s"] - experiment.start_s <= MAX_TIME_SPAN_S:
            problems.append(
                f"{row.place}: a departure at {row.cells['time_s']:g} s is not within a year after start_s "
                f"({experiment.start_s:g} s). Give both on the video's clock."
            )
    departures = [Departure(row.cells["role"], row.cells["time_s"]) for row in rows]
    return sorted(departures, key=lambda departure: (departure.time_s, departure.role))


def _check_sources(
    source: Path, settings: Settings, experiments: list[Experiment], problems: Problems
) -> None:
    """Check that the settings and the tables agree on where the tracks and the walkers come from."""
    simulated = settings["simulation"]["enabled"]
    tracked = any(experiment.track_files for experiment in experiments)
    if not settings["tracks"].get("file"):
        warn_of_shared_files(experiments)
    for experiment in experiments:
        scored = any(patch.capture_s is not None or patch.n_interactions for patch in experiment.patches)
        if simulated and (scored or experiment.calibration):
            problems.append(
                f"{source}: the study is simulated, but experiment {experiment.name!r} has captures, events "
                "or landmarks of its own. Remove them, or turn the simulation off."
            )
    if simulated and experiments:
        check_simulation_size(source, settings, experiments, problems)
    if simulated and settings[ACTIVITY]:
        problems.append(
            f"{source}, activity: the study is simulated, so its ants cannot have been counted. Give the "
            "table as reference_activity, or turn the simulation off."
        )
    lacks_walk = not tracked and not simulated and not settings["walkers"]
    if lacks_walk and (settings[ACTIVITY] or settings[REFERENCE]):
        scout = ", ".join(f"{turn}: {getattr(PUBLISHED['scout'], turn):g}" for turn in TURNS)
        problems.append(
            f"{source}: counts say how many ants were out, but there are neither tracks nor walkers to say "
            "how they walk. Name track files in experiments.csv or, for the published scouts of "
            "Aphaenogaster "
            f"senilis (corridors of 50 mm, steps of 1 s), add this line: walkers: {{scout: {{{scout}}}}}"
        )
    elif lacks_walk:
        problems.append(
            f"{source}: there are neither tracks nor walkers. Name track files in the column tracks of "
            "experiments.csv, or give walkers here."
        )
    if not tracked and not simulated and settings["walk"] != PAPER:
        problems.append(
            f"{source}, walk: there are no tracks to fit a walk to. Add tracks, or set walk: paper."
        )
    terms, step_s = (settings["fitted_walk"][key] for key in ("terms", "step_s"))
    if settings["clock"] == "moves" and ("waits" in (terms or ()) or step_s not in (None, 1)):
        problems.append(
            f"{source}, fitted_walk: these visits have no times, so a step is one move and nobody waits. "
            "Remove step_s and the term waits, or give the visits times."
        )
    if (tracked or simulated) and settings["arena"].get("periodic"):
        problems.append(f"{source}, arena: tracks cannot lie on a torus. Remove periodic, or the tracks.")


_WHY = "the visits have no times, so the study counts moves, not seconds"
_REMEDY = "Add time_s to the visits"


def kind_of_tracks(experiments: Iterable[Experiment], settings: Settings) -> str:
    """Whether the track files hold POSITIONS, TIMED visits or UNTIMED visits.

    A file that cannot be understood is left for its reader to explain.
    """
    options, kinds = settings["tracks"], {}
    if options["format"] not in ("auto", "visits"):
        return POSITIONS
    given = {key: label for key, label in (options["columns"] or {}).items() if label is not None}
    columns = VisitColumns(given, options["fps"], by_experiment="file" in options)
    files = dict.fromkeys(file for experiment in experiments for file in experiment.track_files)
    for file in files:
        with suppress(InputError):
            tables = grids(Source(Path(file), MAX_TRACK_FILE_BYTES))
            if options["format"] == "auto" and not columns.claims(tables):
                kinds[file] = POSITIONS
            elif headers := columns.headers(tables):
                kinds[file] = UNTIMED if columns.clock(headers[0]) == (None, None) else TIMED
    check_one_kind(kinds)
    return next(iter(kinds.values()), POSITIONS)


def set_aside_seconds(
    source: Path,
    settings: Settings,
    experiments: dict[str, Experiment],
    tables: dict[str, list[Row]],
    problems: Problems,
) -> None:
    """Remove every value in seconds from a study that counts moves, and warn of each."""
    _set_aside_settings(source, settings)
    if tables["patches"] and settings["captures"] != "tracks":
        warn(f"{source}: {_WHY}, and only the visits can say when food was reached. Set `captures: tracks`.")
    for row in tables["experiments"]:
        if row.cells.keys() & {"tracks_from_s", "tracks_to_s"}:
            problems.append(
                f"{row.place}: {_WHY}, and cannot be cut at tracks_from_s or tracks_to_s. {_REMEDY}, or "
                "empty these columns and keep only the wanted visits in the file."
            )
            break
    for table, columns in (("experiments", ("start_s", "duration_s")), ("patches", ("capture_s",))):
        rows = [row for row in tables[table] if any(row.cells.get(column) for column in columns)]
        if rows:
            hint = " `captures: tracks` takes arrivals from the visits." if table == "patches" else ""
            warn(
                f"{rows[0].place}: {_WHY}. No row's {' or '.join(columns)} is used. {_REMEDY}, or empty "
                f"these cells.{hint}"
            )
        tables[table] = [
            replace(row, cells={key: value for key, value in row.cells.items() if key not in columns})
            for row in tables[table]
        ]
    for table in ("food_events", "departures"):
        if tables[table]:
            warn(f"{tables[table][0].place}: {_WHY}. This table is not used. {_REMEDY}, or remove it.")
            tables[table] = []
    for name, experiment in experiments.items():
        experiments[name] = replace(experiment, start_s=0.0, duration_s=None)


def _set_aside_settings(source: Path, settings: Settings) -> None:
    cleaning = settings["cleaning"]
    unused = {
        "time_step_s": settings["time_step_s"] != 1,
        "walkers": settings["walkers"],
        ACTIVITY: settings[ACTIVITY],
        REFERENCE: settings[REFERENCE],
        "time_zero": counts_from_first_ant(settings),
        "cleaning.min_track_s": cleaning["min_track_s"],
        "cleaning.max_speed_mm_s": cleaning["max_speed_mm_s"],
    }
    if names := [name for name, given in unused.items() if given]:
        warn(f"{source}: {_WHY}. These are not used: {', '.join(names)}. {_REMEDY}, or leave them out.")
    settings.update({ACTIVITY: None, REFERENCE: None, "time_zero": "start_s"})
    settings.update(
        time_step_s=1.0, walkers={}, cleaning=cleaning | {"min_track_s": 0.0, "max_speed_mm_s": None}
    )
