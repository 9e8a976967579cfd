"""Whatever the manual points to exists."""

import re

import pytest

from honeywalk.cli.main import main
from honeywalk.reference.pages import filled
from made import ROOT
from pages import MANUAL, PAGES, dead_links, links, spans, text_of


@pytest.mark.parametrize("page", PAGES)
def test_links_and_anchors(page):
    assert not dead_links(ROOT / page)


def test_dead_links_are_seen(tmp_path):
    (tmp_path / "a.md").write_text("## Is N = 5?\n[a](#is-n--5) [b](a.md#is-n) [c\nd](b.md)")
    assert dead_links(tmp_path / "a.md") == ["a.md#is-n", "b.md"]


def test_the_readme_lists_every_page():
    assert set(PAGES[1:]) <= set(links(ROOT / "README.md"))


def test_a_new_project_has_the_manual_and_no_dead_link(tmp_path):
    assert main(["init", str(tmp_path), "--no-examples"]) == 0
    for page in MANUAL:
        assert (tmp_path / page).read_text(encoding="utf-8") == filled(text_of(page))
        assert not dead_links(tmp_path / page)


def test_a_users_own_docs_are_neither_joined_nor_linked_to(tmp_path):
    (tmp_path / "docs").mkdir()
    assert main(["init", str(tmp_path), "--no-examples"]) == 0
    assert not list((tmp_path / "docs").iterdir())
    assert [link for link in links(tmp_path / "config/README.md") if link[0] != "#"] == ["config.yaml"]


@pytest.mark.parametrize("page", PAGES)
def test_source_files_and_make_targets(page):
    text = text_of(page)
    for path in re.findall(r"(?<![\w/])(?:benchmarks|tests|workflow|envs)/[\w/.]*\w", text):
        assert (ROOT / path).exists()
    for path in filter(re.compile(r"\w+/[\w/]+\.py").fullmatch, spans(text)):
        assert any((ROOT / folder / path).exists() for folder in ("", "tests", "workflow/honeywalk")), path
    for target in re.findall(r"(?:`|^)make ([a-z-]+)(?:`|$)", text, re.M):
        assert f"\n{target}:" in text_of("Makefile")
