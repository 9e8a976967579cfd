"""Measures the noise, speed and frame rate of tracks, and removes outliers by those scales.

Measuring them lets one set of defaults serve ants and mice. A false position far from the track is left out,
and a near one is smoothed away.
"""

from dataclasses import dataclass, replace
from typing import Protocol, Self

import numpy as np

from honeywalk.arrays import BoolArray, FloatArray, IntArray
from honeywalk.lattice.locator import Locator
from honeywalk.tracks.samples import Samples

MEASURED_SAMPLES = 20_000
LAGS = 2 ** np.arange(11)
# The standard deviation of a normal distribution, divided by its median absolute deviation.
SD_PER_MEDIAN = 1.4826
# The least spread, in median corridors. No maze is drawn more exactly than this.
LEAST_SPREAD = 0.04
# A plausible move is this many times as fast as brisk walking, give or take this many spreads.
FASTEST = 3.0
SLACK = 4.0

LONGEST_OUTLIER = 5
# A running median cuts the tip off a turn-round, by as far as the animal walks in half its window. These are
# the most that it may cut, in corridors, for the shortest window and for longer ones.
TIP, SMALL_TIP = 1 / 4, 1 / 16
WIDEST_HALF_WINDOW = 7
# A window may last as long as it takes to walk this many corridors.
GAP = 2


@dataclass(frozen=True)
class Scales:
    """The noise, speed and frame rate of some tracks.

    `spread_mm` is how far samples lie from the centre line, by noise or because corridors are wide.
    `jitter_mm` is the part of it that changes from one sample to the next. `speed_mm_s` is brisk walking, the
    upper quartile of sustained speeds.
    """

    corridor_mm: float
    spread_mm: float
    jitter_mm: float
    speed_mm_s: float
    interval_s: float

    @classmethod
    def of(cls, samples: Samples, locator: Locator) -> Self:
        corridor_mm = locator.arena.corridor_mm
        some = samples.stretches(MEASURED_SAMPLES)
        interval_s = some.interval_s
        spread_mm = SD_PER_MEDIAN * float(np.median(locator.corridor_distance(some.xy))) if len(some) else 0.0
        jitter_mm = min(_jitter_mm(some), spread_mm)
        speeds = sustained_speeds(some, max(corridor_mm / 2, 6 * jitter_mm))
        speed_mm_s = float(np.quantile(speeds, 0.75)) if len(speeds) else corridor_mm / interval_s
        return cls(corridor_mm, max(spread_mm, LEAST_SPREAD * corridor_mm), jitter_mm, speed_mm_s, interval_s)

    def with_jitter_of(self, samples: Samples) -> Self:
        """The scales with the jitter measured again on smoothed samples, which have less."""
        return replace(self, jitter_mm=min(self.jitter_mm, _jitter_mm(samples.stretches(MEASURED_SAMPLES))))

    def farthest_mm(self, elapsed_s: FloatArray) -> FloatArray:
        """The longest plausible move in each time.

        It is a corridor at least, since a tracked point can flit from one end of an animal to the other.
        """
        return np.maximum(FASTEST * self.speed_mm_s * elapsed_s, self.corridor_mm) + SLACK * self.spread_mm


def _jitter_mm(samples: Samples) -> float:
    """Estimates the jitter from second differences, in which steady motion cancels."""
    whole = samples.track[2:] == samples.track[:-2]
    bends = np.abs(np.diff(samples.xy, 2, axis=0)[whole])
    return SD_PER_MEDIAN * float(np.median(bends)) / 6**0.5 if bends.size else 0.0


def sustained_speeds(samples: Samples, least_mm: float) -> FloatArray:
    """The speed of each sustained move.

    A move is sustained if both its halves make headway. So rests, outliers and jumps do not count, however
    many they are. Each sample is judged over the shortest time in which it covers `least_mm`.
    """
    place, open_rows, speeds = samples.x + 1j * samples.y, np.arange(len(samples)), [np.empty(0)]
    for lag in LAGS:
        rows = open_rows[(open_rows >= lag) & (open_rows < len(samples) - lag)]
        rows = rows[samples.track[rows - lag] == samples.track[rows + lag]]
        first, second = np.abs(place[rows] - place[rows - lag]), np.abs(place[rows + lag] - place[rows])
        net = np.abs(place[rows + lag] - place[rows - lag])
        sustained = (net >= least_mm) & (np.minimum(first, second) > net / 4) & (first + second < 1.5 * net)
        speeds.append((net / (samples.time_s[rows + lag] - samples.time_s[rows - lag]))[sustained])
        open_rows = rows[net < least_mm]
    return np.concatenate(speeds)


class SpeedLimit(Protocol):
    def farthest_mm(self, elapsed_s: FloatArray) -> FloatArray:
        """The longest plausible move in each time."""


def outliers(samples: Samples, scales: SpeedLimit) -> BoolArray:
    """Marks runs of a few samples between two leaps, after which the track continues from where it was."""

    def leaps(before: IntArray | slice, after: IntArray | slice) -> BoolArray:
        step_mm2 = (samples.x[after] - samples.x[before]) ** 2 + (samples.y[after] - samples.y[before]) ** 2
        return step_mm2 > scales.farthest_mm(samples.time_s[after] - samples.time_s[before]) ** 2

    leap = np.zeros(len(samples) + LONGEST_OUTLIER, dtype=bool)
    for piece in samples.pieces():
        rows = slice(piece.start + 1, min(piece.stop + 1, len(samples)))
        before = slice(rows.start - 1, rows.stop - 1)
        leap[rows] = leaps(before, rows) & (samples.track[rows] == samples.track[before])
    found, starts = np.zeros(len(samples), dtype=bool), np.flatnonzero(leap)
    for length in range(1, LONGEST_OUTLIER + 1):
        first = starts[leap[starts + length]]
        # The good samples between two outliers are no outlier.
        first = first[(samples.track[first] == samples.track[first + length]) & ~found[first - 1]]
        first = first[~leaps(first - 1, first + length) & ~found[first + length]]
        found[first[:, None] + np.arange(length)] = True
    return found


def median_filtered(samples: Samples, scales: Scales) -> Samples:
    """Smooths positions by a running median, where frames are so frequent that it hides no visit."""
    stride = scales.speed_mm_s * scales.interval_s / scales.corridor_mm
    half = min(max(int(SMALL_TIP / stride), int(stride <= TIP)), WIDEST_HALF_WINDOW)
    if not half or len(samples) <= 2 * half:
        return samples
    # A window must lie within one track, and span no gap in which the animal could have gone far.
    whole = samples.track[2 * half :] == samples.track[: -2 * half]
    longest_s = GAP * scales.corridor_mm / scales.speed_mm_s
    whole &= samples.time_s[2 * half :] - samples.time_s[: -2 * half] <= longest_s
    rest = np.flatnonzero(~np.pad(whole, half))
    from scipy.ndimage import median_filter

    x, y = (median_filter(values, 2 * half + 1) for values in (samples.x, samples.y))
    x[rest], y[rest] = samples.x[rest], samples.y[rest]
    return replace(samples, x=x, y=y)
