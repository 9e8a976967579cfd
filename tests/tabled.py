"""Result tables made up for tests of what a report says."""

import re
from dataclasses import fields

from honeywalk.plots.sources import Sources
from honeywalk.report.findings import findings

from honeywalk.names import VARIANT, VARIANTS
from honeywalk.results import write_json, write_records
from honeywalk.tables import BothCaptures, ColonyTimes, FitCheck, FitPoint, Rho, Score, Turning

KINDS = {
    "fit": FitCheck,
    "fit_points": FitPoint,
    "turning": Turning,
    "rho": Rho,
    "colonies": ColonyTimes,
    "strategies": BothCaptures,
    "likelihood_by_experiment": Score,
}


def blanks(name):
    """The columns that a test need not spell out."""
    return {own.name: 0 if own.type is int else None for own in fields(KINDS[name])} if name in KINDS else {}


def variants(**columns):
    return [
        dict(zip(VARIANT, variant, strict=True)) | {key: values[i] for key, values in columns.items()}
        for i, variant in enumerate(VARIANTS)
    ]


def trial(*captures_s, name="1", **others):
    patches = [
        {"name": f"p{i}", "junctions": [1], "capture_s": time_s, "events": []}
        for i, time_s in enumerate(captures_s)
    ]
    return {"name": name, "patches": patches, "n_ants": 5, "n_source": "assumed"} | others


def sources(folder, trials=None, settings=None, **tables):
    trials = trials or [trial(600, 600)]
    paths = {name: str(folder / f"{name}.csv") for name in tables}
    for name, records in tables.items():
        write_records(paths[name], [blanks(name) | record for record in records])
    paths["trials"] = [str(folder / f"trial_{i}.json") for i in range(len(trials))]
    for path, own in zip(paths["trials"], trials, strict=True):
        write_json(path, own)
    return Sources(
        paths, {"data": "simulated", "experiments": [t["name"] for t in trials]} | (settings or {})
    )


def first_capture(*means_s):
    """In the race, every time is half that of the winning patch alone."""
    return [
        {"experiment": "1", "role": role, "mode_s": mode_s, "mean_s": mean_s, "observed_s": 600}
        | {"race_mode_s": mode_s / 2, "race_mean_s": mean_s / 2}
        for role, mode_s, mean_s in zip(("scout", "recruit"), (120, 90), means_s, strict=True)
    ]


def paragraphs(study):
    return [paragraph for section in findings(study).values() for paragraph in section]


def clauses(paragraphs, *words):
    """The sentences, or their parts between semicolons, that hold all these words."""
    parts = re.split(r"(?<=[.;]) ", " ".join(paragraphs))
    return [part for part in parts if all(word in part for word in words)]


def numbers(text):
    return [float(number) for number in re.findall(r"(?<![\w.])\d+(?:\.\d+)?", text)]
