"""A study in a maze of crossroads, where the paper's walk cannot run."""

import numpy as np
import pandas as pd
import pytest

import honeywalk as hw
from honeywalk.results import read_json, read_table
from made import write_study
from projects import Project
from restless import Restless

GRID = hw.Arena.from_points([(50 * x, 50 * y) for y in range(5) for x in range(5)])
SETTINGS = """
arena: {kind: nodes, file: nodes.csv}
coordinates: {mm_per_unit: 1, y_axis: up}
nest: "0"
scout_distance_mm: 0
rho: 0.5
walk: fitted
fitted_walk: {n_draws: 5}
"""


def crossroads(tmp_path, settings):
    project, visits = Project(tmp_path), Restless(pull=0.2).visits(GRID, 0, 12, 400, seed=0).round(2)
    write_study(
        project.data / "s",
        settings,
        nodes=pd.DataFrame(GRID.xy, columns=["x", "y"]).to_csv(index_label="node"),
        experiments="experiment,tracks,n_ants\n1,seen.csv,3\n",
        patches="experiment,patch,site,capture_s\n1,a,18,100\n1,b,4,250\n",
        seen=visits.rename(columns={"junction": "site"}).to_csv(index=False),
    )
    return project, visits


def test_the_rules_give_what_a_notebook_does(tmp_path):
    project, visits = crossroads(tmp_path, SETTINGS)
    names = ["first_capture_fitted", "first_capture", "strategies", "likelihood", "walks"]
    paths = [f"results/s/{name}.csv" for name in names]
    project.run(*paths, "results/s/figures/walks.png", "results/s/figures/preferences.png")
    fitted, papers, strategies, likelihood, walks = (read_table(tmp_path / path) for path in paths)

    walk = hw.fit_walk(visits, GRID, nest=0)
    assert walks.query("chosen")[["role", "terms"]].to_numpy().tolist() == [
        ["scout", walk.name],
        ["all", walk.name],
    ]
    saved = hw.FittedWalk.from_dict(read_json(project.results / "s" / "fitted_walks.json")["all"])
    colony = hw.first_of([(hw.capture(GRID, saved, 0, [18], 0.5), 3)])
    assert colony.mean == pytest.approx(
        hw.first_of([(hw.capture(GRID, walk, 0, [18], 0.5), 3)]).mean, rel=0.01
    )
    (row,) = fitted.itertuples()
    assert (row.mode_s, row.mean_s) == pytest.approx((colony.mode * walk.step_s, colony.mean * walk.step_s))
    assert row.mean_low_s < row.mean_s < row.mean_high_s
    assert row.race_median_s < row.median_s
    assert list(fitted.columns[: len(papers.columns)]) == list(papers.columns)

    assert papers["mode_s"].isna().all()
    assert set(strategies["t1_model_s"]) == {row.mode_s}
    assert set(strategies["walk"]) == set(likelihood["walk"]) == {"fitted"}
    assert np.isfinite(likelihood["log_likelihood"]).all()


def test_the_rules_solve_the_uniform_walk_too(tmp_path):
    project, _ = crossroads(tmp_path, SETTINGS.replace("walk: fitted", "walk: uniform"))
    project.run("results/s/first_capture_uniform.csv", "results/s/strategies.csv")
    folder = project.results / "s"
    names = ["first_capture_uniform", "strategies", "walks"]
    uniform, strategies, walks = (read_table(folder / f"{name}.csv") for name in names)

    walker = hw.UniformWalker(**read_json(folder / "uniform_walks.json")["scout"])
    colony = hw.first_of([(hw.capture(GRID, walker, 0, [18], 0.5), 3)])
    (row,) = uniform.itertuples()
    assert (row.mode_s, row.mean_s) == pytest.approx(walker.step_s * np.array([colony.mode, colony.mean]))
    assert row.mean_low_s < row.mean_s < row.mean_high_s
    assert (set(strategies["t1_model_s"]), set(strategies["walk"])) == ({row.mode_s}, {"uniform"})
    bits = walks.query("role == 'all'").set_index("terms")["held_out_bits"]
    assert bits["uniform"] > bits.min()
