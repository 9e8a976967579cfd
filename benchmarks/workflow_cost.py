"""The default run beside the cost of starting its jobs, and an idle rerun beside an empty Snakefile."""

import shutil
import tempfile
from pathlib import Path
from statistics import median

from timed_runs import CORES, copy_project, python, snakemake

REPEATS = 5


def main(folder: Path) -> None:
    project, empty = copy_project(folder / "project", "data"), folder / "empty"
    empty.mkdir()
    (empty / "Snakefile").write_text("rule all:\n    input: []\n")

    def imports_s() -> list[float]:
        return [python(empty, "-c", "import pandas, scipy").wall_s for _ in range(REPEATS)]

    before, whole = imports_s(), snakemake(project, cores=8)
    import_s = median(before + imports_s())
    starting_s = whole.n_jobs * import_s / CORES
    print(
        f"default run: {whole.n_jobs} jobs in {whole.wall_s:.0f} s on {CORES} cores ({whole.cpu_s:.0f} s of "
        "CPU)"
    )
    print(
        f"  starting them, at {import_s:.2f} s each: {starting_s:.0f} s; ratio "
        f"{whole.wall_s / starting_s:.2f}"
    )

    pairs = [(snakemake(project, cores=8), snakemake(empty, cores=8)) for _ in range(REPEATS)]
    if any(idle.n_jobs for idle, _ in pairs):
        raise SystemExit("A rerun had work to do.")
    idle_s, empty_s = (median(run.wall_s for run in runs) for runs in zip(*pairs, strict=True))
    print(f"idle rerun: {idle_s:.2f} s; empty Snakefile: {empty_s:.2f} s; ratio {idle_s / empty_s:.2f}")

    shutil.rmtree(project / "results" / "theory")
    theory_s = snakemake(project, cores=8).cpu_s - median(idle.cpu_s for idle, _ in pairs)
    print(
        f"the theory: {theory_s:.0f} s of CPU, which adds {theory_s / (whole.cpu_s - theory_s):.0%} to the "
        "rest"
    )


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        main(Path(scratch))
