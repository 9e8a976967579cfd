"""Scouts and recruits, by their mean distance to the nest."""

from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from honeywalk.arrays import FloatArray, IntArray
from honeywalk.names import ROLES
from honeywalk.tracks.samples import Samples

FEWEST_TRACKS = 10
FEWEST_IN_GROUP = 3
MOST_FITTED = 20_000
# Kass and Raftery's "very strong" evidence.
LEAST_BIC_GAIN = 10


def assign_roles(mean_distance_mm: ArrayLike, scout_distance_mm: float) -> np.ndarray:
    """Calls a track a scout if its mean distance to the nest exceeds the threshold, and else a recruit.

    A threshold of zero makes every track a scout, even one that never leaves the nest.
    """
    far = np.asarray(mean_distance_mm, dtype=float) > scout_distance_mm
    return np.where(far | (scout_distance_mm == 0), "scout", "recruit")


def mean_distances_mm(samples: Samples, nest_xy: FloatArray) -> FloatArray:
    """The mean distance to the nest of each track that has samples."""
    (first, last), distance_mm = samples.bounds, np.empty(len(samples))
    for rows in samples.pieces():
        distance_mm[rows] = np.sqrt((samples.x[rows] - nest_xy[0]) ** 2 + (samples.y[rows] - nest_xy[1]) ** 2)
    return np.add.reduceat(distance_mm, first) / (last - first + 1)


def describe_tracks(samples: Samples, nest_xy: FloatArray) -> pd.DataFrame:
    """A row for each track that has samples: its two ends, and its mean distance to the nest."""
    first, last = samples.bounds
    track = samples.track[first]
    return pd.DataFrame(
        {
            "track": track,
            "ant": samples.ants[track],
            "start_s": samples.time_s[first],
            "end_s": samples.time_s[last],
            "n_samples": last - first + 1,
            "first_x_mm": samples.x[first],
            "first_y_mm": samples.y[first],
            "last_x_mm": samples.x[last],
            "last_y_mm": samples.y[last],
            "mean_distance_mm": mean_distances_mm(samples, nest_xy),
        }
    )


def counts_by_role(counts: IntArray, mean_distance_mm: ArrayLike, scout_distance_mm: float) -> IntArray:
    """Sums the tracks' counts of r, l, b, c into one row for each role."""
    roles = assign_roles(mean_distance_mm, scout_distance_mm)
    return np.array([counts[roles == role].sum(axis=0) for role in ROLES])


def natural_split(mean_distance_mm: ArrayLike, corridor_mm: float, seed: int) -> dict[str, Any]:
    """Where a mixture of two normals on the log distances divides the tracks, or why it does not.

    Tracks that stay on the nest junction are left out. Their distance is the tracker's noise, and on a
    logarithmic scale they would form a sharp group that hides any other.
    """
    distance_mm = np.sort(np.asarray(mean_distance_mm, dtype=float))
    logs = np.log10(distance_mm[distance_mm > corridor_mm / 2])[:, None]
    found: dict[str, Any] = dict.fromkeys(
        ["split_mm", "bic_gain", "near_mm", "far_mm", "near_share", "near_sd_log10", "far_sd_log10"], np.nan
    )
    found |= {"n_fitted": len(logs), "n_on_nest": len(distance_mm) - len(logs)}
    logs = logs[:: 1 + len(logs) // MOST_FITTED]
    if len(np.unique(logs)) < FEWEST_TRACKS:
        return found | {"note": f"fewer than {FEWEST_TRACKS} distinct distances are too few to fit a mixture"}

    from sklearn.mixture import GaussianMixture

    options = {"random_state": seed % 2**32, "reg_covar": 1e-4, "tol": 1e-5, "max_iter": 500}
    one, two = (GaussianMixture(n, n_init=2 * n - 1, **options).fit(logs) for n in (1, 2))
    near, far = np.argsort(two.means_[:, 0])
    sd = np.sqrt(two.covariances_.ravel())
    found |= {
        "bic_gain": one.bic(logs) - two.bic(logs),
        "near_mm": 10 ** two.means_[near, 0],
        "far_mm": 10 ** two.means_[far, 0],
        "near_share": two.weights_[near],
        "near_sd_log10": sd[near],
        "far_sd_log10": sd[far],
    }
    between = np.linspace(two.means_[near], two.means_[far], 2001)
    if found["bic_gain"] < LEAST_BIC_GAIN:
        return found | {"note": "two groups fit no clearly better than one"}
    if two.weights_.min() * len(logs) < FEWEST_IN_GROUP:
        return found | {"note": f"one of the two groups holds fewer than {FEWEST_IN_GROUP} tracks"}
    if not _has_dip(two.score_samples(between)):
        return found | {"note": "the two fitted groups overlap in a single peak"}
    crossing = np.argmin(np.abs(two.predict_proba(between)[:, far] - 0.5))
    return found | {"split_mm": 10 ** between[crossing, 0], "note": ""}


def _has_dip(density: FloatArray) -> bool:
    return bool((np.diff(np.sign(np.diff(density))) > 0).any())
