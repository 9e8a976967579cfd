"""What every check for tracking errors is given (`Context`), and what it returns (`Finding`).

Speeds and noise are measured from the experiment's own animals, so the checks need no tuning.
"""

from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cached_property
from typing import Self

import numpy as np
from scipy.spatial import KDTree

from honeywalk.arrays import BoolArray, FloatArray, IntArray, ShortArray
from honeywalk.lattice.locator import Locator
from honeywalk.tracks.linking import NEARBY_CORRIDORS, NEARBY_STEPS, brief_gap_s
from honeywalk.tracks.matching.scales import SD_PER_MEDIAN, sustained_speeds
from honeywalk.tracks.qc.doubt import Doubt
from honeywalk.tracks.samples import Samples

MEASURED_SAMPLES = 100_000
MOST_LISTED = 1000
MEND = "Set cleaning: {mend: true} in study.yaml"
# If most steps are rests, the lower quartile of the steps' lengths is this many standard deviations of the
# noise.
QUARTILE_STEP = 1.2
# A jump exceeds this multiple of the top speed (and a corridor at least), plus this many standard deviations
# of the noise.
FAR_FASTER, NOISES = 2.5, 6.0


@dataclass(frozen=True)
class Motion:
    """How the animals of one experiment move, as measured from their tracks.

    `spread_mm` is the scatter about the corridors' centre lines, `noise_mm` that of a resting animal, and
    `top_mm_s` the 95th percentile of sustained speeds.
    """

    corridor_mm: float
    interval_s: float
    spread_mm: float
    noise_mm: float
    top_mm_s: float
    # Whether enough movement was seen to measure a speed. If not, the top speed is one corridor per frame.
    measured: bool

    @classmethod
    def of(cls, samples: Samples, locator: Locator, step_s: float) -> Self:
        some, corridor_mm = samples.stretches(MEASURED_SAMPLES), locator.arena.corridor_mm
        spread_mm = SD_PER_MEDIAN * float(np.median(locator.corridor_distance(some.thinned(4000).xy)))
        # Trackers smooth their output, so noise is taken over a whole step.
        lag = max(1, round(step_s / some.interval_s))
        moves_mm = np.hypot(some.x[lag:] - some.x[:-lag], some.y[lag:] - some.y[:-lag])
        moves_mm = moves_mm[(some.track[lag:] == some.track[:-lag]) & (moves_mm > 0)]
        resting_mm = float(np.quantile(moves_mm, 0.25)) / QUARTILE_STEP if len(moves_mm) else 0.0
        noise_mm = min(resting_mm, 1.3 * spread_mm)
        speeds = sustained_speeds(some, max(corridor_mm / 2, NOISES * noise_mm))
        top_mm_s = float(np.quantile(speeds, 0.95)) if len(speeds) >= 5 else corridor_mm / some.interval_s
        return cls(corridor_mm, some.interval_s, spread_mm, noise_mm, top_mm_s, len(speeds) >= 5)

    def farthest_mm(self, elapsed_s: np.ndarray) -> FloatArray:
        """The longest move in each of these times that is not a jump."""
        return (
            np.maximum(FAR_FASTER * self.top_mm_s * elapsed_s, 1.1 * self.corridor_mm)
            + NOISES * self.noise_mm
        )


