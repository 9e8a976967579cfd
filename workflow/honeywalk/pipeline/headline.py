"""The one warning that a report's reader should have first."""

from pathlib import Path
from typing import Any, NamedTuple

from honeywalk.names import CHECKS, LEVEL
from honeywalk.pipeline.troubles import Troubles
from honeywalk.results import read_records
from honeywalk.tracks.qc.doubt import KINDS
from honeywalk.tracks.qc.summary import weighed_lines

# A doubt that could move a turning probability this far may be why the walk is rejected, so it comes first.
HEAVY = 0.02
# How the claims that the model predicts the captures begin.
ABOUT_THE_MODEL = ("As assumed", "The model predicts")


class Tables(NamedTuple):
    """Where a study's tables are. Of its `plan`, only the setting `walk` is read."""

    folder: Path
    study_files: dict[str, Any]
    plan: dict[str, Any]


def heavy_doubt(troubles: Troubles, fitted: bool) -> str:
    """For a report's first screen. Skips are lost to r, l, b, c alone, so a fitted walk does not mind
    them.
    """
    lines = [
        pair
        for pair in weighed_lines(troubles.screened)
        if not (fitted and pair[1].startswith(KINDS["skips"]))
    ]
    weight, doubt = max(lines, key=lambda pair: pair[0], default=(0, ""))
    return doubt if weight >= HEAVY else ""


def main_warning(products: Tables, troubles: Troubles) -> str | None:
    """A heavy doubt; else a rejected walk and assumed values; else the weightiest of the other warnings."""
    weight, doubt = max(weighed_lines(troubles.screened), key=lambda pair: pair[0], default=(0, None))
    if weight >= HEAVY:
        return doubt
    found = " ".join(filter(None, [_rejection(products), _assumption(products)]))
    return found or (doubt if weight else None) or next(iter(troubles.other_lines), doubt)


def _records(products: Tables, name: str) -> list[dict[str, Any]]:
    path = products.study_files.get(name)
    return read_records(path) if path and Path(path).is_file() else []


def _rejection(products: Tables) -> str | None:
    """Only the walk in use counts, and a rejected ranking of strategies is a finding, not a warning."""
    fitted = products.plan["settings"]["walk"] == "fitted"
    walk = "The fitted walk" if fitted else "The paper's walk"
    if (claims := Path(products.folder, "claims.csv")).is_file():
        for row in read_records(claims):
            if row["verdict"] == "rejected" and row["claim"].startswith((walk, *ABOUT_THE_MODEL)):
                return f'Rejected: "{row["claim"]}" {row["reason"]}'
        return None
    checks = [] if fitted else _records(products, "fit")
    failed = dict.fromkeys(CHECKS[row["check"]] for row in checks if row["verdict"] == "misfit")
    tests = [test for test in _records(products, "calibration") if test["n"]]
    if tests and all(test["p"] < LEVEL for test in tests):
        failed["first captures"] = None
    return f"{walk} is rejected: it fails on {', '.join(failed)}." if failed else None


def _assumption(products: Tables) -> str | None:
    rows, assumed, remedies = _records(products, "first_capture"), [], []
    if guessed := {row["experiment"]: row["n_ants"] for row in rows if row["n_source"] == "assumed"}:
        n_trials = len({row["experiment"] for row in rows})
        share = f" in {len(guessed)} of {n_trials} experiments" * (len(guessed) < n_trials)
        assumed.append(f"N = {next(iter(guessed.values())):.0f} is assumed{share}")
        remedies.append("n_ants in experiments.csv")
    if any(row["rho_source"] == "assumed" for row in rows):
        assumed.append(f"ρ = {_records(products, 'rho')[0]['rho']:g} is assumed")
        remedies.append("rho in study.yaml")
    return f"{', and '.join(assumed)}: if known, give {' and '.join(remedies)}." if assumed else None
