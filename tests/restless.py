"""Simulated animals that do not follow the paper's walk. Nothing here uses the fitting code or a matrix."""

import heapq
from dataclasses import dataclass

import numpy as np
import pandas as pd


@dataclass(frozen=True)
class Restless:
    """Crosses in `least_s` and a little more, sometimes rests, alternates its turns and leans towards
    home.
    """

    least_s: float = 2.0
    extra_s: float = 1.2
    p_rest: float = 0.05
    rest_s: float = 25.0
    back: float = 0.3
    alternation: float = 2.0
    pull: float = 0.06

    def moves(self, arena, nest, starts, rng):
        """Each animal's junction and its time of arriving there, move after move."""
        xy, neighbours = arena.xy @ np.array([1, 1j]), arena.neighbours
        distance = distances(arena, nest) / arena.corridor_mm
        here, time_s = np.array(starts), np.zeros(len(starts))
        before, side = np.full(len(here), -1), np.zeros(len(here))
        rows = np.arange(len(here))
        while True:
            yield here, time_s
            ahead, headed = neighbours[here], (before >= 0)[:, None]
            with np.errstate(invalid="ignore", divide="ignore"):
                angle = np.angle((xy[ahead] - xy[here, None]) / (xy[here] - xy[before])[:, None])
            is_back = ahead == before[:, None]
            sides = np.where(headed & ~is_back & (np.abs(angle) > 0.3), np.sign(angle), 0)
            weights = np.where(is_back, self.back, 1) * np.where(
                sides * side[:, None] < 0, self.alternation, 1
            )
            weights = np.cumsum(weights * np.exp(-self.pull * distance[ahead]) * (ahead >= 0), axis=1)
            port = (weights < rng.random((len(here), 1)) * weights[:, -1:]).sum(axis=1)
            rests = (rng.random(len(here)) < self.p_rest) * rng.exponential(self.rest_s, len(here))
            time_s = time_s + self.least_s + rng.gamma(2, self.extra_s / 2, len(here)) + rests
            before, here, side = here, ahead[rows, port], sides[rows, port]

    def visits(self, arena, nest, n_ants, n_visits, seed):
        moves = self.moves(arena, nest, [nest] * n_ants, np.random.default_rng(seed))
        junction, time_s = np.array([next(moves) for _ in range(n_visits)]).transpose(1, 2, 0).reshape(2, -1)
        ant = np.repeat(np.arange(n_ants), n_visits)
        return pd.DataFrame({"ant": ant, "time_s": time_s, "junction": junction.astype(int)})

    def arrivals_s(self, arena, nest, targets, n_ants, until_s, seed):
        """When each animal (columns) first reaches each target; inf or later than `until_s` if it does
        not.
        """
        first_s = np.full((len(targets), n_ants), np.inf)
        for here, time_s in self.moves(arena, nest, [nest] * n_ants, np.random.default_rng(seed)):
            first_s = np.where(here == np.array(targets)[:, None], np.minimum(first_s, time_s), first_s)
            if ((time_s > until_s) | np.isfinite(first_s).all(axis=0)).all():
                return first_s


def distances(arena, nest):
    found, queue = np.full(arena.n_junctions, np.inf), [(0.0, nest)]
    while queue:
        distance, junction = heapq.heappop(queue)
        if distance < found[junction]:
            found[junction] = distance
            for other in arena.neighbours[junction][arena.neighbours[junction] >= 0]:
                heapq.heappush(queue, (distance + np.hypot(*(arena.xy[other] - arena.xy[junction])), other))
    return found


def paper_visits(arena, walker, nest, n_ants, n_steps, seed):
    """Visits by the paper's own walker."""
    from honeywalk.walk.sampling import random_path

    rng, tables = np.random.default_rng(seed), []
    for ant in range(n_ants):
        path = random_path(arena, walker, nest, n_steps, rng)
        steps = np.append(np.flatnonzero(np.diff(path, prepend=-1)), n_steps)
        tables.append(pd.DataFrame({"ant": ant, "time_s": steps * 1.0, "junction": path[steps]}))
    return pd.concat(tables, ignore_index=True)
