"""The default run, and an idle rerun beside an empty Snakefile."""

import tempfile
from pathlib import Path
from statistics import median

from timed_runs import CORES, copy_project, snakemake

REPEATS = 5


def main(folder: Path) -> None:
    project, empty = copy_project(folder / "project", "data"), folder / "empty"
    empty.mkdir()
    (empty / "Snakefile").write_text("rule all:\n    input: []\n")
    whole = snakemake(project, cores=8)
    print(
        f"default run: {whole.n_jobs} jobs, {whole.wall_s:.0f} s on {CORES} cores, {whole.cpu_s:.0f} s of CPU"
    )

    pairs = [(snakemake(project, cores=8), snakemake(empty, cores=8)) for _ in range(REPEATS)]
    if any(idle.n_jobs for idle, _ in pairs):
        raise SystemExit("A rerun had work to do.")
    idle_s, empty_s = (median(run.wall_s for run in runs) for runs in zip(*pairs, strict=True))
    print(f"idle rerun: {idle_s:.2f} s; empty Snakefile: {empty_s:.2f} s; ratio {idle_s / empty_s:.2f}")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        main(Path(scratch))
