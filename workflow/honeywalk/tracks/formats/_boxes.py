"""The centres of boxes, and how to tell a box's far corner from its size or from a second animal."""

import numpy as np

from honeywalk.arrays import BoolArray, FloatArray

Box = tuple[FloatArray, FloatArray, FloatArray, FloatArray]
MEANINGS = {
    "corners": "two opposite corners",
    "corner_size": "the top left corner, the width and the height",
    "centre_size": "the centre, the width and the height",
}
_MOST_ROWS = 20_000


def centres(box: Box, layout: str) -> tuple[FloatArray, FloatArray, BoolArray]:
    """Each box's x and y, and whether a negative size marks it as lost."""
    x, y, third, fourth = box
    with np.errstate(invalid="ignore", over="ignore"):
        if layout == "corners":
            return (x + third) / 2, (y + fourth) / 2, (third == -1) & (fourth == -1)
        lost = (third < 0) | (fourth < 0)
        return (x, y, lost) if layout == "centre_size" else (x + third / 2, y + fourth / 2, lost)


def describe(layout: str) -> str:
    return f"Positions are the centres of the boxes, which were read as {MEANINGS[layout]}."


def size_is_corner(box: Box) -> bool:
    """Whether what stands for the width and the height is the far corner.

    It then lies beyond the near corner in every row, and either moves with it or is close to it.
    """
    if (corners := _ordered(box)) is None:
        return False
    near, far = corners
    return _move_together(near, far) or bool((np.median(far - near, 1) < np.median(near, 1) / 2).all())


def pair_is_box(box: Box) -> bool:
    """Whether two points are the corners of one box, and not two animals.

    A follower also keeps to one side of its leader, but only until they turn back.
    """
    if (corners := _ordered(box)) is None or corners[0].shape[1] < 10:
        return False
    near, far = corners
    steps = np.diff(near)
    return bool(((steps > 0).any(1) & (steps < 0).any(1)).any()) and _move_together(near, far)


def _ordered(box: Box) -> tuple[FloatArray, FloatArray] | None:
    """Both points, for rows spread over the file, if the second is beyond the first on both axes."""
    values = np.array([column[:: len(column) // _MOST_ROWS + 1] for column in box])
    values = values[:, (np.abs(values) < 1e9).all(0) & (values[2:] > 0).all(0)]
    ordered = (values[2:] > values[:2]).all(0)
    if ordered.size < 2 or ordered.mean() < 0.99:
        return None
    return values[:2, ordered], values[2:, ordered]


def _move_together(near: FloatArray, far: FloatArray) -> bool:
    return bool((far - near).std(1).sum() < min(near.std(1).sum(), far.std(1).sum()) / 2)
