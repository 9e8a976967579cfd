"""Each trial's row of experiments.csv (track files, window of the video and nest), and its food patches."""

import glob
import math
from collections import defaultdict
from dataclasses import replace
from pathlib import Path

import numpy as np

from honeywalk.errors import InputError, warn
from honeywalk.files.frame_files import by_video, whole_video
from honeywalk.files.sheets import Sheet
from honeywalk.files.spelling import matching, on_disk
from honeywalk.limits import MAX_TIME_SPAN_S
from honeywalk.study.groups import read_colonies, read_groups
from honeywalk.study.layout import hexagon_near, junction_named, junction_near
from honeywalk.study.maze import Maze
from honeywalk.study.problems import Problems, check_id, suggest
from honeywalk.study.tables import Row
from honeywalk.study.trials import check_own_columns, own_columns, read_layouts, read_practice
from honeywalk.study.types import Event, Experiment, Patch, Settings


def read_experiments(
    rows: list[Row], folder: Path, settings: Settings, maze: Maze | None, problems: Problems
) -> dict[str, Experiment]:
    """The experiments by name, still without the patches, departures and landmarks of the other tables."""
    nests = _nests(rows, maze, problems) if maze else {}
    groups, colonies = read_groups(rows), read_colonies(rows, own_columns(settings)["unit"])
    check_own_columns(rows, folder / "study.yaml", settings, problems)
    practice = read_practice(rows, settings, problems)
    layouts = read_layouts(rows, settings, maze, problems) if maze else {}
    experiments: dict[str, Experiment] = {}
    folded = set()
    for row in rows:
        name = row.cells["experiment"]
        if name.casefold() in folded:
            problems.append(
                f"{row.place}: experiment {name!r} is listed twice (letter case aside). Rename one."
            )
            continue
        folded.add(name.casefold())
        experiment = _experiment(row, folder, settings, nests.get(row.line), problems)
        experiments[name] = replace(
            experiment,
            group=groups.get(row.line),
            colony=colonies.get(row.line),
            layout=layouts.get(row.line),
            practice=practice.get(row.line),
        )
    return experiments


def window_s(experiment: Experiment) -> tuple[float, float]:
    """The part of the video that is used. An open end is infinite."""
    first, last = experiment.tracks_from_s, experiment.tracks_to_s
    return -math.inf if first is None else first, math.inf if last is None else last


def warn_of_shared_files(experiments: list[Experiment]) -> None:
    users: dict[Path, dict[str, tuple[str, Experiment]]] = defaultdict(dict)
    for experiment in sorted(experiments, key=lambda experiment: window_s(experiment)[0]):
        for file in experiment.track_files:
            users[Path(file).resolve()][experiment.name] = file, experiment
    for (_, latest), *others in (sharing.values() for sharing in users.values()):
        for file, experiment in others:
            if window_s(experiment)[0] < window_s(latest)[1]:
                warn(
                    f"{file} serves experiments {latest.name!r} and {experiment.name!r}, so its steps count "
                    "twice. Give each its own file, or its own part with tracks_from_s and tracks_to_s."
                )
            latest = max(latest, experiment, key=lambda experiment: window_s(experiment)[1])


def _nests(rows: list[Row], maze: Maze, problems: Problems) -> dict[int, int]:
    """Each row's starting junction, by line. A user may have a column `nest` that means something else."""
    rows = [row for row in rows if "nest" in row.cells]
    nests, unknown = {}, Problems()
    for row in rows:
        try:
            nests[row.line] = junction_named(maze.arena, row.cells["nest"], "Give")
        except InputError as error:
            unknown.append(f"{row.place}, nest: {error}")
    hint = "If the column is your own, rename it."
    if unknown and not nests and maze.has_nest:
        warn(
            f"{unknown[0]} No value of this column is a junction, so it is not used, and every trial starts "
            f"at the nest of study.yaml. {hint}"
        )
        return {}
    lines = [row.line for row in rows if row.line not in nests]
    problems += [f"{first.removesuffix('.')}{Sheet.likewise(lines[1:])}. {hint}" for first in unknown[:1]]
    names = {row.cells["nest"] for row in rows}
    if (
        maze.has_nest
        and nests
        and names == {str(i + 1) for i in range(len(names))}
        and maze.nest not in nests.values()
    ):
        warn(
            f"{rows[0].place}: the column nest counts from 1, as colonies might, but is read as each trial's "
            f"starting junction, in place of the nest of study.yaml. {hint}"
        )
    return nests


