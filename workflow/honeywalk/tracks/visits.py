"""The junctions that each track visited, in order: the data that later analyses start from."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Self

import numpy as np
import pandas as pd

from honeywalk.arrays import BoolArray, FloatArray, IntArray, changes
from honeywalk.errors import InputError, warn
from honeywalk.lattice.arena import Arena
from honeywalk.lattice.ports import Lattice

COLUMNS = ["ant", "time_s", "junction"]
DETAILS = ["end_s", "follows", "filled"]
MEANINGS = {"junction": "rows of the arena (arena.find gives a name's row)", "practice": "the trial's number"}

# Tracking alone does not explain this many moves between junctions that are not adjacent, if they are also
# this share of all moves.
FEWEST_JUMPS, MOST_JUMPING = 10, 0.1


@dataclass(frozen=True)
class Visits:
    """Rows are sorted by track, then time, and a track's successive rows differ in their junction.

    A visit lasts from `time_s` to `end_s`. `follows` says that it came straight from the row before, which
    then ended at this row's time; otherwise that row ended when the animal was last seen. `filled` marks a
    junction that was passed between two samples.
    """

    track: IntArray
    time_s: FloatArray
    junction: IntArray
    end_s: FloatArray
    follows: BoolArray
    filled: BoolArray

    @classmethod
    def of(
        cls,
        track: IntArray,
        time_s: FloatArray,
        junction: IntArray,
        piece: IntArray,
        piece_end_s: FloatArray,
        filled: BoolArray | None = None,
    ) -> Self:
        """Builds visits from sightings in order. Each `piece` is unbroken, and ends at `piece_end_s`."""
        rows = np.flatnonzero(changes(track) | changes(junction))
        # An animal that is lost and found again on one junction makes one visit, of unknown length.
        follows = ~changes(piece[rows])
        time_s, end_s = time_s[rows], piece_end_s[piece[rows]]
        end_s[:-1] = np.where(follows[1:], time_s[1:], end_s[:-1])
        filled = np.zeros(len(rows), dtype=bool) if filled is None else filled[rows]
        return cls(track[rows], time_s, junction[rows], end_s, follows, filled)

    @classmethod
    def of_runs(
        cls, arena: Arena, track: IntArray, time_s: np.ndarray, junction: IntArray, longest_gap_s: float
    ) -> Self:
        """Builds visits from a junction at each time. A long gap or a skipped junction breaks the track."""
        opens = changes(track)
        opens[1:] |= np.diff(time_s) > longest_gap_s
        rows = np.flatnonzero(opens | changes(junction))
        adjacent = (arena.neighbours[junction[rows]] == junction[rows - 1, None]).any(axis=1)
        opens = opens[rows] | ~adjacent
        piece_end_s = np.append(time_s[rows[opens][1:] - 1], time_s[-1:])
        return cls.of(track[rows], time_s[rows], junction[rows], np.cumsum(opens) - 1, piece_end_s)

    def __len__(self) -> int:
        return len(self.track)

    @property
    def across_breaks(self) -> IntArray:
        """The junctions before and after each break, as rows."""
        rows = np.flatnonzero(~self.follows[1:] & (np.diff(self.track) == 0))
        return np.column_stack([self.junction[rows], self.junction[rows + 1]])

    def table(self, ants: pd.Categorical) -> pd.DataFrame:
        """The visits as a table, in which track k follows the ant `ants[k]`."""
        return pd.DataFrame({"ant": ants[self.track], **vars(self)}, copy=False)


def by_name(visits: pd.DataFrame, arena: Arena) -> pd.DataFrame:
    """The table of visits, with the junctions' names in place of their numbers."""
    return visits.assign(junction=pd.Categorical.from_codes(visits["junction"], arena.names))


@dataclass(frozen=True)
class CheckedVisits:
    """A user's table of visits, checked and put in order.

    `unit` numbers each visit's colony, or its animal if there are no colonies. Unless `timed`, the times
    count moves. Each visit's goal is `goals[goal]`, of which the first is empty. `layout` counts from 1 among
    `layouts`, which have the arena's ports, and is 0 for the whole arena. Unknown `practice` is NaN.
    """

    visits: Visits
    unit: IntArray
    timed: bool
    goals: tuple[tuple[int, ...], ...]
    goal: IntArray
    practice: FloatArray
    layouts: tuple[Lattice, ...]
    layout: IntArray
    # The row of the table at which each visit begins.
    row: IntArray


