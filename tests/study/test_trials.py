"""A study of many trials, from its tables to its batches. The truth is the simulator's own paths."""

from dataclasses import replace

import pandas as pd
import pytest

from honeywalk.clock import Clock
from honeywalk.compare.measures import capture_measure
from honeywalk.errors import InputError, collected_warnings
from honeywalk.model.batch import Batch
from honeywalk.model.trial import Trial
from honeywalk.results import write_json
from honeywalk.study.load import load_study
from honeywalk.tracks.read import read_file
from honeywalk.tracks.trial_table import TrialTable
from short_trials import PLACES, SETTINGS, corridors_of, simulate, write_trials


def loaded(folder):
    with collected_warnings() as warnings:
        return load_study(folder), warnings


def worked(folder):
    study, tables = loaded(folder)[0], {}
    options = study.settings["tracks"]

    def read(path):
        if path not in tables:
            file = read_file(path, **options)
            tables[path] = TrialTable({"path": path, **file.summary}, file.tracks, "file" in options)
        return tables[path]

    batch = Batch(study.maze, study.settings)
    batch.work(study.experiments, read)
    return batch


def outcomes(batch):
    return {trial["name"]: (trial["patches"][0]["capture_s"], trial["duration_s"]) for trial in batch.trials}


def true_outcomes(trials, move_s=1):
    return {
        t.name: (t.path.index(t.goal) * move_s, None)
        if t.goal in t.path
        else (None, (len(t.path) - 1) * move_s)
        for t in trials
    }


def edit(folder, table, change):
    path = folder / f"{table}.csv"
    change(pd.read_csv(path, dtype=str, keep_default_na=False)).to_csv(path, index=False)


def with_times(visits):
    return visits.assign(time_s=2 * visits.groupby("experiment").cumcount())


def as_positions(visits):
    xy = pd.DataFrame([PLACES[int(site[1:])] for site in visits["site"]], columns=["x", "y"])
    return with_times(visits).drop(columns="site").join(xy)


def one_file_each(folder):
    visits = pd.read_csv(folder / "visits.csv", dtype=str)
    for name, rows in visits.groupby("experiment"):
        rows.drop(columns="experiment").assign(ant="1").to_csv(folder / f"t{name}.csv", index=False)
    edit(folder, "experiments", lambda rows: rows.assign(tracks="t" + rows["experiment"] + ".csv", n_ants=1))
    (folder / "study.yaml").write_text(
        SETTINGS.replace("tracks: {file: visits.csv}", "estimate_from: exploration")
    )


@pytest.fixture
def trials():
    return simulate(12, block_size=4, n_layouts=3, lean=1.5, most_moves=8)


@pytest.fixture
def folder(tmp_path, trials):
    return write_trials(tmp_path / "study", trials)


@pytest.mark.parametrize(("form", "move_s"), [(lambda visits: visits, 1), (with_times, 2), (as_positions, 2)])
def test_a_path_that_ends_short_is_censored_there_in_one_table_or_many(folder, trials, form, move_s):
    edit(folder, "visits", form)
    together, truth = worked(folder), true_outcomes(trials, move_s)
    assert 2 < sum(arrival is None for arrival, _ in truth.values()) < 10
    assert outcomes(together) == truth

    one_file_each(folder)
    singly = worked(folder)
    assert singly.trials == together.trials
    for name, tables in singly.tables.items():
        for one, other in zip(tables, together.tables[name], strict=True):
            pd.testing.assert_frame_equal(
                *(table.drop(columns="ant", errors="ignore") for table in (one, other))
            )


def test_moves_after_the_first_arrival_are_no_part_of_the_search(tmp_path):
    (trial,) = simulate(1)
    batch = worked(write_trials(tmp_path / "s", [replace(trial, path=trial.path + trial.path[-2::-1])]))
    assert outcomes(batch) == true_outcomes([trial])
    assert batch.tables["exploration_visits"][0]["junction"].tolist() == trial.path


def test_a_group_that_often_gives_up_is_the_slower(tmp_path):

    quitters = simulate(30, 1, 10, lean=0, most_moves=7, group="rat")
    finders = simulate(30, 2, 10, lean=0.8, group="person")
    arrivals = [[len(t.path) for t in group if t.goal in t.path] for group in (quitters, finders)]
    # Without the failed trials, the order would be the wrong one.
    assert pd.Series(arrivals[0]).mean() < pd.Series(arrivals[1]).mean()
    write_json(tmp_path / "trials.json", worked(write_trials(tmp_path / "s", quitters + finders)).trials)
    members = {t.name: (t.group, str(t.block)) for t in quitters + finders}
    measure = capture_measure(Trial.read_all([tmp_path / "trials.json"]), members, Clock())
    means = pd.Series(measure.values).groupby(level=0).mean()
    for name, group in (("rat", quitters), ("person", finders)):
        moves = [min(len(t.path) - 1, 7) for t in group]
        assert means[name] == pytest.approx(sum(moves) / len(moves))
    assert means["rat"] > means["person"]


