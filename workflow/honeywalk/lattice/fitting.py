"""Finds the regular honeycomb on whose corridors some points lie, and judges whether it is real.

A honeycomb's density is, to first order, three plane waves. Their strength at each rotation and scale gives
candidates, offset included. Waves alone can mistake a hexagon's centre for a junction, so each candidate is
then refined and judged by its true distance to the corridors. The best of the other candidates shows how
well a wrong honeycomb can do on the same points.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy.ndimage import maximum_filter
from scipy.spatial import KDTree

from honeywalk.arrays import FloatArray
from honeywalk.errors import InputError
from honeywalk.lattice.honeycomb import (
    APOTHEM,
    CHANCE_DISTANCE,
    CORNERS,
    NORMALS,
    Honeycomb,
    Points,
    Visits,
    nearest,
)

# Scales are searched this far either way, and refined up to the limit. Both stay under √3, at which a finer
# honeycomb has all the junctions of the true one.
SCALE_RANGE = 1.35
SCALE_LIMIT = 1.45
# In corridor lengths: the grid on which points are merged, and the radius searched for candidates.
GRAIN = 1 / 20
WINDOW = 7.0
FARTHEST = 2000.0
# A point this many corridor lengths from a corridor has lost most of its weight.
TOLERANCE = 0.12
N_CANDIDATES = 12
N_PHASES = 12
MOST_SEARCHED = 2500
MOST_REFINED = 10_000
FEWEST_PLACES = 6
# In corridor lengths: the side of the squares that are also judged one by one.
REGION = 3.0
FEWEST_IN_REGION = 15
_WAVES = 4 * np.pi / 3 * CORNERS[::2]


class Places(NamedTuple):
    points: Points
    weights: FloatArray

    def within(self, middle: complex, radius: float, most: int) -> "Places":
        rows = np.flatnonzero(np.abs(self.points - middle) <= radius)
        if len(rows) > most:
            rows = np.random.default_rng(0).choice(rows, most, replace=False)
        return Places(self.points[rows], self.weights[rows])


@dataclass(frozen=True)
class Fit:
    """A fitted honeycomb, and how well it fits.

    `distance` is the median distance from the places visited to a corridor, in corridor lengths. `score` is 1
    if every place is on a corridor, and 0 for uniformly random places. `rival_score` is that of the best
    honeycomb found whose junctions lie elsewhere. `region_scores` has a score for each visited square of the
    picture. `stretch` is the fitted corridor length divided by the rough one.
    """

    honeycomb: Honeycomb
    distance: float
    score: float
    rival_score: float
    region_scores: list[float]
    stretch: float

    @property
    def share_of_chance(self) -> float:
        return float(self.distance / CHANCE_DISTANCE)


def fit_honeycomb(points: Points, corridor: float) -> Fit:
    """Fit a honeycomb to points. `corridor` is the rough length of a corridor, in the points' unit."""
    places = _places(points, corridor)
    middle = _densest(places.points, WINDOW * corridor)
    window = places.within(middle, WINDOW * corridor, MOST_SEARCHED)
    if len(window.points) < FEWEST_PLACES:
        raise InputError(
            f"at a corridor length of {corridor:g}, the tracks visit too few places near one another. They "
            f"span {np.ptp(points.real):.4g} in x and {np.ptp(points.imag):.4g} in y. Give the length in "
            "that unit, or more tracks."
        )
    # A lone point far away has the leverage to hold the rotation where it is.
    reach = 1.5 * np.quantile(np.abs(places.points - middle), 0.99)
    reach = float(np.clip(reach, WINDOW * corridor, FARTHEST * corridor))
    radii = np.geomspace(WINDOW * corridor, reach, 1 + int(np.ceil(np.log2(reach / (WINDOW * corridor)))))
    stages = [window, *(places.within(middle, radius, MOST_SEARCHED) for radius in radii[1:])]
    judged = places.within(middle, reach, MOST_REFINED)
    candidates = []
    for honeycomb in _candidates(window, corridor):
        for stage in stages:
            honeycomb = _refine(honeycomb, stage, corridor)
        candidates.append((_score(honeycomb, judged), honeycomb))
    best = _refine(max(candidates, key=lambda pair: pair[0])[1], judged, corridor)
    rivals = [score for score, honeycomb in candidates if not _same(best, honeycomb, judged)]
    distance = nearest(best.to_lattice(judged.points)).distance
    median = np.quantile(distance, 0.5, weights=judged.weights, method="inverted_cdf")
    scores = _score(best, judged), max(rivals, default=0.0), _region_scores(best, judged)
    return Fit(best, float(median), *scores, best.corridor / corridor)


