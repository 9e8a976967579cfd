"""The recipe for the laboratory's tracks, on simulated files; and what runs in that project say."""

import contextlib
import re
import shutil

import numpy as np
import pandas as pd
import pytest

from honeywalk.lattice.arena import Arena
from honeywalk.results import read_records
from made import GIVEN, ROOT, SMALL, geometric_walks, write_study
from projects import shell

pytestmark = pytest.mark.xdist_group("run")

RECIPE = (ROOT / "docs" / "laboratory-tracks.md").read_text(encoding="utf-8")
ARENA = Arena.rectangle(22, 12, 50, (24.07, 1015))
CENTRES = {1: (1063.3, 1190), 2: (846.8, 1265)}
PATCHES = "experiment,patch,x,y\n" + "".join(
    f"Food_Exp_{trial}_data,{patch},{x},{y}\n" for trial in (1, 2) for patch, (x, y) in CENTRES.items()
)
N_ANTS, APART_S = 12, 20
REPORT, MAZE = "results/food/report.html", "results/food/maze.json"
MISTAKE = "data/bad/study.yaml, line 6: unknown key 'rhoo'"


def write_trial(path, seed, row_names):
    """At 2 Hz, with ants that appear 87 mm from the nest. Gives the first time that one is on a patch."""
    rng, start = np.random.default_rng(seed), ARENA.nearest((976.7, 1090))
    walks = geometric_walks(ARENA, [0.1, 0.1, 0.04, 0.76], N_ANTS, 300, rng, start)
    nodes = np.repeat(walks, 2, axis=1)
    ant, frame = np.indices(nodes.shape)
    frame += 2 * APART_S * (ant + 1)
    x, y = (ARENA.xy[nodes.ravel()] + rng.normal(0, 2, (nodes.size, 2))).round(2).T
    columns = {"N_ind": ant.ravel() + 1, "Frame": frame.ravel(), "Xmm": x, "Ymm": y, "Crossings": 0}
    table = pd.DataFrame(columns | {"Time_sec": frame.ravel() / 2, "node": nodes.ravel()})
    path.parent.mkdir(parents=True, exist_ok=True)
    table.set_axis(table.index.astype(str)).to_csv(path, index=row_names, index_label=False, quoting=2)
    away_mm = np.linalg.norm(ARENA.xy[nodes][..., None, :] - list(CENTRES.values()), axis=-1).min(axis=-1)
    return frame[away_mm < 55].min() / 2


class Followed:
    def __init__(self, folder):
        self.folder = folder / "ants"
        self.arrivals_s = [
            write_trial(folder / f"raw_data/Food/Food_Exp_{i}_data.csv", i, row_names=i == 1) for i in (1, 2)
        ]
        write_trial(folder / "raw_data/NoFood/NoFood_Exp_1_data.csv", 3, row_names=True)
        tracks, food, report = re.findall(r"```sh\n(.*?)```", RECIPE, re.S)
        shell(tracks, folder)
        # The step in R has a test of its own, for where R is installed.
        (self.folder / "data/food/patches.csv").write_text(PATCHES)
        with (self.folder / "data/food/study.yaml").open("a") as settings:
            settings.write("n_draws: 39\n")
        check, make = report.splitlines()
        self.checked = shell(food + check, self.folder)
        shutil.rmtree(self.folder / "data/no_food")
        self.made = shell(make, self.folder)

    def run(self, words="", fails=False):
        return shell(f"snakemake {words} --cores 2 --config 'theory={{enabled: false}}'", self.folder, fails)


@pytest.fixture(scope="module")
def project(tmp_path_factory):
    return Followed(tmp_path_factory.mktemp("recipe"))


@contextlib.contextmanager
def study(project, name, settings):
    folder = write_study(
        project.folder / "data" / name, settings, experiments="experiment,duration_s\n1,60\n"
    )
    try:
        yield
    finally:
        shutil.rmtree(folder)


@pytest.fixture
def faulty(project):
    with study(project, "bad", SMALL + GIVEN + "rhoo: 1\n"):
        yield project


