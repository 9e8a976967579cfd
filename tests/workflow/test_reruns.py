"""One study with awkward names and missing pieces, run whole and then changed."""

import contextlib
import html
import os
import shutil
import signal
import subprocess

import numpy as np
import pytest

from described import undescribed
from honeywalk.results import read_records
from made import SMALL, filmed, geometric_walks, small_maze, write_study
from projects import Project, jobs

pytestmark = pytest.mark.xdist_group("reruns")

FILES = {"01": "first {a} $(x).csv", "Día 2": "second.csv", "NA": "<b>.csv"}
PATCHES = (
    "experiment,patch,x,y,capture_s\n01,a,130,250,150\n01,b,476,250,17:55\nDía 2,a,130,250,\nDía "
    "2,b,476,100,80\n"
)
ONE = "results/lab/experiments/01/ffpt.png"


def add_study(project):
    maze, rng = small_maze(), np.random.default_rng(0)
    experiments = "experiment,tracks,duration_s\n" + "".join(
        f"{name},{file},1200\n" for name, file in FILES.items()
    )
    settings = (
        SMALL
        + "title: <b>Ours</b>\nn_draws: 39\nscout_distance_mm: 200\n"
        + "design: {n_studies: 100, duration_s: 1200}\n"
    )
    folder = write_study(project.data / "lab", settings, experiments=experiments, patches=PATCHES)
    for n_ants, file in zip((12, 9, 0), FILES.values(), strict=True):
        tracks = filmed(
            maze.arena, geometric_walks(maze.arena, [0.1, 0.1, 0.05, 0.75], 12, 200, rng, maze.nest), rng, 2
        )
        tracks = tracks[tracks["ant"] < n_ants]
        tracks.assign(ant="=1+" + tracks["ant"].astype(str)).to_csv(folder / file, index=False)
    return project


@pytest.fixture(scope="module")
def finished(tmp_path_factory):
    project = add_study(Project(tmp_path_factory.mktemp("reruns")))
    project.inputs = {path: path.read_bytes() for path in project.data.rglob("*.*")}
    project.first_jobs = jobs(project.run(ONE))
    project.run()
    return project


@contextlib.contextmanager
def changed(path, old, new):
    content, stat = path.read_text(encoding="utf-8"), path.stat()
    assert old in content
    path.write_text(content.replace(old, new, 1), encoding="utf-8")
    try:
        yield
    finally:
        path.write_text(content, encoding="utf-8")
        os.utime(path, ns=(stat.st_atime_ns, stat.st_mtime_ns))


def test_one_experiments_target_builds_only_what_it_needs(finished):
    """The walkers are pooled, so that is every experiment's tracks, but nothing else of the others."""
    shared = {
        (rule, None) for rule in ("lay_out_maze", "ingest", "classify", "estimate_turning", "estimate_rho")
    }
    own = {(rule, "01") for rule in ("review_tracks", "solve_passage")}
    assert finished.first_jobs == shared | own | {("snap", name) for name in FILES}


def test_a_second_run_does_nothing_and_inputs_are_untouched(finished):
    assert "Nothing to be done" in finished.run()
    assert {path: path.read_bytes() for path in finished.data.rglob("*.*")} == finished.inputs


def test_the_tables(finished):
    table = {path.stem: read_records(path) for path in (finished.results / "lab").glob("*.csv")}
    captures = [
        (r["experiment"], r["patch"], r["n_ants"], r["n_source"], r["observed_s"])
        for r in table["first_capture"]
    ]
    assert captures[::2] == [("01", "a", 12, "estimated", 150), ("Día 2", "b", 9, "estimated", 80)]
    assert all(
        r["mean_low_s"] < r["mean_s"] < r["mean_high_s"] and 0 < r["p_later"] < 1
        for r in table["first_capture"]
    )
    assert [(r["experiment"], r["n_read"]) for r in table["quality"]] == [
        ("01", 2412),
        ("Día 2", 1809),
        ("NA", 0),
    ]
    assert [r["scored"] for r in table["likelihood_by_experiment"]][::8] == [
        "both captures",
        "first capture and no second",
    ]
    assert [r["n_ants"] for r in table["sensitivity"]] == [n for n in range(1, 11) for _ in range(8)]
    assert {r["ant"][:4] for r in table["roles"]} == {"'=1+"}
    assert {
        r["rho_source"] for name in ("first_capture", "l2", "wilcoxon", "likelihood") for r in table[name]
    } == {"assumed"}


