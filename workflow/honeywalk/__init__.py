"""Exact first first-passage times of persistent walkers in a honeycomb maze (arXiv:2411.03290)."""

from importlib import import_module
from typing import Any

__version__ = "0.1.0"

# Loaded on first use, so that planning a workflow does not pay for numpy, scipy and pandas.
_HOMES = {
    "Arena": "lattice.arena",
    "Distribution": "passage.distribution",
    "HoneywalkWarning": "errors",
    "InputError": "errors",
    "Walker": "walk.walker",
    "capture": "passage.single",
    "first_of": "passage.colony",
    "first_passage": "passage.single",
    "race": "passage.splitting",
    "splitting": "passage.splitting",
    "read_tracks": "tracks.read",
    "transition_matrix": "walk.matrix",
}
__all__ = sorted(_HOMES)


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'honeywalk' has no attribute {name!r}")
    return getattr(import_module(f"honeywalk.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return __all__
