"""A report that the workflow has built, from a study with markup wherever a user can write."""

import json

import numpy as np
import pytest

from browser.visiting import faults
from made import SMALL, filmed, geometric_walks, small_maze, write_study
from projects import Project

pytestmark = pytest.mark.browser

TITLE = "</title><b>Colony</b> &amp; $x$ <script>document.title = 'ran'</script>"
NOTE = "<img src=x onerror=alert(1)> {{ 1 + 1 }} <!-- and <i>more</i>"
ANT = "<b>é</b><script>ant()</script>"
FILE = "<u title=x>day {1}"


@pytest.fixture(scope="module")
def report(tmp_path_factory):
    project, maze = Project(tmp_path_factory.mktemp("project")), small_maze()
    rng = np.random.default_rng(0)
    walks = geometric_walks(maze.arena, [0.25, 0.25, 0.1, 0.4], 12, 120, rng, start=maze.nest)
    tracks = filmed(maze.arena, walks, rng, noise_mm=2)
    study = write_study(
        project.data / "lab",
        f"{SMALL}title: {json.dumps(TITLE)}\nnotes: [{json.dumps(NOTE)}]\nn_draws: 39\n",
        experiments=f"experiment,tracks\n1,{FILE}.csv\n",
        patches="experiment,patch,x,y,capture_s\n1,a,303,100,40\n1,b,130,250,100\n",
    )
    # An id that is not UTF-8 is quoted in a warning, which is how an id reaches the page.
    tracks["ant"] = ANT + tracks["ant"].astype(str)
    tracks.to_csv(study / f"{FILE}.csv", index=False, encoding="cp1252")
    project.run("results/lab/report.html")
    # Alone in a folder, as when it is sent to a colleague.
    return (project.results / "lab" / "report.html").rename(tmp_path_factory.mktemp("alone") / "report.html")


def test_the_report_has_no_broken_image_console_error_or_outside_request(browser, report):
    assert faults(browser, report) == {}
    images = browser.find_elements("tag name", "img")
    assert len(images) >= 10
    assert all(image.is_displayed() and image.get_attribute("alt") for image in images)


def test_markup_from_the_user_stays_text(browser, report):
    faults(browser, report)
    assert browser.title.startswith(TITLE)
    assert browser.find_element("tag name", "h1").text == TITLE
    shown = browser.find_element("tag name", "body").text
    for text in (NOTE, ANT, FILE):
        assert text in shown
    assert browser.find_elements("css selector", "script, b, i, u, [onerror]") == []


def test_damage_to_the_real_report_is_noticed(browser, report, tmp_path):
    damaged = tmp_path / "report.html"
    damaged.write_bytes(report.read_bytes().replace(b"base64,iVBOR", b"base64,AAAAA", 1))
    assert len(faults(browser, damaged)["broken image"]) == 1
