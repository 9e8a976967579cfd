"""`hw.plot`: a distribution in a notebook."""

from typing import TYPE_CHECKING, Any

import numpy as np

from honeywalk.errors import InputError
from honeywalk.passage.distribution import Distribution

if TYPE_CHECKING:
    from matplotlib.axes import Axes

N_POINTS = 1000
SHARE_SHOWN = 0.95


def plot(
    distribution: Distribution, step_s: float | None = None, axes: "Axes | None" = None, **line: Any
) -> "Axes":
    """Draw the chance that a search ends at each time, with a dot at its median.

    Parameters
    ----------
    distribution : Distribution
        The time at which the search ends.
    step_s : float, optional
        The length of a step, in seconds. Without it, times are shown in steps.
    axes : matplotlib.axes.Axes, optional
        The axes to draw on. By default a new figure is made.
    **line
        Other keywords, such as `label` or `color`, which go to Matplotlib's line.

    Returns
    -------
    matplotlib.axes.Axes
        The axes. Pass them again to add another curve.

    Examples
    --------
    >>> arena, scout = hw.Arena.cells(6, 4), hw.Walker(r=0.1, l=0.1, b=0.04, c=0.76)
    >>> one = hw.first_passage(arena, scout, start=0, targets=20)
    >>> axes = hw.plot(one, step_s=1, label="one scout")
    >>> axes = hw.plot(hw.first_of([(one, 5)]), step_s=1, axes=axes, label="five scouts")
    >>> axes.figure.savefig("passage.png")
    """
    if distribution.never == 1:
        raise InputError(
            "this search never ends, so it has no curve. Check that corridors join start and target."
        )
    if axes is None:
        from matplotlib import pyplot

        axes = pyplot.subplots(figsize=(6, 3.5), layout="constrained")[1]
    end = distribution.time_below(1 - SHARE_SHOWN * (1 - distribution.never))
    # Each point averages whole periods, so that a walk that can arrive only on odd steps is no comb.
    width = distribution.period * max(1, int(end) // (N_POINTS * distribution.period))
    edges, unit_s = np.arange(-1, int(end) + 2 * width, width), step_s or 1
    times, density = (
        (edges[1:] - (width - 1) / 2) * unit_s,
        -np.diff(distribution.survival(edges)) / (width * unit_s),
    )
    (curve,) = axes.plot(times, density, **line)
    if np.isfinite(median := distribution.median * unit_s):
        axes.plot(median, np.interp(median, times, density), "o", color=curve.get_color())
    axes.set(xlabel=f"Time ({'s' if step_s else 'steps'}); the dot is the median")
    axes.set(ylabel=f"Chance per {'second' if step_s else 'step'}")
    if "label" in line:
        axes.legend()
    return axes
