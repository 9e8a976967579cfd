"""Exact first first-passage times of persistent walkers in a honeycomb maze (arXiv:2411.03290).

Every function and class has an example, which assumes `import honeywalk as hw`: try `help(hw.capture)`.
Junctions are numbered from 0, and times are whole steps unless a name ends in `_s`.
"""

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
    "SquareLattice": "lattice.arena",
    "SquareWalker": "walk.walker",
    "UniformWalker": "model.walks.uniform",
    "Walker": "walk.walker",
    "best_persistence": "theory.optima",
    "best_reset": "theory.optima",
    "capture": "passage.single",
    "distinct_sites": "theory.spreading",
    "distinct_sites_in": "theory.spreading",
    "first_of": "passage.colony",
    "first_passage": "passage.single",
    "fit_walk": "estimate.selection",
    "fit_walker": "estimate.turning",
    "msd_cells": "theory.spreading",
    "msd_mm2": "theory.spreading",
    "place": "walk.placed",
    "plot": "plots.distribution",
    "propagator": "theory.propagator",
    "propagator_z": "theory.propagator",
    "race": "passage.splitting",
    "read_tracks": "tracks.read",
    "sequential_passage": "passage.sequential",
    "simulate_search": "theory.simulation",
    "simulate_spreading": "theory.simulation",
    "simulate_visits": "simulate.visiting",
    "splitting": "passage.splitting",
    "stream": "passage.stream",
    "structure_function": "theory.structure",
    "switching": "uncertainty.switching",
    "transition_matrix": "walk.placed",
    "visits": "tracks.matching.visits",
    "with_backtracking": "theory.optima",
}
__all__ = sorted(_HOMES)


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'honeywalk' has no attribute {name!r}")
    return getattr(import_module(f"honeywalk.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return __all__