def test_the_recipe_gives_the_true_arrivals_and_ants(project):
    assert "Studies with errors: none." in project.checked
    assert "nest_radius_mm" not in project.made
    results = project.folder / "results" / "food"
    rows = [row for row in read_records(results / "first_capture.csv") if row["role"] == "scout"]
    assert [row["observed_s"] for row in rows] == project.arrivals_s
    assert [row["n_ants"] for row in rows] == [time_s // APART_S for time_s in project.arrivals_s]
    assert {row["rho_source"] for row in rows} == {"arrival"}
    for trial in (1, 2):
        assert len(read_records(results / f"experiments/Food_Exp_{trial}_data/ants.csv")) == N_ANTS


@pytest.mark.skipif(not shutil.which("Rscript"), reason="needs R")
def test_the_recipes_step_in_r_writes_those_patches(tmp_path):
    for name in ("processed_data", "ants/data/food"):
        (tmp_path / name).mkdir(parents=True)
    made = f"""
        corners <- pi / 6 + 1:6 * pi / 3
        items <- function(x, y, s) data.frame(
            x = x + 50 * cos(corners), y = y + 50 * sin(corners), t = c(NA, 2 * s + 4:0))
        det <- lapply(1:2, function(i) list(food = list(
            GP1 = items({CENTRES[1][0]}, {CENTRES[1][1]}, 10 * i + 1),
            GP2 = items({CENTRES[2][0]}, {CENTRES[2][1]}, 10 * i + 2))))
        save(det, file = "../processed_data/det.RData"); rm(list = ls())
    """
    (tmp_path / "food.R").write_text(made + re.search(r"```r\n(.*?)```", RECIPE, re.S)[1])
    printed = shell("Rscript ../food.R", tmp_path / "ants")
    assert [line.split()[-1] for line in printed.splitlines()] == ["found_s", "11", "12", "21", "22"]
    assert (tmp_path / "ants/data/food/patches.csv").read_text().replace('"', "") == PATCHES


def test_make_prints_a_few_lines_and_ends_with_the_report(project):
    lines = project.made.splitlines()
    assert len(lines) < 25
    assert re.search(rf"(\d+) of \1 done; {REPORT} is ready", project.made)
    assert lines[-3:-1] == ["Reports:", f"  {REPORT}"]
    assert lines[-1].startswith(("    Main warning: ", "    No warning."))


def test_an_idle_run_names_the_report_too_and_loads_nothing_heavy(project):
    output = shell(f"PYTHONPROFILEIMPORTTIME=1 make TARGETS={MAZE}", project.folder)
    assert output.count("honeywalk.pipeline.staleness") == 2
    assert not re.search(r"\| +(scipy|honeywalk.lattice)$", output, re.M)
    # Snakemake loads numpy and pandas for its own ends, which would hide ours.
    shell(
        "python -c 'import sys, honeywalk.pipeline.make; sys.exit(\"numpy\" in sys.modules)'", project.folder
    )
    assert "Nothing to be done" in output
    assert output.splitlines()[-3:] == project.made.splitlines()[-3:]


def test_a_report_that_an_edit_has_outdated_is_not_offered(project):
    source = project.folder / "data/food/study.yaml"
    before = source.read_text()
    source.write_text(before + "rho: 0.5\n")
    try:
        output = shell(f"make TARGETS={MAZE}", project.folder)
    finally:
        source.write_text(before)
    assert output.endswith(f"may be out of date. For it, run: snakemake --cores 8 {REPORT}\n")


def test_observed_studies_come_before_simulated_ones_and_the_theory(project):
    with (
        study(project, "a_made", SMALL + "simulation: {enabled: true}\n"),
        study(project, "b", SMALL + GIVEN),
    ):
        planned = shell("snakemake --dry-run --forceall", project.folder)
    priorities = {}
    for job in re.findall(r"^rule \w+:\n((?: .*\n)+)", planned, re.M):
        if folder := re.search(r"output: results/(\w+)", job):
            priorities.setdefault(folder[1], set()).update(re.findall(r"priority: (\d+)", job))
    assert priorities == {"food": {"3"}, "b": {"2"}, "a_made": {"1"}, "theory": set()}
    assert "Reports:" not in planned


def test_mistyped_targets_get_suggestions(project):
    typed = (
        "results/fod/report.html results/food/figures/turnng.png results/food/experiments/Food_Exp_2/ffpt.png"
    )
    output = shell(f"make TARGETS='{typed}'", project.folder, fails=True)
    meant = [REPORT, "results/food/experiments/Food_Exp_2_data/ffpt.png", "results/food/figures/turning.png"]
    assert re.findall(r"Did you mean (\S+)\?", output) == meant


def test_the_default_run_builds_the_sound_study_and_then_fails(faulty):
    wanted = faulty.folder / REPORT
    wanted.unlink()
    output = faulty.run(fails=True)
    assert wanted.exists()
    assert output.count(MISTAKE) == 1
    assert output.index(f"Reports:\n  {REPORT}\n") < output.index(MISTAKE)


def test_only_a_target_inside_a_faulty_study_gets_its_error(faulty):
    assert MISTAKE not in faulty.run(REPORT)
    targets = f"--dry-run --force results/bad/report.html {MAZE}"
    output = shell(f"make TARGETS='{targets}'", faulty.folder, fails=True)
    assert "rule lay_out_maze" in output
    assert output.count(MISTAKE) == 1


def test_a_faulty_studys_old_report_is_refused_but_kept_and_other_targets_are_built(faulty):
    old, wanted = faulty.folder / "results/bad/report.html", "results/food/roles.csv"
    old.parent.mkdir()
    old.write_text("old")
    assert faulty.run(f"results/bad/report.html {wanted}", fails=True).count(MISTAKE) == 1
    assert old.read_text() == "old"
    assert (faulty.folder / wanted).exists()


def test_a_target_that_its_study_cannot_have_stops_the_run(project):
    output = project.run("results/food/truth_roles.csv", fails=True)
    assert "Study 'food' is not simulated" in output
    assert "Job stats" not in output
