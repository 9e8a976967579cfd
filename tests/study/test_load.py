import gzip
import shutil

import numpy as np
import pandas as pd
import pytest

import honeywalk as hw
from honeywalk.estimate.rho import estimate_rho
from honeywalk.study.load import load_study
from honeywalk.study.settings import project_settings
from made import GIVEN, ROOT, SMALL, filmed, geometric_walks, processed, write_study

HEAD = "experiment,patch,x,y,capture_s\n"
NODES = (
    "coordinates: {mm_per_unit: 1, y_axis: up}\narena: {kind: nodes, file: nodes.csv, edges: "
    "edges.csv}\nnest: a\n"
)
CROSS = {"nodes": "node,x,y\na,0,0\nb,1,0\nc,0,1\nd,-1,0\ne,0,-1\n", "edges": "a,b\na,b\na,c\na,d\na,e\n"}


@pytest.mark.parametrize(
    ("settings", "tables", "message"),
    [
        (
            SMALL + GIVEN + "scout_distanse_mm: 9\n",
            {},
            r"study.yaml, line 6: unknown key 'scout_distanse_mm'. Did you mean 'scout_distance_mm'",
        ),
        (SMALL + GIVEN + "cleaning: {histeresis: 0.2}\n", {}, "line 6: unknown key 'histeresis' in cleaning"),
        (SMALL + GIVEN + "rho: 0.5\nrho: 0.6\n", {}, "line 7: rho is already set on line 6"),
        (SMALL + GIVEN + "rho: 82\n", {}, "line 6: rho is 82. Give at most 1"),
        (SMALL + GIVEN + "rho: [\n", {}, "not valid YAML"),
        (SMALL + GIVEN.replace("0.7595", "0.7"), {}, r"walkers.scout: r \+ l \+ b \+ c = 0.9405"),
        (SMALL + GIVEN + "time_step_s: 0.5\n", {}, "walkers are for steps of 1 s"),
        (SMALL, {}, "neither tracks nor walkers"),
        (
            SMALL,
            {"experiments": "experiment,tracks\n1,lost.csv\n"},
            "experiments.csv, line 2: no track file matches 'lost.csv'",
        ),
        (
            SMALL + GIVEN,
            {"experiments": "experiment,n_ant\n1,3\n"},
            "unknown column 'n_ant'. Did you mean 'n_ants'",
        ),
        (SMALL + GIVEN, {"experiments": "experiment\na\nA\n"}, "line 3: experiment 'A' is listed twice"),
        (
            SMALL + GIVEN,
            {"patches": HEAD + "1,a,9000,100,\n"},
            r"patches.csv, line 2: \(9000, 100\) is off the maze",
        ),
        (
            SMALL + GIVEN,
            {"patches": HEAD + "1,a,303,50,\n"},
            "not within half a corridor of a hexagon's centre",
        ),
        (SMALL + GIVEN, {"patches": HEAD + "2,a,303,100,\n"}, "experiment '2' is not in experiments.csv"),
        (
            SMALL + GIVEN,
            {"experiments": "experiment,start_s\n1,60\n", "patches": HEAD + "1,a,303,100,50\n"},
            "before start_s",
        ),
        (SMALL + GIVEN, {"patches": HEAD + "1,a,303,100,1e12\n"}, "line 2: .*year"),
        (
            SMALL + GIVEN,
            {"departures": "experiment,time_s,role\n1,5,queen\n"},
            "role is 'queen'. Give scout or recruit",
        ),
        (SMALL + GIVEN, {"departures": "experiment,time_s,role\n1,-5,scout\n"}, "departures.csv, line 2"),
        (
            SMALL + GIVEN,
            {"calibration": "experiment,track_x,track_y,x,y\n1,0,0,0,0\n1,1,1,1,1\n1,2,2,2,2\n"},
            "do not span an area",
        ),
        (
            SMALL + GIVEN,
            {"patches": "experiment,patch,x,y,capture_s,n_interactions,n_collected\n1,a,303,100,9,7,0\n"},
            "n_collected is 0",
        ),
        (
            NODES + "simulation: {enabled: true}\n",
            CROSS,
            "a has 4 corridors, to b, c, d, e.*cannot be simulated",
        ),
        (NODES.split("\n", 1)[1] + GIVEN, CROSS, "coordinates is missing"),
        ("arena: {kind: cells, n1: 9000, n2: 9000}\nnest: 1,1,p\n" + GIVEN, {}, "more than the limit"),
    ],
)
def test_a_fault_is_named_with_its_place(tmp_path, settings, tables, message):
    with pytest.raises(hw.InputError, match=message):
        load_study(write_study(tmp_path / "s", settings, **tables))


@pytest.mark.parametrize("name", ["../x", "<b>", "$(x)", "=1+1", "a/b", "{x}", "-rf", "x."])
def test_a_name_that_could_act_is_refused(tmp_path, name):
    with pytest.raises(hw.InputError, match="cannot be used as a name") as error:
        load_study(write_study(tmp_path / "s", experiments=f"experiment\n{name}\n"))
    assert repr(name) in str(error.value)


