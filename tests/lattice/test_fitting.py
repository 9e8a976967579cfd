import numpy as np
import pandas as pd
import pytest

import honeywalk as hw
from honeywalk.lattice.fitting import doubts, fit_honeycomb, refusal
from honeywalk.lattice.honeycomb import (
    CHANCE_DISTANCE,
    Honeycomb,
    find_visits,
    nearest,
    within_bounds,
    within_walked_outline,
)
from honeywalk.lattice.locator import Locator
from lattice.walks import maze, walk, wander


def fitted(track, points, corridor):
    fit = fit_honeycomb(points, corridor)
    return fit, find_visits(fit.honeycomb, track, points)


def verdict(fit, visits):
    return "refused" if refusal(fit, visits) else "doubtful" if doubts(fit, visits) else "good"


def farthest(wanted, found):
    return np.abs(wanted[:, None] - found).min(axis=1).max()


def test_distances_agree_with_those_in_a_built_arena():
    arena, junctions = maze(8, 8, degrees=0)
    ring = junctions[arena.hexagons[0]]
    honeycomb = Honeycomb(ring.mean(), ring[0] - ring.mean())
    points = np.random.default_rng(0).uniform(2, 11, (20_000, 2))
    near = nearest(honeycomb.to_lattice(points @ [1, 1j]))
    locator = Locator(arena)
    assert near.distance == pytest.approx(locator.corridor_distance(points), abs=1e-9)
    assert honeycomb.from_lattice(near.junction) == pytest.approx(junctions[locator.nearest(*points.T)])
    assert np.median(near.distance) == pytest.approx(CHANCE_DISTANCE, rel=0.03)


@pytest.mark.parametrize(
    ("corridor", "degrees", "offset", "rough"),
    [(50, 0, 0j, 1), (330, 17, 900 - 400j, 0.78), (0.05, 30, -3 + 8j, 1.25), (7, 101.5, 4e6 + 5e5j, 1.2)],
)
# One sample a corridor leaves only the junctions, which a honeycomb shifted by one corridor half shares.
@pytest.mark.parametrize("per_corridor", [1, 8])
def test_a_known_rotation_scale_and_offset_are_recovered(corridor, degrees, offset, rough, per_corridor):
    arena, junctions = maze(5, 4, corridor, degrees, offset)
    track, points, passed = walk(arena, junctions, np.random.default_rng(1), per_corridor=per_corridor)
    fit, visits = fitted(track, points, rough * corridor)
    assert verdict(fit, visits) == "good"
    assert fit.honeycomb.corridor == pytest.approx(corridor, rel=0.005)
    # The rectangle's corridors start at 30° to the x axis.
    assert (fit.honeycomb.rotation_deg - degrees) % 60 == pytest.approx(30, abs=0.3)
    found = fit.honeycomb.from_lattice(visits.junctions)
    assert len(found) == len(passed)
    assert farthest(junctions[passed], found) < 0.04 * corridor


def test_a_large_maze_is_fitted_to_its_rim_despite_a_crowd_and_strays():
    rng = np.random.default_rng(2)
    arena, junctions = maze(30, 20, 50, -8)
    track, points, passed = walk(arena, junctions, rng, n_tracks=3, n_moves=1000, per_corridor=3)
    crowd = junctions[arena.hexagons[200]].mean() + rng.normal(0, 3, (20_000, 2)) @ [1, 1j]
    strays = np.append(rng.uniform(0, 2000, (500, 2)) @ [1, 1j], [1e12, -1e300j])
    track = np.concatenate([track, np.full(len(crowd), 3), 4 + np.arange(len(strays))])
    fit, visits = fitted(track, np.concatenate([points, crowd, strays]), 58)
    assert verdict(fit, visits) == "good"
    assert len(visits.junctions) == len(passed)
    assert farthest(junctions[passed], fit.honeycomb.from_lattice(visits.junctions)) < 0.03 * 50


@pytest.mark.parametrize("rough", [0.5, 3**-0.5, 3**0.5, 2])
@pytest.mark.parametrize("per_corridor", [1, 4])
def test_a_coarser_or_finer_honeycomb_is_never_called_good(rough, per_corridor):
    track, points, _ = walk(*maze(4, 3), np.random.default_rng(3), per_corridor=per_corridor)
    assert verdict(*fitted(track, points, rough)) != "good"


