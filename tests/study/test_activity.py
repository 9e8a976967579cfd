import gzip
import json
from pathlib import Path

import numpy as np
import pytest

from honeywalk.cli.main import main
from honeywalk.errors import InputError, collected_warnings
from honeywalk.model.observation import observed_trial
from honeywalk.pipeline.plan import plan_project
from honeywalk.pipeline.products import Products
from honeywalk.study.activity import load_counts, reference_series, study_series, write_counts
from honeywalk.study.load import load_study
from honeywalk.study.time_zero import from_first_ant
from honeywalk.study.types import Experiment, Patch
from honeywalk.tables import ResultTables
from made import GIVEN, ROOT, SMALL, filmed, small_maze, write_study

OWN, OTHER = "experiment,time_s,n_ants\n", "trial,time_s,n_ants,found_s\n"
FOOD = "experiment,patch,x,y,capture_s\n1,a,303,100,{}\n"
FIRST_ANT = "time_zero: first_ant\n"
RISE = [0, 0.1, 0.3, 0.3, 1.8, 2.2, 1.5, 0.2, 0.6, 2.7, 5.1, 5, 9.6, 11.3, 13.6]


def rows(counts, step=60, name="1", more=""):
    return "".join(f"{name},{i * step},{n}{more}\n" for i, n in enumerate(counts))


def counted(folder, table, settings="", **tables):
    key = "activity" if table.startswith("experiment") else "reference_activity"
    return write_study(folder, f"{SMALL}{GIVEN}{key}: counts.csv\n{settings}", counts=table, **tables)


def loaded(folder):
    with collected_warnings() as warnings:
        return load_study(folder), warnings


def values(series):
    return series.time_s.tolist(), series.n_ants.tolist(), series.end_s, series.found_s


def test_counts_are_cut_to_their_trial_and_read_back(tmp_path):
    experiments = "experiment,start_s,duration_s\n1,90,140\n2,,\n"
    table = OWN + rows([7, 1, 2.5, 3, 4]) + "2,10,1\n2,20,2\n2,30,0\n2,100,4\n"
    study, warnings = loaded(counted(tmp_path, table, experiments=experiments))
    used = study_series(study.counts["activity"], study.experiments)
    write_counts(tmp_path / "counts.json", {"activity": used})
    by_experiment, reference = load_counts(tmp_path / "counts.json")
    assert values(by_experiment["1"]) == ([0, 30, 90], [1, 2.5, 3], 140, None)
    assert values(by_experiment["2"]) == ([10, 20, 30, 100], [1, 2, 0, 4], 110, None)
    assert study.counts["activity"].rows_used(used) == "7 of 9 rows used, leaving out 2 outside their trial"
    assert not reference and not warnings


def test_a_table_is_read_however_it_was_saved(tmp_path):
    write_study(tmp_path, SMALL + GIVEN + "reference_activity: lab\\counts.csv.gz\n")
    text = "Counts\r\nTrial;Time (s);N ants;found_s\r\nañejo;0:00;0,5;1:30\r\nañejo;1:00;2;\r\n"
    (tmp_path / "lab").mkdir()
    (tmp_path / "lab/counts.csv.gz").write_bytes(gzip.compress(text.encode("utf-16")))
    series = load_study(tmp_path).counts["reference_activity"].trials["añejo"]
    assert values(series) == ([0, 60], [0.5, 2], 120, 90)


