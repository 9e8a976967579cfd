"""Whether a study's counts agree with its trials: in their names, their unit of time and their extent."""

import statistics
from collections.abc import Mapping, Sequence
from pathlib import Path

import numpy as np

from honeywalk.errors import InputError, warn
from honeywalk.files.sheets import TO_SECONDS
from honeywalk.study.activity import (
    ACTIVITY,
    CountSeries,
    CountTable,
    cases_listed,
    count_files,
    read_count_table,
)
from honeywalk.study.problems import Problems, suggest
from honeywalk.study.time_zero import counts_from_first_ant
from honeywalk.study.types import Experiment, Settings

# Minutes that are read as seconds make a trial this many times too short: about 60.
ABOUT_SIXTY = (30.0, 120.0)
# Counts run on after a capture, so in minutes they fall short of it by less. Few trials pass four hours.
LEAST_SHORTFALL, MOST_MINUTES = 5.0, 250.0
# Counts stop early if they cover less than this share of the wait for the first capture.
EARLY = 0.8
# A steady stream raises the mean count at most threefold when the time doubles, even if nobody goes home.
RISE_FACTOR, RISE_ANTS, RISE_ROOTS, SETTLING_S = 3.5, 5.0, 3.5, 1200.0


def checked_counts(
    folder: Path, settings: Settings, experiments: Sequence[Experiment], problems: Problems
) -> dict[str, CountTable]:
    """The study's sound tables of counts, by setting. The faults of the others are added to `problems`."""
    tables = {}
    for setting, path in count_files(folder, settings).items():
        with problems.catch():
            if not path.is_file():
                raise InputError(
                    f"{folder / 'study.yaml'}, {setting}: there is no file {path}. Give the table's path "
                    f"relative to {folder}."
                )
            table = read_count_table(path, setting)
            if setting == ACTIVITY:
                _check_activity(table, {experiment.name: experiment for experiment in experiments})
            else:
                _check_reference(table, experiments, counts_from_first_ant(settings))
            tables[setting] = table
    return tables


def _captures_s(experiment: Experiment) -> list[float]:
    """The times of the captures from `start_s`, in order."""
    return sorted(p.capture_s - experiment.start_s for p in experiment.patches if p.capture_s is not None)


def _check_activity(table: CountTable, experiments: Mapping[str, Experiment]) -> None:
    problems = Problems()
    if experiments and (unknown := {name: "" for name in table.trials if name not in experiments}):
        problems.append(
            f"{table.place(unknown)}: experiments.csv has no experiment {cases_listed(unknown)}. "
            f"{suggest(next(iter(unknown)), experiments)} Counts of other trials go in reference_activity."
        )
    pairs = [(series, experiments[name]) for name, series in table.trials.items() if name in experiments]
    with problems.catch():
        _refuse_minutes(table, _activity_in_minutes(pairs))
        _check_extent(table, pairs)
    problems.raise_any()
    _warn_of_empty_trials(table, "They count as trials in which no ant came out.")


def _refuse_minutes(table: CountTable, cases: Mapping[str, str], column: str = "time_s") -> None:
    if cases:
        raise InputError(
            f"{table.place(cases)}: {column} seems to be in minutes in {cases_listed(cases)}. {TO_SECONDS} "
            "If these are seconds, the counts cover too little to be used: count for longer, or remove them."
        )


def _about_sixty(ratio: float) -> bool:
    return ABOUT_SIXTY[0] <= ratio <= ABOUT_SIXTY[1]


def _activity_in_minutes(pairs: Sequence[tuple[CountSeries, Experiment]]) -> dict[str, str]:
    """A shortfall of about 60 shows minutes by itself. A smaller one does only if all trials are brief."""
    all_brief = all(series.span_s <= MOST_MINUTES for series, _ in pairs)
    cases = {}
    for series, experiment in pairs:
        duration_s, last_s = experiment.duration_s or 0, max(_captures_s(experiment), default=0)
        shortfall = last_s / series.span_s
        if _about_sixty(duration_s / series.span_s):
            cases[series.name] = f"counts span {series.span_s:g}, but the trial lasts {duration_s:g} s"
        elif _about_sixty(shortfall) or (all_brief and LEAST_SHORTFALL <= shortfall <= ABOUT_SIXTY[1]):
            cases[series.name] = f"counts span {series.span_s:g}, but a capture took {last_s:g} s"
    return cases


def _check_extent(table: CountTable, pairs: Sequence[tuple[CountSeries, Experiment]]) -> None:
    outside, early = {}, {}
    for series, experiment in pairs:
        start_s, captures_s = experiment.start_s, _captures_s(experiment)
        wait_s = captures_s[0] if captures_s else experiment.duration_s or 0
        if not series.since(start_s, experiment.duration_s):
            outside[series.name] = f"{series.time_s[0]:g} to {series.end_s:g} s, with start_s {start_s:g}"
        elif series.end_s - start_s < EARLY * wait_s:
            awaited = "first capture" if captures_s else "end of the trial"
            early[series.name] = f"at {series.end_s:g} s; {awaited} at {start_s + wait_s:g} s"
    _refuse_outside(table, outside)
    _warn_of_early_stop(table, early)


def _refuse_outside(table: CountTable, cases: Mapping[str, str]) -> None:
    if cases:
        raise InputError(
            f"{table.place(cases)}: no count lies within the trial in {cases_listed(cases)}. Give time_s in "
            "seconds on the video's clock, or remove these rows."
        )


def _warn_of_early_stop(table: CountTable, cases: Mapping[str, str]) -> None:
    if cases:
        warn(
            f"{table.place(cases)}: the counts stop early in {cases_listed(cases)}. They are used as far as "
            "they go. Add the later rows if you have them, and check that the times are seconds, not minutes."
        )


