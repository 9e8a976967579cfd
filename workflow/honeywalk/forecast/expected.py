"""The number of ants that a trial's colony is expected to have out, against time."""

import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from honeywalk.model.searches import Search
from honeywalk.model.stream import Stream
from honeywalk.tables import ExpectedAnts

N_POINTS = 200


def expected_ants(
    name: str, stream: Stream, search: Search, found_s: float, end_s: float
) -> Iterator[ExpectedAnts]:
    """The stream's ants until `end_s`, and those that it adds from `found_s` on if the trials show a rise.

    An ant that takes food is out no more only where the rates were fitted that way, which is to counts.
    """
    model = search.model
    if stream.source in ("tracks", "own_counts"):
        search = replace(search, patches=[])
    n_steps, (colony, recruits) = int(end_s / model.step_s) + 1, stream.colonies(model.step_s)
    n_ants = colony.expected_out(search, n_steps)
    if recruits and stream.rises and (found := math.ceil(min(found_s / model.step_s, n_steps))) < n_steps:
        n_ants[found:] += recruits.expected_out(search, n_steps - found)
    for step in np.unique(np.linspace(0, n_steps - 1, N_POINTS).astype(int)):
        yield ExpectedAnts(name, float(model.seconds(step)), round(float(n_ants[step]), 4))
