"""`honeywalk new-study`: a study folder around some track files. What is not given is left to fill in."""

import csv
import io
import json
import math
import os
import re
import shutil
from argparse import Namespace
from collections import Counter
from dataclasses import dataclass
from pathlib import Path, PurePosixPath
from typing import Any

from honeywalk.cli.grouping import NewExperiment, sort_into_experiments
from honeywalk.cli.inputs import config_here, given_options, read_positions, track_paths
from honeywalk.cli.text import command, say, say_list, say_table
from honeywalk.errors import InputError, collected_warnings, warn
from honeywalk.files.header import check_one_kind
from honeywalk.files.spelling import on_disk
from honeywalk.lattice.arena import Arena
from honeywalk.names import count
from honeywalk.study.layout import build_maze, junction_named, junction_near
from honeywalk.study.load import RESERVED
from honeywalk.study.maze import Coordinates
from honeywalk.study.problems import Problems, check_id, suggest
from honeywalk.study.settings import NAMED, project_settings
from honeywalk.study.tables import SUFFIXES, find_table, read_rows
from honeywalk.tracks.read import kind_of

Places = dict[PurePosixPath, Path]


@dataclass(frozen=True)
class Answers:
    """What the user has said of a new study. None marks a value that is still to fill in.

    `unit` is the unit that the track files state.
    """

    mm_per_unit: float | None
    scale_note: str
    y_axis: str | None
    nodes: str
    edges: str | None
    nest: list[float] | str | None
    reading: dict[str, Any]
    needs_fps: bool
    unit: str | None
    named: str | None = None


def run(arguments: Namespace) -> int:
    if arguments.name.lower() in ("", RESERVED):
        raise InputError(f"{arguments.name!r} cannot name a study. Give another name, such as colony_a.")
    check_id(arguments.name)
    project = project_settings(config_here())
    folder = on_disk(Path(project["data_dir"], arguments.name))
    _refuse_existing(folder)
    problems, places = Problems(), Places()
    with collected_warnings() as warnings:
        with problems.catch():
            maze = _maze_answers(arguments, folder, places)
        with problems.catch():
            summaries = _read(track_paths(arguments.files), project["tracks"] | given_options(arguments))
        problems.raise_any()
        formats = {path: summary["format"] for path, summary in summaries.items()}
        experiments = sort_into_experiments(formats, arguments.group_by, folder)
        if (
            arguments.group_by is None
            and len(experiments) > 1
            and all(s["n_ants"] == 1 for s in summaries.values())
        ):
            _warn_of_single_animals(experiments)
    units = {summary["unit"] for summary in summaries.values()}
    answers = Answers(
        **maze,
        reading=given_options(arguments),
        needs_fps=any(summary["needs_fps"] for summary in summaries.values()),
        unit=units.pop() if len(units) == 1 else None,
    )
    tracks = {place: path for experiment in experiments for place, path in experiment.places.items()}
    texts = {
        "experiments.csv": _experiments_csv(experiments),
        "study.yaml": study_yaml(arguments.name, answers),
    }
    _write(folder, places | tracks, set(tracks) if arguments.link else set(), texts)

    say(f"Wrote {folder}, with {count(len(experiments), 'experiment')}:")
    say_table(
        [(experiment.name, _kinds(experiment, formats), experiment.tracks) for experiment in experiments]
    )
    if answers.scale_note:
        say(f"One unit is {answers.mm_per_unit:g} mm, from {answers.scale_note}.")
    say_list("Warnings", warnings)
    say_list(
        "Still to fill in; nothing runs until then",
        _to_fill_in(folder, answers, "visits" in formats.values()),
    )
    if not config_here():
        say("\nThis folder is not a project yet. Make it one with `honeywalk init .`.")
    report = Path(project["results_dir"], arguments.name, "report.html")
    say(f"\nNext:\n  {command('honeywalk', 'check', folder)}\n  {command('snakemake', '--cores', 8, report)}")
    return 0


def _refuse_existing(folder: Path) -> None:
    if os.path.lexists(folder) and not folder.is_dir():
        raise InputError(f"{folder} exists and is not a folder. Choose another name.")
    if os.path.lexists(folder / "study.yaml") or (folder.is_dir() and find_table(folder, "experiments")):
        raise InputError(
            f"{folder} already holds a study, which is left as it is. Choose another name, or add rows to "
            "its table of experiments."
        )


def _read(paths: list[Path], options: dict[str, Any]) -> dict[Path, dict[str, Any]]:
    problems, summaries = Problems(), {}
    for path in paths:
        with problems.catch():
            file, timed = read_positions(path, options)
            summaries[path] = file.summary | {"needs_fps": not timed, "n_ants": file.tracks["ant"].nunique()}
    problems.raise_any()
    check_one_kind({str(path): kind_of(summary) for path, summary in summaries.items()})
    return summaries


