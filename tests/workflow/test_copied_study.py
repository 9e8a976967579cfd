"""A study as it arrives from another machine: with a Mac's spelling of accents, and dates in the future."""

import os
import time
import unicodedata

import numpy as np
import pytest

from honeywalk.cli.main import main
from honeywalk.pipeline.plan import plan_project
from honeywalk.study.load import load_study
from made import SMALL, filmed, geometric_walks, small_maze, write_study
from projects import Project

NFC, NFD = (unicodedata.normalize(form, "été") for form in ("NFC", "NFD"))


def copied(data, on_disk, typed):
    arena = small_maze().arena
    tracks = filmed(arena, geometric_walks(arena, [0.2, 0.1, 0.1, 0.6], 2, 40, np.random.default_rng(0)))
    files = {
        on_disk: tracks.to_csv(index=False),
        f"n_{on_disk}": f"experiment,time_s,n_ants\n{on_disk},0,2\n{on_disk},9,1\n",
    }
    settings = f"{SMALL}activity: n_{typed}.csv\n"
    return write_study(
        data / on_disk, settings, experiments=f"experiment,tracks\n{typed},{typed}.csv\n", **files
    )


@pytest.mark.parametrize(("on_disk", "typed"), [(NFD, NFC), (NFC, NFD)])
def test_check_finds_a_study_and_its_files_by_the_other_spelling(tmp_path, on_disk, typed):
    copied(tmp_path / on_disk, on_disk, typed)
    assert main(["check", str(tmp_path / typed / typed)]) == 0
    plan = plan_project({"data_dir": str(tmp_path / typed)}, tmp_path / "notes")
    assert list(plan["studies"]) == list(plan["studies"][NFC]["experiments"]) == [NFC]


def test_a_glob_matches_both_spellings_and_no_other_letter(tmp_path):
    folder = write_study(tmp_path, SMALL, experiments=f"experiment,tracks\n1,{NFC}*.csv\n")
    for name in (f"{NFC}1", f"{NFD}2", "ata3"):
        (folder / f"{name}.csv").write_text("ant,time_s,x,y\n")
    assert sorted(file[-5] for file in load_study(folder).experiments[0].track_files) == ["1", "2"]


def test_it_runs_under_every_spelling_and_its_files_keep_their_dates(tmp_path):
    project = Project(tmp_path)
    tracks, later = copied(project.data, NFD, NFC) / f"{NFD}.csv", int(time.time()) + 3 * 3600
    os.utime(tracks, (later, later))
    targets = [f"results/{a}/experiments/{b}/quality.json" for a in (NFC, NFD) for b in (NFC, NFD)]
    project.run(*targets)
    assert len({(tmp_path / target).resolve(strict=True) for target in targets}) == 1
    assert tracks.stat().st_mtime == later
