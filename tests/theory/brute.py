"""Every path of a few steps, one by one. Nothing here comes from the library."""

import cmath
import math


def honeycomb_paths(walker, n_steps):
    """(chance, places) of each path on the unbounded honeycomb. Places are complex, in corridors."""
    turns = [(walker.r, cmath.rect(1, -math.pi / 3)), (walker.l, cmath.rect(1, math.pi / 3)), (walker.b, -1)]
    paths = [(1 / 3, cmath.rect(1, math.radians(angle)), [0j]) for angle in (30, 150, 270)]
    for _ in range(n_steps):
        stays = [(chance * walker.c, heading, [*places, places[-1]]) for chance, heading, places in paths]
        paths = stays + [
            (chance * p, heading * turn, [*places, places[-1] + heading * turn])
            for chance, heading, places in paths
            for p, turn in turns
        ]
    return [(chance, places) for chance, _, places in paths]


def arena_paths(arena, walker, start, n_steps):
    """(chance, junctions) of each path in an arena with mirrors."""
    paths = [(1 / 3, port, [start]) for port in range(3)]
    for _ in range(n_steps):
        longer = []
        for chance, port, visited in paths:
            here = visited[-1]
            longer.append((chance * walker.c, port, [*visited, here]))
            for p, out in ((walker.b, port), (walker.r, (port + 1) % 3), (walker.l, (port + 2) % 3)):
                there = arena.neighbours[here, out]
                entry, there = (out, here) if there < 0 else (arena.entry_ports[here, out], there)
                longer.append((chance * p, entry, [*visited, there]))
        paths = longer
    return [(chance, visited) for chance, _, visited in paths]
