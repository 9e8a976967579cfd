"""Maps one experiment's tracks into the study's coordinates, from landmarks seen in both."""

from dataclasses import replace

import numpy as np

from honeywalk.arrays import FloatArray
from honeywalk.errors import InputError, warn
from honeywalk.study.layout import junction_named
from honeywalk.study.maze import Maze
from honeywalk.study.problems import Problems
from honeywalk.study.tables import Row
from honeywalk.study.types import Calibration

FLATTEST = 0.01
WORST_RESIDUAL_CORRIDORS = 0.2
WORST_STRETCH = 1.1
FEWEST_LANDMARKS = {"affine": 3, "perspective": 4, "lens": 6}
MOST_GROWTH = 10


def calibrate(rows: list[Row], maze: Maze, model: str = "affine") -> Calibration:
    """Fit the map from one experiment's tracks to the study's coordinates, by least squares.

    The fewest landmarks that a model needs always fit exactly, so only further ones can show an error.
    """
    problems, known = Problems(), []
    for row in rows:
        with problems.catch(row.place):
            if ("site" in row.cells) == ("x" in row.cells):
                raise InputError("give the landmark's place in the maze either as x and y or as a site.")
            if "site" in row.cells:
                known.append(
                    maze.coordinates.from_mm(maze.arena.xy[junction_named(maze.arena, row.cells["site"])])
                )
            else:
                known.append(np.array([row.cells["x"], row.cells["y"]]))
    problems.raise_any()
    place = f"{rows[0].place}: the landmarks of experiment {rows[0].cells['experiment']!r}"
    seen = np.array([(row.cells["track_x"], row.cells["track_y"]) for row in rows], dtype=float)
    for points in (seen, np.array(known)):
        spread = np.linalg.svd(points - points.mean(axis=0), compute_uv=False)
        if len(points) < 3 or spread[1] <= FLATTEST * spread[0]:
            raise InputError(f"{place} do not span an area. Give three or more that are not on one line.")

    design = np.column_stack([seen, np.ones(len(seen))])
    matrix = np.linalg.lstsq(design, np.array(known), rcond=None)[0]
    found = Calibration(matrix.tolist(), len(rows), 0.0, bool(np.linalg.det(matrix[:2]) < 0))
    if model != "affine":
        found = _with_terms(found, seen, np.array(known), model, place)
    misses_mm = np.hypot(*(np.column_stack(mapped(found, *seen.T)) - known).T) * maze.coordinates.mm_per_unit
    residual_mm = round(float(np.sqrt(np.mean(misses_mm**2))), 9)
    longest, shortest = np.linalg.svd(matrix[:2], compute_uv=False)
    if residual_mm > WORST_RESIDUAL_CORRIDORS * maze.arena.corridor_mm:
        worst = rows[int(np.argmax(misses_mm))].place
        richer = " If they are right, the picture is bent: set calibration: lens." if model != "lens" else ""
        warn(f"{place} fit with a residual of {residual_mm:.1f} mm. Check them, first {worst}.{richer}")
    elif longest > WORST_STRETCH * shortest and not found.perspective:
        warn(
            f"{place} stretch one direction {longest / shortest:.2f} times more than another. Check the "
            "pairs."
        )
    return replace(found, residual_mm=residual_mm)


def _with_terms(
    affine: Calibration, seen: FloatArray, known: FloatArray, model: str, place: str
) -> Calibration:
    """Add the terms for perspective or a lens, if the landmarks determine them well enough.

    Otherwise the terms would bend the tracks at random, so the map stays affine.
    """
    if len(seen) >= FEWEST_LANDMARKS[model]:
        found, growth = _fit_projective(affine, seen, known, model == "lens")
        if growth <= MOST_GROWTH:
            return found
    where = "corners, edges and middle" if model == "lens" else "corners"
    warn(
        f"{place} are too few or too ill spread for calibration: {model}, so their map is only affine. Give "
        f"{FEWEST_LANDMARKS[model]} or more, at the {where} of the maze."
    )
    return affine