def test_paths_that_follow_no_maze_are_never_called_good():
    rng = np.random.default_rng(4)
    paths = [wander(rng, n) for n in (40, 70, 100, 150, 300) for _ in range(4)]
    verdicts = [verdict(*fitted(np.zeros(len(path), int), path, 1)) for path in paths]
    assert "good" not in verdicts
    assert verdicts.count("refused") > len(paths) / 2


@pytest.mark.parametrize("shape", ["cloud", "circle", "line", "squares"])
def test_other_shapes_are_refused(shape):
    u, v = np.random.default_rng(5).uniform(0, 8, (2, 1500))
    grid = np.where(np.arange(len(u)) % 2, u.round() + 1j * v, u + 1j * v.round())
    points = {
        "cloud": u + 1j * v,
        "circle": np.exp(1j * np.sort(u)),
        "line": np.sort(u) + 0j,
        "squares": grid,
    }
    assert verdict(*fitted(np.zeros(len(u), int), points[shape], 1)) == "refused"


def test_a_lens_that_bends_the_rim_is_noticed():
    arena, junctions = maze(12, 12)
    track, points, _ = walk(arena, junctions, np.random.default_rng(6), n_moves=400, per_corridor=4)
    away = points - junctions.mean()
    fit, visits = fitted(track, points + away * (np.abs(away) / 11) ** 6 * 0.08, 1)
    assert "parts of the picture" in " ".join(doubts(fit, visits))


def test_the_walls_are_at_the_walked_outline_unless_moved():
    arena, junctions = maze(3, 2, 10, 0, 100 + 200j)
    track, points, passed = walk(arena, junctions, np.random.default_rng(7), n_moves=150)
    assert len(passed) == arena.n_junctions
    fit, visits = fitted(track, points, 10)
    whole = within_walked_outline(fit.honeycomb, visits)
    assert (len(whole.points), len(whole.corridors)) == (arena.n_junctions, len(arena.corridors))
    assert whole.walked.all()
    wider = within_walked_outline(fit.honeycomb, visits, margin=1)
    assert wider.walked.sum() == arena.n_junctions
    assert (wider.degree[wider.walked] == 3).all()
    left = within_bounds(fit.honeycomb, visits, [130, 195, 95, 242])
    inside = (junctions.real < 130) & (junctions.imag < 242)
    assert len(left.points) == inside.sum() == arena.n_junctions - left.n_walked_outside
    with pytest.raises(hw.InputError, match="no corridor that was walked"):
        within_bounds(fit.honeycomb, visits, [0, 0, 50, 50])
    with pytest.raises(hw.InputError, match="more than the limit"):
        within_walked_outline(fit.honeycomb, visits, margin=1e300)


def test_junctions_that_the_ants_only_went_around_are_kept():
    arena, junctions = maze(5, 5)
    track, points, _ = walk(arena, junctions, np.random.default_rng(8), n_moves=150, per_corridor=3)
    middle = junctions[arena.nearest(arena.xy.mean(axis=0))]
    outer = np.abs(points - middle) > 1.5
    fit, visits = fitted(track[outer], points[outer], 1)
    kept = within_walked_outline(fit.honeycomb, visits)
    inner = np.abs(kept.points - middle) < 1.1
    assert (inner.sum(), kept.walked[inner].sum()) == (4, 0)


@pytest.mark.parametrize("rough", [0.75, 0.8, 1, 1.2, 1.25])
def test_the_real_maze_is_found(samples, rough):
    folder = samples / "studies" / "ceab_ants"
    tracks = hw.read_tracks(folder / "colonia_A_0104_trck_seg.txt", fps=15)
    points = tracks[["x", "y"]].to_numpy() @ [1, 1j]
    supplied = pd.read_csv(folder / "nodes.csv")[["x", "y"]].to_numpy()
    corridor, supplied = hw.Arena.from_points(supplied).corridor_mm, supplied @ [1, 1j]
    # One junction has a single false detection beside it, and no track.
    walked = supplied[(np.abs(supplied[:, None] - points) < 0.25 * corridor).sum(axis=1) > 1]
    fit, visits = fitted(tracks["ant"].cat.codes.to_numpy(), points, rough * corridor)
    assert verdict(fit, visits) == "good"
    assert len(walked) == 18
    assert farthest(walked, within_walked_outline(fit.honeycomb, visits).points) < 0.15 * corridor