def _track_files(pattern: str, place: str, labels_only: bool) -> list[str]:
    """The files that match. Of a video's label files, one for each frame, the first stands for all."""
    matches = {Path(file): file for file in matching(pattern)}
    found = by_video(path for path in matches if path.is_file())
    for first, frames in found.items():
        if frames and len(frames) < (n_all := len(whole_video(first))) and len(frames) > 1:
            warn(
                f"{place}: tracks names {len(frames):,} of the {n_all:,} label files of {first.name}'s "
                "video, "
                "but all are read. To use a part of it, give tracks_from_s and tracks_to_s."
            )
    return [matches[path] for path, frames in found.items() if frames or not labels_only]


def _experiment(
    row: Row, folder: Path, settings: Settings, nest: int | None, problems: Problems
) -> Experiment:
    cells = row.cells
    with problems.catch(row.place):
        check_id(cells["experiment"])
    pattern, files = None, []
    if "tracks" in cells:
        given = cells["tracks"]
        if not on_disk(folder / given).is_file():
            given = given.replace("\\", "/")
        path = on_disk(folder / given)
        if path.is_file():
            pattern = glob.escape(str(path))
        elif path.is_dir():
            pattern = str(Path(glob.escape(str(path))) / "*[0-9].*")
        else:
            pattern = str(Path(glob.escape(str(folder))) / given)
        files = _track_files(pattern, row.place, labels_only=path.is_dir())
        if not files:
            problems.append(
                f"{row.place}: no track file matches {cells['tracks']!r}. Give a path or a glob relative to "
                f"{folder}."
            )
    if settings["simulation"]["enabled"] and ("tracks" in cells or "duration_s" not in cells):
        problems.append(
            f"{row.place}: a simulated experiment makes its own tracks. Give duration_s and no tracks."
        )
    first, last = cells.get("tracks_from_s"), cells.get("tracks_to_s")
    if first is not None and last is not None and last <= first:
        problems.append(
            f"{row.place}: the window is empty, since tracks_to_s ({last:g} s) is not after tracks_from_s "
            f"({first:g} s). Give both on the video's clock: tracks_to_s is a time, not a length."
        )
        first = last = None
    lengths_s = []
    with problems.catch(row.place):
        lengths_s = _part_lengths_s(row)
    return Experiment(
        cells["experiment"],
        pattern,
        files,
        cells.get("n_ants"),
        cells.get("start_s", 0.0),
        cells.get("duration_s"),
        tracks_from_s=first,
        tracks_to_s=last,
        nest=nest,
        place=row.place,
        video_parts=cells.get("video_parts"),
        part_length_s=lengths_s,
    )


def _part_lengths_s(row: Row) -> list[float]:
    text = row.cells.get("part_length_s", "")
    if text and row.cells.get("video_parts") != "clocks_restart":
        raise InputError("part_length_s is for clocks that restart. Set video_parts to clocks_restart.")
    try:
        lengths_s = [float(word) for word in text.split()]
    except ValueError:
        lengths_s = [math.nan]
    if not all(0 < length_s <= MAX_TIME_SPAN_S for length_s in lengths_s):
        raise InputError(
            f"part_length_s is {text[:80]!r}. Give seconds, such as 300, or 300 299.5 for unequal parts."
        )
    return lengths_s


def read_patches(
    experiment: Experiment, rows: list[Row], events: list[Row], maze: Maze | None, problems: Problems
) -> list[Patch]:
    """Read and check one experiment's patches and food events.

    If the maze was at fault and so is None, everything but the patches' places is still checked.
    """
    patches: dict[str, Patch] = {}
    for row in rows:
        name = row.cells["patch"]
        with problems.catch(row.place):
            check_id(name)
            if name in patches:
                raise InputError(
                    f"patch {name!r} is listed twice for this experiment. Give each its own name."
                )
            patches[name] = _counted(row)
            _check_capture(experiment, patches[name].capture_s)
            if maze:
                patches[name] = replace(patches[name], junctions=_junctions(row, maze))
    for row in events:
        with problems.catch(row.place):
            if row.cells["patch"] not in patches:
                remedy = suggest(row.cells["patch"], patches) if patches else "Add it, with its position."
                raise InputError(
                    f"patch {row.cells['patch']!r} of experiment {experiment.name!r} is not in patches.csv. "
                    f"{remedy}"
                )
            if row.cells["collected"]:
                _check_capture(experiment, row.cells["time_s"])
            elif not 0 <= row.cells["time_s"] - experiment.start_s <= (experiment.duration_s or np.inf):
                warn(
                    f"{row.place}: this contact lies outside its trial, but counts towards ρ. Check its time."
                )
    scored = [with_events(patch, events) for patch in patches.values()]
    first_s, last_s = window_s(experiment)
    for patch in scored:
        if patch.capture_s is not None and not experiment.n_ants and not first_s <= patch.capture_s <= last_s:
            warn(
                f"{experiment.place}: patch {patch.name!r} was captured at {patch.capture_s:g} s, outside "
                "tracks_from_s and tracks_to_s, so no track shows that moment. Widen the window, or mend "
                "the capture's time, or give n_ants."
            )
    return scored


