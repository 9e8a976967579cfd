"""Timed runs of a copy of the workflow."""

import os
import re
import resource
import shutil
import subprocess
import sys
import time
from dataclasses import dataclass
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
CORES = min(8, os.cpu_count() or 1)
# As for a user: modules are compiled once, and jobs get one BLAS thread each.
ENVIRONMENT = {key: value for key, value in os.environ.items() if key != "PYTHONDONTWRITEBYTECODE"}
ENVIRONMENT |= {"OMP_NUM_THREADS": "1", "OPENBLAS_NUM_THREADS": "1"}


@dataclass(frozen=True, order=True)
class Run:
    wall_s: float
    cpu_s: float
    output: str

    @property
    def n_jobs(self) -> int:
        return sum(map(int, re.findall(r"^total +(\d+)", self.output, re.M)[:1]))


def copy_project(folder: Path, *extra: str) -> Path:
    for name in ("workflow", "config", "envs", "profiles", *extra):
        shutil.copytree(ROOT / name, folder / name)
    shutil.copy(ROOT / "Snakefile", folder)
    return folder


def python(folder: Path, *arguments: str) -> Run:
    began, used = time.perf_counter(), sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2])
    done = subprocess.run(
        [sys.executable, *arguments], cwd=folder, env=ENVIRONMENT, capture_output=True, text=True
    )
    if done.returncode:
        sys.exit(done.stdout[-3000:] + done.stderr[-3000:])
    cpu_s = sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2]) - used
    return Run(time.perf_counter() - began, cpu_s, done.stdout + done.stderr)


def snakemake(folder: Path, *arguments: str, cores: int = CORES) -> Run:
    return python(folder, "-m", "snakemake", *arguments, "--cores", str(cores))
