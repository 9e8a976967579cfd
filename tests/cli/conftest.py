from typing import NamedTuple

import numpy as np
import pandas as pd
import pytest

from honeywalk.cli.main import main
from lattice.walks import maze, walk


class Outcome(NamedTuple):
    status: int
    text: str


@pytest.fixture
def honeywalk(tmp_path, monkeypatch, capsys):
    """Runs the command in an empty folder. A fault of our own is raised, not turned into a message."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("HONEYWALK_DEBUG", "1")

    def run(*words):
        try:
            status = main([str(word) for word in words])
        except SystemExit as stop:
            status = stop.code
        return Outcome(status, "".join(capsys.readouterr()))

    return run


@pytest.fixture
def snapshot(tmp_path):
    return lambda: {path: path.is_file() and path.read_bytes() for path in tmp_path.rglob("*")}


@pytest.fixture
def video(tmp_path):
    """Writes video.csv, in frames and pixels, with corridors of 80 pixels. Gives the true junctions."""
    arena, junctions = maze(3, 2, 80, 5, 200 + 100j)
    track, points, passed = walk(arena, junctions, np.random.default_rng(0), n_moves=80, per_corridor=4)
    assert len(passed) == arena.n_junctions
    table = pd.DataFrame({"ant": track, "frame": np.arange(len(track)), "x": points.real, "y": points.imag})
    table.to_csv(tmp_path / "video.csv", index=False)
    return junctions
