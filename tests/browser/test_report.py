"""A report that the workflow has built, from a study with markup wherever a user can write."""

import csv
import json
import re

import numpy as np
import pytest

from browser.visiting import faults
from honeywalk.plots.style import DPI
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
    # Away from its figures, as when it is sent to a colleague.
    folder = tmp_path_factory.mktemp("alone")
    (project.results / "lab" / "claims.csv").rename(folder / "claims.csv")
    return (project.results / "lab" / "report.html").rename(folder / "report.html")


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


@pytest.fixture
def screen(browser, report):
    def show(width, height):
        metrics = {"width": width, "height": height, "deviceScaleFactor": 1, "mobile": False}
        browser.execute_cdp_cmd("Emulation.setDeviceMetricsOverride", metrics)
        browser.get(report.as_uri())

    yield show
    browser.execute_cdp_cmd("Emulation.clearDeviceMetricsOverride", {})


def test_the_first_screen_holds_the_answer_its_picture_and_its_terms(browser, screen):
    screen(1280, 800)
    for part in ("#when", "#trust", "#next", "header svg.chart", "header .terms"):
        box = browser.find_element("css selector", part).rect
        assert 0 < box["height"] <= 800 - box["y"], part
    assert "first capture is 40 s" in browser.find_element("css selector", "#when").text
    assert "an animal takes the food" in browser.find_element("css selector", "header .terms").text


def test_on_a_phone_no_figure_shrinks_below_reading_and_the_page_fits(browser, screen):
    screen(390, 844)
    browser.execute_script('document.querySelectorAll("details").forEach(fold => fold.open = true)')
    assert browser.execute_script("return document.documentElement.scrollWidth") <= 390
    assert browser.find_element("css selector", "#trust strong").rect["y"] < 800
    scales = browser.execute_script("return [...document.images].map(i => i.width / i.naturalWidth)")
    # The smallest words of a figure are 7 points high.
    assert min(scales) * 7 * DPI / 72 > 9
    assert min(text.rect["height"] for text in browser.find_elements("css selector", "svg text")) > 11


def test_the_page_lists_the_claims_of_its_table_and_ends_with_methods(browser, screen, report):
    screen(1280, 800)
    rows = browser.find_elements("css selector", ".claims tbody tr")
    with report.with_name("claims.csv").open(encoding="utf-8") as table:
        claims = [row[:3] for row in csv.reader(table)][1:]
    # The paper's claims are in a closed fold, whose text is not displayed.
    cells = [
        [cell.get_attribute("textContent") for cell in row.find_elements("tag name", "td")] for row in rows
    ]
    assert sorted(cells) == sorted(claims) != []
    assert browser.find_elements("tag name", "h2")[-1].text == "Methods"
    methods = browser.find_element("id", "methods").text
    assert "We analysed 1 trial in" in methods
    assert "12 tracks" in methods and "ρ = 0.82 per step (assumed)" in methods
    assert not re.findall(
        r"(?<![\d.,])1 (?:experiment|trial|track|case|variant|value|pair)s",
        browser.find_element("tag name", "body").text,
    )
