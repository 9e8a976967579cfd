"""r, l, b, c from the turn counts of tracks."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd

from honeywalk.errors import warn
from honeywalk.names import COUNTS, ROLES, TURNS
from honeywalk.walk.walker import Walker


def estimate_role(tracks: pd.DataFrame, role: str) -> dict[str, Any]:
    """Shares of the pooled counts: the maximum-likelihood estimate. Empty where no step was counted."""
    own = tracks.loc[tracks["role"] == role, COUNTS]
    counts = own.to_numpy(np.int64).sum(axis=0)
    shares = counts / counts.sum() if counts.any() else np.full(len(TURNS), np.nan)
    return {
        "role": role,
        **dict(zip(TURNS, shares, strict=True)),
        **dict(zip(COUNTS, counts, strict=True)),
        "n_tracks": len(own),
        "source": "estimated",
    }


def pooled_turning(tracks: pd.DataFrame | None, given: Mapping[str, Mapping[str, float]]) -> pd.DataFrame:
    """One row per role. `tracks` has a role and counts for each track of every experiment."""
    if tracks is None:
        tracks = pd.DataFrame(columns=["role", *COUNTS])
    rows = []
    for role in ROLES:
        row = estimate_role(tracks, role)
        if role in given:
            row |= vars(Walker(**given[role])) | dict.fromkeys([*COUNTS, "n_tracks"]) | {"source": "given"}
        elif np.isnan(row["r"]):
            warn(
                f"no step of a {role} was counted, so {role}s get no probabilities and no predictions. Check "
                f"scout_distance_mm, or give walkers.{role} in study.yaml."
            )
        rows.append(row)
    return pd.DataFrame(rows)


def turning_by_experiment(tracks: pd.DataFrame, experiments: Sequence[str]) -> pd.DataFrame:
    """Each experiment's own estimate, whether or not the study gives its walkers."""
    groups = dict(list(tracks.groupby("experiment")))
    rows = [
        {"experiment": name} | estimate_role(groups.get(name, tracks[:0]), role)
        for name in experiments
        for role in ROLES
    ]
    return pd.DataFrame(rows, columns=["experiment", *estimate_role(tracks[:0], ROLES[0])])