@dataclass(frozen=True)
class Context:
    """One experiment's samples, with the maze, the nest and the animals' usual motion."""

    samples: Samples
    locator: Locator
    motion: Motion
    nest: int
    nest_radius_mm: float
    step_s: float

    @cached_property
    def step_mm(self) -> ShortArray:
        """How far each sample lies from the one before; NaN where a track begins."""
        samples, step_mm = self.samples, np.empty(len(self.samples), dtype=np.float32)
        for now, before in self._pairs():
            step_mm[now] = (samples.x[now] - samples.x[before]) ** 2 + (
                samples.y[now] - samples.y[before]
            ) ** 2
        step_mm[samples.bounds[0]] = np.nan
        return np.sqrt(step_mm, out=step_mm)

    def after_gaps(self, longer_than_s: float) -> IntArray:
        """The rows that follow a gap of more than this length within a track."""
        time_s, found = self.samples.time_s, [np.empty(0, int)]
        found += [
            np.flatnonzero(time_s[now] - time_s[before] > longer_than_s) + now.start
            for now, before in self._pairs()
        ]
        rows = np.concatenate(found)
        return rows[self.samples.track[rows] == self.samples.track[rows - 1]]

    def _pairs(self) -> Iterator[tuple[slice, slice]]:
        for piece in self.samples.pieces():
            stop = min(piece.stop + 1, len(self.samples))
            yield slice(piece.start + 1, stop), slice(piece.start, stop - 1)

    def elapsed_s(self, rows: IntArray) -> FloatArray:
        return self.samples.time_s[rows] - self.samples.time_s[rows - 1]

    def position(self, rows: IntArray) -> np.ndarray:
        """The positions at these rows, as complex numbers in mm."""
        return self.samples.x[rows] + 1j * self.samples.y[rows]

    def from_nest_mm(self, rows: IntArray) -> FloatArray:
        return np.abs(self.position(rows) - complex(*self.locator.arena.xy[self.nest]))

    @cached_property
    def moment_s(self) -> float:
        return brief_gap_s(NEARBY_STEPS, self.step_s, self.motion.interval_s)

    @cached_property
    def first_s(self) -> float:
        return float(self.samples.time_s[self.samples.bounds[0]].min())

    def are_new(self, tracks: IntArray) -> BoolArray:
        """Whether each track begins after the video does, and continues no track that was just lost."""
        first = self.samples.bounds[0][tracks]
        if not len(first):
            return np.zeros(0, dtype=bool)
        # The box of the query ends just before the track begins.
        where = self._scaled(first, -(self.moment_s + self.motion.interval_s) / 2)
        alone = np.isinf(self._ends.query(where, p=np.inf, distance_upper_bound=1)[0])
        return alone & (self.samples.time_s[first] > self.first_s + self.moment_s)

    def outnumber_the_lost(self, tracks: IntArray) -> BoolArray:
        """Whether more tracks begin around each of these than the tracks just lost there could explain."""
        first = self.samples.bounds[0][tracks]
        where = self._scaled(first, -(self.moment_s + self.motion.interval_s) / 2)
        more = (n_new := KDTree(where).query_ball_point(where, 1, p=np.inf, return_length=True)) > 2
        more[more] = n_new[more] > 1 + self._ends.query_ball_point(
            where[more], 2, p=np.inf, return_length=True
        )
        return more & (self.samples.time_s[first] > self.first_s + self.moment_s)

    @cached_property
    def _ends(self) -> KDTree:
        return KDTree(self._scaled(self.samples.bounds[1], 0), balanced_tree=False, compact_nodes=False)

    def _scaled(self, rows: IntArray, shift_s: float) -> FloatArray:
        samples, reach_mm = self.samples, NEARBY_CORRIDORS * self.motion.corridor_mm
        time = (samples.time_s[rows] + shift_s - self.first_s) / (self.moment_s / 2)
        return np.column_stack([samples.x[rows] / reach_mm, samples.y[rows] / reach_mm, time])

    def cases(self, kind: str, sign: str, remedy: str, first: IntArray, last: IntArray) -> list[Doubt]:
        """Makes a doubt for each run of rows. Beyond MOST_LISTED runs, one doubt covers all the rest."""
        samples, n_samples = self.samples, last - first + 1
        ants = samples.ants[samples.track[first[:MOST_LISTED]]]
        start_s, end_s = samples.time_s[first], samples.time_s[last]
        found = [
            Doubt(kind, sign, remedy, str(ant), float(start_s[i]), float(end_s[i]), int(n_samples[i]))
            for i, ant in enumerate(ants)
        ]
        if len(first) > MOST_LISTED:
            rest = slice(MOST_LISTED, None)
            span = float(start_s[rest].min()), float(end_s[rest].max()), int(n_samples[rest].sum())
            found.append(Doubt(kind, sign, remedy, "", *span, n_cases=len(first) - MOST_LISTED))
        return found


@dataclass(frozen=True)
class Finding:
    """The doubts that one check raised, and the samples with those faults mended.

    `rows` include at least one row of every track that changed. `unseen` has a row x, y, time for each place
    where mending leaves a gap although the animal was there.
    """

    doubts: list[Doubt]
    mended: Samples
    rows: IntArray
    n_cuts: int = 0
    unseen: FloatArray = field(default_factory=lambda: np.empty((0, 3)))
