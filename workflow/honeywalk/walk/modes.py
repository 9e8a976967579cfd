"""Two hidden modes of moving: the chances of switching, and the forward–backward algorithm."""

from collections.abc import Iterable
from dataclasses import replace

import numpy as np

from honeywalk.arrays import BoolArray, FloatArray, IntArray
from honeywalk.walk.turns import NO_MODE, Effect, Facts, Options, chances

# The facts about a visit on which a switch may depend.
SWITCH_FACTS = ("stage", "nearness")


def in_mode(options: Options, mode: int | None) -> Options:
    """Without a mode, a walk with modes gives the chances that it would have without that term."""
    if mode is None:
        return options
    return replace(options, facts=options.facts | {"mode": np.full(len(options), mode)})


def switch_rows(facts: Facts) -> tuple[dict[str, IntArray], IntArray]:
    """Six rows for each visit: from either mode or a start, to either mode. Also returns their groups."""
    n = len(facts["stage"])
    visit, before, mode = np.unravel_index(np.arange(6 * n), (n, NO_MODE + 1, 2))
    rows = {name: facts[name][visit] for name in SWITCH_FACTS}
    return rows | {"mode_before": before, "mode": mode}, np.arange(6 * n) // 2


def switch_chances(effects: Iterable[Effect], facts: Facts) -> FloatArray:
    """The chance of each mode, indexed [visit, mode before or NO_MODE at a start, mode]."""
    return chances(effects, *switch_rows(facts)).reshape(-1, NO_MODE + 1, 2)


def transitions(switches: FloatArray, kind: IntArray, opens: BoolArray) -> FloatArray:
    """Indexed [mode before, mode, visit], for visits with the rows `kind` of `switches`."""
    table = np.concatenate([switches[:, :NO_MODE], switches[:, [NO_MODE, NO_MODE]]])
    return table.transpose(1, 2, 0).take(kind + len(switches) * opens, axis=2)


def forward_backward(steps: FloatArray) -> tuple[FloatArray, FloatArray]:
    """For a run of 2 × 2 matrices, the normalised products of all before each, and of all after it.

    Neighbours are multiplied in pairs, which halves the run, so that there is no loop over the visits.
    """
    n = steps.shape[2]
    if n <= 1:
        return np.full((2, n), 0.5), np.full((2, n), 0.5)
    if n % 2:
        steps = np.concatenate([steps, np.eye(2)[:, :, None]], axis=2)
    first, second = np.ascontiguousarray(steps[..., ::2]), np.ascontiguousarray(steps[..., 1::2])
    pairs = first[:, :1] * second[0] + first[:, 1:] * second[1]
    left, right = forward_backward(pairs / pairs.sum(axis=(0, 1)))
    onward, back = left[0] * first[0] + left[1] * first[1], second[:, 0] * right[0] + second[:, 1] * right[1]
    before, after = np.empty((2, 2, steps.shape[2]))
    before[:, ::2], before[:, 1::2] = left, onward / (onward[0] + onward[1])
    after[:, ::2], after[:, 1::2] = back / (back[0] + back[1]), right
    return before[:, :n], after[:, :n]


def foreseen(moves: FloatArray, seen: FloatArray) -> FloatArray:
    """Each mode's chance at each visit, given the earlier ones. `seen` is each mode's chance of the visit."""
    before = forward_backward(moves * (seen / seen.max(axis=0)))[0]
    return np.asarray(before[0] * moves[0] + before[1] * moves[1])


def smoothed(moves: FloatArray, seen: FloatArray) -> tuple[FloatArray, FloatArray]:
    """The chances of [mode before, mode, visit] given all the visits, and each visit's log-likelihood."""
    scale = seen.max(axis=0)
    steps = moves * (seen / scale)
    before, after = forward_backward(steps)
    joint = before[:, None] * steps
    log_likelihood = np.log(joint.sum(axis=(0, 1)) * scale)
    joint *= after
    return joint / joint.sum(axis=(0, 1)), log_likelihood
