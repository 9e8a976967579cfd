"""What tables with one row for each frame, and columns for each animal, share."""

from collections.abc import Callable, Sequence

import numpy as np

from honeywalk.arrays import FloatArray
from honeywalk.files.ids import Ids
from honeywalk.tracks.formats._base import Samples


def stack(
    names: Sequence[str],
    x: Sequence[FloatArray],
    y: Sequence[FloatArray],
    where: Callable[[int], str],
    *,
    time_s: FloatArray | None = None,
    frame: FloatArray | None = None,
) -> Samples:
    """Samples from one x and one y series for each animal, all on one clock and in pixels."""
    n_rows = len(x[0])
    return Samples(
        Ids.repeated(names, n_rows),
        np.concatenate(x),
        np.concatenate(y),
        lambda i: where(i % n_rows),
        time_s=None if time_s is None else np.tile(time_s, len(names)),
        frame=None if frame is None else np.tile(frame, len(names)),
        unit="px",
    )