@pytest.mark.parametrize(
    ("table", "tables", "message"),
    [
        (OWN + rows([1, -1, 2, -3]), {}, r"line 3: n_ants is -1, .* negative \(likewise on line 5\)"),
        (OWN + "1,0,1\n1,60,1\n1,60,2\n1,30,1\n", {}, r"line 4: time_s is 60, .* order \(likewise on line 5"),
        (OWN + rows([1] + [""] * 99), {}, r"line 3: n_ants is empty.*lines 4, 5, .* and 91 more"),
        (OWN + rows([1, "few", "many"]), {}, r"line 3: n_ants 'few' is not a number.*line 4"),
        (OWN, {}, "has a header but no counts"),
        (OWN + rows([0, 0, 0]), {}, "every n_ants is 0"),
        (OWN + "1,0,3\n", {}, "no trial has more than one row"),
        (
            OWN + rows([1, 2], name="day1") + rows([1, 2], name="x"),
            {"experiments": "experiment\nDay 1\n"},
            "line 2: .* no experiment 'day1' and 'x'. Did you mean 'Day 1'",
        ),
        ("experiment,Time (min),n_ants\n1,0,1\n", {}, "line 1: the column 'time_min' is in minutes"),
        ("trial,time_s,n_ants,found_min\n1,0,1,3\n", {}, "the column 'found_min' is in minutes"),
        (OWN + rows(RISE, 3), {"experiments": "experiment,duration_s\n1,2700\n"}, "minutes.*lasts 2700 s"),
        (OWN + rows([2] * 180, 1), {"patches": FOOD.format(1075)}, "minutes.*a capture took 1075 s"),
        (OTHER + rows(RISE, 3, more=",1800"), {}, "time_s seems to be in minutes.*found_s is 1800"),
        (OTHER + rows(RISE, 3, more=",30"), {"patches": FOOD.format(1075)}, "minutes.*about 1075 s"),
        (OTHER + rows(RISE, 180, more=",30"), {}, "found_s seems to be in minutes"),
        (OWN + rows([1, 2]), {"experiments": "experiment,start_s\n1,500\n"}, "no count lies within"),
        (OTHER + "a,0,1,50\na,60,1,70\na,90,1,80\n", {}, "line 3: found_s is 70, .* has 50"),
        (OTHER + rows([1, 2], more=",-5"), {}, "found_s is -5, before the trial began"),
    ],
)
def test_each_kind_of_bad_counts_gets_one_message(tmp_path, table, tables, message):
    with pytest.raises(InputError, match=f"counts.csv.*{message}") as error:
        load_study(counted(tmp_path, table, **tables))
    assert "\n" not in str(error.value)


@pytest.mark.parametrize(
    ("table", "capture_s", "message"),
    [
        (OWN + rows([1] * 10), 1075, "stop early in '1' (at 600 s; first capture at 1075 s)"),
        (OWN + rows([1] * 17), 1075, None),
        (OTHER + rows([1] * 10, more=",900"), 1075, "stop early in '1' (at 600 s; found_s 900)"),
        (OTHER + rows([1] * 5, more=","), 9000, None),
        (OTHER + rows([1] * 3, more=","), 1075, None),
        (OTHER + rows(RISE, 180, more=","), 1075, "no found_s is given, but the count rises"),
        (OTHER + rows(RISE, 180, more=",1800"), 1075, None),
        (OTHER + rows([1, 2], more=",") + rows([0, 0], name="b", more=","), 100, "every count is 0 in 'b'"),
        (OWN + rows([9, 9, 9, 6, 4, 2, 1] + [0] * 20), 100, None),
    ],
)
def test_doubtful_counts_get_one_warning_and_sound_ones_none(tmp_path, table, capture_s, message):
    _, warnings = loaded(counted(tmp_path, table, patches=FOOD.format(capture_s)))
    assert [message in warning for warning in warnings] == ([True] if message else [])


def test_steady_counts_never_look_as_if_food_was_found(tmp_path):
    rng, table = np.random.default_rng(0), OTHER
    for i, mean in enumerate([0.3, 1, 3, 10, 30] * 20):
        table += rows(rng.poisson(mean, 15 + i), 180, str(i), ",")
    table += rows(np.arange(180) ** 0.5, name="few go home", more=",")
    assert not loaded(counted(tmp_path, table))[1]


def test_a_failed_recording_is_cut_and_counted(tmp_path):
    study, (warning,) = loaded(counted(tmp_path, OWN + rows([8] * 10 + [0] * 20)))
    table = study.counts["activity"]
    assert "to 0 for good in '1' (from 600 s, 20 rows)" in warning
    assert table.trials["1"].end_s == 600
    assert table.rows_used(table.trials) == "10 of 30 rows used, leaving out 20 after a recording failed"


def test_the_remedy_for_counts_without_a_walk_can_be_pasted(tmp_path):
    settings = SMALL + "activity: counts.csv\n"
    with pytest.raises(InputError) as error:
        load_study(write_study(tmp_path, settings, counts=OWN + rows([1, 2])))
    study = load_study(write_study(tmp_path, settings + str(error.value).split("add this line: ")[1]))
    assert study.settings["walkers"] == {"scout": {"r": 0.1039, "l": 0.1008, "b": 0.0358, "c": 0.7595}}