def checked_visits(
    table: pd.DataFrame, arena: Lattice, layouts: Mapping[str, Lattice] | None = None
) -> CheckedVisits:
    """Checks a user's table of visits.

    It has the columns `ant`, `junction` and perhaps `time_s`, `end_s`, `follows`, `colony`, `goal`,
    `practice` and, with `layouts`, `layout`. Successive rows on one junction are one visit. The track breaks
    between junctions that are not adjacent.
    """
    if missing := [name for name in ("ant", "junction") if name not in getattr(table, "columns", ())]:
        raise InputError(
            f"visits has no column {missing[0]!r}. Give a DataFrame with ant, junction and perhaps time_s, "
            "as from hw.visits."
        )
    given = _numbers(table, "junction")
    _refuse(
        table,
        ~np.isin(given, np.arange(arena.n_junctions)),
        f"the junction is not in this arena. Give its row, from 0 to {arena.n_junctions - 1}",
    )
    unit = track = _codes(table, "ant")
    if "colony" in table:
        unit = _codes(table, "colony")
        track = pd.factorize(unit * len(table) + track)[0]
    timed = "time_s" in table and bool(table["time_s"].notna().any())
    time_s = _numbers(table, "time_s") if timed else np.arange(len(table), dtype=float)
    _refuse(table, ~np.isfinite(time_s), "the visit has no time. Fill it in, or leave out the column time_s")
    seen_s = np.fmax(_numbers(table, "end_s"), time_s) if timed and "end_s" in table else time_s
    order = np.lexsort((time_s, track))
    track, unit, time_s, seen_s = track[order], unit[order], time_s[order], seen_s[order]
    junction = given[order].astype(np.int64)
    joined = ~changes(track)
    if "follows" in table:
        joined &= _flags(table, "follows")[order]
    moved = changes(junction)
    (goals, goal), (walled, layout) = _goals(table, arena), _layouts(table, arena, layouts or {})
    practice = _numbers(table, "practice") if "practice" in table else np.full(len(table), np.nan)
    _refuse(
        table, (practice < 0) | np.isinf(practice), "practice is no count. Give the trial's number, from 1"
    )
    goal, layout, practice = goal[order], layout[order], practice[order]
    joined &= ~changes(layout)
    neighbours = np.array([maze.neighbours for maze in (arena, *walled)])[layout, junction]
    corridors = (neighbours == np.roll(junction, 1)[:, None]).sum(axis=1)
    _warn_of_jumps(corridors[joined & moved] == 0)
    joined &= ~moved | (corridors > 0)
    rows = np.flatnonzero(moved | ~joined)
    follows, end_s = joined[rows], seen_s[np.append(rows[1:], len(track))[: len(rows)] - 1]
    end_s[:-1] = np.where(follows[1:], time_s[rows[1:]], end_s[:-1])
    visits = Visits(track[rows], time_s[rows], junction[rows], end_s, follows, np.zeros(len(rows), bool))
    if not timed:
        moves = np.arange(len(rows), dtype=float)
        visits = replace(visits, time_s=moves, end_s=moves + np.roll(follows, -1))
    return CheckedVisits(
        visits, unit[rows], timed, goals, goal[rows], practice[rows], walled, layout[rows], order[rows]
    )


def _goals(table: pd.DataFrame, arena: Lattice) -> tuple[tuple[tuple[int, ...], ...], IntArray]:
    """A goal is a junction or a tuple of them. A blank or −1 is none."""
    if "goal" not in table:
        return ((),), np.zeros(len(table), int)
    column = table["goal"]
    if column.dtype == object:
        column = column.map(lambda goal: tuple(goal) if isinstance(goal, list | set | np.ndarray) else goal)
    codes, values = pd.factorize(column)
    numbers: dict[tuple[int, ...], int] = {(): 0}
    places = []
    for code, value in enumerate(values):
        junctions = set(value if isinstance(value, tuple) else [value]) - {-1}
        if not all(junction in range(arena.n_junctions) for junction in junctions):
            _refuse(
                table,
                codes == code,
                f"the goal is not in this arena. Give its row, from 0 to {arena.n_junctions - 1}, or -1",
            )
        places.append(numbers.setdefault(tuple(sorted(map(int, junctions))), len(numbers)))
    return tuple(numbers), np.array([*places, 0])[codes]


def _layouts(
    table: pd.DataFrame, arena: Lattice, layouts: Mapping[str, Lattice]
) -> tuple[tuple[Lattice, ...], IntArray]:
    """Layouts that have the same corridors are one."""
    if not layouts:
        return (), np.zeros(len(table), int)
    if "layout" not in table:
        raise InputError("visits has no column 'layout'. Add it, or leave out layouts.")
    distinct: dict[bytes, tuple[int, Lattice]] = {}
    numbers = {}
    for name, layout in layouts.items():
        if (walled := arena.keeping(layout) if isinstance(layout, Lattice) else None) is None:
            raise InputError(
                f"layouts: {name!r} is no part of the arena. Give an hw.Arena with the arena's junctions and "
                "some of its corridors."
            )
        numbers[name] = distinct.setdefault(walled.neighbours.tobytes(), (len(distinct) + 1, walled))[0]
    codes, names = pd.factorize(table["layout"])
    number = np.array([*(numbers.get(name, -1) for name in names), 0])[codes]
    _refuse(table, number < 0, "the layout is not among layouts. Add it, or mend its name")
    return tuple(walled for _, walled in distinct.values()), number


def _numbers(table: pd.DataFrame, name: str) -> FloatArray:
    if table[name].dtype.kind not in "iuf" and len(table):
        what = MEANINGS.get(name, "seconds")
        if pd.api.types.infer_dtype(table[name].astype(object)) not in ("integer", "floating", "empty"):
            raise InputError(f"visits: {name} does not hold numbers. Give {what}.")
    return table[name].to_numpy(float, na_value=np.nan)


def _flags(table: pd.DataFrame, name: str) -> BoolArray:
    _refuse(
        table,
        ~table[name].isin([True, False, 0, 1]).to_numpy(bool),
        f"{name} is not True or False. Give one of them, or leave out the column",
    )
    return table[name].to_numpy(bool)


def _warn_of_jumps(jumps: BoolArray) -> None:
    if jumps.sum() >= FEWEST_JUMPS and jumps.mean() > MOST_JUMPING:
        warn(
            f"visits: {jumps.sum():,} of {len(jumps):,} moves join junctions that are not adjacent, and are "
            "left out, so the fit may mislead. Check that junctions are rows of this arena, counted from 0, "
            "that no two animals share an ant, and that rows with the same time, or none, are in order."
        )


def _codes(table: pd.DataFrame, name: str) -> IntArray:
    codes = pd.factorize(table[name])[0]
    _refuse(table, codes < 0, f"the visit has no {name}. Fill it in, or remove the row")
    return codes


def _refuse(table: pd.DataFrame, faulty: np.ndarray, cause: str) -> None:
    if faulty.any():
        raise InputError(f"visits, row {table.index[faulty].tolist()[0]!r}: {cause}.")
