import runpy

import numpy as np
import pytest

from honeywalk.names import COUNTS
from honeywalk.study.maze import Coordinates, Maze
from made import ROOT, processed


@pytest.mark.filterwarnings("ignore::honeywalk.errors.HoneywalkWarning")
def test_each_cleaning_undoes_most_of_the_bias_from_its_own_noise():
    trial = runpy.run_path(str(ROOT / "benchmarks" / "cleaning.py"))
    maze = Maze(trial["ARENA"], 0, Coordinates())
    clean, *noisy = trial["noisy_tracks"](np.random.default_rng(0), 150).values()

    def b_and_c(table, cleaning):
        counts = processed(table, maze, cleaning=cleaning).tracks[COUNTS].sum().to_numpy()
        return counts[2:] / counts.sum()

    truth = b_and_c(clean, {})
    for table, cleaning in zip(noisy, list(trial["CLEANINGS"].values())[1:], strict=True):
        bias = b_and_c(table, {}) - truth
        assert bias[0] > 0.003 and bias[1] < -0.003
        assert (abs(b_and_c(table, cleaning) - truth) < abs(bias) / 4).all()
