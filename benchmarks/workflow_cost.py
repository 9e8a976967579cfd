"""The default run beside that of format 2's commit, and an idle rerun beside an empty Snakefile."""

import shutil
import subprocess
import tempfile
from pathlib import Path
from statistics import median

from timed_runs import CORES, ROOT, Run, copy_project, snakemake

REPEATS = 5
FORMAT_2 = "a56229f"


def older_project(folder: Path) -> Path | None:
    """None outside a clone that has that commit."""
    archive = folder.with_suffix(".tar")
    if subprocess.run(["git", "archive", "--output", archive, FORMAT_2], cwd=ROOT).returncode:
        return None
    shutil.unpack_archive(archive, folder)
    return folder


def default_run(name: str, project: Path) -> Run:
    """The CPU time is that of Snakemake and all its descendants.

    At the older commit, jobs fork from one process. It waits for them, so their time is counted too.
    """
    run = snakemake(project, cores=8)
    print(f"{name}: {run.n_jobs} jobs, {run.wall_s:.0f} s on {CORES} cores, {run.cpu_s:.0f} s of CPU")
    return run


def main(folder: Path) -> None:
    project, empty = copy_project(folder / "project", "data"), folder / "empty"
    empty.mkdir()
    (empty / "Snakefile").write_text("rule all:\n    input: []\n")
    whole = default_run("default run", project)
    if older := older_project(folder / "older"):
        before = default_run(f"at {FORMAT_2}", older)
        print(f"  ratio of CPU times: {whole.cpu_s / before.cpu_s:.2f} (target: 1.2, aiming at 0.8)")
    else:
        print(f"This copy does not have the commit {FORMAT_2}, so there is no comparison.")

    pairs = [(snakemake(project, cores=8), snakemake(empty, cores=8)) for _ in range(REPEATS)]
    if any(idle.n_jobs for idle, _ in pairs):
        raise SystemExit("A rerun had work to do.")
    idle_s, empty_s = (median(run.wall_s for run in runs) for runs in zip(*pairs, strict=True))
    print(f"idle rerun: {idle_s:.2f} s; empty Snakefile: {empty_s:.2f} s; ratio {idle_s / empty_s:.2f}")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        main(Path(scratch))
