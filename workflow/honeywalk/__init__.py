"""Exact first first-passage times of persistent walkers in a honeycomb maze (arXiv:2411.03290)."""

from importlib import import_module
from typing import Any

__version__ = "0.1.0"

# Loaded on first use, so that planning a workflow does not pay for numpy, scipy and pandas.
_HOMES = {
    "Arena": "lattice.arena",
    "Distribution": "passage.distribution",
    "FittedWalk": "walk.fitted",
    "HoneywalkWarning": "errors",
    "InputError": "errors",
    "Placed": "walk.placed",
    "SquareLattice": "lattice.square",
    "SquareWalker": "walk.square",
    "Walker": "walk.walker",
    "best_persistence": "theory.optima",
    "best_reset": "theory.optima",
    "capture": "passage.single",
    "distinct_sites": "theory.coverage",
    "distinct_sites_in": "theory.coverage",
    "first_of": "passage.colony",
    "first_passage": "passage.single",
    "fit_walk": "estimate.choosing",
    "fit_walker": "estimate.baseline",
    "msd_cells": "theory.displacement",
    "msd_mm2": "theory.displacement",
    "place": "walk.matrix",
    "plot": "plots.distribution",
    "propagator": "theory.propagator",
    "propagator_z": "theory.propagator",
    "race": "passage.splitting",
    "read_tracks": "tracks.read",
    "simulate_search": "theory.simulated_search",
    "simulate_spreading": "theory.simulated_spreading",
    "simulate_visits": "simulate.visiting",
    "splitting": "passage.splitting",
    "structure_function": "theory.structure",
    "transition_matrix": "walk.matrix",
    "visits": "tracks.following",
    "with_backtracking": "theory.optima",
}
__all__ = sorted(_HOMES)


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'honeywalk' has no attribute {name!r}")
    return getattr(import_module(f"honeywalk.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return __all__
