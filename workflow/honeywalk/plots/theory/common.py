"""What the theory's figures share."""

from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.lines import Line2D

Rows = Sequence[Mapping[str, Any]]
Tables = Mapping[str, Rows]
Paths = Iterable[str | Path]

DOT: Any = {"linestyle": "none", "marker": "o", "markersize": 2.4, "markeredgewidth": 0, "zorder": 3}


def pick(rows: Rows, *columns: str, **where: Any) -> list[np.ndarray]:
    """Some columns of the rows that have the given values."""
    for name, value in where.items():
        rows = [row for row in rows if row[name] == value]
    return [np.array([row[column] for row in rows]) for column in columns]


def distinct(rows: Rows, column: str) -> list[Any]:
    return list(dict.fromkeys(row[column] for row in rows))


def key(label: str, colour: Any = "black", **style: Any) -> Line2D:
    """A legend's entry."""
    return Line2D([], [], label=label, color=colour, **style)


def inset(axes: Axes, bounds: tuple[float, float, float, float]) -> Axes:
    small = axes.inset_axes(bounds)
    small.tick_params(labelsize=6.5, length=2, pad=1.5)
    for axis in (small.xaxis, small.yaxis):
        axis.label.set_fontsize(6.5)
        axis.labelpad = 1.5
    return small


def runs(rows: Rows) -> str:
    return f"{int(rows[0]['n_runs']):,}"
