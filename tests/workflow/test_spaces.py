"""A clone under a folder such as "My Drive", with its `.venv` inside it."""

import shutil
import site
import venv

from made import ROOT, write_study
from projects import Project, shell


def test_make_runs_in_a_clone_whose_path_has_a_space(tmp_path):
    clone = Project(tmp_path / "My Drive" / "Ann's ants").folder
    for name in ("Makefile", "pyproject.toml"):
        shutil.copy(ROOT / name, clone)
    venv.create(clone / ".venv", symlinks=True)
    (packages,) = clone.glob(".venv/lib/python*/site-packages")
    (packages / "borrowed.pth").write_text("\n".join([str(clone / "workflow"), *site.getsitepackages()]))
    (clone / ".venv" / "requirements.installed").touch()
    write_study(clone / "data" / "s")

    make = "unset PYTHONPATH; make TARGETS=results/s/maze.json"
    assert "1 of 1 done" in shell(make, clone)
    assert (clone / "results/s/maze.json").is_file()

    # The interpreter's path reaches a job as a parameter, but not as one that reruns it.
    moved = clone.rename(clone.with_name("moved"))
    assert "Nothing to be done" in shell("snakemake --dry-run results/s/maze.json", moved)
