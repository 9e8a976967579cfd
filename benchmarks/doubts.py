"""How often clean tracks draw a doubt, how well mending restores troubled ones, and what screening costs.

All tracks are simulated. Arguments: the numbers of clean and of troubled studies, and of rows.
"""

import sys
import tempfile
import time
from collections import Counter
from collections.abc import Callable
from contextlib import ExitStack
from pathlib import Path
from typing import Any
from unittest.mock import patch

import numpy as np
import pandas as pd

from honeywalk.names import ROLES
from honeywalk.tracks import process
from honeywalk.tracks.process import process_tracks
from honeywalk.tracks.qc import quality
from honeywalk.tracks.read import read_file
from tracks import MAZE, REPEATS, SETTINGS, Case, write_file

sys.path.insert(0, str(Path(__file__).resolve().parents[1] / "tests"))
import colonies

MEND = "cleaning: {mend: true}\n"
TROUBLES = (colonies.dead_ant, colonies.held, colonies.jumps, colonies.speck, colonies.hand, colonies.blink)
SCREENING = {
    process: ("find_bumps", "picture_doubts", "_screen"),
    quality: ("frame_rate_doubts", "nest_radius_doubts", "skip_doubts", "dropped_data_doubts"),
}


def false_alarms(folder: Path, n_studies: int) -> None:
    alarms, n_alarmed = Counter[str](), 0
    for seed in range(n_studies):
        found = colonies.Checked(folder, colonies.colony(seed, noise_mm=seed % 4))
        alarms.update(warning.split(",")[0][:40] for warning in found.warnings)
        n_alarmed += bool(found.warnings)
    print(
        f"Clean studies, with 0 to 3 mm of noise, that drew a warning: {n_alarmed} of {n_studies}",
        dict(alarms),
    )
    print("target: under 1 in 50", flush=True)


def mending(folder: Path, n_studies: int) -> None:
    before, after, n_right = [], [], 0
    for seed in range(n_studies):
        noise_mm, rng = 1 + seed % 3, np.random.default_rng(seed)
        table = colonies.colony(seed, noise_mm)
        clean = colonies.Checked(folder, table)
        for trouble in TROUBLES:
            table = trouble(table, rng, noise_mm)
        raw, mended = (colonies.Checked(folder, table, settings) for settings in ("", MEND))
        before.append(np.abs(raw.shares - clean.shares).max(axis=1))
        after.append(np.abs(mended.shares - clean.shares).max(axis=1))
        n_right += mended.n_ants == clean.n_ants
    print("The worst of r, l, b, c, against the same tracks without troubles (target: 0.008 once mended)")
    for name, errors in (("as they are", before), ("mended", after)):
        for role, own in zip(ROLES, np.transpose(errors), strict=True):
            n_within = sum(own <= 0.008)
            print(f"{role}s, {name}: median {np.median(own):.4f}, most {own.max():.4f}, {n_within} within")
    print(f"N is right after mending in {n_right} of {n_studies}", flush=True)


def cost(path: Path, n_rows: int) -> None:
    """CPU time, which other work on the machine disturbs least. The two take turns."""
    write_file(path, Case("", n_rows))
    file, spent_s, runs_s = read_file(path), [0.0], []

    def clocked(job: Callable[..., Any]) -> Callable[..., Any]:
        def run(*arguments: Any) -> Any:
            began_s, result = time.process_time(), job(*arguments)
            spent_s.append(time.process_time() - began_s)
            return result

        return run

    with ExitStack() as stack:
        for module, name in ((module, name) for module, names in SCREENING.items() for name in names):
            stack.enter_context(patch.object(module, name, clocked(getattr(module, name))))
        for _ in range(REPEATS):
            spent_s.clear()
            clocked(pd.read_csv)(path)
            process_tracks(file.tracks, MAZE, SETTINGS, [file.summary | {"path": str(path)}])
            runs_s.append((spent_s[0], sum(spent_s[1:])))
    theirs_s, ours_s = np.median(runs_s, axis=0)
    print(f"{n_rows:,} rows: screening {ours_s:.2f} CPU s, pandas.read_csv {theirs_s:.2f}")
    print(f"ratio {ours_s / theirs_s:.2f} (target: at most 0.5)")


def main(n_clean: int = 100, n_troubled: int = 30, n_rows: int = 10**7) -> None:
    with tempfile.TemporaryDirectory() as scratch:
        for measure, name, size in (
            (false_alarms, "study", n_clean),
            (mending, "study", n_troubled),
            (cost, "tracks.csv", n_rows),
        ):
            if size:
                measure(Path(scratch, name), size)


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
