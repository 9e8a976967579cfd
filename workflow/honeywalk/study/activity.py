"""Tables of ants counted against time: the study's `activity`, and other trials' `reference_activity`."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import asdict, dataclass, field, replace
from pathlib import Path
from typing import Any, Self

import numpy as np

from honeywalk.arrays import FloatArray
from honeywalk.errors import InputError, warn
from honeywalk.files.sheets import Sheet
from honeywalk.files.spelling import on_disk
from honeywalk.limits import MAX_TIME_SPAN_S
from honeywalk.names import count
from honeywalk.results import read_json, write_json
from honeywalk.study.problems import Problems
from honeywalk.study.tables import read_named_sheet
from honeywalk.study.types import Experiment, Settings
from honeywalk.words import listed

ACTIVITY, REFERENCE = "activity", "reference_activity"
# The column that names the trial, in the table of each setting.
TRIAL_COLUMNS = {ACTIVITY: "experiment", REFERENCE: "trial"}
# A recording has failed if it reads 0 to its end, for this long, straight after this many ants.
SILENCE_S, SILENT_ROWS, MANY_ANTS = 300.0, 3, 5.0


@dataclass(frozen=True)
class CountSeries:
    """The ants counted in one trial. A count holds until the next row, and the last until `end_s`.

    Nothing is known before the first row, which may come after time zero. `found_s` is when a reference
    trial's food was first found, and may lie beyond `end_s`. It is None if no food was found, and for the
    study's own trials.
    """

    name: str
    time_s: FloatArray
    n_ants: FloatArray
    end_s: float
    found_s: float | None

    @property
    def span_s(self) -> float:
        return self.end_s - float(self.time_s[0])

    def ant_seconds(self, until_s: FloatArray) -> FloatArray:
        """The integral of the count up to each of these times."""
        edges_s = np.append(self.time_s, self.end_s)
        return np.interp(until_s, edges_s, np.append(0, np.cumsum(self.n_ants * np.diff(edges_s))))

    def mean_between(self, from_s: float, to_s: float) -> float:
        return float(np.diff(self.ant_seconds(np.array([from_s, to_s])))[0] / (to_s - from_s))

    def first_ant_s(self, start_s: float = 0.0) -> float | None:
        """The first moment from `start_s` on at which the count is above zero, if there is one."""
        seen = (self.n_ants > 0) & (np.append(self.time_s[1:], self.end_s) > start_s)
        return max(float(self.time_s[seen][0]), start_s) if seen.any() else None

    def since(self, zero_s: float, duration_s: float | None = None) -> Self | None:
        """The counts within a trial, timed from its `zero_s`, or None if it has none."""
        time_s = np.round(self.time_s - zero_s, 6)
        end_s = round(min(self.end_s - zero_s, duration_s or np.inf), 6)
        kept = (np.append(time_s[1:], end_s) > 0) & (time_s < end_s)
        if end_s <= 0 or not kept.any():
            return None
        found_s = None if self.found_s is None else self.found_s - zero_s
        time_s, n_ants = np.maximum(time_s[kept], 0), self.n_ants[kept]
        return replace(self, time_s=time_s, n_ants=n_ants, end_s=end_s, found_s=found_s)


@dataclass(frozen=True)
class CountTable:
    """One file's trials, on the file's clock. `n_rows` includes any rows cut from a failed recording."""

    path: Path
    trials: dict[str, CountSeries] = field(default_factory=dict)
    n_rows: int = 0
    first_lines: dict[str, int] = field(default_factory=dict)

    def place(self, cases: Mapping[str, str]) -> str:
        """The opening of a message about these trials: the file, and the line on which the first begins."""
        return f"{self.path}, line {self.first_lines[next(iter(cases))]}"

    def rows_used(self, used: Mapping[str, CountSeries]) -> str:
        """Says how many of the file's rows the `used` series hold, and why the others are left out."""
        n_sound, n_used = (sum(len(s.time_s) for s in part.values()) for part in (self.trials, used))
        reasons = {"after a recording failed": self.n_rows - n_sound, "outside their trial": n_sound - n_used}
        left_out = [f"{n:,} {reason}" for reason, n in reasons.items() if n]
        if not left_out:
            return f"{count(n_used, 'row')}, all used"
        return f"{n_used:,} of {self.n_rows:,} rows used, leaving out {listed(left_out)}"


