"""From a file in the laboratory's layout to turn counts, beside pandas.read_csv reading the same file.

Each measurement has a process of its own, so that it starts cold and its peak memory is its own. Imports are
outside the clock. pyarrow reads on several threads, so both wall and CPU time are given.
"""

import os
import re
import subprocess
import sys
import time
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context
from pathlib import Path
from resource import RUSAGE_SELF, getrusage, struct_rusage
from tempfile import TemporaryDirectory
from typing import NamedTuple, TypeVar

import numpy as np
import pandas as pd
import pyarrow as pa
from pyarrow import csv

from honeywalk.lattice.arena import Arena
from honeywalk.names import COUNTS
from honeywalk.simulate.trials import FRAMES_PER_STEP, Walk, film
from honeywalk.study.maze import Coordinates, Maze
from honeywalk.study.settings import project_settings
from honeywalk.tracks.process import process_tracks
from honeywalk.tracks.read import read_file
from honeywalk.walk.sampling import random_path
from honeywalk.walk.walker import PUBLISHED

SNAKEFILE = Path(__file__).resolve().parents[1] / "workflow" / "Snakefile"
STUDY = "arena: {kind: rectangle, columns: 22, rows: 12, corridor_mm: 50}\nnest: [996, 0]\n"
ARENA = Arena.rectangle(22, 12)
MAZE = Maze(ARENA, ARENA.nearest([996, 0]), Coordinates())
SETTINGS = project_settings()
SCOUT = PUBLISHED["scout"]
RULES = ("ingest", "snap", "classify")
REPEATS = 3
LOST, STRAY = 0.02, 0.001

T = TypeVar("T")


class Case(NamedTuple):
    name: str
    n_rows: int
    n_ants: int = 100
    fragment_s: float = 14
    quoted: bool = False


TINY = Case("start-up", 2000, n_ants=4)
SMALL = Case("1M rows", 10**6)
LARGE = Case("10M rows", 10**7)
UNFRIENDLY = [
    Case("10M, quoted text ids", 10**7, quoted=True),
    Case("10M, 4 tracks", 10**7, n_ants=4, fragment_s=np.inf),
]


class Cost(NamedTuple):
    wall_s: float
    cpu_s: float
    peak_mb: float


def write_file(path: Path, case: Case) -> None:
    """Scouts filmed at 2 Hz, in frame order, with lost positions and a few detections off the maze."""
    rng = np.random.default_rng(1)
    n_steps = case.n_rows // case.n_ants // FRAMES_PER_STEP
    paths = (random_path(ARENA, SCOUT, MAZE.nest, n_steps, rng) for _ in range(case.n_ants))
    tracker = {"noise_mm": 3, "lost_frames": LOST, "mean_fragment_s": case.fragment_s}
    rows = film([Walk("scout", 0, path) for path in paths], MAZE, tracker, 0, 1, rng)[0].iloc[: case.n_rows]
    rows.loc[rng.random(len(rows)) < STRAY, "Ymm"] = -300.0
    table = pa.Table.from_pandas(rows, preserve_index=False).add_column(0, "", [np.arange(1, len(rows) + 1)])
    if case.quoted:
        ids = pa.array("ant" + rows["N_ind"].astype("str"))
        table = table.set_column(0, "", table[0].cast(pa.string())).set_column(1, "N_ind", ids)
    with path.open("wb") as stream:
        stream.write(",".join(f'"{name}"' for name in rows.columns).encode() + b"\n")
        for batch in table.to_batches(2**18):
            text = pa.BufferOutputStream()
            csv.write_csv(batch, text, csv.WriteOptions(include_header=False))
            stream.write(text.getvalue().to_pybytes().replace(b",,,", b",NA,NA,"))


def read_only(path: Path) -> list[int]:
    return [len(pd.read_csv(path))]


def count_turns(path: Path) -> list[int]:
    file = read_file(path)
    done = process_tracks(file.tracks, MAZE, SETTINGS, [file.summary | {"path": str(path)}])
    return done.tracks[COUNTS].sum().tolist()


def peak_mb(usage: struct_rusage) -> float:
    return usage.ru_maxrss / (1e6 if sys.platform == "darwin" else 1e6 / 1024)


def timed(job: Callable[[Path], list[int]], path: Path) -> tuple[Cost, list[int]]:
    wall, cpu = time.perf_counter(), time.process_time()
    result = job(path)
    return Cost(
        time.perf_counter() - wall, time.process_time() - cpu, peak_mb(getrusage(RUSAGE_SELF))
    ), result


def in_child(job: Callable[..., T], *arguments: object) -> T:
    """A child's peak memory starts at its parent's, so the parent must do nothing large itself."""
    with ProcessPoolExecutor(1, get_context("spawn")) as pool:
        return pool.submit(job, *arguments).result()


def side_by_side(path: Path, case: Case) -> tuple[Cost, list[int]]:
    """Load on the machine comes and goes, so the two take turns, and the medians are kept."""
    runs = [[in_child(timed, job, path) for job in (read_only, count_turns)] for _ in range(REPEATS)]
    theirs, ours = (Cost(*row) for row in np.median([[cost for cost, _ in run] for run in runs], axis=0))
    (_, [n_rows]), (_, counts) = runs[0]
    check_counts(case, n_rows, counts)
    print(
        f"{case.name:21} {path.stat().st_size / 1e6:7.0f} | {cells(theirs)} | {cells(ours)} | "
        f"{ours.wall_s / theirs.wall_s:5.2f} {ours.cpu_s / theirs.cpu_s:5.2f}",
        flush=True,
    )
    return ours, counts