def test_every_problem_is_listed_at_once(tmp_path):
    tables = {"experiments": "experiment,tracks\n1,lost.csv\n", "patches": HEAD + "1,a,9000,100,\n"}
    with pytest.raises(hw.InputError) as error:
        load_study(write_study(tmp_path / "s", SMALL + "rhoo: 1\n", **tables))
    assert len(str(error.value).splitlines()) == 3


def test_the_name_theory_is_reserved(tmp_path):
    with pytest.raises(hw.InputError, match="kept for the theory"):
        load_study(write_study(tmp_path / "theory"))


def test_a_misspelt_key_in_the_configuration():
    with pytest.raises(hw.InputError, match=r"unknown key 'result_dir'. Did you mean 'results_dir'"):
        project_settings({"result_dir": "out"})


def test_ids_and_numbers_are_read_as_meant(tmp_path):
    folder = write_study(
        tmp_path / "s",
        SMALL + GIVEN + "rho: 1e-1\nassumed_ants: 010\n",
        experiments="experiment\n01\n1\nNA\nDía 2\n",
    )
    study = load_study(folder)
    assert [experiment.name for experiment in study.experiments] == ["01", "1", "NA", "Día 2"]
    assert (study.settings["rho"], study.settings["assumed_ants"]) == (0.1, 10)


def test_tables_as_people_save_them(tmp_path):
    events = "experiment,patch,time_s,collected\né,a,1075,1\né,a,1075,1\né,a,679.5,0\n"
    tables = {"experiments": "experiment\né\n", "patches": "experiment,patch,x,y\né,a,303.1,100\n"}
    clean = load_study(write_study(tmp_path / "clean", **tables, food_events=events))
    folder = write_study(tmp_path / "messy")
    (folder / "experiments.csv").unlink()
    pd.DataFrame({" Experiment ": ["é"]}).to_excel(folder / "experiments.xlsx", index=False)
    (folder / "patches.tsv").write_text(
        "Food, day one\n\nEXPERIMENT\tPatch\tX\tY\t\né\ta\t303,1\t100\t\n", encoding="utf-16"
    )
    messy = (
        "experiment;patch;time_s;collected\r\né;a;679,5;no\r\n;;;\r\né;a;17:55;yes\r\né;a;00:17:55;TRUE\r\n"
    )
    (folder / "food_events.csv.gz").write_bytes(gzip.compress(messy.encode("utf-8-sig")))
    assert load_study(folder).experiments == clean.experiments
    (patch,) = clean.experiments[0].patches
    assert (patch.capture_s, patch.n_collected, patch.n_interactions, len(patch.junctions)) == (1075, 2, 3, 6)


def test_landmarks_undo_a_moved_and_mirrored_camera(tmp_path):
    def camera(xy):
        return xy @ np.array([[3.0, 1.0], [1.0, -3.0]]) + (40, 2000)

    def study(name, slip):
        known = np.array([[0.0, 0], [500, 0], [0, 300], [500, 300]])
        seen = camera(known + np.array([[slip, 0], [0, 0], [0, 0], [0, 0]]))
        rows = "".join(f"1,{a},{b},{x},{y}\n" for (a, b), (x, y) in zip(seen, known, strict=True))
        return load_study(write_study(tmp_path / name, calibration="experiment,track_x,track_y,x,y\n" + rows))

    exact = study("exact", 0)
    maze, calibration = exact.maze, exact.experiments[0].calibration
    tracks = filmed(
        maze.arena, geometric_walks(maze.arena, [0.3, 0.1, 0.1, 0.5], 5, 100, np.random.default_rng(0))
    )
    moved = tracks.copy()
    moved[["x", "y"]] = camera(tracks[["x", "y"]].to_numpy())
    assert processed(moved, maze, calibration).steps["move"].equals(processed(tracks, maze).steps["move"])
    assert (calibration.residual_mm, calibration.mirrored) == (0, True)
    # Least squares spreads one corner's slip evenly: a quarter of it at each of the four.
    assert study("slipped", 8).experiments[0].calibration.residual_mm == pytest.approx(2, rel=0.02)


def test_the_real_food_events(tmp_path, samples):
    listed = load_study(ROOT / "data" / "maze")
    folder = shutil.copytree(ROOT / "data" / "maze", tmp_path / "maze")
    pd.read_csv(folder / "patches.csv").iloc[:, :4].to_csv(folder / "patches.csv", index=False)
    shutil.copy(samples / "senilis" / "food_events.csv", folder)
    scored, expected = (
        [p for e in study.experiments for p in e.patches] for study in (load_study(folder), listed)
    )
    assert [(p.capture_s, p.n_interactions) for p in scored] == [
        (p.capture_s, p.n_interactions) for p in expected
    ]
    counts = sum(p.n_collected for p in scored), sum(p.n_interactions for p in scored)
    assert estimate_rho(*counts, None, 0.5).rho == 108 / 131


def test_a_contact_outside_its_trial_is_pointed_out(tmp_path):
    tables = {
        "patches": HEAD + "1,a,303,100,\n",
        "food_events": "experiment,patch,time_s,collected\n1,a,5000,0\n",
    }
    with pytest.warns(hw.HoneywalkWarning, match="line 2: this contact lies outside its trial"):
        load_study(write_study(tmp_path / "s", experiments="experiment,duration_s\n1,150\n", **tables))