def _warn_of_empty_trials(table: CountTable, consequence: str) -> None:
    if cases := {name: "" for name, series in table.trials.items() if not series.n_ants.any()}:
        warn(
            f"{table.place(cases)}: every count is 0 in {cases_listed(cases)}. {consequence} If the "
            "recording failed, remove these rows."
        )


def _check_reference(table: CountTable, experiments: Sequence[Experiment], from_first_ant: bool) -> None:
    trials = table.trials
    _refuse_outside(table, {name: f"ends at {s.end_s:g} s" for name, s in trials.items() if s.end_s <= 0})
    found_s = {name: series.found_s for name, series in trials.items() if series.found_s is not None}
    _refuse_minutes(table, _reference_in_minutes(table, found_s, experiments))
    _check_finds(table, found_s, from_first_ant)
    beyond = [name for name in found_s if found_s[name] > trials[name].end_s]
    _warn_of_early_stop(
        table, {name: f"at {trials[name].end_s:g} s; found_s {found_s[name]:g}" for name in beyond}
    )
    rises = {name: rise for name, series in trials.items() if name not in found_s and (rise := _rise(series))}
    if rises:
        warn(
            f"{table.place(rises)}: no found_s is given, but the count rises and stays high, as when food is "
            f"found, in {cases_listed(rises)}. All these ants are taken as searching before any find, so "
            "forecasts may be too early. If food was found, give the time in a column found_s."
        )
    if from_first_ant:
        _warn_of_empty_trials(table, "With no first ant to count from, they are not used.")
    else:
        _warn_of_empty_trials(table, "They count as trials in which no ant came out.")


def _reference_in_minutes(
    table: CountTable, found_s: Mapping[str, float], experiments: Sequence[Experiment]
) -> dict[str, str]:
    """Other trials may well be shorter than the study's, so they are judged by it only if all are brief."""
    spans_s = {name: series.span_s for name, series in table.trials.items()}
    longest_s = max(spans_s.values())
    all_brief = longest_s <= MOST_MINUTES
    least = 2.0 if all_brief else ABOUT_SIXTY[0] / 2
    cases = {
        name: f"counts span {spans_s[name]:g}, but found_s is {time_s:g}"
        for name, time_s in found_s.items()
        if least <= time_s / table.trials[name].end_s <= ABOUT_SIXTY[1]
    }
    lengths_s = [e.duration_s or max(_captures_s(e), default=0) for e in experiments]
    if cases or not all_brief or not any(lengths_s):
        return cases
    usual_s = statistics.median(filter(None, lengths_s))
    shortfall = usual_s / longest_s
    # A colony takes many minutes to turn out, so a whole rise within four of them speaks for minutes too.
    if _about_sixty(shortfall) or (shortfall >= LEAST_SHORTFALL and any(map(_rise, table.trials.values()))):
        against = f"the study's trials take about {usual_s:g} s"
        return {name: f"counts span {span_s:g}, but {against}" for name, span_s in spans_s.items()}
    if shortfall >= 2 * LEAST_SHORTFALL:
        _warn_of_early_stop(
            table,
            {name: f"after {s:g} s; the study's take about {usual_s:g} s" for name, s in spans_s.items()},
        )
    return {}


def _check_finds(table: CountTable, found_s: Mapping[str, float], from_first_ant: bool) -> None:
    """Sparse counts can miss the finder, which is a fault only if time zero then comes after the find."""
    first_s = {name: table.trials[name].first_ant_s() or 0.0 for name in found_s}
    cases = {
        name: f"found_s {time_s:g}, first ant at {first_s[name]:g} s"
        for name, time_s in found_s.items()
        if time_s < first_s[name]
    }
    fit_as_minutes = all(first_s[name] <= 60 * found_s[name] <= table.trials[name].end_s for name in found_s)
    if fit_as_minutes and len(cases) > len(found_s) / 2:
        raise InputError(
            f"{table.place(cases)}: found_s seems to be in minutes in {cases_listed(cases)}. {TO_SECONDS}"
        )
    if cases:
        message = (
            f"{table.place(cases)}: food is found before any ant is counted in {cases_listed(cases)}. Give "
            "found_s in seconds on the clock of time_s, or add a row that counts the finder."
        )
        if from_first_ant:
            raise InputError(message)
        warn(message)


def _rise(series: CountSeries) -> str | None:
    """Describes the largest lasting rise, if it is more than chance or a steady stream would give.

    The mean count from the first ant to some time is compared with the mean over as long again.
    """
    first_s = series.first_ant_s()
    if first_s is None or np.count_nonzero(series.time_s >= first_s) < 6:
        return None
    span_s = series.end_s - first_s
    # The first ants come out a few at a time, so a shorter stretch would often be low by chance.
    waits_s = np.geomspace(min(SETTLING_S, span_s / 4), 0.75 * span_s, 40)
    ends_s = np.minimum(2 * waits_s, span_s)
    at_first, at_split, at_end = (series.ant_seconds(first_s + t) for t in (0 * waits_s, waits_s, ends_s))
    before, after = (at_split - at_first) / waits_s, (at_end - at_split) / (ends_s - waits_s)
    gain = after - before
    large = (after >= RISE_FACTOR * before) & (
        gain >= np.maximum(RISE_ANTS, RISE_ROOTS * np.sqrt(before + 1))
    )
    if not large.any():
        return None
    best = np.argmax(np.where(large, after / before, 0))
    return f"from {before[best]:.1f} to {after[best]:.1f} ants at about {first_s + waits_s[best]:.0f} s"
