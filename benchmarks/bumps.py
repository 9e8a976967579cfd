"""How often a bumped camera is found, timed and mended, and how often clean tracks seem to have one.

All tracks are simulated. The argument is the number of videos of each kind.
"""

import sys
from pathlib import Path

import numpy as np
import pandas as pd

from honeywalk.lattice.locator import Locator
from honeywalk.study.maze import Coordinates
from honeywalk.tracks.qc.bumps import Bumps, find_bumps
from honeywalk.tracks.samples import Samples

sys.path.insert(0, str(Path(__file__).resolve().parents[1] / "tests"))
import colonies

# The least and greatest size of a bump in mm, and the number of bumps. Corridors are 50 mm long.
KINDS = [(6, 10, 1), (10, 50, 1), (50, 300, 1), (10, 100, 3)]
LOCATOR = Locator(colonies.ARENA)


def bumps_in(table: pd.DataFrame) -> Bumps:
    return find_bumps(Samples.from_tracks(table, Coordinates(), None), LOCATOR)


def main(n_videos: int = 10) -> None:
    for n_ants in (30, 1):
        clean = [colonies.colony(seed, seed % 4, n_ants=n_ants) for seed in range(n_videos)]
        n_alarms = sum(bool(bumps_in(table)) for table in clean)
        print(f"{n_ants} ants, with 0 to 3 mm of noise: false alarms in {n_alarms} of {n_videos}")
        for least_mm, most_mm, n_bumps in KINDS:
            n_found = n_right = 0
            for seed, table in enumerate(clean):
                rng = np.random.default_rng([seed, most_mm])
                shares = (np.arange(n_bumps) + rng.uniform(0.2, 0.8, n_bumps)) / n_bumps
                times_s = np.quantile(table["time_s"], shares, method="nearest")
                jumps = rng.uniform(least_mm, most_mm, n_bumps) * np.exp(2j * np.pi * rng.random(n_bumps))
                found = bumps_in(colonies.bumped(table, *zip(times_s, jumps.real, jumps.imag, strict=True)))
                n_found += bool(found)
                n_right += (
                    len(found) == n_bumps
                    and np.abs(found.times_s - times_s).max() <= 1
                    and np.abs(found.shifts_mm + np.cumsum([0, *jumps])).max() <= 2
                )
            print(
                f"  {n_bumps} of {least_mm} to {most_mm} mm: noticed in {n_found}, "
                f"and all mended to 1 s and 2 mm in {n_right}",
                flush=True,
            )


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
