"""One experiment's positions in mm with y up, and ways to select and cut them."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

import numpy as np
import pandas as pd

from honeywalk.arrays import BoolArray, FloatArray, IntArray
from honeywalk.study.maze import Coordinates
from honeywalk.study.types import Calibration

PIECE_ROWS = 2**15


@dataclass(frozen=True)
class Samples:
    """Rows are sorted by track, then time. Track k follows the ant `ants[k]`."""

    ants: pd.Categorical
    track: IntArray
    time_s: FloatArray
    x: FloatArray
    y: FloatArray

    @classmethod
    def from_tracks(
        cls, tracks: pd.DataFrame, coordinates: Coordinates, calibration: Calibration | None
    ) -> Self:
        """Converts the table that `read_tracks` gives to mm, applying the calibration if there is one."""
        x, y = tracks["x"].to_numpy(float), tracks["y"].to_numpy(float)
        if calibration:
            from honeywalk.study.calibration import mapped

            x, y = mapped(calibration, x, y)
        x, y = (
            values if scale == 1 else values * scale
            for values, scale in zip((x, y), coordinates.scale, strict=True)
        )
        ant = tracks["ant"].astype("category").cat
        ants = pd.Categorical.from_codes(np.arange(len(ant.categories)), ant.categories)
        return cls(ants, ant.codes.to_numpy(np.int32), tracks["time_s"].to_numpy(float), x, y)

    def __len__(self) -> int:
        return len(self.track)

    def pieces(self, n_rows: int = PIECE_ROWS) -> Iterator[slice]:
        """Runs of rows short enough that arithmetic on them stays in the processor's cache."""
        return (slice(first, first + n_rows) for first in range(0, len(self), n_rows))

    def take(self, rows: BoolArray | IntArray | slice) -> Self:
        if not isinstance(rows, slice) and rows.dtype == bool and rows.all():
            return self
        return replace(self, track=self.track[rows], time_s=self.time_s[rows], x=self.x[rows], y=self.y[rows])

    def thinned(self, most: int) -> Self:
        """At most `most` samples, drawn evenly and always the same."""
        if len(self) <= most:
            return self
        return self.take(np.sort(np.random.default_rng(0).choice(len(self), most, replace=False)))

    def stretches(self, most: int, n_stretches: int = 20) -> Self:
        """At most `most` samples, as evenly spaced runs of successive rows. Each run becomes a track."""
        if len(self) <= most:
            return self
        length = most // n_stretches
        rows = (
            np.linspace(0, len(self) - length, n_stretches).astype(int)[:, None] + np.arange(length)
        ).ravel()
        some = self.take(rows)
        opens = (np.diff(some.track, prepend=-1) != 0) | (np.arange(len(rows)) % length == 0)
        return replace(some, ants=self.ants[some.track[opens]], track=np.cumsum(opens, dtype=np.int32) - 1)

    @property
    def xy(self) -> FloatArray:
        return np.column_stack([self.x, self.y])

    @cached_property
    def interval_s(self) -> float:
        """The usual time between a track's samples; 1 s if no track has two."""
        some = self.stretches(20_000)
        intervals = np.diff(some.time_s)[np.diff(some.track) == 0]
        return float(np.median(intervals)) if len(intervals) else 1.0

    @cached_property
    def bounds(self) -> tuple[IntArray, IntArray]:
        """The first and the last row of each track that has any."""
        if not len(self):
            return np.empty(0, int), np.empty(0, int)
        changes = np.flatnonzero(self.track[1:] != self.track[:-1])
        return np.append(0, changes + 1), np.append(changes, len(self) - 1)


def runs(first: IntArray, last: IntArray) -> IntArray:
    """Every row from each `first` to its `last`."""
    counts = last - first + 1
    return np.arange(counts.sum()) + np.repeat(last + 1 - np.cumsum(counts), counts)


def without(samples: Samples, first: IntArray, last: IntArray) -> Samples:
    """The samples without the rows from each `first` to its `last`."""
    keep = np.ones(len(samples), dtype=bool)
    keep[runs(first, last)] = False
    return samples.take(keep)


def cut_before(samples: Samples, rows: IntArray) -> Samples:
    """Starts a new track, of the same ant, at each of these rows."""
    starts = np.zeros(len(samples), dtype=bool)
    starts[samples.bounds[0]] = starts[rows] = True
    return replace(
        samples, ants=samples.ants[samples.track[starts]], track=np.cumsum(starts, dtype=np.int32) - 1
    )
