"""The random choices of the simulators."""

import math
from collections.abc import Sequence
from itertools import accumulate
from numbers import Integral
from typing import Any

import numpy as np

from honeywalk.arrays import IntArray
from honeywalk.errors import InputError


def generator(seed: Any) -> np.random.Generator:
    if not isinstance(seed, np.random.Generator) and not (isinstance(seed, Integral) and int(seed) >= 0):
        raise InputError(f"seed is {seed!r}. Give a whole number from 0 up, or a numpy Generator.")
    return np.random.default_rng(seed)  # type: ignore[arg-type]


def draw_choices(rng: np.random.Generator, chances: Sequence[float], shape: tuple[int, ...]) -> IntArray:
    """Draw choice i with chance `chances[i]`, to within 2⁻³².

    With only a few choices, this is far faster than `rng.choice`.
    """
    size = math.prod(shape)
    uniform = rng.integers(2**64, size=(size + 1) // 2, dtype=np.uint64).view(np.uint32)[:size]
    choices = np.zeros(size, dtype=np.int8)
    for total in accumulate(chances[:-1]):
        if (threshold := round(total * 2**32)) < 2**32:
            choices += (uniform >= threshold).view(np.int8)
    return choices.reshape(shape)
