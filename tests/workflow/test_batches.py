"""A study that is worked in batches, as the rules plan and run it."""

import json

import pandas as pd
import pytest

from described import undescribed
from projects import Project
from short_trials import simulate, write_trials

pytestmark = pytest.mark.xdist_group("batches")


@pytest.fixture(scope="module")
def project(tmp_path_factory):
    project = Project(tmp_path_factory.mktemp("batches"))
    write_trials(project.data / "few", simulate(6, block_size=2, n_layouts=2), "per_experiment: false\n")
    write_trials(project.data / "many", simulate(600))
    return project


def test_the_report_needs_no_job_for_a_trial_and_one_trials_figure_only_its_own(project):
    planned = project.planned("results/many/report.html", "results/many/experiments/77/ffpt.png")
    assert {("work_batch", None), ("write_report", None), ("solve_passage", "77")} <= planned
    assert {experiment for _, experiment in planned} == {None, "77"}


def test_a_batch_holds_what_a_trials_own_jobs_make(project):
    project.run("results/few/batches/1/trial.json", "results/few/experiments/3/visits.parquet")
    assert undescribed(project.results) == {}
    batch, single = project.results / "few" / "batches" / "1", project.results / "few" / "experiments" / "3"
    for name in ("steps.parquet", "tracks.parquet", "visits.parquet"):
        rows, expected = (
            pd.read_parquet(batch / name).query("experiment == '3'"),
            pd.read_parquet(single / name),
        )
        pd.testing.assert_frame_equal(rows.reset_index(drop=True)[expected.columns], expected)
    assert json.dumps(json.loads((batch / "quality.json").read_text())[2]) == json.dumps(
        json.loads((single / "quality.json").read_text())
    )
