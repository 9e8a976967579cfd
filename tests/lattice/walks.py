"""Tracks on a honeycomb whose place is known, made without the code under test."""

import numpy as np

import honeywalk as hw


def maze(columns, rows, corridor=1.0, degrees=0.0, offset=0j):
    """The arena, and its junctions as x + iy after the given move."""
    arena = hw.Arena.rectangle(columns, rows, corridor_mm=1)
    return arena, offset + corridor * np.exp(1j * np.radians(degrees)) * (arena.xy @ [1, 1j])


def walk(arena, junctions, rng, n_tracks=6, n_moves=40, per_corridor=8, noise=0.04):
    """Track numbers, positions and the junctions passed. `noise` is in corridors."""
    corridor = abs(np.diff(junctions[arena.corridors[0]])[0])
    tracks, passed = [], set()
    for _ in range(n_tracks):
        route = [arena.nearest(arena.xy.mean(axis=0))]
        for _ in range(n_moves):
            ways = [j for j in arena.neighbours[route[-1]] if j >= 0]
            route.append(rng.choice([j for j in ways if [j] != route[-2:-1]] or ways))
        passed |= set(route)
        at = np.arange(n_moves * per_corridor + 1) / per_corridor
        tracks.append(np.interp(at, np.arange(len(route)), junctions[route]))
    points = np.concatenate(tracks)
    points += corridor * noise * (rng.normal(size=(len(points), 2)) @ [1, 1j])
    return np.repeat(np.arange(n_tracks), len(tracks[0])), points, sorted(passed)


def wander(rng, n_samples):
    """A smooth path that follows no maze, about a corridor of length 1 in ten samples."""
    return np.cumsum(0.1 * np.exp(1j * np.cumsum(rng.normal(0, 0.25, n_samples))))
