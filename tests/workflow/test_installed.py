"""The package as users get it, in an environment of its own that borrows only the dependencies."""

import os
import shutil
import site
import subprocess
import sys
import tarfile
import venv
import zipfile
from pathlib import Path

import pytest

from honeywalk import __version__
from honeywalk.results import read_records
from made import ROOT

pytestmark = pytest.mark.xdist_group("installed")
PIP = ["-m", "pip", "--disable-pip-version-check", "--quiet"]
OFFLINE = ["--no-deps", "--no-index", "--no-build-isolation", "--no-cache-dir"]


def run(*command, cwd):
    dropped = ("PYTHONPATH", "PYTHONDONTWRITEBYTECODE")
    environment = {k: v for k, v in os.environ.items() if k not in dropped and not k.startswith("GIT_")}
    done = subprocess.run(command, cwd=cwd, env=environment, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


def contents(wheel):
    with zipfile.ZipFile(wheel) as archive:
        return {name: archive.read(name) for name in archive.namelist()}


@pytest.fixture(scope="module")
def source(tmp_path_factory):
    """A copy of the checkout, in which someone keeps a study of their own."""
    folder = tmp_path_factory.mktemp("source") / "honeywalk"
    generated = shutil.ignore_patterns(".*_cache", ".git", ".snakemake", ".venv", "__pycache__", "results")
    shutil.copytree(
        ROOT,
        folder,
        ignore=lambda path, names: names if Path(path) == ROOT / "data" else generated(path, names),
    )
    for name in ("maze", "paper", "simulated"):
        shutil.copytree(ROOT / "data" / name, folder / "data" / name)
    shutil.copytree(folder / "data" / "paper", folder / "data" / "unpublished")
    return folder


@pytest.fixture(scope="module")
def sdist(source, tmp_path_factory):
    folder = tmp_path_factory.mktemp("sdist")
    run(sys.executable, "-m", "hatchling", "build", "--target", "sdist", "--directory", folder, cwd=source)
    with tarfile.open(next(folder.glob("*.tar.gz"))) as archive:
        archive.extractall(folder, filter="data")
    return folder / f"honeywalk-{__version__}"


@pytest.fixture(scope="module")
def wheel(sdist):
    run(sys.executable, "-m", "hatchling", "build", "--target", "wheel", cwd=sdist)
    return next(sdist.glob("dist/*.whl"))


def test_no_package_holds_a_users_own_study(sdist, wheel):
    assert sorted(path.name for path in (sdist / "data").iterdir()) == ["maze", "paper", "simulated"]
    assert not [name for name in contents(wheel) if "unpublished" in name]


def test_the_wheel_holds_every_file_of_the_workflow(source, wheel):
    held = {name.removeprefix("honeywalk/_project/") for name in contents(wheel)}
    for folder in ("workflow", "config", "profiles", "envs", "docs"):
        files = [
            path.relative_to(source).as_posix() for path in (source / folder).rglob("*") if path.is_file()
        ]
        assert {name.replace("workflow/honeywalk/", "honeywalk/") for name in files} <= held


def test_a_git_url_gives_the_same_wheel_as_the_sdist(source, wheel, tmp_path):
    git = ["git", "-c", "user.name=test", "-c", "user.email=test@example.org", "-c", "commit.gpgsign=false"]
    for words in (["init"], ["add", "."], ["commit", "--no-verify", "--message", "All"]):
        run(*git, *words, cwd=source)
    run(sys.executable, *PIP, "wheel", *OFFLINE, f"git+{source.as_uri()}", cwd=tmp_path)
    assert contents(next(tmp_path.glob("*.whl"))) == contents(wheel)


def test_an_installed_project_runs(wheel, tmp_path):
    venv.create(tmp_path / "my env", symlinks=True)
    python, honeywalk = (tmp_path / "my env" / "bin" / name for name in ("python", "honeywalk"))
    (packages,) = tmp_path.glob("my env/lib/python*/site-packages")
    # A folder named in a .pth file is searched, but its own .pth files, which lead to the checkout, are not.
    (packages / "borrowed.pth").write_text("\n".join(site.getsitepackages()))
    run(python, *PIP, "install", *OFFLINE, "--ignore-installed", "--no-compile", wheel, cwd=tmp_path)

    run(honeywalk, "init", "my project", cwd=tmp_path)
    project = tmp_path / "my project"
    snakemake = [python, "-m", "snakemake", "--cores", "8"]
    planned = run(*snakemake, "--dry-run", cwd=project)
    for target in ("maze/report.html", "paper/report.html", "simulated/report.html", "theory/spreading.csv"):
        assert f"results/{target}" in planned

    run("make", f"PYTHON={python}", "TARGETS=results/maze/experiments/7/legs.csv", cwd=project)
    legs = read_records(project / "results/maze/experiments/7/legs.csv")
    assert [row["mode_s"] for row in legs if row["leg"] == "nest_to_first"] == [55, 77]
    # Only code that was really imported from the installed package has been compiled there.
    assert list(packages.glob("honeywalk/passage/__pycache__/single.*.pyc"))
