"""The cost of a study of many simulated short trials, beside that of the report of `maze`.

`python benchmarks/many_trials.py 3` makes the larger study three times as large, in place of ten.
`python benchmarks/many_trials.py same` instead runs a few trials in batches and singly, and compares them.
"""

import resource
import sys
import tempfile
from pathlib import Path

from timed_runs import ROOT, Run, copy_project, snakemake

sys.path.insert(0, str(ROOT / "tests"))
from short_trials import simulate, write_trials

N_TRIALS, MOST_JOBS, MOST_OVER_MAZE, MOST_OVER_LINEAR, MOST_MB = 1705, 60, 3, 1.2, 2000
COMPARED = ("forecasts.csv", "walks.csv", "turning.csv", "quality.csv", "roles.csv", "fit.csv")


def report(project: Path, study: str) -> Run:
    run = snakemake(project, f"results/{study}/report.html")
    print(f"{study}: {run.n_jobs} jobs, {run.cpu_s:.0f} s of CPU", flush=True)
    return run


def cost(project: Path, multiple: int) -> list[str]:
    """Each simulated study has a project of its own, so that none is charged for checking another."""
    maze, runs = report(project, "maze"), []
    for n_trials in (N_TRIALS, multiple * N_TRIALS):
        alone = copy_project(project.with_name(str(n_trials)))
        write_trials(alone / "data" / f"trials_{n_trials}", simulate(n_trials))
        runs.append(report(alone, f"trials_{n_trials}"))
    few, many = runs
    peak_mb = resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss / 1024
    figures = {
        "jobs": (few.n_jobs, MOST_JOBS),
        "CPU time over that of maze": (few.cpu_s / maze.cpu_s, MOST_OVER_MAZE),
        f"cost of {multiple} times the trials": (many.cpu_s / few.cpu_s, MOST_OVER_LINEAR * multiple),
        "MB in the largest process": (peak_mb, MOST_MB),
    }
    for name, (value, limit) in figures.items():
        print(f"{name}: {value:.4g} (at most {limit:g})")
    return [name for name, (value, limit) in figures.items() if value > limit]


def differences(project: Path) -> list[str]:
    trials = simulate(8, block_size=2, n_layouts=2, most_moves=15)
    tables = []
    for choice in ("true", "false"):
        alone = copy_project(project.with_name(choice))
        write_trials(alone / "data" / "few", trials, f"per_experiment: {choice}\n")
        snakemake(alone, *(f"results/few/{name}" for name in COMPARED))
        tables.append({name: (alone / "results" / "few" / name).read_bytes() for name in COMPARED})
    print(f"Compared byte for byte: {', '.join(COMPARED)}")
    return [name for name in COMPARED if tables[0][name] != tables[1][name]]


if __name__ == "__main__":
    argument = sys.argv[1] if len(sys.argv) > 1 else "10"
    with tempfile.TemporaryDirectory() as scratch:
        project = copy_project(Path(scratch, "project"), "data")
        failed = differences(project) if argument == "same" else cost(project, int(argument))
    sys.exit(f"Failed: {', '.join(failed)}" if failed else 0)
