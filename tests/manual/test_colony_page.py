"""The irregular maze of the page on colonies, followed on the real files."""

import shutil

from followed import Followed


def add_two_bouts(source, folder):
    shutil.copytree(
        source,
        folder,
        ignore=shutil.ignore_patterns("study.yaml"),
        dirs_exist_ok=True,
        copy_function=shutil.copyfile,
    )
    for name in ("experiments.csv", "patches.csv"):
        (folder / name).write_text("".join((source / name).read_text().splitlines(True)[:3]))


def test_check_prints_what_it_quotes(tmp_path, samples):
    add_two_bouts(samples / "studies/labyrinth", tmp_path / "data/labyrinth")
    page = Followed("docs/colony.md", tmp_path, "labyrinth")
    assert len(page.quoted) == 2
    assert page.misquoted == []