@pytest.mark.parametrize("form", [lambda visits: visits, as_positions])
def test_trials_with_no_search_are_counted_and_set_aside(tmp_path, trials, form):
    trials[0].goal, trials[1].path = trials[0].path[0], trials[1].path[:1] * 2
    edit(folder := write_trials(tmp_path / "s", trials), "visits", form)
    study, warnings = loaded(folder)
    assert study.settings["set_aside"] == {"started on the goal": ["1"], "had no move": ["2"]}
    assert len(study.experiments) == 10
    assert sum("2 of 12 trials are set aside" in warning for warning in warnings) == 1


def test_each_trial_has_its_layout_practice_unit_and_start(folder, trials):
    study, _ = loaded(folder)
    assert not study.maze.has_nest
    for trial, experiment in zip(trials, study.experiments, strict=True):
        maze = study.maze.of_trial(experiment)
        assert sorted(map(sorted, maze.arena.corridors.tolist())) == sorted(
            map(list, corridors_of(trial.layout))
        )
        assert (maze.nest, experiment.n_ants) == (trial.path[0], 1)
        assert (experiment.colony, experiment.practice) == (str(trial.block), trial.practice)


@pytest.mark.parametrize(
    ("n_trials", "setting", "singly"),
    [
        (100, "", True),
        (101, "", False),
        (101, "per_experiment: true", True),
        (3, "per_experiment: false", False),
    ],
)
def test_batches_are_the_default_for_over_a_hundred_trials(tmp_path, n_trials, setting, singly):
    study, _ = loaded(write_trials(tmp_path / "s", simulate(n_trials), setting))
    assert study.settings["per_experiment"] is singly


def first_three(column, value):
    return lambda rows: rows.assign(**{column: rows[column].mask(rows.index < 3, value)})


def without_three(rows):
    return rows[~rows["experiment"].isin(["1", "2", "3"])]


@pytest.mark.parametrize(
    ("table", "change", "words"),
    [
        ("visits", without_three, "visits.csv has no rows for 3 experiments ('1', '2', '3')"),
        ("experiments", without_three, "The same holds for 2 experiments ('2', '3'). See also"),
        ("experiments", first_three("layout", "L9"), "layout is 'L9' in 3 experiments"),
        ("experiments", first_three("trial", "first"), "trial is 'first' in 3 experiments"),
        ("experiments", first_three("trial", "nan"), "trial is 'nan' in 3 experiments"),
        ("experiments", first_three("nest", ""), "or give every trial its own"),
    ],
)
def test_each_fault_gets_one_message_for_all_its_cases(folder, table, change, words):
    edit(folder, table, change)
    with pytest.raises(InputError) as caught:
        loaded(folder)
    (message,) = str(caught.value).splitlines()
    assert words in message


def test_goals_that_a_layout_cuts_off_get_one_message(folder, trials):
    goal = f"j{trials[0].goal}"
    edit(folder, "edges", lambda e: e[(e["layout"] != "L0") | ((e["a"] != goal) & (e["b"] != goal))])
    with pytest.raises(InputError) as caught:
        loaded(folder)
    (message,) = str(caught.value).splitlines()
    assert "in 4 experiments ('1', '2', '3', '4') the layout cuts the start off" in message


def test_a_path_that_misses_its_start_or_time_zero_is_warned_of(folder):
    def spoiled(visits):
        visits = with_times(visits).iloc[1:]
        return visits.assign(time_s=visits["time_s"] + 500 * (visits["experiment"] == "2"))

    edit(folder, "visits", spoiled)
    first, second, *others = (" ".join(quality["warnings"]) for quality in worked(folder).qualities)
    assert "the path begins at junction" in first
    assert "begins 500 s after time zero" in second
    assert not any(others)


@pytest.mark.parametrize(
    ("one", "other", "alike"),
    [
        *(("fed", typed, True) for typed in ("fed.", "Fed", "f ed", "'fed'", "féd", "fed;")),
        ("not fed", "not_fed", True),
        ("day 1", "day-1.", True),
        ("1.5", "15", False),
        ("food+", "food-", False),
        ("-1", "1", False),
    ],
)
def test_groups_that_differ_by_a_slip_are_warned_of(folder, one, other, alike):
    edit(folder, "experiments", lambda rows: rows.assign(group=[one, other] * 6))
    assert any("spell them alike" in warning for warning in loaded(folder)[1]) is alike
