"""A study's result tables as text for its page: which rows each shows, and under which headings."""

import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from honeywalk.model.study_results import StudyResults
from honeywalk.names import CHECKS, COUNTS, LEARNING, NO_GOAL, PAPER, TURNS, UNIFORM, count, variant_name
from honeywalk.report.sensitivity import sweep_summaries
from honeywalk.tables import Quality, TrialTest
from honeywalk.words import capital, is_missing, listed, minutes, moves, number, span

MOST_ROWS = 100
Cell = Callable[[Any], str]
Columns = Mapping[str, Cell]
QUESTIONS = {
    UNIFORM: "Mean percentile among uniform walks",
    NO_GOAL: "Mean percentile among walks with no goal",
    LEARNING: "Odds ratio of arriving, for each doubling of practice",
}
DROPPED = {
    "n_no_position": "with no position",
    "n_low_likelihood": "with low tracker confidence",
    "n_duplicate": "duplicates",
    "n_other": "marked by the tracker",
    "n_off_maze": "off the maze",
    "n_short_track": "in short tracks",
    "n_outside_window": "outside the window",
    "n_unmatched": "not matched to a corridor",
    "n_mended": "by cleaning",
}


@dataclass(frozen=True)
class ShownTable:
    """Each of `notes` stands once, under the table."""

    file: str
    header: list[str]
    rows: list[list[str]]
    n_rows: int
    notes: list[str]


def tables(results: StudyResults) -> dict[str, ShownTable]:
    """Those that have something to show. A column that is empty throughout is left out."""
    unused = ["Role", "Recruits"] if results.one_role else []
    if results.words.runs and not results.has_two_patches:
        unused.append("Capture")
    if not results.has_two_patches:
        unused += ["Mode, any patch", "Median, any patch", "Mean, any patch"]
    shown = {}
    for name, rows, columns in (
        *_runs(results),
        *_forecasts(results),
        *_movement(results),
        *_captures(results),
        *_others(results),
    ):
        if rows:
            cells = {title: list(map(cell, rows[:MOST_ROWS])) for title, cell in columns.items()}
            cells["Note"], notes = _footnotes(cells.get("Note", []))
            cells = {title: column for title, column in cells.items() if title not in unused}
            cells = {title: column for title, column in cells.items() if not _is_blank(title, column)}
            lines = [list(row) for row in zip(*cells.values(), strict=True)]
            file = "first_capture.csv" if name == "observed" else f"{name}.csv"
            shown[name] = ShownTable(file, list(cells), lines, len(rows), notes)
    return shown


def with_interval(value: float, low: float | None, high: float | None, show: Cell) -> str:
    return show(value) if is_missing(low) else f"{show(value)} ({show(low)}–{show(high)})"


def _is_blank(title: str, column: list[str]) -> bool:
    return not set(column) - {"", "–", "–, –", "0" if title in MATCHING else ""}


def _footnotes(column: list[str]) -> tuple[list[str], list[str]]:
    """A mark for each row, and what the marks mean. A note that every row has needs no mark."""
    marks = {note: f"[{n}]" for n, note in enumerate(dict.fromkeys(filter(None, column)), 1)}
    if len(set(column)) == 1:
        return [], [f"{capital(note)}." for note in marks]
    meanings = [f"{mark} {capital(note)}." for note, mark in marks.items()]
    return [marks.get(note, "") for note in column], meanings


def _text(field: str) -> Cell:
    return lambda row: getattr(row, field)


def _number(field: str, spec: str = ",.0f") -> Cell:
    return lambda row: number(getattr(row, field), spec)


def _ranged(stem: str, unit: str, show: Cell) -> Cell:
    def cell(row: Any) -> str:
        low, high = (getattr(row, f"{stem}_{side}{unit}", None) for side in ("low", "high"))
        return with_interval(getattr(row, stem + unit), low, high, show)

    return cell


