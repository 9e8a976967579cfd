"""`honeywalk fit-maze`: a table of junctions and an overlay, from the tracks alone."""

import math
import os
import tempfile
from argparse import Namespace
from contextlib import suppress
from pathlib import Path

import numpy as np

from honeywalk.arrays import IntArray
from honeywalk.cli.inputs import config_here, given_options, read_positions, track_paths
from honeywalk.cli.text import say, say_list, say_paragraph, say_table
from honeywalk.errors import InputError, collected_warnings, warn
from honeywalk.lattice.fitting import Fit, doubts, fit_honeycomb, refusal
from honeywalk.lattice.honeycomb import (
    CHANCE_DISTANCE,
    FittedMaze,
    Points,
    find_visits,
    within_bounds,
    within_walked_outline,
)
from honeywalk.names import count
from honeywalk.plots import maze_fit
from honeywalk.study.problems import Problems
from honeywalk.study.settings import project_settings
from honeywalk.tracks.read import join_files

# Some trackers write the largest number there is for a lost position.
FARTHEST = 1e15


def run(arguments: Namespace) -> int:
    paths, table = track_paths(arguments.files), arguments.output
    if table.suffix.lower() != ".csv":
        raise InputError(f"--output {table}: not a .csv. Name the table itself, as in {table / 'nodes.csv'}.")
    picture = table.with_suffix(".png")
    _check_outputs([table, picture], paths, arguments.force)
    with collected_warnings() as warnings:
        track, points, in_pixels = _read(paths, arguments)
        try:
            fit = fit_honeycomb(points, arguments.corridor)
            visits = find_visits(fit.honeycomb, track, points)
            if reason := refusal(fit, visits):
                raise InputError(f"{reason} {_remedy(track, points, arguments.corridor)}")
        except InputError as error:
            source = f"{paths[0]}{f' and {len(paths) - 1} more' if len(paths) > 1 else ''}"
            shown = _show_tracks(table, paths, points, in_pixels, arguments.force)
            raise InputError(f"{source}: {error} No table was written.{shown}") from None
        if doubtful := " ".join(doubts(fit, visits)):
            warn(f"{doubtful} Do not use the table unless the corridors lie on the tracks in {picture}.")
        if arguments.bounds:
            maze = within_bounds(fit.honeycomb, visits, arguments.bounds)
        else:
            maze = within_walked_outline(fit.honeycomb, visits, arguments.margin)
        _warn_of_walls(maze)
        title = f"Corridors of {fit.honeycomb.corridor:.4g}, rotated by {fit.honeycomb.rotation_deg:.1f}°"
        table.parent.mkdir(parents=True, exist_ok=True)
        # Both are finished before either is replaced, and a link is replaced, not written through.
        with tempfile.TemporaryDirectory(dir=table.parent) as folder:
            Path(folder, table.name).write_text(_table(maze, fit.honeycomb.corridor), encoding="utf-8")
            title += ": a doubtful fit" if doubtful else ""
            maze_fit.draw(Path(folder, picture.name), points, maze, title, in_pixels)
            for path in (table, picture):
                Path(folder, path.name).replace(path)
    _summarise(fit, "doubtful" if doubtful else "good", maze, arguments)
    say_list("Warnings", warnings)
    say(f"\nWrote {table} and {picture}. Look at the picture before you go on.")
    return 0


def _check_outputs(outputs: list[Path], inputs: list[Path], force: bool) -> None:
    for output in filter(os.path.lexists, outputs):
        if output.exists() and any(output.samefile(path) for path in inputs):
            raise InputError(f"{output} is one of the track files. Choose another --output.")
        if output.is_dir():
            raise InputError(f"{output} is a folder. Choose another --output.")
        if not force:
            raise InputError(f"{output} already exists. Choose another --output, or replace it with --force.")


def _read(paths: list[Path], arguments: Namespace) -> tuple[IntArray, Points, bool]:
    options = project_settings(config_here())["tracks"] | given_options(arguments)
    problems, files = Problems(), []
    for path in paths:
        with problems.catch():
            files.append(read_positions(path, options)[0])
            if files[-1].summary["format"] == "visits":
                raise InputError(
                    f"{path}: holds visits to named junctions, and no positions to fit a maze to. List the "
                    "junctions yourself in a table node,x,y, and give it to new-study as --nodes."
                )
    problems.raise_any()
    summaries = [file.summary | {"path": str(path)} for path, file in zip(paths, files, strict=True)]
    tracks = join_files(summaries, [file.tracks for file in files])
    tracks = tracks[(tracks["x"].abs() < FARTHEST) & (tracks["y"].abs() < FARTHEST)]
    if tracks.empty:
        raise InputError(f"{paths[0]}: there is no position to fit a maze to. Give files in which ants walk.")
    points = tracks["x"].to_numpy(float) + 1j * tracks["y"].to_numpy(float)
    track = tracks["ant"].astype("category").cat.codes.to_numpy(np.int64)
    return track, points, any(summary["unit"] == "px" for summary in summaries)