def test_the_report_says_what_is_assumed_and_left_out(finished):
    page = (finished.results / "lab" / "report.html").read_text(encoding="utf-8")
    assert "<b>Ours" not in page
    for sentence in (
        "<h1><b>Ours</b></h1>",
        "ρ = 0.82 is assumed",
        "Left out of L2: experiment Día 2 (fewer than two patches were captured).",
        "Left out of L2: experiment NA (no patch is listed).",
        "No Wilcoxon test could be made",
    ):
        assert sentence in html.unescape(page)


def test_changing_a_patch_redoes_its_experiment_and_the_summaries(finished):
    with changed(finished.data / "lab" / "patches.csv", "01,a,130,250", "01,a,216,250"):
        planned = finished.planned()
    assert {job for job in planned if job[1]} == {("solve_passage", "01")}
    summaries = {
        "compare_captures",
        "describe_phases",
        "compare_variants",
        "assess_study",
        "fit_colony_size",
        "predict_first_captures",
        "list_doubts",
        # The fitted walk may lean towards the food.
        "fit_walk",
        "check_fit",
        "fit_streams",
        "forecast",
        "draw_figures_1",
        "draw_figures_2",
        "write_explorer",
        "write_report",
        "default",
    }
    assert {rule for rule, experiment in planned if not experiment} == summaries


def test_changing_a_track_file_rereads_it_alone(finished):
    with changed(finished.data / "lab" / "second.csv", "=1+0,0.0", "=1+0,0.1"):
        output = finished.run("--dry-run")
    assert output.count("rule ingest:") == 1
    assert [job for job in jobs(output) if job[0] == "snap"] == [("snap", "Día 2")]


@pytest.mark.parametrize(
    ("module", "redone", "kept"),
    [
        ("plots/l2.py", "draw_figures_1", "compare_variants"),
        ("passage/arnoldi.py", "solve_passage", "snap"),
        ("tracks/formats/mot.py", "ingest", "lay_out_maze"),
        ("report/templates/report.html", "write_report", "draw_figures_1"),
        ("report/explorer/assets/search.js", "write_explorer", "draw_figures_2"),
    ],
)
def test_editing_the_library_redoes_the_rules_that_use_it(finished, module, redone, kept):
    with changed(finished.folder / "workflow" / "honeywalk" / module, "\n", "\n\n"):
        rules = {rule for rule, _ in finished.planned()}
    assert redone in rules
    assert kept not in rules


def test_a_killed_run_on_other_cores_resumes_to_the_same_results(finished, tmp_path):
    project, targets = add_study(Project(tmp_path)), ["results/lab/first_capture.csv"]
    with subprocess.Popen(
        project.command(*targets, cores=4), start_new_session=True, **project.options
    ) as run:
        assert any("rule solve_passage" in line for line in run.stdout)
        os.killpg(run.pid, signal.SIGKILL)
    assert not (project.folder / targets[0]).exists()
    shutil.rmtree(project.folder / ".snakemake" / "locks")  # As `snakemake --unlock` does.
    project.run(*targets)
    tables = [path.relative_to(project.results) for path in project.results.rglob("*.csv")]
    assert len(tables) > 20
    for table in tables:
        assert (project.results / table).read_bytes() == (finished.results / table).read_bytes(), table


def test_the_design_target(finished):
    finished.run("design")
    assert undescribed(finished.results) == {}
    assert len(read_records(finished.results / "lab" / "design" / "map.csv")) == 2 * 6 * 4
    assert len(read_records(finished.results / "lab" / "design" / "trials_needed.csv")) == 4
    assert "Nothing to be done" in finished.run()
