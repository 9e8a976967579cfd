"""Classifies each step as a turn, a stay or something that cannot be counted, and counts r, l, b and c."""

import numpy as np

from honeywalk.arrays import BoolArray, IntArray
from honeywalk.lattice.ports import Lattice

# What happened between a step and the next. The first four are the model's, and need a known heading.
MOVES = ("r", "l", "b", "c", "unheaded_move", "unheaded_stay", "skip", "gap", "end")
RIGHT, LEFT, BACK, STAY, UNHEADED_MOVE, UNHEADED_STAY, SKIP, GAP, END = range(len(MOVES))
_BY_PORTS_TURNED = np.array([BACK, RIGHT, LEFT], dtype=np.int8)


def classify_moves(arena: Lattice, track: IntArray, follows: BoolArray, junction: IntArray) -> IntArray:
    """An index into MOVES for each row. The heading comes from the last move, and a gap or skip loses it.

    Where some junction has over three corridors, no move is a turn: all are `unheaded_move`.
    """
    move = np.full(len(junction), END, dtype=np.int8)
    if len(junction) < 2:
        return move
    # Stays are most of the rows and never change the heading, so only the other rows are worked through.
    stays = np.append(follows[1:] & (junction[1:] == junction[:-1]), False)
    rows = np.flatnonzero(~stays)
    after = np.minimum(rows + 1, len(junction) - 1)
    same_track = (after > rows) & (track[after] == track[rows])
    linked = same_track & follows[after]
    here = junction[rows]
    behind_port = arena.neighbours.take(here, axis=0) == junction[after, None]
    port = behind_port.argmax(axis=1)
    adjacent = linked & (behind_port[:, 0] | (port > 0))

    headed = np.append(False, adjacent[:-1])
    came_in_by = np.append(0, arena.entry_ports[here, port][:-1])
    move[:] = np.repeat(np.where(headed, STAY, UNHEADED_STAY).astype(np.int8), np.diff(rows, prepend=-1))
    move[rows] = np.select(
        [adjacent & headed & (arena.n_ports == 3), adjacent, linked, same_track],
        [_BY_PORTS_TURNED[(port - came_in_by) % 3], UNHEADED_MOVE, SKIP, GAP],
        END,
    )
    return move


def countable(arena: Lattice, junction: IntArray, move: IntArray, turns_at: str) -> BoolArray:
    """Marks the steps that count towards r, l, b and c.

    At a wall a bounce looks like a stay, and the model adds bounces itself. So unless `turns_at` is "all",
    only steps at junctions of three corridors count.
    """
    if arena.n_ports > 3:
        return np.zeros(len(move), dtype=bool)
    return (move <= STAY) & ((arena.degree == 3)[junction] | (turns_at == "all"))


def count_turns(track: IntArray, move: IntArray, counted: BoolArray, n_tracks: int) -> IntArray:
    """One row of r, l, b, c counts for each track."""
    return np.bincount(track[counted].astype(np.int64) * 4 + move[counted], minlength=4 * n_tracks).reshape(
        -1, 4
    )
