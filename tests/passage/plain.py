"""Plain iteration, which shares only the transition matrix with the solver."""

import numpy as np

import honeywalk as hw

SCOUT = hw.Walker(r=0.1039, l=0.1008, b=0.0358, c=0.7595)
RECRUIT = hw.Walker(r=0.0818, l=0.0821, b=0.0539, c=0.7822)


def food_chances(arena, patches, rho):
    chances = np.zeros((len(patches), arena.n_states))
    for row, patch in zip(chances, patches, strict=True):
        row[arena.states(patch)] = rho
    return chances


def iterate(arena, walker, start, patches, rho, steps, reset=0.0):
    """S, and F with a row for each patch, from time 0 to `steps`."""
    matrix, home = hw.transition_matrix(arena, walker), arena.spread_over(start)
    chances = food_chances(arena, patches, rho)
    spared, mass = 1 - chances.sum(axis=0), home
    survival, pmf = np.ones(steps + 1), np.zeros((len(patches), steps + 1))
    for t in range(1, steps + 1):
        pmf[:, t] = chances @ mass
        mass = mass * spared
        survival[t] = mass.sum()
        mass = matrix @ mass
        if reset:
            mass = (1 - reset) * mass + reset * survival[t] * home
    return survival, pmf


def mean_by_elimination(arena, walker, start, targets, rho, reset=0.0):
    """Removing one state at a time never subtracts, so it stays accurate however long the search is."""
    home, lost = arena.spread_over(start), food_chances(arena, [targets], rho)[0]
    moves = ((1 - reset) * hw.transition_matrix(arena, walker).toarray() + reset * home[:, None]) * (1 - lost)
    time, mean = np.ones(arena.n_states), 0.0
    while len(home):
        onward = moves[1:, 0]
        leaving = lost[0] + onward.sum()
        mean += home[0] * time[0] / leaving
        entering = moves[0, 1:] / leaving
        home, time = home[1:] + home[0] * onward / leaving, time[1:] + entering * time[0]
        moves, lost = moves[1:, 1:] + np.outer(onward, entering), lost[1:] + entering * lost[0]
    return mean
