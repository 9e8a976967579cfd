"""For food on each hexagon in turn: when it would be found, and whether within the trial."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from honeywalk.errors import log
from honeywalk.model.searches import Model
from honeywalk.passage.colony import first_of
from honeywalk.passage.single import capture
from honeywalk.study.types import whole_steps

COLUMNS = ["role", "hexagon", "x", "y", "mode_s", "median_s", "p_found"]
PROGRESS_EVERY = 500


def food_map(model: Model, n_ants: int, duration_s: float) -> Iterator[list[Any]]:
    """Rows of COLUMNS. x and y are the hexagon's centre as patches.csv wants it."""
    maze, end = model.maze, whole_steps(duration_s, model.step_s)
    for role, walker in model.walkers.items():
        for number, junctions in enumerate(maze.arena.hexagons):
            if number and not number % PROGRESS_EVERY:
                log.info("%ss: %s of %s hexagons", role, number, len(maze.arena.hexagons))
            colony = first_of([(capture(maze.arena, walker, maze.nest, junctions, model.rho), n_ants)])
            centre = maze.coordinates.from_mm(maze.arena.xy[junctions].mean(axis=0)).round(6)
            if (
                maze.arena.periodic
                and np.ptp(maze.arena.xy[junctions], axis=0).max() > 3 * maze.arena.corridor_mm
            ):
                centre = np.full(2, np.nan)  # It wraps round the torus.
            times_s = [model.seconds(steps) for steps in (colony.mode, colony.median)]
            yield [role, number, *centre, *times_s, 1 - float(colony.survival(end))]
