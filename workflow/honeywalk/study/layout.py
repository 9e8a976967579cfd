"""Builds the maze that a study's settings describe, places things on it, and warns of doubtful corridors."""

from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from scipy.spatial import KDTree

from honeywalk.errors import InputError, warn
from honeywalk.files.names import column_name
from honeywalk.files.spelling import composed, on_disk
from honeywalk.lattice.arena import Arena, check_size, parse_site
from honeywalk.lattice.locator import MOST_CROSSINGS, Locator, find_crossings
from honeywalk.study.maze import Coordinates, Maze, extent
from honeywalk.study.problems import Problems, suggest
from honeywalk.study.tables import read_rows
from honeywalk.study.types import Settings

LABORATORY_CORRIDOR_MM = 50.0


@dataclass(frozen=True)
class Edges:
    """The table of corridors, and the line of each pair of junctions, the lower first.

    `layouts` has the pairs of each layout.
    """

    path: Path
    lines: Mapping[tuple[int, int], int]
    layouts: Mapping[str, list[tuple[int, int]]]


def arena_files(folder: Path, settings: Settings) -> list[Path]:
    return [on_disk(folder / name) for key in ("file", "edges") if (name := settings["arena"].get(key))]


def build_maze(folder: Path, settings: Settings) -> Maze:
    """The arena, nest and coordinates that a study's settings describe."""
    source, problems = folder / "study.yaml", Problems()
    spec = settings["arena"]
    if spec["kind"] == "nodes" and "coordinates" not in settings:
        raise InputError(
            f"{source}: coordinates is missing, and a guess could swap left and right. Add, for example, "
            "`coordinates: {mm_per_unit: 0.15, y_axis: down}` for pixels, or `{mm_per_unit: 1, y_axis: up}`."
        )
    coordinates = Coordinates(**settings.get("coordinates", {}))
    if spec["kind"] == "nodes":
        arena, edges = _read_arena(folder, settings, coordinates)
    with problems.catch(f"{source}, arena"):
        corridor_mm = spec.get("corridor_mm", LABORATORY_CORRIDOR_MM)
        if spec["kind"] == "cells":
            arena = Arena.cells(spec["n1"], spec["n2"], spec.get("periodic", False), corridor_mm)
        elif spec["kind"] == "rectangle":
            origin_mm = coordinates.to_mm(spec.get("origin", (0, 0)))
            arena = Arena.rectangle(spec["columns"], spec["rows"], corridor_mm, origin_mm)
    problems.raise_any()
    with problems.catch(f"{source}, nest"):
        nest = settings.get("nest")
        if nest is None:
            nest = int(arena.degree.argmax())
        elif isinstance(nest, str):
            nest = junction_named(arena, nest)
        else:
            nest = junction_near(arena, coordinates, nest, f"{source}, nest")
    problems.raise_any()
    layouts = {}
    if spec["kind"] == "nodes" and edges and edges.layouts:
        # Corridors of two layouts may cross, and a layout may shut junctions off.
        for name, pairs in edges.layouts.items():
            layouts[name] = Arena.from_points(arena.xy, pairs, names=arena.names)
            _warn_of_crossings(layouts[name], folder / spec["file"], edges)
    elif spec["kind"] == "nodes":
        warn_of_corridors(arena, nest, folder / spec["file"], edges)
    return Maze(arena, nest, coordinates, layouts, has_nest="nest" in settings)


def junction_named(arena: Arena, name: str, remedy: str = "Give x and y, or") -> int:
    if (junction := arena.find(composed(name))) is not None:
        return junction
    if arena.cell_shape is None:
        raise InputError(f"no junction is named {name!r}. {remedy} a name from the table of nodes.")
    if not (site := parse_site(name)):
        raise InputError(f'{name!r} is not a site. Write it as "12,1,p", with the quotes.')
    return arena.site(*site)


def junction_near(arena: Arena, coordinates: Coordinates, xy: list[float], place: str) -> int:
    point = _on_maze(arena, coordinates, xy)
    junction = arena.nearest(point)
    away_mm = np.hypot(*(arena.xy[junction] - point))
    if away_mm > arena.corridor_mm / 2:
        warn(
            f"{place}: the nearest junction, {arena.names[junction]}, is {away_mm:.0f} mm away. Check x and "
            "y."
        )
    return junction


def hexagon_near(arena: Arena, coordinates: Coordinates, xy: list[float]) -> list[int]:
    try:
        return arena.hexagon_at(coordinates.to_mm(xy)).tolist()
    except InputError:
        _on_maze(arena, coordinates, xy)
        raise InputError(
            f"({xy[0]:g}, {xy[1]:g}) is not within half a corridor of a hexagon's centre. Give the centre, "
            "or set shape to junction for food on one junction."
        ) from None


def _on_maze(arena: Arena, coordinates: Coordinates, xy: list[float]) -> np.ndarray:
    point = coordinates.to_mm(xy)
    if not Locator(arena).on_maze(point[:1], point[1:])[0]:
        raise InputError(
            f"({xy[0]:g}, {xy[1]:g}) is off the maze, which spans {extent(coordinates.from_mm(arena.xy))}. "
            "Give it in the same coordinates as the junctions."
        )
    return point