EXPERIMENT, ROLE, NOTE = ({name.capitalize(): _text(name)} for name in ("experiment", "role", "note"))
VARIANT: Columns = {"Variant": lambda row: variant_name(*row.variant)}
# These are left out where they are zero throughout.
MATCHING = {
    "Visits": _number("n_visits"),
    "Visits filled in": _number("n_filled"),
    "Breaks": _number("n_breaks"),
    "Reach (mm)": _number("reach_mm", ".4g"),
    "Placement": _number("placement", ".2g"),
}


def _runs(results: StudyResults) -> Iterator[tuple[str, Sequence[Any], Columns]]:
    def percent(place: float) -> str:
        return number(place, ".0%")

    def estimate(row: TrialTest) -> str:
        show: Cell = percent if row.question != LEARNING else lambda factor: number(factor, ".3g")
        return with_interval(row.estimate, row.low, row.high, show)

    grouped = any(row.group for row in results.trial_moves)
    group: Columns = {"Group": lambda row: row.group or "all"} if grouped else {}
    units: Columns = {capital(results.words.units): _number("n_units")}
    units = units if results.settings.get("names_colonies") else {}
    tests: Columns = {
        "Measure": lambda row: QUESTIONS[row.question],
        **group,
        "Estimate": estimate,
        "p": lambda row: "< 0.0001" if row.p < 1e-4 else number(row.p, ".2g"),
        "Trials": _number("n_trials"),
        **units,
    }
    yield "trial_tests", results.trial_tests, tests
    trials: Columns = {
        **EXPERIMENT,
        "Group": _text("group"),
        "Practice": _number("practice", "g"),
        "Shortest path": _number("shortest"),
        "Moves": lambda row: f"{'' if row.arrived else 'over '}{row.moves:,}",
        "Percentile among uniform walks": _number("place_uniform", ".0%"),
        "Percentile among walks with no goal": _number("place_no_goal", ".0%"),
        **NOTE,
    }
    yield "trial_moves", results.trial_moves, trials
    stages: Columns = {
        **group,
        "Practice": lambda row: span([row.practice_from, row.practice_to]),
        "Trials": _number("n_trials"),
        "Arrived": _number("n_arrived"),
        **units,
        "Median shortest path": lambda row: moves(row.median_shortest),
        "Median moves": lambda row: moves(row.median_moves),
        "Percentile among walks with no learning": _ranged("place", "", percent),
    }
    yield "learning", results.learning, stages


def _forecasts(results: StudyResults) -> Iterator[tuple[str, Sequence[Any], Columns]]:
    unit, show = results.clock.long, moves if results.clock.in_moves else minutes
    times: Columns = {
        f"Median ({unit})": lambda row: show(row.median_s),
        f"80% range ({unit})": lambda row: (
            "–" if math.isnan(row.q10_s) else f"{show(row.q10_s)}–{show(row.q90_s)}"
        ),
    }
    forecasts: Columns = {
        **EXPERIMENT,
        "Capture": _text("capture"),
        **times,
        f"Observed ({unit})": lambda row: show(row.observed_s),
        "P(later)": _number("p_later", ".2g"),
        "Log-likelihood": _number("log_likelihood", ".1f"),
        "Strategy": lambda row: results.words.strategy(row.strategy),
        "Extrapolated": lambda row: "yes" if row.extrapolated else "",
        **NOTE,
    }
    yield "forecasts", results.forecasts, forecasts
    by_found: Columns = {
        "Multiplier of found_s": _number("found_factor", "g"),
        **times,
        "Log-likelihood, first captures": _number("log_likelihood_first", ".1f"),
        "Log-likelihood, second captures": _number("log_likelihood_second", ".1f"),
    }
    yield "forecasts_by_found", results.forecasts_by_found, by_found
    strategies: Columns = {
        "Strategy": lambda row: results.words.strategy(row.strategy),
        "Log-likelihood": _number("log_likelihood", ".1f"),
        "Calibration p": _number("calibration_p", ".2g"),
        **NOTE,
    }
    if any(row.n for row in results.second_capture):
        yield "second_capture", results.second_capture, strategies


