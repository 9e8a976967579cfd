"""The target `theory`, run as a user would, in a project with no study."""

import subprocess
import sys
from pathlib import Path

import pytest

from described import undescribed, unwritten
from honeywalk.results import read_records

pytestmark = pytest.mark.xdist_group("theory")

SNAKEFILE = Path(__file__).parents[2] / "workflow" / "Snakefile"


@pytest.fixture(scope="module")
def project(tmp_path_factory):
    folder = tmp_path_factory.mktemp("theory")
    (folder / "data").mkdir()
    command = [sys.executable, "-m", "snakemake", "theory", "-s", SNAKEFILE, "--cores", "2"]
    config = ["--config", "theory={n_simulations: 1000}"]
    done = subprocess.run([*command, *config], cwd=folder, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout + done.stderr
    return folder


def table(project, name, **where):
    rows = read_records(project / "results" / "theory" / f"{name}.csv")
    return [row for row in rows if all(row[column] == value for column, value in where.items())]


def test_the_tables_have_just_the_columns_that_the_manual_describes(project):
    assert undescribed(project / "results") == {}
    assert unwritten(project / "results") == set()


def test_spreading_has_the_reference_values(project):
    (row,) = table(project, "spreading", walker="recruit", time=100)
    assert list(row)[:4] == ["walker", "time", "msd", "distinct_sites"]
    assert (round(row["msd"], 6), round(row["distinct_sites"], 6)) == (12.502162, 14.358190)


def test_all_eleven_mixes_on_the_honeycomb(project):
    rows = table(project, "honeycomb_splitting")
    assert list(rows[0])[:6] == ["n_scouts", "p_near", "p_far", "p_tie", "mode", "mean"]
    assert [row["n_scouts"] for row in rows] == list(range(11))
    assert [round(rows[10][name], 8) for name in ("p_near", "p_far", "p_tie")] == [
        0.78835673,
        0.21034738,
        0.00129589,
    ]
    assert (rows[0]["mode"], round(rows[0]["mean"], 5)) == (56, 160.45747)
    for row in rows:
        assert row["p_near"] + row["p_far"] + row["p_tie"] == pytest.approx(1, abs=1e-9)
        assert row["p_near_shared"] == pytest.approx(row["p_near"] + row["p_tie"] / 2, abs=1e-9)


def test_the_square_lattice_behaves_as_the_paper_says(project):
    best = min(table(project, "square_lengths", n_persistent=8), key=lambda row: row["mean"])
    assert 4 < best["persistence_length"] < 5
    means = [row["mean"] for row in table(project, "square_mean", persistence_length=28.57)]
    assert min(means) < means[0] < means[8]
    (all_persistent,) = table(project, "square_splitting", n_persistent=8)
    assert all_persistent["p_far"] == pytest.approx(all_persistent["p_near"], abs=0.02)


def test_the_optima_start_from_the_reference_search(project):
    for name in ("best_persistence", "best_resetting"):
        (row,) = table(project, name, role="scout", site="15,8,p", n_ants=5)
        assert round(row["mean"], 3) == 845.573
        curve = table(project, name.removeprefix("best_"), role="scout", site="15,8,p", n_ants=5)
        assert row["best_mean"] <= min(point["mean"] for point in curve) < row["mean"]


def test_every_simulation_is_labelled_tested_and_agrees(project):
    tests = table(project, "simulation_tests")
    assert len(tests) == 9 * 3 + (11 + 9 + 5 * 5) * 2
    assert {(test["agrees"], test["n_runs"]) for test in tests} == {("yes", 1000)}
    for name in ("spreading", "square_mean", "honeycomb_splitting_curves"):
        assert {row["data"] for row in table(project, f"{name}_simulated")} == {"simulated"}


def test_the_propagator_on_the_torus_holds_all_the_mass(project):
    rows = table(project, "propagator", lattice="periodic")
    assert sum(row["probability"] for row in rows) == pytest.approx(1, abs=1e-12)
    likeliest = max(rows, key=lambda row: row["probability"])
    assert (likeliest["x_mm"], likeliest["y_mm"], likeliest["site"]) == (0, 0, "p")


@pytest.mark.parametrize(("suffix", "signature"), [("png", b"\x89PNG"), ("pdf", b"%PDF")])
def test_seven_figures(project, suffix, signature):
    figures = (project / "results" / "theory" / "figures").glob(f"*.{suffix}")
    assert [figure.read_bytes()[:4] for figure in figures] == 7 * [signature]
