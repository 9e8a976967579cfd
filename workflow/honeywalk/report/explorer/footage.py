"""Each experiment's samples and visits, thinned until they fit the page."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Self

import numpy as np

from honeywalk.arrays import FloatArray, IntArray
from honeywalk.report.explorer import packing
from honeywalk.report.explorer.drawing import Frame
from honeywalk.results import Part
from honeywalk.tracks.thinning import MOST_SAMPLES, Span, Thinning, nearness

FINEST_TICK_S = 0.001
MOST_TICKS = 2**30
FEWEST_ROWS = 16
# No packed row is smaller in practice, so more rows than this allows are not worth trying.
LEAST_ROW_BYTES = 2


@dataclass(frozen=True)
class Rows:
    """An experiment's samples or visits, sorted by ant and then by time.

    `ant` is an index into `names`. `row` and `near` are as for `Thinning`.
    """

    names: list[str]
    ant: IntArray
    time_s: FloatArray
    row: IntArray
    near: IntArray

    @property
    def n_whole(self) -> int:
        return int(self.row[-1]) + 1 if len(self.row) else 0

    def thinned(self, most: int, start_s: float, tick_s: float) -> tuple[IntArray, packing.Plain]:
        """Thin the rows to `most`. Give the indices kept, and the packed columns of ant and time."""
        thinning = Thinning.to(most, self.n_whole, self.near)
        kept = np.flatnonzero(thinning.keeps(self.row, self.near))
        firsts = np.flatnonzero(np.diff(self.ant[kept], prepend=-1))
        return kept, {
            "whole": self.n_whole,
            "every": thinning.every,
            "around": thinning.around,
            "ants": packing.texts([self.names[ant] for ant in self.ant[kept[firsts]].tolist()]),
            "edges": packing.ints(np.append(firsts, len(kept))),
            "tick": packing.ints(np.rint((self.time_s[kept] - start_s) / tick_s)),
        }


@dataclass(frozen=True)
class Footage:
    samples: Rows
    x_mm: FloatArray
    y_mm: FloatArray
    visits: Rows
    junction: IntArray
    end_s: FloatArray
    follows: IntArray

    @classmethod
    def read(cls, replay: Part, visits: Part, doubts: Sequence[Span]) -> Self:
        """Read an experiment's replay.parquet and visits.parquet."""
        time_s, advance, near, x_mm, y_mm = (
            replay.column(name) for name in ("time_s", "advance", "near", "x_mm", "y_mm")
        )
        samples = Rows(*_read_ants(replay), time_s, np.cumsum(advance) - 1, near)
        names, ant = _read_ants(visits)
        order = np.lexsort((visits.column("time_s"), ant))
        time_s, junction, end_s, follows = (
            visits.column(name)[order] for name in ("time_s", "junction", "end_s", "follows")
        )
        visited = Rows(
            names, ant[order], time_s, np.arange(len(ant)), nearness(names, ant[order], time_s, doubts)
        )
        return cls(samples, x_mm, y_mm, visited, junction, end_s, follows)

    def within(self, most_bytes: int, frame: Frame) -> packing.Plain | None:
        """Pack as many rows as fit in `most_bytes`, or give None if not even a few do."""
        most = min(MOST_SAMPLES, max(most_bytes // LEAST_ROW_BYTES, FEWEST_ROWS))
        while len(packing.as_json(packed := self._packed(most, frame))) > most_bytes:
            most = min(most, max(self.samples.n_whole, self.visits.n_whole) + 1) // 2
            if most < FEWEST_ROWS:
                return None
        return packed

    def _packed(self, most: int, frame: Frame) -> packing.Plain:
        times_s = np.concatenate([self.samples.time_s, self.visits.time_s, self.end_s])
        start_s, end_s = (float(times_s.min()), float(times_s.max())) if len(times_s) else (0.0, 0.0)
        tick_s = max(FINEST_TICK_S, (end_s - start_s) / MOST_TICKS)

        kept, samples = self.samples.thinned(most, start_s, tick_s)
        x, y, outside = frame.points(self.x_mm[kept], self.y_mm[kept])
        samples |= {"x": packing.ints(x), "y": packing.ints(y), "outside": int(outside.sum())}
        gaps_s = np.diff(self.samples.time_s[kept]) / np.diff(self.samples.row[kept])
        gaps_s = gaps_s[np.diff(self.samples.ant[kept]) == 0]
        samples["intervalS"] = float(np.median(gaps_s)) if len(gaps_s) else 1.0

        kept, visits = self.visits.thinned(most, start_s, tick_s)
        visits["junction"] = packing.ints(self.junction[kept])
        visits["endTick"] = packing.ints(np.rint((self.end_s[kept] - start_s) / tick_s))
        # No corridor may be drawn between two visits that had others between them.
        visits["follows"] = packing.ints((self.follows[kept] > 0) & (np.diff(kept, prepend=-2) == 1))
        return {"startS": start_s, "endS": end_s, "tickS": tick_s, "samples": samples, "visits": visits}


def carried_footage(
    files: Sequence[tuple[Part, Part]], doubts: Sequence[Sequence[Span]], frame: Frame, most_bytes: int
) -> list[packing.Plain | None]:
    """Pack every experiment's tracks within `most_bytes` in all.

    Each gets an equal share. Short experiments go first, and leave what they do not need to the long ones.
    """
    sizes = [sum(part.n_bytes for part in parts) for parts in files]
    carried: list[packing.Plain | None] = [None] * len(files)
    for done, place in enumerate(np.argsort(sizes, kind="stable").tolist()):
        replay, visits = files[place]
        footage = Footage.read(replay, visits, doubts[place])
        carried[place] = footage.within(most_bytes // (len(files) - done), frame)
        most_bytes -= len(packing.as_json(carried[place]))
    return carried


def _read_ants(part: Part) -> tuple[list[str], IntArray]:
    """Read the ants' names in order of appearance, and each row's index among them."""
    import pyarrow as pa

    column = part.table(["ant"])["ant"]
    if not len(column):
        return [], np.empty(0, int)
    coded = column.cast(pa.large_string()).combine_chunks().dictionary_encode()
    return coded.dictionary.to_pylist(), np.from_dlpack(coded.indices).astype(np.int32)