def cases_listed(cases: Mapping[str, str]) -> str:
    """As in "'a' (at 60 s) and 'b' (at 90 s)"."""
    return listed(f"{name!r} ({detail})" if detail else repr(name) for name, detail in cases.items())


def count_files(folder: Path, settings: Settings) -> dict[str, Path]:
    """The file that each of the two settings names, where it is set."""
    return {key: on_disk(folder / settings[key].replace("\\", "/")) for key in TRIAL_COLUMNS if settings[key]}


def read_count_table(path: Path, setting: str) -> CountTable:
    """Read the table of `activity` or `reference_activity`. One InputError names each kind of fault once."""
    problems = Problems()
    sheet = read_named_sheet(path, setting, problems, each_kind_once=True)
    if not sheet.rows and not problems:
        raise InputError(
            f"{path}: has a header but no counts. Add them, or remove {setting} from study.yaml."
        )
    rows_of: dict[str, list[int]] = defaultdict(list)
    for i, row in enumerate(sheet.rows):
        rows_of[row[TRIAL_COLUMNS[setting]]].append(i)
    time_s, n_ants, found_s = (
        np.array([row.get(column, np.nan) for row in sheet.rows], float)
        for column in ("time_s", "n_ants", "found_s")
    )
    problems += _faulty_rows(sheet, list(rows_of.values()), time_s, n_ants, found_s)
    problems.raise_any()
    if not n_ants.any():
        raise InputError(
            f"{path}: every n_ants is 0, which says nothing of when ants come out. Check that this column "
            f"holds the counts, or remove {setting} from study.yaml."
        )
    gaps_s = {name: np.diff(time_s[rows]) for name, rows in rows_of.items()}
    all_gaps_s = np.concatenate(list(gaps_s.values()))
    if not len(all_gaps_s):
        raise InputError(
            f"{path}: no trial has more than one row, so it is not known how long a count holds. Give each "
            "trial a row for every time at which its ants were counted, all with one "
            f"{TRIAL_COLUMNS[setting]}."
        )
    trials = {}
    for name, rows in rows_of.items():
        end_s = float(time_s[rows[-1]] + np.median(gaps_s[name] if len(rows) > 1 else all_gaps_s))
        found = next((float(value) for value in found_s[rows] if value >= 0), None)
        trials[name] = CountSeries(name, time_s[rows], n_ants[rows], end_s, found)
    first_lines = {name: sheet.lines[rows[0]] for name, rows in rows_of.items()}
    return _without_failed_recordings(CountTable(path, trials, len(sheet.rows), first_lines))


def _faulty_rows(
    sheet: Sheet, trials: list[list[int]], time_s: FloatArray, n_ants: FloatArray, found_s: FloatArray
) -> list[str]:
    """One message for each kind of fault, at its first row. `trials` holds each trial's rows."""
    previous_s, first_found_s = np.full((2, len(time_s)), np.nan)
    for rows in trials:
        previous_s[rows[1:]] = time_s[rows[:-1]]
        first_found_s[rows] = next((value for value in found_s[rows] if value >= 0), np.nan)
    kinds = {
        "n_ants is {n_ants:g}, but a count cannot be negative{more}. Give the number of ants out, not its "
        "change, and remove the row of a count that was missed.": n_ants < 0,
        "time_s is {time_s:g}, but the trial's row before has {previous_s:g}, so times are repeated or out "
        "of order{more}. Sort each trial's rows by time, keep one row for each time, and give each trial a "
        "name of its own.": time_s <= previous_s,
        "time_s is {time_s:g}, over a year from 0{more}. Give seconds from the start of the video.": abs(
            time_s
        )
        > MAX_TIME_SPAN_S,
        "found_s is {found_s:g}, before the trial began{more}. Give it on the clock of time_s, or leave it "
        "empty if no food was found.": found_s < 0,
        "found_s is {found_s:g}, but an earlier row of this trial has {first_found_s:g}{more}. Give each "
        "trial one time, that at which food was first found.": (abs(found_s - first_found_s) > 0)
        & (found_s >= 0),
    }
    messages = []
    for wording, faulty in kinds.items():
        if faulty.any():
            first, *others = np.flatnonzero(faulty)
            values = sheet.rows[first] | {
                "previous_s": previous_s[first],
                "first_found_s": first_found_s[first],
            }
            more = sheet.likewise([sheet.lines[i] for i in others])
            messages.append(f"{sheet.path}, line {sheet.lines[first]}: {wording.format(**values, more=more)}")
    return messages


