"""A study of many trials: one table of tracks for them all, their layouts and practice, and those set aside.

Such tables have thousands of rows, so each kind of fault gets one message for all its cases.
"""

import math
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from honeywalk.errors import InputError, warn
from honeywalk.files.columns import read_columns
from honeywalk.files.header import VisitColumns, explain_no_header, find_headers
from honeywalk.files.names import column_name, listed
from honeywalk.files.source import Source
from honeywalk.files.workbook import grids
from honeywalk.lattice.locator import Locator
from honeywalk.limits import MAX_TRACK_FILE_BYTES
from honeywalk.names import MANY_TRIALS, count
from honeywalk.study.maze import Maze
from honeywalk.study.problems import Problems, suggest
from honeywalk.study.tables import Row
from honeywalk.study.types import Experiment, Settings

ON_GOAL, NO_MOVE = "started on the goal", "had no move"


def own_columns(settings: Settings) -> dict[str, str]:
    """The columns of experiments.csv that study.yaml names, by setting."""
    named = {key: settings[key] for key in ("unit", "practice")}
    named["arena.by"] = settings.get("arena", {}).get("by")
    return {key: column_name(column) for key, column in named.items() if column}


def among(names: Sequence[str]) -> str:
    return f"{count(len(names), 'experiment')} ({listed(list(names), 5)})"


def check_own_columns(rows: list[Row], source: Path, settings: Settings, problems: Problems) -> None:
    for key, column in own_columns(settings).items():
        if rows and (key, column) != ("unit", "colony") and not any(column in row.cells for row in rows):
            problems.append(
                f"{source}, {key}: experiments.csv has no values in a column {column!r}. Add them, or name "
                "another column."
            )


def read_practice(rows: list[Row], settings: Settings, problems: Problems) -> dict[int, float]:
    """Each row's practice, by line. It is unknown where the cell is blank."""
    column, practice, faulty = own_columns(settings).get("practice"), {}, []
    for row in rows:
        if column in row.cells:
            try:
                practice[row.line] = float(row.cells[column])
            except ValueError:
                practice[row.line] = math.nan
            if not 1 <= practice[row.line] < math.inf:
                faulty.append(row)
                del practice[row.line]
    if faulty:
        values = list(dict.fromkeys(str(row.cells[column or ""]) for row in faulty))
        problems.append(
            f"{faulty[0].place}: {column} is {listed(values, 5)} in "
            f"{among([row.cells['experiment'] for row in faulty])}. As practice it must be a number that "
            "counts the animal's trials from 1. Mend these cells, or empty them if it is unknown."
        )
    return practice


def read_layouts(rows: list[Row], settings: Settings, maze: Maze, problems: Problems) -> dict[int, str]:
    """Each row's layout, by line."""
    column = own_columns(settings).get("arena.by")
    if not column or not any(column in row.cells for row in rows):
        return {}
    given = {row.line: str(row.cells.get(column, "")) for row in rows}
    if faulty := [row for row in rows if given[row.line] not in maze.layout_arenas]:
        values = list(dict.fromkeys(given[row.line] for row in faulty))
        problems.append(
            f"{faulty[0].place}: {column} is {listed(values, 5)} in "
            f"{among([row.cells['experiment'] for row in faulty])}, but {settings['arena']['edges']} has no "
            f"such {column}. {suggest(values[0], maze.layouts)}"
        )
    return {line: layout for line, layout in given.items() if layout in maze.layout_arenas}


def check_routes(experiments: Collection[Experiment], maze: Maze, problems: Problems) -> None:
    """Refuse the trials whose layout has no way from the start to a patch."""
    cut_off = [
        experiment
        for experiment in experiments
        if experiment.layout is not None
        and any(
            patch.junctions and np.isinf(maze.of_trial(experiment).hops_from_nest[patch.junctions]).all()
            for patch in experiment.patches
        )
    ]
    if cut_off:
        first = cut_off[0]
        problems.append(
            f"{first.place}: in {among([e.name for e in cut_off])} the layout cuts the start off from the "
            f"goal. The first starts at junction {maze.arena.names[maze.of_trial(first).nest]} in layout "
            f"{first.layout!r}. Mend the start, the goal or the layout, or add the missing corridors."
        )


@dataclass(frozen=True)
class SharedTracks:
    """What `tracks.file` holds: the `trials` that it names, and those that stay `still` at one junction."""

    path: Path
    trials: list[str]
    still: set[str]
    names_ants: bool

    def give_to(self, experiments: Mapping[str, Experiment], problems: Problems) -> dict[str, Experiment]:
        """The experiments with this table as their tracks. If it names no ants, each trial has one animal."""
        present, alone = set(self.trials), None if self.names_ants else 1
        if absent := [name for name in experiments if name not in present]:
            problems.append(
                f"{experiments[absent[0]].place}: {self.path.name} has no rows for {among(absent)}. Add "
                "their rows, or remove them from the study's tables."
            )
        return {
            name: replace(
                e, track_files=[str(self.path)] if name in present else [], n_ants=e.n_ants or alone
            )
            for name, e in experiments.items()
        }