def _read_arena(folder: Path, settings: Settings, coordinates: Coordinates) -> tuple[Arena, Edges | None]:
    problems = Problems()
    files = arena_files(folder, settings)
    for path in files:
        if not path.is_file():
            problems.append(
                f"{folder / 'study.yaml'}, arena: {path} does not exist. Add it or mend the name."
            )
    problems.raise_any()
    nodes = read_rows(files[0], "nodes", problems)
    with problems.catch(files[0]):
        check_size(len(nodes))
    number: dict[str, int] = {}
    for i, row in enumerate(nodes):
        if number.setdefault(row.cells["node"], i) != i:
            problems.append(
                f"{row.place}: node {row.cells['node']!r} is listed twice. Give each its own name."
            )
    problems.raise_any()
    lines: dict[tuple[int, int], int] = {}
    layouts: dict[str, list[tuple[int, int]]] = {}
    if len(files) > 1:
        by = column_name(settings["arena"].get("by", ""))
        rows = read_rows(files[1], "edges", problems, [by] if by else [])
        if by and (blank := [row for row in rows if not row.cells.get(by)]):
            problems.append(
                f"{blank[0].place}: {len(blank):,} of {len(rows):,} corridors have no {by}, the column that "
                "arena.by names. List each corridor once for every layout that has it."
            )
        for row in rows:
            ends = [row.cells["a"], row.cells["b"]]
            for unknown in [end for end in ends if end not in number]:
                remedy = suggest(unknown, number) if len(problems) < 10 else "Use a name from that table."
                problems.append(f"{row.place}: {unknown!r} is not in {files[0].name}. {remedy}")
            a, b = sorted(number.get(end, -1) for end in ends)
            lines.setdefault((a, b), row.line)
            if by in row.cells:
                layouts.setdefault(row.cells[by], []).append((a, b))
        problems.raise_any()
    xy = np.reshape([(row.cells["x"], row.cells["y"]) for row in nodes], (-1, 2))
    with problems.catch(" and ".join(map(str, files))):
        arena = Arena.from_points(
            coordinates.to_mm(xy), np.array(list(lines)) if len(files) > 1 else None, names=list(number)
        )
    problems.raise_any()
    return arena, Edges(files[1], lines, layouts) if len(files) > 1 else None


MOST_NAMED = 3
REGULAR_WITHIN = 0.05
_LIST_THEM = "List the true corridors in a table a,b, and name it as `edges` under `arena`."


def warn_of_corridors(arena: Arena, nest: int, nodes: Path, edges: Edges | None) -> None:
    """Warn of corridors that were guessed, that cross, or that leave the maze in pieces."""
    if edges is None and arena.crowding and not _is_regular_grid(arena):
        warn(
            f"{nodes}: the corridors were guessed by joining near junctions, and so {arena.crowding}. "
            f"{_LIST_THEM}"
        )
    _warn_of_crossings(arena, nodes, edges)
    _warn_of_pieces(arena, nest, nodes, edges)


def _is_regular_grid(arena: Arena) -> bool:
    """Whether all corridors have one length, and meet at multiples of 90° or else of 60°."""
    step = np.diff(arena.xy[arena.corridors], axis=1)[:, 0] @ np.array([1, 1j]) / arena.corridor_mm
    turned = step * abs(step[0]) / step[0]
    return any(np.abs(turned**n - 1).max() <= n * REGULAR_WITHIN for n in (4, 6))


def _warn_of_crossings(arena: Arena, nodes: Path, edges: Edges | None) -> None:
    pairs = find_crossings(arena.xy, arena.corridors)
    if not len(pairs):
        return

    def named(corridor: int) -> str:
        a, b = sorted(arena.corridors[corridor].tolist())
        return f"{arena.names[a]} to {arena.names[b]}" + (f" (line {edges.lines[a, b]})" if edges else "")

    shown = "; ".join(f"{named(one)} meets {named(other)}" for one, other in pairs[:MOST_NAMED])
    if len(pairs) > MOST_NAMED:
        shown += f"; and {'at least ' if len(pairs) >= MOST_CROSSINGS else ''}{len(pairs) - MOST_NAMED} more"
    remedy = (
        "Remove the wrong corridor, mend its junctions' positions, or end both at a junction where they meet."
    )
    warn(
        f"{edges.path if edges else nodes}: corridors cross or overlap away from a junction of both, where "
        f"a track could be on either: {shown}. {remedy if edges else _LIST_THEM}"
    )


def _warn_of_pieces(arena: Arena, nest: int, nodes: Path, edges: Edges | None) -> None:
    cut_off = np.isinf(arena.hops_from(nest))
    if not cut_off.any():
        return
    lost, kept = np.flatnonzero(cut_off), np.flatnonzero(~cut_off)
    gaps, nearest = KDTree(arena.xy[kept]).query(arena.xy[lost])
    a, b = lost[gaps.argmin()], kept[nearest[gaps.argmin()]]
    shown = ", ".join(arena.names[j] for j in lost[:MOST_NAMED]) + (", ..." if len(lost) > MOST_NAMED else "")
    remedy = f"Add the missing corridor, or remove those junctions here and from {nodes.name}."
    warn(
        f"{edges.path if edges else nodes}: the maze is in pieces. {len(lost)} of {arena.n_junctions} "
        f"junctions have no way to the nest ({shown}), and the narrowest gap is from {arena.names[a]} to "
        f"{arena.names[b]}. {remedy if edges else _LIST_THEM}"
    )
