"""What an experiment's quality figure and its replay show, in tables of bounded size."""

from collections.abc import Iterable
from functools import cache
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from honeywalk.lattice.arena import Arena
from honeywalk.study.maze import Coordinates
from honeywalk.study.types import Calibration
from honeywalk.tracks.qc.doubt import Doubt
from honeywalk.tracks.samples import Samples
from honeywalk.tracks.thinning import FAR, MOST_SAMPLES, Thinning, nearness

if TYPE_CHECKING:
    from honeywalk.tracks.snapping import SnappedTracks

MOST_MARKS = 2000

WALKED, BREAK, UNMATCHED = range(3)
ENDS = ["x0_mm", "y0_mm", "x1_mm", "y1_mm"]


def path_lines(snapped: "SnappedTracks", arena: Arena) -> pd.DataFrame:
    """The lines of the quality figure: corridors walked (`n` times each), breaks and unmatched samples."""
    rows = np.flatnonzero(snapped.visits.follows)
    a, b = snapped.visits.junction[rows - 1].astype(np.int64), snapped.visits.junction[rows]
    taken = pd.Series(np.minimum(a, b) * arena.n_junctions + np.maximum(a, b)).value_counts().sort_index()
    corridors = np.hstack([arena.xy[end] for end in np.divmod(taken.index.to_numpy(), arena.n_junctions)])
    marks = [
        places[:: 1 + len(places) // MOST_MARKS] for places in (snapped.breaks, np.tile(snapped.unmatched, 2))
    ]
    lines = pd.DataFrame(np.vstack([corridors, *marks]), columns=ENDS)
    kind = np.repeat([WALKED, BREAK, UNMATCHED], [len(corridors), *map(len, marks)])
    return lines.assign(kind=kind, n=np.append(taken.to_numpy(), np.ones(len(kind) - len(taken), int)))


@cache
def no_replay() -> pd.DataFrame:
    ant = pd.Categorical.from_codes(np.empty(0, int), pd.Index([], dtype="str"))
    table = pd.DataFrame({"ant": ant} | dict.fromkeys(("time_s", "x", "y"), np.empty(0)))
    return replay_samples(table, (), Coordinates(), None)


def replay_samples(
    table: pd.DataFrame, doubts: Iterable[Doubt], coordinates: Coordinates, calibration: Calibration | None
) -> pd.DataFrame:
    """Thins the samples as they were read, since cleaning removes the very ones that a doubt is about.

    Each sample is `advance` rows after the one kept before it, and `near` rows from a doubt. Scored visits
    have no positions, and give an empty table.
    """
    if "site" in table:
        return no_replay()
    ant, spans = table["ant"].astype("category").cat, [(d.ant, d.start_s, d.end_s) for d in doubts]
    names = ant.categories.astype("str").tolist() if spans else []
    near = nearness(names, ant.codes.to_numpy(np.int32), table["time_s"].to_numpy(float), spans)
    thinning = Thinning.to(MOST_SAMPLES, len(table), near)
    rows = np.flatnonzero(thinning.keeps(np.arange(len(table), dtype=np.int32), near))
    kept = Samples.from_tracks(table.iloc[rows], coordinates, calibration)
    columns = {
        "ant": kept.ants[kept.track],
        "time_s": kept.time_s,
        "x_mm": kept.x.astype(np.float32),
        "y_mm": kept.y.astype(np.float32),
        "advance": np.diff(rows, prepend=-1),
        "near": np.where(near[rows] <= thinning.around, near[rows], FAR),
    }
    return pd.DataFrame(columns, copy=False)
