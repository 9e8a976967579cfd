"""A study's explorer from made-up results, without a run of the workflow."""

import base64
import json
import re
import zlib
from dataclasses import asdict

import numpy as np
import pandas as pd

from honeywalk.model.study_results import StudyResults
from honeywalk.names import TURNS
from honeywalk.results import write_json, write_parquet, write_records, write_rows
from honeywalk.tables import Turning
from honeywalk.tracks.display import replay_samples
from honeywalk.tracks.qc.summary import COLUMNS
from honeywalk.walk.walker import PUBLISHED
from tabled import blanks

SETTINGS = {
    "name": "made",
    "data": "observed",
    "time_step_s": 1,
    "walk": "paper",
    "rho": None,
    "assumed_rho": 0.82,
    "assumed_ants": 5,
}
NO_VISITS = pd.DataFrame(
    {"ant": pd.Categorical([]), "time_s": 0.0, "junction": 0, "end_s": 0.0, "follows": False}
)


def results(folder, maze, walkers=PUBLISHED, fitted=None, trials=(), tracks=None, doubts=None, **settings):
    """`tracks` gives each experiment its (samples, visits), and `doubts` its list. A walker may be None."""
    tracks, doubts = tracks or {}, doubts or {}
    paths = {
        name: str(folder / name) for name in ("maze", "turning", "doubts", *["fitted_walks"] * bool(fitted))
    }
    write_json(paths["maze"], maze.to_dict())
    turning = [
        blanks(Turning)
        | {"role": role, **{turn: walker and getattr(walker, turn) for turn in TURNS}}
        | {"source": "given", "note": "" if walker else "no step was counted"}
        for role, walker in walkers.items()
    ]
    write_records(paths["turning"], turning)
    rows = [[name, *(getattr(d, key) for key in COLUMNS[1:])] for name, own in doubts.items() for d in own]
    write_rows(paths["doubts"], COLUMNS, rows)
    if fitted:
        write_json(paths["fitted_walks"], {role: walk.to_dict() for role, walk in fitted.items()})
    for kind, items in (("trials", trials), ("replays", tracks), ("visits", tracks)):
        paths[kind] = [str(folder / f"{kind}_{i}") for i in range(len(items))]
    for path, trial in zip(paths["trials"], trials, strict=True):
        write_json(path, asdict(trial))
    for i, (name, (samples, visits)) in enumerate(tracks.items()):
        write_parquet(
            paths["replays"][i], replay_samples(samples, doubts.get(name, []), maze.coordinates, None)
        )
        write_parquet(paths["visits"][i], visits)
    nests = dict.fromkeys(tracks) | {trial.name: trial.nest for trial in trials}
    stated = {trial.name: {"layout": trial.layout, "practice": trial.practice} for trial in trials}
    experiments = [
        {"name": name, "nest": nest, "n_ants": None} | stated.get(name, {}) for name, nest in nests.items()
    ]
    facts = {"experiments": experiments, "tracked": list(tracks), "roles": list(walkers)}
    return StudyResults(paths, SETTINGS | facts | settings)


def carried(page):
    """The page's data, with its arrays restored."""

    def restored(value):
        if len(value) != 1 or (kind := next(iter(value))) not in ("ints", "floats", "texts"):
            return value
        content = zlib.decompress(base64.b64decode(value[kind]))
        if kind != "ints":
            return json.loads(content) if kind == "texts" else np.frombuffer(content, "<f8")
        folded = 256 ** np.arange(4) @ np.frombuffer(content, np.uint8).reshape(4, -1)
        return np.cumsum(np.where(folded % 2, -(folded + 1) // 2, folded // 2))

    return json.loads(re.search('"application/json">(.*?)</script>', page)[1], object_hook=restored)
