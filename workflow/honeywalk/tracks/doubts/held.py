"""Lost frames that the tracker filled with the last position."""

import numpy as np

from honeywalk.arrays import IntArray
from honeywalk.tracks.doubts.scene import MEND, NOISES, Finding, Scene
from honeywalk.tracks.samples import without

SIGN = "A position is repeated exactly and then jumps, as when a tracker fills lost frames with the last one."
REMEDY = f"{MEND} to treat them as lost, or export lost frames as blanks."
# A step that ends a hold is this many times the top speed.
FASTER = 1.6
FEWEST = 3
# Holds must end in such a step this many times as often as other steps are that long.
MORE_OFTEN = 5


def held_positions(scene: Scene) -> Finding | None:
    """Exact repeats are natural in whole pixels, or without noise. Only the jumps that end them tell."""
    samples, pace, step_mm = scene.samples, scene.pace, scene.step_mm
    first, after = _repeats(scene)
    if not len(first):
        return None
    fast_mm = max(FASTER * pace.top_mm_s * pace.interval_s, pace.corridor_mm / 2) + NOISES * pace.noise_mm / 2
    rows = np.flatnonzero(step_mm > fast_mm)
    rows = rows[scene.elapsed_s(rows) < 1.5 * pace.interval_s]
    # A step that is undone at once is an outlier, whatever came before it.
    onward = np.minimum(rows + 1, len(samples) - 1)
    lasts = np.abs(scene.place(onward) - scene.place(rows - 1)) > np.maximum(
        step_mm[rows] / 2, step_mm[onward]
    )
    lasts &= np.abs(scene.place(rows) - scene.place(np.maximum(rows - 2, 0))) > step_mm[rows] / 2
    rows = rows[lasts]
    # An animal that was held cannot have gone farther than it walks in that time.
    jumps = np.isin(after, rows)
    ends = after[jumps]
    jumps[jumps] = step_mm[ends] <= pace.farthest_mm(samples.time_s[ends] - samples.time_s[first[jumps] - 1])
    n_repeats = int((after - first).sum())
    usual = (len(rows) - jumps.sum()) / max(len(samples) - n_repeats - len(first), 1)
    if jumps.sum() < max(FEWEST, MORE_OFTEN * usual * len(first)):
        return None
    # Where a resting animal's position never repeats, every repeat is a hold.
    if _rests_are_noisy(scene):
        whole_track = np.isnan(step_mm[first - 1]) & np.isin(after - 1, samples.bounds[1])
        jumps |= ~whole_track
    first, last = first[jumps], after[jumps] - 1
    unseen = np.column_stack([samples.x[first], samples.y[first], samples.time_s[first]])
    return Finding(
        scene.cases("held", SIGN, REMEDY, first, last), without(samples, first, last), first, 0, unseen
    )


def _repeats(scene: Scene) -> tuple[IntArray, IntArray]:
    """The first row of each run of repeats, and the row after it. A run outlasts single stray samples."""
    step_mm, same = scene.step_mm, scene.step_mm == 0
    edges = np.flatnonzero(np.diff(same, prepend=False, append=False))
    strays = np.concatenate([edges[1::2], edges[::2] - 2])
    strays = strays[(strays > 0) & (strays < len(same) - 1)]
    strays = strays[(step_mm[strays] > 0) & (step_mm[strays] == step_mm[strays + 1])]
    if len(strays := strays[scene.place(strays - 1) == scene.place(strays + 1)]):
        same[strays] = same[strays + 1] = True
        edges = np.flatnonzero(np.diff(same, prepend=False, append=False))
    return edges[::2], edges[1::2]


def _rests_are_noisy(scene: Scene) -> bool:
    """Whether steps the size of the noise are common, and the smallest possible ones rare."""
    steps_mm = scene.step_mm[:: 1 + len(scene.step_mm) // 200_000]
    steps_mm = steps_mm[steps_mm > 0]
    small = steps_mm[steps_mm < 4 * scene.pace.noise_mm]
    return len(small) > len(steps_mm) / 4 and bool(np.mean(small < 1.5 * small.min()) < 0.2)
