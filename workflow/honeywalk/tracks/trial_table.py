"""A track file, which holds one experiment or is shared by all of them."""

from collections import defaultdict
from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd


class TrialTable:
    """A track file as `read_file` gives it. If it is `shared`, as tracks.file is, its ids read trial/ant."""

    def __init__(self, summary: Mapping[str, Any], tracks: pd.DataFrame, shared: bool) -> None:
        self.summary, self.tracks, self.shared = dict(summary), tracks, shared
        self._ants: dict[str, dict[str, int]] = defaultdict(dict)
        if shared:
            ids = tracks["ant"].astype("category").cat
            for code, name in enumerate(ids.categories):
                experiment, _, ant = name.partition("/")
                self._ants[experiment][ant] = code
            self._edges = np.searchsorted(ids.codes.to_numpy(), np.arange(len(ids.categories) + 1))
            # What the reader dropped or doubted is known only for the table as a whole.
            self.summary |= {"dropped": {}, "doubts": []}
            if lost := ", ".join(f"{n:,} {reason}" for reason, n in summary["dropped"].items() if n):
                note = f"Rows were dropped on reading ({lost}), and no trial's counts include them."
                self.summary["notes"] = [*summary["notes"], note]

    def of(self, experiment: str) -> tuple[dict[str, Any], pd.DataFrame]:
        """The summary and the tracks that a file of this experiment alone would give."""
        if not self.shared:
            return self.summary, self.tracks
        ants = self._ants[experiment]
        spans = [np.arange(self._edges[code], self._edges[code + 1]) for code in ants.values()]
        rows = np.concatenate([np.empty(0, int), *spans])
        codes = np.repeat(np.arange(len(spans)), [len(span) for span in spans])
        columns = {name: self.tracks[name].array[rows] for name in self.tracks.columns.drop("ant")}
        ant = pd.Categorical.from_codes(codes, pd.Index(list(ants), dtype="str"))
        summary = self.summary | {"n_read": len(rows), "experiment": experiment}
        return summary, pd.DataFrame({"ant": ant, **columns}, copy=False)
