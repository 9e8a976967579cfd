import html
import re
import shutil

import numpy as np
import pytest

import honeywalk as hw
from described import undescribed
from honeywalk.names import WIDE_JUNCTIONS
from honeywalk.results import read_json, read_records
from made import GIVEN, ROOT, SMALL, geometric_walks, small_maze, write_study
from projects import Project


@pytest.fixture
def project(tmp_path):
    return Project(tmp_path)


def test_an_experiment_of_the_real_maze_has_its_reference_values(project):
    shutil.copytree(ROOT / "data" / "maze", project.data / "maze")
    project.run("results/maze/experiments/7/ffpt.png")
    folder = project.results / "maze" / "experiments"
    assert [path.name for path in folder.iterdir()] == ["7"]
    first = [row for row in read_records(folder / "7" / "legs.csv") if row["leg"] == "nest_to_first"]
    found = [(row["mode_s"], row["median_s"], round(row["mean_s"], 3), row["n_source"]) for row in first]
    assert found == [(55, 96, 150.088, "assumed"), (77, 134, 204.081, "assumed")]


def test_a_simulated_study_says_so_and_shows_its_truth(project):
    tables = {
        "experiments": "experiment,duration_s\n1,3600\n",
        "patches": "experiment,patch,x,y\n1,a,130,250\n1,b,476,250\n",
    }
    write_study(project.data / "made", SMALL + "n_draws: 39\nsimulation: {enabled: true}\n", **tables)
    project.run("results/made/truth_estimates.csv", "results/made/first_capture.csv")
    assert undescribed(project.results) == {}
    results = project.results / "made"
    for row in read_records(results / "truth_estimates.csv")[:4]:
        assert row["estimated_on_true_roles"] == pytest.approx(row["true"], abs=0.012)
    events = read_records(results / "experiments" / "1" / "simulated_food_events.csv")
    assert read_records(results / "first_capture.csv")[0]["observed_s"] == min(
        e["time_s"] for e in events if e["collected"]
    )
    assert read_records(results / "rho.csv")[0]["rho"] == 12 / len(events)
    for path in set(results.rglob("*.csv")) - {results / "experiments" / "1" / "simulated_tracks.csv"}:
        assert {row["data"] for row in read_records(path)} == {"simulated"}, path


def test_faults_stop_the_run_before_any_job_without_a_traceback(project):
    write_study(project.data / "one", SMALL + GIVEN + "rhoo: 1\n")
    write_study(project.data / "two", patches="experiment,patch,x,y\n1,a,9000,100\n")
    output = project.run(fails=True)
    assert "data/one/study.yaml, line 6: unknown key 'rhoo'" in output
    assert "data/two/patches.csv, line 2: (9000, 100) is off the maze" in output
    assert "Traceback" not in output
    assert not project.results.exists()


def test_a_fault_inside_a_track_file_has_no_traceback(project):
    write_study(
        project.data / "s",
        SMALL,
        experiments="experiment,tracks\n1,cut.csv\n",
        cut="ant,time_s,x,y\n1,0,303,0\n1,1,303\n",
    )
    output = project.run("results/s/turning.csv", fails=True)
    assert "data/s/cut.csv, line 3" in output
    assert "Traceback" not in output


def test_an_edit_is_noticed_after_snakemakes_records_are_lost(project):
    folder, target = project.data / "s", "results/s/experiments/1/trial.json"
    for capture_s in (441, 941):
        write_study(folder, patches=f"experiment,patch,x,y,capture_s\n1,a,303,100,{capture_s}\n")
        project.run(target)
        assert read_json(project.folder / target)["patches"][0]["capture_s"] == capture_s
        shutil.rmtree(project.folder / ".snakemake")


def page_text(results):
    page = (results / "report.html").read_text(encoding="utf-8")
    return html.unescape(re.sub(r"<[^>]*>", " ", re.sub(r"(?s)<style>.*</style>", "", page)))