def _remedy(track: IntArray, points: Points, corridor: float) -> str:
    """Give advice after a failed fit.

    A hexagon's width is easily taken for the corridor's length, so the neighbouring scales are tried.
    """
    for factor in (1 / 1.8, 1.8):
        with suppress(InputError):
            fit = fit_honeycomb(points, corridor * factor)
            visits = find_visits(fit.honeycomb, track, points)
            if not refusal(fit, visits) and not doubts(fit, visits):
                return f"Another scale fits well: try --corridor {fit.honeycomb.corridor:.3g}."
    return (
        "Check --corridor (junction to junction, in the tracks' unit), or give more or cleaner tracks from "
        "the same camera position. For an irregular maze or a slanted view, list the junctions yourself."
    )


def _show_tracks(table: Path, inputs: list[Path], points: Points, y_down: bool, force: bool) -> str:
    picture = table.with_name(f"{table.stem}_tracks.png")
    try:
        _check_outputs([picture], inputs, force)
    except InputError:
        return ""
    picture.parent.mkdir(parents=True, exist_ok=True)
    picture.unlink(missing_ok=True)
    maze_fit.draw(picture, points, None, "The tracks, to which no honeycomb was fitted", y_down)
    return f" {picture} shows the tracks alone."


def _warn_of_walls(maze: FittedMaze) -> None:
    if maze.n_walked_outside:
        warn(f"The bounds leave out {count(maze.n_walked_outside, 'junction')} that ants walked through.")
    if maze.n_parts > 1:
        warn(
            f"The junctions kept form {maze.n_parts} separate parts. Widen the maze with --margin or "
            "--bounds."
        )


def _table(maze: FittedMaze, corridor: float) -> str:
    rows = [f"{i},{_position(point, corridor)}\n" for i, point in enumerate(maze.points, start=1)]
    return "".join(["node,x,y\n", *rows])


def _position(point: complex, corridor: float, digits: int = 4) -> str:
    decimals = max(0, digits - math.floor(math.log10(corridor)))
    return f"{point.real:z.{decimals}f},{point.imag:z.{decimals}f}"


def _summarise(fit: Fit, verdict: str, maze: FittedMaze, arguments: Namespace) -> None:
    corridor = fit.honeycomb.corridor

    def most(counts: IntArray) -> str:
        i = int(counts.argmax())
        share = counts[i] / max(counts.sum(), 1)
        return f"junction {i + 1}, at {_position(maze.points[i], corridor, 2)} ({share:.0%})"

    say_table(
        [
            ("Corridor", f"{corridor:.5g} in the tracks' unit (you gave {arguments.corridor:g})"),
            ("Rotation", f"{fit.honeycomb.rotation_deg:.2f}° from the x axis towards the y axis"),
            ("Fit", verdict),
            (
                "  to a corridor",
                f"median {fit.distance:.3f} corridor lengths; chance gives {CHANCE_DISTANCE:.3f}",
            ),
            (
                "  score",
                f"{fit.score:.2f} (chance 0, perfect 1); the next best honeycomb {fit.rival_score:.2f}",
            ),
            (
                "Junctions",
                f"{len(maze.points):,}, of which {maze.walked.sum():,} were walked and "
                f"{(maze.degree == 3).sum():,} have three corridors",
            ),
            ("Most samples", most(maze.n_samples)),
            ("Most starts", most(maze.n_starts)),
        ]
    )
    if arguments.bounds:
        where = "at the bounds that you gave"
    else:
        beyond = f"a margin of {arguments.margin:g} outside" if arguments.margin else "at"
        where = f"{beyond} the outline of the junctions that were walked"
    say_paragraph(
        f"The walls are {where}. Tracks cannot show where a maze ends, yet its walls decide which turns are "
        "counted and every passage time. Make them match the real maze with --margin or --bounds, or by "
        "deleting rows of the table."
    )
