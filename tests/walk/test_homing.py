import numpy as np
import pandas as pd
import pytest

import honeywalk as hw
from honeywalk.walk.homing import pulled_home
from honeywalk.walk.placed import place
from honeywalk.walk.walker import PUBLISHED
from made import geometric_walks, small_maze

MAZE = small_maze()
ARENA, NEST, PULL = MAZE.arena, MAZE.nest, 0.7
CORRIDORS = np.hypot(*(ARENA.xy - ARENA.xy[NEST]).T) / 50


@pytest.fixture(scope="module")
def fitted():
    walks = geometric_walks(ARENA, [0.2, 0.08, 0.04, 0.68], 10, 300, np.random.default_rng(1))
    ant, time_s = np.nonzero(np.diff(walks, prepend=-1))
    visits = pd.DataFrame({"ant": ant, "junction": walks[ant, time_s], "time_s": time_s})
    return hw.fit_walk(visits, ARENA, nest=NEST, terms=["waits", "memory"], step_s=1)


def exits(placed, mass, here):
    """The mass that leaves `here` for each state (columns) at each step (rows)."""
    left = []
    for _ in range(400):
        mass = placed.matrix @ mass
        left.append(mass * (placed.junction != here))
        mass = mass - left[-1]
    return np.array(left)


def test_a_walk_that_picks_its_corridor_on_arriving_is_pulled_and_keeps_its_waits(fitted):
    path = [ARENA.nearest((260, 180))]
    chains = [place(ARENA, fitted), pulled_home(ARENA, fitted, NEST, PULL)]
    masses = [chain.start_on(np.array(path)) for chain in chains]
    for _ in range(3):
        free, pulled = (exits(chain, mass, path[-1]) for chain, mass in zip(chains, masses, strict=True))
        weights = {to: p * np.exp(-PULL * CORRIDORS[to]) for to, p in fitted.next_chances(path).items()}
        for to, weight in weights.items():
            before, after = (own[:, chains[0].junction == to].sum(axis=1) for own in (free, pulled))
            assert after.sum() == pytest.approx(weight / sum(weights.values()), rel=1e-6)
            assert after / after.sum() == pytest.approx(before / before.sum(), abs=1e-9)
        path.append(max(weights))
        masses = [own.sum(axis=0) * (chains[0].junction == path[-1]) for own in (free, pulled)]
        masses = [mass / mass.sum() for mass in masses]


def test_no_pull_changes_nothing(fitted):
    for walker in (fitted, PUBLISHED["scout"], hw.Walker(0, 0, 0, 1)):
        free, pulled = place(ARENA, walker), pulled_home(ARENA, walker, NEST, 0)
        assert abs(free.matrix - pulled.matrix).max() < 1e-12
        assert abs(free.starts - pulled.starts).max() < 1e-12
        assert free.once_a_visit == pulled.once_a_visit