def _without_failed_recordings(table: CountTable) -> CountTable:
    cut = {name: sound for name, series in table.trials.items() if (sound := _before_failure(series))}
    if cut:
        cases = {
            name: f"from {sound.end_s:g} s, {len(table.trials[name].time_s) - len(sound.time_s):,} rows"
            for name, sound in cut.items()
        }
        warn(
            f"{table.place(cases)}: the count falls from many ants to 0 for good in {cases_listed(cases)}, "
            "as when a recording fails. Those rows are not used. Check the video, and remove them."
        )
    return replace(table, trials=table.trials | cut)


def _before_failure(series: CountSeries) -> CountSeries | None:
    """The counts before the recording failed, or None if it did not. Ants that go home do so one by one."""
    n_sound = len(np.trim_zeros(series.n_ants, "b"))
    if not n_sound or len(series.n_ants) - n_sound < SILENT_ROWS:
        return None
    failed_s = float(series.time_s[n_sound])
    lately, at_last = (series.mean_between(failed_s - back_s, failed_s) for back_s in (SILENCE_S, 10.0))
    if series.end_s - failed_s < SILENCE_S or lately < MANY_ANTS or at_last < MANY_ANTS / 2:
        return None
    return replace(series, time_s=series.time_s[:n_sound], n_ants=series.n_ants[:n_sound], end_s=failed_s)


def study_series(table: CountTable, experiments: Iterable[Experiment]) -> dict[str, CountSeries]:
    """The counts of each experiment that has any, from its `start_s` to its end."""
    counted = (
        table.trials[experiment.name].since(experiment.start_s, experiment.duration_s)
        for experiment in experiments
        if experiment.name in table.trials
    )
    return {series.name: series for series in counted if series}


def reference_series(table: CountTable, from_first_ant: bool) -> dict[str, CountSeries]:
    """The reference trials, each from its time zero. A trial with no ant has no first ant to count from."""
    zeros_s = {name: series.first_ant_s() if from_first_ant else 0.0 for name, series in table.trials.items()}
    counted = (table.trials[name].since(zero_s) for name, zero_s in zeros_s.items() if zero_s is not None)
    return {series.name: series for series in counted if series}


def write_counts(path: str | Path, counted: Mapping[str, Mapping[str, CountSeries]]) -> None:
    """Write counts.json. `counted` holds the series of each of the two settings that the study has."""

    def record(series: CountSeries) -> dict[str, Any]:
        return asdict(series) | {"time_s": series.time_s.tolist(), "n_ants": series.n_ants.tolist()}

    records = {key: list(map(record, counted.get(key, {}).values())) for key in TRIAL_COLUMNS}
    write_json(path, records, indent=None)


def load_counts(path: str | Path) -> tuple[dict[str, CountSeries], dict[str, CountSeries]]:
    """From counts.json, the study's own counts by experiment, and the reference trials by name."""

    def series(record: dict[str, Any]) -> CountSeries:
        arrays: dict[str, Any] = {key: np.array(record[key], float) for key in ("time_s", "n_ants")}
        return CountSeries(**record | arrays)

    records = read_json(path)
    study, reference = ({row["name"]: series(row) for row in records[key]} for key in (ACTIVITY, REFERENCE))
    return study, reference
