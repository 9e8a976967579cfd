"""`format_1` and `format_2` are projects as commits ba1ca4d and a56229f left them.

Each has its configuration, a made-up study and some results. `format_2` also has the Snakefile and Makefile
of `honeywalk init`. They stand for what users have on their disks, so they are never made again.
"""

import re
import shutil
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import honeywalk as hw
from honeywalk.model.trial import Trial
from honeywalk.results import read_json, read_records
from honeywalk.study.maze import Maze
from projects import Project, jobs, shell

STORED = Path(__file__).parent / "format_1"
RESULTS = STORED / "results" / "colony"
FORMAT_2 = Path(__file__).parent / "format_2"


def assert_same_tables(stored_project, project, tables):
    for table in tables:
        stored, today = pd.read_csv(stored_project / table), pd.read_csv(project / table)
        pd.testing.assert_frame_equal(
            today.iloc[:, : stored.shape[1]], stored, rtol=1e-8, atol=0, obj=str(table)
        )


def test_a_stored_project_gives_its_stored_numbers(tmp_path):
    project = Project(tmp_path)
    shutil.copytree(STORED, tmp_path, dirs_exist_ok=True)
    tables = [path.relative_to(STORED) for path in sorted(RESULTS.rglob("*.csv"))]
    assert len(tables) == 6
    ran = {rule for rule, _ in jobs(project.run(*map(str, tables)))}
    assert ran >= {
        "snap",
        "classify",
        "estimate_turning",
        "estimate_rho",
        "solve_passage",
        "compare_captures",
    }
    assert_same_tables(STORED, tmp_path, tables)

    maze, trial = Maze.read(RESULTS / "maze.json"), Trial.read(RESULTS / "experiments/1/trial.json")
    again = Maze.read(project.results / "colony/maze.json")
    assert maze.nest == again.nest
    assert np.array_equal(maze.arena.arrivals, again.arena.arrivals)
    assert (trial.n_ants, trial.observed_s(1), trial.nest) == (6, 140, None)
    assert trial.patches == Trial.read(project.results / "colony/experiments/1/trial.json").patches


def test_a_stored_project_with_a_fitted_walk_runs_by_its_own_makefile(tmp_path):
    shutil.copytree(FORMAT_2, tmp_path, dirs_exist_ok=True)
    tables = [path.relative_to(FORMAT_2) for path in sorted(FORMAT_2.glob("results/**/*.csv"))]
    assert len(tables) == 7
    output = shell(f"make TARGETS='{' '.join(map(str, tables))}'", tmp_path)
    assert re.search(r"^fit_walk +1$", output, re.M)
    assert re.search(r"(\d+) of \1 done", output)
    assert "rule fit_walk" not in output
    assert "Reports:\n  That of colony has not been made" in output
    assert_same_tables(FORMAT_2, tmp_path, tables)


def test_stored_walks_give_their_stored_prediction():
    results = FORMAT_2 / "results" / "colony"
    saved = read_json(results / "fitted_walks.json")
    walk = {role: hw.FittedWalk.from_dict(fields) for role, fields in saved.items()}["scout"]
    maze, trial = Maze.read(results / "maze.json"), Trial.read(results / "experiments/1/trial.json")
    (rho,), (row,) = (read_records(results / name) for name in ("rho.csv", "first_capture_fitted.csv"))
    (patch,) = (patch for patch in trial.patches if patch.name == row["patch"])
    search = hw.capture(maze.arena, walk, maze.nest, patch.junctions, rho["rho"])
    assert hw.first_of([(search, trial.n_ants)]).mean * walk.step_s == pytest.approx(row["mean_s"], rel=1e-8)
