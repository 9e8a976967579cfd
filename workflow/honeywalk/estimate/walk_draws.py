"""Other walks that the same animals might have given: the uncertainty of a fitted walk."""

import math
from dataclasses import replace

import numpy as np

from honeywalk.estimate.fitting import Fitter
from honeywalk.estimate.folds import effective_number
from honeywalk.estimate.jackknife import FEWEST_COLONIES
from honeywalk.estimate.resampling import FEWEST_TRACKS, student_widening
from honeywalk.estimate.selection import ModelSelection
from honeywalk.walk.fitted import FittedWalk
from honeywalk.walk.turns import Effect
from honeywalk.walk.waits import Waits


def walk_draws(
    choice: ModelSelection, n_draws: int, rng: np.random.Generator, by_colony: bool = False
) -> list[FittedWalk]:
    """The chosen form, fitted again with a random weight on each unit (Rubin's Bayesian bootstrap).

    As for r, l, b, c, the draws are widened where units are few. There are none if the data are too few. With
    `by_colony`, two colonies are resampled however unequal, and never replaced by stretches of time.
    """
    stays = choice.stays
    by_colony = by_colony and len(np.unique(stays.unit[stays.scored])) >= FEWEST_COLONIES
    unit = stays.unit if by_colony else choice.unit
    sizes = np.bincount(unit, stays.scored)
    n = max(effective_number(sizes), FEWEST_COLONIES * by_colony)
    if not choice.enough or n < FEWEST_TRACKS:
        return []
    widening, draws = math.sqrt((n + 1) / (n - 1)) * student_widening(n), []
    for _ in range(n_draws):
        weight = rng.standard_exponential(len(sizes))
        weight *= sizes.sum() / (weight @ sizes)
        drawn = Fitter(choice.evidence, weight[unit], choice.walk).walk(choice.spec)
        draws.append(_beyond(choice.walk, drawn, widening))
    return draws


def _beyond(walk: FittedWalk, drawn: FittedWalk, widening: float) -> FittedWalk:
    def moved(own: tuple[Effect, ...], other: tuple[Effect, ...]) -> tuple[Effect, ...]:
        pairs = zip(own, other, strict=True)
        return tuple(replace(a, logs=a.logs + widening * (b.at(a.columns) - a.logs)) for a, b in pairs)

    pairs = zip(walk.waits.advance, drawn.waits.advance, strict=True)
    advance = tuple(min(a * (b / a) ** widening, max(a, b, 0.99)) for a, b in pairs)
    waits = Waits(advance, moved(walk.waits.effects, drawn.waits.effects))
    return replace(walk, turning=moved(walk.turning, drawn.turning), waits=waits)