def _places(points: Points, corridor: float) -> Places:
    """Merge points on a fine grid, and weight them gently, so that a crowd at the nest cannot dominate."""
    points = points[:: 1 + len(points) // 2_000_000]
    _, cell, count = np.unique(np.round(points / (GRAIN * corridor)), return_inverse=True, return_counts=True)
    means: np.ndarray = (np.bincount(cell, points.real) + 1j * np.bincount(cell, points.imag)) / count
    return Places(means, np.sqrt(np.minimum(count, np.quantile(count, 0.95))))


def _densest(points: Points, radius: float) -> complex:
    """The point that has most others around it."""
    points = points[:: 1 + len(points) // 1500]
    # Squared distances must not overflow, whatever a stray sample holds.
    xy = np.clip(np.column_stack([points.real, points.imag]), -1e100, 1e100)
    return complex(points[np.argmax(KDTree(xy).query_ball_point(xy, radius, return_length=True))])


def _candidates(window: Places, corridor: float) -> list[Honeycomb]:
    """The peaks, over scale, rotation and offset, of how well the places avoid the hexagons' centres."""
    middle = complex(np.average(window.points, weights=window.weights))
    # Between neighbouring trials, the waves shift by under a sixth of a period at the window's rim.
    scales = corridor * np.geomspace(1 / SCALE_RANGE, SCALE_RANGE, 23)
    arms = scales[:, None] * np.exp(1j * np.linspace(0, np.pi / 3, 38, endpoint=False))
    strength = np.empty((*arms.shape, 3), dtype=complex)
    for row, arm in enumerate(arms):
        lattice_points = (window.points - middle) / arm[:, None]
        phase = (lattice_points[:, None, :] * _WAVES.conj()[:, None]).real.astype(np.float32)
        strength[row] = (np.cos(phase) * window.weights).sum(2) + 1j * (np.sin(phase) * window.weights).sum(2)
    steps = np.arange(N_PHASES) / N_PHASES
    offsets = np.sqrt(3) * (steps[:, None] * NORMALS[0] + steps * NORMALS[1])
    shifts = np.exp(-1j * (offsets[..., None] * _WAVES.conj()).real)
    merit = -np.einsum("srw,abw->srab", strength, shifts).real
    is_peak = merit == maximum_filter(merit, 3, mode=("nearest", "nearest", "wrap", "wrap"))
    peaks = np.argwhere(is_peak)[np.argsort(-merit[is_peak], kind="stable")[:N_CANDIDATES]]
    return [Honeycomb(middle + offsets[a, b] * arms[s, r], arms[s, r]) for s, r, a, b in peaks]


def _refine(honeycomb: Honeycomb, places: Places, corridor: float) -> Honeycomb:
    """Reweighted least squares on the distance to the nearest corridor."""
    for _ in range(30):
        lattice_points = honeycomb.to_lattice(places.points)
        distance, normal, _junction = nearest(lattice_points)
        weights = places.weights * _closeness(distance)
        # A small move of the points, by shift + growth * point, closes each distance by its normal part.
        # Distances are wanted in the points' unit, or growing the honeycomb would seem to shrink them all.
        lever = lattice_points * normal.conj() + distance
        design = np.column_stack([normal.real, normal.imag, lever.real, -lever.imag])
        moments = np.einsum("n,ni,nj->ij", weights, design, design)
        step = np.linalg.solve(moments + 1e-3 * weights.sum() * np.eye(4), (weights * distance) @ design)
        shift, growth = complex(*step[:2]), complex(*step[2:])
        arm = honeycomb.arm / (1 + growth)
        if not 1 / SCALE_LIMIT < abs(arm) / corridor < SCALE_LIMIT:
            break
        honeycomb = Honeycomb(honeycomb.centre - shift * arm, arm)
        if abs(shift) + abs(growth) * np.abs(lattice_points).max() < 3e-4:
            break
    return honeycomb


def _closeness(distance: FloatArray) -> FloatArray:
    return np.exp(-0.5 * (distance / TOLERANCE) ** 2)


def _score(honeycomb: Honeycomb, places: Places) -> float:
    # The mean closeness over a hexagon, where the share within d of a side is 1 − (1 − d / APOTHEM)².
    chance = 2 * TOLERANCE / APOTHEM * (np.sqrt(np.pi / 2) - TOLERANCE / APOTHEM)
    closeness = _closeness(nearest(honeycomb.to_lattice(places.points)).distance)
    return float((np.average(closeness, weights=places.weights) - chance) / (1 - chance))


def _region_scores(honeycomb: Honeycomb, places: Places) -> list[float]:
    squares = np.round(honeycomb.to_lattice(places.points) / REGION)
    _, region, count = np.unique(squares, return_inverse=True, return_counts=True)
    return [
        _score(honeycomb, Places(places.points[region == i], places.weights[region == i]))
        for i in np.flatnonzero(count >= FEWEST_IN_REGION)
    ]


def _same(one: Honeycomb, other: Honeycomb, places: Places) -> bool:
    """Whether two honeycombs would snap most places to the same junctions."""
    first, second = (
        each.from_lattice(nearest(each.to_lattice(places.points)).junction) for each in (one, other)
    )
    return bool(np.average(np.abs(first - second) < 0.2 * one.corridor, weights=places.weights) > 0.6)


FEWEST_WALKED = 6
ENOUGH_WALKED = 12
# On paths that follow no maze, the lead seldom passes 0.7 / √n for n junctions walked.
LEAST_LEAD = 0.08
CLEAR_LEAD = 0.2
# A region scoring less than this is near to chance, and more than this share of such regions is a misfit.
POOR_SCORE = 0.2
MOST_POOR_REGIONS = 0.1
# Limits on the median distance to a corridor, as a share of that for random points.
MOST_OF_CHANCE = 0.75
CLEAR_OF_CHANCE = 0.5


def refusal(fit: Fit, visits: Visits) -> str | None:
    """The reason to reject a fit as no better than chance, or None if there is none.

    Any short track lies near the corridors of some honeycomb, but it then lies about as near to those of
    another. So the sign of a real maze is the lead of the best honeycomb over the next.
    """
    if fit.share_of_chance > MOST_OF_CHANCE:
        return f"the best honeycomb looks like chance: the tracks lie {_far(fit)}."
    if fit.score - fit.rival_score < LEAST_LEAD:
        return f"the best honeycomb looks like chance: {_rival(fit)}."
    if len(visits.junctions) < FEWEST_WALKED:
        return f"the tracks pass through {len(visits.junctions)} junctions, and a fit needs {FEWEST_WALKED}."
    return None


def doubts(fit: Fit, visits: Visits) -> list[str]:
    """The reasons to distrust a fit that was not rejected, as sentences for the user."""
    found, n_walked = [], len(visits.junctions)
    n_poor, n_regions = sum(score < POOR_SCORE for score in fit.region_scores), len(fit.region_scores)
    if fit.share_of_chance > CLEAR_OF_CHANCE:
        found.append(f"The tracks lie {_far(fit)}. They may be noisy, or the maze or the view not regular.")
    elif n_poor > max(1, MOST_POOR_REGIONS * n_regions):
        found.append(
            f"In {n_poor} of {n_regions} parts of the picture the tracks do not follow the corridors. The "
            "lens may distort, the view be slanted, or the camera have moved."
        )
    if n_walked < ENOUGH_WALKED:
        found.append(f"The fit rests on only {n_walked} junctions.")
    elif fit.score - fit.rival_score < max(CLEAR_LEAD, n_walked**-0.5):
        found.append(f"The fit may be chance: {_rival(fit)}.")
    if not 1 / SCALE_RANGE < fit.stretch < SCALE_RANGE:
        found.append(
            f"The corridor is {fit.stretch:.2f} times the length given. Fit again from the new length."
        )
    return found


def _far(fit: Fit) -> str:
    return f"{fit.share_of_chance:.0%} as far from the corridors as random points would"


def _rival(fit: Fit) -> str:
    return f"it scores {fit.score:.2f}, and a different one {fit.rival_score:.2f}"