def read_shared_tracks(path: Path, settings: Settings, maze: Maze | None) -> SharedTracks:
    """Without a `maze` in which positions lie as they are, only scored visits can be found still."""
    if not path.is_file():
        raise InputError(f"{path} does not exist. Add it, or mend tracks.file in study.yaml.")
    source = Source(path, MAX_TRACK_FILE_BYTES)
    tables = grids(source)
    if not (headers := find_headers(tables, lambda names: "experiment" in names)):
        remedy = "As tracks.file, it must be a table that says which trial each row is of."
        raise explain_no_header(source, tables, ["experiment"], remedy)
    header = headers[0]
    given = {key: label for key, label in (settings["tracks"]["columns"] or {}).items() if label}
    header.check_alignment()
    columns, at = VisitColumns(given, by_experiment=True), header.index("experiment")
    site = columns.find(header, "site") if columns.claims(tables) else None
    xy = [header.find(column_name(given.get(axis, axis))) for axis in "xy"]
    x, y = xy if site is None and maze else (None, None)
    table = read_columns(header, [x, y], [at, site])
    trial = table.ids[at].sorted()
    names, places = trial.names.to_pylist(), np.empty((2, 0), int)
    if site is not None:
        places = np.array([trial.codes, table.ids[site].sorted().codes])
    elif maze and x is not None and y is not None:
        xy_mm = maze.coordinates.to_mm(np.column_stack([table.numbers[x], table.numbers[y]]))
        seen = np.isfinite(xy_mm).all(axis=1)
        places = np.array([trial.codes[seen], Locator(maze.arena, len(xy_mm)).nearest(*xy_mm[seen].T)])
    n_places = np.bincount(np.unique(places, axis=1)[0])
    still = {names[code] for code in np.flatnonzero(n_places == 1)}
    return SharedTracks(path, list(filter(None, names)), still, columns.find(header, "ant") is not None)


def set_aside(
    experiments: Mapping[str, Experiment], still: set[str], maze: Maze, settings: Settings
) -> dict[str, list[str]]:
    """The trials that hold no search, by reason."""
    reasons: dict[str, list[str]] = {ON_GOAL: [], NO_MOVE: []}
    for name, experiment in experiments.items():
        start = maze.starting_at(experiment.nest).nest
        arrives = (start in p.junctions and p.capture_s is None for p in experiment.patches)
        if settings["captures"] == "tracks" and any(arrives):
            reasons[ON_GOAL].append(name)
        elif name in still:
            reasons[NO_MOVE].append(name)
    reasons = {reason: names for reason, names in reasons.items() if names}
    if reasons:
        cases = ", and ".join(f"{among(names)} {reason}" for reason, names in reasons.items())
        n_aside = sum(map(len, reasons.values()))
        verb = "is" if n_aside == 1 else "are"
        warn(
            f"{n_aside:,} of {count(len(experiments), 'trial')} {verb} set aside, for want of a search: "
            f"{cases}."
        )
    return reasons


def check_listed(
    tables: Mapping[str, list[Row]], shared: SharedTracks | None, known: Collection[str], problems: Problems
) -> None:
    """Refuse the trials that other tables name, but experiments.csv does not."""
    places: dict[str, str] = {}
    unknown: dict[str, None] = {}
    for table, rows in tables.items():
        for row in (row for row in rows if row.cells["experiment"] not in known):
            places.setdefault(table, row.place)
            unknown[row.cells["experiment"]] = None
    if shared and (unlisted := [name for name in shared.trials if name not in known]):
        places["tracks"] = str(shared.path)
        unknown |= dict.fromkeys(unlisted)
    if unknown:
        (first, *others), (place, *elsewhere) = unknown, places.values()
        more = f" The same holds for {among(others)}." if others else ""
        also = f" See also {' and '.join(elsewhere)}." if elsewhere else ""
        # Among numbered trials, a name that is nearly the same is no likely match.
        remedy = "Add it there, or remove its rows." if shared else suggest(first, known)
        problems.append(f"{place}: experiment {first!r} is not in experiments.csv. {remedy}{more}{also}")


def settle_batches(source: Path, settings: Settings, n_trials: int, problems: Problems) -> None:
    """Give `per_experiment` its default."""
    if settings["per_experiment"] is None:
        settings["per_experiment"] = not (settings["tracks"].get("file") and n_trials > MANY_TRIALS)
    if settings["simulation"]["enabled"] and (
        settings["tracks"].get("file") or not settings["per_experiment"]
    ):
        problems.append(
            f"{source}: a simulated study makes each experiment's tracks by itself. Remove tracks.file and "
            "per_experiment, or turn the simulation off."
        )