def test_times_run_from_the_first_ant(tmp_path):
    study, (warning,) = loaded(
        counted(
            tmp_path,
            OWN + rows([3, 0, 0, 1, 2]) + rows([0, 0, 1, 1, 1], name="2"),
            FIRST_ANT,
            experiments="experiment,start_s,duration_s\n1,70,200\n2,0,300\n3,5,\n4,0,\n",
            departures="experiment,time_s,role\n2,100,scout\n",
        )
    )
    timed = [from_first_ant(experiment) for experiment in study.experiments]
    assert [(e.start_s, e.duration_s) for e in timed] == [(180, 90), (100, 200), (5, None), (0, None)]
    assert values(study_series(study.counts["activity"], timed)["1"]) == ([0, 60], [1, 2], 90, None)
    assert "first ant of experiments 3 and 4, so the listed times" in warning


def test_a_capture_before_the_first_ant_is_refused(tmp_path):
    with pytest.raises(InputError, match=r"'1' \(capture at 100 s, first ant at 120 s\)"):
        load_study(counted(tmp_path, OWN + rows([0, 0, 1]), FIRST_ANT, patches=FOOD.format(100)))


@pytest.mark.parametrize(("start_s", "first_s"), [(0, 10), (15, 15), (30, 50)])
def test_tracks_show_the_first_ant_even_where_n_is_given(tmp_path, start_s, first_s):
    (tmp_path / "ants.csv").write_text("role,time_s,end_s\nscout,10,20\nscout,50,400\n")
    settings = {"captures": "listed", "time_zero": "first_ant", "time_step_s": 1, "assumed_ants": 5}
    experiment = Experiment("1", n_ants=3, start_s=start_s, duration_s=500, patches=[Patch("a", [0], 300)])
    trial = observed_trial(experiment, ResultTables({"ants": str(tmp_path / "ants.csv")}, settings))
    assert (trial.start_s, trial.observed_s(0)) == (first_s, 300 - first_s)
    assert trial.start_s + trial.duration_s == start_s + 500


def test_check_describes_the_counts_from_the_first_ant_of_the_tracks(tmp_path, capsys):
    arena = small_maze().arena
    tracks = filmed(arena, [list(arena.corridors[0]) * 20])
    counted(
        tmp_path,
        OWN + rows([0, 1, 2]),
        FIRST_ANT,
        experiments="experiment,tracks,duration_s\n1,a.csv,150\n",
        a=tracks.assign(time_s=tracks.time_s - tracks.time_s.min() + 40).to_csv(index=False),
    )
    assert main(["check", str(tmp_path)]) == 0
    text = " ".join(capsys.readouterr().out.split())
    assert "time zero at 40 s, lasting 110 s" in text
    assert "1 trial, 3 rows, all used" in text and "until 110 s after time zero" in text


def test_the_rule_is_given_a_fingerprint_of_the_counts_and_no_capture(tmp_path):
    def sources(counts, capture_s):
        counted(tmp_path / "data/lab", OWN + rows(counts), patches=FOOD.format(capture_s))
        plan = plan_project({"data_dir": str(tmp_path / "data")}, tmp_path / "cache")
        assert "12.345" not in json.dumps(plan)
        return Products("results/lab", plan["studies"]["lab"]).count_sources()

    assert sources([1, 12.345], 70) == sources([1, 12.345], 80) != sources([2, 12.345], 80)


def test_the_counts_of_the_real_maze():
    study, warnings = loaded(ROOT / "data" / "maze")
    table = study.counts["reference_activity"]
    assert len(table.trials) == 10 and not warnings
    for series in reference_series(table, from_first_ant=False).values():
        assert (series.found_s, series.end_s) == (series.time_s[series.n_ants >= 5][0], 2700)
    third = reference_series(table, from_first_ant=True)["3"]
    assert (third.time_s[0], third.n_ants[0], third.found_s, third.end_s) == (0, 0.1, 1440, 2160)


def test_the_laboratorys_full_series(tmp_path, samples):
    path = Path(samples, "senilis", "activity.csv.gz")
    study, (warning,) = loaded(write_study(tmp_path, f"{SMALL}{GIVEN}reference_activity: {path}\n"))
    table = study.counts["reference_activity"]
    assert (table.n_rows, table.trials["7"].end_s) == (104_221, 6907)
    assert "no found_s is given" in warning