def test_a_crossroads_gets_a_report_without_predictions(project):
    places = {"west": (0, 0), "middle": (100, 0), "east": (200, 0), "north": (100, 100), "south": (100, -100)}
    route = ["west", "middle", "north", "middle", "south", "middle", "east"]
    xy = np.linspace([places[name] for name in route[:-1]], [places[name] for name in route[1:]], 5, False)
    write_study(
        project.data / "s",
        "arena: {kind: nodes, file: nodes.csv, edges: edges.csv}\nnest: west\n"
        "coordinates: {mm_per_unit: 1, y_axis: up}\n" + GIVEN,
        nodes="node,x,y\n" + "".join(f"{name},{x},{y}\n" for name, (x, y) in places.items()),
        edges="a,b\n" + "".join(f"middle,{name}\n" for name in places if name != "middle"),
        experiments="experiment,tracks,n_ants\n1,walk.csv,1\n",
        patches="experiment,patch,site,capture_s,n_interactions,n_collected\n1,a,north,10,4,3\n1,b,south,20,4,3\n",
        walk="ant,time_s,x,y\n"
        + "".join(f"1,{t},{x},{y}\n" for t, (x, y) in enumerate(xy.swapaxes(0, 1).reshape(-1, 2))),
    )
    output, results = project.run(), project.results / "s"
    assert {(row["r"], row["note"]) for row in read_records(results / "turning.csv")} == {
        (None, WIDE_JUNCTIONS)
    }
    assert {(row["mode_s"], row["observed_s"]) for row in read_records(results / "first_capture.csv")} == {
        (None, 10)
    }
    text = page_text(results)
    assert text.count("three corridors at most") == 1
    for shown in ("Observed captures", "first capture is 10 s", "Quality of the tracks"):
        assert shown in text
    assert not re.search("L2|Wilcoxon|variant|Turning probabilities|counted step", text)
    assert "Check scout_distance_mm" not in output + text

    assert "Set walk: fitted in study.yaml" in text
    with (project.data / "s" / "study.yaml").open("a") as settings:
        settings.write("walk: fitted\n")
    project.run("results/s/report.html")
    text = page_text(results)
    assert re.search(
        "When should food be found[?] .* According to the fitted walk with N = 1", " ".join(text.split())
    )
    assert "Set walk: fitted" not in text
    assert "a Markov chain fitted to the visits" in text


def test_one_animals_visits_without_times_are_reported_in_moves(project):
    maze, rng = small_maze(), np.random.default_rng(0)
    arena, start = maze.arena, maze.arena.nearest((100, 100))
    (walk,) = geometric_walks(arena, [0.5, 0.4, 0.1, 0], 1, 400, rng, start)
    walk = walk[np.diff(walk, prepend=-1) != 0]
    food = walk[40]
    write_study(
        project.data / "s",
        SMALL + "scout_distance_mm: 0\ncaptures: tracks\nn_draws: 39\n",
        experiments=f"experiment,tracks,n_ants,nest\n1,seen.csv,1,{arena.names[start]}\n",
        patches=f"experiment,patch,site\n1,a,{arena.names[food]}\n",
        seen="ant,site\n" + "".join(f"1,{arena.names[junction]}\n" for junction in walk),
    )
    project.run()
    results = project.results / "s"
    (turning,), (row,) = (read_records(results / f"{name}.csv") for name in ("turning", "first_capture"))
    passage = hw.first_passage(arena, hw.Walker(*(turning[turn] for turn in "rlbc")), start, [food])
    assert (row["observed_s"], row["median_s"]) == (np.argmax(walk == food), passage.median + 1)
    assert list(row.items())[-6:-3] == [
        ("rho_source", "arrival"),
        ("data", "observed"),
        ("time_unit", "moves"),
    ]
    assert "waiting_times" not in {check["check"] for check in read_records(results / "fit.csv")}
    assert not {"roles", "l2", "strategies"} & {path.stem for path in (results / "figures").iterdir()}
    text = page_text(results)
    for shown in ("Do the animals beat chance?", "The animals turn back", "the visits were scored"):
        assert shown in text
    assert not re.findall(
        r"(?i).{,40}\b(?:ants?|scouts?|colon(?:y|ies)|nests?|food|most likely time of)\b", text
    )
    assert not re.findall(
        r"(?i)recruit|threshold|L2|wilcoxon|variant|strateg|is assumed|\bmin\b|\d s\b", text
    )
    assert (results / "experiments" / "1" / "visits.csv").exists()
