"""Simulated first captures, ant by ant and step by step, with none of the code that solves or fits them."""

from dataclasses import dataclass, replace

import numpy as np

from honeywalk.model.trial import Trial
from honeywalk.study.types import Patch


@dataclass(frozen=True)
class Truth:
    """`n_ants` leave at time zero, and then one more in `interval` steps on average."""

    n_ants: int = 0
    interval: float = np.inf
    pull: float = 0.0


def first_captures(model, trial, truth, n_trials, rng):
    """Each trial's step of capture and its patch, or -1 for none within the duration."""
    arena, walker = model.maze.arena, model.walkers["scout"]
    nest = model.maze.nest if trial.nest is None else trial.nest
    junction, port = np.divmod(np.arange(arena.n_states), 3)
    onward = np.column_stack([arena.arrivals[junction, (port + turn) % 3] for turn in range(3)])
    corridors = np.hypot(*(arena.xy - arena.xy[nest]).T) / 50
    weights = np.array(walker.exits) * np.exp(
        -truth.pull * (corridors[onward // 3] - corridors[junction, None])
    )
    below = np.cumsum(weights / weights.sum(axis=1, keepdims=True), axis=1) * (1 - walker.c)
    onward, food = np.column_stack([onward, np.arange(arena.n_states)]), np.full(arena.n_junctions, -1)
    for number, patch in enumerate(trial.patches):
        food[patch.junctions] = number
    steps, patches = np.full(n_trials, -1), np.full(n_trials, -1)
    colony = np.repeat(np.arange(n_trials), truth.n_ants)
    state = 3 * nest + rng.integers(3, size=len(colony))
    for step in range(1, int(trial.duration_s) + 1):
        new = rng.integers(n_trials, size=rng.poisson(n_trials / truth.interval))
        colony, state = np.append(colony, new), np.append(state, 3 * nest + rng.integers(3, size=len(new)))
        colony, state = colony[steps[colony] < 0], state[steps[colony] < 0]
        on_food = np.flatnonzero(food[state // 3] >= 0)
        lucky = rng.permutation(on_food[rng.random(len(on_food)) < model.rho])
        steps[colony[lucky]], patches[colony[lucky]] = step, food[state[lucky] // 3]
        state = onward[state, (rng.random((len(state), 1)) > below[state]).sum(axis=1)]
    return steps, patches


def studies(model, plans, truth, n_studies, repeats, rng):
    """Each study has `repeats` trials of each plan, in steps of 1 s."""
    made = [[] for _ in range(n_studies)]
    for plan in plans:
        outcomes = zip(*first_captures(model, plan, truth, n_studies * repeats, rng), strict=True)
        for number, (step, won) in enumerate(outcomes):
            patches = list(plan.patches)
            if step > 0:
                patches.insert(0, replace(patches.pop(won), capture_s=float(step)))
            made[number % n_studies].append(replace(plan, name=f"{plan.name}{number}", patches=patches))
    return made


def plans(arena, duration_s):
    """Three pairs of patches in a maze of 6 by 4 hexagons, the last with a nest of its own. N = 5 is
    assumed.
    """

    def plan(name, *places, nest=None):
        patches = [Patch(str(xy), [arena.nearest(xy)]) for xy in places]
        return Trial(name, patches, 5, "assumed", duration_s=duration_s, nest=nest)

    return [
        plan("a", (90, 250), (480, 300)),
        plan("b", (300, 330), (520, 130)),
        plan("c", (350, 100), (430, 330), nest=arena.nearest((40, 300))),
    ]