def _movement(results: StudyResults) -> Iterator[tuple[str, Sequence[Any], Columns]]:
    turning: Columns = {
        **ROLE,
        **{turn: _ranged(turn, "", lambda chance: number(chance, ".4f")) for turn in TURNS},
        "Steps": lambda row: number(
            None if row.n_r is None else sum(getattr(row, n) for n in COUNTS), ",.0f"
        ),
        "Tracks": _number("n_tracks"),
        "Source": _text("source"),
        **NOTE,
    }
    if any(row.known for row in results.turning):
        yield "turning", results.turning, turning
    if any(row.known for row in results.turning_by_experiment):
        yield "turning_by_experiment", results.turning_by_experiment, {**EXPERIMENT, **turning}
    if any(row.known for row in results.turning_by_phase):
        by_phase: Columns = {
            **ROLE,
            "Estimated from": lambda row: row.estimate_from.replace("_", " "),
            **{title: cell for title, cell in turning.items() if title not in ("Source", "Note")},
            f"Median ({results.clock.long})": _ranged(
                "median", "_s", moves if results.clock.in_moves else minutes
            ),
            **NOTE,
        }
        yield "turning_by_phase", results.turning_by_phase, by_phase
    fit: Columns = {
        **ROLE,
        "Check": lambda row: CHECKS[row.check],
        "Cases": _number("n"),
        "Effect size": _number("effect", ".2f"),
        "p": _number("p", ".2g"),
        "Verdict": _text("verdict"),
    }
    yield "fit", results.fit, fit
    walks: Columns = {
        **ROLE,
        "Walk": lambda row: row.terms.replace("+", " + ") + (" (chosen)" if row.chosen else ""),
        "Parameters": _number("n_parameters"),
        "Bits per visit": _number("held_out_bits", ".3f"),
        "Bits per choice": _number("choice_bits", ".3f"),
        "Travel times off by a factor of": _number("passage_factor", ".2f"),
        "Waiting times": _text("waits_verdict"),
    }
    yield (
        "walks",
        [row for role in results.scored_roles for row in results.walk_scores if row.role == role],
        walks,
    )


def _captures(results: StudyResults) -> Iterator[tuple[str, Sequence[Any], Columns]]:
    unit, usable = results.clock.long, results.walk.usable

    def time(stem: str) -> Cell:
        return _ranged(stem, "_s", moves if results.clock.in_moves else minutes)

    times = {f"{name.capitalize()} ({unit})": time(name) for name in ("mode", "median", "mean")}
    first_capture: Columns = {
        **EXPERIMENT,
        "Patch": _text("patch"),
        **ROLE,
        "N": lambda row: f"{row.n_ants} ({row.n_source})",
        **times,
        **{f"{name.capitalize()}, any patch": time(f"race_{name}") for name in ("mode", "median", "mean")},
        f"Observed ({unit})": time("observed"),
        "P(later)": _number("p_later", ".2g"),
        **NOTE,
    }
    for walk in results.walks.values():
        if any(row.predicted for row in walk.first_captures):
            yield walk.first_capture_table, walk.first_captures, first_capture
    if not usable:
        rows = [row for row in results.walks[PAPER].first_captures if row.role == results.roles[0]]
        observed = {
            title: first_capture[title] for title in ("Experiment", "Patch", "N", f"Observed ({unit})")
        }
        yield "observed", rows, observed
        return
    colonies: Columns = {
        **EXPERIMENT,
        "Colony": lambda row: results.colony_name(row.colony),
        "Animals" if results.one_role else "Scouts": _number("n_scouts"),
        "Recruits": _number("n_recruits"),
        **times,
        "P(later)": _number("p_later", ".2g"),
        **NOTE,
    }
    yield "colonies", results.colonies, colonies
    if not results.has_two_patches:
        return
    l2: Columns = {
        **VARIANT,
        "Experiments": _number("n"),
        f"Median L2 ({unit})": time("median"),
        "Lower quartile": time("q1"),
        "Upper quartile": time("q3"),
        **NOTE,
    }
    yield "l2", results.l2, l2
    wilcoxon: Columns = {
        "Variant": lambda row: variant_name(*row.variants[0]),
        "Against": lambda row: variant_name(*row.variants[1]),
        "Pairs": _number("n"),
        "p": _number("p", ".2g"),
        "Holm's p": _number("p_holm", ".2g"),
        **NOTE,
    }
    if not all(math.isnan(test.p) for test in results.wilcoxon):
        yield "wilcoxon", results.wilcoxon, wilcoxon
    likelihood: Columns = {
        **VARIANT,
        "Rank": _number("rank"),
        "Log-likelihood": _number("log_likelihood", ".1f"),
        "Trials": _number("n"),
        "Trials that it cannot produce": _number("n_impossible"),
        "Log-likelihood of the trials that all can produce": _number("log_likelihood_shared", ".1f"),
        "Log-likelihood with observed departures": _number("log_likelihood_departures", ".1f"),
        "Rank with observed departures": _number("rank_departures"),
        **NOTE,
    }
    yield "likelihood", results.likelihood, likelihood