def _warn_of_single_animals(experiments: list[NewExperiment]) -> None:
    if all(len(experiment.files) == 1 for experiment in experiments):
        warn(
            "Each file holds one animal and became an experiment of its own. If they were filmed together, "
            "delete the study and start again with --group-by folder or --group-by all."
        )


def _maze_answers(arguments: Namespace, folder: Path, places: Places) -> dict[str, Any]:
    """Work out what study.yaml says of the maze, and add the maze's tables to `places`."""
    if arguments.arena is not None:
        return _named_maze(arguments)
    for flag, value in (("--edges", arguments.edges), ("--corridor-mm", arguments.corridor_mm)):
        if value and not arguments.nodes:
            raise InputError(f"{flag} needs the junctions too. Give --nodes, such as a table from fit-maze.")
    tables = {name: path for name in ("nodes", "edges") if (path := getattr(arguments, name))}
    names = {"nodes": "nodes.csv"}
    for name, path in tables.items():
        if not path.is_file():
            raise InputError(f"--{name} {path}: no such file. Check the name and the folder.")
        if path.parent.resolve() == folder.resolve():
            names[name] = path.name
        else:
            names[name] = name + next((s for s in SUFFIXES if path.name.lower().endswith(s)), ".csv")
            places[PurePosixPath(names[name])] = path
    arena = _arena(arguments.nodes, arguments.edges) if tables else None
    mm_per_unit, note = arguments.mm_per_unit, ""
    if arena and arguments.corridor_mm:
        mm_per_unit = float(f"{arguments.corridor_mm / arena.corridor_mm:.6g}")
        note = f"corridors of {arguments.corridor_mm:g} mm that measure {arena.corridor_mm:.6g} units"
    return {
        "mm_per_unit": mm_per_unit,
        "scale_note": note,
        "y_axis": arguments.y_axis,
        "nodes": names["nodes"],
        "edges": names.get("edges"),
        "nest": _nest(arguments.nest, arena) if arguments.nest else None,
    }


def _named_maze(arguments: Namespace) -> dict[str, Any]:
    name = arguments.arena.lower()
    if name not in NAMED:
        raise InputError(f"--arena: no bundled maze is named {arguments.arena!r}. {suggest(name, NAMED)}")
    for key in ("nodes", "edges", "y_axis", "mm_per_unit", "corridor_mm"):
        if getattr(arguments, key):
            flag = f"--{key.replace('_', '-')}"
            raise InputError(f"--arena {name} brings its own junctions, in mm with y up. Leave out {flag}.")
    nest: list[float] | str = list(NAMED[name].nest_mm)
    if arguments.nest:
        nest = _nest(arguments.nest, build_maze(Path(), {"arena": NAMED[name].arena, "nest": nest}).arena)
    coordinates = {"mm_per_unit": 1.0, "scale_note": "", "y_axis": "up"}
    return coordinates | {"nodes": "", "edges": None, "nest": nest, "named": name}


def _arena(nodes: Path, edges: Path | None) -> Arena:
    """Read the maze in the unit of its table.

    Any junction will do as its nest here. Warnings are left to `honeywalk check`.
    """
    problems = Problems()
    with collected_warnings():
        rows = read_rows(nodes, "nodes", problems)
        problems.raise_any()
        settings = {
            "arena": {"kind": "nodes", "file": nodes, "edges": edges},
            "coordinates": {},
            "nest": rows[0].cells["node"] if rows else "",
        }
        return build_maze(Path(), settings).arena


def _nest(text: str, arena: Arena | None) -> list[float] | str:
    """Give the nest for study.yaml, as a position if possible, since a new fit renumbers the junctions."""
    try:
        x, y = map(float, text.strip("[]() ").split(","))
    except ValueError:
        x = y = math.nan
    problems = Problems()
    with problems.catch("--nest"):
        if not math.isfinite(x + y):
            return arena.xy[junction_named(arena, text)].tolist() if arena else text
        if arena:
            # Only a point off the maze matters here; `check` gives distances, once the scale is known.
            with collected_warnings():
                junction_near(arena, Coordinates(), [x, y], "--nest")
    problems.raise_any()
    return [x, y]


def _experiments_csv(experiments: list[NewExperiment]) -> str:
    text = io.StringIO()
    rows = [(experiment.name, experiment.tracks, "", "", "") for experiment in experiments]
    header = ("experiment", "tracks", "n_ants", "start_s", "duration_s")
    csv.writer(text, lineterminator="\n").writerows([header, *rows])
    return text.getvalue()


