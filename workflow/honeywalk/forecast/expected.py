"""The number of ants that a trial's colony is expected to have out, against time."""

import math
from collections.abc import Iterator

import numpy as np

from honeywalk.model.searches import Model
from honeywalk.model.stream import Stream
from honeywalk.tables import ExpectedAnts

N_POINTS = 200


def expected_ants(
    name: str, stream: Stream, model: Model, nest: int, found_s: float, end_s: float
) -> Iterator[ExpectedAnts]:
    """The stream's ants until `end_s`, and those that it adds from `found_s` on. No ant leaves with food."""
    n_steps, (colony, recruits) = int(end_s / model.step_s) + 1, stream.colonies(model.step_s)
    n_ants = colony.expected_out(model, [nest], n_steps)
    if recruits and (found := math.ceil(min(found_s / model.step_s, n_steps))) < n_steps:
        n_ants[found:] += recruits.expected_out(model, [nest], n_steps - found)
    for step in np.unique(np.linspace(0, n_steps - 1, N_POINTS).astype(int)):
        yield ExpectedAnts(name, float(model.seconds(step)), round(float(n_ants[step]), 4))