def cells(cost: Cost) -> str:
    return f"{cost.wall_s:6.2f} {cost.cpu_s:6.2f} {cost.peak_mb:7.0f}"


def check_counts(case: Case, n_rows: int, counts: list[int]) -> None:
    """A fast wrong answer is no result: the counts must give back the walker that made the file."""
    shares, true = np.divide(counts, sum(counts)), np.array([SCOUT.r, SCOUT.l, SCOUT.b, SCOUT.c])
    errors = np.abs(shares - true) / np.sqrt(true * (1 - true) / sum(counts))
    if n_rows != case.n_rows or sum(counts) < n_rows / 5 or errors.max() > 5:
        sys.exit(f"{case.name}: {n_rows:,} rows gave the counts {counts}, which do not fit {true}.")


def run_rule(project: Path, rule: str) -> tuple[Cost, int]:
    """What Snakemake and one rule's job cost together, and the memory that the rule declares."""
    command = [sys.executable, "-m", "snakemake", "results/lab/roles.parquet", "--snakefile", str(SNAKEFILE)]
    log, began = project / "snakemake.log", time.perf_counter()
    with log.open("w") as stream:
        job = subprocess.Popen(
            [*command, "--cores", "all", "--until", rule], cwd=project, stdout=stream, stderr=stream
        )
        _, status, usage = os.wait4(job.pid, 0)
    job.returncode = os.waitstatus_to_exitcode(status)
    cost = Cost(time.perf_counter() - began, usage.ru_utime + usage.ru_stime, peak_mb(usage))
    declared = dict(re.findall(r"rule (\w+):.*?\bmem_mb=(\d+)", log.read_text(), re.DOTALL))
    if job.returncode or declared.keys() & set(RULES) != {rule}:
        sys.exit(f"The rule {rule} failed, or did not run alone:\n{log.read_text()}")
    return cost, int(declared[rule])


def run_rules(path: Path) -> tuple[list[tuple[Cost, int]], list[int]]:
    with TemporaryDirectory(dir=path.parent) as folder:
        project = Path(folder)
        study = project / "data" / "lab"
        study.mkdir(parents=True)
        (study / "study.yaml").write_text(STUDY)
        (study / "experiments.csv").write_text("experiment,tracks\n1,tracks.csv\n")
        (study / "tracks.csv").hardlink_to(path)
        runs = [run_rule(project, rule) for rule in RULES]
        return runs, pd.read_parquet(project / "results/lab/roles.parquet", columns=COUNTS).sum().tolist()


def through_the_rules(tiny: Path, path: Path, counts: list[int]) -> None:
    print(
        f"\nThe rules on {LARGE.name}, with their files between them. Start-up is the same on {TINY.n_rows} "
        "rows."
    )
    print("rule      wall s  CPU s peak MB  mem_mb | less start-up: wall s  CPU s")
    idle, _ = in_child(run_rules, tiny)
    runs, found = in_child(run_rules, path)
    if found != counts:
        sys.exit(f"The rules counted {found}, and the library {counts}.")
    for rule, (cost, declared_mb), (start, _) in zip(RULES, runs, idle, strict=True):
        print(
            f"{rule:9} {cells(cost)} {declared_mb:7} | {cost.wall_s - start.wall_s:21.2f} "
            f"{cost.cpu_s - start.cpu_s:6.2f}{'  OVER its mem_mb' if cost.peak_mb > declared_mb else ''}"
        )
    ours = np.sum([cost for cost, _ in runs], axis=0) - np.sum([cost for cost, _ in idle], axis=0)
    theirs = np.median([in_child(timed, read_only, path)[0] for _ in range(REPEATS)], axis=0)
    wall, cpu, _ = ours / theirs
    print(
        f"Less start-up they take {wall:.2f} times read_csv's wall time (target: 2), and {cpu:.2f} times its "
        "CPU"
    )


def main() -> None:
    print(f"From disk to turn counts, on {os.cpu_count()} cores; the median of {REPEATS} runs")
    print(f"{'':29} | {'pandas.read_csv alone':21} | {'honeywalk':21} | ratio")
    print(f"{'file':21} size MB | wall s  CPU s peak MB | wall s  CPU s peak MB |  wall   CPU", flush=True)
    with TemporaryDirectory() as folder:
        tiny, path = Path(folder, "tiny.csv"), Path(folder, "tracks.csv")
        found = {}
        for case in (SMALL, *UNFRIENDLY, LARGE):
            in_child(write_file, path, case)
            found[case] = side_by_side(path, case)
        (small, _), (large, counts) = found[SMALL], found[LARGE]
        print("targets: a ratio of at most 2, aiming at 1, and a peak under 2000 MB")
        print(
            f"ten times the rows: {large.wall_s / small.wall_s:.1f} times the wall time and "
            f"{large.cpu_s / small.cpu_s:.1f} times the CPU time (target: at most 12)"
        )
        write_file(tiny, TINY)
        through_the_rules(tiny, path, counts)


if __name__ == "__main__":
    main()
