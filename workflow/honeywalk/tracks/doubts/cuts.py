"""Which tracks go on across the cut between two parts of a video."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Self

import numpy as np

from honeywalk.arrays import BoolArray, FloatArray, IntArray
from honeywalk.tracks.linking import NEW_ID_GAP_STEPS, brief_gap_s, reach_across_cut_mm
from honeywalk.tracks.samples import Samples

MEASURED_SAMPLES = 20_000
MOST_OTHER_IDS = 0.1


@dataclass(frozen=True)
class Cut:
    """Track `earlier[i]` of one part goes on as track `later[i]` of the next.

    `chances` has, for each track in view at the cut and away from the nest, the chance that so good a match
    is luck; 1 if it has none. `same_ids` says that the tracks go on under their own ids.
    """

    earlier: IntArray
    later: IntArray
    chances: FloatArray
    same_ids: bool


@dataclass(frozen=True)
class Matcher:
    """Places are complex numbers, in mm. `places` are some of those of all the parts."""

    interval_s: float
    moment_s: float
    stride_mm: float
    corridor_mm: float
    nest: complex
    nest_radius_mm: float
    places: np.ndarray

    @classmethod
    def of(
        cls, parts: Sequence[Samples], step_s: float, corridor_mm: float, nest: complex, radius_mm: float
    ) -> Self:
        some = [part.stretches(max(MEASURED_SAMPLES // len(parts), 200), 4) for part in parts]
        places = [own.x + 1j * own.y for own in some]
        strides = np.concatenate(
            [np.abs(np.diff(place))[np.diff(own.track) == 0] for own, place in zip(some, places, strict=True)]
        )
        interval_s = max(parts, key=len).interval_s
        moment_s = brief_gap_s(NEW_ID_GAP_STEPS, step_s, interval_s)
        stride_mm = float(np.quantile(strides, 0.995)) if len(strides) else corridor_mm
        return cls(interval_s, moment_s, stride_mm, corridor_mm, nest, radius_mm, np.concatenate(places))

    def across(self, earlier: Samples, later: Samples, cut_s: float, offset_s: float) -> Cut:
        """`cut_s` is the earlier part's last frame. `offset_s` puts the later part on that one's clock."""
        from scipy.optimize import linear_sum_assignment

        ends, starts = earlier.bounds[1], later.bounds[0]
        ends = ends[earlier.time_s[ends] >= cut_s - self.moment_s]
        starts = starts[later.time_s[starts] + offset_s <= cut_s + self.moment_s]
        lost, found = earlier.x[ends] + 1j * earlier.y[ends], later.x[starts] + 1j * later.y[starts]
        apart_mm = np.abs(lost[:, None] - found)
        frames = (later.time_s[starts] + offset_s - earlier.time_s[ends, None]) / self.interval_s
        reach_mm = reach_across_cut_mm(frames, self.stride_mm, self.corridor_mm)
        # At the nest, one animal may go in just before another comes out.
        unbroken, out = frames < 1.5, self._out(found)
        possible = (apart_mm <= reach_mm) & (unbroken | out)
        gain = np.where(possible, np.where(unbroken, 10, 1) * (2 - (apart_mm / reach_mm) ** 2), 0)
        i, j = linear_sum_assignment(gain, maximize=True)
        i, j = i[possible[i, j]], j[possible[i, j]]
        ids = [np.asarray(own.ants[own.track[rows]]) for own, rows in ((earlier, ends), (later, starts))]
        kept = np.nonzero((ids[0][:, None] == ids[1]) & (apart_mm <= reach_mm))
        if same_ids := len(kept[0]) >= (1 - MOST_OTHER_IDS) * len(i):
            i, j = kept
        chances = np.ones(len(starts))
        for start, away_mm in zip(j, apart_mm[i, j], strict=True):
            n_as_near = np.count_nonzero(np.abs(self.places - found[start]) <= away_mm)
            chances[start] = -np.expm1(-len(ends) * (n_as_near + 1) / len(self.places))
        n_unmatched_ends = max(self._out(lost).sum() - out.sum(), 0)
        chances = np.append(chances[out], np.ones(n_unmatched_ends))
        return Cut(earlier.track[ends[i]], later.track[starts[j]], chances, same_ids)

    def _out(self, places: np.ndarray) -> BoolArray:
        return np.abs(places - self.nest) > self.nest_radius_mm


def chance_of(cuts: Sequence[Cut]) -> float:
    """That the matches are luck, by Fisher's method; 1 unless half of the tracks in view have one."""
    from scipy.special import gammaincc

    chances = np.concatenate([cut.chances for cut in cuts])
    if not len(chances) or np.mean(chances < 1) < 0.5:
        return 1.0
    return float(gammaincc(len(chances), -np.log(chances).sum()))
