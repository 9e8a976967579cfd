"""Result tables made up for tests of what a report says."""

import math
import re
from dataclasses import MISSING, asdict, fields

from honeywalk.assessment.study import Assessment
from honeywalk.compare.groups import compare_groups
from honeywalk.compare.measures import Measure
from honeywalk.model.study_results import StudyResults
from honeywalk.names import SWEEPS, VARIANT, VARIANTS
from honeywalk.report.page import findings
from honeywalk.results import write_json, write_records
from honeywalk.tables import FirstCapture, ResultTables, Score, Sensitivity, Table

KINDS = {table.name: table.kind for table in vars(ResultTables).values() if isinstance(table, Table)}
KINDS |= dict.fromkeys(["first_capture", "first_capture_fitted", "first_capture_uniform"], FirstCapture)
KINDS |= dict.fromkeys(SWEEPS.values(), Sensitivity)
BLANKS = {int: 0, float: math.nan, str: "", bool: False}


def blanks(kind):
    """The columns that a test need not spell out."""
    return {column.name: BLANKS.get(column.type) for column in fields(kind) if column.default is MISSING}


def row_of(kind, **columns):
    return kind(**blanks(kind) | columns)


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
        write_records(paths[name], [blanks(KINDS[name]) | record for record in records])
    paths["trials"] = [str(folder / f"trial_{i}.json") for i in range(len(trials))]
    for path, record in zip(paths["trials"], trials, strict=True):
        write_json(path, record)
    return StudyResults(
        paths, {"data": "simulated", "experiments": [t["name"] for t in trials]} | (settings or {})
    )


def first_capture(*means_s):
    """In the race, every time is half that of the winning patch alone."""
    return [
        {"experiment": "1", "role": role, "mode_s": mode_s, "mean_s": mean_s, "observed_s": 600}
        | {"race_mode_s": mode_s / 2, "race_mean_s": mean_s / 2}
        for role, mode_s, mean_s in zip(("scout", "recruit"), (120, 90), means_s, strict=True)
    ]


def scores(*gains, key="strategy", n_source="given", as_left=None, **columns):
    """In each trial, the paper's side of `key` scores its gain more than the other."""
    rows = []
    for number, gain in enumerate(gains, 1):
        for row in variants():
            papers = row[key] in ("nest_to_patch", "scout")
            score = -9 + (min(gain, 0) if papers else -max(gain, 0))
            left = math.nan if as_left is None else -9 + papers * as_left
            row |= {"experiment": str(number), "n_ants": 5, "n_source": n_source, "log_likelihood": score}
            row |= {"log_likelihood_second": -1, "log_likelihood_departures": left}
            rows.append(row_of(Score, **row | columns))
    return rows


def sizes(role, plausible, source="assumed"):
    return [
        {
            "role": role,
            "n_ants": n,
            "log_likelihood": -50 - 2.5 * abs(n - plausible[0]) if plausible else -90,
            "calibration_p": 0.5 if n in plausible else 0.001,
            "plausible": "yes" if n in plausible else "no",
            "n": 9,
            "note": "",
            "n_source": source,
        }
        for n in range(1, 31)
    ]


def explanations(scores=(-50, -51, -52), p=(0.5, 0.5, 0.5), least_lead=4):
    fits = (("few_ants", 1, 1, 2), ("late_ants", 600, 300, 1200), ("homing", 0.2, 0.1, None))
    keys = ("explanation", "estimate", "low", "high", "log_likelihood", "calibration_p")
    return [
        {"role": "scout", "least_lead": least_lead} | dict(zip(keys, (*fit, *rest), strict=True))
        for fit, *rest in zip(fits, scores, p, strict=True)
    ]


def compared(folder, **quantities):
    measures = [
        Measure(
            "all",
            name,
            {(g, f"colony {g}{i}"): v for g, values in groups.items() for i, v in enumerate(values)},
        )
        for name, groups in quantities.items()
    ]
    units = [
        {"role": m.role, "quantity": m.quantity, "group": group, "unit": unit, "value": value}
        for m in measures
        for (group, unit), value in m.values.items()
    ]
    rows = compare_groups(measures, measures[0].values)
    return sources(folder, groups=list(map(asdict, rows)), group_units=units)


def paragraphs(study):
    return [paragraph for section in findings(Assessment(study)).values() for paragraph in section]


def clauses(paragraphs, *words):
    """The sentences, or their parts between semicolons, that hold all these words."""
    parts = re.split(r"(?<=[.;]) ", " ".join(paragraphs))
    return [part for part in parts if all(word in part for word in words)]


def numbers(text):
    return [float(number) for number in re.findall(r"(?<![\w.])\d+(?:\.\d+)?", text)]
