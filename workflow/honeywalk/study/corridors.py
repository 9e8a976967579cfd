"""Warnings about a maze's corridors: guessed, crossing, or leaving it in pieces."""

from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from scipy.spatial import KDTree

from honeywalk.errors import warn
from honeywalk.lattice.arena import Arena
from honeywalk.lattice.locator import find_crossings

MOST_NAMED = 3
REGULAR_WITHIN = 0.05
_LIST_THEM = "List the true corridors in a table a,b, and name it as `edges` under `arena`."


@dataclass(frozen=True)
class Edges:
    """The table of corridors, and the line of each pair of junctions, the lower first."""

    path: Path
    lines: Mapping[tuple[int, int], int]


def warn_of_corridors(arena: Arena, nest: int, nodes: Path, edges: Edges | None) -> None:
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