def _write(folder: Path, places: Places, linked: set[PurePosixPath], texts: dict[str, str]) -> None:
    """Write the study's folder. study.yaml comes last, so that a folder left unfinished is never run."""
    # A file already in an experiment's folder could be caught by that experiment's glob.
    for place in sorted({PurePosixPath(*place.parts[:2]) for place in places}):
        if os.path.lexists(folder / place):
            raise InputError(f"{folder / place} already exists. Move it away, or choose another name.")
    try:
        contents = {name: text.encode() for name, text in texts.items()}
    except UnicodeEncodeError:
        raise InputError("a track file's name is not valid Unicode. Rename it with plain letters.") from None
    folder.mkdir(parents=True, exist_ok=True)
    for place, source in places.items():
        (folder / place).parent.mkdir(parents=True, exist_ok=True)
        if place in linked:
            (folder / place).symlink_to(source.resolve())
        else:
            shutil.copyfile(source, folder / place)
    for name, content in contents.items():
        with (folder / name).open("xb") as stream:
            stream.write(content)


def _kinds(experiment: NewExperiment, formats: dict[Path, str]) -> str:
    return ", ".join(
        count(n, f"{name} file") for name, n in Counter(map(formats.get, experiment.files)).items()
    )


def _to_fill_in(folder: Path, answers: Answers, visits: bool) -> list[str]:
    source, nodes = folder / "study.yaml", folder / answers.nodes
    wanted = {
        "mm_per_unit, the length of the tracks' unit": answers.mm_per_unit is None,
        "y_axis, up or down; the wrong one swaps left and right": answers.y_axis is None,
        "nest, as [x, y]": answers.nest is None,
        "fps, since the tracks have frames and no times": answers.needs_fps,
    }
    items = [f"{source}: {what}." for what, missing in wanted.items() if missing]
    if answers.named:
        return items
    if not nodes.is_file() and visits:
        items.insert(0, f"{nodes}: the junctions, as a table node,x,y with the names that the visits use.")
    elif not nodes.is_file():
        fit = command("honeywalk", "fit-maze", "FILE", "--corridor", "LENGTH", "--output", nodes)
        items.insert(0, f"{nodes}: the junctions. For a regular honeycomb: {fit}")
    return items


FILL_IN = "FILL IN"


def study_yaml(name: str, answers: Answers) -> str:
    nest = f"# nest: [x, y] # {FILL_IN}" if answers.nest is None else f"nest: {_yaml(answers.nest)}"
    reading = {"fps": None} if answers.needs_fps else {}
    reading |= answers.reading
    tracks = "".join(f"\n  {key}: {_yaml(value)}" for key, value in reading.items())
    return f"""\
# Paths are relative to this folder. config/README.md explains every setting and table, and
# config/config.yaml holds the defaults. After any change, run `honeywalk check` on this folder.
title: {_yaml(name)}

{_named_maze_yaml(answers.named) if answers.named else _custom_maze_yaml(answers)}
# The junction nearest to this point is the nest.
{nest}

# How to read the files named in experiments.csv. fps is needed where they have frames and no times.
{f"tracks:{tracks}" if tracks else "# tracks: {format: auto, fps: 25}"}

# Remove the # to change a default.
# time_step_s: 1 # under the time in which an ant crosses a corridor
# scout_distance_mm: 250 # a track whose mean distance to the nest exceeds this is a scout
# cleaning: {{hysteresis: 0.2, min_track_s: 5}} # off by default, as in the paper

# For passage times, add food: a table patches.csv with the columns experiment,patch,x,y,capture_s.
"""


def _named_maze_yaml(name: str) -> str:
    return f"""\
# This is {NAMED[name].about}. Tracks, nest and food are in its mm, with y up.
arena: {{kind: {name}}}
"""


def _custom_maze_yaml(answers: Answers) -> str:
    stated = f" The track files say that their unit is {answers.unit}." if answers.unit else ""
    edges = f"edges: {_yaml(answers.edges)}" if answers.edges else "# edges: edges.csv"
    return f"""\
# Tracks, junctions, nest and food all use these coordinates.
coordinates:
  # The length of one unit in mm.{stated}
  mm_per_unit: {_yaml(answers.mm_per_unit)}{f" # {answers.scale_note}" if answers.scale_note else ""}
  # up or down: where y grows, seen from above. In a picture's pixels it is down.
  # The wrong one swaps left and right turns, and no check can notice.
  y_axis: {_yaml(answers.y_axis)}

arena:
  kind: nodes
  # The table node,x,y. `honeywalk fit-maze` makes it for a regular honeycomb. The maze ends where it does.
  file: {_yaml(answers.nodes)}
  # The table a,b of corridors, for an irregular maze. Without it, near neighbours are joined.
  {edges}
"""


def _yaml(value: Any) -> str:
    if value is None:
        return FILL_IN
    if isinstance(value, dict):
        return "{" + ", ".join(f"{key}: {_yaml(item)}" for key, item in value.items()) + "}"
    if isinstance(value, list):
        return f"[{', '.join(map(_yaml, value))}]"
    if isinstance(value, str):
        return value if re.fullmatch(r"[A-Za-z][\w.]*", value) else json.dumps(value, ensure_ascii=False)
    return f"{value:.10g}"
