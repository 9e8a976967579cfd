"""Runs the checks for tracking errors in turn, each on tracks in which the earlier kinds are mended."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace

import numpy as np

from honeywalk.arrays import FloatArray, IntArray
from honeywalk.tracks.qc.context import MEASURED_SAMPLES, MEND, Context
from honeywalk.tracks.qc.doubt import Doubt
from honeywalk.tracks.qc.false_detections import find_hands, find_specks, find_stuck_animals
from honeywalk.tracks.qc.jumps import find_held_positions, find_lasting_jumps, find_outliers, find_reused_ids
from honeywalk.tracks.samples import Samples
from honeywalk.tracks.snapping import snap_to_nearest
from honeywalk.tracks.turns import BACK

# Held positions and reused ids also look like jumps, so the more specific checks come first.
CHECKS = (
    find_hands,
    find_held_positions,
    find_outliers,
    find_reused_ids,
    find_lasting_jumps,
    find_specks,
    find_stuck_animals,
)
MOST_COUNTED = 200_000

# The counts of r, l, b, c that some samples give, with a row for each role.
Counting = Callable[[Samples], IntArray]

# The hysteresis, in standard deviations of the noise: twice how far a sample must pass the middle.
MARGIN_NOISES = 6.0
# The least and the greatest hysteresis, in corridors.
LEAST_MARGIN, MOST_MARGIN = 0.02, 0.6
# Flicker is reported from this many false back moves, if they are also this share of all back moves.
FEWEST_FALSE_BACKS, LEAST_FALSE_SHARE = 10, 0.1


@dataclass
class MendedTracks:
    """The outcome of all the checks.

    `context` holds the mended samples, and `effects` what mending each kind adds to the counts of r, l, b, c.
    `unseen` is as in `Finding`.
    """

    context: Context
    doubts: list[Doubt] = field(default_factory=list)
    effects: dict[str, FloatArray] = field(default_factory=dict)
    n_cuts: int = 0
    unseen: FloatArray = field(default_factory=lambda: np.empty((0, 3)))


def screen(context: Context, count: Counting | None) -> MendedTracks:
    """Runs every check and, with `count`, measures how mending each kind would change the turn counts."""
    found = MendedTracks(context)
    for check in CHECKS:
        before = found.context.samples
        if len(before) and (finding := check(found.context)):
            if count:
                kind = finding.doubts[0].kind
                effect = effect_of(before, finding.mended, finding.rows, count, count)
                found.effects[kind] = found.effects.get(kind, 0) + effect
            found.doubts += finding.doubts
            found.n_cuts += finding.n_cuts
            found.unseen = np.vstack([found.unseen, finding.unseen])
            found.context = replace(found.context, samples=finding.mended)
    return found


def effect_of(
    before: Samples, after: Samples, rows: IntArray, count: Counting, recount: Counting
) -> FloatArray:
    """The change in the turn counts of the ants to which these rows belong.

    If those ants have many samples, a random subset of them is counted and the result is scaled up.
    """
    first, last = before.bounds
    n_samples = np.bincount(
        before.ants.codes[before.track[first]], last - first + 1, len(before.ants.categories)
    )
    ants = np.random.default_rng(0).permutation(np.unique(before.ants.codes[before.track[rows]]))
    chosen = np.zeros(len(n_samples), dtype=bool)
    chosen[ants[np.cumsum(n_samples[ants]) - n_samples[ants] < MOST_COUNTED]] = True
    old, new = (samples.take(chosen[samples.ants.codes][samples.track]) for samples in (before, after))
    return (recount(new) - count(old)) * n_samples[ants].sum() / n_samples[chosen].sum()


def find_flicker(context: Context, hysteresis: float) -> tuple[list[Doubt], float]:
    """Finds back moves that only cross the middle of a corridor, by noise.

    Returns the doubt, if there is one, and the hysteresis that mends it. `hysteresis` is the one already set.
    """
    margin = round(min(MARGIN_NOISES * context.motion.noise_mm / context.motion.corridor_mm, MOST_MARGIN), 2)
    if margin < LEAST_MARGIN or hysteresis > 0.7 * margin:
        return [], hysteresis
    # Fast video has many samples to a step.
    some = context.samples.stretches(
        int(MEASURED_SAMPLES / 2 * max(context.step_s / context.motion.interval_s, 1))
    )
    given = snap_to_nearest(some, context.locator, context.step_s, hysteresis)
    steady_steps = snap_to_nearest(some, context.locator, context.step_s, margin, steady=True)
    n_backs = np.count_nonzero(given.move == BACK)
    n_false = n_backs - np.count_nonzero(steady_steps.move == BACK)
    if n_false < max(FEWEST_FALSE_BACKS, LEAST_FALSE_SHARE * n_backs):
        return [], hysteresis
    sign = f"{n_false / n_backs:.0%} of back moves only cross the middle of a corridor, by about the noise."
    remedy = f"{MEND} to give each stay near a middle one junction, by a hysteresis of {margin:g} corridors."
    time_s = given.steps.samples.time_s[given.junction != steady_steps.junction]
    n_samples = round(len(time_s) * len(context.samples) / len(some))
    return [Doubt("flicker", sign, remedy, "", time_s.min(), time_s.max(), n_samples, margin)], margin
