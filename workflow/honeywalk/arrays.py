"""Names for the array types in signatures, and the places where an array's runs begin."""

import numpy as np
from numpy.typing import NDArray

FloatArray = NDArray[np.float64]
# Where ten million of them would weigh.
ShortArray = NDArray[np.float32]
IntArray = NDArray[np.integer]
BoolArray = NDArray[np.bool_]


def changes(values: np.ndarray) -> BoolArray:
    """Whether each value differs from the one before. The first does."""
    differs = np.ones(len(values), dtype=bool)
    differs[1:] = values[1:] != values[:-1]
    return differs