def _others(results: StudyResults) -> Iterator[tuple[str, Sequence[Any], Columns]]:
    quality: Columns = {
        **EXPERIMENT,
        "Samples read": _number("n_read"),
        "Dropped": _dropped,
        "Tracks": _number("n_tracks"),
        f"Track length ({results.clock.short}): least, median, most": lambda row: ", ".join(
            number(length, ".0f")
            for length in (row.shortest_track_s, row.median_track_s, row.longest_track_s)
        ),
        "Snapping": _text("snapping"),
        **MATCHING,
        "Gaps": _number("n_gaps"),
        "Skipped junctions": lambda row: f"{row.n_skips:,} ({number(row.skip_share, '.1%')})",
        "Distance to a corridor (mm): median, expected by chance": lambda row: ", ".join(
            number(distance, ".1f") for distance in (row.median_to_corridor_mm, row.chance_to_corridor_mm)
        ),
        "Calibration residual (mm)": lambda row: (
            f"{row.calibration_residual_mm:.1f} ({count(row.n_landmarks, 'landmark')})"
            if row.n_landmarks
            else ""
        ),
    }
    yield "quality", results.quality, quality
    sweeps = {
        "What was varied": _text("varied"),
        "Trials used": _text("trials_left"),
        "Lowest L2": _text("lowest_l2"),
        "Mean nearer than mode": _text("mean_nearer"),
    }
    yield "sensitivity", list(sweep_summaries(results)), sweeps
    effort: Columns = {
        **EXPERIMENT,
        "Until the": lambda row: row.until.replace("_", " "),
        "Time (min)": lambda row: minutes(row.time_s),
        "Effort (ant-seconds)": lambda row: (
            f"{'over ' if row.censored else ''}{number(row.effort_ant_s, ',.0f')}"
        ),
        "Items in the trial": _number("n_items"),
        **NOTE,
    }
    yield "effort", results.effort, effort
    groups: Columns = {
        **ROLE,
        "Quantity": _text("quantity"),
        "Group A": _text("group_a"),
        "Group B": _text("group_b"),
        **{field.capitalize(): _number(field, ".3g") for field in ("difference", "low", "high")},
        "p": _number("p", ".2g"),
        "Holm's p": _number("p_holm", ".2g"),
        "Units in A, B": lambda row: f"{row.n_a}, {row.n_b}",
        **NOTE,
    }
    yield "groups", results.groups, groups
    roles = {"True role": _text("true_role"), "Assigned role": _text("assigned_role")}
    yield "truth_roles", results.truth_roles, {**roles, "Tracks": _number("n_tracks")}
    estimates = {
        **ROLE,
        "Quantity": _text("quantity"),
        "True": _number("true", ".4f"),
        "Estimated": _number("estimated", ".4f"),
        "Estimated on the true roles": _number("estimated_on_true_roles", ".4f"),
    }
    yield "truth_estimates", results.truth_estimates, estimates


def _dropped(row: Quality) -> str:
    return listed(f"{n:,} {why}" for field, why in DROPPED.items() if (n := getattr(row, field))) or "none"