def with_events(patch: Patch, rows: list[Row]) -> Patch:
    """The patch with its capture time and counts taken from its food events, if it has any."""
    patch_rows = [row for row in rows if row.cells["patch"] == patch.name]
    if not patch_rows:
        return patch
    events = [Event(row.cells["time_s"], row.cells["collected"], row.cells.get("ant")) for row in patch_rows]
    events.sort(key=lambda event: (event.time_s, event.collected, event.ant or ""))
    captures = [event.time_s for event in events if event.collected]
    scored = replace(
        patch,
        capture_s=min(captures, default=None),
        n_interactions=len(events),
        n_collected=len(captures),
        events=events,
    )
    for key in ("capture_s", "n_interactions", "n_collected"):
        listed, found = getattr(patch, key), getattr(scored, key)
        if listed and listed != found:
            warn(
                f"{patch_rows[0].place}: the events of patch {patch.name!r} give {key} = {found}, but "
                f"patches.csv says {listed}. The events are used."
            )
    return scored


def _counted(row: Row) -> Patch:
    cells = row.cells
    n_interactions, n_collected = cells.get("n_interactions", 0), cells.get("n_collected", 0)
    if n_collected > n_interactions:
        raise InputError(
            f"n_collected ({n_collected}) exceeds n_interactions ({n_interactions}). Count each collection "
            "as an interaction too."
        )
    if n_interactions and not n_collected and "capture_s" in cells:
        raise InputError(
            "n_collected is 0, but there is a capture_s. Count that capture, or remove its time."
        )
    return Patch(cells["patch"], [], cells.get("capture_s"), n_interactions, n_collected)


def _check_capture(experiment: Experiment, time_s: float | None) -> None:
    if time_s is None:
        return
    start_s, duration_s = experiment.start_s, experiment.duration_s
    if time_s < start_s:
        raise InputError(
            f"a capture at {time_s:g} s comes before start_s ({start_s:g} s) of experiment "
            f"{experiment.name!r}. Give both on the video's clock."
        )
    if duration_s is not None and time_s > start_s + duration_s:
        raise InputError(
            f"a capture at {time_s:g} s comes after the end of experiment {experiment.name!r} "
            f"(start_s + duration_s = {start_s + duration_s:g} s). Mend the time or the duration."
        )
    if time_s - start_s > MAX_TIME_SPAN_S:
        raise InputError(
            f"a capture at {time_s:g} s comes over {MAX_TIME_SPAN_S:,} s (a year) after start_s. Give it in "
            "seconds, or set start_s on the same clock."
        )


def _junctions(row: Row, maze: Maze) -> list[int]:
    cells, arena = row.cells, maze.arena
    if ("site" in cells) == ("x" in cells):
        raise InputError("give the patch's place either as x and y or as a site.")
    if "site" in cells:
        if cells.get("shape") == "hexagon":
            raise InputError(
                "a site is one junction, not a hexagon. Give the centre as x and y, or drop shape."
            )
        junctions = [junction_named(arena, cells["site"])]
    elif cells.get("shape") == "junction":
        junctions = [junction_near(arena, maze.coordinates, [cells["x"], cells["y"]], row.place)]
    else:
        junctions = hexagon_near(arena, maze.coordinates, [cells["x"], cells["y"]])
    # With layouts, `check_routes` refuses such trials.
    if not maze.layouts and np.isinf(maze.hops_from_nest[junctions]).all():
        warn(f"{row.place}: no corridor leads from the nest to this patch, so its mean time is infinite.")
    return junctions
