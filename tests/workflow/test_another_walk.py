"""A walk that no rule and no page names gets its place in all of them, through the workflow."""

import csv
import html
import re

import numpy as np
import pytest

from explored import carried
from honeywalk.model.walks.uniform import UniformWalkModel
from honeywalk.results import read_dataclasses
from honeywalk.tables import ClaimRow, FirstCapture
from honeywalk.words import minutes
from made import SMALL, filmed, geometric_walks, small_maze, write_study
from projects import Project

pytestmark = pytest.mark.xdist_group("another walk")


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    project, maze, rng = Project(tmp_path_factory.mktemp("project")), small_maze(), np.random.default_rng(0)
    walks = geometric_walks(maze.arena, [0.2, 0.2, 0.2, 0.4], 12, 120, rng, start=maze.nest)
    write_study(
        project.data / "lab",
        f"{SMALL}walk: uniform\nscout_distance_mm: 0\nn_draws: 39\nfitted_walk: {{terms: [], n_draws: 5}}\n",
        tracks=filmed(maze.arena, walks, rng, noise_mm=2).to_csv(index=False),
        experiments="experiment,tracks,n_ants\n1,tracks.csv,3\n",
        patches="experiment,patch,x,y,capture_s\n1,a,303,100,40\n",
    )
    project.run("results/lab/report.html")
    return project.results / "lab"


@pytest.fixture(scope="module")
def page(folder):
    return html.unescape((folder / "report.html").read_text(encoding="utf-8"))


def test_claims_end_in_their_data_and_an_id_of_their_own(folder):
    with (folder / "claims.csv").open(encoding="utf-8") as table:
        header, *rows = csv.reader(table)
    assert header == ["claim", "verdict", "reason", "data", "id"]
    assert len({row[-1] for row in rows}) == len(rows) > 3


def test_the_walk_gets_its_claim(folder, page):
    (claim,) = (row for row in read_dataclasses(folder / "claims.csv", ClaimRow) if row.id == "uniform_walk")
    assert claim.claim.startswith("The uniform walk predicts")
    assert claim.claim in page and claim.reason in page


def test_the_walk_gets_its_table(folder, page):
    (row,) = read_dataclasses(folder / "first_capture_uniform.csv", FirstCapture)
    fold = re.search("(?s)Each trial under the uniform walk(.*?)</details>", page)[1]
    assert "first_capture_uniform.csv" in fold
    assert row.mean_s > 0 and f">{minutes(row.mean_s)}" in fold


def test_the_walk_gets_its_entry_in_the_glossary(page):
    assert f"<dt>The uniform walk</dt> <dd>{UniformWalkModel.meaning}.</dd>" in page


def test_the_explorer_opens_with_the_walk(folder):
    walks = carried((folder / "explore.html").read_text(encoding="utf-8"))["walks"]
    assert [walk["key"] for walk in walks] == ["uniform scout", "paper scout", "fitted scout"]
    assert walks[0]["label"] == "The uniform walk"
