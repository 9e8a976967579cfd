"""A study's result tables as text for its page."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from typing import Any

from honeywalk.names import CHECKS, COLONIES, COUNTS, TURNS
from honeywalk.report.words import count, listed, minutes, number, variant
from honeywalk.sources import Sources

MOST_ROWS = 100
Row = Mapping[str, Any]
Cell = Callable[[Row], str]


@dataclass(frozen=True)
class Table:
    file: str
    header: list[str]
    rows: list[list[str]]
    n_rows: int


def _text(key: str) -> Cell:
    return lambda row: row[key] or ""


def _number(key: str, spec: str = ",.0f") -> Cell:
    return lambda row: number(row[key], spec)


def _ranged(stem: str, unit: str, show: Callable[[Any], str]) -> Cell:
    def cell(row: Row) -> str:
        low, high = row.get(f"{stem}_low{unit}"), row.get(f"{stem}_high{unit}")
        return show(row[stem + unit]) + ("" if low is None else f" ({show(low)}–{show(high)})")

    return cell


def _minutes(stem: str) -> Cell:
    return _ranged(stem, "_s", minutes)


def _chance(stem: str) -> Cell:
    return _ranged(stem, "", lambda value: number(value, ".4f"))


_EXPERIMENT, _ROLE, _NOTE = ({name.capitalize(): _text(name)} for name in ("experiment", "role", "note"))
_N: dict[str, Cell] = {"N": lambda row: f"{row['n_ants']:.0f} ({row['n_source']})"}
_TIMES = {f"{name.capitalize()} (min)": _minutes(name) for name in ("mode", "median", "mean")}
_TURNING: dict[str, Cell] = {
    **_ROLE,
    **{turn: _chance(turn) for turn in TURNS},
    "Steps": lambda row: number(None if row["n_r"] is None else sum(row[key] for key in COUNTS), ",.0f"),
    "Tracks": _number("n_tracks"),
    "Source": _text("source"),
    **_NOTE,
}
_DROPPED = {
    "n_no_position": "with no position",
    "n_low_likelihood": "of low likelihood",
    "n_duplicate": "duplicates",
    "n_other": "marked by the tracker",
    "n_off_maze": "off the maze",
    "n_short_track": "in short tracks",
}
COLUMNS: dict[str, dict[str, Cell]] = {
    "turning": _TURNING,
    "turning_by_experiment": _EXPERIMENT | _TURNING,
    "first_capture": {
        **_EXPERIMENT,
        "Patch": _text("patch"),
        **_ROLE,
        **_N,
        **_TIMES,
        "Observed (min)": _minutes("observed"),
        "p later": _number("p_later", ".2g"),
        **_NOTE,
    },
    "l2": {
        "Variant": variant,
        "Experiments": _number("n"),
        "Median L2 (min)": _minutes("median"),
        "Lower quartile": _minutes("q1"),
        "Upper quartile": _minutes("q3"),
        **_NOTE,
    },
    "wilcoxon": {
        "Variant": lambda row: variant(row, "_a"),
        "Against": lambda row: variant(row, "_b"),
        "Pairs": _number("n"),
        "p": _number("p", ".2g"),
        "Holm's p": _number("p_holm", ".2g"),
        **_NOTE,
    },
    "likelihood": {
        "Variant": variant,
        "Rank": _number("rank"),
        "Log-likelihood": _number("log_likelihood", ".1f"),
        "Trials": _number("n"),
        "Impossible trials": _number("n_impossible"),
        "On trials possible for all": _number("log_likelihood_shared", ".1f"),
        "With the ants as they left": _number("log_likelihood_departures", ".1f"),
        "Its rank": _number("rank_departures"),
        **_NOTE,
    },
    "colonies": {
        **_EXPERIMENT,
        "Colony": lambda row: COLONIES[row["colony"]],
        "Scouts": _number("n_scouts"),
        "Recruits": _number("n_recruits"),
        **_TIMES,
        "p later": _number("p_later", ".2g"),
        **_NOTE,
    },
    "fit": {
        **_ROLE,
        "Check": lambda row: CHECKS[row["check"]],
        "Cases": _number("n"),
        "Effect": _number("effect", ".2f"),
        "p": _number("p", ".2g"),
        "Verdict": _text("verdict"),
    },
    "quality": {
        **_EXPERIMENT,
        "Samples read": _number("n_read"),
        "Dropped": lambda row: (
            listed(f"{row[key]:,.0f} {words}" for key, words in _DROPPED.items() if row[key]) or "none"
        ),
        "Tracks": _number("n_tracks"),
        "Track length (s): least, median, most": lambda row: ", ".join(
            number(row[f"{which}_track_s"], ".0f") for which in ("shortest", "median", "longest")
        ),
        "Gaps": _number("n_gaps"),
        "Skips": lambda row: f"{row['n_skips']:,.0f} ({number(row['skip_share'], '.1%')})",
        "To a corridor (mm): median, by chance": lambda row: ", ".join(
            number(row[f"{which}_to_corridor_mm"], ".1f") for which in ("median", "chance")
        ),
        "Calibration residual (mm)": lambda row: (
            f"{row['calibration_residual_mm']:.1f} ({row['n_landmarks']:.0f} landmarks)"
            if row["n_landmarks"]
            else ""
        ),
    },
    "truth_roles": {
        "True role": _text("true_role"),
        "Assigned role": _text("assigned_role"),
        "Tracks": _number("n_tracks"),
    },
    "truth_estimates": {
        **_ROLE,
        "Quantity": _text("quantity"),
        "True": _number("true", ".4f"),
        "Estimated": _number("estimated", ".4f"),
        "Estimated on the true roles": _number("estimated_on_true_roles", ".4f"),
    },
}


def tables(sources: Sources) -> dict[str, Table]:
    """A column that is empty throughout is left out."""
    found = {}
    for name, columns in COLUMNS.items():
        if records := sources.records(name):
            cells = {title: [cell(row) for row in records[:MOST_ROWS]] for title, cell in columns.items()}
            cells = {title: column for title, column in cells.items() if set(column) - {"", "–"}}
            rows = [list(row) for row in zip(*cells.values(), strict=True)]
            found[name] = Table(f"{name}.csv", list(cells), rows, len(records))
    return found


def basis(sources: Sources) -> Iterable[tuple[str, str, str]]:
    """Each quantity that the findings rest on, with its value and where that came from."""
    settings = sources.settings
    for row in sources.records("turning"):
        chances = ", ".join(f"{turn} = {number(row[turn], '.4f')}" for turn in TURNS)
        source = "given" if row["source"] == "given" else f"estimated from {count(row['n_tracks'], 'track')}"
        yield f"{row['role'].capitalize()}s' walk", "no counted step" if row["r"] is None else chances, source
    for row in sources.records("rho"):
        counts = (
            f": {row['n_collected']:,.0f} of {count(row['n_interactions'], 'interaction')}"
            if row["source"] == "estimated"
            else ""
        )
        yield (
            "Capture probability ρ",
            _ranged("rho", "", lambda value: number(value, ".3f"))(row),
            row["source"] + counts,
        )
    for source in ("estimated", "given", "assumed"):
        if sizes := sorted(trial.n_ants for trial in sources.trials if trial.n_source == source):
            span = f"{sizes[0]}" + f" to {sizes[-1]}" * (sizes[-1] > sizes[0])
            yield "Colony size N", span, f"{source} in {count(len(sizes), 'experiment')}"
    yield "Time step", f"{settings['time_step_s']:g} s", "a setting"
    if "quality" in sources:
        yield (
            "Steps counted at",
            {"interior": "three-corridor junctions", "all": "all junctions"}[settings["turns_at"]],
            "a setting",
        )
        cleaning = ", ".join(f"{key} = {value:g}" for key, value in settings["cleaning"].items() if value)
        yield "Cleaning of tracks", cleaning or "none, as in the paper", "a setting"
