"""Simulated studies of 10 and 100 experiments: how planning and the summaries grow, and what is concluded.

Give a folder as the argument to keep the results.
"""

import shutil
import sys
import tempfile
from pathlib import Path

from timed_runs import ROOT, copy_project, snakemake

from honeywalk.results import read_records, write_records

SIZES = (10, 100)
TARGET = "results/simulated/report.html"
SUMMARIES = [
    "tabulate_quality",
    "compare_captures",
    "assess_study",
    "estimate_turning_by_experiment",
    "check_fit",
]


def make_study(project: Path, size: int) -> None:
    """The bundled simulation's nine layouts in turn, with fewer draws."""
    source, folder = ROOT / "data" / "simulated", project / "data" / "simulated"
    folder.mkdir(parents=True)
    (folder / "study.yaml").write_text(
        (source / "study.yaml").read_text().replace("Nine", str(size)) + "n_draws: 39\n"
    )
    for table in ("experiments.csv", "patches.csv"):
        rows = read_records(source / table)
        copies = [
            row | {"experiment": i + 1}
            for i in range(size)
            for row in rows
            if row["experiment"] == str(i % 9 + 1)
        ]
        write_records(folder / table, copies)


def main(folder: Path) -> None:
    costs = []
    for size in SIZES:
        project = folder / str(size)
        if not project.exists():
            make_study(copy_project(project), size)
        whole = snakemake(project, TARGET)
        shutil.rmtree(project / ".snakemake" / "honeywalk")
        planning, summaries = (
            snakemake(project, TARGET, "--dry-run", "--forceall"),
            snakemake(project, TARGET, "--forcerun", *SUMMARIES),
        )
        costs.append((planning.cpu_s, summaries.cpu_s))
        print(f"{size} experiments: {whole.n_jobs} jobs in {whole.wall_s:.0f} s ({whole.cpu_s:.0f} s of CPU)")
        print(
            f"  planning {planning.cpu_s:.1f} s; summaries, figures and report {summaries.cpu_s:.0f} s (CPU)"
        )
    planning_ratio, summary_ratio = (large / small for small, large in zip(*costs, strict=True))
    print(
        f"a study {SIZES[1] // SIZES[0]} times larger: planning × {planning_ratio:.1f}, summaries × "
        f"{summary_ratio:.1f}"
    )
    for name in ("calibration.csv", "likelihood.csv", "l2.csv"):
        print((project / "results" / "simulated" / name).read_text())


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        main(Path(sys.argv[1] if len(sys.argv) > 1 else scratch).resolve())
