"""Random streams that depend on the seed and a name alone, never on the order in which jobs run."""

import hashlib

import numpy as np


def stream(seed: int, *names: str) -> np.random.Generator:
    digest = hashlib.sha256("\0".join(names).encode()).digest()
    return np.random.default_rng([seed, int.from_bytes(digest[:16])])