# Points far outside the picture must stay far outside, though the terms' denominators would change sign.
LEAST_DENOMINATOR = 0.1
# A weak penalty pulls the centre of distortion to the landmarks' middle, since a perfect lens leaves that
# centre undetermined.
CENTRE_PULL = 1e-3


def mapped(calibration: Calibration, x: FloatArray, y: FloatArray) -> tuple[FloatArray, FloatArray]:
    """Map points of the tracks to the study's coordinates.

    Radial distortion is removed by the division model, and then the projective map is applied.
    """
    if calibration.lens:
        centre_x, centre_y, k = calibration.lens
        x, y = x - centre_x, y - centre_y
        shrunk = np.maximum(1 + k * (x * x + y * y), LEAST_DENOMINATOR)
        x, y = centre_x + x / shrunk, centre_y + y / shrunk
    if calibration.perspective:
        middle_x, middle_y, by_x, by_y = calibration.perspective
        x, y = x - middle_x, y - middle_y
        depth = np.maximum(1 + by_x * x + by_y * y, LEAST_DENOMINATOR)
        x, y = middle_x + x / depth, middle_y + y / depth
    (xx, xy), (yx, yy), (x0, y0) = calibration.matrix
    return xx * x + yx * y + x0, xy * x + yy * y + y0


def _fit_projective(
    affine: Calibration, seen: FloatArray, known: FloatArray, lens: bool
) -> tuple[Calibration, float]:
    """The least-squares map with perspective, and radial distortion if `lens`.

    Also gives how many times an error in a landmark could grow at a place among them.
    """
    from scipy.optimize import least_squares

    middle = seen.mean(axis=0)
    size, known_size = (float(np.hypot(*(points - points.mean(axis=0)).T).max()) for points in (seen, known))

    def bending(terms: FloatArray) -> Calibration:
        radial = [*(middle + size * terms[3:]).tolist(), float(terms[2]) / size**2] if lens else None
        return replace(affine, perspective=[*middle.tolist(), *(terms[:2] / size).tolist()], lens=radial)

    def design(terms: FloatArray, points: FloatArray) -> FloatArray:
        bare = replace(bending(terms), matrix=np.eye(3, 2).tolist())
        return np.column_stack([*mapped(bare, *points.T), np.ones(len(points))])

    def matrix(terms: FloatArray) -> FloatArray:
        return np.asarray(np.linalg.lstsq(design(terms, seen), known, rcond=None)[0], dtype=float)

    def misses(terms: FloatArray) -> FloatArray:
        return np.append((design(terms, seen) @ matrix(terms) - known) / known_size, CENTRE_PULL * terms[3:])

    terms = least_squares(misses, np.zeros(5 if lens else 2), x_scale=0.1).x
    return replace(bending(terms), matrix=matrix(terms).tolist()), _growth((seen - middle) / size, lens)


def _growth(points: FloatArray, lens: bool) -> float:
    """How many times an error in a landmark could grow, judged by the terms' first-order effects.

    Landmarks on one circle, for example, cannot tell a lens from a change of scale.
    """

    def effects(places: FloatArray) -> FloatArray:
        z = places[:, 0] + 1j * places[:, 1]
        terms = [way * plain for way in (1, 1j) for plain in (z**0, z.real, z.imag)]
        terms += [z * z.real, z * z.imag]
        if lens:
            terms.append(z * abs(z) ** 2)
        columns = np.column_stack(terms)
        return np.vstack([columns.real, columns.imag])

    _, strength, ways = np.linalg.svd(effects(points), full_matrices=False)
    among = np.vstack([points / 2, points.min(axis=0), points.max(axis=0)])
    return float(np.linalg.norm(effects(among) @ ways.T / np.maximum(strength, 1e-12), axis=1).max())
